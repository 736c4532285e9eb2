import { commands } from "../bindings";
import { report } from "./failure";
import { toStored, useTabs } from "./tabs";

/**
 * Writes the tabs to disk after every change, one write at a time.
 * The function it returns stops that, once the last write is done.
 */
export function keepDrafts(): () => Promise<void> {
  let written = "";
  let writing = Promise.resolve();

  const write = async () => {
    const { tabs, activeId } = useTabs.getState();
    const active = Math.max(
      0,
      tabs.findIndex((tab) => tab.id === activeId),
    );
    const stored = { tabs: tabs.map(toStored), active };
    const text = JSON.stringify(stored);
    if (text === written) return;
    written = text;
    await commands.storeTabs(stored);
  };

  const unsubscribe = useTabs.subscribe(() => {
    const next = writing.then(write);
    report(next);
    writing = next.catch(() => undefined);
  });
  return () => (unsubscribe(), writing);
}
