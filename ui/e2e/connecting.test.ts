import { spawnSync } from "node:child_process";
import { expect } from "vitest";
import { eventually, expectRows, test } from "./fixtures";

test("a password is kept in the keyring, and a restart returns to the chosen server", async ({
  app,
  sandbox,
}) => {
  await sandbox.keyring();
  const engine = await sandbox.engine(sandbox.init("server", "--sample"));
  const folder = sandbox.init("mine");
  await app.launch(folder);
  await app.click("mine (embedded): Connected", "Add a connection…");
  await app.fill("Name", "prod");
  await app.paste("Address", `${engine.url.replace("http://", `clickhouse://${engine.user}:wrong@`)}/shop`);
  await app.click("Test");
  await eventually(app.alerts).toMatch(/refused the user name, the password/);
  await app.fill("Password", engine.password);
  await app.click("More options", "Add a setting");
  await app.type("max_threads");
  await app.fill("Setting 1 value", "3");
  await app.click("Test");
  await eventually(app.text).toMatch(/Reached ClickHouse .* in the database shop\. It only reads/);
  await app.click("Save", "Add regions", "Show regions.name");
  await expectRows(app, engine, "SELECT name FROM regions");

  await app.kill();
  await app.launch();
  await app.find("mine (prod): Connected");
  await expectRows(app, engine, "SELECT name FROM regions");
  const search = ["-rlF", "--exclude-dir=server", engine.password, sandbox.home];
  expect(spawnSync("grep", search, { encoding: "utf8" }).stdout).toBe("");

  await app.click("mine (prod): Connected", "Manage connections…", "Use embedded");
  await eventually(app.rows).toEqual([]);
  await app.click("More for prod", "Remove…", "Remove", "Done", "mine (embedded): Connected");
  expect(await app.text()).not.toContain("prod");
});

test("with no keyring, a restart asks again, and the environment's server only reads", async ({
  app,
  sandbox,
}) => {
  const engine = await sandbox.engine(sandbox.init("server", "--sample"));
  await app.launch();
  await app.click("Connect to a server");
  await eventually(app.text).toContain("no keyring");
  await app.fill("Address", `${engine.url}?user=${engine.user}&database=${engine.database}`);
  await app.fill("Password", engine.password);
  await app.click("Connect", "Add regions", "Show regions.name");
  await expectRows(app, engine, "SELECT name FROM regions");

  await app.kill();
  const { url, user, password } = engine;
  Object.assign(sandbox.env, { CLICKHOUSE_URL: url, CLICKHOUSE_USER: user, CLICKHOUSE_PASSWORD: password });
  await app.launch();
  await eventually(app.alerts).toMatch(/needs its password.*no keyring/);
  await app.fill("Password", engine.password);
  await app.click("Connect");
  await app.find("Add regions");
  await eventually(() => app.text("Result types")).toMatch(/confirmed/i);
  await expectRows(app, engine, "SELECT name FROM regions");

  await app.click("project (server): Connected", "CLICKHOUSE_URL");
  await app.find("project (CLICKHOUSE_URL): Connected");
  await app.click("Paste SQL");
  await app.paste("SQL to import", "SELECT getSetting('readonly') AS readonly");
  await app.click("Open on the canvas");
  await eventually(app.sql).toContain("getSetting");
  await expectRows(app, engine, "SELECT 2");
});

test("a missing engine is offered for installing", async ({ app, sandbox }) => {
  delete sandbox.env.TENON_LIBCHDB;
  await app.launch();
  await app.click("Open the sample");
  await eventually(app.alerts).toMatch(/engine/i);
  await app.find("Install the engine");
});
