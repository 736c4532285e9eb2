CREATE DATABASE ref;

CREATE TABLE orgs UUID '00000000-0000-4000-8000-000000000003' (id UInt8, name String) ENGINE = MergeTree ORDER BY id;
INSERT INTO orgs VALUES (1, 'Acme'), (2, 'Zenith');

CREATE TABLE regions (id UInt8, name String, parent_id Nullable(UInt8)) ENGINE = MergeTree ORDER BY id;
INSERT INTO regions VALUES (1, 'Europe', NULL), (2, 'North', 1), (3, 'Île-de-France', 1);

-- Ann has an older version, in another partition. Cy's region does not exist. Di has no orders.
CREATE TABLE customers (
    id UInt32, org_id UInt8, name String, region_id UInt8, tags Array(String), labels Map(String, String), version UInt8
) ENGINE = ReplacingMergeTree(version) PARTITION BY version ORDER BY (org_id, id) COMMENT 'Who buys';
INSERT INTO customers VALUES
    (1, 1, 'Ann', 3, [], {}, 1),
    (1, 1, 'Ann', 2, ['new', 'vip'], {'tier': 'gold'}, 2),
    (2, 1, 'Bo', 3, ['new'], {}, 1),
    (3, 2, 'Cy', 9, [], {'source': 'ad'}, 1),
    (4, 2, 'Di', 2, ['vip'], {}, 1);

-- Order 2 is placed on 1 February in Paris. The customer of order 6 does not exist.
CREATE TABLE orders UUID '00000000-0000-4000-8000-000000000001' (
    id UInt64,
    org_id UInt8,
    customer_id UInt32,
    placed_at DateTime('UTC'),
    status Enum8('open' = 1, 'paid' = 2, 'shipped' = 3) DEFAULT 'open',
    total Decimal(12, 2) COMMENT 'With tax',
    note Nullable(String),
    cents Int64 MATERIALIZED toInt64(total * 100),
    is_large Bool ALIAS total >= 40,
    raw String EPHEMERAL ''
) ENGINE = MergeTree ORDER BY (org_id, intHash32(id)) SAMPLE BY intHash32(id);
INSERT INTO orders (id, org_id, customer_id, placed_at, status, total, note) VALUES
    (1, 1, 1, '2025-01-05 10:00:00', 'paid', 10.50, '50% off'),
    (2, 1, 1, '2025-01-31 23:30:00', 'shipped', 20.25, NULL),
    (3, 1, 2, '2025-02-10 12:00:00', 'paid', 40.00, 'Gift'),
    (4, 2, 3, '2025-04-01 08:00:00', 'paid', 80.00, NULL),
    (5, 2, 3, '2024-12-24 18:00:00', 'open', 40.00, 'gift wrap'),
    (6, 2, 7, '2025-04-02 09:00:00', 'open', 5.00, NULL);

CREATE TABLE items (order_id UInt64, org_id UInt8, sku String, quantity UInt8) ENGINE = MergeTree ORDER BY (org_id, order_id);
INSERT INTO items VALUES (1, 1, 'pen', 1), (1, 1, 'ink', 2), (2, 1, 'pen', 4), (3, 1, 'pad', 1), (4, 2, 'pen', 3), (4, 2, 'pad', 5);

CREATE TABLE ref.rates (org_id UInt8, since DateTime('UTC'), percent UInt8) ENGINE = MergeTree ORDER BY (org_id, since);
INSERT INTO ref.rates VALUES (1, '2024-01-01 00:00:00', 10), (1, '2025-02-01 00:00:00', 20), (2, '2025-01-01 00:00:00', 5);

CREATE VIEW paid_orders AS SELECT id, org_id, total FROM orders WHERE status = 'paid';
CREATE VIEW orders_above AS SELECT id, org_id FROM orders WHERE total > {least:UInt32};
CREATE MATERIALIZED VIEW skus ENGINE = MergeTree ORDER BY sku AS SELECT org_id, sku FROM items;
CREATE DICTIONARY currencies (id UInt64, code String) PRIMARY KEY id SOURCE(NULL()) LAYOUT(FLAT()) LIFETIME(0);

-- The plan in migrations/ has added `stars`, and has yet to change the type of `score`.
CREATE TABLE feedback UUID '00000000-0000-4000-8000-000000000002' (org_id UInt8, order_id UInt64, score String, stars UInt8) ENGINE = MergeTree ORDER BY org_id;
INSERT INTO feedback (org_id, order_id, score) VALUES (1, 1, '4');
