import { expect, test } from "vitest";
import { reuse } from "./reuse";

test("keeps the parts that are equal, and only those", () => {
  const previous = {
    cards: [
      { id: "a", ticks: [1] },
      { id: "b", ticks: [] },
    ],
    sql: { text: "x" },
  };
  const next = {
    cards: [
      { id: "a", ticks: [1] },
      { id: "b", ticks: [2] },
    ],
    sql: { text: "x" },
  };
  const reused = reuse(previous, next);
  expect(reused).toEqual(next);
  expect(reused.sql).toBe(previous.sql);
  expect(reused.cards[0]).toBe(previous.cards[0]);
  expect(reuse(previous, structuredClone(previous))).toBe(previous);
});

test("tells apart values of different shapes", () => {
  const shapes = [null, {}, [], [null], { 0: null }, { a: undefined }, { b: undefined }, new Set([1]), "", 0];
  for (const previous of shapes) for (const next of shapes) expect(reuse(previous, next)).toStrictEqual(next);
});
