-- Every choice is a hash of a row's number and a salt, so the data is the same on every machine.
-- `chance` is such a hash scaled to [0, 1). Raising it to a power skews the choice.

INSERT INTO regions VALUES
    (1, 'DACH', 'EUR'), (2, 'France', 'EUR'), (3, 'UK and Ireland', 'GBP'), (4, 'Nordics', 'SEK'),
    (5, 'Benelux', 'EUR'), (6, 'Iberia', 'EUR'), (7, 'Italy', 'EUR'), (8, 'Central Europe', 'PLN'),
    (9, 'United States', 'USD'), (10, 'Canada', 'CAD'), (11, 'Japan', 'JPY'), (12, 'Oceania', 'AUD');

-- 40 kinds of goods in 20 ranges. Stepping by 371 shuffles them, so best sellers are of all kinds.
INSERT INTO products
WITH
    (n, salt) -> cityHash64(n, salt) % 1000000 / 1000000 AS chance,
    number * 371 % 800 AS slot,
    [
        ('Kitchen', 'Chef''s Knife', 59, 0.3), ('Kitchen', 'Frying Pan', 45, 1.4), ('Kitchen', 'Kettle', 49, 1.1),
        ('Kitchen', 'Chopping Board', 24, 0.9), ('Kitchen', 'Espresso Pot', 32, 0.6),
        ('Dining', 'Mug', 11, 0.4), ('Dining', 'Dinner Plate', 14, 0.7), ('Dining', 'Carafe', 22, 0.8),
        ('Dining', 'Salad Bowl', 27, 1.0), ('Dining', 'Tablecloth', 38, 0.6),
        ('Bedroom', 'Duvet Cover', 79, 1.3), ('Bedroom', 'Pillow', 34, 0.9), ('Bedroom', 'Blanket', 69, 1.6),
        ('Bedroom', 'Alarm Clock', 26, 0.3), ('Bedroom', 'Bedside Table', 119, 8.5),
        ('Bathroom', 'Bath Towel', 21, 0.6), ('Bathroom', 'Soap Dish', 8, 0.2), ('Bathroom', 'Mirror', 64, 3.2),
        ('Bathroom', 'Bath Mat', 19, 0.8), ('Bathroom', 'Laundry Basket', 36, 1.5),
        ('Lighting', 'Desk Lamp', 54, 1.7), ('Lighting', 'Floor Lamp', 139, 5.4), ('Lighting', 'Pendant', 89, 1.9),
        ('Lighting', 'Candle', 9, 0.3), ('Lighting', 'Lantern', 29, 0.9),
        ('Garden', 'Planter', 23, 2.4), ('Garden', 'Watering Can', 18, 0.7), ('Garden', 'Hammock', 74, 2.1),
        ('Garden', 'Pruning Shears', 25, 0.3), ('Garden', 'Bird Feeder', 16, 0.5),
        ('Office', 'Notebook', 7, 0.2), ('Office', 'Fountain Pen', 42, 0.1), ('Office', 'Desk Chair', 229, 13.0),
        ('Office', 'Bookend', 15, 1.2), ('Office', 'Wall Calendar', 12, 0.3),
        ('Travel', 'Backpack', 84, 0.9), ('Travel', 'Water Bottle', 17, 0.3), ('Travel', 'Suitcase', 169, 3.6),
        ('Travel', 'Umbrella', 28, 0.4), ('Travel', 'Wash Bag', 20, 0.2)
    ][slot % 40 + 1] AS goods,
    [
        'Alder', 'Birch', 'Cove', 'Dune', 'Ember', 'Fjord', 'Grove', 'Heath', 'Isle', 'Juniper',
        'Kiln', 'Linden', 'Meadow', 'Nook', 'Orchard', 'Pebble', 'Quarry', 'Reed', 'Slate', 'Tide'
    ][intDiv(slot, 40) + 1] AS range_name
SELECT
    number + 1,
    range_name || ' ' || goods.2,
    goods.1,
    toDecimal64(toUInt32(goods.3 * (0.7 + 0.7 * chance(number, 1))), 2) + toDecimal64('0.90', 2),
    if(chance(number, 2) < 0.03, NULL, round(goods.4 * (0.9 + 0.3 * chance(number, 3)), 2)),
    chance(number, 4) < 0.93
FROM numbers(800);

-- 8,000 customers signed up before 2024 and 12,000 at an even pace since. One in eight of those
-- from before 2025 has a second version, from 2025.
INSERT INTO customers
WITH
    (n, salt) -> cityHash64(n, salt) % 1000000 / 1000000 AS chance,
    (list, share) -> list[toUInt32(share * length(list)) + 1] AS pick,
    number + 1 AS id,
    toDateTime('2024-01-01 00:00:00', 'UTC') + (toInt64(id) - 8001) * 5263 + toInt64(5000 * chance(id, 1)) AS signed_up,
    pick([
        ('DE', 1, 'de'), ('FR', 2, 'fr'), ('GB', 3, 'en'), ('SE', 4, 'sv'), ('NL', 5, 'nl'), ('ES', 6, 'es'),
        ('US', 9, 'en'), ('IT', 7, 'it'), ('DK', 4, 'da'), ('BE', 5, 'fr'), ('PL', 8, 'pl'), ('AT', 1, 'de'),
        ('CA', 10, 'en'), ('NO', 4, 'no'), ('PT', 6, 'pt'), ('JP', 11, 'ja'), ('AU', 12, 'en'), ('IE', 3, 'en'),
        ('CZ', 8, 'cs'), ('NZ', 12, 'en')
    ], pow(chance(id, if(version = 2 AND chance(id, 2) < 0.3, 3, 4)), 1.7)) AS home,
    pick([
        'Anna', 'Lucas', 'Emma', 'Noah', 'Sofia', 'Liam', 'Léa', 'Mateo', 'Freja', 'Hugo', 'Amara', 'Jonas',
        'Chloé', 'Omar', 'Ingrid', 'Luca', 'Yuki', 'Daan', 'Inês', 'Oliver', 'Zofia', 'Elias', 'Priya', 'Tomás',
        'Maja', 'Kenji', 'Clara', 'Samuel', 'Nora', 'Felix', 'Aisha', 'Marek', 'Giulia', 'Arthur', 'Mei', 'Søren'
    ], chance(id, 5)) AS first_name,
    pick([
        'Müller', 'Martin', 'Smith', 'García', 'Rossi', 'Andersson', 'de Vries', 'Kowalski', 'Silva', 'Dubois',
        'Schneider', 'O''Brien', 'Nielsen', 'Tanaka', 'Novák', 'Peeters', 'Brown', 'Moreau', 'Fischer', 'López',
        'Bianchi', 'Larsen', 'Khan', 'Nguyen', 'Taylor', 'Weber', 'Jansen', 'Okafor', 'Lindqvist', 'Costa',
        'Wilson', 'Haddad', 'Sato', 'Patel', 'Laurent', 'Berg', 'Romano', 'Walsh', 'Chen', 'Hoffmann'
    ], chance(id, 6)) AS last_name,
    replaceRegexpAll(lower(normalizeUTF8NFD(replaceAll(first_name || '.' || last_name, 'ø', 'o'))), '[^a-z.]', '') AS mailbox
SELECT
    id,
    first_name || ' ' || last_name,
    if(chance(id, 7) < 0.004, 0, home.2),
    arrayFilter(
        (tag, share) -> chance(id, tag) < share * version,
        ['vip', 'business', 'gift_buyer', 'early_access'], [0.04, 0.09, 0.2, 0.06]),
    toJSONString(CAST(
        (home.3, chance(id, 8) < 0.3 * version, tuple(toUInt32(pow(chance(id, 9), 3) * 2000 * version))),
        'Tuple(language String, newsletter Bool, loyalty Tuple(points UInt32))')),
    mailbox || toString(id) || pick(['@example.com', '@example.org', '@example.net'], chance(id, 10)),
    home.1,
    signed_up,
    if(version = 1, signed_up, toDateTime('2025-01-01 00:00:00', 'UTC') + toUInt32(chance(id, 11) * 364 * 86400)),
    [1, 1, 1, 2, 2, 3][id % 6 + 1]
FROM numbers(20000)
ARRAY JOIN if(toYear(signed_up) < 2025 AND chance(id, 12) < 0.125, [1, 2], [1]) AS version;

-- Orders before their totals are known. Each day gets its share of 200,000: the shop grows, sells
-- more at weekends and before Christmas, and less in August.
CREATE TABLE baskets ENGINE = Memory AS
WITH
    (n, salt) -> cityHash64(n, salt) % 1000000 / 1000000 AS chance,
    days AS (
        SELECT
            number AS day,
            toDate('2024-01-01') + number AS date,
            toUInt64(1000 * (1 + number / 1500) * (0.9 + 0.2 * chance(number, 1))
                * [0.92, 0.82, 0.9, 0.95, 1, 0.96, 0.88, 0.8, 0.97, 1.05, 1.35, 1.5][toMonth(date)]
                * [1.02, 0.96, 0.94, 0.95, 0.9, 1.05, 1.2][toDayOfWeek(date)]
                * if(date IN ('2024-11-29', '2025-11-28'), 2.6, 1)
                * if(toMonth(date) = 12 AND toDayOfMonth(date) > 22, 0.5, 1)) AS weight,
            sum(weight) OVER (ORDER BY number) AS so_far,
            intDiv(200000 * (so_far - weight), sum(weight) OVER ()) AS before,
            intDiv(200000 * so_far, sum(weight) OVER ()) - before AS today
        FROM numbers(731)
    )
SELECT
    toUInt64(before + position + 1) AS id,
    toUInt32(pow(chance(id, 2), 1.25) * (8000 + intDiv(day * 86400, 5263))) + 1 AS customer_id,
    toDateTime('2024-01-01 00:00:00', 'UTC') + day * 86400
        + toUInt32(86399 * pow((position + chance(id, 3)) / today, 0.6)) AS placed_at,
    if(chance(id, 4) < 0.12, if(toMonth(date) > 10, 'WINTER10', 'HELLO10'), NULL) AS coupon,
    [1, 1, 1, 2, 2, 3][customer_id % 6 + 1] AS org_id
FROM days
ARRAY JOIN range(toUInt32(today)) AS position;

INSERT INTO order_items
WITH
    (n, salt) -> cityHash64(n, salt) % 1000000 / 1000000 AS chance,
    (SELECT arrayMap(product -> product.2, arraySort(groupArray((id, price)))) FROM products) AS prices
SELECT
    id,
    line,
    toUInt32(800 * pow(chance(id * 8 + line, 5), 1.9)) + 1 AS product_id,
    toUInt8(1 + 4 * pow(chance(id * 8 + line, 6), 7)) AS quantity,
    if(coupon IS NULL, prices[product_id], prices[product_id] * 9 / 10) AS unit_price,
    unit_price * quantity,
    org_id
FROM baskets
ARRAY JOIN range(1, 2 + toUInt8(6 * pow(chance(id, 7), 1.39))) AS line;

INSERT INTO orders
WITH
    (n, salt) -> cityHash64(n, salt) % 1000000 / 1000000 AS chance,
    b.placed_at + toUInt32(3600 * (6 + 110 * pow(chance(b.id, 8), 2))) AS leaves_at
SELECT
    b.id,
    b.customer_id,
    b.placed_at,
    multiIf(
        chance(b.id, 9) < 0.035, 'cancelled',
        chance(b.id, 9) < 0.045, 'pending',
        chance(b.id, 9) < 0.11 OR toYear(leaves_at) > 2025, 'paid',
        chance(b.id, 9) < 0.135, 'refunded',
        'shipped') AS status,
    i.total,
    map(
        'channel', ['web', 'app', 'marketplace'][toUInt8(3 * pow(chance(b.id, 10), 1.9)) + 1],
        'payment', ['card', 'wallet', 'transfer', 'invoice'][toUInt8(4 * pow(chance(b.id, 11), 2.4)) + 1]),
    b.coupon,
    if(status IN ('shipped', 'refunded'), leaves_at, NULL),
    b.org_id
FROM baskets AS b
JOIN (SELECT order_id, sum(amount) AS total FROM order_items GROUP BY order_id) AS i ON i.order_id = b.id;

DROP TABLE baskets;
