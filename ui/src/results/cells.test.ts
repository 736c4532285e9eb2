import { expect, test } from "vitest";
import type { GridColumn } from "../bindings";
import { asTabSeparated, display, indentJson } from "./cells";

const number = (name: string): GridColumn => ({ name, data_type: "", category: "number" });
const text: GridColumn = { name: "note", data_type: "", category: "text" };

test("grouping keeps every digit", () => {
  expect(display("18446744073709551615", number("total"))).toBe("18,446,744,073,709,551,615");
  expect(display("-123456.00012345", number("total"))).toBe("-123,456.00012345");
  expect(display("-inf", number("total"))).toBe("-inf");
  expect(display("12345", number("customer_id"))).toBe("12345");
  expect(display("12345", text)).toBe("12345");
});

test("copied cells stay in their columns and never become formulas", () => {
  const rows = [
    ["-1", "=1+1"],
    [null, 'a\t"b"'],
  ];
  expect(asTabSeparated(rows, [number("n"), text])).toBe(`-1\t'=1+1\n\t"a\t""b"""`);
  expect(asTabSeparated([["-x"], ["=y"], ["-1.5e-7"]], [number("n")])).toBe("'-x\n'=y\n-1.5e-7");
});

test("indenting leaves strings and wide numbers alone", () => {
  expect(indentJson('{"a, \\"b\\":":[9007199254740993],"c":{}}')).toBe(
    '{\n  "a, \\"b\\":": [\n    9007199254740993\n  ],\n  "c": {}\n}',
  );
});
