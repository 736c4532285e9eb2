import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { eventually, expectRows, test } from "./fixtures";

test("each gesture is one step of undo", async ({ app, shop }) => {
  await app.click("Add regions", "Show regions.currency");
  await eventually(app.sql).toBe("SELECT r.currency AS currency FROM regions AS r");
  const before = await app.find("regions card");
  await app.drag("regions card", { x: 200, y: 40 });
  await eventually(async () => (await app.find("regions card")).x).toBeGreaterThan(before.x + 100);

  await app.press("Ctrl+z");
  await eventually(() => app.find("regions card")).toEqual(before);
  expect(await app.sql()).toContain("SELECT r.currency AS currency FROM");
  await app.press("Ctrl+z", "Ctrl+z");
  await eventually(app.cards).toEqual([]);

  await app.click("Redo", "Redo");
  await expectRows(app, shop.engine, "SELECT currency FROM regions");
});

test("a draft survives a crash, and closing it asks first", async ({ app, sandbox, shop }) => {
  await app.click("Add products", "Show products.category");
  await eventually(app.sql).toContain("SELECT p.category AS category FROM");
  await app.click("New query");
  await app.paste("SQL", "SELECT half a thought");
  await eventually(() => readFileSync(join(shop.folder, ".tenon/tabs.json"), "utf8")).toContain(
    "half a thought",
  );

  await app.kill();
  await app.launch();
  await eventually(app.sql).toBe("SELECT half a thought");
  await app.click("Close Untitled 2", "Cancel");
  expect(await app.sql()).toBe("SELECT half a thought");
  await app.click("Close Untitled 2", "Don't save");
  await eventually(app.sql).toContain("SELECT p.category AS category FROM");

  await app.press("Ctrl+q");
  await app.click("Cancel");
  await app.press("Ctrl+q");
  await app.click("Keep as drafts").catch(() => "The window may be gone before the click is confirmed.");
  await eventually(() => app.text().catch(() => "closed")).toBe("closed");
  await app.kill();
  await app.launch();
  await eventually(app.sql).toContain("SELECT p.category AS category FROM");

  // Neither place for drafts can be written now, whoever runs this.
  const drafts = join(shop.folder, ".tenon/tabs.json");
  writeFileSync(join(sandbox.home, "tenon/drafts"), "");
  await eventually(() => (rmSync(drafts, { force: true }), mkdirSync(drafts))).toBeUndefined();
  await app.click("shop (local): Connected", "Switch project…");
  await eventually(app.text).toContain("They cannot be kept.");
  await app.click("Cancel");
  expect(await app.sql()).toContain("SELECT p.category AS category FROM");
});

test("a file that changed on disk is followed, or shown as a conflict", async ({ app, shop }) => {
  const file = join(shop.folder, "queries/top_products.query.json");
  await app.click("Open top_products", "Add a measure", "Count of rows");
  await app.find("count of rows");
  const theirs = JSON.stringify({ version: 1, query: { from: { table: "regions" } } });
  writeFileSync(file, theirs);

  await eventually(app.alerts).toContain("top_products changed on disk");
  await app.click("Save", "Reload");
  await eventually(app.cards).toEqual(["regions"]);
  expect(readFileSync(file, "utf8")).toBe(theirs);
  writeFileSync(file, theirs.replace("regions", "events"));
  await eventually(app.cards).toEqual(["events"]);
  await app.click("Undo", "Undo");
  await app.find("count of rows");
});

test("a broken file names its line, and the others still open", async ({ app, sandbox }) => {
  const folder = sandbox.init("shop", "--sample");
  writeFileSync(join(folder, "queries/broken.query.json"), '{\n  "version": 1,\n  "qeury": {}\n}');
  await app.launch(folder);
  await eventually(() => app.text("Could not be read")).toMatch(/broken\.query\.json, line 3 .*qeury.*query/);
  await app.click("Open revenue_by_region");
  await eventually(app.cards).toEqual(["orders", "customers", "regions"]);
});

test("a join made by keyboard is saved as a relationship and offered again", async ({ app, shop }) => {
  for (const table of ["events", "products"]) {
    await app.press("Ctrl+k");
    await app.type(`${table} table`);
    await app.press("Enter");
    await app.find(`${table} card`);
  }
  await app.focus("events.customer_id");
  await app.press("Enter");
  await app.type("join");
  await app.press("Enter");
  await app.find("name");
  await app.type("name");
  await app.press("Enter");
  await eventually(app.text).toMatch(/cannot be compared/);

  await app.drag("events.org_id", "products.id");
  await app.click("Join of products: inner", "Save as relationship…");
  await app.fill("Name", "event_product");
  await app.press("Enter");
  await app.find("Join by event_product");
  const libraries = join(shop.folder, "relationships");
  const saved = readdirSync(libraries).map((file) => readFileSync(join(libraries, file), "utf8"));
  expect(saved.join()).toContain('"name": "event_product"');

  await app.click("New query", "Add events");
  await eventually(() => app.text("Canvas")).toContain("+ products via event_product");
});

test("an open editor follows the chip that an undo puts in its place", async ({ app, shop }) => {
  await app.click("Paste SQL");
  await app.paste("SQL to import", "SELECT count() AS n FROM orders WHERE total > 100 AND customer_id < 500");
  await app.click("Open on the canvas");
  await app.click("total above 100");
  await app.press("Escape");
  await eventually(app.focused).toBe("total above 100");
  await app.press("Backspace");
  await eventually(app.sql).not.toContain("total");
  await app.click("customer_id below 500");
  // A box that only has the focus leaves the keys to the query.
  await eventually(app.focused).toBe("Value");
  await app.press("Ctrl+z");
  await app.find("total above 100");
  await eventually(() => app.text("Value")).toBe("100");

  await eventually(app.focused).toBe("Value");
  await app.press("End");
  await app.type("7");
  await eventually(() => app.text("Value")).toBe("1007");
  await app.press("Ctrl+z");
  await eventually(() => app.text("Value")).toBe("100");
  await app.press("Ctrl+Shift+z");
  await eventually(() => app.text("Value")).toBe("1007");
  await app.click("Apply");
  await expectRows(app, shop.engine, "SELECT countIf(total > 1007 AND customer_id < 500) FROM orders");
});
