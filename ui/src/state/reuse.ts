import { useLayoutEffect, useRef } from "react";

/** `next`, holding each part of `previous` that it equals, so that React skips what has not changed. */
export function reuse<T>(previous: unknown, next: T): T {
  if (previous === next || !isData(previous) || !isData(next)) return next;
  if (Array.isArray(previous) !== Array.isArray(next)) return next;
  const entries = Object.entries(next).map(([key, part]) => [key, reuse(previous[key], part)] as const);
  const isEqual =
    entries.length === Object.keys(previous).length &&
    entries.every(([key, part]) => key in previous && previous[key] === part);
  if (isEqual) return previous as T;
  return (Array.isArray(next) ? entries.map(([, part]) => part) : Object.fromEntries(entries)) as T;
}

function isData(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
}

/** A value that is worked out on each render, with the parts that the last render had too. */
export function useReused<T>(value: T): T {
  const last = useRef(value);
  const reused = reuse(last.current, value);
  useLayoutEffect(() => void (last.current = reused));
  return reused;
}
