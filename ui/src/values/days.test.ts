import { expect, test } from "vitest";
import { addDays, addMonths, dayIn, rangesUpTo, timeIn, weeksAround } from "./days";

test("a text's day is one that exists", () => {
  const texts = ["2024-02-29 10:30", "2025-02-29", "2025-13-01", "2025-1-1", ""];
  expect(texts.map(dayIn)).toEqual(["2024-02-29", null, null, null, null]);
  expect(["2025-03-01T10:30:00Z", "2025-03-01"].map(timeIn)).toEqual(["10:30:00Z", ""]);
});

test("steps cross the ends of months, years and summer time", () => {
  expect([addMonths("2024-01-31", 1), addMonths("2024-02-29", -12)]).toEqual(["2024-02-29", "2023-02-28"]);
  expect([addDays("2025-03-29", 2), addDays("9999-12-31", 1)]).toEqual(["2025-03-31", "9999-12-31"]);
  const weeks = weeksAround("2025-06-15");
  expect([weeks[0]?.[0], weeks[5]?.[6]]).toEqual(["2025-05-26", "2025-07-06"]);
});

test("a range counts both of its ends", () => {
  const ends = Object.fromEntries(rangesUpTo("2024-03-05").map(({ label, ends }) => [label, ends.join(" ")]));
  expect(ends).toMatchObject({
    "Last 7 days": "2024-02-28 2024-03-05",
    "Last month": "2024-02-01 2024-02-29",
    "Last year": "2023-01-01 2023-12-31",
  });
});
