import { Channel } from "@tauri-apps/api/core";
import { commands } from "../bindings";
import { askChoice } from "../dialogs/ask";
import { storeDrafts } from "./drafts";
import { asFailure, report } from "./failure";
import { save } from "./files";
import { discardRun } from "./running";
import { leaveProject } from "./session";
import { findTab, isUnsaved, titleOf, useTabs } from "./tabs";

const STOPPING_MS = 500;

export function askBeforeClosing() {
  const answer = async () => {
    let isAgreed = false;
    try {
      isAgreed = await mayClose();
      if (isAgreed) await stopRuns();
    } finally {
      await commands.answerClosing(isAgreed);
    }
  };
  report(commands.watchClosing(new Channel(() => report(answer()))));
}

/** Goes to the first screen. Unsaved tabs wait as drafts, so it asks only if those cannot be kept. */
export async function switchProject() {
  if (await storeDrafts().then(() => true, mayClose)) await leaveProject();
}

/** A server goes on with a query whose client has gone, so it is given time to hear of it. */
async function stopRuns() {
  const runs = useTabs.getState().tabs.flatMap((tab) => Object.values(tab.runs));
  const running = runs.filter((run) => run.status === "running" || run.turning !== undefined);
  running.forEach(discardRun);
  if (running.length > 0) await new Promise((resolve) => setTimeout(resolve, STOPPING_MS));
}

async function mayClose(): Promise<boolean> {
  const { tabs } = useTabs.getState();
  if (tabs.length === 0) return true;
  const failure = await storeDrafts().then(() => null, asFailure);
  const unsaved = tabs.filter(isUnsaved);
  if (unsaved.length === 0) return true;

  const names = unsaved.map((tab) => `\`${titleOf(tab)}\``).join(", ");
  const fate = failure ? `They cannot be kept. ${failure.message}` : "As drafts, they come back next time.";
  const answer = await askChoice({
    title: "Save before closing?",
    text: `There are unsaved changes in ${names}. ${fate}`,
    risky: failure ? "Close and lose them" : "Keep as drafts",
    safe: "Save",
  });
  if (answer !== "Save") return answer !== null;
  for (const { id } of unsaved) {
    useTabs.setState({ activeId: id });
    await save(id);
    const tab = findTab(id);
    if (tab && isUnsaved(tab)) return false;
  }
  await storeDrafts();
  return true;
}
