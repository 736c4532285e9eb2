import { eventually, expectShown, test } from "./fixtures";

test("the shelves are reached and filled by keys alone", async ({ app, shop }) => {
  const pick = async (text: string, shown: string) => {
    await app.type(text);
    await app.find(shown);
    await app.press("Enter");
  };
  await app.press("Ctrl+k");
  await pick("orders table", "orders");
  await app.find("orders card");

  await app.press("Ctrl+k");
  await pick("add a measure", "Add a measure…");
  await app.find("Count of rows");
  await pick("coupon", "coupon");
  await app.find("Distinct count");
  await pick("share", "Share with a value");
  await eventually(app.sql).toContain("share_with_coupon");

  await app.press("Ctrl+l");
  const focused = () => app.driver.evaluate(() => document.activeElement?.ariaLabel);
  await eventually(focused).toBe("Add a filter");
  await app.press("Enter");
  await pick("placed", "placed_at");
  const [span = []] = await shop.engine.rows(
    "SELECT toDate(min(placed_at)), toDate(max(placed_at)) FROM orders",
  );
  await eventually(app.text).toContain(`The data runs from ${span.join(" to ")}.`);
  await app.type("2025-10-03");
  await app.press("Enter");
  await app.find("placed_at on or after 2025-10-03");
  await app.press("Ctrl+Enter");
  const share = "SELECT count(coupon) / count() FROM orders WHERE placed_at >= '2025-10-03'";
  await expectShown(app, await shop.engine.rows(share));

  await app.click("More for this query", "Summary and tags…");
  await app.press("Escape");
  await eventually(focused).toBe("More for this query");
  await app.click("placed_at on or after 2025-10-03");
  await app.press("Escape");
  await eventually(() => app.driver.evaluate(() => document.activeElement?.matches(".chip"))).toBe(true);
  await app.press("Backspace");
  await eventually(app.sql).not.toContain("WHERE");
  await eventually(focused).toBe("Add a filter");
});
