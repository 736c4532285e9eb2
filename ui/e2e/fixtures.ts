import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test as base, expect } from "vitest";
import { App, PATIENCE } from "./app";
import { REPOSITORY, Sandbox } from "./sandbox";

const FAILURES = join(REPOSITORY, "target/window-failures");

export const test = base.extend<{ sandbox: Sandbox; app: App }>({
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
});

/** An expectation that is tried again until it holds. */
export function eventually<T>(read: () => T | Promise<T>) {
  return expect.poll(read, PATIENCE);
}
