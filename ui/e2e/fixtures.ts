import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test as base, expect, vi } from "vitest";
import { App, PATIENCE } from "./app";
import { type Engine, REPOSITORY, Sandbox } from "./sandbox";

const FAILURES = join(REPOSITORY, "target/window-failures");

/** The sample project, open in the app. */
interface Shop {
  folder: string;
  engine: Engine;
}

export const test = base.extend<{ sandbox: Sandbox; app: App; shop: Shop }>({
  // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's needs from this pattern.
  sandbox: async ({}, provide) => {
    const sandbox = new Sandbox();
    await provide(sandbox);
    await sandbox.remove();
  },
  app: async ({ sandbox, task }, provide) => {
    const app = new App(sandbox);
    await provide(app);
    try {
      if (task.result?.state === "fail") {
        mkdirSync(FAILURES, { recursive: true });
        writeFileSync(join(FAILURES, `${task.name.replace(/\W+/g, "-")}.png`), await app.driver.screenshot());
      }
      expect(await app.faults()).toEqual([]);
    } finally {
      await app.kill();
    }
  },
  shop: async ({ sandbox, app }, provide) => {
    const folder = sandbox.init("shop", "--sample");
    const engine = await sandbox.engine(folder);
    await app.launch(folder);
    await app.find("Add orders");
    await provide({ folder, engine });
  },
});

/** An expectation that is tried again until it holds. */
export function eventually<T>(read: () => T | Promise<T>) {
  return expect.poll(read, PATIENCE);
}

/** Runs the query, and expects the rows in sight to be the first of those that `sql` gives. */
export async function expectRows(app: App, engine: Engine, sql: string) {
  const expected = await engine.rows(sql);
  expect(expected).not.toEqual([]);
  await app.click("Run");
  await expectShown(app, expected);
}

export async function expectShown(app: App, expected: string[][]) {
  // Notes under the grid take room from it, so the number of rows that it draws varies.
  const [fewest, most] = [8, 12];
  const compare = async () => {
    const drawn = (await app.rows()).slice(0, most);
    expect(drawn).toEqual(expected.slice(0, Math.max(drawn.length, fewest)));
  };
  await vi.waitFor(compare, PATIENCE);
  expect(await app.text("Results")).toMatch(new RegExp(` ${expected.length.toLocaleString("en")} rows? ·`));
}
