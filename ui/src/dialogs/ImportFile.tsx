import { useState } from "react";
import { commands, type OnClash } from "../bindings";
import { Button } from "../controls/Button";
import { Dialog } from "../controls/Dialog";
import { Actions, Form, Input } from "../controls/fields";
import { Refusal } from "../controls/Notice";
import { report } from "../state/failure";
import { useAttempt } from "../state/hooks";
import { showDialog } from "./host";

const CLASH_ANSWERS: [OnClash, string][] = [
  ["keep", "Keep the project's"],
  ["replace", "Replace them"],
  ["rename", "Keep both"],
];

interface Importer {
  title: string;
  placeholder: string;
  /** Rejects with `conflict` until it is told what to do about names that are taken. */
  read: (path: string, onClash: OnClash | null) => Promise<unknown>;
}

export function showImporter(importer: Importer) {
  return showDialog((close) => <ImportDialog {...importer} close={close} />);
}

function ImportDialog({ title, placeholder, read, close }: Importer & { close: () => void }) {
  const [path, setPath] = useState("");
  const [tried, setTried] = useState<string | null>(null);
  const { failure, attempt } = useAttempt(close);
  const refusal = tried === path ? failure : null;
  const start = (onClash: OnClash | null) => {
    setTried(path);
    attempt(() => read(path, onClash));
  };
  const browse = async () => setPath((await commands.pickFile()) ?? path);
  return (
    <Dialog title={title} width={560} onClose={close}>
      <Form onSubmit={() => start(null)}>
        <div className="row">
          <Input aria-label="File" placeholder={placeholder} value={path} onChange={setPath} />
          <Button onClick={() => report(browse())}>Browse…</Button>
        </div>
        <Refusal failure={refusal} />
        <Actions>
          <Button onClick={close}>Cancel</Button>
          {refusal?.code === "conflict" ? (
            CLASH_ANSWERS.map(([answer, label]) => (
              <Button key={answer} onClick={() => start(answer)}>
                {label}
              </Button>
            ))
          ) : (
            <Button look="primary" type="submit" disabled={!path.trim()}>
              Import
            </Button>
          )}
        </Actions>
      </Form>
    </Dialog>
  );
}
