import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { eventually, expectRows, test } from "./fixtures";

const revenueSince = (day: string) => `
  SELECT regions.name, sum(orders.total) AS revenue
  FROM orders, customers FINAL, regions
  WHERE orders.customer_id = customers.id AND customers.region_id = regions.id
    AND toDate(orders.placed_at) >= '${day}'
  GROUP BY regions.name
  ORDER BY revenue DESC`;

test("from first launch to a three-table report, saved, reopened and exported", async ({ app, sandbox }) => {
  await app.launch();
  await app.click("Open the sample", "Add orders", "Add customers", "Add regions");
  await eventually(app.cards).toEqual(["orders", "customers", "regions"]);
  const folder = join(sandbox.home, "tenon/shop");
  const engine = await sandbox.engine(folder);

  await app.drag("orders.customer_id", "customers.id");
  await eventually(app.sql).toContain("ON o.customer_id = c.id");
  await app.drag("regions.id", "customers.region_id");
  await eventually(app.sql).toContain("ON c.region_id = r.id");
  await app.click("Show regions.name");
  await eventually(() => app.text("Result types")).toMatch(
    /confirmed.* name Nullable\(String\) string \| null$/i,
  );

  await app.click("Join of regions: left N:1", "Only rows that match");
  await app.press("Escape");
  await eventually(() => app.text("Result types")).toMatch(/confirmed.* name String string$/i);

  await app.click("Add a filter", "placed_at");
  await app.fill("Value", "2025-03-01");
  await app.press("Enter");
  await app.click("placed_at on or after 2025-03-01", "Make it a parameter");
  await eventually(app.sql).toContain("{placed_at_from:Date}");

  await app.click("Add a measure", "total", "Sum");
  await eventually(app.sql).toContain("sum(o.total) AS sum_total");
  await eventually(() => app.text("Result types")).toMatch(/confirmed.* sum_total Decimal\(38, 2\) string$/i);
  await app.click("Add a sort", "sum_total");
  await eventually(app.sql).toContain("ORDER BY sum_total DESC");
  await expectRows(app, engine, revenueSince("2025-03-01"));

  await app.fill("placed_at_from", "2025-11-15");
  await expectRows(app, engine, revenueSince("2025-11-15"));

  const sql = await app.sql();
  await app.press("Ctrl+s");
  await app.type("my_report");
  await app.press("Enter");
  await app.click("Close my_report");
  await eventually(app.cards).toEqual([]);
  await eventually(() => readFileSync(join(folder, ".tenon/tabs.json"), "utf8")).not.toContain("my_report");

  await app.kill();
  await app.launch();
  await app.click("Open my_report");
  await eventually(app.sql).toBe(sql);
  await expectRows(app, engine, revenueSince("2025-03-01"));

  const exported = async (form: string) => {
    await app.click("Export", `${form}…`);
    await app.find("File");
    const path = await app.text("File");
    await app.click("Write file");
    await eventually(app.text).toContain(`Wrote ${path}`);
    return readFileSync(path, "utf8");
  };
  expect(await exported("TypeScript")).toContain("sum_total: string;");
  expect(await exported("Rust")).toContain("pub name: String,");
  expect(await exported("Definition")).toBe(
    readFileSync(join(folder, "queries/my_report.query.json"), "utf8"),
  );
  expect(await engine.rows(await exported("SQL"))).toEqual(await engine.rows(revenueSince("2025-03-01")));
});
