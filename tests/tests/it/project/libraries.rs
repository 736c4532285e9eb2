//! Editing relationship libraries.

use std::fs;

use serde_json::json;
use tempfile::TempDir;
use tenon_core::relationship::{Relationship, Route};
use tenon_project::{Change, ErrorKind, Project, Replace, Result};
use tenon_tests::definition;

use super::files_of;

const TOP: &str = "queries/top_products.query.json";

fn sample() -> (TempDir, Project) {
    let folder = tempfile::tempdir().unwrap();
    let mut project = Project::init_sample(&folder).unwrap();
    let joined = json!({"from": {"table": "orders"}, "joins": [{"relationship": "far"}], "select": ["c.id", "r.name"]});
    let nested = definition(json!({"select": ["1"], "where": {"not": {"exists": joined}}}));
    project.save_query("nested", &nested, Replace::Nothing).unwrap();
    let far = Relationship::new("far", Route::Chain(vec!["order_region".into()]));
    project.save_relationship("extra", far).unwrap();
    (folder, project)
}

fn rename(project: &mut Project, library: &str, old: &str, new: &str) -> Result<Change> {
    project.reload()?;
    let mut all = project.library(library)?.relationships.iter();
    let mut relationship = all.find(|each| each.name == old).unwrap().clone();
    relationship.name = new.to_owned();
    project.update_relationship(library, old, relationship)
}

fn all_sql(project: &Project) -> Vec<String> {
    let compiled = project.queries().values().map(|query| project.compile(query, None));
    compiled.map(|compiled| compiled.sql().to_owned()).collect()
}

#[test]
fn a_rename_reaches_every_use_and_can_be_undone() {
    let (_folder, mut project) = sample();
    let (files, sql) = (files_of(&project), all_sql(&project));
    let uses = project.relationship_uses("order_customer");
    assert_eq!(
        (uses.queries, uses.chains),
        (
            vec!["nested".into(), "revenue_by_region".into()],
            vec!["order_region".into(), "far".into()]
        )
    );
    assert_eq!(project.library_uses("extra").queries, ["nested"]);

    let first = rename(&mut project, "main", "order_customer", "buyer").unwrap();
    let second = rename(&mut project, "extra", "far", "further").unwrap();
    assert_eq!(
        first.queries().chain(second.queries()).collect::<Vec<_>>(),
        ["revenue_by_region", "nested"]
    );
    assert_eq!(all_sql(&project), sql);
    assert!(project.relationship_uses("order_customer").is_empty());

    let redo = project.undo(&second).unwrap();
    project.undo(&first).unwrap();
    assert_eq!(files_of(&project), files);
    project.delete_query("nested").unwrap();
    assert_eq!(project.undo(&redo).unwrap_err().kind(), ErrorKind::Conflict);
}

#[test]
fn a_rename_that_cannot_finish_changes_nothing() {
    let (_folder, mut project) = sample();
    let refusal = |project: &mut Project, new| {
        let files = files_of(project);
        let error = rename(project, "main", "item_product", new).unwrap_err();
        assert_eq!(files_of(project), files);
        error.kind()
    };
    assert_eq!(refusal(&mut project, "far"), ErrorKind::AlreadyExists);
    assert_eq!(refusal(&mut project, " "), ErrorKind::InvalidName);

    let library = project.root().join("relationships/main.relationships.json");
    let mut rights = fs::metadata(&library).unwrap().permissions();
    rights.set_readonly(true);
    fs::set_permissions(&library, rights).unwrap();
    assert_eq!(refusal(&mut project, "other"), ErrorKind::Io);

    fs::write(project.root().join(TOP), r#"{"relationship": "item_product""#).unwrap();
    assert_eq!(refusal(&mut project, "other"), ErrorKind::InUse);
}

#[test]
fn queries_survive_a_new_default_alias() {
    let (_folder, mut project) = sample();
    for (name, alias) in [("customer_region", "reg"), ("order_customer", "buyer")] {
        let mut edited = project.relationships().iter().find(|r| r.name == name).unwrap().clone();
        edited.alias = Some(alias.to_owned());
        project.update_relationship("main", name, edited).unwrap();
    }
    let nested = project.query("nested").unwrap().to_json();
    assert!(nested.contains(r#"{"relationship": "far", "as": "r"}"#), "{nested}");
    assert!(nested.contains(r#"["buyer.id", "r.name"]"#), "{nested}");
}

#[test]
fn libraries_are_made_renamed_and_deleted() {
    let (_folder, mut project) = sample();
    let files = files_of(&project);
    assert_eq!(project.create_library("main").unwrap_err().kind(), ErrorKind::AlreadyExists);
    for bad in ["Main", "../up"] {
        assert_eq!(
            project.rename_library("extra", bad).unwrap_err().kind(),
            ErrorKind::InvalidName
        );
    }
    let changes = [
        project.create_library("empty").unwrap(),
        project.rename_library("main", "Main").unwrap(),
        project.move_relationship("extra", "far", "empty").unwrap(),
        project.delete_relationship("Main", "event_customer").unwrap(),
        project.delete_library("extra").unwrap(),
    ];
    assert_eq!(project.libraries().keys().collect::<Vec<_>>(), ["Main", "empty"]);
    assert_eq!((project.library_of("far").unwrap(), project.relationships().len()), ("empty", 6));
    changes.iter().rev().for_each(|change| drop(project.undo(change).unwrap()));
    assert_eq!(files_of(&project), files);
}

#[test]
fn renaming_the_second_of_two_namesakes_leaves_queries_alone() {
    let (_folder, mut project) = sample();
    let twin = json!({"version": 1, "relationships": [{"name": "item_product", "chain": ["far"]}]});
    fs::write(project.root().join("relationships/z.relationships.json"), twin.to_string()).unwrap();
    let change = rename(&mut project, "z", "item_product", "twin").unwrap();
    assert_eq!((change.paths().count(), project.broken_files()), (1, &[][..]));
}

#[test]
fn mermaid_keeps_names_as_text() {
    let (_folder, mut project) = sample();
    let odd = json!({"name": "a\"\n<b>", "from": "x y", "to": "db.t", "on": [{"from": "k", "to": "l"}], "cardinality": "many_to_one"});
    project.save_relationship("extra", serde_json::from_value(odd).unwrap()).unwrap();
    let expected = r##"erDiagram
    %% far: order_region
    "x y" }o--o| "db.t" : "a#34;#10;#60;b#62; (k = l)"
"##;
    assert_eq!(project.mermaid("extra").unwrap(), expected);
}
