//! A table of every type, odd names, and parameters of every kind.

#[rustfmt::skip]
#[allow(dead_code, unreachable_pub)]
#[path = "every_type.generated.rs"]
mod code;

use std::collections::HashMap;
use std::fs;
use std::time::{Duration, SystemTime};

use clickhouse::Client;
use serde_json::{Map, Value as Json, json};
use tempfile::TempDir;
use tenon_project::{CustomType, GenerateOptions, Language, Replace};

use self::code::*;
use super::Site;
use crate::project::{expect_file, project_with};

const BIG: u64 = 9_007_199_254_740_993;

/// Takes the place of a `String` in the generated Rust.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Page(String);

async fn site() -> (TempDir, Site) {
    let (folder, mut project) = project_with(&[]);
    let queries: Map<_, _> = serde_json::from_str(include_str!("queries.json")).unwrap();
    for (name, query) in queries {
        project.save_query(&name, &tenon_tests::definition(query), Replace::Nothing).unwrap();
    }
    let site = Site::start(project).await;
    for statement in include_str!("every_type.sql").split_terminator(";\n") {
        site.database.connection().execute(statement).await.unwrap();
    }
    site.database.refresh().await.unwrap();
    (folder, site)
}

/// Inputs of `find` as the app and TypeScript take them, as Rust does, and the ids that they find.
fn searches() -> Vec<(Json, FindParams, Vec<u64>)> {
    let all = || FindParams { least: Some(None), ..FindParams::default() };
    let (march_1, nine_in_tokyo) = (When::Day(Date(20_148)), When::At(DateTime(1_740_787_200)));
    let pages = vec!["it's".to_owned(), "x\ty".to_owned(), "D:\\new".to_owned()];
    let amounts = vec![Decimal(150), Decimal(12_345_678_901_234_567_891)];
    let second = "00000000-0000-0000-0000-000000000002";
    let unset = [
        (json!({}), all(), vec![1, 2, 3, BIG]),
        (json!({"top": 1}), FindParams { top: Some(1), ..all() }, vec![1]),
        (json!({"page": "D:\\new"}), FindParams { page: Some("D:\\new".into()), ..all() }, vec![1]),
        (json!({"page": "x\ty"}), FindParams { page: Some("x\ty".into()), ..all() }, vec![2]),
        (json!({"page": "NULL"}), FindParams { page: Some("NULL".into()), ..all() }, vec![BIG]),
        (json!({"pages": pages}), FindParams { pages: Some(pages), ..all() }, vec![1, 2, 3]),
        (json!({"pages": []}), FindParams { pages: Some(vec![]), ..all() }, vec![]),
        (
            json!({"ids": [2, BIG.to_string()]}),
            FindParams { ids: Some(vec![2, BIG]), ..all() },
            vec![2, BIG],
        ),
        (json!({"until": "2025-03-01"}), FindParams { until: Some(march_1), ..all() }, vec![1, 2]),
        (
            json!({"until": "2025-03-01T00:00:00Z"}),
            FindParams { until: Some(nine_in_tokyo), ..all() },
            vec![1],
        ),
        (
            json!({"during": ["2025-03-01", "2025-03-01"]}),
            FindParams { during: Some((march_1, march_1)), ..all() },
            vec![1, 2],
        ),
        (
            json!({"during": ["2025-03-01 09:00", "2025-03-02"]}),
            FindParams { during: Some((nine_in_tokyo, When::Day(Date(20_149)))), ..all() },
            vec![2, 3],
        ),
        (
            json!({"seen": "2025-03-01T09:00:00.251+09:00"}),
            FindParams { seen: Some(DateTime64(1_740_787_200_251)), ..all() },
            vec![2],
        ),
        (
            json!({"amounts": [1.5, "123456789012345678.91"]}),
            FindParams { amounts: Some(amounts), ..all() },
            vec![1, BIG],
        ),
        (
            json!({"type": "won't"}),
            FindParams { r#type: Some("won't".into()), ..all() },
            vec![1, 3, BIG],
        ),
        (
            json!({"kinds": ["won't"]}),
            FindParams { kinds: Some(vec![FindKinds::WonT]), ..all() },
            vec![2],
        ),
        (json!({"who": second}), FindParams { who: Some(Uuid((0, 2))), ..all() }, vec![2]),
    ];
    let mut searches = Vec::from(unset);
    searches.iter_mut().for_each(|(inputs, ..)| inputs["least"] = Json::Null);
    searches.push((json!({}), FindParams::default(), vec![2, 3, BIG]));
    let three = FindParams { least: Some(Some(Decimal(300))), ..all() };
    searches.push((json!({"least": 3}), three, vec![3, BIG]));
    searches
}

/// `[2,2,…,22]` is exactly 128 KiB.
fn longest_list() -> Vec<u64> {
    [vec![2; 65_534], vec![22]].concat()
}

#[tokio::test]
async fn rust_returns_every_value() {
    let (_folder, site) = site().await;
    let mut options = GenerateOptions::default();
    options.set_override(
        "visits.page",
        Language::Rust,
        CustomType::new("Page", Some("super".into())),
    );
    let rust = site.database.generate(&site.project, Language::Rust, &options).await.unwrap();
    expect_file("tests/tests/it/project/generated/every_type.generated.rs", &rust.code);
    let skipped: Vec<_> = rust.skipped.iter().filter_map(|s| s.what.split('`').nth(1)).collect();
    assert_eq!(skipped, ["who", "raw_states"]);

    let clients = site.clients().await;
    for client in &clients {
        check_values(client).await;
        check_parameters(client).await;
        let odd = fetch_odd(client).await.unwrap().remove(0);
        assert_eq!([odd.r#type, odd.self_, odd.ship_to_2, odd.ship_to], ["a", "b", "c", "d"]);
        assert_eq!((odd.prix_ete.as_str(), odd.line_qty), ("h", vec![2]));

        let rows = fetch_unmatched(client).await.unwrap();
        assert_eq!((rows[0].paid, rows[0].kind), (Some(Decimal(300)), Some(UnmatchedKind::Old)));
        assert_eq!(rows[1], UnmatchedRow { id: 2, paid: None, kind: None, seen: None });

        let (odd, pair) = ("`${x}\\?\"{most:UInt8}".into(), (i8::MIN, true));
        let rows = fetch_every_type_query(client, &Default::default()).await.unwrap();
        assert_eq!(rows, [EveryTypeQueryRow { wide: u64::MAX, odd, pair }]);
        let failed = fetch_count_up(client, &CountUpParams { fail_at: 1_000_000 }).await;
        assert!(failed.is_err_and(|error| error.to_string().contains("midway")));
    }

    let (at, seen, paid, who) = (DateTime(0), DateTime64(0), Decimal(1), Uuid((0, 5)));
    let (page, kind) = (Page("p".into()), VisitsKind::Old);
    let mut insert = clients[0].insert::<VisitsInsert>(VisitsRow::TABLE).await.unwrap();
    insert
        .write(&VisitsInsert { id: 5, page, at, seen, paid, kind, who, note: None })
        .await
        .unwrap();
    insert.end().await.unwrap();
    let added = clients[0].query_raw(&format!("{} WHERE id = 5", VisitsRow::SELECT));
    let added: VisitsRow = added.fetch_one().await.unwrap();
    assert_eq!((added.page, added.twice), (Page("p".into()), 10));
    let _attributes_only = RatesRow { rate: 1.0 };
}

async fn check_values(client: &Client) {
    let of_table: EveryTypeRow = client.query_raw(EveryTypeRow::SELECT).fetch_one().await.unwrap();
    let row = fetch_everything(client).await.unwrap().remove(0);
    let [one, other] = [format!("{of_table:?}"), format!("{row:?}")];
    assert_eq!(one.replace("EveryType", "Everything"), other);

    assert_eq!((row.flag, row.tiny, row.narrow, row.span), (true, i8::MIN, u32::MAX, 3));
    assert_eq!((row.wide, row.wider, row.past_double), (u64::MAX, i128::MIN, -(BIG as i64)));
    assert_eq!((f32::from(row.half), row.single, row.endless), (1.5, 0.25, f64::NEG_INFINITY));
    assert!(row.floats[0].is_nan());
    assert_eq!(row.floats[1..], [f64::INFINITY, 1e20, 1e300, 5e-324, 0.1 + 0.2]);
    let shown: [(&dyn ToString, &str); 13] = [
        (&row.widest, "340282366920938463463374607431768211457"),
        (
            &row.least,
            "-57896044618658097711785492504343953926634992332820282019728792003956564819968",
        ),
        (&row.small_change, "-0.05"),
        (&row.price, "12.500"),
        (&row.speck, "0.00000010"),
        (&row.fortune, "1234567890123456789012345678.0123456789"),
        (&row.vast.0, "-123456789012345678901234567890123456789012345678901234567890.0123456789"),
        (&row.ids[0], "61f0c404-5cb3-11e7-907b-a6006ad3dba0"),
        (&std::net::Ipv4Addr::from(row.v4), "192.0.2.1"),
        (&row.v6, "2001:db8::1"),
        (&row.day, "2024-02-29"),
        (&row.early_day, "1900-01-01"),
        (&row.text, r#"né "12345678901234567890" \"#),
    ];
    for (value, text) in shown {
        assert_eq!(value.to_string(), text);
    }
    assert_eq!((row.code, row.digest.0), (*b"ab", [b'x'; 40]));
    let epoch = SystemTime::UNIX_EPOCH;
    assert_eq!(SystemTime::from(row.second), epoch + Duration::from_secs(1_735_689_600));
    assert_eq!(SystemTime::from(row.instant), epoch - Duration::from_millis(250));
    assert_eq!((row.clock.0, row.stopwatch.0), (3601, 1500));
    assert_eq!((row.door.label(), row.tier, row.seen), ("won't shut", None, None));
    assert_eq!(row.replies, [None, Some(EverythingReplies::Label404)]);
    assert_eq!(row.tags, [HashMap::from([("k".to_owned(), 1)])]);
    assert_eq!((row.slots, row.grid), (HashMap::from([(7, true)]), vec![((1, 2), "p".into())]));
    assert_eq!((row.legs, row.alone, row.ring), (vec![(1, "rail".into())], (1,), vec![(1., 2.)]));
    assert_eq!((row.point, row.lands), ((0.123_456_789_012_3, 2.), vec![vec![vec![(1., 2.)]]]));
    assert_eq!(row.stop, EverythingStop { city: "Oslo".into(), bay_no: None });
    assert_eq!(row.deep["k"], [EverythingDeep { id: 1, r#type: Decimal256("1.5".into()) }]);
    assert_eq!((row.either, row.neither), (Some(EverythingEither::Array(vec![5])), None));
    assert_eq!(row.wide_member, Some(EverythingWideMember::UInt64(u64::MAX)));
    let varying = [row.named_member, row.shape, row.anything].map(|json| json.unwrap().0);
    assert_eq!(varying, [r#"{"n":5}"#, "[[1.5,2]]", "1.00000000000000000001"]);
    assert_eq!((row.embedding, row.no_document), (vec![1., 2.], None));
    // An account of 24.8 puts quotes around wide integers.
    assert_eq!(row.document.0.replace('"', ""), "{a:{b:1.5},id:18446744073709551615}");
}

async fn check_parameters(client: &Client) {
    for (inputs, params, ids) in searches() {
        let rows = fetch_find(client, &params).await.unwrap_or_else(|e| panic!("{inputs}: {e}"));
        assert_eq!(Vec::from_iter(rows.iter().map(|row| row.id)), ids, "{inputs}");
    }
    let none = FindParams::default;
    let rows = fetch_find(client, &FindParams { ids: Some(longest_list()), ..none() }).await;
    assert_eq!(rows.unwrap(), [FindRow { id: 2 }]);
    for (name, params) in [
        ("ids", FindParams { ids: Some([longest_list(), vec![1]].concat()), ..none() }),
        ("top", FindParams { top: Some(101), ..none() }),
        ("ids", FindParams { ids: Some(vec![1, 0]), ..none() }),
        ("least", FindParams { least: Some(Some(Decimal(49))), ..none() }),
        ("seen", FindParams { seen: Some(DateTime64(1_767_139_200_001)), ..none() }),
        ("type", FindParams { r#type: Some("old".into()), ..none() }),
        ("until", FindParams { until: Some(When::Day(Date(i32::MAX))), ..none() }),
    ] {
        let error = fetch_find(client, &params).await.unwrap_err().to_string();
        assert!(error.contains(&format!("parameter `{name}`")), "{error}");
    }
    let (after, ids) = (When::At(DateTime(1_740_754_800)), vec![1, 2, 3]);
    let ruled = || RuledParams {
        after,
        until: None,
        days: None,
        ids: ids.clone(),
        day: None,
        share: None,
        page: None,
    };
    assert_eq!(fetch_ruled(client, &ruled()).await.unwrap(), [RuledRow { id: 2 }]);
    for params in [
        RuledParams { ids: vec![4], ..ruled() },
        RuledParams { day: Some(Date(20_088)), ..ruled() },
        RuledParams { share: Some(-1.5), ..ruled() },
        RuledParams { page: Some("A".into()), ..ruled() },
    ] {
        assert!(prepare_ruled(client, &params).is_err(), "{params:?}");
    }

    let counts = HashMap::from([("a'\\\n".to_owned(), vec![None, Some(i128::MIN)])]);
    let (day, ratio, pair) = (Date(-25_567), f64::NEG_INFINITY, (true, Ipv4(1), Time(-1500)));
    let sent = EchoParams { note: None, day, counts: counts.clone(), ratio, pair };
    let echoed = EchoRow { note: None, day, counts, ratio, pair };
    assert_eq!(fetch_echo(client, &sent).await.unwrap(), [echoed]);
}

#[tokio::test]
async fn typescript_returns_every_value() {
    let (folder, site) = site().await;
    let mut check = String::new();
    let mut gives = |name: &str, arguments: String, rows: Json| {
        let schema = format!("db.{}{}RowSchema", name[..1].to_lowercase(), &name[1..]);
        check +=
            &format!("await test.gives((c) => db.fetch{name}(c{arguments}), {schema}, {rows});\n");
    };
    let mut everything = site.rows("everything", json!({})).await;
    // Tenon's JSON has these digits as a number, which JavaScript could not hold.
    everything[0]["anything"] = json!("1.00000000000000000001");
    gives("Everything", String::new(), everything);
    for (name, query) in
        [("Odd", "odd"), ("Unmatched", "unmatched"), ("EveryTypeQuery", "every_type")]
    {
        gives(name, String::new(), site.rows(query, json!({})).await);
    }
    for (inputs, _, ids) in searches() {
        let rows: Json = ids.iter().map(|id| json!({"id": id.to_string()})).collect();
        assert_eq!(site.rows("find", inputs.clone()).await, rows, "{inputs}");
        gives("Find", format!(", {inputs}"), rows);
    }
    let ruled = json!({"after": "2025-03-01 00:00:00", "ids": [1, 2, 3]});
    assert_eq!(site.rows("ruled", ruled.clone()).await, json!([{"id": "2"}]));
    gives("Ruled", format!(", {ruled}"), json!([{"id": "2"}]));
    let counts = json!({"a'\\\n": [null, i128::MIN.to_string()]});
    let pair = json!([true, "0.0.0.1", "-00:00:01.500"]);
    let echo =
        json!({"note": null, "day": "1900-01-01", "counts": counts, "ratio": 1e-7, "pair": pair});
    gives("Echo", format!(", {echo}"), json!([echo]));
    gives("Find", ", { seen: new Date(1740787200251), ids: [2n] }".into(), json!([{"id": "2"}]));
    gives("Find", ", { ids: [...Array(65534).fill(2), 22] }".into(), json!([{"id": "2"}]));

    for (params, message) in [
        ("ids: Array(65536).fill(2)", "`ids`.*longer than the 128 KiB"),
        ("kinds: ['neu' as 'new']", "not one of"),
        ("top: 101", "`top`.*above the greatest"),
        ("top: 257", "outside UInt8"),
        ("top: 1.5", "not a whole number"),
        ("ids: [1, 0]", "below the least"),
        ("ids: [2 ** 53 + 2]", "lost digits"),
        ("ids: ['1) OR (1']", "not a number"),
        ("least: '0.49'", "below the least"),
        ("least: 1.005", "more digits"),
        ("seen: '2025-12-31T00:00:00.001Z'", "above the greatest"),
        ("until: '2025-02-30'", "not a day"),
        ("type: 'old' as 'new'", "not one of"),
    ] {
        check +=
            &format!("await test.fails((c) => db.fetchFind(c, {{ {params} }}), /{message}/);\n");
    }
    for wrong in ["ids: [4]", "day: '2024-12-31'", "share: -1.5", "page: 'A'"] {
        let call = format!("db.fetchRuled(c, {{ ...{ruled}, {wrong} }})");
        check += &format!("await test.fails((c) => {call}, /not one of|below the least/);\n");
    }
    check += "await test.streams((c) => db.streamCountUp(c, { fail_at: 2n ** 60n }), { n: '0' });
        await test.fails((c) => db.fetchCountUp(c, { fail_at: 140000 }), /midway|aborted|terminated/);
        const tables: { [Name in keyof db.DB]?: Partial<db.DB[Name]> } = { '2 odd-names': { type: 'a' } };
        const visit: Omit<db.VisitsInsert, 'note'> extends db.VisitsInsert ? true : false = true;
        db.findParamsSchema.parse({ least: null, until: new Date(), tables, visit });\n";
    for wrong in [
        "every_type: { wide: 1 }",
        "every_type: { door: 'open' }",
        "every_type: { text: null }",
        "every_type: { legs: [[1]] }",
        "visits: { page: 'no slash' }",
        "rates: { code: '1' }",
    ] {
        check += &format!("// @ts-expect-error\nvoid ({{ {wrong} }} satisfies typeof tables);\n");
    }
    fs::write(folder.path().join("own.ts"), "export type Page = `/${string}`;").unwrap();
    fs::write(folder.path().join("doc.ts"), "export type Doc = { a: { b: 1.5 }; id: string };")
        .unwrap();
    let mut options = GenerateOptions::default();
    for (column, name, module) in
        [("visits.page", "Page", "./own.js"), ("everything.document", "Doc", "./doc.js")]
    {
        options.set_override(
            column,
            Language::TypeScript,
            CustomType::new(name, Some(module.into())),
        );
    }
    site.run_typescript(options, &check).await;
}
