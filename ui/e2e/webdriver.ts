import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";

/** A wait after each gesture, which shows up a test that passes only by being quicker than the app. */
const PAUSE_MS = Number(process.env.TENON_PAUSE_MS ?? 0);

/** The few calls of the W3C WebDriver protocol that the tests need. */
export class WebDriver {
  private constructor(private readonly url: string) {}

  static async start(port: number, binary: string, args: string[]): Promise<WebDriver> {
    const base = `http://127.0.0.1:${port}/session`;
    const capabilities = { alwaysMatch: { "webkitgtk:browserOptions": { binary, args } } };
    const { sessionId } = await request<{ sessionId: string }>("POST", base, { capabilities });
    return new WebDriver(`${base}/${sessionId}`);
  }

  /** Runs a function in the page. It is sent as text, so it may use nothing but its arguments. */
  evaluate<A extends unknown[], R>(script: (...args: A) => R, ...args: A): Promise<R> {
    return request("POST", `${this.url}/execute/sync`, {
      script: `return (${script.toString()})(...arguments)`,
      args,
    });
  }

  pointer(actions: object[]) {
    return this.perform({ type: "pointer", id: "mouse", parameters: { pointerType: "mouse" }, actions });
  }

  keys(actions: object[]) {
    return this.perform({ type: "key", id: "keyboard", actions });
  }

  private async perform(gesture: object) {
    await request("POST", `${this.url}/actions`, { actions: [gesture] });
    if (PAUSE_MS > 0) await sleep(PAUSE_MS);
  }

  async resize(width: number, height: number) {
    await request("POST", `${this.url}/window/rect`, { width, height });
  }

  async screenshot(): Promise<Buffer> {
    // The screen holds the last frame that was painted, which may be older than the page.
    const script = "requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(arguments[0], 200)))";
    await request("POST", `${this.url}/execute/async`, { script, args: [] });
    // The driver's own screenshot never answers for a window that draws without compositing.
    const area = await this.evaluate(() => [screenX, screenY, innerWidth, innerHeight].join());
    // scrot opens /dev/stdout, which fails for the socket that Node gives it in place of a pipe.
    const line = 'set -o pipefail; scrot --autoselect "$0" - | cat';
    return execFileSync("bash", ["-c", line, area], { maxBuffer: Infinity });
  }

  async reload() {
    await request("POST", `${this.url}/refresh`, {});
  }
}

async function request<T>(method: string, url: string, body?: object): Promise<T> {
  const response = await fetch(url, { method, body: body && JSON.stringify(body) });
  const { value } = (await response.json()) as { value: unknown };
  if (!response.ok) throw new Error(`${method} ${url}: ${JSON.stringify(value)}`);
  return value as T;
}
