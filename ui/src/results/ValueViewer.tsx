import { EditorView } from "@codemirror/view";
import type { GridColumn } from "../bindings";
import { Button } from "../controls/Button";
import { copy } from "../controls/clipboard";
import { Dialog } from "../controls/Dialog";
import { Actions } from "../controls/fields";
import { showDialog } from "../dialogs/host";
import { CodeEditor } from "../editor/CodeEditor";
import { LANGUAGES } from "../editor/languages";
import { indentJson } from "./cells";

/** Shows one cell's whole value. */
export function showValue(column: GridColumn, value: string) {
  const isNested = column.category === "nested";
  void showDialog((close) => (
    <Dialog title={column.name} width={560} onClose={close}>
      <div className="stack">
        <p className="mono muted selectable">{column.data_type}</p>
        <CodeEditor
          label="Value"
          className="boxed value-viewer"
          value={isNested ? indentJson(value) : value}
          placeholder="An empty string"
          extensions={[EditorView.lineWrapping, isNested ? LANGUAGES.json : []]}
        />
        <Actions>
          <Button onClick={() => copy(value, "the value")}>Copy</Button>
        </Actions>
      </div>
    </Dialog>
  ));
}
