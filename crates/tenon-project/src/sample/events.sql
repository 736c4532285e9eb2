-- Each ten events are a few whole sessions, written as their steps. Better sources reach the
-- patterns that end in a sign-up more often.
INSERT INTO events
WITH
    (n, salt) -> cityHash64(n, salt) % 1000000 / 1000000 AS chance,
    intDiv(number, 10) AS block,
    toUInt8(5 * pow(chance(block, 1), 1.6)) + 1 AS source,
    if(chance(block, 2) < [0.11, 0.14, 0.06, 0.22, 0.09][source], 4, toUInt8(3 * chance(block, 3)) + 1) AS pattern,
    [
        1, 1, 1, 2, 1, 1, 2, 1, 1, 2,
        1, 2, 1, 1, 2, 3, 1, 1, 2, 1,
        1, 2, 3, 1, 1, 2, 1, 1, 2, 3,
        1, 1, 2, 1, 2, 1, 1, 2, 3, 4
    ][(pattern - 1) * 10 + number % 10 + 1] AS step,
    toUInt32(number - step + 2) AS session,
    730.99 * pow(session / 1000001, 0.85) AS days,
    toUInt32(floor(days) * 86400 + 86000 * pow(days - floor(days), 0.6)) AS second,
    8000 + intDiv(second, 5263) AS newest_customer,
    if(pattern = 4, newest_customer, toUInt32(chance(session, 4) * newest_customer) + 1) AS visitor
SELECT
    fromUnixTimestamp64Milli(toInt64((1704067200 + second) * 1000 + (step - 1 + chance(number, 5)) * 45000), 'UTC'),
    session,
    step,
    if(step = 4 OR (pattern < 4 AND chance(session, 6) < 0.3), visitor, NULL),
    if(step IN (2, 3), toUInt32(800 * pow(chance(session, 7), 1.9)) + 1, NULL),
    map(
        'source', ['search', 'direct', 'social', 'email', 'ads'][source],
        'device', ['phone', 'desktop', 'tablet'][toUInt8(3 * pow(chance(session, 8), 2.2)) + 1]),
    [1, 1, 1, 2, 2, 3][visitor % 6 + 1]
FROM numbers(1000000);
