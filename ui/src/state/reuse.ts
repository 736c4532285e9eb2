import { useLayoutEffect, useRef } from "react";

/** `next`, holding each part of `previous` that it equals, so that React skips what has not changed. */
export function reuse<T>(previous: unknown, next: T): T {
  if (isEqual(previous, next)) return previous as T;
  if (Array.isArray(previous) && Array.isArray(next)) {
    return next.map((part: unknown, index) => reuse(previous[index], part)) as T;
  }
  if (!isRecord(previous) || !isRecord(next)) return next;
  return Object.fromEntries(
    Object.entries(next).map(([key, part]) => [key, reuse(previous[key], part)]),
  ) as T;
}

/** Nearly all of a view is equal, so this allocates nothing. */
function isEqual(one: unknown, other: unknown): boolean {
  if (one === other) return true;
  if (Array.isArray(one) && Array.isArray(other)) {
    if (one.length !== other.length) return false;
    for (let index = 0; index < one.length; index++) if (!isEqual(one[index], other[index])) return false;
    return true;
  }
  if (!isRecord(one) || !isRecord(other)) return false;
  for (const key in one) if (!(key in other && isEqual(one[key], other[key]))) return false;
  for (const key in other) if (!(key in one)) return false;
  return true;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** A value that is worked out on each render, with the parts that the last render had too. */
export function useReused<T>(value: T): T {
  const last = useRef(value);
  const reused = reuse(last.current, value);
  useLayoutEffect(() => void (last.current = reused));
  return reused;
}
