import { ChevronDown } from "lucide-react";
import { memo } from "react";
import { isSameConnection, showConnections, switchConnection } from "../connections/Connections";
import { showNewConnection } from "../connections/ServerDialog";
import { Button } from "../controls/Button";
import { Menu, MenuDivider, MenuHeading, MenuItem } from "../controls/Menu";
import { toast } from "../controls/toasts";
import { showBundleImport, showCheckup } from "../dialogs/Checkup";
import { switchProject } from "../state/closing";
import { report } from "../state/failure";
import { reconnect } from "../state/session";
import { useProject } from "../state/view";
import { showLocalCopy } from "../tables/CopyDialog";
import { showTablePlan } from "../tables/PlanDialog";

const STATUS_WORDS = { pending: "Connecting", connected: "Connected", failed: "Not connected" };

export const ConnectionMenu = memo(function ConnectionMenu() {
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
        <strong>
          {STATUS_WORDS[status]}
          {!connection.allows_writes && " · reads only"}
        </strong>
        <p className="hint">{connection.description}</p>
        {connection.note && <p className="hint">{connection.note}</p>}
        <p className="hint">{folder}</p>
      </div>
      <MenuDivider />
      <MenuHeading>Connections</MenuHeading>
      {connection.choices.map(({ id, name, is_default }) => (
        <MenuItem
          key={JSON.stringify(id)}
          label={name}
          hint={is_default ? "default" : undefined}
          checked={isSameConnection(id, connection.id)}
          onSelect={() => switchConnection(id)}
        />
      ))}
      <MenuItem label="Add a connection…" onSelect={() => report(showNewConnection())} />
      <MenuItem label="Manage connections…" onSelect={() => report(showConnections())} />
      <MenuDivider />
      <MenuItem
        label="Refresh the schema"
        onSelect={() => report(reconnect(null).then(() => toast("The schema is up to date")))}
      />
      <MenuItem label="Check the project…" onSelect={() => report(showCheckup())} />
      <MenuItem label="Plan table changes…" onSelect={() => report(showTablePlan())} />
      <MenuItem label="Make a local copy…" onSelect={() => report(showLocalCopy())} />
      <MenuItem label="Import a bundle…" onSelect={() => report(showBundleImport())} />
      <MenuItem label="Switch project…" onSelect={() => report(switchProject())} />
    </Menu>
  );
});
