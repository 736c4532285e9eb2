import type { Failure } from "../bindings";
import { toast } from "../controls/toasts";

/** Commands reject with a `Failure`. Anything else is a fault in the window or its bridge. */
export function asFailure(error: unknown): Failure {
  if (typeof error === "object" && error !== null && "code" in error && "position" in error) {
    return error as Failure;
  }
  return { code: "io", message: String(error), position: null, path: null };
}

/** Lets work finish in the background, and tells the user if it fails. */
export function report(work: Promise<unknown>) {
  work.catch((error) => toast(asFailure(error).message, "error"));
}
