import { useEffect } from "react";
import { commands } from "../bindings";
import { report } from "../state/failure";
import { shownRun } from "../state/running";
import { reloadFiles, reloadProject, useSession } from "../state/session";
import type { TabState } from "../state/tabs";

const POLL_MS = 1500;

/** Reads the project again when its files may have changed, or its server has stopped answering. */
export function useFreshProject(tab: TabState | undefined) {
  useEffect(() => {
    const reload = () => report(reloadFiles());
    window.addEventListener("focus", reload);
    let known: string | undefined;
    const poll = async () => {
      const stamp = await commands.filesStamp().catch(() => known);
      if (known !== undefined && stamp !== known) reload();
      known = stamp;
    };
    void poll();
    const timer = setInterval(() => void poll(), POLL_MS);
    return () => {
      window.removeEventListener("focus", reload);
      clearInterval(timer);
    };
  }, []);

  const run = tab && shownRun(tab);
  const failures = [tab?.failure, run?.status === "failed" ? run.failure : null];
  const loss = failures.find(
    (failure) => failure?.code === "unreachable" || failure?.code === "wrong_password",
  );
  const isLost = useSession(({ project }) => project?.connection.status.type === "failed");
  const mayBeBack = isLost && run?.status === "done";
  useEffect(() => {
    if (loss || mayBeBack) report(reloadProject());
  }, [loss, mayBeBack]);
}
