import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { eventually, expectRows, test } from "./fixtures";

test("a table is adopted and changed by a plan, then copied and exported", async ({ app, sandbox }) => {
  const server = await sandbox.engine(sandbox.init("server"));
  await server.execute("CREATE TABLE sales (id UInt32, total UInt32, note String) ORDER BY id");
  await server.execute("INSERT INTO sales SELECT number, number * 2, 'x' FROM numbers(500)");
  const folder = sandbox.init("mine");
  const write = (path: string, content: object) =>
    writeFileSync(join(folder, path), JSON.stringify({ version: 1, ...content }));
  const read = (path: string) => readFileSync(join(folder, path), "utf8");
  const prod = { url: server.url, user: server.user, allow_writes: true };
  write("tenon.json", { connections: { prod }, default_connection: "prod" });
  const select = [{ expr: "sum(total)", as: "revenue" }];
  write("queries/sums.query.json", { query: { from: { table: "sales" }, select } });
  write("queries/top.query.json", { query: { from: { saved: "sums", as: "s" }, select: ["s.revenue"] } });
  await app.launch(folder);

  await app.fill("Password", server.password);
  await app.click("Connect", "mine (prod): Connected", "Plan table changes…", "Adopt");
  await eventually(app.text).toContain("is as tables/ describes it");
  const changed = read("tables/sales.sql").replace("total", "amount").replace("note String", "day Date");
  writeFileSync(join(folder, "tables/sales.sql"), changed);
  await app.click("Plan again");
  await eventually(() => app.text("Plan")).toMatch(/Rename the column.*Breaks the query sums.*Destructive/);
  await app.click("Allow the destructive steps");
  await server.execute("ALTER TABLE sales COMMENT COLUMN id 'theirs'");
  await app.click("Apply");
  await eventually(app.alerts).toMatch(/The server has changed.*No step has run/);
  await app.click("Plan again", "Allow the destructive steps", "Apply");
  await eventually(app.text).toContain("is as tables/ describes it");
  expect(await server.rows("SELECT * FROM sales WHERE id = 4")).toEqual([["4", "8", "1970-01-01"]]);
  expect(read("queries/sums.query.json")).toContain("sum(amount)");
  await app.press("Escape");

  await app.click("mine (prod): Connected", "Make a local copy…");
  await app.fill("Most rows in a table", "40");
  await app.click("Copy");
  await eventually(() => app.text("Copied tables")).toMatch(/sales.*40 rows/);
  await app.click("Work on the copy");
  await app.find("mine (local): Connected");

  await app.click("Open sums", "revenue · sum of amount");
  await app.fill("Name", "income");
  await app.press("Enter");
  await eventually(app.sql).toContain("AS income");
  await app.click("Save", "Update them");
  await eventually(() => read("queries/top.query.json")).toContain("s.income");
  await app.click("Open top");
  await expectRows(app, await sandbox.engine(folder), "SELECT sum(amount) FROM sales");

  await app.click("Export", "TypeScript for the project…", "Write file");
  await eventually(() => read("exports/tenon.ts")).toMatch(/SalesRow[^]*fetchSums[^]*fetchTop/);
});
