import { useState } from "react";
import { commands, type FailureCode, type ServerSpec } from "../bindings";
import { Button } from "../controls/Button";
import { Dialog } from "../controls/Dialog";
import { Actions, Field, Form, Input } from "../controls/fields";
import { Refusal } from "../controls/Notice";
import { showDialog } from "../dialogs/host";
import { report } from "../state/failure";
import { useAttempt } from "../state/hooks";
import { followConnection } from "../state/session";
import { BLANK_SERVER, ServerFields, useServerTest } from "./ServerFields";

/** The server may be out of reach only for now. */
const WORTH_SAVING: FailureCode[] = ["unreachable", "wrong_password", "server"];

export function showNewConnection() {
  return showDialog((close) => <ServerDialog close={close} />);
}

export async function showConnection(name: string) {
  const server = await commands.serverForm(name);
  await showDialog((close) => <ServerDialog saved={{ name, server }} close={close} />);
}

interface ServerDialogProps {
  saved?: { name: string; server: ServerSpec };
  close: () => void;
}

function ServerDialog({ saved, close }: ServerDialogProps) {
  const [name, setName] = useState(saved?.name ?? "");
  const [server, setServer] = useState(saved?.server ?? BLANK_SERVER);
  const { test, outcome } = useServerTest(server);
  const { failure, busy, attempt } = useAttempt();
  const save = (untested: boolean) =>
    attempt(async () => {
      const project = await commands.saveConnection(name, server, saved?.name ?? null, untested);
      close();
      report(followConnection(project));
    });
  return (
    <Dialog title={saved ? `Edit ${saved.name}` : "Add a connection"} width={540} onClose={close}>
      <Form onSubmit={() => busy || save(false)}>
        <Field label="Name">
          <Input placeholder="production" value={name} onChange={setName} autoFocus />
        </Field>
        <ServerFields server={server} setServer={setServer} saved={saved?.server} />
        <div className="stack dialog-foot">
          {!failure && outcome}
          <Refusal failure={failure}>
            {failure && name && WORTH_SAVING.includes(failure.code) && (
              <Button look="link" onClick={() => save(true)}>
                Save anyway
              </Button>
            )}
          </Refusal>
          <Actions>
            <Button className="apart" disabled={!server.url} onClick={() => busy || attempt(test)}>
              Test
            </Button>
            <Button onClick={close}>Cancel</Button>
            <Button look="primary" type="submit" disabled={!name.trim() || !server.url}>
              {busy ? "Connecting…" : "Save"}
            </Button>
          </Actions>
        </div>
      </Form>
    </Dialog>
  );
}
