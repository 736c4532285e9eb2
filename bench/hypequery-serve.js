// The other side of src/serve/main.rs: the same two endpoints, with logging off. Prints its address.
import { createQueryBuilder, logger, MemoryCacheProvider } from "@hypequery/clickhouse";
import { initServe } from "@hypequery/serve";
import { z } from "zod";

logger.configure({ enabled: false });

const db = createQueryBuilder({
  url: process.env.CLICKHOUSE_URL,
  username: process.env.CLICKHOUSE_USER,
  password: process.env.CLICKHOUSE_PASSWORD,
  database: process.env.CLICKHOUSE_DATABASE,
  cache: { provider: new MemoryCacheProvider() },
});

const { query, serve } = initServe({ context: () => ({ db }), basePath: "/api" });

const orders = (cache) =>
  query({
    input: z.object({ status: z.string() }),
    query: ({ ctx, input }) =>
      ctx.db
        .table("orders")
        .select(["id", "customer", "status", "total", "placed_on"])
        .where("status", "eq", input.status)
        .orderBy("id", "ASC")
        .limit(100)
        .cache(cache)
        .execute(),
  });

const api = serve({ queries: { cached: orders({ mode: "cache-first", ttlMs: 3_600_000 }), uncached: orders(false) } });
api.route("/cached", api.queries.cached, { method: "GET" });
api.route("/uncached", api.queries.uncached, { method: "GET" });

const { server } = await api.start({ hostname: "127.0.0.1", port: 0, quiet: true });
console.log(`http://127.0.0.1:${server.address().port}`);
