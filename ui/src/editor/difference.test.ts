import { expect, test } from "vitest";
import { difference } from "./difference";

test("the replacement gives the new text, and spares what both ends share", () => {
  const texts = ["", "a", "aa", "aba", "abba", "a,\n b", "a,\n c,\n b", "😀", "😁"];
  for (const before of texts) {
    for (const after of texts) {
      const { from, to, insert } = difference(before, after);
      expect(before.slice(0, from) + insert + before.slice(to)).toBe(after);
    }
  }
  expect(difference("a, b", "a, c, b")).toEqual({ from: 3, to: 3, insert: "c, " });
});
