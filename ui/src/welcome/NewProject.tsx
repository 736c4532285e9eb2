import { useState } from "react";
import { commands } from "../bindings";
import { BLANK_SERVER, ServerFields, useServerTest } from "../connections/ServerFields";
import { Button } from "../controls/Button";
import { Dialog } from "../controls/Dialog";
import { Actions, Field, Form, Input } from "../controls/fields";
import { Refusal } from "../controls/Notice";
import { showDialog } from "../dialogs/host";
import { report } from "../state/failure";
import { useAttempt } from "../state/hooks";
import { enterProject } from "../state/session";

type Kind = "local" | "server";

export function showNewProject(kind: Kind, folder: string) {
  void showDialog((close) => <NewProject kind={kind} initialFolder={folder} close={close} />);
}

function NewProject({
  kind,
  initialFolder,
  close,
}: {
  kind: Kind;
  initialFolder: string;
  close: () => void;
}) {
  const [folder, setFolder] = useState(initialFolder);
  const [server, setServer] = useState(BLANK_SERVER);
  const { test, outcome } = useServerTest(server);
  const { failure, busy, attempt } = useAttempt();
  const isServer = kind === "server";
  const create = async () => {
    await enterProject(await commands.createProject(folder, isServer ? server : null));
    close();
  };
  const browse = async () => setFolder((await commands.pickFolder()) ?? folder);

  return (
    <Dialog
      title={isServer ? "Connect to a server" : "New project"}
      width={isServer ? 540 : 480}
      onClose={close}
    >
      <Form onSubmit={() => busy || attempt(create)}>
        {isServer && <ServerFields server={server} setServer={setServer} />}
        <div className="row folder-row">
          <Field label="Folder for your queries">
            <Input value={folder} onChange={setFolder} />
          </Field>
          <Button onClick={() => report(browse())}>Browse…</Button>
        </div>
        <div className="stack dialog-foot">
          {!failure && outcome}
          <Refusal failure={failure} />
          <Actions>
            {isServer && (
              <Button className="apart" disabled={!server.url} onClick={() => busy || attempt(test)}>
                Test
              </Button>
            )}
            <Button onClick={close}>Cancel</Button>
            <Button look="primary" type="submit" disabled={busy || !folder || (isServer && !server.url)}>
              {isServer ? (busy ? "Connecting…" : "Connect") : "Create"}
            </Button>
          </Actions>
        </div>
      </Form>
    </Dialog>
  );
}
