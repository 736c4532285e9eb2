import { useEffect } from "react";
import { commands } from "../bindings";
import { report } from "../state/failure";
import { shownRun } from "../state/running";
import { reloadFiles, setProject } from "../state/session";
import type { TabState } from "../state/tabs";

/** Reads the project again when its files may have changed, or its server has stopped answering. */
export function useFreshProject(tab: TabState | undefined) {
  useEffect(() => {
    const reload = () => report(reloadFiles());
    window.addEventListener("focus", reload);
    return () => window.removeEventListener("focus", reload);
  }, []);

  const run = tab && shownRun(tab);
  const failures = [tab?.failure, run?.status === "failed" ? run.failure : null];
  const loss = failures.find(
    (failure) => failure?.code === "unreachable" || failure?.code === "wrong_password",
  );
  useEffect(() => {
    if (loss) report(commands.reloadProject().then(setProject));
  }, [loss]);
}
