CREATE VIEW order_counts AS SELECT org_id, count() AS orders FROM orders GROUP BY org_id
