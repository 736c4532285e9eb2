import { useCallback, useEffect, useRef } from "react";
import { create } from "zustand";

/** The part of the definition that is being pointed at, on the canvas, a shelf or in the SQL. */
export const usePointing = create<{ path: string | null; inSql: boolean }>(() => ({
  path: null,
  inSql: false,
}));

export function isWithin(path: string, outer: string): boolean {
  return path === outer || path.startsWith(`${outer}.`) || path.startsWith(`${outer}[`);
}

export function pointAt(path: string | null, inSql = false) {
  if (usePointing.getState().path !== path) usePointing.setState({ path, inSql });
}

function useIsLit(path: string | null): boolean {
  return usePointing((pointing) => path !== null && pointing.path !== null && isWithin(pointing.path, path));
}

/** Props that light an element's SQL while it is hovered or focused, and light it from the SQL. */
export function usePointer(path: string | null) {
  const isPointing = useRef(false);
  const enter = () => {
    isPointing.current = true;
    pointAt(path);
  };
  const leave = useCallback(() => {
    if (isPointing.current) pointAt(null);
    isPointing.current = false;
  }, []);
  // An element that goes away under the pointer gets no event.
  useEffect(() => leave, [leave]);
  return {
    "data-lit": useIsLit(path),
    onPointerEnter: enter,
    onPointerLeave: leave,
    onFocus: enter,
    onBlur: leave,
  };
}
