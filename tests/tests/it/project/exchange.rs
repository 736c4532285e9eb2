//! Libraries and bundles that travel between projects.

use std::fs;
use std::path::PathBuf;

use serde_json::json;
use tempfile::TempDir;
use tenon_core::relationship::{Relationship, Route};
use tenon_project::{Arrival, Arrived, ErrorKind, OnClash, Project, Replace};
use tenon_tests::definition;

use super::{files_of, project_with};

/// The sample, with a query `outer` that reads `inner`, which follows a chain.
fn origin() -> (TempDir, Project) {
    let folder = tempfile::tempdir().unwrap();
    let mut project = Project::init_sample(&folder).unwrap();
    let inner = json!({"from": {"table": "orders"}, "joins": [{"relationship": "order_region"}], "select": ["r.name"]});
    let outer = json!({"from": {"saved": "inner"}, "select": ["`inner`.name"]});
    for (name, query) in [("inner", inner), ("outer", outer)] {
        project.save_query(name, &definition(query), Replace::Nothing).unwrap();
    }
    (folder, project)
}

fn written(project: &Project, name: &str, text: String) -> PathBuf {
    let path = project.root().join(name);
    fs::write(&path, text).unwrap();
    path
}

fn sql(project: &Project, name: &str) -> String {
    project.compile(project.query(name).unwrap(), None).describable().unwrap().sql
}

fn outcomes(arrivals: &[Arrival]) -> Vec<Arrived> {
    arrivals.iter().map(|arrival| arrival.outcome.clone()).collect()
}

fn stray_chain(name: &str) -> Relationship {
    Relationship::new(name, Route::Chain(vec!["elsewhere".into()]))
}

#[test]
fn a_bundle_brings_what_its_query_needs_and_no_more() {
    let (_origin, origin) = origin();
    let bundle = origin.export_bundle("outer", origin.query("outer").unwrap()).unwrap();
    let file = written(&origin, "b.json", bundle);
    let (_folder, mut project) = project_with(&[]);
    let import = project.import_bundle(&file, OnClash::Refuse).unwrap();
    assert_eq!((import.queries[0].final_name(), import.queries.len()), ("outer", 2));
    assert_eq!((project.relationships().len(), sql(&project, "outer")), (3, sql(&origin, "outer")));
    assert!(project.import_bundle(&file, OnClash::Refuse).unwrap().change.is_empty());

    let lacking = definition(json!({"from": {"saved": "iner"}}));
    assert!(origin.export_bundle("q", &lacking).unwrap_err().to_string().contains("`inner`?"));
    let escaping =
        json!({"version": 1, "main": "../x", "queries": {"../x": {"version": 1, "query": {}}}});
    let escaping = written(&origin, "e.json", escaping.to_string());
    let error = project.import_bundle(escaping, OnClash::Refuse).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidName);
}

#[test]
fn a_bundle_cannot_bring_two_queries_that_would_share_a_file() {
    let (_folder, mut project) = project_with(&[]);
    let query = json!({"version": 1, "query": {"select": ["1"]}});
    let bundle =
        json!({"version": 1, "main": "sales", "queries": {"sales": query, "Sales": query}});
    let file = written(&project, "b.json", bundle.to_string());
    let error = project.import_bundle(file, OnClash::Refuse).unwrap_err();
    assert_eq!((error.kind(), project.queries().len()), (ErrorKind::InvalidName, 0));
}

#[test]
fn a_renamed_import_changes_the_meaning_of_neither_side() {
    let (_origin, origin) = origin();
    let bundle = origin.export_bundle("outer", origin.query("outer").unwrap()).unwrap();
    let file = written(&origin, "b.json", bundle);
    let (_folder, mut project) = self::origin();
    let mut ours = project.relationships()[0].clone();
    ours.kind = Some(tenon_core::definition::JoinKind::Inner);
    project.update_relationship("main", "order_customer", ours).unwrap();
    let (files, own_sql) = (files_of(&project), sql(&project, "outer"));

    let error = project.import_bundle(&file, OnClash::Refuse).unwrap_err();
    assert!(error.kind() == ErrorKind::Clash && error.to_string().contains("`order_customer`"));
    assert_eq!(files_of(&project), files);

    let import = project.import_bundle(&file, OnClash::Rename).unwrap();
    assert_eq!(import.queries[0].final_name(), "outer_2");
    assert_eq!(sql(&project, "outer_2"), sql(&origin, "outer"));
    assert_eq!(sql(&project, "outer"), own_sql);
    assert_ne!(own_sql, sql(&origin, "outer"));
}

#[test]
fn a_library_travels_with_the_steps_of_its_chains() {
    let (_origin, mut origin) = origin();
    origin.move_relationship("main", "order_region", "chains").unwrap();
    let file = written(&origin, "far.relationships.json", origin.export_library("chains").unwrap());
    for (on_clash, outcome, is_ours) in
        [(OnClash::Keep, Arrived::Kept, true), (OnClash::Replace, Arrived::Replaced, false)]
    {
        let (_folder, mut project) = project_with(&[]);
        project.save_relationship("main", stray_chain("customer_region")).unwrap();
        let import = project.import_library(&file, None, on_clash).unwrap();
        assert_eq!(outcomes(&import.relationships), [Arrived::Added, Arrived::Added, outcome]);
        assert_eq!(project.library_of("order_region").unwrap(), "far");
        assert_eq!(project.relationships().contains(&stray_chain("customer_region")), is_ours);
    }
}
