import { useEffect } from "react";
import { isDialogOpen } from "../dialogs/host";

let makeWay: (() => void) | null = null;

/** For a dialog that invites a drop, and closes when one comes. */
export function useDropTarget(close: () => void) {
  useEffect(() => {
    makeWay = close;
    return () => {
      makeWay = null;
    };
  }, [close]);
}

/** Any other dialog has work in it that a drop must not cover. */
export function acceptsDrop(): boolean {
  return makeWay !== null || !isDialogOpen();
}

export function makeWayForDrop() {
  makeWay?.();
}
