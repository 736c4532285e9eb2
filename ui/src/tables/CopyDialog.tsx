import { Channel } from "@tauri-apps/api/core";
import { useState } from "react";
import { commands, type CopyProgress, type LocalCopy } from "../bindings";
import { isSameConnection, switchConnection } from "../connections/Connections";
import { Button } from "../controls/Button";
import { Dialog } from "../controls/Dialog";
import { Actions, Field, Form, Input } from "../controls/fields";
import { Message, Notice, Refusal } from "../controls/Notice";
import { Working } from "../controls/Working";
import { showDialog } from "../dialogs/host";
import { setProject } from "../state/session";
import { useTask } from "../state/useTask";
import { useProject } from "../state/view";

export function showLocalCopy() {
  return showDialog((close) => <CopyDialog close={close} />);
}

function CopyDialog({ close }: { close: () => void }) {
  const { label, id, choices } = useProject().connection;
  const isServer = choices.some((choice) => choice.is_server && isSameConnection(choice.id, id));
  const [limit, setLimit] = useState("10000");
  const [started, setStarted] = useState<{ replace: boolean } | null>(null);
  return (
    <Dialog title="Make a local copy" width={540} onClose={close}>
      {!isServer ? (
        <p>
          A copy is made from a server, and <strong>{label}</strong> is the built-in engine. Choose or add a
          server in the connection's menu first.
        </p>
      ) : started ? (
        <Copying
          key={String(started.replace)}
          limit={limit}
          replace={started.replace}
          restart={setStarted}
          close={close}
        />
      ) : (
        <Form onSubmit={() => setStarted({ replace: false })}>
          <p>
            Copies the tables of <strong>{label}</strong> into the built-in engine, with a sample of their
            rows. Relationships are followed, so that joins still match. The server is only read.
          </p>
          <Field label="Most rows in a table">
            <Input inputMode="numeric" value={limit} onChange={setLimit} />
          </Field>
          <Actions>
            <Button onClick={close}>Cancel</Button>
            <Button look="primary" type="submit">
              Copy
            </Button>
          </Actions>
        </Form>
      )}
    </Dialog>
  );
}

interface CopyingProps {
  limit: string;
  replace: boolean;
  /** Null goes back to the form, which cancels the copy. */
  restart: (how: { replace: boolean } | null) => void;
  close: () => void;
}

function Copying({ limit, replace, restart, close }: CopyingProps) {
  const [progress, setProgress] = useState<CopyProgress>({ activity: "Starting", percent: 0 });
  const { value, failure } = useTask(async (runId) => {
    const copy = await commands.copyServer(runId, limit, replace, new Channel(setProgress));
    setProject(copy.project);
    return copy;
  });
  if (value) return <Report copy={value} close={close} />;
  return (
    <div className="stack">
      <Refusal failure={failure} />
      <Actions>
        {!failure && <Working text={progress.activity.replaceAll("`", "")} percent={progress.percent} />}
        <Button autoFocus onClick={() => restart(null)}>
          {failure ? "Back" : "Stop"}
        </Button>
        {failure?.code === "already_exists" && (
          <Button look="danger" onClick={() => restart({ replace: true })}>
            Replace them
          </Button>
        )}
      </Actions>
    </div>
  );
}

function Report({ copy, close }: { copy: LocalCopy; close: () => void }) {
  const workOnIt = () => {
    switchConnection(copy.connection);
    close();
  };
  return (
    <div className="stack">
      <p>
        <Message text={copy.summary} />
      </p>
      <section className="stack plan-tables" aria-label="Copied tables" tabIndex={0}>
        <ul className="copied">
          {copy.tables.map(({ name, kind, amount }) => (
            <li key={name} className="row">
              <span className="clip">{name}</span>
              <span className="hint grow clip">{kind}</span>
              <span className="muted">{amount}</span>
            </li>
          ))}
        </ul>
        {copy.notes.map((text) => (
          <Notice key={text} tone="note">
            <Message text={text} />
          </Notice>
        ))}
      </section>
      <Actions>
        <Button onClick={close}>Stay on the server</Button>
        <Button look="primary" autoFocus onClick={workOnIt}>
          Work on the copy
        </Button>
      </Actions>
    </div>
  );
}
