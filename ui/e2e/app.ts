import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { vi } from "vitest";
import * as page from "./page";
import { DESKTOP, type Sandbox } from "./sandbox";
import { WebDriver } from "./webdriver";

export const PATIENCE = { timeout: Number(process.env.TENON_PATIENCE_MS ?? 60_000), interval: 50 };

/** The most that a reply is held back, which shows up a test that does not wait for the app. */
const LAG_MS = Number(process.env.TENON_LAG_MS ?? 0);

/** WebDriver's codes for keys that are not letters. */
const KEYS: Record<string, string> = {
  Ctrl: "\uE009",
  Shift: "\uE008",
  Alt: "\uE00A",
  PageUp: "\uE00E",
  Enter: "\uE006",
  Space: " ",
  Escape: "\uE00C",
  Backspace: "\uE003",
  End: "\uE010",
  Left: "\uE012",
  Right: "\uE014",
  Down: "\uE015",
};

/** The real window, worked as a user would: by the names of its controls, with pointer and keys. */
export class App {
  /** A benchmark turns this off before the launch, as it wraps the page's commands and timers. */
  waitsForApp = true;
  private running?: { driver: WebDriver; process: ChildProcess };

  constructor(private readonly sandbox: Sandbox) {}

  get driver(): WebDriver {
    if (!this.running) throw new Error("The app is not running");
    return this.running.driver;
  }

  /** Starts a program with a window, and says when its process began. */
  async start(binary: string, args: string[]) {
    const port = await freePort();
    const env = { ...this.sandbox.env, TAURI_WEBVIEW_AUTOMATION: "true" };
    const process = spawn("WebKitWebDriver", [`--port=${port}`], { env, stdio: "ignore", detached: true });
    await once(process, "spawn");
    try {
      await vi.waitFor(() => fetch(`http://127.0.0.1:${port}/status`), PATIENCE);
      const startedAt = performance.now();
      this.running = { driver: await WebDriver.start(port, binary, args), process };
      return { startedAt };
    } finally {
      if (!this.running) await killGroup(process);
    }
  }

  async launch(...args: string[]) {
    await this.start(DESKTOP, args);
    await vi.waitUntil(async () => (await this.text().catch(() => "")).includes("Tenon"), PATIENCE);
    await this.faults();
    if (this.waitsForApp) await this.driver.evaluate(page.watchWork, LAG_MS);
    // The browser's lines move when the tables arrive, which would lose a click in progress.
    const connecting = () => this.driver.evaluate(page.textsAt, ".status-dot.pending");
    await vi.waitUntil(async () => (await connecting()).length === 0, PATIENCE);
  }

  /** Ends the app with no warning, as a crash would. */
  async kill() {
    if (this.running) await killGroup(this.running.process);
    this.running = undefined;
  }

  async click(...names: string[]) {
    for (const name of names) {
      const spot = await this.find(name);
      await this.driver.evaluate(page.guardClick);
      await this.driver.pointer([moveTo(spot), DOWN, UP]);
      const outcome = await vi.waitUntil(() => this.driver.evaluate(page.clickOutcome), PATIENCE);
      if (outcome === "missed") await this.click(name);
    }
  }

  async hover(name: string) {
    await this.driver.pointer([moveTo(await this.find(name))]);
  }

  /** Points at the end of the SQL line that starts with these words. */
  async hoverSql(start: string) {
    const spot = await vi.waitUntil(() => this.driver.evaluate(page.endOfLine, start), PATIENCE);
    await this.driver.pointer([moveTo(spot)]);
  }

  /** Stands in for pressing Tab until the control is reached. */
  async focus(label: string) {
    await this.idle();
    await vi.waitUntil(() => this.driver.evaluate(page.focus, label), PATIENCE);
  }

  async drag(from: string, to: string | page.Spot) {
    const start = await this.find(from);
    const end = typeof to === "string" ? await this.find(to) : { x: start.x + to.x, y: start.y + to.y };
    const steps = [0.25, 0.5, 0.75, 1].map((part) => ({
      x: Math.round(start.x + (end.x - start.x) * part),
      y: Math.round(start.y + (end.y - start.y) * part),
    }));
    await this.driver.pointer([moveTo(start), DOWN, ...steps.map(moveTo), UP]);
  }

  /** Presses keys together, such as `Ctrl+s`. */
  async press(...chords: string[]) {
    for (const chord of chords) {
      await this.idle();
      await this.driver.keys(strokes(chord.split("+").map((key) => KEYS[key] ?? key)));
    }
  }

  async type(text: string) {
    await this.idle();
    await vi.waitUntil(() => this.driver.evaluate(page.hasTextFocus), PATIENCE);
    await this.driver.keys([...text].flatMap((letter) => strokes([letter])));
  }

  /** Replaces what a box holds. */
  async fill(name: string, text: string) {
    await this.click(name);
    await this.press("Ctrl+a");
    await this.type(text);
  }

  async paste(name: string, text: string) {
    await this.click(name);
    await this.press("Ctrl+a");
    await this.driver.evaluate(page.paste, text);
  }

  async choose(label: string, option: string) {
    await this.idle();
    await vi.waitUntil(() => this.driver.evaluate(page.chooseOption, label, option), PATIENCE);
  }

  text = (label?: string) => this.driver.evaluate(page.textOf, label ?? null);
  sql = () => this.text("SQL");
  litSql = async () => (await this.driver.evaluate(page.textsAt, ".lit-sql")).join("");
  litChips = () => this.driver.evaluate(page.textsAt, ".chip[data-lit=true]");
  brokenChips = () => this.driver.evaluate(page.textsAt, ".chip.broken");
  alerts = async () => (await this.driver.evaluate(page.textsAt, "[role=alert]")).join("\n");
  cards = () => this.driver.evaluate(page.textsAt, ".card-header strong");
  edges = () => this.driver.evaluate(page.textsAt, ".edge-label");
  overlappingCards = () => this.driver.evaluate(page.overlapping, ".card");
  overlappingTools = () => this.driver.evaluate(page.overlapping, ".ghost, .canvas-tools > *");
  focused = () => this.driver.evaluate(page.focused);
  rows = () => this.driver.evaluate(page.gridRows);
  faults = () => this.driver.evaluate(page.faults);

  /** Waits until the app has answered, and a control is in reach and no longer moving. */
  async find(name: string): Promise<page.Spot> {
    let last: page.Spot | null = null;
    const settled = async () => {
      const isIdle = await this.driver.evaluate(page.isIdle);
      const [before, now] = [last, isIdle ? await this.driver.evaluate(page.locate, name) : null];
      last = now;
      return now !== null && now.x === before?.x && now.y === before.y && now;
    };
    try {
      return await vi.waitUntil(settled, PATIENCE);
    } catch (cause) {
      const state = `waits for ${await this.driver.evaluate(page.pendingWork)}, and says: ${await this.text()}`;
      throw new Error(`No control "${name}" is in reach. The window ${state}`, { cause });
    }
  }

  /** Waits for the app's answers, or a gesture could land on what the last one is about to replace. */
  private async idle() {
    await vi.waitUntil(() => this.driver.evaluate(page.isIdle), PATIENCE);
  }
}

const DOWN = { type: "pointerDown", button: 0 };
const UP = { type: "pointerUp", button: 0 };

function moveTo(spot: page.Spot) {
  return { type: "pointerMove", ...spot };
}

function strokes(keys: string[]) {
  return [
    ...keys.map((value) => ({ type: "keyDown", value })),
    ...keys.toReversed().map((value) => ({ type: "keyUp", value })),
  ];
}

/** The driver leads a process group of its own, which holds the app and its web processes. */
async function killGroup(driver: ChildProcess) {
  if (driver.pid === undefined) return;
  const exit = driver.exitCode === null && driver.signalCode === null && once(driver, "exit");
  try {
    process.kill(-driver.pid, "SIGKILL");
  } catch {
    // The whole group is gone already.
  }
  await exit;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
