//! The measured work: the report that `hypequery.js` also builds.

use tenon_core::builder::{Definition, Query, desc, expr};
use tenon_core::catalog::{Column, Function, Table};
use tenon_core::types::TypeError;
use tenon_core::{Catalog, Context, Diagnostics, Statement};

/// Builds the report, checks it against the catalog, and prints its SQL and parameters.
pub(crate) fn statement(context: &Context<'_>) -> Result<Statement, Diagnostics> {
    let query = Query::from("orders")
        .inner_join("customers", "orders.customer_id = customers.id")
        .inner_join("order_items", "orders.id = order_items.order_id")
        .left_join("regions", "customers.region_id = regions.id")
        .select(["regions.name", "orders.status"])
        .sum("order_items.amount", "revenue")
        .count_distinct("orders.customer_id", "buyers")
        .filter(expr("orders.placed_at").gte("2025-01-01 00:00:00"))
        .filter(expr("orders.status").is_in(["paid", "shipped"]))
        .filter(expr("customers.country").eq("FR"))
        .group_by(["regions.name", "orders.status"])
        .order_by(desc("revenue"))
        .limit(100);
    Definition::new(query).compile(context).bind(&[])
}

/// The report's tables, each column as its name and its type.
const TABLES: [(&str, &str); 4] = [
    (
        "orders",
        "id UInt64; customer_id UInt32; placed_at DateTime('UTC'); status String; \
         total Decimal(12, 2); attributes Map(String, String); coupon Nullable(String); org_id UInt16",
    ),
    (
        "customers",
        "id UInt32; name String; region_id UInt16; tags Array(String); profile JSON; email String; \
         country LowCardinality(String); org_id UInt16",
    ),
    (
        "order_items",
        "order_id UInt64; line UInt8; product_id UInt32; quantity UInt8; amount Decimal(12, 2)",
    ),
    ("regions", "id UInt16; name String; currency LowCardinality(String)"),
];

pub(crate) fn catalog() -> Result<Catalog, TypeError> {
    let table = |(name, columns): (&str, &str)| {
        let columns = columns.split("; ").filter_map(|column| column.split_once(' '));
        let columns = columns.map(|(name, data_type)| Ok(Column::new(name, data_type.parse()?)));
        Ok(Table::new("shop", name, columns.collect::<Result<_, _>>()?))
    };
    let aggregate = |name| {
        let mut function = Function::new(name);
        function.is_aggregate = true;
        function
    };
    let tables = TABLES.into_iter().map(table).collect::<Result<_, _>>()?;
    Ok(Catalog::new("shop", tables, ["sum", "uniqExact"].map(aggregate).into()))
}
