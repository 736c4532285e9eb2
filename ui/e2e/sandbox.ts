import { type ChildProcess, execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { vi } from "vitest";

export const REPOSITORY = resolve(import.meta.dirname, "../..");
export const BINARIES = resolve(
  REPOSITORY,
  process.env.TENON_BINARIES ?? join(process.env.CARGO_TARGET_DIR ?? "target", "debug"),
);
export const DESKTOP = join(BINARIES, "tenon-desktop");
const CLI = join(BINARIES, "tenon");

/** A home folder of its own, so that a test neither reads nor touches the user's. */
export class Sandbox {
  readonly home = mkdtempSync(join(tmpdir(), "tenon-window-"));
  readonly env: NodeJS.ProcessEnv = {
    PATH: process.env.PATH,
    DISPLAY: process.env.DISPLAY,
    XAUTHORITY: process.env.XAUTHORITY,
    DBUS_SESSION_BUS_ADDRESS: process.env.DBUS_SESSION_BUS_ADDRESS,
    LANG: "C.UTF-8",
    HOME: this.home,
    TENON_HOME: join(this.home, "tenon"),
    // Prints the path of the engine in the user's real cache.
    TENON_LIBCHDB: execFileSync(CLI, ["engine", "install"], { encoding: "utf8" }).trim(),
    NO_AT_BRIDGE: "1",
  };
  private readonly children: ChildProcess[] = [];

  /** Makes a project with the command line, and returns its folder. */
  init(name: string, ...flags: string[]): string {
    const folder = join(this.home, name);
    execFileSync(CLI, ["init", folder, ...flags], { env: this.env, stdio: "pipe" });
    return folder;
  }

  /** A project's embedded engine, reached directly and not through the app. */
  async engine(project: string): Promise<Engine> {
    const child = spawn(CLI, ["--project", project, "engine", "start"], {
      env: this.env,
      stdio: ["ignore", "pipe", "ignore"],
    });
    this.children.push(child);
    const facts = new Map<string, string>();
    for await (const line of createInterface(child.stdout)) {
      const [, key = "", value = ""] = /^CLICKHOUSE_(\w+)=(.*)$/.exec(line) ?? [];
      if (facts.set(key, value).size === 4) break;
    }
    const [url, user, password, database] = ["URL", "USER", "PASSWORD", "DATABASE"].map((key) =>
      facts.get(key),
    );
    if (!url || !user || !password || !database) throw new Error(`No engine started for ${project}`);
    return new Engine(url, user, password, database);
  }

  /** Starts gnome-keyring on a bus of its own, which the app then finds in place of the tests' empty one. */
  async keyring() {
    const config = `--config-file=${join(REPOSITORY, "tests/bus.conf")}`;
    const bus = spawn("dbus-daemon", [config, "--nofork", "--print-address"], {
      stdio: ["ignore", "pipe", "ignore"],
    });
    this.children.push(bus);
    const [address] = (await once(createInterface(bus.stdout), "line")) as [string];
    this.env.DBUS_SESSION_BUS_ADDRESS = address;
    const daemon = spawn("gnome-keyring-daemon", ["--foreground", "--unlock", "--components=secrets"], {
      env: { ...this.env, XDG_RUNTIME_DIR: this.home },
      stdio: ["pipe", "ignore", "ignore"],
    });
    this.children.unshift(daemon);
    daemon.stdin.end("open sesame");
    const service = ["--print-reply", "--dest=org.freedesktop.secrets", "/org/freedesktop/secrets"];
    const call = [...service, "org.freedesktop.Secret.Service.ReadAlias", "string:default"];
    const isUp = () => spawnSync("dbus-send", call, { env: this.env }).stdout.includes("collection/login");
    await vi.waitUntil(isUp, { timeout: 60_000 });
  }

  async stopPrograms() {
    for (const child of this.children.splice(0)) if (child.kill("SIGINT")) await once(child, "exit");
  }

  async remove() {
    await this.stopPrograms();
    // An engine that is shutting down may still be writing.
    await vi.waitFor(() => rmSync(this.home, { recursive: true, force: true }), { timeout: 60_000 });
  }
}

export class Engine {
  constructor(
    readonly url: string,
    readonly user: string,
    readonly password: string,
    readonly database: string,
  ) {}

  async execute(sql: string, settings: Record<string, string> = {}): Promise<string> {
    const query = new URLSearchParams({ database: this.database, ...settings });
    const headers = { "X-ClickHouse-User": this.user, "X-ClickHouse-Key": this.password };
    const response = await fetch(`${this.url}?${query}`, { method: "POST", headers, body: sql });
    const text = await response.text();
    if (!response.ok) throw new Error(text);
    return text;
  }

  /** Each value as ClickHouse's own text. */
  async rows(sql: string): Promise<string[][]> {
    const text = await this.execute(sql, {
      default_format: "JSONCompactStrings",
      output_format_decimal_trailing_zeros: "1",
    });
    const { data } = JSON.parse(text) as { data: (string | null)[][] };
    return data.map((row) => row.map((value) => (value === null || value === "ᴺᵁᴸᴸ" ? "NULL" : value)));
  }
}
