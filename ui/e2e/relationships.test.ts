import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { eventually, expectRows, expectShown, test } from "./fixtures";

const libraryOf = (folder: string) => join(folder, "relationships/main.relationships.json");

test("a relationship is drawn, verified, saved and gives the right total in a new query", async ({
  app,
  sandbox,
}) => {
  const folder = sandbox.init("shop", "--sample");
  rmSync(libraryOf(folder));
  const engine = await sandbox.engine(folder);
  await app.launch(folder);
  await app.find("Add orders");
  await app.click("Relationships", "Add a table", "order_items");
  await eventually(app.cards).toEqual(["order_items"]);
  await app.click("Add a table", "orders");

  await app.drag("order_items.order_id", "orders.id");
  await app.click("Verify on the data", "Declare it many to one (N:1)");
  await eventually(app.edges).toEqual(["order_items_orderN:1"]);
  await app.fill("Name", "line_order");
  await app.click("Save");
  await eventually(() => JSON.parse(readFileSync(libraryOf(folder), "utf8")) as unknown).toMatchObject({
    relationships: [{ name: "line_order", on: [{ from: "order_id", to: "id" }], cardinality: "many_to_one" }],
  });

  // Each order has several lines, and its total must still count once.
  await app.click("New query from orders", "Add a measure", "total", "Sum");
  await eventually(app.cards).toEqual(["orders", "order_items"]);
  await app.click("Add a measure", "quantity", "Sum");
  await eventually(app.sql).toContain("sum_quantity");
  await expectRows(
    app,
    engine,
    "SELECT (SELECT sum(total) FROM orders), (SELECT sum(quantity) FROM order_items)",
  );
});

test("a rename reaches saved queries, a delete warns, and both are undone", async ({ app, shop }) => {
  const query = () => readFileSync(join(shop.folder, "queries/revenue_by_region.query.json"), "utf8");
  const before = query();
  await app.click("Relationships", "Relationship order_customer");
  await eventually(() => app.text("Used by")).toContain("revenue_by_region");
  await app.fill("Name", "buyer");
  // The new name waits while another relationship is looked at.
  await app.click("Relationship customer_region", "Relationship order_customer");
  await app.click("Save");
  await eventually(query).toContain('"relationship": "buyer"');

  await app.click("Delete");
  await eventually(app.text).toMatch(/revenue_by_region.* will stop working/);
  await app.click("Delete", "Edit order_region");
  await eventually(app.alerts).toContain("buyer");
  await app.click("Undo", "Undo");
  await eventually(query).toBe(before);
  await eventually(app.alerts).toBe("");
});

test("a suggestion is accepted, and the rows with no match are opened", async ({ app, sandbox }) => {
  const folder = sandbox.init("shop", "--sample");
  rmSync(libraryOf(folder));
  const engine = await sandbox.engine(folder);
  await app.launch(folder);
  await app.find("Add orders");
  await app.click("Relationships", "Suggest relationships", "Accept customers.region_id → regions.id");
  await eventually(app.cards).toEqual(["customers", "regions"]);
  const { relationships } = JSON.parse(readFileSync(libraryOf(folder), "utf8")) as {
    relationships: [{ name: string }];
  };
  await app.click(`Relationship ${relationships[0].name}`, "Verify on the data");
  await app.click("Open the rows of customers with no match");
  const [[orphans] = []] = await engine.rows(
    "SELECT count() FROM customers FINAL WHERE region_id NOT IN (SELECT id FROM regions)",
  );
  expect(Number(orphans)).toBeGreaterThan(0);
  await eventually(() => app.text("Results")).toContain(`${orphans} rows`);
});

test("picking a column two tables away joins the way to it", async ({ app, shop }) => {
  // The list follows the query while it is open.
  await app.click("Add orders", "Undo", "Add a measure");
  await app.press("Ctrl+Shift+z");
  await app.click("currency", "Distinct count");
  await eventually(app.cards).toEqual(["orders", "customers", "regions"]);
  await eventually(app.sql).toContain("uniqExact(r.currency)");
  await app.click("Run");
  await expectShown(app, await shop.engine.rows("SELECT uniqExact(currency) FROM regions"));
});
