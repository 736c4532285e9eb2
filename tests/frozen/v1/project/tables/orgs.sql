CREATE TABLE orgs (id UInt8, name String) ENGINE = MergeTree ORDER BY id
