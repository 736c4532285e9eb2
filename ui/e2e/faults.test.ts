import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { eventually, test } from "./fixtures";

const TABLE = "<img src=x onerror=alert(1)>'; --";
const LABEL = '</svg><b id="x">&amp;';
const VALUE = "<script>{b|x}{a}</script>";

/** Runs in the window: the texts of a picture, or `null` if it is not well formed or has a script. */
function textsOfSvg(svg: string): string[] | null {
  const picture = new DOMParser().parseFromString(svg, "image/svg+xml");
  if (picture.querySelector("parsererror, script, b, img")) return null;
  return [...picture.querySelectorAll("text")].map((text) => text.textContent);
}

test("names like HTML stay text, and the app outlives its engine", async ({ app, sandbox }) => {
  const folder = sandbox.init("Données d'été");
  const engine = await sandbox.engine(folder);
  await engine.execute(
    `CREATE TABLE \`${TABLE}\` (\`${LABEL}\` String COMMENT '<b>', \`select\` UInt8) ORDER BY ()
     AS SELECT * FROM values(('${VALUE}', 2), ('plain', 1))`,
  );
  const rows = [
    [VALUE, "2"],
    ["plain", "1"],
  ];
  await app.launch(folder);
  await app.click(`Add ${TABLE}`, "Run");
  await eventually(app.rows).toEqual(rows);
  expect(await app.cards()).toEqual([TABLE]);
  expect(await app.text("Results")).toContain(LABEL);

  await app.click("Chart");
  await app.focus("Plot");
  // A key does nothing until the chart has been drawn.
  await eventually(() => app.press("Left").then(() => app.text("Point"))).toContain(VALUE);
  expect(await app.driver.evaluate(() => document.querySelectorAll("img[src=x], b#x").length)).toBe(0);
  await app.click("Export the chart", "SVG…", "Write file");
  const svg = () => readFileSync(join(folder, "exports/Untitled.svg"), "utf8");
  await eventually(() => app.driver.evaluate(textsOfSvg, svg())).toEqual(
    expect.arrayContaining([LABEL, VALUE]),
  );

  await app.click("New query");
  await app.paste("SQL", "SELECT number, sleep(0.1) FROM numbers(9000) SETTINGS max_block_size = 1");
  await app.press("Ctrl+Enter");
  const running = "SELECT 1 FROM system.processes WHERE query LIKE 'SELECT%sle' || 'ep(%' AND elapsed > 0.2";
  await eventually(() => engine.rows(running)).toEqual([["1"]]);
  const { pid } = JSON.parse(readFileSync(join(folder, ".tenon/engine/address.json"), "utf8")) as {
    pid: number;
  };
  process.kill(pid, "SIGKILL");
  await eventually(app.alerts).toContain("It starts again by itself");
  await app.find("Try again");

  await app.click("Untitled, unsaved", "Table", "Run");
  await eventually(app.rows).toEqual(rows);
  await eventually(app.alerts).toBe("");
});
