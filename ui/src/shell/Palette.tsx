import { sourcePicks } from "../canvas/AddSource";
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
    ...(view && !isDesigning ? sourcePicks(project, view) : []),
  ];
  return (
    <Dialog title="Command palette" width={560} bare onClose={close}>
      <PickList label="Find a table, a query or an action" picks={closing(picks, close)} />
    </Dialog>
  );
}
