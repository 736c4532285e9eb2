CREATE TABLE regions (
    id UInt16,
    name String,
    currency LowCardinality(String) COMMENT 'ISO 4217 code, the key of fx_rates'
) ENGINE = MergeTree ORDER BY id
COMMENT 'Sales regions';

CREATE TABLE products (
    id UInt32,
    name String,
    category LowCardinality(String),
    price Decimal(10, 2) COMMENT 'List price in euros',
    weight_kg Nullable(Float32) COMMENT 'NULL where it has not been weighed',
    in_stock Bool
) ENGINE = MergeTree ORDER BY id
COMMENT 'The catalogue, shared by every storefront';

-- Merges never cross partitions, so an old version stays until FINAL hides it.
CREATE TABLE customers (
    id UInt32,
    name String,
    region_id UInt16 COMMENT '0 where the region is not known',
    tags Array(String),
    profile JSON COMMENT 'Language, newsletter consent and loyalty points',
    email String,
    country LowCardinality(String) COMMENT 'ISO 3166 two-letter code',
    signed_up_at DateTime('UTC'),
    updated_at DateTime('UTC') COMMENT 'The latest version of a customer is the true one',
    org_id UInt16 COMMENT 'The storefront, which is the tenant'
) ENGINE = ReplacingMergeTree(updated_at) PARTITION BY toYear(updated_at) ORDER BY id
COMMENT 'One row for each version of a customer. Read it with FINAL';

CREATE TABLE orders (
    id UInt64,
    customer_id UInt32,
    placed_at DateTime('UTC'),
    status Enum8('pending' = 1, 'paid' = 2, 'shipped' = 3, 'cancelled' = 4, 'refunded' = 5),
    total Decimal(12, 2) COMMENT 'In euros. The sum of the amounts of its items',
    attributes Map(String, String) COMMENT 'The channel and the way of payment',
    coupon Nullable(String) COMMENT 'Takes 10% off each item',
    shipped_at Nullable(DateTime('UTC')),
    org_id UInt16 COMMENT 'The storefront, which is the tenant'
) ENGINE = MergeTree ORDER BY (placed_at, id)
COMMENT 'Orders of 2024 and 2025';

CREATE TABLE order_items (
    order_id UInt64,
    line UInt8 COMMENT 'Counts from 1 in each order',
    product_id UInt32,
    quantity UInt8,
    unit_price Decimal(10, 2) COMMENT 'In euros, after any coupon',
    amount Decimal(12, 2) COMMENT 'The quantity times the unit price',
    org_id UInt16 COMMENT 'The storefront, which is the tenant'
) ENGINE = MergeTree ORDER BY (order_id, line)
COMMENT 'The lines of each order';

CREATE TABLE events (
    at DateTime64(3, 'UTC'),
    session_id UInt32,
    kind Enum8('visit' = 1, 'view_product' = 2, 'add_to_cart' = 3, 'sign_up' = 4) COMMENT 'The steps of a session, in order',
    customer_id Nullable(UInt32) COMMENT 'NULL for a visitor who is not signed in',
    product_id Nullable(UInt32),
    properties Map(LowCardinality(String), LowCardinality(String)) COMMENT 'The source of the visit and the device',
    org_id UInt16 COMMENT 'The storefront, which is the tenant'
) ENGINE = MergeTree ORDER BY (at, session_id)
COMMENT 'What visitors did on the site';

CREATE VIEW daily_sales AS
SELECT toDate(placed_at) AS day, org_id, count() AS orders, sum(total) AS revenue
FROM shop.orders
WHERE status IN ('paid', 'shipped')
GROUP BY day, org_id
COMMENT 'Paid and shipped orders by day and storefront';

CREATE DICTIONARY fx_rates (currency String, per_euro Decimal(12, 4))
PRIMARY KEY currency
SOURCE(CLICKHOUSE(QUERY $$
    SELECT * FROM values('currency String, per_euro Decimal(12, 4)',
        ('EUR', '1'), ('GBP', '0.86'), ('SEK', '11.05'), ('CHF', '0.94'), ('PLN', '4.24'),
        ('USD', '1.13'), ('CAD', '1.58'), ('JPY', '169'), ('AUD', '1.75'))
$$))
LAYOUT(COMPLEX_KEY_HASHED())
LIFETIME(0)
COMMENT 'Made-up exchange rates: what a euro buys';
