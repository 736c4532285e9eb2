import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { eventually, expectRows, expectShown, test } from "./fixtures";

const sales = (where: string) => `SELECT count(), sum(total) FROM orders WHERE total > 300 AND ${where}`;

test("a tenant's preview has the rows that the copied curl line gets", async ({ app, shop }) => {
  await app.click("Add orders", "Add a measure", "Count of rows", "Add a measure", "total", "Sum");
  await app.click("Add a filter", "total");
  await app.choose("Operator", "above");
  await app.fill("Value", "100");
  await app.click("Add", "total above 100", "Make it a parameter");
  await app.fill("total_from", "300");
  await expectRows(app, shop.engine, sales("1"));

  await app.click("More for this query", "Preview as a tenant…");
  await app.type("2");
  await app.press("Enter");
  const expected = await shop.engine.rows(sales("org_id = 2"));
  await expectShown(app, expected);
  expect(await app.text("Tenant preview")).toContain("Previewing as tenant 2");
  expect(await app.sql()).toContain("org_id = {tenant:UInt16}");

  await app.click("More for this query", "Serve as an API…");
  await app.fill("Route", "sales/big");
  await app.fill("One of these roles", "analyst, admin");
  await app.choose("Cache", "Use it while it is fresh");
  await app.click("Apply", "Save the query");
  await app.type("big_sales");
  await app.press("Enter");
  await app.click("Start the server", "Make a key");
  await eventually(() => app.text("curl line")).toContain("Bearer tenon_");
  await app.click("Copy the curl line", "Close");
  const file = JSON.parse(readFileSync(join(shop.folder, "queries/big_sales.query.json"), "utf8")) as object;
  expect(file).toMatchObject({ access: { roles: ["analyst", "admin"] }, cache: { ttl_ms: 60_000 } });

  // The search box is somewhere to paste, which shows what the clipboard really holds.
  await app.click("Search the schema");
  await app.press("Ctrl+v");
  await eventually(() => app.text("Search the schema")).toContain("/api/sales/big");
  const line = await app.text("Search the schema");
  const call = () => execFileSync("sh", ["-c", line], { encoding: "utf8", stdio: "pipe" });
  const { data } = JSON.parse(call()) as { data: object[] };
  expect(data.map((row) => Object.values(row).map(Number))).toEqual(expected.map((row) => row.map(Number)));

  await app.click("Stop the preview");
  await expectShown(app, await shop.engine.rows(sales("1")));
  await app.click("The API server is running", "Stop the server");
  await app.find("Start the server");
  expect(call).toThrow();
});
