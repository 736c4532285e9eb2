import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { App } from "./app";
import { eventually, test } from "./fixtures";
import { REPOSITORY } from "./sandbox";

/** A palette makes a picture a third of the size, and the window has few colours. */
async function retake(app: App, name: string) {
  const small = execFileSync("pngquant", ["--nofs", "--strip", "-"], {
    input: await app.driver.screenshot(),
  });
  writeFileSync(join(REPOSITORY, `docs/images/${name}.png`), small);
}

const confirmed = (app: App) => eventually(() => app.text("Result types")).toMatch(/confirmed/i);

test("the workbench", async ({ app, sandbox }) => {
  await app.launch(sandbox.init("shop", "--sample"));
  await app.click("Open revenue_by_region");
  await confirmed(app);
  await app.click("Run");
  await eventually(app.rows).not.toEqual([]);
  await app.hover("revenue · sum of total");
  await retake(app, "workbench");
});

test("the designer", async ({ app, sandbox }) => {
  await app.launch(sandbox.init("shop", "--sample"));
  await app.find("Add orders");
  await app.click("Relationships", "Relationship customer_region", "Verify on the data");
  await eventually(() => app.text("Verification")).toContain("%");
  await retake(app, "designer");
});

test("the steps of docs/tour.md", async ({ app }) => {
  await app.launch();
  await app.click("Open the sample", "Add orders", "Add customers");
  await app.drag("orders.customer_id", "customers.id");
  await app.click("Join of customers: left N:1", "Only rows that match");
  await app.find("Join of customers: inner N:1");
  await confirmed(app);
  await retake(app, "tour-join");

  await app.press("Escape");
  await app.click("Show customers.country", "Add a measure", "total", "Sum", "Add a sort", "sum_total");
  await eventually(app.sql).toContain("ORDER BY sum_total DESC");
  await app.hover("sum of total");
  await eventually(app.text).not.toContain("Joined by");
  await confirmed(app);
  await retake(app, "tour-total");

  await app.click("Add a filter", "placed_at");
  await app.fill("Value", "2025-01-01");
  await app.press("Enter");
  await app.click("placed_at on or after 2025-01-01");
  await app.hover("Make it a parameter");
  await confirmed(app);
  await retake(app, "tour-filter");

  await app.click("Make it a parameter");
  await app.fill("placed_at_from", "2025-06-01");
  await app.click("Run");
  await eventually(async () => (await app.rows())[0]).toEqual(["DE", "2374555.35"]);
  await retake(app, "tour-run");

  await app.click("Chart");
  await app.focus("Plot");
  // The plot takes keys only once it is drawn.
  await eventually(() => app.press("Right").then(() => app.text("Point"))).toContain("sum_total");
  await retake(app, "tour-chart");

  await app.click("Save");
  await app.type("sales_by_country");
  await app.press("Enter");
  await app.find("Open sales_by_country");
  await app.click("Export", "TypeScript…");
  // In place of the sandbox's own folder.
  await app.fill("File", "~/Documents/Tenon/shop/exports/sales_by_country.ts");
  await eventually(app.text).not.toContain("Saved sales_by_country");
  await retake(app, "tour-export");
});
