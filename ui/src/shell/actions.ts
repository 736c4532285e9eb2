import { useEffect } from "react";
import { commands, type LibraryEdit } from "../bindings";
import { exportPicture } from "../chart/picture";
import { showConnections } from "../connections/Connections";
import { showNewConnection } from "../connections/ServerDialog";
import { focusSoon, pressSoon } from "../controls/reach";
import { sendToLibrary, showDesigner, showTab, useDesigner } from "../designer/state";
import { showBundleImport, showCheckup } from "../dialogs/Checkup";
import { PROJECT_CODE, showProjectCode } from "../dialogs/Export";
import { showDetails } from "../dialogs/Details";
import { showExportRows } from "../dialogs/ExportRows";
import { isDialogOpen } from "../dialogs/host";
import { showPasteSql } from "../dialogs/PasteSql";
import { showLoad } from "../load/Load";
import { focusResult, showPane, toggleExtremes, toggleRoom } from "../results/panes";
import { showProfile } from "../results/Profile";
import { showServing } from "../serving/Serving";
import { showTenantPreview } from "../serving/TenantPreview";
import { switchProject } from "../state/closing";
import { redo, undo } from "../state/editing";
import { report } from "../state/failure";
import { closeTab, newTab, save, saveAs } from "../state/files";
import { cancelRun, runQuery, turnPage } from "../state/running";
import { reconnect } from "../state/session";
import { activeId, RESULT_PANES, useTabs } from "../state/tabs";
import { showLocalCopy } from "../tables/CopyDialog";
import { showTablePlan } from "../tables/PlanDialog";
import { showSaveToDatabase } from "../writes/SaveToDatabase";
import { pickTableToEdit } from "../writes/TableEditor";
import { hasOwnUndo } from "./textUndo";

interface Action {
  label: string;
  /** The first is the one shown. Cmd does for Ctrl. */
  keys?: string[];
  /** Whether a text box that has been typed in keeps these keys for itself. */
  yieldsToText?: boolean;
  run: () => Promise<void> | void;
  /** What it does while the designer is shown. Without this it does nothing there. */
  inDesigner?: "same" | LibraryEdit;
}

/** What the palette lists and the keyboard reaches. */
export const ACTIONS: Action[] = [
  { label: "Run", keys: ["Ctrl+Enter"], run: () => runQuery() },
  { label: "Cancel the run", keys: ["Ctrl+."], run: cancelRun },
  ...RESULT_PANES.map((pane, index) => ({
    label: `Show the ${pane.toLowerCase()}`,
    keys: [`Ctrl+${index + 1}`],
    run: () => showPane(pane),
  })),
  // Every column on the canvas is a stop for Tab, so the keyboard needs a shorter way to the shelves.
  { label: "Go to the shelves", keys: ["Ctrl+L"], run: () => focusSoon(".shelves button") },
  ...["filter", "column", "measure", "sort"].map((chip) => ({
    label: `Add a ${chip}…`,
    run: () => pressSoon(`.shelves [aria-label="Add a ${chip}"]`),
  })),
  { label: "Go to the result", keys: ["Ctrl+J"], run: focusResult },
  { label: "Hide or show the canvas", keys: ["Ctrl+E"], run: toggleRoom },
  { label: "Minimum and maximum", run: toggleExtremes },
  { label: "Profile a column…", run: () => showProfile() },
  ...(["first", "previous", "next", "last"] as const).map((turn) => ({
    label: `Turn to the ${turn} page of the result`,
    run: () => turnPage(turn),
  })),
  { label: "Export the chart as PNG…", run: () => exportPicture("png") },
  { label: "Export the chart as SVG…", run: () => exportPicture("svg") },
  { label: "Save", keys: ["Ctrl+S"], run: () => save() },
  { label: "Save as…", keys: ["Ctrl+Shift+S"], run: () => saveAs() },
  { label: "Save in the database…", run: showSaveToDatabase },
  { label: "Edit the rows of a table…", run: pickTableToEdit, inDesigner: "same" },
  { label: "Undo", keys: ["Ctrl+Z"], yieldsToText: true, run: undo, inDesigner: { type: "undo" } },
  {
    label: "Redo",
    keys: ["Ctrl+Shift+Z", "Ctrl+Y"],
    yieldsToText: true,
    run: redo,
    inDesigner: { type: "redo" },
  },
  { label: "New query", keys: ["Ctrl+T", "Ctrl+N"], run: newTab, inDesigner: "same" },
  { label: "Close the tab", keys: ["Ctrl+W"], run: () => closeTab(activeId()) },
  { label: "Next tab", keys: ["Ctrl+PageDown"], run: () => stepTab(1), inDesigner: "same" },
  { label: "Previous tab", keys: ["Ctrl+PageUp"], run: () => stepTab(-1), inDesigner: "same" },
  { label: "Load a file…", keys: ["Ctrl+O"], run: () => showLoad(), inDesigner: "same" },
  { label: "Export all rows…", keys: ["Ctrl+Shift+E"], run: showExportRows },
  { label: "Paste SQL…", run: showPasteSql, inDesigner: "same" },
  { label: "Summary and tags…", run: showDetails },
  { label: "Serve as an API…", run: showServing },
  { label: "Preview as a tenant…", run: showTenantPreview },
  { label: "Relationships", run: showDesigner },
  { label: "Add a connection…", run: showNewConnection, inDesigner: "same" },
  { label: "Manage connections…", run: showConnections, inDesigner: "same" },
  { label: "Refresh the schema", run: () => reconnect(null), inDesigner: "same" },
  { label: "Check the project…", run: showCheckup, inDesigner: "same" },
  { label: "Plan table changes…", run: showTablePlan, inDesigner: "same" },
  { label: "Make a local copy…", run: showLocalCopy, inDesigner: "same" },
  ...PROJECT_CODE.map((form): Action => ({
    label: `Export ${form.label} for the project…`,
    run: () => showProjectCode(form),
    inDesigner: "same",
  })),
  { label: "Import a bundle…", run: showBundleImport, inDesigner: "same" },
  { label: "Switch project…", run: switchProject, inDesigner: "same" },
  { label: "Quit", keys: ["Ctrl+Q"], run: commands.quit, inDesigner: "same" },
];

export function perform(action: Action) {
  const { run, inDesigner } = action;
  if (!useDesigner.getState().isShown || inDesigner === "same") report(Promise.resolve(run()));
  else if (inDesigner) sendToLibrary(inDesigner);
}

export function useShortcuts(showPalette: () => void) {
  useEffect(() => {
    const actions: Action[] = [
      ...ACTIONS,
      { label: "Command palette", keys: ["Ctrl+K"], run: showPalette, inDesigner: "same" },
    ];
    const onKeyDown = (event: KeyboardEvent) => {
      if (!(event.ctrlKey || event.metaKey) || event.altKey || isDialogOpen()) return;
      const pressed = `Ctrl+${event.shiftKey ? "Shift+" : ""}${event.key}`.toLowerCase();
      const action = actions.find(({ keys }) => keys?.some((key) => key.toLowerCase() === pressed));
      if (!action || (action.yieldsToText && hasOwnUndo(event.target))) return;
      event.preventDefault();
      event.stopPropagation();
      perform(action);
    };
    window.addEventListener("keydown", onKeyDown, true);
    return () => window.removeEventListener("keydown", onKeyDown, true);
  }, [showPalette]);
}

function stepTab(by: number) {
  const { tabs, activeId } = useTabs.getState();
  const index = tabs.findIndex((tab) => tab.id === activeId);
  const next = tabs.at((index + by) % tabs.length);
  if (next) showTab(next.id);
}
