import { useEffect, useEffectEvent, useState } from "react";
import type { Failure } from "../bindings";
import { asFailure } from "./failure";

export interface Reply<T> {
  /** The latest answer. While `pending`, it is the answer for an earlier key. */
  value?: T;
  failure?: Failure;
  pending: boolean;
}

/** Asks again whenever `key` changes, and drops replies for keys that have passed. */
export function useReply<T>(key: string, ask: () => Promise<T>, delayMs = 0): Reply<T> {
  const [reply, setReply] = useState<{ key?: string; value?: T; failure?: Failure }>({});
  const askNow = useEffectEvent(ask);
  useEffect(() => {
    let wanted = true;
    const start = () =>
      void askNow().then(
        (value) => wanted && setReply({ key, value }),
        (error) => wanted && setReply({ key, failure: asFailure(error) }),
      );
    const timer = setTimeout(start, delayMs);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [key, delayMs]);
  return { value: reply.value, failure: reply.failure, pending: reply.key !== key };
}

/** Work started from a form, whose refusal is shown in that form. */
export function useAttempt(onDone?: () => void) {
  const [failure, setFailure] = useState<Failure | null>(null);
  const [busy, setBusy] = useState(false);
  const attempt = (work: () => Promise<unknown>) => {
    // A form that closes when it is done must not be sent twice.
    if (busy && onDone) return;
    setBusy(true);
    setFailure(null);
    work()
      .then(onDone, (error) => setFailure(asFailure(error)))
      .finally(() => setBusy(false));
  };
  return { failure, busy, attempt };
}
