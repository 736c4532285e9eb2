import { ShieldCheck } from "lucide-react";
import { useState } from "react";
import { type Cardinality, commands, type LinkSpec } from "../bindings";
import { CARDINALITIES } from "../canvas/cardinalities";
import { Button } from "../controls/Button";
import { Message, Refusal } from "../controls/Notice";
import { Working } from "../controls/Working";
import { report } from "../state/failure";
import { openText } from "../state/files";
import { runQuery } from "../state/running";
import { useTask } from "../state/useTask";

interface VerifyProps {
  link: LinkSpec;
  onCorrect: (cardinality: Cardinality) => void;
}

/** Measures a link on the data. A result goes as soon as the link changes. */
export function Verify(props: VerifyProps) {
  const [asked, setAsked] = useState<string | null>(null);
  const question = JSON.stringify(props.link);
  if (asked === question) return <Findings {...props} cancel={() => setAsked(null)} />;
  return (
    <Button onClick={() => setAsked(question)}>
      <ShieldCheck /> Verify on the data
    </Button>
  );
}

function Findings({ link, onCorrect, cancel }: VerifyProps & { cancel: () => void }) {
  const { value, failure } = useTask((runId) => commands.verify(runId, link));
  if (failure) return <Refusal failure={failure} />;
  if (!value) return <Working text="Counting keys and matches…" onCancel={cancel} />;

  const { is_contradicted, findings, correction, offenders } = value;
  const corrected = CARDINALITIES.find((choice) => choice.value === correction);
  return (
    <section
      className={`notice selectable stack tight findings ${is_contradicted ? "error" : "sound"}`}
      aria-label="Verification"
    >
      {findings.map((finding) => (
        <p key={finding}>
          <Message text={finding} />
        </p>
      ))}
      {correction && (
        <Button look="link" onClick={() => onCorrect(correction)}>
          Declare it {corrected?.label.replace(/^./, (first) => first.toLowerCase())}
        </Button>
      )}
      {offenders.map(({ label, text }) => (
        <Button key={label} look="link" onClick={() => report(openText(text, null).then(() => runQuery()))}>
          {label}
        </Button>
      ))}
    </section>
  );
}
