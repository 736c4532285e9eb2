//! A column's type holds every one of its values exactly.

use serde_json::json;
use tenon_tests::{Account, Dice};

use super::{Site, assert_says};

#[tokio::test]
async fn no_digit_is_lost() {
    let cases = [
        (["-9007199254740993", "1"], "Int64"),
        (["18446744073709551615", "1"], "UInt64"),
        (["18446744073709551616", "-1"], "Int128"),
        (["1234567890123456789012345678901234567890", "1"], "Int256"),
        (["0.1", "1234567890123456.78"], "Decimal(18, 2)"),
        (["0.1234567890123456789012", "1"], "Decimal(38, 22)"),
        (["0.30000000000000004", "1e-300"], "Float64"),
        (["-inf", "1.5"], "Float64"),
        (["007", "12"], "String"),
        (["+4412345678", "+3312345678"], "String"),
        (["10.100.200.150", "192.168.100.200"], "String"),
        (["12E3", "40E1"], "String"),
        (["1.2.10", "1.3.11"], "String"),
        (["$5", "€5"], "String"),
        (["1969-12-31", "2200-01-01"], "Date32"),
        (["2025-01-01", "9999-12-31"], "String"),
        (["1969-12-31 23:59:59.750", "2025-01-01 00:00:00.000"], "DateTime64(3, 'UTC')"),
    ];
    let line = |row: usize| cases.map(|(values, _)| values[row]).join(",");
    let names: Vec<_> = (0..cases.len()).map(|index| format!("c{index}")).collect();
    let file = format!("{}\n{}\n{}\n", names.join(","), line(0), line(1));
    let types: Vec<_> =
        names.iter().zip(cases).map(|(name, (_, kind))| format!("{name} {kind}")).collect();
    for account in [Account::Full, Account::Old] {
        let site = Site::with(account, json!({"version": 1}), "").await;
        site.replace("exact.csv", &file, &[]).await;
        assert_eq!(site.columns().await, types.join(", "));
        let texts = site.database.sql("SELECT * APPLY toString FROM t").await;
        assert_eq!(texts, json!([0, 1].map(|row| cases.map(|(values, _)| values[row]))));
    }
}

#[tokio::test]
async fn the_last_row_counts_as_much_as_the_first() {
    let site = Site::new("").await;
    let file =
        format!("a,b,c,d,e\n{}0.125,,n°7,01/13/2025,05\n", "1,2,3,01/02/2025,5\n".repeat(20_000));
    let notes = site.replace("long.csv", file, &[]).await;
    assert_says(&notes, &["On line 20002, `c` has `n°7`, which is not a number"]);
    assert_eq!(
        site.columns().await,
        "a Decimal(18, 3), b Nullable(Int64), c String, d Date, e String"
    );
    let sums = site.database.sql("SELECT sum(a), count(b), min(d), min(e) FROM t").await;
    assert_eq!(sums, json!([["20000.125", "20000", "2025-01-02", "05"]]));
}

#[tokio::test]
async fn times_are_on_the_projects_clock() {
    let site =
        Site::with(Account::Full, json!({"version": 1, "time_zone": "Europe/Paris"}), "").await;
    let file = "at\n2025-07-01 12:00\n2025-07-01T10:00:00Z\n\"Tue, 01 Jul 2025 06:00:00 -0400\"\n1 Jul 2025 12:00 PM\n";
    site.replace("times.csv", file, &[]).await;
    assert_eq!(site.columns().await, "at DateTime('Europe/Paris')");
    let instants = "SELECT toString(at, 'UTC'), count() FROM t GROUP BY ALL";
    assert_eq!(site.database.sql(instants).await, json!([["2025-07-01 10:00:00", "4"]]));

    let skipped = "at\n2025-03-30 02:30:00\n";
    assert_says(
        &site.refusal("gap.csv", skipped, &[]).await,
        &["line 2", "does not exist in Europe/Paris"],
    );
    site.replace("gap.csv", skipped, &[("time-zone", "UTC")]).await;
    assert_eq!(site.rows().await, json!([["2025-03-30 02:30:00"]]));
}

#[tokio::test]
async fn a_given_type_reads_what_a_guess_may_not() {
    let site = Site::new("").await;
    let file = "day,at,stamp,ok,n,tags,note\n45720,45720.6041666667,1741098600000,yes,007,\"['a']\",x\n\
                20250305,45721,1741098600,N,,[],y\n";
    let types =
        ["day=Date", "At=DateTime", "stamp=DateTime", "ok=Bool", "n=UInt8", "tags=Array(String)"];
    let settings = [&types.map(|given| ("type", given))[..], &[("skip-column", "note")]].concat();
    site.replace("typed.csv", file, &settings).await;
    let expected = json!([
        ["2025-03-04", "2025-03-04 14:30:00", "2025-03-04 14:30:00", true, 7, ["a"]],
        ["2025-03-05", "2025-03-05 00:00:00", "2025-03-04 14:30:00", false, null, []],
    ]);
    assert_eq!(site.rows().await, expected);
    assert_says(&site.replace("serial.csv", "day\n45720\n", &[]).await, &["--type day=Date"]);
}

#[tokio::test]
async fn random_amounts_come_back_as_they_were_meant() {
    let (site, mut dice) = (Site::new("").await, Dice(6));
    for (group, point) in [(",", "."), (".", ","), ("\u{202f}", ","), ("'", ".")] {
        let (mut file, mut expected) = ("n;amount\n".to_owned(), Vec::new());
        for line in 0..200 {
            let mut groups = vec![(1 + dice.below(999)).to_string()];
            groups.extend((0..dice.below(8)).map(|_| format!("{:03}", dice.below(1000))));
            let (sign, fraction) = (["", "-"][dice.below(2)], format!("{}1", dice.below(1000)));
            file += &format!("{line};{sign}{}{point}{fraction}\n", groups.join(group));
            expected.push([format!("{sign}{}.{fraction}", groups.concat())]);
        }
        site.replace("amounts.csv", file, &[]).await;
        assert_eq!(site.database.sql("SELECT amount FROM t ORDER BY n").await, json!(expected));
    }
}
