//! What version 1 stored and printed, which every release must keep. See `tests/frozen/README.md`.

mod app;
mod files;
mod surface;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::{Folder, Outcome, Server, in_repository};

fn frozen(path: &str) -> PathBuf {
    in_repository("tests/frozen/v1").join(path)
}

fn frozen_text(path: &str) -> String {
    fs::read_to_string(frozen(path)).unwrap()
}

fn frozen_list(path: &str) -> Vec<Value> {
    let list: Vec<_> = serde_json::from_str(&frozen_text(path)).unwrap();
    assert!(!list.is_empty(), "{path}");
    list
}

/// The names in a frozen folder, sorted.
fn frozen_names(path: &str) -> Vec<String> {
    let entries = fs::read_dir(frozen(path)).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    assert!(!names.is_empty(), "{path}");
    names.sort();
    names
}

#[track_caller]
fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error}: {text}"))
}

fn words(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect()
}

/// A copy of the project, with its `.tenon/`.
fn project() -> Folder {
    let folder = Folder::empty();
    copy(&frozen("project"), folder.0.path());
    copy(&frozen("state"), &folder.0.path().join(".tenon"));
    folder
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy(&from, &to);
        } else {
            // Not `fs::copy`, which would keep the permissions of a read-only checkout.
            fs::write(to, fs::read(from).unwrap()).unwrap();
        }
    }
}

/// A copy of the project, whose engine is running and holds `data.sql`.
fn project_with_data() -> Server {
    let server = Server::in_folder(project());
    let variables: HashMap<_, _> = server.environment.iter().cloned().collect();
    let [url, user, password] =
        ["URL", "USER", "PASSWORD"].map(|name| &variables[&format!("CLICKHOUSE_{name}")]);
    let account = format!("{user}:{password}");
    for sql in frozen_text("data.sql").split_terminator(";\n") {
        let answer = curl(&server.folder, &[url, "--user", &account, "--data-raw", sql]);
        assert_eq!(answer, "", "{sql}");
    }
    server
}

fn curl(folder: &Folder, arguments: &[&str]) -> String {
    Outcome::of(folder.program("curl", &["-sS", "--noproxy", "*"]).args(arguments)).succeeds()
}

/// Fails unless `fresh` has all that `frozen` has. It may have more keys.
#[track_caller]
fn assert_holds(fresh: &Value, frozen: &Value, place: &str) {
    let holds = match (fresh, frozen) {
        (Value::Object(fresh), Value::Object(frozen)) => {
            for (key, frozen) in frozen {
                let fresh = fresh.get(key).unwrap_or_else(|| panic!("{place}: `{key}` is gone"));
                assert_holds(fresh, frozen, &format!("{place} .{key}"));
            }
            true
        }
        (Value::Array(fresh), Value::Array(frozen)) => {
            let first = frozen.strip_suffix(&[Value::from("...")]);
            for (index, (fresh, frozen)) in fresh.iter().zip(first.unwrap_or(frozen)).enumerate() {
                assert_holds(fresh, frozen, &format!("{place} [{index}]"));
            }
            first.map_or(fresh.len() == frozen.len(), |first| fresh.len() >= first.len())
        }
        _ => fresh == frozen || *frozen == placeholder(fresh),
    };
    assert!(holds, "{place}: {fresh} was {frozen}");
}

fn placeholder(value: &Value) -> &'static str {
    match value {
        Value::Null => "<null>",
        Value::Bool(_) => "<boolean>",
        Value::Number(_) => "<number>",
        Value::String(_) => "<string>",
        Value::Array(_) => "<array>",
        Value::Object(_) => "<object>",
    }
}
