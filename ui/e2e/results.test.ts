import { expect } from "vitest";
import { eventually, expectRows, test } from "./fixtures";

test("cancelling stops the query on the server", async ({ app, shop }) => {
  const running = () =>
    shop.engine.rows(
      "SELECT count() FROM system.processes WHERE query LIKE '%sleep' || 'EachRow%' AND query NOT ILIKE 'DESC%'",
    );
  await app.paste("SQL", "SELECT sum(sleepEachRow(0.1)) FROM numbers(100000) SETTINGS max_block_size = 1");
  await app.press("Ctrl+Enter");
  await eventually(running).toEqual([["1"]]);
  await app.click("Cancel the run");
  await eventually(() => app.text("Results")).toContain("Cancelled");
  await eventually(running).toEqual([["0"]]);
});

test("the grid shows, copies and opens exact values", async ({ app, shop }) => {
  await shop.engine.execute(`
    CREATE TABLE edges ENGINE = Log AS
    SELECT 18446744073709551615 AS wide, '' AS blank, CAST(NULL, 'Nullable(String)') AS missing,
      '<b>x</b>' AS markup, [9007199254740993] AS list`);
  await app.click("shop (local): Connected", "Refresh the schema", "Add edges", "Run");
  await eventually(app.rows).toEqual([
    ["18446744073709551615", "", "NULL", "<b>x</b>", '["9007199254740993"]'],
  ]);

  await app.focus("Rows");
  await app.press("Down", "Shift+Right", "Shift+Right", "Shift+Right", "Ctrl+c");
  await eventually(app.text).toContain("Copied 4 cells");
  await app.press("End", "Enter");
  await eventually(() => app.text("Value")).toBe('[ "9007199254740993" ]');
  await app.press("Escape");

  await app.click("Paste SQL");
  await app.click("SQL to import");
  await app.press("Ctrl+v");
  await eventually(() => app.text("SQL to import")).toBe("18446744073709551615 <b>x</b>");
});

test("a long result scrolls to its end, and sorts from its heading", async ({ app, shop }) => {
  const sql = "SELECT id, total FROM orders WHERE id <= 5000 ORDER BY id";
  await app.paste("SQL", sql);
  await expectRows(app, shop.engine, sql);
  await app.focus("Rows");
  await app.press("Down", "Ctrl+Down");
  await eventually(async () => (await app.rows()).at(-1)).toEqual((await shop.engine.rows(sql)).at(-1));
  expect((await app.rows()).length).toBeLessThan(50);
  await app.click("Chart", "Table");
  await eventually(async () => (await app.rows()).at(-1)).toEqual((await shop.engine.rows(sql)).at(-1));

  await app.click("Sort by total");
  const [[smallest] = []] = await shop.engine.rows("SELECT min(total) FROM orders WHERE id <= 5000");
  await eventually(async () => (await app.rows())[0]?.[1]).toBe(smallest);
});
