// How quick the real window is. `make bench` runs this on release builds.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "vitest";
import type { App } from "../e2e/app";
import { eventually, test } from "../e2e/fixtures";
import { BINARIES, DESKTOP, type Engine, type Sandbox } from "../e2e/sandbox";
import { panTo, timeEdit, timeEmptyCommand, timeScrolling, timeTyping, untilDrawn } from "./probes";

const FRAME_MS = 1000 / 60;
const LONGEST_FRAME_MS = 50;

const range = (count: number) => Array.from({ length: count }, (_, index) => index);
const figures = (): number[] => [];
const sorted = (values: number[]) => values.toSorted((a, b) => a - b);
const quantile = (values: number[], share: number) =>
  sorted(values)[Math.ceil(values.length * share) - 1] ?? NaN;
const median = (values: number[]) => quantile(values, 0.5);
const ms = (value: number) => `${value.toFixed(value < 10 ? 1 : 0)} ms`;

/** Prints a figure, and fails the run at its end if the figure is above its goal. */
function report(name: string, figure: number, goal: number, text: string) {
  process.stdout.write(`${name}: ${text}  (${figure <= goal ? "met" : "MISSED"})\n`);
  expect.soft(figure, name).toBeLessThanOrEqual(goal);
}

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** A project with one query, whose engine has `count` tables. */
async function project(sandbox: Sandbox, count: number, query: object): Promise<[string, Engine]> {
  const folder = sandbox.init("wide");
  const config = {
    version: 1,
    connections: { local: { embedded: true, database: "wide" } },
    default_connection: "local",
  };
  const engine = await sandbox.engine(folder);
  await engine.execute("CREATE DATABASE wide ENGINE = Memory");
  for (const table of range(count)) {
    const columns = range(7).map(
      (column) => `c${table}_${column} ${column % 2 ? "String" : "Decimal(9, 2)"}`,
    );
    await engine.execute(`CREATE TABLE wide.table_${table} (id UInt64, ${columns.join(", ")}) ENGINE = Null`);
  }
  writeFileSync(join(folder, "tenon.json"), JSON.stringify(config));
  writeFileSync(join(folder, "queries/q.query.json"), JSON.stringify({ version: 1, query }));
  return [folder, engine];
}

async function openQuery(app: App, folder: string) {
  app.waitsForApp = false;
  await app.launch(folder);
  await app.press("Ctrl+k");
  await app.type("q");
  await app.press("Enter");
  await eventually(() => app.text("Result types")).toMatch(/confirmed/i);
}

function reportFrames(name: string, frames: number[]) {
  const longest = Math.max(...frames);
  const text = `longest of ${frames.length} frames ${ms(longest)}, median ${ms(median(frames))}; goal ${LONGEST_FRAME_MS} ms`;
  report(name, longest, LONGEST_FRAME_MS, text);
}

/** Ticks the columns of each card, then unticks them in the same order. Only the last gives a query again. */
async function measureEdits(
  app: App,
  engine: Engine,
  zoom: string,
  columns: number[],
  bringIntoSight?: (table: string) => Promise<unknown>,
) {
  const [shown, confirmed, described] = [figures(), figures(), figures()];
  for (const table of range(10)) {
    await bringIntoSight?.(`table_${table}`);
    await app.find(`Show table_${table}.id`);
    for (const [step, column] of [...columns, ...columns].entries()) {
      const name = `c${table}_${column}`;
      const times = await app.driver.evaluate(timeEdit, `Show table_${table}.${name}`, name);
      await sleep(250);
      shown.push(times.shown);
      if (step === 2 * columns.length - 1) continue;
      confirmed.push(times.confirmed);
      described.push(await timed(() => engine.execute(`DESCRIBE (${times.sql})`, { database: "wide" })));
    }
  }
  const [p95, empty] = [quantile(shown, 0.95), await app.driver.evaluate(timeEmptyCommand)];
  report(
    `Edit to new SQL on screen, ${zoom}`,
    p95,
    2 * FRAME_MS,
    `p95 ${ms(p95)}, median ${ms(median(shown))}, an empty command ${ms(empty)}; goal ${ms(2 * FRAME_MS)}`,
  );
  report(
    `Edit to confirmed types, ${zoom}`,
    median(confirmed) - median(described),
    50,
    `median ${ms(median(confirmed))}, a bare DESCRIBE ${ms(median(described))}; goal 50 ms more`,
  );
}

test("edits with 10 tables on the canvas and 1,000 in the catalog", async ({ app, sandbox }) => {
  const joins = range(9).map((index) => ({
    table: `table_${index + 1}`,
    as: `t${index + 1}`,
    on: `t${index + 1}.id = t${Math.floor(index / 3)}.id`,
  }));
  const [folder, engine] = await project(sandbox, 1000, {
    from: { table: "table_0", as: "t0" },
    joins,
    select: ["t0.id"],
  });
  await openQuery(app, folder);
  await measureEdits(app, engine, "all cards in sight", [0, 1, 2, 3, 4]);
  await app.click("Zoom to 100%");
  await measureEdits(app, engine, "at 100%", [5, 4, 3, 2, 1], (table) =>
    app.driver.evaluate(panTo, `${table} card`),
  );
});

test("launch", async ({ app, sandbox }) => {
  const folder = sandbox.init("shop", "--sample");
  const [whole, empty, engine] = [figures(), figures(), figures()];
  const launch = async (binary: string, args: string[], selector: string) => {
    const { startedAt } = await app.start(binary, args);
    await app.driver.evaluate(untilDrawn, selector);
    return performance.now() - startedAt;
  };
  // Each start finds the last engine gone.
  const rest = () => sleep(1500);
  for (const round of range(7)) {
    await rest();
    engine.push(await timed(() => sandbox.engine(folder)));
    await sandbox.stopPrograms();
    await rest();
    empty.push(await launch(join(BINARIES, "examples/empty_window"), [], "body"));
    await app.kill();
    await rest();
    whole.push(await launch(DESKTOP, [folder], '[aria-label="Add orders"]'));
    if (round < 6) await app.kill();
  }
  const ratio = median(whole) / (median(empty) + median(engine));
  const text = `${ms(median(whole))}, an empty window ${ms(median(empty))}, the engine's start ${ms(median(engine))}`;
  report("Launch to a usable sample", ratio, 3, `${text}: ${ratio.toFixed(2)} times; goal 3`);
});

test("scrolling and searching", async ({ app, sandbox }) => {
  const cell = (index: number) =>
    ["number * 7919", "concat('name ', toString(number))", "number / 8", "toDate(number % 9000)"][index % 4];
  const select = range(50).map((index) => ({ expr: cell(index), as: `c${index}` }));
  const [folder] = await project(sandbox, 10_000, { from: { function: "numbers(100000)", as: "n" }, select });
  await openQuery(app, folder);
  const typed = ["table_1234", "99", "le 5 7"].flatMap((text) => [
    ...range(text.length).map((end) => text.slice(0, end + 1)),
    "",
  ]);
  reportFrames("Searching 10,000 tables", await app.driver.evaluate(timeTyping, "Search the schema", typed));

  await app.click("Run");
  await eventually(() => app.text("Results")).toMatch(/ 100,000 rows ·/);
  await sleep(1000);
  const steps = (count: number, across: number, down: number) =>
    range(count).map((): [number, number] => [across, down]);
  const [wheel, sideways, dragged] = [steps(200, 0, 120), steps(50, 100, 0), steps(50, 0, 25_000)];
  // Rows are fetched and drawn once the scrollbar rests.
  const jumps = range(20).flatMap(() => [...steps(1, 0, 60_000), ...steps(20, 0, 0)]);
  reportFrames(
    "Scrolling 100,000 rows by 50 columns",
    await app.driver.evaluate(timeScrolling, "Rows", [...wheel, ...sideways, ...dragged, ...jumps]),
  );
  expect((await app.rows()).at(-1)?.[0]).toMatch(/^\d{9}$/);
});
