import { expect, test } from "vitest";
import { bounds, move, selectAll } from "./selection";

const size = { rows: 100, columns: 4 };
const at = (row: number, column: number) => ({ anchor: { row, column }, focus: { row, column } });
const press = (key: string, options = {}) => ({ key, extend: false, toEdge: false, ...options });

test("arrows stop at the edges", () => {
  expect(move(at(0, 0), press("ArrowUp"), size)).toEqual(at(0, 0));
  expect(move(at(95, 3), press("PageDown"), size)).toEqual(at(99, 3));
  expect(move(at(5, 1), press("ArrowDown", { toEdge: true }), size)).toEqual(at(99, 1));
  expect(move(at(5, 1), press("x"), size)).toBeNull();
});

test("extending keeps the anchor, whichever way it goes", () => {
  const selection = move(at(5, 2), press("Home", { extend: true }), size);
  expect(selection && bounds(selection)).toEqual({ top: 5, bottom: 5, left: 0, right: 2 });
});

test("select all covers the grid and no more", () => {
  expect(bounds(selectAll(size))).toEqual({ top: 0, bottom: 99, left: 0, right: 3 });
});
