//! Changing rows by hand, and keeping a query in the database.

use serde_json::{Value as Json, json};
use tenon_clickhouse::{ConnectOptions, Connection};
use tenon_core::Statement;
use tenon_project::Project;
use tenon_workbench::api::{Failure, FailureCode, TableRow, WritePreview, WriteSpec};

use super::App;

/// A project on its own embedded engine, and a way to that engine past the app.
struct Desk {
    app: App,
    direct: Connection,
}

impl Desk {
    async fn new(script: &[&str]) -> Self {
        let app = App::new();
        let folder = app.session.create_project("project".to_owned(), None).await.unwrap().folder;
        let engine = Project::open(folder).unwrap().start_engine().await.unwrap();
        let direct = Connection::open(ConnectOptions::embedded(engine)).await.unwrap();
        for sql in script {
            direct.execute(sql).await.unwrap();
        }
        app.session.reconnect(None).await.unwrap();
        Self { app, direct }
    }

    async fn sql(&self, sql: &str) -> Json {
        tenon_tests::to_json(&self.direct.fetch(&Statement::new(sql)).await.unwrap().rows)
    }

    async fn rows(&self, table: &str) -> Result<Vec<TableRow>, Failure> {
        let database = self.direct.info().database.clone();
        Ok(self.app.session.editable_table(database, table.to_owned()).await?.rows)
    }

    fn row_spec(&self, table: &str, change: Json) -> WriteSpec {
        let spec = json!({"type": "row", "database": self.direct.info().database, "table": table, "change": change});
        serde_json::from_value(spec).unwrap()
    }

    async fn write(&self, spec: WriteSpec) -> Result<WritePreview, Failure> {
        let preview = self.app.session.preview_write(1, spec.clone()).await?;
        self.app.session.apply_write(2, spec, preview.clone()).await.map(|_| preview)
    }

    /// Sets a cell of the row at `place`, or with no column deletes the row.
    async fn change(
        &self,
        table: &str,
        place: usize,
        column: &str,
        text: Option<&str>,
    ) -> Result<WritePreview, Failure> {
        let row = self.rows(table).await?.remove(place);
        let kind = if column.is_empty() { "delete" } else { "edit" };
        self.write(self.row_spec(
            table,
            json!({"type": kind, "row": row, "cells": [{"column": column, "text": text}]}),
        ))
        .await
    }
}

#[tokio::test]
async fn a_change_touches_its_own_row_and_no_other() {
    let desk = Desk::new(&[
        r"CREATE TABLE t (id UInt8, name Nullable(String), raw String DEFAULT '\xff', share Float64 DEFAULT nan) ORDER BY id",
        "INSERT INTO t (id, name) VALUES (1, 'one'), (2, 'same key'), (2, NULL), (3, 'twin'), (3, 'twin')",
        "CREATE TABLE plans (id UInt8, plan String) ENGINE = ReplacingMergeTree ORDER BY id SETTINGS max_bytes_to_merge_at_max_space_in_pool = 1",
        "INSERT INTO plans VALUES (1, 'old'), (2, 'other')",
        "INSERT INTO plans VALUES (1, 'new')",
        "CREATE TABLE sums (id UInt8, n UInt8) ENGINE = SummingMergeTree ORDER BY id",
    ]).await;
    let place = async |name: Option<&str>| {
        desk.rows("t")
            .await
            .unwrap()
            .iter()
            .position(|row| row.cells[1].as_deref() == name)
            .unwrap()
    };

    let by_key = desk.change("t", 0, "name", Some("'; --")).await.unwrap();
    assert!(by_key.sql.contains("WHERE t.id = 1\n"), "{}", by_key.sql);
    desk.change("t", place(None).await, "name", Some("")).await.unwrap();
    desk.change("t", place(Some("same key")).await, "id", Some("9")).await.unwrap();
    let twins = desk.change("t", place(Some("twin")).await, "", None).await.unwrap();
    assert_eq!(twins.effect, "Deletes 2 rows in `t`.");
    let added = json!({"type": "add", "cells": [{"column": "id", "text": "4"}, {"column": "name", "text": null}]});
    desk.write(desk.row_spec("t", added)).await.unwrap();
    let expected =
        json!([[1, "'; --", "FF"], [2, "", "FF"], [4, null, "FF"], [9, "same key", "FF"]]);
    assert_eq!(desk.sql("SELECT id, name, hex(raw) FROM t ORDER BY id").await, expected);

    for text in ["300", "01"] {
        assert_eq!(
            desk.change("t", 0, "id", Some(text)).await.unwrap_err().code,
            FailureCode::InvalidValue
        );
    }
    let stale =
        desk.row_spec("t", json!({"type": "delete", "row": desk.rows("t").await.unwrap()[0]}));
    let shown = desk.app.session.preview_write(1, stale.clone()).await.unwrap();
    desk.direct.execute("INSERT INTO t (id, name) VALUES (1, 'newcomer')").await.unwrap();
    assert_eq!(
        desk.app.session.apply_write(2, stale, shown).await.unwrap_err().code,
        FailureCode::Conflict
    );
    assert_eq!(desk.sql("SELECT count() FROM t").await, json!([["5"]]));

    desk.change("plans", 0, "", None).await.unwrap();
    assert_eq!(desk.sql("SELECT * FROM plans").await, json!([[2, "other"]]));
    assert!(desk.rows("sums").await.unwrap_err().message.contains("SummingMergeTree"));
}

#[tokio::test]
async fn a_materialized_view_follows_inserts_only_where_that_gives_the_querys_rows() {
    let mut desk = Desk::new(&[
        "CREATE TABLE t (id Nullable(UInt8)) ORDER BY tuple()",
        "INSERT INTO t VALUES (1), (7)",
    ])
    .await;
    let save = |desk: &Desk, name: &str| {
        let target =
            json!({"form": "materialized_view", "name": name, "sort_by": ["id"], "replace": false});
        serde_json::from_value(json!({"type": "save_as", "document": desk.app.document, "values": [], "target": target})).unwrap()
    };
    desk.app.add("t").output("t.id").filter("t.id", "gt", &["5"]);
    let preview = desk.write(save(&desk, "big")).await.unwrap();
    assert_eq!(preview.effect, "Makes the materialized view `big` with 1 row.");
    desk.direct.execute("INSERT INTO t VALUES (2), (8)").await.unwrap();
    assert_eq!(desk.sql("SELECT * FROM big ORDER BY id").await, json!([[7], [8]]));

    desk.app.output("count()");
    assert!(desk.write(save(&desk, "counts")).await.unwrap_err().message.contains("has a measure"));
}

#[tokio::test]
async fn a_server_that_does_not_allow_writes_gets_none() {
    let db = tenon_tests::Database::new("CREATE TABLE t (id UInt8) ORDER BY id").await;
    let app = App::on(&db).await;
    let change = json!({"type": "add", "cells": [{"column": "id", "text": "1"}]});
    let spec = serde_json::from_value(
        json!({"type": "row", "database": db.name, "table": "t", "change": change}),
    );
    let refusal = app.session.preview_write(1, spec.unwrap()).await.unwrap_err();
    assert!(refusal.message.contains("only reads"), "{refusal}");
}
