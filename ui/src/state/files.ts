import { commands, type Tab } from "../bindings";
import { toast } from "../controls/toasts";
import { askChoice, askText } from "../dialogs/ask";
import { applyTyped, followFile, inTurn, refreshView } from "./editing";
import { asFailure } from "./failure";
import { offerToFollowOutputs } from "./outputs";
import { discardRun } from "./running";
import { refreshViews, reloadFiles, setProject } from "./session";
import {
  activeId,
  BLANK_TAB,
  findTab,
  fromStored,
  isBlank,
  isUnsaved,
  titleOf,
  updateTab,
  useTabs,
} from "./tabs";

export async function newTab() {
  await addTab(BLANK_TAB);
}

/** Opens a definition in a new tab, or in place of the current one if that is blank. */
export async function openText(text: string, name: string | null) {
  const current = findTab(activeId());
  const document = { ...BLANK_TAB.document, text, name };
  if (current && isBlank(current)) removeTab(current.id);
  await addTab({ ...BLANK_TAB, document, saved_text: name === null ? null : text });
}

export async function openQuery(name: string) {
  const text = await commands.openQuery(name);
  const open = useTabs.getState().tabs.find((tab) => tab.name === name);
  if (open) useTabs.setState({ activeId: open.id });
  else await openText(text, name);
}

/** Opens a past run, in the tab that already has its query if there is one. */
export async function restoreTab(stored: Tab) {
  const { name, text } = stored.document;
  const open = name === null ? undefined : tabsNamed(name)[0];
  if (!open) return addTab(stored);
  // A second tab on the same file would be in conflict with the first.
  if (open.history.present.text !== text)
    return addTab({ ...stored, document: { ...stored.document, name: null }, saved_text: null });
  updateTab(open.id, () => ({ values: stored.values, tenant: stored.document.tenant ?? null, pane: null }));
  useTabs.setState({ activeId: open.id });
  await refreshView(open.id);
}

export async function closeTab(id: number) {
  const tab = findTab(id);
  if (tab && isUnsaved(tab)) {
    const answer = await askChoice({
      title: `Save ${titleOf(tab)}?`,
      text: "It has changes that are lost if you close it without saving.",
      risky: "Don't save",
      safe: "Save",
    });
    if (answer === null) return;
    if (answer === "Save") {
      await save(id);
      const saved = findTab(id);
      if (saved && isUnsaved(saved)) return;
    }
  }
  removeTab(id);
  if (useTabs.getState().tabs.length === 0) await newTab();
}

export async function save(id = activeId()) {
  const name = findTab(id)?.name ?? null;
  if (name === null) return saveAs(id);
  if (!(await applyTyped(id))) return;
  try {
    await write(id, name, false);
  } catch (error) {
    const { code, message } = asFailure(error);
    if (code !== "conflict") throw error;
    const answer = await askChoice({
      title: `${name} changed on disk`,
      text: message,
      risky: "Overwrite",
      safe: "Reload",
    });
    if (answer === "Overwrite") await write(id, name, true);
    if (answer === "Reload") await followFile(id, await commands.openQuery(name));
  }
}

export async function saveAs(id = activeId()) {
  if (!(await applyTyped(id))) return;
  await askText({
    title: "Save query",
    label: "Name",
    placeholder: "revenue_by_month",
    action: "Save",
    submit: (name) => write(id, name, false),
  });
}

export function renameQuery(name: string) {
  return askText({
    title: `Rename ${name}`,
    label: "Name",
    initial: name,
    action: "Rename",
    submit: async (newName) => {
      setProject(await commands.renameQuery(name, newName));
      for (const tab of tabsNamed(name)) updateTab(tab.id, () => ({ name: newName }));
      await reloadFiles();
    },
  });
}

export async function deleteQuery(name: string) {
  const answer = await askChoice({
    title: `Delete ${name}?`,
    text: "Its file is removed from the project.",
    risky: "Delete",
  });
  if (answer === null) return;
  setProject(await commands.deleteQuery(name));
  for (const tab of tabsNamed(name)) updateTab(tab.id, () => ({ name: null, savedText: null }));
  await refreshViews();
}

async function write(id: number, name: string, overwrite: boolean) {
  const before = findTab(id);
  await inTurn(id, async (tab) => {
    const { text } = tab.history.present;
    setProject(await commands.saveQuery(name, text, name === tab.name ? tab.savedText : null, overwrite));
    updateTab(id, () => ({ name, savedText: text, theirs: null }));
    toast(`Saved ${name}`);
  });
  // Generated code carries the name, and other tabs may read this query.
  await refreshViews();
  if (before?.name === name && before.savedText) await offerToFollowOutputs(name, before.savedText);
}

function tabsNamed(name: string) {
  return useTabs.getState().tabs.filter((tab) => tab.name === name);
}

export function addTab(stored: Tab): Promise<void> {
  const tab = fromStored(stored, useTabs.getState().tabs);
  useTabs.setState(({ tabs }) => ({ tabs: [...tabs, tab], activeId: tab.id }));
  return refreshView(tab.id);
}

function removeTab(id: number) {
  Object.values(findTab(id)?.runs ?? {}).forEach(discardRun);
  useTabs.setState(({ tabs, activeId }) => {
    const index = tabs.findIndex((tab) => tab.id === id);
    const neighbour = tabs[index + 1] ?? tabs[index - 1];
    return {
      tabs: tabs.filter((tab) => tab.id !== id),
      activeId: id === activeId ? neighbour?.id : activeId,
    };
  });
}
