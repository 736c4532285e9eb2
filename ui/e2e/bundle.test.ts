import { rmSync } from "node:fs";
import { join } from "node:path";
import { eventually, expectRows, test } from "./fixtures";

test("a bundle carries a query and its relationships into another project", async ({ app, sandbox }) => {
  await app.launch(sandbox.init("first", "--sample"));
  await app.click("Open top_products", "Export", "Bundle…");
  await app.find("File");
  const bundle = await app.text("File");
  await app.click("Write file");
  await eventually(app.text).toContain(`Wrote ${bundle}`);
  await app.kill();

  const second = sandbox.init("second", "--sample");
  for (const folder of ["queries", "relationships"]) rmSync(join(second, folder), { recursive: true });
  const engine = await sandbox.engine(second);
  await app.launch(second);
  await app.click("second (local): Connected", "Import a bundle…");
  await app.fill("File", bundle);
  await app.click("Import", "Open top_products");
  await eventually(app.cards).toHaveLength(3);
  await expectRows(
    app,
    engine,
    `SELECT name, category, sum(quantity), sum(amount) AS revenue
     FROM order_items JOIN products ON products.id = product_id
     WHERE order_id IN (SELECT id FROM orders WHERE status IN ('paid', 'shipped'))
     GROUP BY ALL ORDER BY revenue DESC LIMIT 20`,
  );
});
