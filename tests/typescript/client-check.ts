// Calls a server with its generated client, without React and with. The Rust tests copy this beside
// the code, as `plain.ts` and `hooked.ts`.
import assert from "node:assert/strict";
import { Window } from "happy-dom";
import { createElement } from "react";
import * as plain from "./plain.js";

const [baseUrl = "", token = ""] = process.argv.slice(2);

async function checkClient(): Promise<void> {
  const client = plain.createClient({ baseUrl, token: () => Promise.resolve(token) });
  const rows: { id: string; total: string }[] = (await client.query("orders", { city: "Oslo", after: 1n })).data;
  assert.deepEqual(rows, [{ id: "3", total: "11" }]);
  assert.equal((await client.query("query")).rows, 5);
  assert.equal((await (await client.csv("orders", { city: "Rome" })).text()).split(/\r?\n/)[1], "2,7.5");

  const first = await client.page("orders", { after: 1 }, { size: 3 });
  const second = await client.page("orders", { after: 1 }, { size: 3, after: first.page.end_cursor });
  assert.deepEqual([first.rows, second.data], [3, [{ id: "5", total: "17" }]]);

  const sum = async (fail_at: number) => {
    let total = 0;
    for await (const row of client.stream("count", { fail_at })) total += row.n;
    return total;
  };
  assert.equal(await sum(200_000), (199_999 * 200_000) / 2);
  await assert.rejects(sum(199_999));

  await assert.rejects(client.query("orders", { after: NaN }), { name: "ApiError", type: "invalid_input" });
  // @ts-expect-error A required parameter cannot be left out.
  await assert.rejects(client.query("count"), (error: plain.ApiError) => error.details[0]?.path === "fail_at");
  // @ts-expect-error Nor can one be misspelt.
  await assert.rejects(client.query("orders", { citty: "Oslo" }), { status: 400 });
  await assert.rejects(plain.createClient({ baseUrl }).query("orders"), { status: 401 });
  await assert.rejects(client.query("orders", {}, { signal: AbortSignal.abort() }), { name: "AbortError" });
}

async function checkHooks(): Promise<void> {
  // These packages look for a window as they load.
  const window = new Window();
  for (const [name, value] of Object.entries({ window, document: window.document, navigator: window.navigator })) {
    Object.defineProperty(globalThis, name, { value });
  }
  const { QueryClient, QueryClientProvider } = await import("@tanstack/react-query");
  const { createRoot } = await import("react-dom/client");
  const hooked = await import("./hooked.js");

  const cache = new QueryClient();
  const client = hooked.createClient({ baseUrl, token });
  assert.equal((await cache.fetchQuery(hooked.queryOptions(client, "orders", { after: 3n }))).rows, 2);

  function Report() {
    const totals = hooked.useOrders({ city: "Oslo" }, { select: (answer) => answer.data.map((row) => row.total) });
    const pages = hooked.useOrdersPages({}, 2);
    if (pages.hasNextPage && !pages.isFetching) setTimeout(() => void pages.fetchNextPage({ cancelRefetch: false }));
    const ids = pages.data?.pages.map((page) => page.data.map((row) => row.id).join("+"));
    return `${totals.data?.join("+")} ${ids?.join()};`;
  }
  function Stranger() {
    const { error } = hooked.useOrders({ city: "Oslo" });
    return error instanceof hooked.ApiError ? error.type : "";
  }
  const { Provider } = hooked.ClientContext;
  const page = document.createElement("div");
  const root = createRoot(page);
  root.render(
    createElement(
      QueryClientProvider,
      { client: cache },
      createElement(Provider, { value: client }, createElement(Report)),
      createElement(Provider, { value: hooked.createClient({ baseUrl }) }, createElement(Stranger)),
    ),
  );
  const expected = "5+11 1+2,3+4,5;unauthenticated";
  for (let tries = 0; page.textContent !== expected && tries < 1500; tries++) {
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  assert.equal(page.textContent, expected);
}

// TanStack Query's timers would keep Node running.
void checkClient()
  .then(checkHooks)
  .then(() => process.exit(0));
