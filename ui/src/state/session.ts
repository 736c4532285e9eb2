import { create } from "zustand";
import { commands, type ProjectView, type SessionState } from "../bindings";
import { toast } from "../controls/toasts";
import { keepDrafts } from "./drafts";
import { followFile, refreshView } from "./editing";
import { asFailure, report } from "./failure";
import { discardRun } from "./running";
import { BLANK_TAB, findTab, fromStored, isUnsaved, type TabState, updateTab, useTabs } from "./tabs";

export const useSession = create<SessionState & { started: boolean }>(() => ({
  started: false,
  project: null,
  recent: [],
  suggested_folder: "",
  failure: null,
}));

let stopKeepingDrafts = () => Promise.resolve();

export async function start() {
  try {
    const { project, ...session } = await commands.start();
    useSession.setState(session);
    if (project) await enterProject(project);
  } catch (error) {
    useSession.setState({ failure: asFailure(error) });
  }
  useSession.setState({ started: true });
}

export async function enterProject(project: ProjectView) {
  const stored = await commands.loadTabs();
  if (stored.problems.length > 0) toast(stored.problems.join(" "), "error");
  const tabs: TabState[] = [];
  for (const tab of stored.tabs.length > 0 ? stored.tabs : [BLANK_TAB]) tabs.push(fromStored(tab, tabs));
  useTabs.setState({ tabs, activeId: (tabs[stored.active] ?? tabs[0])?.id });
  stopKeepingDrafts = keepDrafts();
  useSession.setState({ project, failure: null });
  // Until the catalog is read, every table would show as unknown.
  report(project.connection.status.type === "pending" ? reconnect(null) : refreshViews());
}

export async function leaveProject() {
  await stopKeepingDrafts();
  for (const tab of useTabs.getState().tabs) Object.values(tab.runs).forEach(discardRun);
  useSession.setState(await commands.closeProject());
  useTabs.setState({ tabs: [] });
}

export function setProject(project: ProjectView) {
  const before = useSession.getState().project;
  // A slow reply may come after the user has left its project.
  if (before?.folder !== project.folder) return;
  useSession.setState({ project });
  if (isPending(project) && !isPending(before)) {
    // The connection has become another one, so its rows must not pass for the new one's.
    for (const tab of useTabs.getState().tabs) Object.values(tab.runs).forEach(discardRun);
    useTabs.setState(({ tabs }) => ({ tabs: tabs.map((tab) => ({ ...tab, runs: {} })) }));
    report(reconnect(null));
  }
}

/** Shows a project whose connection was switched or edited, and connects unless it is connected. */
export async function followConnection(project: ProjectView) {
  const wasPending = isPending(useSession.getState().project);
  setProject(project);
  if (isPending(project) ? wasPending : project.connection.status.type === "failed") await reconnect(null);
}

export async function reconnect(answers: string[] | null) {
  let project = await commands.reconnect(answers);
  // The connection was changed while the old one was being opened.
  while (isPending(project)) project = await commands.reconnect(null);
  setProject(project);
  await refreshViews();
}

function isPending(project: ProjectView | null): boolean {
  return project?.connection.status.type === "pending";
}

/** Asks again if another command has brought the project meanwhile, as that reply may be the newer. */
export async function reloadProject() {
  const before = useSession.getState().project;
  const project = await commands.reloadProject();
  const now = useSession.getState().project;
  if (now === before) setProject(project);
  else if (now) await reloadProject();
}

/** Picks up changes made outside the app. A tab with unsaved work shows the conflict. */
export async function reloadFiles() {
  if ((useSession.getState().project?.connection.status.type ?? "pending") === "pending") return;
  await reloadProject();
  for (const { id, name, savedText } of useTabs.getState().tabs) {
    // A file that is gone or broken is listed in the browser; its tab keeps the last good text.
    const text = name === null ? null : await commands.openQuery(name).catch(() => null);
    const tab = findTab(id);
    // After a save in the meantime, the text that was read may be the older one.
    if (text === null || tab?.savedText !== savedText) continue;
    if (text === savedText || text === tab.history.present.text)
      updateTab(id, () => ({ savedText: text, theirs: null }));
    else if (isUnsaved(tab)) updateTab(id, () => ({ theirs: text }));
    else await followFile(id, text);
  }
  await refreshViews();
}

export async function refreshViews() {
  await Promise.all(useTabs.getState().tabs.map((tab) => refreshView(tab.id)));
}
