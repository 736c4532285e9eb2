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
  await eventually(app.focused).toBe("Add a filter");
  await app.press("Enter");
  await pick("placed", "placed_at");
  const [span = []] = await shop.engine.rows(
    "SELECT toDate(min(placed_at)), toDate(max(placed_at)) FROM orders",
  );
  await eventually(app.text).toContain(`The data runs from ${span.join(" to ")}.`);
  await app.press("Alt+Down");
  const lastDay = new Date(span[1] ?? "").toLocaleDateString("en-GB", { dateStyle: "long", timeZone: "UTC" });
  await eventually(app.focused).toBe(lastDay);
  await app.press("Escape");
  await eventually(app.focused).toBe("Value");
  await app.type("2025-10-03");
  await app.press("Enter");
  await app.find("placed_at on or after 2025-10-03");
  await app.press("Ctrl+Enter");
  const share = "SELECT count(coupon) / count() FROM orders WHERE placed_at >= '2025-10-03'";
  await expectShown(app, await shop.engine.rows(share));

  await app.click("More for this query", "Summary and tags…");
  await app.press("Escape");
  await eventually(app.focused).toBe("More for this query");
  await app.click("placed_at on or after 2025-10-03");
  await app.press("Escape");
  await eventually(app.focused).toBe("placed_at on or after 2025-10-03");
  await app.press("Backspace");
  await eventually(app.sql).not.toContain("WHERE");
  await eventually(app.focused).toBe("Add a filter");
});

test("the focus outlives a rename, a move and the hiding of the canvas", async ({ app, sandbox }) => {
  await app.launch(sandbox.init("shop", "--sample"));
  await app.click("Add regions", "Show regions.name", "Show regions.currency", "Options of regions");
  await app.fill("Alias", "area");
  await app.press("Enter");
  await eventually(app.sql).toContain("regions AS area");
  await eventually(app.focused).toBe("Options of regions");

  await app.click("currency", "Move left");
  await eventually(app.sql).toContain("SELECT area.currency");
  await eventually(app.focused).toBe("currency");

  await app.press("Ctrl+e");
  await eventually(app.focused).toBe("Show the canvas");
  await app.press("Enter");
  await eventually(app.focused).toBe("Hide the canvas");
});
