//! The limits of docs/limits.md, each at its edge and just past it, with the command's memory capped.

mod discovery;
mod files;
mod loading;
mod mcp;
mod messages;
mod queries;
mod results;
mod serving;

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::{Folder, Outcome, Server};

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;
const MEMORY_CAP: usize = 384 * MIB;

const LIBRARY: &str = "relationships/main.relationships.json";
const ONE: &[&str] = &["exit 0\nn\n1\n"];

/// `attempt` gives what was said of an input of some size. At `most` that holds the words of `at`,
/// and at one more those of `past`.
struct Edge<Site> {
    limit: &'static str,
    most: usize,
    attempt: fn(&Site, usize) -> String,
    at: &'static [&'static str],
    past: &'static [&'static str],
}

fn try_edges<Site>(site: &Site, edges: &[Edge<Site>]) {
    let mut faults = Vec::new();
    for &Edge { limit, most, attempt, at, past } in edges {
        for (size, words) in [(most, at), (most + 1, past)] {
            let fault = lacking(&attempt(site, size), words);
            faults.extend(fault.map(|fault| format!("{limit}, at {size}: {fault}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn lacking(said: &str, words: &[&str]) -> Option<String> {
    let word = words.iter().find(|word| !said.contains(**word))?;
    Some(format!("no `{word}` in: {said:.600}"))
}

#[track_caller]
fn expect_words(said: &str, words: &[&str]) {
    assert_eq!(lacking(said, words), None);
}

/// A project with these queries.
fn project<Name: AsRef<str>>(queries: impl IntoIterator<Item = (Name, Value)>) -> Folder {
    let folder = Folder::empty();
    fs::create_dir(folder.0.path().join("queries")).unwrap();
    folder.write("tenon.json", r#"{"version": 1}"#);
    for (name, query) in queries {
        let path = format!("queries/{}.query.json", name.as_ref());
        folder.write(&path, &json!({"version": 1, "query": query}).to_string());
    }
    folder
}

fn blank() -> Folder {
    project::<&str>([])
}

fn with_library(folder: Folder, relationships: Value) -> Folder {
    fs::create_dir(folder.0.path().join("relationships")).unwrap();
    let library = json!({"version": 1, "relationships": relationships});
    folder.write(LIBRARY, &library.to_string());
    folder
}

fn one_value(expression: impl Into<Value>) -> Value {
    json!({"select": [{"expr": expression.into(), "as": "n"}]})
}

fn numbers(count: usize, select: Value) -> Value {
    json!({"from": {"function": format!("numbers({count})"), "as": "t"}, "select": select})
}

fn nested(open: &str, core: &str, close: &str, levels: usize) -> String {
    format!("{}{core}{}", open.repeat(levels), close.repeat(levels))
}

fn padded(text: &str, bytes: usize) -> String {
    text.to_owned() + &" ".repeat(bytes - text.len())
}

/// `exit N`, then stdout and stderr.
fn transcript(Outcome { code, stdout, stderr }: Outcome) -> String {
    format!("exit {}\n{stdout}{stderr}", code.unwrap_or(-1))
}

impl Server {
    /// The engine is this one, since one that the command started would inherit the cap.
    fn capped(&self, folder: &Folder, arguments: &[&str]) -> Command {
        let script = format!(r#"ulimit -d {} && exec "$0" "$@""#, MEMORY_CAP / KIB);
        let mut command = folder.program("sh", &["-c", &script, env!("CARGO_BIN_EXE_tenon")]);
        // Each thread's stack counts, and there is one for each core.
        command.args(arguments).envs(self.environment.clone()).env("TOKIO_WORKER_THREADS", "2");
        command
    }

    /// The command's [`transcript`]. One that fails must leave the project as it was.
    fn says(&self, folder: &Folder, arguments: &[&str]) -> String {
        let before = listing(folder.0.path());
        let outcome = Outcome::of(&mut self.capped(folder, arguments));
        let Outcome { code, stderr, .. } = &outcome;
        assert!(*code == Some(0) || listing(folder.0.path()) == before, "{arguments:?}: {stderr}");
        transcript(outcome)
    }

    fn runs(&self, folder: &Folder, more: &[&str]) -> String {
        self.says(folder, &[&["run", "q", "--format", "csv"], more].concat())
    }
}

fn listing(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let describe = |entry: fs::DirEntry| match entry.metadata().unwrap() {
        about if about.is_dir() => listing(&entry.path()),
        about => vec![format!("{} {}", entry.path().display(), about.len())],
    };
    let mut all: Vec<_> =
        entries.filter(|entry| entry.file_name() != ".tenon").flat_map(describe).collect();
    all.sort();
    all
}
