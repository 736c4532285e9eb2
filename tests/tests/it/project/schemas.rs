//! The JSON Schemas in `schemas/`.

use std::fs;
use std::path::Path;
use std::process::Command;

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tenon_core::relationship::Library;
use tenon_core::{Definition, json};
use tenon_project::{Bundle, Config, Project};

use super::{expect_file, in_repository};

/// Checks that a schema is fresh, that it and the reader take every example file whose name ends
/// in `suffix`, and that both refuse each of `wrong`.
fn check<T: JsonSchema + DeserializeOwned>(name: &str, suffix: &str, wrong: &[Value]) {
    // Draft 7 is the latest that editors fully support.
    let schema: Schema = SchemaSettings::draft07().into_generator().into_root_schema_for::<T>();
    expect_file(&format!("schemas/{name}.schema.json"), &json::to_string(&schema));

    let sample = tempfile::tempdir().unwrap();
    let project = Project::init_sample(&sample).unwrap();
    for (name, query) in project.queries() {
        let bundle = project.export_bundle(name, query).unwrap();
        fs::write(sample.path().join(format!("{name}.bundle.json")), bundle).unwrap();
    }
    let mut texts = texts_in(&in_repository("tests/tests/it/project/examples"), suffix);
    texts.extend(texts_in(sample.path(), suffix));
    assert!(texts.len() >= 2);
    let expected = [vec![true; texts.len()], vec![false; wrong.len()]].concat();
    texts.extend(wrong.iter().map(Value::to_string));

    let are_read: Vec<_> = texts.iter().map(|text| json::from_str::<T>(text).is_ok()).collect();
    assert_eq!(are_read, expected);
    assert_eq!(validate(&schema, &texts), expected);
}

/// Whether each text fits the schema, by the word of npm's ajv.
fn validate(schema: &Schema, texts: &[String]) -> Vec<bool> {
    let script = "const [schema, ...files] = process.argv.slice(1).map((text) => JSON.parse(text));
        const fits = new (require('ajv'))({ format: false }).compile(schema);
        console.log(JSON.stringify(files.map((file) => fits(file))));";
    let node = Command::new("node")
        .args(["--input-type=commonjs", "--eval", script, &schema.as_value().to_string()])
        .args(texts)
        .current_dir(in_repository("ui"))
        .output()
        .unwrap();
    assert!(node.status.success(), "{}", String::from_utf8_lossy(&node.stderr));
    serde_json::from_slice(&node.stdout).unwrap()
}

fn texts_in(path: &Path, suffix: &str) -> Vec<String> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| texts_in(&entry.unwrap().path(), suffix)).collect(),
        Err(_) if path.to_string_lossy().ends_with(suffix) => {
            vec![fs::read_to_string(path).unwrap()]
        }
        Err(_) => Vec::new(),
    }
}

#[test]
fn settings() {
    let wrong = [json!({}), json!({"version": 2}), json!({"version": 1, "timezone": "UTC"})];
    check::<Config>("tenon", "tenon.json", &wrong);
}

#[test]
fn queries() {
    let queries = [json!({"limit": -1}), json!({"where": {"expr": "a", "op": "is", "value": 1}})];
    let wrong = queries.map(|query| json!({"version": 1, "query": query}));
    check::<Definition>("query", ".query.json", &wrong);
}

#[test]
fn bundles() {
    check::<Bundle>("bundle", ".bundle.json", &[json!({"version": 1, "queries": {}})]);
}

#[test]
fn libraries() {
    let wrong = [json!({"version": 1, "relationships": [{"chain": ["a"]}]})];
    check::<Library>("relationships", ".relationships.json", &wrong);
}
