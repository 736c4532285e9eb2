import { Channel } from "@tauri-apps/api/core";
import { commands, type PageTurn, type ParameterValue, type Progress } from "../bindings";
import { applyTyped, inTurn, moveFocus } from "./editing";
import { asFailure, report } from "./failure";
import { activeId, documentOf, findTab, OUTERMOST, type Run, type TabState, updateTab } from "./tabs";

let lastRunId = 0;

export const nextRunId = () => ++lastRunId;

export function shownRun(tab: TabState): Run | undefined {
  return tab.runs[tab.history.present.focus];
}

/** The run on show in the active tab. */
export function activeRun(): Run | undefined {
  const tab = findTab(activeId());
  return tab && shownRun(tab);
}

/** Whether the query, its parameters or something that it reads changed since the run. */
export function isOutdated(tab: TabState, run: Run): boolean {
  return run.question !== questionOf(tab);
}

export async function runQuery(id = activeId()) {
  if (await applyTyped(id)) await inTurn(id, (tab) => report(run(tab)));
}

export function cancelRun() {
  const run = activeRun();
  const id = run?.status === "running" ? run.id : run?.turning;
  if (id !== undefined) report(commands.cancel(id));
}

/** Goes to a query of this definition, and previews its rows if it is an inner one. */
export function openInner(focus: string) {
  const id = activeId();
  const preview = (tab: TabState) => {
    const last = shownRun(tab);
    const isWanted = focus !== OUTERMOST && (!last || isOutdated(tab, last));
    if (isWanted && tab.view?.runnable) report(run(tab));
  };
  report(moveFocus(focus).then(() => inTurn(id, preview)));
}

/** Stops a run that is no longer shown and frees its rows. */
export function discardRun(run: Run) {
  if (run.turning !== undefined) report(commands.cancel(run.turning));
  report(run.status === "running" ? commands.cancel(run.id) : commands.closeResult(run.id));
}

/** Shows another page of the result. The rows on show stay until it has come. */
export async function turnPage(turn: PageTurn) {
  const tab = findTab(activeId());
  const from = tab && shownRun(tab);
  if (!tab || from?.status !== "done" || from.turning !== undefined) return;
  const id = nextRunId();
  const { put, now } = placeOf(tab);
  put({ ...from, turning: id });
  try {
    const page: Run = { ...from, id, result: await commands.turnPage(id, from.id, turn) };
    const isAwaited = now()?.turning === id;
    if (isAwaited) put(page);
    discardRun(isAwaited ? from : page);
  } catch (error) {
    if (now()?.turning === id) put(from);
    if (asFailure(error).code !== "cancelled") throw error;
  }
}

async function run(tab: TabState) {
  const asked = { id: nextRunId(), question: questionOf(tab) };
  const { put, now } = placeOf(tab);
  const isAwaited = () => now()?.id === asked.id && now()?.status === "running";

  const last = shownRun(tab);
  if (last) discardRun(last);
  if (tab.pane === "Plan" || tab.pane === "History") updateTab(tab.id, () => ({ pane: null }));
  put({ ...asked, status: "running", progress: null });
  const onProgress = new Channel<Progress>((progress) => {
    if (isAwaited()) put({ ...asked, status: "running", progress });
  });
  const ended = await commands.run(asked.id, documentOf(tab), valuesOf(tab), onProgress).then(
    (result): Run => ({ ...asked, status: "done", result }),
    (error): Run => ({ ...asked, status: "failed", failure: asFailure(error) }),
  );
  if (isAwaited()) put(ended);
  else discardRun(ended);
}

/** Where the run of the query that has the focus now is kept, wherever the focus goes. */
function placeOf({ id, history }: TabState) {
  const { focus } = history.present;
  return {
    put: (run: Run) => updateTab(id, ({ runs }) => ({ runs: { ...runs, [focus]: run } })),
    now: () => findTab(id)?.runs[focus],
  };
}

/** An emptied box unsets an optional parameter, and gives any other its default. */
export function valuesOf(tab: TabState): ParameterValue[] {
  return tab.values.flatMap(({ name, values }) => {
    const parameter = tab.view?.parameters.find(({ spec, is_input }) => is_input && spec.name === name);
    if (!parameter) return [];
    if (values.some((value) => value !== "")) return [{ name, values }];
    return parameter.spec.optional ? [{ name, values: [] }] : [];
  });
}

export function questionOf(tab: TabState): string {
  return JSON.stringify([tab.view?.fingerprint, valuesOf(tab)]);
}
