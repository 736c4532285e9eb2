// The other side of src/main.rs. Prints its SQL on one line, then answers each number that it
// reads with the nanoseconds that this many reports took.
import { createInterface } from "node:readline";
import { createQueryBuilder } from "@hypequery/clickhouse";

// Printing needs no connection.
const db = createQueryBuilder({ adapter: { name: "none" } });

function report() {
  return db
    .table("orders")
    .innerJoin("customers", "orders.customer_id", "customers.id")
    .innerJoin("order_items", "orders.id", "order_items.order_id")
    .leftJoin("regions", "customers.region_id", "regions.id")
    .select(["regions.name", "orders.status"])
    .sum("order_items.amount", "revenue")
    .countDistinct("orders.customer_id", "buyers")
    .where("orders.placed_at", "gte", "2025-01-01 00:00:00")
    .where("orders.status", "in", ["paid", "shipped"])
    .where("customers.country", "eq", "FR")
    .groupBy(["regions.name", "orders.status"])
    .orderBy("revenue", "DESC")
    .limit(100)
    .toSQLWithParams();
}

const { sql } = report();
console.log(sql.replaceAll("\n", " "));

for await (const line of createInterface({ input: process.stdin })) {
  const count = Number(line);
  let printed = 0;
  const start = process.hrtime.bigint();
  for (let done = 0; done < count; done++) printed += report().sql.length;
  const elapsed = process.hrtime.bigint() - start;
  if (printed !== count * sql.length) throw new Error("The SQL changed between runs.");
  console.log(String(elapsed));
}
