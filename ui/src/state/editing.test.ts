import { beforeEach, expect, test, vi } from "vitest";
import { commands, type Document, type Edit, type View } from "../bindings";
import { applyEdit, redo, undo } from "./editing";
import { activeDocument, BLANK_TAB, findTab, fromStored, useTabs } from "./tabs";

vi.mock("../bindings", () => ({ commands: { edit: vi.fn(), view: vi.fn(), confirm: vi.fn() } }));
vi.stubGlobal("requestAnimationFrame", setTimeout);

const viewOf = ({ text, focus }: Document, confirmed = true) => ({ text, focus, confirmed }) as View;
const append = (sql: string): Edit => ({ type: "replace_sql", sql });
const shownView = () => findTab(useTabs.getState().activeId)?.view;

/** Stands in for Rust: an edit appends its text, "!" is refused and "slow" answers late. */
function answerEdits(confirmed: boolean) {
  vi.mocked(commands.edit).mockImplementation(async (document, edit) => {
    const added = edit.type === "replace_sql" ? edit.sql : edit.type;
    if (added === "!") throw new Error("refused");
    if (added === "slow") await new Promise((resolve) => setTimeout(resolve));
    return { view: viewOf({ ...document, text: document.text + added }, confirmed), notice: null };
  });
}

beforeEach(() => {
  const tab = fromStored(BLANK_TAB, []);
  useTabs.setState({ tabs: [tab], activeId: tab.id });
  vi.mocked(commands.view).mockImplementation((document) => Promise.resolve(viewOf(document)));
  answerEdits(true);
});

test("edits apply in the order they were made, past a refusal", async () => {
  const edits = ["slow", "!", "b"].map((text) => applyEdit(append(text)));
  const outcomes = await Promise.allSettled(edits);
  expect(outcomes.map(({ status }) => status)).toEqual(["fulfilled", "rejected", "fulfilled"]);
  expect(activeDocument().text).toBe("slowb");
});

test("an edit that changes nothing is not a step, and a new edit ends redo", async () => {
  for (const text of ["a", "b", ""]) await applyEdit(append(text));
  await undo();
  expect(activeDocument().text).toBe("a");
  await redo();
  expect(activeDocument().text).toBe("ab");
  await undo();
  await applyEdit(append("c"));
  await redo();
  expect(activeDocument().text).toBe("ac");
});

test("the server's reply about an earlier query is dropped", async () => {
  answerEdits(false);
  const replies: (() => Promise<View>)[] = [];
  vi.mocked(commands.confirm).mockImplementation((document) => {
    const reply: Promise<View> = new Promise((resolve) =>
      replies.push(() => (resolve(viewOf(document)), reply)),
    );
    return reply;
  });
  for (const [index, text] of ["a", "b"].entries()) {
    await applyEdit(append(text));
    await vi.waitUntil(() => replies[index], 30_000);
  }
  for (const reply of replies.reverse()) await reply();
  await new Promise((resolve) => setTimeout(resolve));
  expect(shownView()).toMatchObject({ text: "ab", confirmed: true });
});
