import { commands, type Edit, type View } from "../bindings";
import { toast } from "../controls/toasts";
import { asFailure, report } from "./failure";
import { back, forward, type History, record } from "./history";
import { queue } from "./queue";
import { reuse } from "./reuse";
import { activeId, documentOf, findTab, type Snapshot, type TabState, updateTab } from "./tabs";

/** While the server is being asked, a burst of edits waits this long and then asks once. */
const CONFIRM_DELAY_MS = 30;
let confirming = 0;

const enqueue = queue();

/** Runs `work` after all earlier work, on the tab as that work left it. */
export function inTurn(id: number, work: (tab: TabState) => Promise<void> | void): Promise<void> {
  return enqueue(() => {
    const tab = findTab(id);
    return tab && work(tab);
  });
}

/** Makes an edit as one step of undo. Rejects with the refusal, for a form to show. */
export function applyEdit(edit: Edit, id = activeId()): Promise<void> {
  const change = async (tab: TabState) => {
    const { view, notice } = await commands.edit(documentOf(tab), edit);
    if (notice) toast(notice);
    return view;
  };
  return applyChange(id, change);
}

/** Makes an edit from a control that has no room for a refusal. */
export function send(edit: Edit) {
  report(applyEdit(edit));
}

export function applyChange(id: number, change: (tab: TabState) => Promise<View>): Promise<void> {
  return inTurn(id, async (tab) => {
    const view = await change(tab);
    const next = { text: view.text, focus: view.focus };
    const isSame = view.text === tab.view?.text;
    show(id, isSame ? focused(tab.history, view.focus) : record(tab.history, next), view);
  });
}

/** Applies what was typed in the SQL or JSON pane. A refusal stays beside the text. */
export async function applyTyped(id = activeId()): Promise<boolean> {
  const typed = findTab(id)?.typed;
  if (!typed) return true;
  const { language, text } = typed;
  try {
    await applyEdit(
      language === "sql" ? { type: "replace_sql", sql: text } : { type: "replace_json", json: text },
      id,
    );
    updateTab(id, (tab) => (tab.typed === typed ? { typed: null, refusal: null } : {}));
    return true;
  } catch (error) {
    updateTab(id, () => ({ refusal: asFailure(error) }));
    return false;
  }
}

export const undo = () => travel(activeId(), back);
export const redo = () => travel(activeId(), forward);
export const refreshView = (id: number) => travel(id, (history) => history);
export const moveFocus = (focus: string) => travel(activeId(), (history) => focused(history, focus));

/** Puts the file's text in the tab. What the tab held can still be reached by undo. */
export function followFile(id: number, text: string): Promise<void> {
  updateTab(id, () => ({ savedText: text, theirs: null }));
  return travel(id, (history) => record(history, { ...history.present, text }));
}

function travel(id: number, step: (history: History<Snapshot>) => History<Snapshot>): Promise<void> {
  return inTurn(id, async (tab) => {
    const history = step(tab.history);
    try {
      const view = await commands.view(documentOf({ ...tab, history }));
      show(id, focused(history, view.focus), view);
    } catch (error) {
      updateTab(id, () => ({ history, view: null, failure: asFailure(error) }));
    }
  });
}

function focused(history: History<Snapshot>, focus: string): History<Snapshot> {
  return { ...history, present: { ...history.present, focus } };
}

function show(id: number, history: History<Snapshot>, next: View) {
  // The view itself is always new, since that tells a late confirmation from a current one.
  const view = { ...reuse(findTab(id)?.view, next) };
  updateTab(id, () => ({ history, view, failure: null }));
  if (view.confirmed) return;
  // Once the edit is drawn, so that the engine does not take the processor from the frame.
  requestAnimationFrame(() => setTimeout(() => void confirm(id, view), confirming ? CONFIRM_DELAY_MS : 0));
}

async function confirm(id: number, shown: View) {
  const tab = findTab(id);
  if (tab?.view !== shown) return;
  confirming++;
  const reply = await commands.confirm(documentOf(tab)).then(
    (view) => ({ view: reuse(shown, view) }),
    (error) => ({ failure: asFailure(error) }),
  );
  confirming--;
  updateTab(id, (now) => (now.view === shown ? reply : {}));
}
