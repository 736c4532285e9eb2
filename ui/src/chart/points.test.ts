import { expect, test } from "vitest";
import type { ChartView } from "../bindings";
import { placesOf, step } from "./points";

const seriesOf = (...values: (number | null)[]) => ({
  points: values.flatMap((y, slot) => (y === null ? [] : [{ slot, y }])),
});
const chart = {
  stacked: true,
  slots: [{ at: 10 }, { at: 20 }, { at: 30 }],
  series: [seriesOf(1, 2, 3), seriesOf(), seriesOf(-4, null, 5)],
} as ChartView;

test("a stack piles up values of one sign", () => {
  expect(placesOf(chart).map(({ x, y }) => `${x} ${y}`)).toEqual(["10 1", "20 2", "30 3", "10 -4", "30 8"]);
});

test("the arrows stop at the ends, and keep their place from series to series", () => {
  expect(step(chart, null, "ArrowLeft")).toEqual({ series: 0, point: 0 });
  expect(step(chart, { series: 0, point: 2 }, "ArrowRight")).toEqual({ series: 0, point: 2 });
  expect(step(chart, { series: 0, point: 2 }, "ArrowDown")).toEqual({ series: 2, point: 1 });
  expect(step(chart, { series: 2, point: 1 }, "ArrowDown")).toEqual({ series: 0, point: 2 });
  expect(step(chart, null, "a")).toBeNull();
});
