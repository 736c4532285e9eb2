import { eventually, expectRows, test } from "./fixtures";

test("a server asks for its password again after a restart", async ({ app, sandbox }) => {
  const engine = await sandbox.engine(sandbox.init("server", "--sample"));
  await app.launch();
  await app.click("Connect to a server");
  await app.fill("Address", engine.url);
  await app.fill("User", engine.user);
  await app.fill("Database", engine.database);
  await app.fill("Password", "not it");
  await app.click("Connect");
  await eventually(app.alerts).toMatch(/password/i);
  await app.fill("Password", engine.password);
  await app.click("Connect", "Add regions", "Show regions.name");
  await expectRows(app, engine, "SELECT name FROM regions");

  await app.kill();
  await app.launch();
  await app.fill("Password", engine.password);
  await app.click("Connect");
  await app.find("Add regions");
  await eventually(() => app.text("Result types")).toMatch(/confirmed/i);
  await expectRows(app, engine, "SELECT name FROM regions");
});

test("a missing engine is offered for installing", async ({ app, sandbox }) => {
  delete sandbox.env.TENON_LIBCHDB;
  await app.launch();
  await app.click("Open the sample");
  await eventually(app.alerts).toMatch(/engine/i);
  await app.find("Install the engine");
});
