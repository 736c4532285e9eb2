import { ChevronDown } from "lucide-react";
import { useState } from "react";
import { commands, type Failure } from "../bindings";
import { Button } from "../controls/Button";
import { Form, Input } from "../controls/fields";
import { Menu, MenuDivider, MenuItem } from "../controls/Menu";
import { Message } from "../controls/Notice";
import { toast } from "../controls/toasts";
import { showBundleImport, showCheckup } from "../dialogs/Checkup";
import { report } from "../state/failure";
import { useAttempt } from "../state/hooks";
import { leaveProject, reconnect } from "../state/session";
import { useProject } from "../state/view";

const STATUS_WORDS = { pending: "Connecting", connected: "Connected", failed: "Not connected" };

export function ConnectionMenu() {
  const { connection, folder } = useProject();
  const status = connection.status.type;
  const trigger = (
    <Button className="connection" aria-label={`${connection.label}: ${STATUS_WORDS[status]}`}>
      <span className={`status-dot ${status}`} />
      <span className="grow clip">{connection.label}</span>
      <ChevronDown />
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      <div className="connection-facts">
        <strong>{STATUS_WORDS[status]}</strong>
        <p className="hint">{connection.description}</p>
        <p className="hint">{folder}</p>
      </div>
      <MenuDivider />
      <MenuItem
        label="Refresh the schema"
        onSelect={() => report(reconnect(null).then(() => toast("Read the schema again")))}
      />
      <MenuItem label="Check the project…" onSelect={() => report(showCheckup())} />
      <MenuItem label="Import a bundle…" onSelect={() => report(showBundleImport())} />
      <MenuItem label="Switch project…" onSelect={() => report(leaveProject())} />
    </Menu>
  );
}

/** Says why there is no connection, beside the one thing to do about it. */
export function ConnectionBanner({ failure: cause }: { failure: Failure }) {
  const [password, setPassword] = useState("");
  const { failure, busy, attempt } = useAttempt();
  const needsPassword = cause.code === "wrong_password";
  const needsEngine = cause.code === "engine_missing";
  const connect = async () => {
    if (needsEngine) await commands.installEngine();
    await reconnect(needsPassword ? password : null);
  };
  const [idle, working] = needsEngine
    ? ["Install the engine", "Installing…"]
    : [needsPassword ? "Connect" : "Try again", "Connecting…"];
  return (
    <div className="banner" role="alert">
      <Form onSubmit={() => attempt(connect)}>
        <div className="row">
          <span className="grow selectable">
            <Message text={(failure ?? cause).message} />
          </span>
          {needsPassword && (
            <Input
              type="password"
              aria-label="Password"
              placeholder="Password"
              value={password}
              onChange={setPassword}
              autoFocus
            />
          )}
          <Button type="submit" disabled={busy}>
            {busy ? working : idle}
          </Button>
        </div>
      </Form>
    </div>
  );
}
