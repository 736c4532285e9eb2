import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { eventually, test } from "./fixtures";

test("a renamed column is found, repaired across the project, and the repair undone", async ({
  app,
  shop,
}) => {
  const query = () => readFileSync(join(shop.folder, "queries/revenue_by_region.query.json"), "utf8");
  const before = query();
  await app.click(
    "Open revenue_by_region",
    "shop (local): Connected",
    "Check the project…",
    "Take a snapshot",
  );
  await eventually(() => app.text("Findings")).toContain("compared with the snapshot");
  await app.press("Escape");

  await shop.engine.execute("ALTER TABLE orders RENAME COLUMN total TO total_eur");
  await app.click("shop (local): Connected", "Check the project…");
  await eventually(() => app.text("Findings")).toMatch(/revenue_by_region.*total_eur/);
  await app.click("Repair every file");
  await eventually(app.sql).toContain("sum(o.total_eur) AS revenue");
  expect(query()).toContain("total_eur");
  await app.click("Undo the repair");
  await eventually(query).toBe(before);
});
