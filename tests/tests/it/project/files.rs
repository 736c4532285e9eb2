//! Opening and making projects.

use std::fs;

use tenon_project::{ConnectionChoice, ErrorKind, Project};

use super::project_with;

const QUERY: &str = "{\"version\": 1,\n\"summary\": \"Café 🙂\", \"query\": {}}\n";

#[test]
fn a_broken_file_is_named_and_the_others_open() {
    let (_folder, project) = project_with(&[
        ("queries/good.query.json", QUERY.as_bytes()),
        ("queries/typo.query.json", b"{\"version\": 1,\n \"query\": {\"limt\": 1}}"),
        ("queries/latin.query.json", b"{\"version\": 1,\n\"summary\": \"Caf\xe9\", \"query\": {}}"),
        ("queries/huge.query.json", &vec![b' '; (4 << 20) + 1]),
        ("queries/._good.query.json", b"\0\x05"),
        ("relationships/new.relationships.json", b"{\"version\": 7}"),
    ]);
    assert_eq!(project.queries().keys().collect::<Vec<_>>(), ["good"]);
    let reports: Vec<_> = project.broken_files().iter().map(ToString::to_string).collect();
    assert_eq!(
        reports,
        [
            "queries/huge.query.json: The file is larger than the limit of 4 MiB.",
            "queries/latin.query.json:2:16: This is not UTF-8 text. Save the file with the encoding UTF-8.",
            "queries/typo.query.json:2:12: Unknown key `limt`. Did you mean `limit`?",
            "relationships/new.relationships.json:1:13: This file has version 7, and this Tenon \
             reads version 1. Update Tenon to open it.",
        ]
    );
    assert_eq!(project.query("typo").unwrap_err().kind(), ErrorKind::BrokenFile);
    assert!(project.query("god").unwrap_err().to_string().ends_with("Did you mean `good`?"));
}

#[test]
fn files_open_as_windows_saves_them() {
    let marked = format!("\u{feff}{}", QUERY.replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    };
    let (_folder, project) = project_with(&[
        ("queries/a.query.json", marked.as_bytes()),
        ("queries/b.query.json", &utf16(&marked, u16::to_le_bytes)),
        ("queries/c.query.json", &utf16(&marked, u16::to_be_bytes)),
        ("queries/d.query.json", &utf16(QUERY, u16::to_le_bytes)),
    ]);
    let summaries: Vec<_> = project.queries().values().map(|q| q.summary.as_deref()).collect();
    assert_eq!(summaries, [Some("Café 🙂"); 4]);
}

#[tokio::test]
async fn broken_settings_keep_a_project_from_connecting() {
    let cases = [
        (r#""time_zone": "Europe/Pari""#, "Did you mean `Europe/Paris`?"),
        (r#""time_zone": "europe/paris""#, "Did you mean `Europe/Paris`?"),
        (r#""week_start": "Sunday""#, "Did you mean `sunday`?"),
        (r#""connections": {"prod": {"embedded": true}}, "default_connection": "prd""#, "`prod`?"),
        (r#""connections": {"a": {}}"#, "needs either a `url` or"),
        (r#""connections": {"a": {"url": "127.0.0.1", "password": "x"}}"#, "CLICKHOUSE_PASSWORD"),
        (r#""connections": {"a": {"url": "http://ann:x@127.0.0.1"}}"#, "CLICKHOUSE_PASSWORD"),
    ];
    for (setting, expected) in cases {
        let config = format!("{{\"version\": 1,\n{setting}}}");
        let (_folder, project) = project_with(&[
            ("tenon.json", config.as_bytes()),
            ("queries/good.query.json", QUERY.as_bytes()),
        ]);
        assert!(project.query("good").is_ok());
        let error = project.connect(&ConnectionChoice::default()).await.err().unwrap().to_string();
        assert!(error.starts_with("tenon.json:2:") && error.contains(expected), "{error}");
    }
}

#[test]
fn a_relationship_name_is_taken_once() {
    let library = br#"{"version": 1, "relationships": [{"name": "r", "chain": ["x"]}]}"#;
    let (_folder, project) = project_with(&[
        ("relationships/a.relationships.json", library),
        ("relationships/b.relationships.json", library),
    ]);
    assert_eq!(project.relationships().len(), 1);
    assert_eq!(
        project.broken_files()[0].to_string(),
        "relationships/b.relationships.json:1:43: `r` is already a relationship in \
         relationships/a.relationships.json. Rename one."
    );
}

#[test]
fn init_writes_over_nothing() {
    let (folder, project) = project_with(&[
        ("queries/top_products.query.json", QUERY.as_bytes()),
        (".gitignore", b"mine\n"),
    ]);
    let read = |path: &str| fs::read_to_string(folder.path().join(path)).unwrap();
    assert_eq!(Project::init(&folder).unwrap_err().kind(), ErrorKind::AlreadyExists);

    fs::remove_file(folder.path().join("tenon.json")).unwrap();
    assert_eq!(Project::open(&folder).unwrap_err().kind(), ErrorKind::NotAProject);
    assert_eq!(Project::init_sample(&folder).unwrap_err().kind(), ErrorKind::AlreadyExists);
    Project::init(&folder).unwrap();
    project.make_state_folder().unwrap();
    assert_eq!(read("queries/top_products.query.json"), QUERY);
    assert_eq!([read(".gitignore"), read(".tenon/.gitignore")], ["mine\n", "*\n"]);
}
