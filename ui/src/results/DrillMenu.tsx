import { type KeyboardEvent, type RefObject, useEffect } from "react";
import { commands, type Drill, type DrillChoice, type Spot, type View } from "../bindings";
import { Dialog } from "../controls/Dialog";
import { MenuAt, MenuDivider, MenuItem } from "../controls/Menu";
import { Message } from "../controls/Notice";
import { closing, PickList } from "../controls/PickList";
import { toast } from "../controls/toasts";
import { isDialogOpen, showDialog } from "../dialogs/host";
import { NewFilter } from "../shelves/Filters";
import { applyChange } from "../state/editing";
import { report } from "../state/failure";
import { addTab } from "../state/files";
import { isOutdated, runQuery, shownRun } from "../state/running";
import { activeDocument, activeId, BLANK_TAB, documentOf, findTab, type TabState } from "../state/tabs";
import { ViewContext } from "../state/view";
import { showProfile } from "./Profile";

let isFocusWanted = false;

/** A drill replaces the grid or chart that had the focus, so the next one takes it. */
export function useFocusAfterDrill(element: RefObject<HTMLElement | null>) {
  useEffect(() => {
    if (isFocusWanted && document.activeElement === document.body) element.current?.focus();
    isFocusWanted = false;
  }, [element]);
}

export function isMenuKey({ key, altKey, shiftKey }: KeyboardEvent): boolean {
  return (
    key === " " || key === "ContextMenu" || (shiftKey && key === "F10") || (altKey && key === "ArrowDown")
  );
}

/** Offers what can be done from a spot of the active tab's result. */
export function showDrillMenu(spot: Spot, at: DOMRect) {
  const tab = findTab(activeId());
  const run = tab && shownRun(tab);
  if (!tab || !run) return;
  if (run.status === "running") toast("Wait for the last row, then try again.");
  else if (isOutdated(tab, run))
    toast("The query or a source has changed since these rows came. Run it again first.");
  else report(offer(tab, run.id, spot, at));
}

async function offer(tab: TabState, runId: number, spot: Spot, at: DOMRect) {
  const { choices, break_outs, field, note } = await commands.drillMenu(runId, documentOf(tab), spot);
  const go = (drill: Drill) => report(follow(tab, runId, spot, drill));
  if (isDialogOpen()) return;
  // What is picked starts once the menu is gone, so that a dialog can give the focus back.
  let picked: (() => void) | undefined;
  const item = (label: string, then: () => void) => (
    <MenuItem key={label} label={label} onSelect={() => (picked = then)} />
  );
  const items = (wanted: (choice: DrillChoice) => boolean) =>
    choices.filter(wanted).map(({ label, drill }) => item(label, () => go(drill)));
  const leading = [
    ...items(({ drill }) => drill.type === "rows"),
    ...(break_outs.length > 0 ? [item("Break out by…", () => showBreakOuts(break_outs, go))] : []),
    ...items(({ drill }) => drill.type === "count_values"),
    item("Profile the column…", () => showProfile(spot.column)),
  ];
  const filters = [
    ...(field === null ? [] : [item("Filter…", () => report(showFilter(field, tab.view)))]),
    ...items(({ drill }) => drill.type === "filter"),
  ];
  await showDialog((close) => (
    <MenuAt label="Drill down" at={at} onClose={close}>
      {leading}
      {filters.length > 0 && <MenuDivider />}
      {filters}
      {note && (
        <p className="pick-note hint">
          <Message text={note} />
        </p>
      )}
    </MenuAt>
  ));
  picked?.();
}

function showBreakOuts(choices: DrillChoice[], go: (drill: Drill) => void) {
  const picks = choices.map(({ label, group, drill }) => ({
    label,
    group: group ?? undefined,
    onPick: () => go(drill),
  }));
  void showDialog((close) => (
    <Dialog title="Break out" bare onClose={close}>
      <PickList label="Break out by" picks={closing(picks, close)} />
    </Dialog>
  ));
}

async function showFilter(field: string, view: View | null) {
  const before = activeDocument().text;
  await showDialog((close) => (
    <Dialog title="Filter" width={380} onClose={close}>
      <ViewContext value={view}>
        <NewFilter place={{ type: "shelf" }} field={field} close={close} />
      </ViewContext>
    </Dialog>
  ));
  if (activeDocument().text !== before) await runQuery();
}

async function follow({ id, values }: TabState, runId: number, spot: Spot, drill: Drill) {
  // The server may be asked, which must not hold up other edits.
  const asked = activeDocument();
  const drilled = await commands.drill(runId, asked, spot, drill);
  isFocusWanted = true;
  if (drilled.type === "tab") {
    await addTab({ ...BLANK_TAB, document: drilled.document, title: drilled.title, values });
    if (drilled.notice) toast(drilled.notice);
    return runQuery();
  }
  await applyChange(id, (now) =>
    now.history.present.text === asked.text ? Promise.resolve(drilled.view) : commands.view(documentOf(now)),
  );
  await runQuery(id);
}
