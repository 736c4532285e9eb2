import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { eventually, test } from "./fixtures";
import { BINARIES, REPOSITORY } from "./sandbox";

/** Some outermost queries' cards, read off the benchmark's text. */
const CARDS: Record<number, string[]> = {
  1: ["lineitem"],
  5: ["customer", "lineitem", "nation", "orders", "region", "supplier"],
  7: ["shipping"],
  15: ["revenue", "supplier"],
  21: ["lineitem", "nation", "orders", "supplier"],
};

test("all 22 TPC-H queries open on the canvas", { timeout: 900_000 }, async ({ app, sandbox }) => {
  const folder = sandbox.init("tpch");
  const engine = await sandbox.engine(folder);
  const schema = readFileSync(join(REPOSITORY, "tests/tpch/schema.sql"), "utf8");
  for (const statement of schema.split(";").filter((text) => text.trim())) await engine.execute(statement);
  const queries = JSON.parse(execFileSync(join(BINARIES, "tpch-sql"), { encoding: "utf8" })) as string[];
  expect(queries).toHaveLength(22);

  await app.launch(folder);
  await app.find("Add lineitem");
  for (const [index, sql] of queries.entries()) {
    await app.click("Paste SQL");
    await app.paste("SQL to import", sql);
    await app.press("Ctrl+Enter");
    await eventually(() => app.text("SQL to import")).toBe("");
    await eventually(() => app.text("Result types")).toMatch(/confirmed/i);

    const query = `query ${index + 1}`;
    const cards = await app.cards();
    expect(await app.text("To fix"), query).toBe("");
    expect(cards.length, query).toBeGreaterThan(0);
    expect(await app.edges(), query).toHaveLength(cards.length - 1);
    if (CARDS[index + 1]) expect(cards.toSorted(), query).toEqual(CARDS[index + 1]);
    expect(await app.overlappingCards(), query).toBe(0);
  }
});
