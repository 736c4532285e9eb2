import { expect, test } from "vitest";
import { back, begin, record } from "./history";

test.each([
  [500, 0],
  [501, 1],
])("after %i edits, undo goes back 500 steps and no further", (edits, oldest) => {
  let history = begin(0);
  for (let edit = 1; edit <= edits; edit++) history = record(history, edit);
  for (let step = 0; step < 500; step++) history = back(history);
  expect(history.present).toBe(oldest);
  expect(back(history)).toBe(history);
});
