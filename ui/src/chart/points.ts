import type { ChartView, Point } from "../bindings";

/** A point of a chart, by its series and its place among that series' points. */
export interface PointId {
  series: number;
  point: number;
}

export interface Placed extends PointId, Point {}

/** Every point in the axes' own units. In a stack a point lies on those before it with its sign. */
export function placesOf(chart: ChartView): Placed[] {
  const heights = new Map<string, number>();
  return chart.series.flatMap(({ points }, series) =>
    points.map(({ slot, y: value }, point) => {
      const pile = `${slot} ${(value ?? 0) < 0}`;
      const y = (value ?? 0) + (heights.get(pile) ?? 0);
      if (chart.stacked) heights.set(pile, y);
      return { series, point, x: chart.slots[slot]?.at ?? 0, y };
    }),
  );
}

export function nearest<T>(items: readonly T[], distance: (item: T) => number): T | undefined {
  let [best, least]: [T | undefined, number] = [undefined, Infinity];
  for (const item of items) {
    const own = distance(item);
    if (own < least) [best, least] = [item, own];
  }
  return best;
}

/** The point after a key: left and right go along a series, up and down to another. Null for other keys. */
export function step({ series }: ChartView, from: PointId | null, key: string): PointId | null {
  const along = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[key];
  const across = { ArrowUp: -1, ArrowDown: 1 }[key];
  const drawn = series.flatMap(({ points }, index) => (points.length > 0 ? [index] : []));
  if ((along ?? across) === undefined || drawn[0] === undefined) return null;
  if (!from) return { series: drawn[0], point: 0 };
  const own = series[from.series]?.points ?? [];
  if (along !== undefined)
    return { ...from, point: Math.max(0, Math.min(own.length - 1, from.point + along)) };

  const next = drawn.at((drawn.indexOf(from.series) + (across ?? 0)) % drawn.length) ?? from.series;
  const [slot, points] = [own[from.point]?.slot ?? 0, series[next]?.points ?? []];
  const beside = nearest(points, (point) => Math.abs(point.slot - slot));
  return { series: next, point: beside ? points.indexOf(beside) : 0 };
}
