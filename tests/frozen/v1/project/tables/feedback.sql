CREATE TABLE feedback
(
    org_id UInt8,
    order_id UInt64,
    score UInt8,
    stars UInt8
)
ENGINE = MergeTree
ORDER BY org_id
SETTINGS index_granularity = 8192;
