import { expect } from "vitest";
import { eventually, expectRows, test } from "./fixtures";
import { textsAt } from "./page";

test("a known join in one click, a filter on a measure and a limit", async ({ app, shop }) => {
  await app.click("Add orders", "Add customers", "Join to orders via order_customer", "Show customers.email");
  await app.click(
    "orders.total",
    "Sum",
    "Add a sort",
    "sum_total",
    "Add a sort",
    "email",
    "Add a filter",
    "sum_total",
  );
  await app.fill("Value", "1000");
  await app.click("Add", "Limit");
  await app.fill("Rows to keep", "10");
  await app.click("Apply");
  await expectRows(
    app,
    shop.engine,
    `SELECT email, sum(total) AS spent FROM orders, customers FINAL WHERE customer_id = customers.id
     GROUP BY email HAVING spent > 1000 ORDER BY spent DESC, email LIMIT 10`,
  );
});

test("a saved query is a source, with its parameters", async ({ app, shop }) => {
  await app.click("More for revenue_by_region", "Add to the canvas", "revenue_by_region.revenue", "Sum");
  await app.click("Options of revenue_by_region");
  await app.fill("country", "FR");
  await app.click("Set");
  await app.press("Escape");
  await expectRows(
    app,
    shop.engine,
    `SELECT sum(total) FROM orders WHERE placed_at >= '2025-01-01' AND status IN ('paid', 'shipped')
     AND customer_id IN (SELECT id FROM customers FINAL WHERE country = 'FR')`,
  );
});

test("a named query over a table function feeds a filter's subquery", async ({ app, shop }) => {
  await app.click("Add regions", "Show regions.name", "Add a sort", "name", "Add", "Named query…");
  await app.type("few");
  await app.press("Enter");
  await eventually(() => app.text("Breadcrumb")).toContain("few");
  await app.click("Add a table", "Table function…");
  await app.type("numbers(4)");
  await app.press("Enter");
  await expectRows(app, shop.engine, "SELECT arrayJoin([0, 1, 2, 3])");

  await app.click("Untitled", "regions.id", "Filter…");
  await app.choose("Operator", "is one of");
  await app.click("Subquery", "Add", "Add a table", "Source by name…");
  await app.type("few");
  await app.press("Enter");
  await app.click("Show few.number", "Untitled");
  await expectRows(app, shop.engine, "SELECT name FROM regions WHERE id < 4 ORDER BY name");
});

test("the cards stay in sight as the window shrinks, until the canvas is moved", async ({ app, sandbox }) => {
  await app.launch(sandbox.init("shop", "--sample"));
  await app.click("Open top_products");
  // orders is drawn to the left of order_items, which it hangs from.
  await eventually(app.edges).toEqual(["inner N:1", "inner 1:N"]);
  await app.driver.resize(1100, 700);
  await eventually(() => app.text("Canvas")).toMatch(/ [67]\d% /);
  await app.find("Show products.name");

  await app.click("Zoom to 100%");
  await app.driver.resize(1200, 700);
  await app.find("Show order_items.line");
  expect(await app.text("Canvas")).toContain("100%");
});

test("zooming out until the columns go, and in again, leaves a card in reach", async ({ app, sandbox }) => {
  await app.launch(sandbox.init("shop", "--sample"));
  await app.click("Add orders");
  await app.find("Show orders.total");
  await app.click(...Array<string>(7).fill("Zoom out"));
  await eventually(() => app.text("Canvas")).toContain("Zoom in to see columns");
  await app.click("Zoom to 100%", "Show orders.total");
  await eventually(app.sql).toBe("SELECT o.total AS total FROM orders AS o");
});

test("each tab keeps its zoom, and those out of sight are listed", async ({ app, sandbox }) => {
  await app.launch(sandbox.init("shop", "--sample"));
  await app.click("Open top_products");
  await app.find("Show products.name");
  await app.click("Zoom to 100%", "Zoom out");
  const place = await app.find("order_items card");
  expect(await app.text("Canvas")).toContain("83%");
  expect(await app.driver.evaluate(textsAt, "[aria-label='All open queries']")).toEqual([]);

  await app.click(...Array<string>(9).fill("New query"));
  await app.find("Close Untitled 9");
  await app.click("All open queries", "top_products");
  await eventually(() => app.text("Canvas")).toContain("83%");
  expect(await app.find("order_items card")).toEqual(place);
});
