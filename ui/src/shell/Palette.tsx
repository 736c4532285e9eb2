import { sourcePicks } from "../canvas/AddSource";
import { isSameConnection, switchConnection } from "../connections/Connections";
import { Dialog } from "../controls/Dialog";
import { closing, type Pick, PickList } from "../controls/PickList";
import { hideDesigner, useDesigner } from "../designer/state";
import { EXPORTS, showExport } from "../dialogs/Export";
import { showDialog } from "../dialogs/host";
import { report } from "../state/failure";
import { openQuery } from "../state/files";
import { useActiveTab } from "../state/tabs";
import { useProject } from "../state/view";
import { ACTIONS, perform } from "./actions";

export function showPalette() {
  void showDialog((close) => <Palette close={close} />);
}

function Palette({ close }: { close: () => void }) {
  const project = useProject();
  const isDesigning = useDesigner((state) => state.isShown);
  const view = useActiveTab()?.view;
  const picks: Pick[] = [
    ...project.queries.map(({ name, summary }) => ({
      group: "Open a query",
      label: name,
      hint: summary,
      onPick: () => report(openQuery(name).then(hideDesigner)),
    })),
    ...ACTIONS.filter((action) => !isDesigning || action.inDesigner).map((action) => ({
      group: "Actions",
      label: action.label,
      hint: action.keys?.[0],
      onPick: () => perform(action),
    })),
    ...(isDesigning ? [] : EXPORTS).map((form) => ({
      group: "Actions",
      label: `Export ${form.label}…`,
      onPick: () => report(showExport(form)),
    })),
    ...project.connection.choices
      .filter(({ id }) => !isSameConnection(id, project.connection.id))
      .map(({ id, name, summary }) => ({
        group: "Switch the connection",
        label: `Connect to ${name}`,
        hint: summary,
        onPick: () => switchConnection(id),
      })),
    ...(view && !isDesigning ? sourcePicks(project, view) : []),
  ];
  return (
    <Dialog title="Command palette" width={560} bare onClose={close}>
      <PickList label="Find a table, a query or an action" picks={closing(picks, close)} />
    </Dialog>
  );
}
