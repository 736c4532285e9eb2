import { useMemo } from "react";
import type { FilterChip, Problem, View } from "../bindings";
import { isWithin } from "./pointing";
import { isOutdated, shownRun } from "./running";
import type { TabState } from "./tabs";

/** A tab's view, with what its last run found out shown on the parts that it concerns. */
export function useViewWithFindings(tab: TabState | undefined): View | null {
  const view = tab?.view ?? null;
  const run = tab && shownRun(tab);
  const current = tab && run && !isOutdated(tab, run) ? run : undefined;
  const failure = current?.status === "failed" ? current.failure : undefined;
  const notes = current?.status === "done" ? current.result.notes : undefined;
  return useMemo(() => {
    if (!view) return null;
    if (notes?.length) return { ...view, problems: [...view.problems, ...notes] };
    if (failure?.code !== "server" || failure.path === null) return view;
    const { code, message, path } = failure;
    return withProblem(view, { severity: "error", code, message, path, focus: view.focus, fixes: [] });
  }, [view, failure, notes]);
}

function withProblem(view: View, problem: Problem): View {
  const { shelves, canvas } = view;
  const mark = <T extends { path: string; problems: Problem[] }>(part: T): T =>
    isWithin(problem.path, part.path) ? { ...part, problems: [problem, ...part.problems] } : part;
  const markFilter = (chip: FilterChip): FilterChip => ({
    ...mark(chip),
    children: chip.children.map(markFilter),
  });
  const isOnEdge = canvas.edges.some(({ path }) => isWithin(problem.path, `${path}.on`));
  return {
    ...view,
    problems: [problem, ...view.problems],
    canvas: isOnEdge
      ? { ...canvas, edges: canvas.edges.map(mark) }
      : { ...canvas, cards: canvas.cards.map(mark) },
    shelves: {
      ...shelves,
      filters: shelves.filters.map(markFilter),
      columns: shelves.columns.map(mark),
      measures: shelves.measures.map(mark),
      sorts: shelves.sorts.map(mark),
      named: shelves.named.map(mark),
    },
  };
}
