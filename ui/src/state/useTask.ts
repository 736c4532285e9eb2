import { useEffect, useEffectEvent, useState } from "react";
import { commands, type Failure } from "../bindings";
import { asFailure, report } from "./failure";
import { nextRunId } from "./running";

interface Outcome<T> {
  value?: T;
  failure?: Failure;
}

/** Long work on the server, from when the component appears. Removing the component cancels it. */
export function useTask<T>(work: (runId: number) => Promise<T>): Outcome<T> {
  const [outcome, setOutcome] = useState<Outcome<T>>({});
  const start = useEffectEvent(work);
  useEffect(() => {
    const id = nextRunId();
    let isRunning = true;
    const finish = (outcome: Outcome<T>) => {
      if (isRunning) setOutcome(outcome);
      isRunning = false;
    };
    start(id).then(
      (value) => finish({ value }),
      (error) => finish({ failure: asFailure(error) }),
    );
    return () => {
      if (isRunning) report(commands.cancel(id));
      isRunning = false;
    };
  }, []);
  return outcome;
}
