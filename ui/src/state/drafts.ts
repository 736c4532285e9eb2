import { commands } from "../bindings";
import { report } from "./failure";
import { queue } from "./queue";
import { toStored, useTabs } from "./tabs";

/** Long enough for an edit to be drawn first. */
const DELAY_MS = 50;

let attempted = "";
const enqueue = queue();

/**
 * Writes the tabs to disk after every change, one write at a time.
 * The function it returns stops that, once the last write is done.
 */
export function keepDrafts(): () => Promise<void> {
  attempted = "";
  let timer: number | undefined;
  const unsubscribe = useTabs.subscribe(() => {
    timer ??= window.setTimeout(() => {
      timer = undefined;
      report(storeDrafts({ ifChanged: true }));
    }, DELAY_MS);
  });
  return () => {
    unsubscribe();
    clearTimeout(timer);
    return storeDrafts({ ifChanged: true }).catch(() => undefined);
  };
}

export function storeDrafts({ ifChanged = false } = {}): Promise<void> {
  return enqueue(async () => {
    const { tabs, activeId } = useTabs.getState();
    const active = tabs.findIndex((tab) => tab.id === activeId);
    const stored = { tabs: tabs.map(toStored), active: Math.max(0, active) };
    const text = JSON.stringify(stored);
    if (ifChanged && text === attempted) return;
    attempted = text;
    await commands.storeTabs(stored);
  });
}
