import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { eventually, expectRows, test } from "./fixtures";

test("a join takes a second key pair and a condition", async ({ app, shop }) => {
  await app.click("Add orders", "Join customers via order_customer · N:1", "Add a measure", "Count of rows");
  await app.click("Join of customers: left N:1", "Only rows that match", "Add a key pair");
  await app.choose("Left key 2", "o.org_id");
  await app.choose("Right key 2", "c.region_id");
  await eventually(app.sql).toContain("o.org_id = c.region_id");
  await app.click("Add a condition", "total");
  await app.choose("Operator", "above");
  await app.fill("Value", "300");
  await app.press("Enter");
  await app.find("total above 300");
  await expectRows(
    app,
    shop.engine,
    "SELECT count() FROM orders WHERE total > 300 AND (customer_id, org_id) IN (SELECT id, region_id FROM customers FINAL)",
  );
});

test("a pasted list becomes an optional parameter", async ({ app, shop }) => {
  await app.click("Add products", "Add a measure", "Count of rows", "Add a filter", "id");
  await app.choose("Operator", "is one of");
  await app.paste("Value", "3\r\n5\r\n8\r\n");
  await app.click("Add", "id is 3, 5, 8", "Make it a parameter");
  await app.click("Edit parameter id");
  await app.fill("Name", "ids");
  await app.click("Optional: when empty, its filter is dropped", "Apply");
  await expectRows(app, shop.engine, "SELECT count() FROM products WHERE id IN (3, 5, 8)");

  await app.click("ids", "3", "5", "8");
  await expectRows(app, shop.engine, "SELECT count() FROM products");
});

test("the JSON pane edits the query, which is then renamed and deleted", async ({ app, shop }) => {
  const fileOf = (name: string) => join(shop.folder, `queries/${name}.query.json`);
  await app.click("Open top_products", "JSON");
  await app.find("Copy JSON");
  await app.paste("JSON", '{"version": 1, "query": {"from": {"table": "regions"}, "select": ["name"]}}');
  await expectRows(app, shop.engine, "SELECT name FROM regions");

  await app.click("Save", "More for this query", "Rename…");
  await app.fill("Name", "places");
  await app.click("Rename");
  await app.find("Close places");
  expect([existsSync(fileOf("top_products")), existsSync(fileOf("places"))]).toEqual([false, true]);
  await app.click("More for places", "Delete…", "Delete");
  await app.find("Untitled, unsaved");
  expect(existsSync(fileOf("places"))).toBe(false);
});

test("panes keep their sizes, and Arrange separates cards", async ({ app, sandbox }) => {
  await app.launch(sandbox.init("shop", "--sample"));
  await app.click("Open revenue_by_region");
  await app.drag("regions card", "customers.name");
  await eventually(app.overlappingCards).toBe(2);
  await app.click("Arrange");
  await eventually(app.overlappingCards).toBe(0);

  const splitter = async () => (await app.find("Resize the inspector")).x;
  const before = await splitter();
  await app.drag("Resize the inspector", { x: -120, y: 0 });
  await eventually(splitter).toBeLessThan(before - 100);
  await app.driver.reload();
  await eventually(splitter).toBeLessThan(before - 100);
});
