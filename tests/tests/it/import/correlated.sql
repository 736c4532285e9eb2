SELECT name FROM people p WHERE EXISTS (SELECT * FROM sales WHERE person = p.id AND qty > 1);
SELECT name FROM people WHERE NOT EXISTS (SELECT 1 FROM sales s WHERE s.person = boss);
SELECT id FROM sales a WHERE total = (SELECT max(total) FROM sales b WHERE b.person = a.person);
SELECT id, (SELECT max(qty) FROM sales WHERE person = boss) AS most FROM people;
SELECT id FROM people t WHERE EXISTS (SELECT 1 FROM sales t WHERE person = boss);
