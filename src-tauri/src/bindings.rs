//! Keeps the window's bindings and permissions in step with the commands.

use std::collections::BTreeSet;
use std::path::Path;

use specta_typescript::Typescript;

const BINDINGS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/ui/src/bindings.ts");

fn generate() -> String {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("bindings.ts");
    crate::interface().export(Typescript::default(), &file).unwrap();
    std::fs::read_to_string(file).unwrap()
}

#[test]
fn bindings_are_current() {
    let fresh = generate();
    if std::env::var_os("UPDATE_EXPECT").is_some() {
        std::fs::write(BINDINGS, &fresh).unwrap();
    }
    assert!(
        std::fs::read_to_string(Path::new(BINDINGS)).is_ok_and(|stored| stored == fresh),
        "ui/src/bindings.ts is stale; run `UPDATE_EXPECT=1 cargo test --workspace --bin tenon-desktop`"
    );
}

#[test]
fn the_window_may_call_exactly_the_commands_that_exist() {
    let bindings = generate();
    let called: BTreeSet<_> = bindings
        .lines()
        .filter_map(|line| {
            line.split_once("=> __TAURI_INVOKE")?.1.split_once("(\"")?.1.split('"').next()
        })
        .collect();
    let permissions: serde_json::Value =
        serde_json::from_str(include_str!("../permissions/workbench.json")).unwrap();
    let allowed = permissions["permission"][0]["commands"]["allow"].as_array().unwrap();
    assert_eq!(called, allowed.iter().filter_map(|name| name.as_str()).collect());
}
