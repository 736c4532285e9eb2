import { useState } from "react";
import { commands, type RowFormat } from "../bindings";
import { Button } from "../controls/Button";
import { Dialog } from "../controls/Dialog";
import { Actions, Checkbox, Field, Form, Select } from "../controls/fields";
import { toast } from "../controls/toasts";
import { Working } from "../controls/Working";
import { applyTyped } from "../state/editing";
import { useFileWork } from "../state/fileWork";
import { valuesOf } from "../state/running";
import { activeId, documentOf, findTab, type TabState } from "../state/tabs";
import { showDialog } from "./host";
import { SaveTarget } from "./SaveTarget";

export async function showExportRows() {
  const tab = (await applyTyped()) && findTab(activeId());
  if (!tab) return;
  const [first, ...others] = await commands.rowFormats(documentOf(tab));
  if (first) await showDialog((close) => <ExportRows tab={tab} formats={[first, ...others]} close={close} />);
}

interface ExportRowsProps {
  tab: TabState;
  formats: [RowFormat, ...RowFormat[]];
  close: () => void;
}

function ExportRows({ tab, formats, close }: ExportRowsProps) {
  const [{ format, path }, setTarget] = useState({ format: formats[0], path: formats[0].suggested_path });
  const [isSafe, setSafe] = useState(true);
  const [tried, setTried] = useState<string | null>(null);
  const { isRunning, progress, failure, start, cancel } = useFileWork();
  const refusal = tried === path ? failure : null;

  const setFormat = (format: RowFormat) =>
    setTarget({ format, path: `${path.replace(/\.\w*$/, "")}.${format.name}` });
  const setPath = (path: string) =>
    setTarget({
      path,
      format: formats.find(({ name }) => path.toLowerCase().endsWith(`.${name}`)) ?? format,
    });
  const write = (overwrite: boolean) => {
    const wanted = { format: format.name, path, overwrite, spreadsheet_safe: isSafe };
    setTried(path);
    start(
      (id, onProgress) => commands.exportRows(id, documentOf(tab), valuesOf(tab), wanted, onProgress),
      (message) => {
        toast(message);
        close();
      },
    );
  };
  return (
    <Dialog title="Export all rows" width={560} onClose={close}>
      <Form onSubmit={() => isRunning || write(false)}>
        <fieldset className="stack" disabled={isRunning}>
          <p className="muted">
            The query runs again, and every row is written, not only those of the preview.
          </p>
          <Field label="Format">
            <Select
              label="Format"
              value={format}
              choices={formats.map((value) => ({ value, label: value.label }))}
              onChange={setFormat}
            />
            <span className="hint">{format.hint}</span>
          </Field>
          {format.can_be_spreadsheet_safe && (
            <div className="field">
              <Checkbox label="Safe for spreadsheets" checked={isSafe} onChange={setSafe} />
              <span className="hint">
                Text that would run as a formula gets a <code>&apos;</code> before it, and Excel reads accents
                right.
              </span>
            </div>
          )}
          <SaveTarget path={path} onChange={setPath} refusal={refusal} onReplace={() => write(true)} />
        </fieldset>
        <Actions>
          {isRunning && <Working text="Running…" {...progress} />}
          <Button onClick={isRunning ? cancel : close}>{isRunning ? "Stop" : "Cancel"}</Button>
          <Button look="primary" type="submit" disabled={isRunning} autoFocus>
            Write file
          </Button>
        </Actions>
      </Form>
    </Dialog>
  );
}
