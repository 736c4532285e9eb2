// Runs generated code with the Node and the web client on each account. The Rust tests copy this
// beside the code, with a `check.ts` that calls it.
import assert from "node:assert/strict";
import * as node from "@clickhouse/client";
import * as web from "@clickhouse/client-web";
import type { ZodType } from "zod";
import type { Client } from "./tenon.js";

const [url = "", database = "", ...accounts] = process.argv.slice(2);
const password = process.env["CLICKHOUSE_PASSWORD"] ?? "";
const log = { level: node.ClickHouseLogLevel.OFF };

async function onEach(check: (client: Client, place: string) => Promise<void>): Promise<void> {
  assert.equal(accounts.length, 3);
  for (const username of accounts) {
    const options = { url, database, username, password };
    const clients = { node: node.createClient({ ...options, log }), web: web.createClient(options) };
    for (const [kind, client] of Object.entries(clients)) {
      await check(client, `the ${kind} client as ${username}`).finally(() => client.close());
    }
  }
}

/** `expected` has the declared type, so the compiler checks that it and the values agree. */
export function gives<T>(fetch: (client: Client) => Promise<T[]>, schema: ZodType, expected: NoInfer<T>[]) {
  return onEach(async (client, place) => {
    const rows = await fetch(client);
    assert.deepEqual({ place, rows }, { place, rows: expected });
    rows.forEach((row) => schema.parse(row));
  });
}

export function fails(fetch: (client: Client) => Promise<unknown>, message: RegExp) {
  return onEach((client, place) => assert.rejects(fetch(client), message, `${place}: ${String(fetch)}`));
}

/** Reads the first row of an endless stream and leaves. */
export function streams<T>(stream: (client: Client) => AsyncIterable<T>, first: NoInfer<T>) {
  return onEach(async (client) => {
    for await (const row of stream(client)) return assert.deepEqual(row, first);
    assert.fail("There were no rows.");
  });
}
