import { useEffect, useRef, useState } from "react";
import { commands, type Row } from "../bindings";

export const PAGE_SIZE = 200;

/** While the scrollbar is dragged, a page would be out of sight by the time it came. */
const AFTER_JUMP_MS = 40;

/** The rows from `first` to `last`, fetched a page at a time. Pages scrolled past are let go. */
export function useRows(runId: number, rowCount: number, firstPage: Row[], first: number, last: number) {
  const [pages, setPages] = useState<ReadonlyMap<number, Row[]>>(new Map());
  /** How many rows each page had when it was asked for. The last one grows while the query runs. */
  const wanted = useRef(new Map<number, number>());
  const ahead = PAGE_SIZE / 4;
  const [from, to] = [Math.floor((first - ahead) / PAGE_SIZE), Math.floor((last + ahead) / PAGE_SIZE)];

  useEffect(() => {
    const fetchPages = () => {
      for (const page of wanted.current.keys())
        if (page < from - 2 || page > to + 2) wanted.current.delete(page);
      for (let page = Math.max(1, from); page <= to; page++) {
        const size = Math.min(PAGE_SIZE, rowCount - page * PAGE_SIZE);
        if (size <= (wanted.current.get(page) ?? 0)) continue;
        wanted.current.set(page, size);
        const keep = (rows: Row[]) =>
          setPages((now) => {
            if (rows.length < (now.get(page)?.length ?? 0)) return now;
            return new Map([...now, [page, rows] as const].filter(([other]) => wanted.current.has(other)));
          });
        // A run that fails takes its rows back, and says why in their place.
        commands.resultRows(runId, page * PAGE_SIZE, size).then(keep, () => wanted.current.delete(page));
      }
    };
    const isNear = from < 2 || [...wanted.current.keys()].some((page) => page >= from - 1 && page <= to + 1);
    if (isNear) return fetchPages();
    const timer = setTimeout(fetchPages, AFTER_JUMP_MS);
    return () => clearTimeout(timer);
  }, [runId, rowCount, from, to]);

  return (index: number): Row | undefined =>
    index < PAGE_SIZE ? firstPage[index] : pages.get(Math.floor(index / PAGE_SIZE))?.[index % PAGE_SIZE];
}
