//! What is ambiguous or broken is refused with its line, its value and the way out.

use encoding_rs::WINDOWS_1250;
use serde_json::{Value as Json, json};

use super::{Site, assert_says, gzip};

#[tokio::test]
async fn each_choice_settles_its_question() {
    type Choices<'a> = &'a [(&'a str, Json)];
    let cases: [(&[u8], &str, Choices); 8] = [
        (
            b"day\n01/01/2025\n03/04/2025\n",
            "On line 3, `day` has `03/04/2025`",
            &[
                ("--date-order dmy    Day first: 3 April 2025", json!(["2025-04-03"])),
                ("--date-order mdy    Month first: 4 March 2025", json!(["2025-03-04"])),
            ],
        ),
        (
            b"a;n\nx;1.234\n",
            "On line 2, `n` has `1.234`",
            &[
                ("--decimal point", json!(["x", "1.234"])),
                ("--decimal comma", json!(["x", "1234"])),
            ],
        ),
        (
            b"a,n\nx,\"1,234\"\n",
            "On line 2, `n` has `1,234`",
            &[("--decimal point", json!(["x", "1234"]))],
        ),
        (
            &WINDOWS_1250.encode("n,city\n1,Łódź\n").0,
            "On line 2, `\u{fffd}",
            &[("--encoding windows-1250    windows-1250: Łódź", json!(["1", "Łódź"]))],
        ),
        (
            b"a\tb\nx\tC:\\new\n",
            "On line 2, the backslash in `C:\\new`",
            &[
                ("--backslash escape", json!(["x", "C:\new"])),
                ("--backslash literal", json!(["x", "C:\\new"])),
            ],
        ),
        (
            b"Ann,12\n",
            "On line 1, `12` looks like data",
            &[("--header-line 0", json!(["Ann", "12"]))],
        ),
        (
            b"who,n\nAnn,1\nTotal,1\n",
            "On line 3, `Total, 1` looks like a row of totals",
            &[("--skip-line 3", json!(["Ann", "1"])), ("--keep-line 3", json!(["Total", "1"]))],
        ),
        (
            b"who,n\n,kg\nAnn,1\n",
            "On line 2, `kg` looks like the columns' units",
            &[("--skip-line 2", json!(["Ann", "1"]))],
        ),
    ];
    let site = Site::new("").await;
    for (file, cause, choices) in cases {
        let message = site.refusal("unclear.csv", file, &[]).await;
        for (choice, last_row) in choices {
            assert_says(&message, &["unclear.csv", cause, choice]);
            let words: Vec<_> = choice.trim_start_matches('-').split(' ').collect();
            site.replace("unclear.csv", file, &[(words[0], words[1])]).await;
            assert_eq!(site.rows().await.as_array().unwrap().last(), Some(last_row), "{choice}");
        }
    }
}

#[tokio::test]
async fn one_column_settles_another() {
    let site = Site::new("").await;
    site.replace("both.csv", "a;b;c;d\n1.234;0,5;03/04/2025;25/04/2025\n", &[]).await;
    assert_eq!(site.rows().await, json!([["1234", "0.5", "2025-04-03", "2025-04-25"]]));
}

#[tokio::test]
async fn a_broken_file_names_its_line_and_makes_no_table() {
    let packed = gzip("a,b\n1,2\n".repeat(100).as_bytes());
    let cases: [(&str, &[u8], &str); 16] = [
        (
            "short.csv",
            b"a,b\r\n\"x\r\ny\",2\r\n\r\n3\r\n",
            "On line 5, `3` has 1 field, and the header has 2",
        ),
        ("long.csv", b"a,b\n1,2\n3,4,5\n", "On line 3, `3, 4, 5` has 3 fields"),
        ("quote.csv", b"a,b\n1,\"x\n2,\"y\"\n", "On line 2, a quote is opened and not closed"),
        (
            "mixed.csv",
            b"a\n\xc3\xa9\nZo\xeb\n",
            "On line 3, `Zo\u{fffd}` is not UTF-8, though other text",
        ),
        ("cut.csv.gz", &packed[..packed.len() - 12], "cut short or damaged"),
        ("empty.csv", b"", "It is empty"),
        ("blank.csv", b"\n,,\n", "It is empty"),
        ("old.xls", b"\xd0\xcf\x11\xe0\xa1\xb1", "Save it as a plain xlsx"),
        ("cut.xlsx", b"PK\x03\x04abc", "not a whole xlsx workbook"),
        ("cut.parquet", b"PAR1\x15\x04abcdefgh", "not Parquet that can be read"),
        ("image.csv", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01\x08", "It is not CSV"),
        (
            "bad.jsonl",
            b"{\"a\": 1}\n{\"a\": 2}\n{\"a\": tru}\n",
            "On line 3, the JSON is not valid",
        ),
        (
            "bad.json",
            b"[\n{\"a\": 1},\n{\n\"a\": 2\n\"b\": 3}]",
            "On line 5, the JSON is not valid",
        ),
        ("cut.json", b"[{\"a\": 1},\n{\"a\": 2}", "On line 2, the JSON is not closed"),
        (
            "twice.json",
            b"[{\"a\": 1}, {\"a\": 1, \"a\": 2}]",
            "On line 1 (item 2), an object has `a` twice",
        ),
        ("lists.json", b"{\"nodes\": [{\"a\": 1}], \"links\": [{\"b\": 1}]}", "--records links"),
    ];
    let site = Site::new("").await;
    for (name, content, cause) in cases {
        assert_says(&site.refusal(name, content, &[]).await, &[name, cause]);
    }
    let options = [
        (("type", "n=UInt8"), "On line 3, in `n`: 300 is outside UInt8"),
        (("type", "nn=UInt8"), "no column `nn`. Did you mean `n`?"),
        (("type", "n=Integr"), "a ClickHouse type"),
        (("date-order", "dym"), "dmy or mdy or ymd"),
    ];
    for (setting, cause) in options {
        assert_says(&site.refusal("n.csv", "n\n1\n300\n", &[setting]).await, &[cause]);
    }
    assert_eq!(site.tables().await, json!([]));
}
