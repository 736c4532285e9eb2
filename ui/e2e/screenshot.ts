import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { eventually, test } from "./fixtures";
import { REPOSITORY } from "./sandbox";

test("retake docs/images/workbench.png", async ({ app, sandbox }) => {
  await app.launch(sandbox.init("shop", "--sample"));
  await app.click("Open revenue_by_region");
  await eventually(() => app.text("Result types")).toMatch(/confirmed/i);
  await app.click("Run");
  await eventually(app.rows).not.toEqual([]);
  await app.hover("revenue · sum of total");

  const folder = join(REPOSITORY, "docs/images");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "workbench.png"), await app.driver.screenshot());
});

test("retake docs/images/designer.png", async ({ app, sandbox }) => {
  await app.launch(sandbox.init("shop", "--sample"));
  await app.find("Add orders");
  await app.click("Relationships", "Relationship customer_region", "Verify on the data");
  await eventually(() => app.text("Verification")).toContain("%");
  writeFileSync(join(REPOSITORY, "docs/images/designer.png"), await app.driver.screenshot());
});
