import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { eventually, expectRows, test } from "./fixtures";

const TARGETS =
  "\ufeffTargets for 2025\r\n\r\nregion_id;target;agreed\r\n1;1.200,50;03/04/2025\r\n2;NA;05/04/2025\r\n3;-7,25;03/04/2025\r\n";

test("a file is opened from the first screen, joined to a table, and the result exported", async ({
  app,
  sandbox,
}) => {
  const [file, regions] = [join(sandbox.home, "Targets.csv"), join(sandbox.home, "regions.jsonl")];
  writeFileSync(file, Buffer.from(TARGETS, "utf16le"));
  writeFileSync(
    regions,
    '{"id": 1, "name": "=North"}\n{"id": 2, "name": "Süd"}\n{"id": 4, "name": "West"}\n',
  );
  await app.launch();
  await app.click("Open a file");
  await app.type(regions);
  await app.press("Enter");
  await app.click("Load");
  await eventually(app.cards).toEqual(["regions"]);

  await app.press("Ctrl+o");
  await app.type(file);
  await app.press("Enter");
  await eventually(app.alerts).toContain("On line 4, agreed has 03/04/2025");
  await app.click("Day first: 3 April 2025");
  await app.choose("Type of target", "Float64");
  await eventually(() => app.text("First rows")).toContain("1 1200.5 2025-04-03 2 NULL 2025-04-05");
  await app.click("Load");
  await eventually(app.cards).toEqual(["regions", "targets"]);
  const engine = await sandbox.engine(join(sandbox.home, "tenon/project"));
  expect(await engine.rows("SELECT DISTINCT * APPLY toTypeName FROM targets")).toEqual([
    ["UInt32", "Nullable(Float64)", "Date"],
  ]);

  await app.drag("regions.id", "targets.region_id");
  await app.click("Show regions.name", "Show targets.target", "Add a sort", "name");
  await expectRows(app, engine, "SELECT * FROM values(('=North', '1200.5'), ('Süd', 'NULL'))");

  await app.click("Export", "All rows…");
  await app.find("File");
  const path = await app.text("File");
  await app.press("Enter");
  await eventually(app.text).toContain(`Wrote 2 rows to ${path}`);
  expect(readFileSync(path, "utf8")).toBe("\ufeffname,target\n'=North,1200.5\nSüd,\n");
});
