import { useState } from "react";
import { commands, type Export, type ExportKind } from "../bindings";
import { Button } from "../controls/Button";
import { copy } from "../controls/clipboard";
import { Dialog } from "../controls/Dialog";
import { Actions, Form } from "../controls/fields";
import { Message, Notice, Refusal } from "../controls/Notice";
import { toast } from "../controls/toasts";
import { CodeEditor } from "../editor/CodeEditor";
import { LANGUAGES } from "../editor/languages";
import { useSqlMarks } from "../editor/useSqlMarks";
import { applyTyped } from "../state/editing";
import { useAttempt, useReply } from "../state/hooks";
import { activeDocument } from "../state/tabs";
import { showDialog } from "./host";
import { SaveTarget } from "./SaveTarget";

export const EXPORTS = [
  { kind: "sql", label: "SQL", extensions: [] },
  { kind: "parameterized_sql", label: "SQL with parameters", extensions: [] },
  { kind: "typescript", label: "TypeScript", extensions: LANGUAGES.typescript },
  { kind: "zod", label: "TypeScript with Zod", extensions: LANGUAGES.typescript },
  { kind: "rust", label: "Rust", extensions: LANGUAGES.rust },
  { kind: "definition", label: "Definition", extensions: LANGUAGES.json },
  { kind: "bundle", label: "Bundle", extensions: LANGUAGES.json },
] satisfies { kind: ExportKind; label: string; extensions: unknown }[];

/** Something that can be written to a file, and previewed and copied if it has a text. */
interface Exporter {
  label: string;
  extensions?: (typeof EXPORTS)[number]["extensions"];
  isSql?: boolean;
  load: () => Promise<Export>;
  /** Resolves to the full path. */
  write: (path: string, overwrite: boolean) => Promise<string>;
}

interface ExportProps {
  form: Exporter;
  close: () => void;
}

export async function showExport({ kind, ...form }: (typeof EXPORTS)[number]) {
  if (!(await applyTyped())) return;
  await showExporter({
    ...form,
    isSql: kind.endsWith("sql"),
    load: () => commands.exportText(activeDocument(), kind),
    write: (path, overwrite) => commands.exportFile(activeDocument(), kind, path, overwrite),
  });
}

export const PROJECT_CODE = EXPORTS.filter(({ kind }) => ["typescript", "zod", "rust"].includes(kind));

/** One file for every table and saved query. */
export function showProjectCode({ kind, label, extensions }: (typeof EXPORTS)[number]) {
  return showExporter({
    label: `${label} for the project`,
    extensions,
    load: () => commands.projectCode(kind),
    write: (path, overwrite) => commands.projectCodeFile(kind, path, overwrite),
  });
}

export function showExporter(form: Exporter) {
  return showDialog((close) => <ExportDialog form={form} close={close} />);
}

function ExportDialog({ form, close }: ExportProps) {
  const { value, failure } = useReply(form.label, form.load);
  return (
    <Dialog title={`Export ${form.label}`} width={720} onClose={close}>
      {value ? <ExportForm form={form} exported={value} close={close} /> : <Refusal failure={failure} />}
      {!value && !failure && <p className="muted">Asking the server…</p>}
    </Dialog>
  );
}

function ExportForm({ form, exported, close }: ExportProps & { exported: Export }) {
  const { text, suggested_path, notes } = exported;
  const [path, setPath] = useState(suggested_path);
  const [tried, setTried] = useState<string | null>(null);
  const { failure, attempt } = useAttempt(close);
  const marks = useSqlMarks(form.isSql ? text : "", null);
  const refusal = tried === path ? failure : null;

  const write = (overwrite: boolean) => {
    setTried(path);
    attempt(async () => toast(`Wrote ${await form.write(path, overwrite)}`));
  };
  return (
    <Form onSubmit={() => write(false)}>
      {text && (
        <CodeEditor
          label="Preview"
          className="boxed tall"
          value={text}
          marks={marks}
          extensions={form.extensions}
        />
      )}
      {notes.length > 0 && (
        <Notice tone="note">
          <Message text={notes.join("\n")} />
        </Notice>
      )}
      <SaveTarget path={path} onChange={setPath} refusal={refusal} onReplace={() => write(true)} />
      <Actions>
        {text && <Button onClick={() => copy(text, `the ${form.label}`)}>Copy</Button>}
        <Button look="primary" type="submit" autoFocus>
          Write file
        </Button>
      </Actions>
    </Form>
  );
}
