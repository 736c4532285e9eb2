SELECT 1 + 2 * 3, (1 + 2) * 3, 10 - (3 - 1), 10 - 3 - 1, 7 DIV 2, 7 MOD 4, 7 % 5, -(1 + 2), 'a' || 'b' || 'c';
SELECT NOT id = 1, (NOT id) = 1, NOT town IS NULL, (id = 1) = (id = 2), id = 1 OR id = 2 AND boss = 0, (id = 1 OR id = 2) AND boss = 0 FROM people;
SELECT id > 2 ? 'late' : (id = 1 ? 'first' : 'early'), CASE WHEN id = 1 THEN 'one' WHEN id = 2 THEN 'two' END, CASE boss WHEN 1 THEN 10 ELSE 20 END FROM people;
SELECT CAST(id AS String), CAST(id, 'Float64'), id::Nullable(Int8), 0.1::Decimal(38, 30), '5'::UInt8, [1, 2]::Array(UInt64), -1::Int8 FROM people;
SELECT EXTRACT(YEAR FROM born), extract(name, '[A-Z]'), substring(name FROM 1 FOR 1), substring(name, 2), trim(LEADING 'A' FROM name), trim(name), position('d' IN name) FROM people;
SELECT DATE '2025-01-31' + INTERVAL 1 MONTH, born - INTERVAL '2' year, born + INTERVAL '3 day', born + INTERVAL id WEEK, dateDiff(day, born, DATE '2025-01-01'), date_add(month, 1, born) FROM people;
SELECT 'it''s', 'a\'b', 'tab\there', 'back\\slash', '\d+', '\x41', hex('\xFF'), '?', '{x:UInt8}', '-- no comment';
SELECT home.x, home.2, tags[1], extra['k'], extra.keys, tags.size0, (1, 2).1, [[1], [2]][2][1] FROM people;
SELECT info.level, info.via, info.via.:String, line.sku, line.n[1] FROM sales;
SELECT town IS NOT DISTINCT FROM NULL, name NOT LIKE 'A%', name ILIKE 'a%', name REGEXP '^[AB]', id NOT BETWEEN 2 AND 3, left(name, 1), if(id = 1, 1, 0) FROM people;
SELECT quantileExact(0.5)(qty), quantilesExact(0.1, 0.9)(qty), sumIf(total, state = 'paid'), uniqExactArray(line.sku), count(*) FILTER (WHERE qty > 1), argMax(id, total), sumOrNullIf(qty, 0) FROM sales;
SELECT dictGet('names', 'name', id), dictGetOrDefault(names, 'name', id, 'none'), dictHas('names', id) FROM people;
SELECT id, row_number() OVER (PARTITION BY person ORDER BY id DESC), sum(total) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND CURRENT ROW), count() OVER () FROM sales;
SELECT id, rank() OVER w, sum(qty) OVER (w ROWS UNBOUNDED PRECEDING) FROM sales WINDOW w AS (PARTITION BY state ORDER BY id);
SELECT person, sum(total) AS t, t / sum(t) OVER () AS share, sum(sum(total)) OVER (ORDER BY person) FROM sales GROUP BY person;
SELECT id, row_number() OVER (PARTITION BY person ORDER BY id) AS n FROM sales QUALIFY n = 1;
SELECT arrayMap(x, y -> x * y + id, [1, 2], [3, 4]), name LIKE 'A#%' ESCAPE '#', x'4142', b'01000001', today = today() FROM people;
SELECT arrayJoin(tags) AS tag, count() FROM people GROUP BY tag;
SELECT toStartOfMonth(at), toMonday(at) AS week, toDate(at) AS day, count() FROM sales GROUP BY ALL;
/* outer /* inner */ */ SELECT id, -- why
  name, # and why
FROM people FORMAT JSON;
FROM people SELECT name WHERE id = 1;
