//! Data files, some of them small on disk and huge once unpacked.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::*;

const ONE_ROW: &[&str] = &["exit 0", "Would load 1 row"];
const TOO_WIDE: &[&str] = &["exit 1", "2,000 columns", "Split it"];
const TOO_LONG: &[&str] = &["exit 1", "longer than the limit of 16 MiB"];

fn load(server: &Server, name: &str, content: impl AsRef<[u8]>, more: &[&str]) -> String {
    let folder = blank();
    fs::write(folder.0.path().join(name), content).unwrap();
    server.says(&folder, &[&["load", name, "--table", "t", "--dry-run"], more].concat())
}

fn titled(titles: usize) -> String {
    format!("{}a,b,c\n1,2,3\n", "Title\n".repeat(titles))
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

/// A workbook that has `count` times one text, and a row of `cells` cells that each stand for it.
fn workbook(text: &str, count: usize, cells: usize) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(
            r#"<Relationships><Relationship Id="a" Type="{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let book = r#"<workbook xmlns:r="r"><sheets><sheet name="S" r:id="a"/></sheets></workbook>"#;
    let row = r#"<c t="s"><v>0</v></c>"#.repeat(cells);
    let parts = [
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/1.xml")),
        ("xl/workbook.xml", book.to_owned()),
        (
            "xl/worksheets/1.xml",
            format!("<worksheet><sheetData><row>{row}</row></sheetData></worksheet>"),
        ),
        ("xl/sharedStrings.xml", "<sst>".to_owned()),
    ];
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        zip.start_file(name, options).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    (0..count).for_each(|_| write!(zip, "<si><t>{text}</t></si>").unwrap());
    zip.write_all(b"</sst>").unwrap();
    zip.finish().unwrap().into_inner()
}

#[test]
fn data_files() {
    let edges: &[Edge<Server>] = &[
        Edge {
            limit: "columns",
            most: 2000,
            attempt: |server, count| {
                let names = Vec::from_iter((0..count).map(|index| format!("c{index}")));
                let text = format!("{}\n{}\n", names.join(","), vec!["1"; count].join(","));
                load(server, "in.csv", text, &[])
            },
            at: ONE_ROW,
            past: TOO_WIDE,
        },
        Edge {
            limit: "fields, most of them empty",
            most: 16_384,
            attempt: |server, count| {
                load(server, "in.csv", format!("a,b\n1,2{}\n", ",".repeat(count - 2)), &[])
            },
            at: ONE_ROW,
            past: TOO_WIDE,
        },
        Edge {
            limit: "a row of CSV",
            most: 16 * MIB,
            attempt: |server, bytes| {
                load(server, "in.csv", format!("a,b\n1,2{}\n", " ".repeat(bytes - 3)), &[])
            },
            at: ONE_ROW,
            past: TOO_LONG,
        },
        Edge {
            limit: "values in a row of JSON",
            most: 1_000_000,
            attempt: |server, count| {
                let text = format!(r#"{{"a": 1, "b": [{}1]}}"#, "1,".repeat(count - 3));
                load(server, "in.jsonl", text, &["--skip-column", "b"])
            },
            at: ONE_ROW,
            past: &["exit 1", "limit of 1,000,000 values"],
        },
        Edge {
            limit: "nesting in JSON",
            most: 100,
            attempt: |server, depth| {
                load(server, "in.jsonl", nested(r#"{"a":"#, "1", "}", depth), &[])
            },
            at: ONE_ROW,
            past: &["exit 1", "more than 100 deep"],
        },
        Edge {
            limit: "nesting in Parquet",
            most: 32,
            attempt: |server, depth| {
                let folder = project([("q", one_value(nested("[", "1", "]", depth)))]);
                server.says(&folder, &["run", "q", "--out", "in.parquet"]);
                server.says(&folder, &["load", "in.parquet", "--table", "t", "--dry-run"])
            },
            at: ONE_ROW,
            past: &["exit 1", "more than 32 deep"],
        },
        Edge {
            limit: "rows above the header",
            most: 50,
            attempt: |server, titles| load(server, "in.csv", titled(titles), &[]),
            at: ONE_ROW,
            past: &["exit 1", "line 52"],
        },
        Edge {
            limit: "--header-line",
            most: 200,
            attempt: |server, line| {
                let flags = ["--header-line", &line.to_string(), "--delimiter", ","];
                load(server, "in.csv", titled(line - 1), &flags)
            },
            at: ONE_ROW,
            past: &["exit 1", "first 200 rows"],
        },
    ];
    try_edges(&Server::start(), edges);
}

#[test]
fn files_that_would_fill_the_memory() {
    let (server, mebibyte) = (Server::start(), "x".repeat(MIB));
    let endless = [gzip("a,b\n1,2\n3,"), gzip(&mebibyte).repeat(MEMORY_CAP / MIB)].concat();
    let refuses = |name, content: Vec<u8>, words| {
        let said = load(&server, name, content, &["--encoding", "utf-8"]);
        assert_eq!(lacking(&said, words), None, "{name}");
    };
    refuses("endless.csv.gz", endless, TOO_LONG);
    refuses("commas.csv", ",".repeat(15 * MIB).into(), TOO_WIDE);
    refuses("long.jsonl", format!(r#"{{"a": "{}"}}"#, mebibyte.repeat(16)).into(), TOO_LONG);
    refuses("repeats.xlsx", workbook(&mebibyte, 1, 1000), TOO_LONG);
    refuses("cell.xlsx", workbook(&mebibyte.repeat(17), 1, 1), TOO_LONG);
    refuses("texts.xlsx", workbook(&mebibyte, 256, 1), &["exit 1", "256 MiB", "as CSV"]);
}
