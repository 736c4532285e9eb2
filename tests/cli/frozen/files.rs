//! The files of a project are read whole, and mean what they meant.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Value, json};
use tenon_project::{Project, Replace};

use super::{
    assert_holds, frozen, frozen_list, frozen_names, frozen_text, parse, project,
    project_with_data, words,
};
use crate::Folder;

fn query_names() -> Vec<String> {
    frozen_names("project/queries").iter().map(|file| file.replace(".query.json", "")).collect()
}

#[track_caller]
fn assert_same(text: &str, path: &str) {
    assert_eq!(parse(text), parse(&frozen_text(path)), "{path}");
}

#[test]
fn queries_are_saved_again_with_nothing_lost() {
    let folder = project();
    let mut project = Project::open(folder.0.path()).unwrap();
    for name in query_names() {
        let (definition, path) =
            (project.query(&name).unwrap().clone(), format!("queries/{name}.query.json"));
        fs::remove_file(folder.0.path().join(&path)).unwrap();
        project.save_query(&name, &definition, Replace::Nothing).unwrap();
        assert_same(&folder.read(&path), &format!("project/{path}"));
    }
}

#[test]
fn settings_are_saved_again_with_nothing_lost() {
    for path in ["project/tenon.json", "other.tenon.json"] {
        let folder = Folder::empty();
        folder.write("tenon.json", &frozen_text(path));
        folder.tenon(&["keys", "add", "passing"]).succeeds();
        folder.tenon(&["keys", "remove", "passing"]).succeeds();
        assert_same(&folder.read("tenon.json"), path);
    }
}

#[test]
fn libraries_and_the_plan_are_read_whole() {
    let project = Project::open(frozen("project")).unwrap();
    for name in ["main", "more"] {
        let path = format!("project/relationships/{name}.relationships.json");
        assert_same(&json!(project.libraries()[name]).to_string(), &path);
    }
    assert_same(&json!(project.plan().unwrap()).to_string(), "project/migrations/plan.json");
}

#[test]
fn the_bundle_is_imported_whole() {
    let folder = Folder::empty();
    folder.tenon(&["init"]).succeeds();
    folder.tenon(&["import", "bundle", frozen("best.bundle.json").to_str().unwrap()]).succeeds();
    assert_same(&folder.tenon(&["export", "bundle", "best month"]).succeeds(), "best.bundle.json");
}

#[test]
fn the_snapshot_serves_with_no_server() {
    let folder = project();
    assert_eq!(parse(&folder.tenon(&["check", "--offline", "--json"]).succeeds())["ok"], true);

    let misspelt =
        json!({"version": 1, "query": {"from": {"table": "orders"}, "select": ["totl"]}});
    folder.write("queries/misspelt.query.json", &misspelt.to_string());
    let report = parse(&folder.tenon(&["check", "--offline", "--json"]).stdout);
    let errors =
        report["problems"].as_array().unwrap().iter().filter(|it| it["severity"] == "error");
    let errors = Vec::from_iter(errors.map(|error| json!([error["query"], error["code"]])));
    assert_eq!(errors, [json!(["misspelt", "unknown_column"])]);
    assert!(!folder.0.path().join(".tenon/engine/data").exists());
}

#[test]
fn every_query_gives_its_rows_and_the_types_of_the_snapshot() {
    let server = project_with_data();
    let (folder, cases) = (&server.folder, frozen_list("rows.json"));
    let covered = BTreeSet::from_iter(cases.iter().map(|case| words(&case["run"])[0].to_owned()));
    assert_eq!(covered, BTreeSet::from_iter(query_names()));
    for case in &cases {
        let arguments = [&["run", "--format", "json"], &words(&case["run"])[..]].concat();
        let result = parse(&folder.tenon(&arguments).succeeds());
        for key in ["data", "totals"] {
            assert_eq!(result[key], case[key], "{arguments:?}");
        }
    }

    let tables = ["generate", "typescript", "--tables-only"];
    let offline = folder.tenon(&[&tables[..], &["--offline"]].concat()).succeeds();
    assert_eq!(offline, folder.tenon(&tables).succeeds());

    assert_eq!(folder.tenon(&["pull"]).succeeds(), "");
    let both = |path: &str| -> (Value, Value) {
        (parse(&folder.read(path)), parse(&frozen_text(&format!("project/{path}"))))
    };
    let (pulled, kept) = both("schema/tables.json");
    assert_holds(&pulled, &kept, "tables.json");
    for name in query_names() {
        let (pulled, kept) = both(&format!("schema/queries/{name}.json"));
        assert_holds(&pulled["query"]["columns"], &kept["query"]["columns"], &name);
    }
}
