import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { eventually, expectRows, test } from "./fixtures";
import { textsAt } from "./page";

const REGIONS = { query: { from: { table: "regions" }, select: ["id", "name"], order_by: ["name"] } };
const ORDERS = {
  params: [
    { name: "since", type: "Date", default: "2025-03-15" },
    { name: "status", optional: true },
    { name: "region", optional: true, options_from: "region_names" },
    { name: "not_in", optional: true, options_from: "region_names" },
    { name: "ids", optional: true },
  ],
  query: {
    from: { table: "orders", as: "o" },
    joins: [{ relationship: "order_customer", as: "c", kind: "inner" }],
    select: ["count()", "sum(o.total)"],
    where: {
      all: [
        { expr: "o.placed_at", op: "gte", param: "since" },
        { expr: "o.status", op: "in", param: "status" },
        { expr: "c.region_id", op: "neq", param: "region" },
        { expr: "c.region_id", op: "not_in", param: "not_in" },
        { expr: "o.id", op: "in", param: "ids" },
      ],
    },
  },
};

test("a calendar, lists of options and 50,000 pasted ids give the right rows", async ({ app, sandbox }) => {
  const folder = sandbox.init("shop", "--sample");
  for (const [name, query] of Object.entries({ region_names: REGIONS, some_orders: ORDERS })) {
    writeFileSync(join(folder, `queries/${name}.query.json`), JSON.stringify({ version: 1, ...query }));
  }
  const engine = await sandbox.engine(folder);
  const [[first = ""] = [], [second = ""] = []] = await engine.rows("SELECT name FROM regions ORDER BY id");
  await app.launch(folder);
  await app.click("Open some_orders", "since");
  await app.press("Alt+Down");
  await app.find("15 March 2025");
  await app.press("PageUp", "Down", "Right", "Enter");
  await eventually(() => app.text("since")).toBe("2025-02-23");

  await app.click("status", "paid", "shipped");
  await app.press("Escape");
  await app.click("region");
  await app.type(first.toUpperCase());
  await eventually(() => app.text("Options of region")).toMatch(new RegExp(`^Search 1 · ${first} Use`));
  await app.press("Enter");
  await app.click("not_in");
  await app.type(second);
  await eventually(() => app.driver.evaluate(textsAt, ".value-list li")).toEqual([`2 · ${second}`]);
  await app.click(`2 · ${second}`);
  await app.press("Escape");

  const column = Array.from({ length: 50_000 }, (_, index) => index * 3 + 1);
  await app.click("ids");
  await app.paste(
    "ids",
    ["Order id", ...column.slice(0, 40_000), "n/a", ...column.slice(40_000)].join("\r\n"),
  );
  await eventually(app.alerts).toContain(`Line 40002: "n/a" is not a number`);
  await app.click("Add the other 50,000");
  await app.press("Escape");
  const expected = `SELECT count(), sum(total) FROM orders
    WHERE placed_at >= '2025-02-23' AND status IN ('paid', 'shipped') AND id % 3 = 1 AND id < 150000
      AND customer_id IN (SELECT id FROM customers FINAL WHERE region_id NOT IN (1, 2))`;
  await expectRows(app, engine, expected);

  await app.kill();
  await app.launch();
  await eventually(() => app.text("ids")).toBe("50,000 values");
  await expectRows(app, engine, expected);
});
