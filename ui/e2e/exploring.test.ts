import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { eventually, test } from "./fixtures";

const PAID = `FROM orders AS o INNER JOIN customers AS c FINAL ON c.id = o.customer_id
  INNER JOIN regions AS r ON r.id = c.region_id
  WHERE o.status IN ('paid', 'shipped') AND r.name = 'DACH' AND toYYYYMM(o.placed_at) = 202502`;

test("a chart is drawn, saved and exported, and a point leads to its rows", async ({ app, shop }) => {
  const [[revenue = "", orders = ""] = []] = await shop.engine.rows(`SELECT sum(o.total), count() ${PAID}`);
  await app.click("Open revenue_by_region", "Run", "Chart");
  await eventually(() => app.text("Results")).toContain("Only the 12 largest of the 13 values of region");
  await app.click("Bar chart", "Stack", "Save");
  const saved = () => readFileSync(join(shop.folder, "queries/revenue_by_region.query.json"), "utf8");
  await eventually(saved).toContain('"chart": {"kind": "bar", "stacked": true}');
  expect(await app.text("Results")).not.toContain("has changed");

  for (const [format, start] of Object.entries({ png: "\x89PNG", svg: "<svg" })) {
    await app.click("Export the chart", `${format.toUpperCase()}…`, "Write file");
    const picture = () => readFileSync(join(shop.folder, `exports/revenue_by_region.${format}`), "latin1");
    await eventually(() => picture().slice(0, 4)).toBe(start);
    expect(picture().length).toBeGreaterThan(10_000);
  }

  await app.hover("Run");
  await app.focus("Plot");
  await app.press("Right", "Right");
  await eventually(async () => (await app.text("Point")).replaceAll(",", "")).toBe(
    `2025-02-01 · DACH revenue ${revenue}`,
  );
  await app.press("Enter");
  await app.click("See these rows");
  await eventually(() => app.text("Results")).toContain(` ${Number(orders).toLocaleString("en")} rows ·`);

  await app.click("Close Rows of DACH, 2025-02-01", "Don't save", "Table");
  await eventually(async () => (await app.rows())[0]?.[0]).toBe("DACH");
  await app.focus("Rows");
  await app.press("Down", "Space");
  await app.click("Exclude region = DACH");
  await eventually(async () => (await app.rows())[0]?.[0]).toBe("Nordics");
  await app.press("Down", "Space");
  await app.click("Break out by…");
  await app.type("status");
  await app.press("Enter");
  await eventually(async () => (await app.rows()).map(([status]) => status).sort()).toEqual([
    "paid",
    "shipped",
  ]);
  await app.press("Ctrl+z", "Ctrl+z");
  await app.find("revenue_by_region");
});

test("a long result is paged, profiled and planned, and found again in the history", async ({
  app,
  shop,
}) => {
  await app.paste("SQL", "SELECT id, coupon FROM orders WHERE id > {above:UInt64} ORDER BY id");
  await app.click("Apply");
  await app.fill("above", "50000");
  await app.click("Run", "Count all the rows");
  await eventually(() => app.text("Results")).toMatch(/stops at 100,000 rows.*150,000 rows in all/);
  await app.click("Page through it", "Next page");
  await eventually(async () => (await app.rows())[0]?.[0]).toBe("60001");
  await app.click("Last page");
  await eventually(async () => (await app.rows())[0]?.[0]).toBe("190001");
  await app.click("Previous page");
  await eventually(async () => (await app.rows())[0]?.[0]).toBe("180001");
  await app.click("Minimum and maximum");
  await eventually(() => app.text("Maximum")).toBe("Max 200000");

  const [[nulls = ""] = []] = await shop.engine.rows(
    "SELECT countIf(coupon IS NULL) FROM orders WHERE id > 50000",
  );
  await app.click("Explore coupon", "Profile the column…");
  await eventually(() => app.text("Profile")).toContain(
    `Rows 150,000 NULL ${Number(nulls).toLocaleString("en")} (`,
  );
  await app.press("Escape");
  await app.click("Plan");
  await eventually(() => app.text("The plan")).toMatch(/shop\.orders .* A filter on placed_at/);

  await app.click("Close Untitled", "Don't save", "History");
  await app.fill("Search the history", "coupon 50000");
  await app.click("Restore Untitled with above = 50000");
  await eventually(() => app.text("above")).toBe("50000");

  await app.paste("SQL", "SELECT intDiv(1, number - 90000) AS risky, number FROM numbers(99000)");
  await app.press("Ctrl+Enter");
  await eventually(app.brokenChips).toEqual([expect.stringContaining("risky")]);
  expect([await app.rows(), await app.alerts()]).toEqual([[], expect.stringContaining("Division by zero")]);
});
