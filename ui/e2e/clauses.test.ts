import { expect } from "vitest";
import type { App } from "./app";
import { eventually, expectRows, test } from "./fixtures";

async function addExpression(app: App, button: string, text: string) {
  await app.click(button, "Custom expression");
  await app.paste("Expression", text);
  await app.click("Add");
}

test("named queries, samples and the rarer joins", async ({ app, sandbox }) => {
  const folder = sandbox.init("shop", "--sample");
  const engine = await sandbox.engine(folder);
  await engine.execute(
    `CREATE TABLE visits ENGINE = MergeTree ORDER BY intHash32(id) SAMPLE BY intHash32(id)
     AS SELECT number AS id FROM numbers(10000)`,
  );
  await app.launch(folder);

  await app.click("Add a table", "Recursive query…");
  await app.type("powers");
  await app.press("Enter");
  await eventually(() => app.text("Breadcrumb")).toContain("powers");
  await app.click("Add a column", "Custom expression");
  await app.paste("Expression", "toUInt64(1)");
  await app.fill("Name", "n");
  await app.click("Add", "powers", "Open branch 2");
  await addExpression(app, "Add a column", "n * 2");
  await addExpression(app, "Add a filter", "n < 100");
  await app.click("Untitled", "Add a sort", "n");
  await expectRows(app, engine, "SELECT bitShiftLeft(toUInt64(1), number) FROM numbers(8)");

  await app.click("New query", "Add orders", "Add a measure", "Count of rows", "Add", "Named expression…");
  await app.type("typical");
  await app.paste("Expression", "(SELECT avg(total) FROM orders)");
  await app.click("Add");
  await addExpression(app, "Add a filter", "total > typical");
  await expectRows(
    app,
    engine,
    "SELECT countIf(total > mean) FROM (SELECT total, avg(total) OVER () AS mean FROM orders)",
  );

  await app.click("New query", "Add events", "Add orders", "events.customer_id", "Join to…", "customer_id");
  await app.click("Add a measure", "Count of rows", "Join of orders: inner", "Merge keys (USING)");
  await app.press("Escape");
  await addExpression(app, "Add a filter", "customer_id < 5000");
  const early = "(SELECT * FROM events WHERE customer_id < 5000) AS e";
  await expectRows(
    app,
    engine,
    `SELECT count() FROM ${early}, orders AS o WHERE e.customer_id = o.customer_id`,
  );

  await app.click("Join of orders: inner", "Across shards (GLOBAL)");
  await eventually(app.sql).toContain("GLOBAL");
  await app.choose("Matches", "Has a match (SEMI)");
  await app.find("Only events with a match");
  await app.press("Escape");
  await expectRows(
    app,
    engine,
    `SELECT count() FROM ${early} WHERE customer_id IN (SELECT customer_id FROM orders)`,
  );

  await app.click("New query", "Add events", "Add orders", "events.customer_id", "Join to…", "customer_id");
  await addExpression(app, "Add a measure", "sum(toUInt32(o.placed_at))");
  await app.click("Join of orders: inner");
  await app.choose("Matches", "Closest (ASOF)");
  await eventually(app.text).toContain("Add a condition that says what is closest");
  await addExpression(app, "Add a condition", "e.at >= o.placed_at");
  await eventually(app.sql).toContain(">=");
  await app.press("Escape");
  await addExpression(app, "Add a filter", "e.customer_id < 5000");
  await expectRows(
    app,
    engine,
    `SELECT sum(toUInt32(arrayMax(arrayFilter(time -> time <= at, times)))) FROM ${early}
     JOIN (SELECT customer_id, groupArray(placed_at) AS times FROM orders GROUP BY customer_id) AS o USING customer_id`,
  );

  await app.click("New query", "Add visits", "visits.id", "Sum", "Options of visits");
  await app.fill("Read only a sample", "0.5");
  await app.press("Enter", "Escape");
  await expectRows(app, engine, "SELECT sum(id) FROM visits WHERE intHash32(id) < 0x80000000");
});

test("periods, subtotals and a small window", async ({ app, shop: { engine } }) => {
  await app.click("Add orders", "orders.placed_at", "By month", "orders.total", "Sum");
  await app.click("sum of total", "Rank", "sum of total", "Change from the previous period");
  await app.click("Add a sort", "placed_at_month");
  await expectRows(
    app,
    engine,
    `WITH m AS (SELECT toStartOfMonth(placed_at) AS month, sum(total) AS revenue FROM orders GROUP BY month)
     SELECT m.month, m.revenue, 1 + arrayCount(other -> other > m.revenue, (SELECT groupArray(revenue) FROM m)),
       m.revenue - nullIf(before.revenue, 0)
     FROM m LEFT JOIN m AS before ON addMonths(before.month, 1) = m.month ORDER BY m.month`,
  );

  await app.click(
    "New query",
    "Add orders",
    "orders.placed_at",
    "By month",
    "Add a measure",
    "Count of rows",
  );
  await addExpression(app, "Add a filter", "toMonth(placed_at) % 3 = 1");
  await app.click("Add a sort", "placed_at", "placed_at", "Add rows for missing values", "Apply");
  const months = `SELECT toStartOfMonth(placed_at) AS month, countIf(toMonth(month) % 3 = 1) FROM orders
    WHERE month <= '2025-10-01' GROUP BY month ORDER BY month`;
  await expectRows(app, engine, months);
  await app.click("placed_at, gaps filled");
  await app.choose("Direction", "Descending");
  await app.click("Apply");
  await expectRows(app, engine, `${months} DESC`);

  await app.click("New query", "Add customers", "Show customers.country", "Show customers.region_id");
  await app.click("Add a measure", "Count of rows", "Add a sort", "count", "Add a sort", "country");
  await app.click(
    "Add a sort",
    "region_id",
    "More clauses",
    "Keep a few rows for each: add a key",
    "country",
  );
  await app.fill("Rows to keep of each", "1");
  await app.choose("Group rows", "With subtotals at each level (ROLLUP)");
  await app.click("Add a row of totals", "Apply");
  const subtotals = (text: string, number: string) => `SELECT * FROM (
    SELECT country, ${number}, count() AS n FROM customers FINAL GROUP BY country
    UNION ALL SELECT ${text}, ${number}, count() FROM customers FINAL) ORDER BY n DESC, country`;
  await expectRows(app, engine, subtotals("NULL", "NULL"));
  const total = Number(await engine.execute("SELECT uniqExact(id) FROM customers"));
  expect(await app.text("Results")).toContain(`Total ${total.toLocaleString("en")}`);
  await app.click("More clauses");
  await app.choose("Keys of subtotals", "Zeros and empty strings");
  await app.click("Apply");
  await expectRows(app, engine, subtotals("''", "0"));

  await app.driver.resize(1100, 700);
  await app.click("New query", "Add orders");
  const offer = "Join customers via order_customer · N:1";
  const [from, to] = [await app.find(offer), await app.find("Zoom out")];
  await app.drag("orders card", { x: to.x - from.x, y: to.y - from.y });
  await eventually(() => app.text("Canvas")).not.toContain("order_lines");
  expect(await app.overlappingTools()).toBe(0);
  await app.click("Arrange");
  await app.find("Join order_items via order_lines · 1:N");
});
