//! What cannot be kept is refused, with its position.

use tenon_core::{Code, import_sql};
use tenon_tests::Account;

use super::{settle, shop};

#[tokio::test]
async fn a_refusal_points_at_its_cause() {
    let db = shop().await;
    for (sql, code, cause) in [
        ("DROP TABLE people", Code::Unsupported, "DROP"),
        ("SELECT 1; SELECT 2", Code::Unsupported, "SELECT"),
        ("SELECT id FROM people INTO OUTFILE 'x'", Code::Unsupported, "INTO"),
        ("SELECT * APPLY(max) FROM people", Code::Unsupported, "APPLY"),
        ("SELECT COLUMNS('^b') FROM people", Code::Unsupported, "COLUMNS"),
        ("SELECT id FROM people PASTE JOIN bosses", Code::Unsupported, "PASTE"),
        ("SELECT id FROM {t:Identifier}", Code::Unsupported, "{"),
        ("SELECT id FROM people LIMIT 1 + 1", Code::Unsupported, "1 + 1"),
        (
            "SELECT id, boss FROM people ORDER BY id WITH FILL INTERPOLATE (boss)",
            Code::Unsupported,
            "INTERPOLATE",
        ),
        ("SELECT id FROM people SETTINGS prefer_column_name_to_alias = 1", Code::Unsupported, "1"),
        ("SELECT name, name FROM people", Code::DuplicateName, "name"),
        ("SELECT nmae FROM people", Code::UnknownColumn, "nmae"),
        ("SELECT é FROM people", Code::Syntax, "é"),
        ("SELECT id FROM peeple", Code::UnknownTable, "peeple"),
        ("SELECT summ(id) FROM people", Code::UnknownFunction, "summ"),
        ("SELECT id FROM people WHERE name = 'open", Code::Syntax, "'open"),
        ("SELECT id FROM people WHERE ORDER BY id", Code::Syntax, "BY"),
    ] {
        let refusal =
            settle(&db, Account::Full, |context| import_sql(sql, context)).await.expect_err(sql);
        let first = &refusal.0[0];
        assert_eq!(
            (first.code, &sql[first.span.clone().unwrap()]),
            (code, cause),
            "{sql}: {first}"
        );
    }
}
