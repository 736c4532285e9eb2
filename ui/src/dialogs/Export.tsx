import { useState } from "react";
import { commands, type Export, type ExportKind } from "../bindings";
import { Button } from "../controls/Button";
import { copy } from "../controls/clipboard";
import { Dialog } from "../controls/Dialog";
import { Actions, Form, Input } from "../controls/fields";
import { Refusal } from "../controls/Notice";
import { toast } from "../controls/toasts";
import { CodeEditor } from "../editor/CodeEditor";
import { LANGUAGES } from "../editor/languages";
import { useSqlMarks } from "../editor/useSqlMarks";
import { applyTyped } from "../state/editing";
import { report } from "../state/failure";
import { useAttempt, useReply } from "../state/hooks";
import { activeDocument } from "../state/tabs";
import { showDialog } from "./host";

export const EXPORTS = [
  { kind: "sql", label: "SQL", extensions: [] },
  { kind: "parameterized_sql", label: "SQL with parameters", extensions: [] },
  { kind: "typescript", label: "TypeScript", extensions: LANGUAGES.typescript },
  { kind: "rust", label: "Rust", extensions: LANGUAGES.rust },
  { kind: "definition", label: "Definition", extensions: LANGUAGES.json },
] satisfies { kind: ExportKind; label: string; extensions: unknown }[];

interface ExportProps {
  form: (typeof EXPORTS)[number];
  close: () => void;
}

export async function showExport(form: ExportProps["form"]) {
  if (await applyTyped()) await showDialog((close) => <ExportDialog form={form} close={close} />);
}

function ExportDialog({ form, close }: ExportProps) {
  const { value, failure } = useReply(form.kind, () => commands.exportText(activeDocument(), form.kind));
  return (
    <Dialog title={`Export ${form.label}`} width={720} onClose={close}>
      {value ? <ExportForm form={form} exported={value} close={close} /> : <Refusal failure={failure} />}
      {!value && !failure && <p className="muted">Asking the server…</p>}
    </Dialog>
  );
}

function ExportForm({ form, exported: { text, suggested_path }, close }: ExportProps & { exported: Export }) {
  const [path, setPath] = useState(suggested_path);
  const [tried, setTried] = useState<string | null>(null);
  const { failure, attempt } = useAttempt(close);
  const marks = useSqlMarks(form.kind.endsWith("sql") ? text : "", null);
  const refusal = tried === path ? failure : null;

  const write = (overwrite: boolean) => {
    setTried(path);
    attempt(async () =>
      toast(`Wrote ${await commands.exportFile(activeDocument(), form.kind, path, overwrite)}`),
    );
  };
  const browse = async () => setPath((await commands.pickSavePath(path)) ?? path);
  return (
    <Form onSubmit={() => write(false)}>
      <CodeEditor
        label="Preview"
        className="boxed tall"
        value={text}
        marks={marks}
        extensions={form.extensions}
      />
      <div className="row">
        <Input aria-label="File" value={path} onChange={setPath} />
        <Button onClick={() => report(browse())}>Browse…</Button>
      </div>
      <Refusal failure={refusal}>
        {refusal?.code === "already_exists" && (
          <Button look="link" onClick={() => write(true)}>
            Replace it
          </Button>
        )}
      </Refusal>
      <Actions>
        <Button onClick={() => copy(text, `the ${form.label}`)}>Copy</Button>
        <Button look="primary" type="submit" autoFocus>
          Write file
        </Button>
      </Actions>
    </Form>
  );
}
