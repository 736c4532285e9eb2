//! Saves that lose nothing.

use std::fs;

use serde_json::json;
use tenon_core::Definition;
use tenon_core::relationship::{Relationship, Route};
use tenon_project::{ConnectionConfig, ErrorKind, Project, Replace};
use tenon_tests::{Account, definition};

use super::{connect_as, files_of, project_with};

const FILE: &str = "queries/q.query.json";
const TEXT: &str = "{\r\n  \"query\": {\"limit\": 1},\r\n  \"version\": 1\r\n}\r\n";

fn summarised(summary: &str) -> Definition {
    let mut definition = Definition::default();
    definition.summary = Some(summary.to_owned());
    definition
}

fn read(project: &Project, path: &str) -> String {
    fs::read_to_string(project.root().join(path)).unwrap()
}

#[test]
fn a_file_that_changed_on_disk_is_a_conflict() {
    let (_folder, mut ours) = project_with(&[]);
    let first = ours.save_query("q", &summarised("first"), Replace::Nothing).unwrap();
    let mut theirs = Project::open(ours.root()).unwrap();
    assert_eq!(theirs.query_revision("q").as_ref(), Some(&first));
    theirs.save_query("q", &summarised("theirs"), Replace::Revision(first.clone())).unwrap();

    let mut save = |replace| ours.save_query("q", &summarised("ours"), replace);
    assert_eq!(save(Replace::Revision(first)).unwrap_err().kind(), ErrorKind::Conflict);
    assert_eq!(save(Replace::Nothing).unwrap_err().kind(), ErrorKind::AlreadyExists);
    assert!(read(&theirs, FILE).contains("theirs"));
    save(Replace::Anything).unwrap();
    assert_eq!(ours.query("q").unwrap(), &summarised("ours"));
}

#[test]
fn a_newer_file_is_never_written_over() {
    let (_folder, mut project) = project_with(&[(FILE, b"{\"version\": 2}")]);
    let error = project.save_query("q", &summarised("old"), Replace::Anything).unwrap_err();
    assert!(error.to_string().contains("Update Tenon"));
    assert_eq!(read(&project, FILE), "{\"version\": 2}");
}

#[tokio::test]
async fn no_record_of_a_newer_tenon_is_written_over() {
    let (_folder, mut project) = project_with(&[]);
    let server = tenon_tests::Database::new("CREATE TABLE t (n UInt8) ORDER BY n").await;
    let database = connect_as(&project, Account::Full, &server.name).await;
    let plan = "migrations/plan.json";
    let others = ["schema/queries/q.json", ".tenon/dismissed.json", ".tenon/engine/format.json"];
    for path in [plan].iter().chain(&others).map(|path| project.root().join(path)) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, r#"{"novelty": true, "version": 2}"#).unwrap();
    }
    project.make_state_folder().unwrap();
    let files = files_of(&project);
    let errors = [
        project.plan().unwrap_err(),
        project.save_plan(&Default::default()).unwrap_err(),
        database.pull(&mut project).await.unwrap_err(),
        project.restore_dismissed_links().unwrap_err(),
        project.start_engine().await.unwrap_err(),
    ];
    for error in errors {
        assert!(error.to_string().ends_with("Update Tenon."), "{error}");
    }
    assert_eq!(files_of(&project), files);
}

#[test]
fn what_could_not_be_opened_again_is_not_saved() {
    let (_folder, mut project) = project_with(&[(FILE, TEXT.as_bytes())]);
    let huge = summarised(&"x".repeat(4 << 20));
    let error = project.save_query("q", &huge, Replace::Anything).unwrap_err();
    assert!(error.to_string().contains("4 MiB"));
    assert_eq!(read(&project, FILE), TEXT);
}

#[cfg(unix)]
#[test]
fn a_save_keeps_the_link_the_mode_the_key_order_and_the_line_ends() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let (folder, mut project) = project_with(&[("elsewhere.json", TEXT.as_bytes())]);
    let target = folder.path().join("elsewhere.json");
    symlink("../elsewhere.json", folder.path().join(FILE)).unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();

    let edited = Definition::from_json(r#"{"version": 1, "query": {"limit": 2}}"#).unwrap();
    project.save_query("q", &edited, Replace::Anything).unwrap();
    assert!(folder.path().join(FILE).is_symlink());
    assert_eq!(read(&project, "elsewhere.json"), TEXT.replacen('1', "2", 1));
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);

    fs::set_permissions(&target, fs::Permissions::from_mode(0o440)).unwrap();
    let error = project.save_query("q", &summarised("no"), Replace::Anything).unwrap_err();
    assert!(error.to_string().contains("permission is denied"));
    assert_eq!(project.query("q").unwrap(), &edited);
}

#[test]
fn names_are_safe_file_names() {
    let (_folder, mut project) = project_with(&[(FILE, TEXT.as_bytes())]);
    let long = "é".repeat(101);
    for name in
        ["", " a", "../a", "a\\b", "a:b", ".a", "a.", "-a", "a\n", "nul", "COM1.x", "Q", &long]
    {
        let error = project.save_query(name, &summarised(""), Replace::Anything).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidName, "{name}");
    }
    project.save_query("Été 2025 (v1.2)", &summarised(""), Replace::Nothing).unwrap();
    for name in ["E\u{301}te\u{301} 2025 (v1.2)", "lpt0", "COM²", "conin$", "nul .x"] {
        let error = project.save_query(name, &summarised(""), Replace::Anything).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidName, "{name}");
    }
    assert_eq!(Project::open(project.root()).unwrap().queries().len(), 2);
    assert_eq!(project.delete_query("../tenon").unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn a_rename_breaks_and_replaces_nothing() {
    let (_folder, mut project) = project_with(&[(FILE, TEXT.as_bytes())]);
    let user = definition(json!({"from": {"saved": "q", "as": "s"}}));
    project.save_query("user", &user, Replace::Nothing).unwrap();
    assert_eq!(project.rename_query("q", "user").unwrap_err().kind(), ErrorKind::AlreadyExists);

    project.rename_query("q", "Q").unwrap();
    assert_eq!(project.queries().keys().collect::<Vec<_>>(), ["Q", "user"]);
    assert_eq!(project.dependents("Q"), ["user"]);
    assert_eq!(read(&project, "queries/Q.query.json"), TEXT);
}

#[test]
fn relationships_are_added_to_what_is_on_disk() {
    let (_folder, mut ours) = project_with(&[("relationships/bad.relationships.json", b"{")]);
    let mut theirs = ours.clone();
    let chain = |name| Relationship::new(name, Route::Chain(vec!["x".to_owned()]));
    theirs.save_relationship("main", chain("a")).unwrap();
    ours.save_relationship("main", chain("b")).unwrap();
    assert_eq!(ours.relationships(), [chain("a"), chain("b")]);

    let mut refusal =
        |library, name| ours.save_relationship(library, chain(name)).unwrap_err().kind();
    assert_eq!(refusal("other", "a"), ErrorKind::AlreadyExists);
    assert_eq!(refusal("bad", "c"), ErrorKind::BrokenFile);
}

#[test]
fn a_connection_is_saved_without_losing_settings_or_keeping_a_password() {
    let config = br#"{"tenant": {"column": "org_id", "columns": {"orgs": "id"}}, "version": 1}"#;
    let (_folder, mut project) = project_with(&[("tenon.json", config)]);
    let with_password = ConnectionConfig::server("http://127.0.0.1/?password=secret");
    assert!(project.save_connection("prod", with_password, None).is_err());
    project.save_connection("local", ConnectionConfig::embedded(), None).unwrap();
    project.set_default_connection(Some("local")).unwrap();
    let expected = r#"{
  "tenant": {"column": "org_id", "columns": {"orgs": "id"}},
  "version": 1,
  "connections": {"local": {"embedded": true}},
  "default_connection": "local"
}
"#;
    assert_eq!(read(&project, "tenon.json"), expected);
}
