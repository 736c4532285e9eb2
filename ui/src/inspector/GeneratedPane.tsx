import { Braces } from "lucide-react";
import { useState } from "react";
import type { Failure, GeneratedCode } from "../bindings";
import { Empty } from "../controls/Notice";
import { CodeEditor } from "../editor/CodeEditor";
import { LANGUAGES } from "../editor/languages";
import { useView } from "../state/view";

interface GeneratedPaneProps {
  language: keyof GeneratedCode;
  label: string;
  failure: Failure | null;
}

export function GeneratedPane({ language, label, failure }: GeneratedPaneProps) {
  const { code, runnable, confirmed } = useView();
  const isAwaited = runnable && !confirmed && !failure;
  // The last code stays, dimmed, until the server has described the new query.
  const [shown, setShown] = useState(code);
  if (shown !== code && !isAwaited) setShown(code);

  if (shown) {
    return (
      <CodeEditor
        label={label}
        className={code ? "grow" : "grow awaited"}
        value={shown[language]}
        extensions={LANGUAGES[language]}
      />
    );
  }
  return (
    <Empty icon={Braces} title={isAwaited ? "Asking the server…" : `No ${label} yet`}>
      <p>{failure?.message ?? "Types appear once the server accepts the query."}</p>
    </Empty>
  );
}
