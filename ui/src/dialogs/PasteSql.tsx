import { keymap } from "@codemirror/view";
import { useState } from "react";
import { create } from "zustand";
import { commands } from "../bindings";
import { Button } from "../controls/Button";
import { Dialog } from "../controls/Dialog";
import { Actions, Form } from "../controls/fields";
import { Refusal } from "../controls/Notice";
import { toast } from "../controls/toasts";
import { CodeEditor } from "../editor/CodeEditor";
import { submitForm } from "../editor/ExpressionEditor";
import { useSqlMarks } from "../editor/useSqlMarks";
import { WRAPPED } from "../editor/wrapping";
import { openText } from "../state/files";
import { useAttempt } from "../state/hooks";
import { BLANK_TAB } from "../state/tabs";
import { showDialog } from "./host";

const EXTENSIONS = [WRAPPED, keymap.of([{ key: "Mod-Enter", run: submitForm }])];

/** Text that was not imported is still there when the dialog next opens. */
const useUnimported = create(() => ({ sql: "" }));

export function showPasteSql() {
  void showDialog((close) => <PasteSql close={close} />);
}

function PasteSql({ close }: { close: () => void }) {
  const { sql } = useUnimported();
  const [tried, setTried] = useState<string | null>(null);
  const { failure, attempt } = useAttempt(close);
  const refusal = tried === sql ? failure : null;
  const marks = useSqlMarks(sql, refusal);

  const importSql = async () => {
    setTried(sql);
    const { view, notice } = await commands.edit(BLANK_TAB.document, { type: "replace_sql", sql });
    await openText(view.text, null);
    useUnimported.setState({ sql: "" });
    if (notice) toast(notice);
  };
  return (
    <Dialog title="Paste SQL" width={720} onClose={close}>
      <Form onSubmit={() => attempt(importSql)}>
        <CodeEditor
          label="SQL to import"
          className="boxed tall"
          placeholder="SELECT …"
          value={sql}
          marks={marks}
          reveal={refusal?.position?.from}
          extensions={EXTENSIONS}
          onChange={(sql) => useUnimported.setState({ sql })}
          autoFocus
        />
        <Refusal failure={refusal} />
        <Actions>
          <span className="apart muted">Tables become cards, and filters become chips.</span>
          <Button onClick={close}>Cancel</Button>
          <Button look="primary" type="submit" disabled={!sql.trim()}>
            Open on the canvas
          </Button>
        </Actions>
      </Form>
    </Dialog>
  );
}
