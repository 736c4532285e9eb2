import { Channel } from "@tauri-apps/api/core";
import { commands, type ParameterValue, type Progress } from "../bindings";
import { applyTyped, inTurn, moveFocus } from "./editing";
import { asFailure, report } from "./failure";
import { activeId, documentOf, findTab, OUTERMOST, type Run, type TabState, updateTab } from "./tabs";

let lastRunId = 0;

export const nextRunId = () => ++lastRunId;

export function shownRun(tab: TabState): Run | undefined {
  return tab.runs[tab.history.present.focus];
}

/** Whether the query or its parameters changed since the run. */
export function isOutdated(tab: TabState, run: Run): boolean {
  return run.question !== questionOf(tab);
}

export async function runQuery(id = activeId()) {
  if (await applyTyped(id)) await inTurn(id, (tab) => report(run(tab)));
}

export function cancelRun() {
  const tab = findTab(activeId());
  const run = tab && shownRun(tab);
  if (run?.status === "running") report(commands.cancel(run.id));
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
  report(run.status === "running" ? commands.cancel(run.id) : commands.closeResult(run.id));
}

async function run(tab: TabState) {
  const { focus } = tab.history.present;
  const asked = { id: nextRunId(), question: questionOf(tab) };
  const put = (run: Run) => updateTab(tab.id, ({ runs }) => ({ runs: { ...runs, [focus]: run } }));
  const isAwaited = () => {
    const now = findTab(tab.id)?.runs[focus];
    return now?.id === asked.id && now.status === "running";
  };

  const last = shownRun(tab);
  if (last) discardRun(last);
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

/** An emptied box unsets an optional parameter, and gives any other its default. */
function valuesOf(tab: TabState): ParameterValue[] {
  return tab.values.flatMap(({ name, values }) => {
    const parameter = tab.view?.parameters.find(({ spec, is_input }) => is_input && spec.name === name);
    if (!parameter) return [];
    if (values.some((value) => value !== "")) return [{ name, values }];
    return parameter.spec.optional ? [{ name, values: [] }] : [];
  });
}

function questionOf(tab: TabState): string {
  return JSON.stringify([tab.history.present.meaning, valuesOf(tab), tab.tenant]);
}
