CREATE TABLE orders
(
    id UInt64,
    org_id UInt8,
    customer_id UInt32,
    placed_at DateTime('UTC'),
    status Enum8('open' = 1, 'paid' = 2, 'shipped' = 3) DEFAULT 'open',
    total Decimal(12, 2) COMMENT 'With tax',
    remark Nullable(String),
    cents Int64 MATERIALIZED toInt64(total * 100),
    is_large Bool ALIAS total >= 40,
    raw String EPHEMERAL ''
)
ENGINE = MergeTree
ORDER BY (org_id, intHash32(id))
SAMPLE BY intHash32(id)
SETTINGS index_granularity = 8192;
