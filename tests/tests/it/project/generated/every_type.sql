CREATE TABLE every_type ENGINE = Memory AS SELECT
    true AS flag,
    toInt8(-128) AS tiny,
    toUInt32(4294967295) AS narrow,
    toUInt64(18446744073709551615) AS wide,
    toInt128('-170141183460469231731687303715884105728') AS wider,
    toUInt256('340282366920938463463374607431768211457') AS widest,
    toBFloat16(1.5) AS half,
    toFloat32(0.25) AS single,
    -inf AS endless,
    toDecimal32('-0.05', 2) AS small_change,
    toDecimal64('12.5', 3) AS price,
    toDecimal128('1234567890123456789012345678.0123456789', 10) AS fortune,
    toDecimal256('-123456789012345678901234567890123456789012345678901234567890.0123456789', 10) AS vast,
    toDecimal64('0.0000001', 8) AS speck,
    toInt64(-9007199254740993) AS past_double,
    toInt256('-57896044618658097711785492504343953926634992332820282019728792003956564819968') AS least,
    [nan, inf, 1e20, 1e300, 5e-324, 0.1 + 0.2] AS floats,
    toIntervalDay(3) AS span,
    'né "12345678901234567890" \\' AS text,
    toFixedString('ab', 2) AS code,
    toFixedString(repeat('x', 40), 40) AS digest,
    [toUUID('61f0c404-5cb3-11e7-907b-a6006ad3dba0')] AS ids,
    toIPv4('192.0.2.1') AS v4,
    toIPv6('2001:db8::1') AS v6,
    toDate('2024-02-29') AS day,
    toDate32('1900-01-01') AS early_day,
    toDateTime('2025-01-01 00:00:00', 'UTC') AS second,
    toDateTime64('1969-12-31 23:59:59.750', 3, 'UTC') AS instant,
    CAST('01:00:01' AS Time) AS clock,
    CAST('00:00:01.5' AS Time64(3)) AS stopwatch,
    CAST('won\'t shut' AS Enum8('won\'t shut' = -2, '' = 0, 'ajar, (x) = 9' = 1, 'in\\out' = 2, 'self' = 3, 'Error' = 4, 'error' = 5)) AS door,
    CAST([NULL, '404'] AS Array(Nullable(Enum16('404' = 404)))) AS replies,
    CAST(NULL AS LowCardinality(Nullable(String))) AS tier,
    CAST([map('k', 1)] AS Array(Map(LowCardinality(String), UInt8))) AS tags,
    CAST(map(7, true) AS Map(UInt16, Bool)) AS slots,
    map((1, 2), 'p') AS grid,
    CAST(NULL AS SimpleAggregateFunction(max, Nullable(UInt8))) AS seen,
    [(1, 'rail')] AS legs,
    tuple(toUInt64(1)) AS alone,
    CAST(('Oslo', NULL) AS Tuple(city String, `bay no` Nullable(UInt8))) AS stop,
    CAST([(1., 2.)] AS Ring) AS ring,
    CAST([toUInt16(5)] AS Variant(String, Array(UInt16))) AS either,
    CAST(NULL AS Variant(String, UInt64)) AS neither,
    CAST(toUInt64(18446744073709551615) AS Variant(String, UInt64)) AS wide_member,
    CAST(CAST(tuple(5) AS Tuple(n UInt8)) AS Variant(String, Tuple(n UInt8))) AS named_member,
    CAST(map('k', [(1, '1.5')]) AS Map(String, Array(Tuple(id UInt64, `type` Decimal256(2))))) AS deep,
    CAST((0.1234567890123, 2.) AS Point) AS point,
    CAST([[[(1., 2.)]]] AS MultiPolygon) AS lands,
    CAST(CAST([(1.5, 2.)] AS LineString) AS Geometry) AS shape,
    CAST([1, 2] AS QBit(Float32, 2)) AS embedding,
    CAST('{"a": {"b": 1.5}, "id": 18446744073709551615}' AS JSON) AS document,
    CAST(NULL AS Nullable(JSON)) AS no_document,
    CAST(toDecimal128('1.00000000000000000001', 20) AS Dynamic) AS anything;

CREATE TABLE visits (
    id UInt64,
    page String,
    at DateTime('Asia/Tokyo'),
    seen DateTime64(3, 'UTC'),
    paid Decimal(20, 2),
    kind Enum8('new' = 1, 'won\'t' = 2, 'old' = 3),
    who UUID,
    note Nullable(String) DEFAULT 'none',
    twice UInt64 MATERIALIZED id * 2
) ENGINE = MergeTree ORDER BY id;

INSERT INTO visits VALUES
    (1, 'D:\\new', '2025-03-01 00:00:00', '2025-03-01 00:00:00.250', 1.5, 'new', '00000000-0000-0000-0000-000000000001', NULL),
    (2, 'x\ty', '2025-03-01 23:30:00', '2025-03-01 00:00:00.251', 2.25, 'won\'t', '00000000-0000-0000-0000-000000000002', 'a'),
    (3, 'it\'s', '2025-03-02 00:00:00', '2025-03-02 00:00:00', 3, 'old', '00000000-0000-0000-0000-000000000003', 'b'),
    (9007199254740993, 'NULL', '2025-03-03 12:00:00', '2025-03-03 00:00:00', '123456789012345678.91', 'new', '00000000-0000-0000-0000-000000000004', 'c');

CREATE TABLE states (day UInt8, who AggregateFunction(uniq, UInt8)) ENGINE = Memory;

CREATE TABLE `2 odd-names` (
    type String COMMENT 'ends */ early\n@ts-expect-error\r```\n    panic!()\n```\xE2\x80\xAE\xE2\x80\xA8*/',
    self String,
    `ship to` String,
    ship_to String,
    `ShipTo` String,
    `1st` String,
    `"?\\` String,
    `prix été` String,
    `数量` String,
    __proto__ String,
    line Nested(sku String, qty UInt8)
) ENGINE = Memory COMMENT '*/ export const x: number = ""; /*';

INSERT INTO `2 odd-names` VALUES ('a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j', ['pen'], [2]);

CREATE TABLE `2_odd_names` (row Enum8('a' = 1)) ENGINE = Memory;

CREATE DICTIONARY rates (code UInt64, rate Float64) PRIMARY KEY code SOURCE(NULL()) LAYOUT(FLAT()) LIFETIME(0);
