//! The rows seen add up to the cell that was clicked, and a filter keeps the numbers that were shown.

use tenon_workbench::api::{Drill, DrillMenu, DrillTest, Drilled, OutputSpec, Spot, SpotRow};

use super::*;

/// Times are 25 minutes apart, across the night when clocks go back in Paris. Keys repeat with
/// periods that have no common factor.
const TABLES: &str = "
    CREATE TABLE sales ENGINE = MergeTree ORDER BY id AS SELECT
        number AS id,
        toUInt8(number % 4) AS shop_id,
        [NULL, '', 'NULL', 'it''s \\\\ <b>', 'a'][number % 5 + 1] AS label,
        CAST(number % 3, 'Enum8('''' = 0, ''paid'' = 1, ''on, hold'' = 2)') AS status,
        [0.1, 1 / 3, nan, inf, -1e-7, NULL, 0.30000000000000004][number % 7 + 1] AS ratio,
        toFloat32(number % 2 / 10 + 0.1) AS small,
        toUInt64(18446744073709551615) - toUInt64(number % 2) AS wrapped,
        toUInt256('99999999999999999999999999999999999990') + number % 2 AS wide,
        range(number % 3) AS list,
        number % 2 = 0 ? true : false AS flag,
        toDateTime('2025-10-25 21:30:00', 'UTC') + number * 1500 AS at,
        toDateTime64('2025-10-25 23:59:59.999', 3, 'Asia/Kathmandu') + number * 600 AS local,
        if(number < 6, toDate(number), toDate('2024-12-20') + number * 3) AS day,
        toDecimal64(number * number + 1, 2) AS total
    FROM numbers(24);
    CREATE TABLE shops (id UInt8, city String) ENGINE = Memory;
    INSERT INTO shops VALUES (0, 'Oslo'), (1, ''), (2, 'Oslo');
    CREATE TABLE lines ENGINE = MergeTree ORDER BY tuple() AS
        SELECT toUInt64(number % 10) AS sale_id, number % 2 AS kind, 3 AS units FROM numbers(37)";

type Rows = Vec<Vec<Option<String>>>;

fn sales(keys: Json, more: Json) -> Json {
    let mut select = keys.as_array().unwrap().clone();
    select.extend([
        json!({"expr": "sum(s.total)", "as": "amount"}),
        json!({"expr": "count()", "as": "n"}),
    ]);
    let mut query = json!({"from": {"table": "sales", "as": "s"}, "select": select});
    query.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    query
}

fn cell(row: usize, column: usize) -> Spot {
    Spot { row: SpotRow::Row { index: row as u32 }, column: column as u32 }
}

fn number(cell: &Option<String>) -> f64 {
    cell.as_ref().map_or(0.0, |text| text.parse().unwrap())
}

struct Table {
    names: Vec<String>,
    rows: Rows,
}

impl Table {
    #[track_caller]
    fn place(&self, name: &str) -> usize {
        self.names.iter().position(|own| own == name).unwrap_or_else(|| panic!("{:?}", self.names))
    }

    #[track_caller]
    fn sum(&self, name: &str) -> f64 {
        let place = self.place(name);
        self.rows.iter().map(|row| number(&row[place])).sum()
    }
}

impl App {
    async fn table_of(&self, id: u32, document: Document) -> Table {
        let text = document.text.clone();
        let result = self.session.run(id, document, Vec::new(), |_| {}).await;
        let result = result.unwrap_or_else(|failure| panic!("{failure}\n{text}"));
        let rows = self.session.result_rows(id, 0, result.row_count).unwrap();
        Table {
            names: result.columns.into_iter().map(|column| column.name).collect(),
            rows: rows.into_iter().map(|row| row.0).collect(),
        }
    }

    async fn table(&self) -> Table {
        self.table_of(1, self.document.clone()).await
    }

    /// The result that a drill leads to. The tab stays as it was.
    async fn drilled(&self, spot: Spot, drill: Drill) -> Table {
        let drilled = self.session.drill(1, self.document.clone(), spot, drill).await;
        let document = match drilled
            .unwrap_or_else(|no| panic!("{no} at {spot:?} of {}", self.document.text))
        {
            Drilled::Edit { view } => Document { text: view.text, ..self.document.clone() },
            Drilled::Tab { document, .. } => document,
        };
        self.table_of(2, document).await
    }

    fn menu(&self, spot: Spot) -> DrillMenu {
        self.session.drill_menu(1, self.document.clone(), spot).unwrap()
    }

    async fn expect_rows_to_add_up(&mut self, query: Json) {
        let table = self.open(query.clone()).table().await;
        assert!(!table.rows.is_empty(), "{query}");
        let (amount, n) = (table.place("amount"), table.place("n"));
        for (index, row) in table.rows.iter().enumerate() {
            let seen = self.drilled(cell(index, amount), Drill::Rows).await;
            let expected = (number(&row[amount]), number(&row[n]));
            assert_eq!((seen.sum("total"), seen.rows.len() as f64), expected, "{row:?} of {query}");
        }
    }

    /// Keeping and excluding each value of a column must split the rows, and change none.
    async fn expect_filters_to_split(&mut self, query: Json, name: &str) {
        let table = self.open(query.clone()).table().await;
        let (column, mut tried) = (table.place(name), Vec::new());
        for (index, clicked) in table.rows.iter().enumerate() {
            if tried.contains(&&clicked[column]) {
                continue;
            }
            tried.push(&clicked[column]);
            for test in [DrillTest::Is, DrillTest::IsNot] {
                let drill = Drill::Filter { column: column as u32, test };
                let mut left = self.drilled(cell(index, column), drill).await.rows;
                let mut expected = table.rows.clone();
                expected.retain(|row| (row[column] == clicked[column]) == (test == DrillTest::Is));
                left.sort();
                expected.sort();
                assert_eq!(left, expected, "{test:?} {clicked:?} of {query}");
            }
        }
    }

    fn set_time(&self, settings: Json) {
        let file = self.folder().join("tenon.json");
        let mut config: Json = serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
        config.as_object_mut().unwrap().extend(settings.as_object().unwrap().clone());
        std::fs::write(file, config.to_string()).unwrap();
        self.session.reload_project().unwrap();
    }
}

#[tokio::test]
async fn keys_of_every_kind_find_their_rows_again() {
    let mut app = App::on(&Database::new(TABLES).await).await;
    for key in ["label", "status", "ratio", "small", "wrapped", "wide", "list", "flag"] {
        app.expect_rows_to_add_up(sales(json!([key]), json!({}))).await;
        app.expect_filters_to_split(sales(json!([key]), json!({})), key).await;
    }
    let derived = json!([{"expr": "s.id % 2", "as": "odd"}, {"expr": "odd + 1", "as": "next"}]);
    let filters = json!({"where": {"all": ["next > 0", "s.id > 3", {"expr": "amount", "op": "gt", "value": 5}]}});
    app.expect_rows_to_add_up(sales(derived, filters)).await;
    app.expect_filters_to_split(json!({"from": {"table": "sales"}}), "label").await;
}

#[tokio::test]
async fn buckets_find_their_rows_in_any_zone() {
    let mut app = App::on(&Database::new(TABLES).await).await;
    let bucket = |expr, bucket| sales(json!([{"expr": expr, "bucket": bucket}]), json!({}));
    for (expr, size) in
        [("local", "hour"), ("local", "90 minute"), ("at", "5 hour"), ("day", "quarter")]
    {
        app.expect_rows_to_add_up(bucket(expr, size)).await;
    }
    app.expect_filters_to_split(bucket("day", "3 week"), "day").await;
    app.expect_rows_to_add_up(sales(
        json!([{"expr": "day", "bucket": "week"}]),
        json!({"where": "id < 9"}),
    ))
    .await;
    app.set_time(json!({"time_zone": "Europe/Paris", "week_start": "sunday"}));
    for size in ["hour", "2 hour", "day", "week"] {
        app.expect_rows_to_add_up(bucket("at", size)).await;
    }
    app.expect_filters_to_split(bucket("at", "2 hour"), "at").await;
    // Shown on another clock than the one that filters are read on.
    app.expect_rows_to_add_up(sales(json!(["local"]), json!({"where": "id < 3"}))).await;
}

#[tokio::test]
async fn subtotals_totals_and_missing_sides_find_their_rows() {
    let mut app = App::on(&Database::new(TABLES).await).await;
    let keys = || json!(["label", "flag"]);
    let rollup = json!({"group_by": {"rollup": ["label", "flag"]}, "where": "s.id % 5 < 2"});
    app.expect_rows_to_add_up(sales(keys(), rollup.clone())).await;
    app.expect_filters_to_split(sales(keys(), rollup), "label").await;
    let zeros = json!({"group_by": {"cube": ["status"]}, "subtotal_keys": "default"});
    app.expect_rows_to_add_up(sales(json!(["status"]), zeros)).await;

    let join = json!([{"table": "shops", "as": "p", "kind": "left", "on": "s.shop_id = p.id"}]);
    app.expect_rows_to_add_up(sales(json!(["p.city"]), json!({"joins": join}))).await;
    app.expect_filters_to_split(sales(json!(["p.city"]), json!({"joins": join})), "city").await;
    let note = app.run(json!({})).await.unwrap().notes.remove(0);
    assert_eq!(note.message, "In 1 of 3 rows nothing in shops matches, so `city` is NULL.");
    assert_eq!(app.edit(json!(note.fixes[1].edit)).table().await.sum("n"), 18.0);

    let totals = Spot { row: SpotRow::Totals, column: 1 };
    app.open(sales(json!(["flag"]), json!({"totals": true, "limit": 1, "where": "id < 3"})))
        .table()
        .await;
    assert_eq!(app.drilled(totals, Drill::Rows).await.sum("total"), 1.0 + 2.0 + 5.0);
    app.open(sales(json!(["flag"]), json!({"totals": true, "having": "n > 0"}))).table().await;
    assert!(app.menu(totals).note.unwrap().contains("leaves some out of the totals"));
    let many: Vec<_> = (1..=13).map(|key| format!("s.id + {key}")).collect();
    app.open(sales(
        json!(many),
        json!({"group_by": {"cube": many}, "where": "id = 0", "limit": 1}),
    ))
    .table()
    .await;
    assert!(app.menu(cell(0, 0)).note.unwrap().contains("more than 12 keys"));
    app.open(sales(json!([]), json!({"group_by": ["s.flag"]}))).table().await;
    let menu = app.menu(cell(0, 0));
    assert!(menu.choices.iter().all(|choice| choice.drill != Drill::Rows));
    assert!(menu.note.unwrap().contains("`s.flag`, which is not shown"));
}

#[tokio::test]
async fn unions_stages_limits_and_windows_keep_their_numbers() {
    let mut app = App::on(&Database::new(TABLES).await).await;
    let branch = |filter: &str| sales(json!(["flag"]), json!({"where": filter}));
    let union =
        json!({"combine": {"op": "union_all", "queries": [branch("id < 5"), branch("id > 9")]}});
    app.expect_rows_to_add_up(union.clone()).await;
    app.expect_filters_to_split(union, "flag").await;
    let renamed = json!([{"expr": "t.flag", "as": "even"}, "t.amount", "t.n"]);
    app.expect_rows_to_add_up(
        json!({"from": {"query": branch("id > 2"), "as": "t"}, "select": renamed}),
    )
    .await;

    let middle = sales(json!(["label"]), json!({"order_by": ["amount"], "limit": 2, "offset": 1}));
    app.expect_rows_to_add_up(middle.clone()).await;
    app.expect_filters_to_split(middle, "label").await;
    let ranked = json!(["status", {"expr": "rank() OVER (ORDER BY sum(s.total))", "as": "place"}]);
    app.expect_rows_to_add_up(sales(ranked.clone(), json!({"where": "place > 1"}))).await;
    for name in ["status", "place", "amount"] {
        app.expect_filters_to_split(sales(ranked.clone(), json!({})), name).await;
    }
    let best = json!({"where": "rank() OVER (ORDER BY sum(s.total)) > 1"});
    app.expect_filters_to_split(sales(json!(["status"]), best), "status").await;
    app.expect_filters_to_split(
        sales(json!(["status", {"expr": "avg(-s.total / 7.1e0)", "as": "mean"}]), json!({})),
        "mean",
    )
    .await;
    let hidden = json!({"from": {"table": "sales"}, "select": ["flag", {"expr": "sum(total)", "as": "total"}]});
    app.expect_filters_to_split(hidden, "total").await;
}

#[tokio::test]
async fn a_measure_shows_the_rows_that_it_counted() {
    let mut app = App::on(&Database::new(TABLES).await).await;
    let query = json!({
        "from": {"table": "sales", "as": "s"},
        "joins": [{"table": "lines", "as": "l", "on": "s.id = l.sale_id", "cardinality": "one_to_many"}],
        "select": ["l.kind", "sum(s.total)", "sum(l.units * 2)", "countIf(l.sale_id IN (1, 2) OR ',)' = '')"],
    });
    for cardinality in ["one_to_many", "many_to_many"] {
        let mut query = query.clone();
        query["joins"][0]["cardinality"] = json!(cardinality);
        let table = app.open(query).table().await;
        for (index, row) in table.rows.iter().enumerate() {
            let seen = async |column| app.drilled(cell(index, column), Drill::Rows).await;
            assert_eq!(seen(1).await.sum("total"), number(&row[1]), "{cardinality}");
            assert_eq!(seen(2).await.sum(&table.names[2]), number(&row[2]), "{cardinality}");
            assert_eq!(seen(3).await.rows.len() as f64, number(&row[3]), "{cardinality}");
        }
    }
}

#[tokio::test]
async fn a_group_breaks_out_into_parts_that_add_up() {
    let mut app = App::on(&Database::new(TABLES).await).await;
    let month = json!([{"expr": "s.day", "bucket": "month", "as": "month"}]);
    let more = json!({"order_by": [{"expr": "amount", "direction": "desc"}], "limit": 1, "having": "n > 3"});
    let table = app.open(sales(month, more)).table().await;
    let offered = app.menu(cell(0, 1)).break_outs;
    assert!(
        offered.iter().all(|choice| choice.label != "day · by month" && choice.label != "list")
    );
    for label in ["label", "day · by week", "at · hour of day"] {
        let choice = offered.iter().find(|choice| choice.label == label).unwrap();
        let parts = app.drilled(cell(0, 1), choice.drill.clone()).await;
        assert!(parts.rows.len() > 1, "{label}");
        assert_eq!(parts.sum("amount"), table.sum("amount"), "{label}");
    }

    app.open(sales(json!(["flag"]), json!({}))).table().await;
    let heading = Spot { row: SpotRow::Heading, column: 1 };
    let by = OutputSpec { expr: "s.status".to_owned(), ..OutputSpec::default() };
    assert_eq!(app.drilled(heading, Drill::BreakOut { by }).await.rows.len(), 6);
    app.open(json!({"from": {"table": "sales"}, "select": ["id", "label"], "limit": 7}))
        .table()
        .await;
    let counts = app.drilled(heading, Drill::CountValues).await;
    assert_eq!((counts.rows.len(), counts.sum("rows")), (5, 7.0));

    let rows = app.drilled(cell(0, 1), Drill::Rows).await;
    assert_eq!((rows.sum("id"), rows.names.len()), (f64::from(5 + 10 + 15 + 20), 14));

    app.filter("id", "gt", &["2"]);
    let refusal = app.session.drill_menu(1, app.document.clone(), heading).unwrap_err();
    assert!(refusal.message.contains("Run it again"));
}
