import { expect } from "vitest";
import { eventually, expectRows, expectShown, test } from "./fixtures";

test("a running total, then a stage that filters it, with a preview inside", async ({ app, shop }) => {
  await app.click("Add orders", "orders.placed_at", "By month", "orders.total", "Sum");
  await app.click("sum of total", "Running total", "Add a sort", "placed_at_month");
  const monthly = `
    SELECT month, revenue, sum(revenue) OVER (ORDER BY month) AS running
    FROM (SELECT toStartOfMonth(placed_at) AS month, sum(total) AS revenue FROM orders GROUP BY month)
    ORDER BY month`;
  await expectRows(app, shop.engine, monthly);

  await app.click("Add a stage", "stage_1.sum_total", "Maximum");
  await expectRows(app, shop.engine, `SELECT max(revenue) FROM (${monthly})`);

  await app.click("Open stage_1");
  await eventually(app.cards).toEqual(["orders"]);
  expect(await app.text("Breadcrumb")).toContain("stage_1");
  await expectShown(app, await shop.engine.rows(monthly));
});

test("Map keys, arrays, filter groups and completion", async ({ app, shop }) => {
  await app.click("Add customers", "customers.tags", "Unnest into rows");
  await app.click("Add a filter", "country");
  await app.click(
    "FR",
    "Add",
    "country is FR",
    "Add an alternative (or)",
    "Add to the group",
    "Custom expression",
  );
  await app.type("region_i");
  await app.click("c.region_id");
  await app.type(" = 0");
  await app.press("Enter");
  await app.click("Add a measure", "Count of rows");
  await expectRows(
    app,
    shop.engine,
    "SELECT sum(length(tags)) FROM customers FINAL WHERE country = 'FR' OR region_id = 0",
  );

  await app.click("New query", "Add orders", "orders.attributes", "Look inside…", "channel", "As it is");
  await app.click("Add a measure", "Count of rows", "Add a sort", "count");
  await expectRows(
    app,
    shop.engine,
    "SELECT attributes['channel'] AS channel, count() AS n FROM orders GROUP BY channel ORDER BY n DESC",
  );
});

test("an anti join, a union and more clauses", async ({ app, shop }) => {
  await app.click("Add customers", "Join regions via customer_region · N:1", "Join of regions: left N:1");
  await app.click("Only customers with no match");
  await app.press("Escape");
  await app.click("Show customers.country", "More clauses", "Remove duplicate rows (DISTINCT)", "Apply");
  const homeless =
    "SELECT DISTINCT country FROM customers FINAL WHERE region_id NOT IN (SELECT id FROM regions)";

  await app.click("Add", "Union: rows of every branch", "Add regions", "Show regions.name", "Untitled");
  await eventually(app.cards).toEqual(["branch 1", "branch 2"]);
  await app.click("Add a sort", "country");
  await expectRows(
    app,
    shop.engine,
    `SELECT * FROM (${homeless} UNION ALL SELECT name FROM regions) ORDER BY 1`,
  );
});

test("pasted SQL becomes cards and chips, and a refusal keeps the text", async ({ app, shop }) => {
  const sql = `
    WITH big AS (SELECT customer_id, count() AS n FROM orders WHERE total > 500 GROUP BY customer_id)
    SELECT c.country, sum(big.n) AS big_orders FROM customers AS c FINAL, big
    WHERE c.id = big.customer_id AND c.country != 'FR' GROUP BY c.country ORDER BY c.country`;
  await app.click("Paste SQL");
  await app.paste("SQL to import", "SELECT id\nFROM orders WHERE )");
  await app.click("Open on the canvas");
  await eventually(app.text).toContain("Line 2, column 19");
  expect(await app.text("SQL to import")).toBe("SELECT id FROM orders WHERE )");

  await app.paste("SQL to import", sql);
  await app.click("Open on the canvas");
  await eventually(app.cards).toEqual(["customers", "big"]);
  await app.hover("country is not FR");
  await eventually(app.litSql).toMatch(/^c\.country != /);
  await app.hoverSql("ORDER BY");
  await eventually(app.litChips).toEqual(["country"]);
  await expectRows(app, shop.engine, sql);

  await app.click("SQL");
  await app.press("Ctrl+End");
  await app.type(" LIMIT )");
  await app.click("Apply");
  await eventually(() => app.text("Inspector")).toMatch(/LIMIT \) Line \d+, column \d+/);
  await app.click("SQL");
  await app.press("Ctrl+End", "Backspace");
  await app.type("3");
  await expectRows(app, shop.engine, `${sql} LIMIT 3`);
  await app.find("first 3 rows");
});

test("a problem shows on its chip, with a fix", async ({ app, shop }) => {
  await app.click("Add orders", "Add a measure", "Custom expression");
  await app.paste("Expression", "sum(o.totl)");
  await app.click("Add");
  await eventually(() => app.text("To fix")).toMatch(/totl.*Did you mean/);
  await app.click("sum(o.totl)", "Use o.total");
  await expectRows(app, shop.engine, "SELECT sum(total) FROM orders");
});
