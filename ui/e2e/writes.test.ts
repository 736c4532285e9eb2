import { expect } from "vitest";
import { eventually, test } from "./fixtures";

test("a query is kept as a table, whose rows are then added, changed and deleted", async ({ app, shop }) => {
  await app.click("Open top_products", "More for this query", "Save in the database…", "Table");
  await app.fill("Name", "best");
  await app.click("Preview");
  await eventually(() => app.text("Effect")).toBe("Makes the table best with 20 rows.");
  expect(await app.text("Statement")).toContain("CREATE TABLE `best`");
  expect(await shop.engine.rows("EXISTS best")).toEqual([["0"]]);
  await app.click("Make the table");
  await app.find("Add best");
  expect(await shop.engine.rows("SELECT count() FROM best")).toEqual([["20"]]);

  const names = async () => (await shop.engine.rows("SELECT id, name FROM regions ORDER BY id")).map(String);
  const [first = "", , ...rest] = await names();
  await app.press("Ctrl+k");
  await app.type("rows of a table");
  await app.press("Enter");
  await app.type("regions");
  await app.press("Enter");
  await app.click("Edit row 1");
  await app.fill("name", "<b>North</b>");
  await app.press("Enter");
  await eventually(() => app.text("Effect")).toBe("Changes 1 row in regions.");
  await app.click("Change the row");
  await eventually(() => app.text("Table rows")).toContain("<b>North</b>");
  await app.click("Delete row 2", "Delete the row", "Add a row");
  await app.fill("id", "200");
  await app.fill("name", "Moon");
  await app.click("Preview", "Add the row");
  await eventually(names).toEqual([first.replace(/,.*/, ",<b>North</b>"), ...rest, "200,Moon"]);
});
