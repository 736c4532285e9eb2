import { useEffect, useRef, useState } from "react";
import { commands, type Row } from "../bindings";
import { report } from "../state/failure";

export const PAGE_SIZE = 200;

/** The rows from `first` to `last`, fetched a page at a time. Pages scrolled past are let go. */
export function useRows(runId: number, firstPage: Row[], first: number, last: number) {
  const [pages, setPages] = useState<ReadonlyMap<number, Row[]>>(new Map());
  const wanted = useRef(new Set<number>());
  const [from, to] = [Math.floor(first / PAGE_SIZE), Math.floor(last / PAGE_SIZE)];

  useEffect(() => {
    for (const page of wanted.current) if (page < from - 2 || page > to + 2) wanted.current.delete(page);
    for (let page = Math.max(1, from); page <= to; page++) {
      if (wanted.current.has(page)) continue;
      wanted.current.add(page);
      const keep = (rows: Row[]) =>
        setPages(
          (now) => new Map([...now, [page, rows] as const].filter(([other]) => wanted.current.has(other))),
        );
      report(commands.resultRows(runId, page * PAGE_SIZE, PAGE_SIZE).then(keep));
    }
  }, [runId, from, to]);

  return (index: number): Row | undefined =>
    index < PAGE_SIZE ? firstPage[index] : pages.get(Math.floor(index / PAGE_SIZE))?.[index % PAGE_SIZE];
}
