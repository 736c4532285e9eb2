import { useEffect, useState } from "react";
import { commands, type WritePreview, type WriteSpec } from "../bindings";
import { Button } from "../controls/Button";
import { Actions, Form } from "../controls/fields";
import { Message, Notice, Refusal } from "../controls/Notice";
import { CodeEditor } from "../editor/CodeEditor";
import { useSqlMarks } from "../editor/useSqlMarks";
import { report } from "../state/failure";
import { useAttempt } from "../state/hooks";
import { nextRunId } from "../state/running";
import { refreshViews, setProject } from "../state/session";
import { useTask } from "../state/useTask";

interface ReviewProps {
  spec: WriteSpec;
  /** What the button that runs it says. */
  action: string;
  onBack: () => void;
  onDone: () => void;
  /** Offered when the name is taken. */
  onReplace?: () => void;
}

/** Shows a change's SQL and the rows that it touches, and runs it when asked. */
export function Review(props: ReviewProps) {
  const { spec, onBack, onReplace } = props;
  const { value: preview, failure } = useTask((runId) => commands.previewWrite(runId, spec));
  if (preview) return <Confirm {...props} preview={preview} />;
  return (
    <div className="stack">
      {!failure && <p className="muted">Counting the rows…</p>}
      <Refusal failure={failure}>
        {failure?.code === "already_exists" && onReplace && (
          <Button look="link" onClick={onReplace}>
            Replace it
          </Button>
        )}
      </Refusal>
      <Actions>
        <Button autoFocus onClick={onBack}>
          Back
        </Button>
      </Actions>
    </div>
  );
}

function Confirm({ spec, action, onBack, onDone, preview }: ReviewProps & { preview: WritePreview }) {
  const [runId, setRunId] = useState<number | null>(null);
  const { failure, busy, attempt } = useAttempt(onDone);
  const marks = useSqlMarks(preview.sql, null);
  useEffect(() => {
    if (runId !== null) return () => report(commands.cancel(runId));
  }, [runId]);

  const apply = async () => {
    const id = nextRunId();
    setRunId(id);
    setProject(await commands.applyWrite(id, spec, preview));
    report(refreshViews());
  };
  return (
    <Form onSubmit={() => attempt(apply)}>
      <CodeEditor label="Statement" className="boxed statement" value={preview.sql} marks={marks} />
      <p role="status" aria-label="Effect">
        <strong>
          <Message text={preview.effect} />
        </strong>
      </p>
      {preview.notes.map((note) => (
        <Notice key={note} tone="note">
          <Message text={note} />
        </Notice>
      ))}
      <Refusal failure={failure} />
      <Actions>
        <Button autoFocus={preview.is_destructive} onClick={onBack}>
          {busy ? "Stop" : "Back"}
        </Button>
        <Button
          type="submit"
          look={preview.is_destructive ? "danger" : "primary"}
          autoFocus={!preview.is_destructive}
          aria-disabled={busy}
        >
          {busy ? "Running…" : action}
        </Button>
      </Actions>
    </Form>
  );
}
