import { useState } from "react";
import { commands, type ServerSpec } from "../bindings";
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
  const [server, setServer] = useState<ServerSpec>({ url: "", user: "", password: "", database: "" });
  const { failure, busy, attempt } = useAttempt(close);
  const isServer = kind === "server";
  const box = (key: keyof ServerSpec, label: string, placeholder: string) => (
    <Field label={label}>
      <Input
        type={key === "password" ? "password" : "text"}
        placeholder={placeholder}
        value={server[key]}
        onChange={(value) => setServer({ ...server, [key]: value })}
      />
    </Field>
  );
  const create = async () => enterProject(await commands.createProject(folder, isServer ? server : null));
  const browse = async () => setFolder((await commands.pickFolder()) ?? folder);

  return (
    <Dialog title={isServer ? "Connect to a server" : "New project"} width={480} onClose={close}>
      <Form onSubmit={() => attempt(create)}>
        {isServer && (
          <>
            {box("url", "Address", "https://ch.example.com:8443")}
            <div className="row">
              {box("user", "User", "default")}
              {box("password", "Password", "")}
              {box("database", "Database", "default")}
            </div>
            <p className="hint">The password is kept only until you quit.</p>
          </>
        )}
        <div className="row folder-row">
          <Field label="Folder for your queries">
            <Input value={folder} onChange={setFolder} />
          </Field>
          <Button onClick={() => report(browse())}>Browse…</Button>
        </div>
        <Refusal failure={failure} />
        <Actions>
          <Button onClick={close}>Cancel</Button>
          <Button look="primary" type="submit" disabled={busy || !folder || (isServer && !server.url)}>
            {isServer ? (busy ? "Connecting…" : "Connect") : "Create"}
          </Button>
        </Actions>
      </Form>
    </Dialog>
  );
}
