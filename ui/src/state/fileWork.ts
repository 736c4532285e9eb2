import { Channel } from "@tauri-apps/api/core";
import { useCallback, useEffect, useRef, useState } from "react";
import { commands, type Failure, type FileProgress } from "../bindings";
import { asFailure, report } from "./failure";
import { nextRunId } from "./running";

interface Status {
  isRunning: boolean;
  progress: FileProgress | null;
  /** A cancellation is none. */
  failure: Failure | null;
}

const IDLE: Status = { isRunning: false, progress: null, failure: null };

/** Reading or writing a file. Starting again cancels what was going on, as does leaving. */
export function useFileWork() {
  const [status, setStatus] = useState(IDLE);
  const awaited = useRef<number | null>(null);
  const cancel = useCallback(() => {
    if (awaited.current !== null) report(commands.cancel(awaited.current));
  }, []);
  useEffect(() => cancel, [cancel]);

  /** `onDone` is called even after leaving, if the work was past cancelling by then. */
  function start<T>(
    work: (id: number, onProgress: Channel<FileProgress>) => Promise<T>,
    onDone: (value: T) => void,
  ) {
    cancel();
    const id = (awaited.current = nextRunId());
    const end = (failure: Failure | null) => {
      if (awaited.current !== id) return false;
      awaited.current = null;
      setStatus({ ...IDLE, failure: failure?.code === "cancelled" ? null : failure });
      return true;
    };
    setStatus({ ...IDLE, isRunning: true });
    const onProgress = new Channel<FileProgress>((progress) => {
      if (awaited.current === id) setStatus({ ...IDLE, isRunning: true, progress });
    });
    work(id, onProgress).then(
      (value) => end(null) && onDone(value),
      (error) => end(asFailure(error)),
    );
  }
  return { ...status, start, cancel };
}
