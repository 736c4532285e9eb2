import { Ellipsis, HardDrive, Server } from "lucide-react";
import { commands, type ConnectionEntry, type ConnectionId } from "../bindings";
import { Button, IconButton } from "../controls/Button";
import { Dialog } from "../controls/Dialog";
import { Actions } from "../controls/fields";
import { Menu, MenuItem } from "../controls/Menu";
import { toast } from "../controls/toasts";
import { askChoice } from "../dialogs/ask";
import { showDialog } from "../dialogs/host";
import { report } from "../state/failure";
import { followConnection, setProject } from "../state/session";
import { useProject } from "../state/view";
import { showConnection, showNewConnection } from "./ServerDialog";

export function showConnections() {
  return showDialog((close) => <Connections close={close} />);
}

export function switchConnection(id: ConnectionId) {
  report(commands.switchConnection(id).then(followConnection));
}

export function isSameConnection(one: ConnectionId, other: ConnectionId): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}

function Connections({ close }: { close: () => void }) {
  const { choices, id } = useProject().connection;
  return (
    <Dialog title="Connections" width={600} onClose={close}>
      <div className="stack">
        <ul className="connections">
          {choices.map((entry) => (
            <Row key={JSON.stringify(entry.id)} entry={entry} isInUse={isSameConnection(entry.id, id)} />
          ))}
        </ul>
        <p className="hint">
          The one you use is remembered for you alone. The default is saved in the project, and is where
          scripts and other people start.
        </p>
        <Actions>
          <Button className="apart" onClick={() => report(showNewConnection())}>
            Add a connection…
          </Button>
          <Button look="primary" onClick={close}>
            Done
          </Button>
        </Actions>
      </div>
    </Dialog>
  );
}

function Row({ entry, isInUse }: { entry: ConnectionEntry; isInUse: boolean }) {
  const { id, name, summary, is_server, is_default } = entry;
  const isSaved = id.type === "saved";
  const makeDefault = () => report(commands.setDefaultConnection(id).then(setProject));
  const forget = () =>
    report(commands.forgetSecrets(name).then(() => toast(`Forgot the secrets of ${name}`)));
  return (
    <li className="row">
      {is_server ? <Server className="muted" /> : <HardDrive className="muted" />}
      <div className="grow">
        <div className="row">
          <strong className="clip">{name}</strong>
          {isInUse && <span className="tag in-use">In use</span>}
          {is_default && <span className="tag">Default</span>}
        </div>
        <p className="hint clip" title={summary}>
          {summary}
        </p>
      </div>
      {!isInUse && (
        <Button aria-label={`Use ${name}`} onClick={() => switchConnection(id)}>
          Use
        </Button>
      )}
      {isSaved && is_server && (
        <Button aria-label={`Edit ${name}`} onClick={() => report(showConnection(name))}>
          Edit…
        </Button>
      )}
      {id.type !== "environment" && (
        <Menu align="end" trigger={<IconButton icon={Ellipsis} label={`More for ${name}`} />}>
          {!is_default && <MenuItem label="Make it the default" onSelect={makeDefault} />}
          {isSaved && is_server && <MenuItem label="Forget its secrets" onSelect={forget} />}
          {isSaved && <MenuItem label="Remove…" onSelect={() => report(remove(entry))} />}
        </Menu>
      )}
    </li>
  );
}

async function remove({ name, is_server }: ConnectionEntry) {
  const answer = await askChoice({
    title: `Remove ${name}?`,
    text: `It leaves the project${is_server ? ", and its secrets leave the keyring" : ""}. No data is deleted.`,
    risky: "Remove",
  });
  if (answer) setProject(await commands.removeConnection(name));
}
