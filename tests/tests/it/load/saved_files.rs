//! However a table is saved, it loads as the same table.

use encoding_rs::{WINDOWS_1251, WINDOWS_1252};
use serde_json::{Value as Json, json};

use super::{Site, assert_says, gzip, utf16};

const CLEAN: &str = "\
id,name,zip,price,day,paid
1,Zoë Müller,01234,1234.50,2025-03-04,true
2,\"Ng, Jo\",99501,-7.25,2025-03-25,false
3,,00501,,2024-12-31,true
";

const SEMICOLONS: &str = "\
id;name;zip;price;day;paid
1;Zoë Müller;01234;1.234,50;04.03.2025;TRUE
2;Ng, Jo;99501;-7,25;25.03.2025;FALSE
3;;00501;;31.12.2024;TRUE
";

pub(super) const COLUMNS: &str = "id UInt32, name Nullable(String), zip String, \
    price Nullable(Decimal(18, 2)), day Date, paid Bool";

pub(super) fn rows() -> Json {
    json!([
        [1, "Zoë Müller", "01234", "1234.5", "2025-03-04", true],
        [2, "Ng, Jo", "99501", "-7.25", "2025-03-25", false],
        [3, null, "00501", null, "2024-12-31", true],
    ])
}

fn edited(changes: &[(&str, &str)]) -> Vec<u8> {
    changes.iter().fold(CLEAN.to_owned(), |text, (old, new)| text.replace(old, new)).into()
}

fn dated(days: [&str; 3]) -> Vec<u8> {
    edited(&[("2025-03-04", days[0]), ("2025-03-25", days[1]), ("2024-12-31", days[2])])
}

#[tokio::test]
async fn every_way_of_saving_gives_the_same_table() {
    let tabs = SEMICOLONS.replace(';', "\t").replace('\n', "\r\n");
    let all_quoted: String =
        SEMICOLONS.lines().map(|line| format!("\"{}\"\n", line.replace(';', "\";\""))).collect();
    let (header, body) = CLEAN.split_once('\n').unwrap();
    let files: [(&str, Vec<u8>); 25] = [
        ("clean.csv", CLEAN.into()),
        ("bom.csv", format!("\u{feff}{CLEAN}").into()),
        ("crlf.CSV", CLEAN.trim_end().replace('\n', "\r\n").into()),
        ("cr.csv", edited(&[("\n", "\r")])),
        ("unicode text.txt", utf16(&format!("\u{feff}{tabs}"))),
        ("unmarked utf-16.csv", utf16(CLEAN)),
        ("code page.csv", WINDOWS_1252.encode(SEMICOLONS).0.into()),
        ("packed.csv.gz", [gzip(&CLEAN.as_bytes()[..40]), gzip(&CLEAN.as_bytes()[40..])].concat()),
        ("sep.csv", format!("sep=|\n{}", SEMICOLONS.replace(';', "|")).into()),
        ("all quoted.csv", all_quoted.into()),
        ("title.csv", format!("Sales, March\n\n{CLEAN}").into()),
        ("padded title.csv", format!("Sales;;;;;\n;;;;;\nWho;;;What;;\n{SEMICOLONS}").into()),
        ("comments.csv", format!("# Exported: 2025-04-01\n# By: the shop\n{CLEAN}").into()),
        ("empty rows.csv", edited(&[("true\n", "true\n\n  \n,,,,,\n")])),
        ("trailing delimiter.csv", edited(&[("\n", ",\n")])),
        ("spaces.csv", edited(&[(",", " , "), ("Ng ,  Jo", "Ng, Jo")])),
        (
            "joined.csv",
            format!("{header}\n{}", body.replacen('\n', &format!("\n\u{feff}{header}\n"), 1))
                .into(),
        ),
        ("markers.csv", edited(&[("3,,00501,,", "3,NA,00501,#N/A,")])),
        ("dashes.csv", edited(&[("3,,00501,,", "3,-,00501,-,")])),
        ("accountant.csv", edited(&[("1234.50", "\"$1,234.50\""), ("-7.25", "($7.25)")])),
        (
            "exponents.csv",
            edited(&[("1234.50", "1.2345E+03"), ("-7.25", "−725e-2"), ("\n3,", "\n3.0,")]),
        ),
        ("loose accents.csv", edited(&[("ë", "e\u{308}")])),
        ("month first.csv", dated(["3/4/2025", "3/25/2025", "12/31/2024"])),
        ("month names.csv", dated(["4 Mar 2025", "\"March 25th, 2025\"", "31-DEC-24"])),
        ("year first.csv", dated(["2025/03/04", "2025/3/25", "2024.12.31"])),
    ];
    let site = Site::new("").await;
    for (name, content) in files {
        site.replace(name, content, &[]).await;
        assert_eq!((site.columns().await.as_str(), site.rows().await), (COLUMNS, rows()), "{name}");
    }
}

#[tokio::test]
async fn what_is_decided_is_said() {
    let site = Site::new("").await;
    let file = WINDOWS_1252.encode("Report\n\nname,n,name,,index\nZoë,NA,b,c,12%\nJo,1,d,e,5%\n").0;
    let notes = site.replace("notes.csv", file, &[]).await;
    assert_says(
        &notes,
        &["On line 4, the text is not UTF-8. It is read as windows-1252, which gives `Zoë`"],
    );
    assert_says(
        &notes,
        &["The header is on line 3", "--header-line 1", "repeats `name`", "without their `%`"],
    );
    assert_says(&notes, &["On line 4, `n` has `NA`, which is read as missing", "--null ''"]);
    let columns = "name String, n Nullable(Int64), name_2 String, column_4 String, index Int64";
    assert_eq!(site.columns().await, columns);
    assert_eq!(
        site.rows().await,
        json!([["Zoë", null, "b", "c", "12"], ["Jo", "1", "d", "e", "5"]])
    );

    let sentence = "Съешь же ещё этих мягких французских булок да выпей чаю";
    let long = format!("n,text\n{}", format!("1,{sentence}\n").repeat(5));
    assert_says(
        &site.replace("long.csv", WINDOWS_1251.encode(&long).0, &[]).await,
        &["windows-1251"],
    );
    assert_eq!(site.rows().await[4], json!(["1", sentence]));
}

#[tokio::test]
async fn text_that_looks_like_something_else_stays_text() {
    let site = Site::new("").await;
    let file =
        "country,damage,said,size\r\nFR,None,\"NULL\",\"5\" disk\r\nNA,-,\" a\r\nb \",\"\"\r\n";
    assert_says(&site.replace("text.csv", file, &[]).await, &["`country` has `NA`, which is kept"]);
    let kept = json!([["FR", "None", "NULL", "\"5\" disk"], ["NA", "-", " a\nb ", ""]]);
    assert_eq!(site.rows().await, kept);

    site.replace("given.csv", "a,b\nNA,-999\n x ,2\n", &[("null", "-999"), ("text", "verbatim")])
        .await;
    assert_eq!(site.rows().await, json!([["NA", null], [" x ", "2"]]));
    site.replace("years.csv", ",country,2019,2020\n0,Peru,1,2\n", &[]).await;
    assert_eq!(site.columns().await, "column_1 Int64, country String, 2019 Int64, 2020 Int64");
    site.replace("dump.tsv", "a\tb\n\\N\t\\N\n\tx\\ty\n", &[("text", "verbatim")]).await;
    assert_eq!(site.rows().await, json!([[null, null], ["", "x\ty"]]));
    assert_says(
        &site.replace("lists.csv", "a,b\nx,\"1,2\"\n", &[]).await,
        &["`1,2`", "--type b=String"],
    );
    site.replace("paths.tsv", "path\tn\nC:\\new\\Data\t1\n", &[]).await;
    assert_eq!(site.rows().await, json!([["C:\\new\\Data", "1"]]));
}
