//! When something fails under the app, it says what to do and loses nothing.

mod conflicts;
mod disk;
mod kills;
mod names;
mod servers;
mod stored;
mod windows;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use tenon_workbench::api::{ConnectionStatus, FailureCode, RowExport, Tabs};

use super::*;

const PETS: &str = "
    CREATE TABLE pets (id UInt8, owner UInt8) ENGINE = Memory; INSERT INTO pets VALUES (1, 7);
    CREATE TABLE people (id UInt8) ENGINE = Memory; INSERT INTO people VALUES (7)";

/// Set in a process that [`apart`] has started.
const APART: &str = "TENON_TEST_APART";

/// A command that runs one test of this module in a process of its own, under `tests/bound.sh`.
fn apart(test: &str, argument: &Path) -> Command {
    let mut command = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/bound.sh"));
    command.arg(env::current_exe().unwrap()).env(APART, argument);
    command.args(["--exact", &format!("workbench::faults::{test}"), "--nocapture"]);
    command
}

impl App {
    /// A new project that is not connected.
    async fn offline() -> Self {
        let app = Self::new();
        app.session.create_project("project".to_owned(), None).await.unwrap();
        app
    }

    /// Another window on the same project.
    fn window(&self) -> Session {
        let session = Session::new(Home::at(self.home.path()), Some(self.folder()));
        session.start().unwrap().project.unwrap();
        session
    }

    fn file(&self, path: &str) -> PathBuf {
        self.folder().join(path)
    }

    #[track_caller]
    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.file(path)).unwrap()
    }

    fn save_as(&self, name: &str) -> Result<(), Failure> {
        self.session.save_query(name.to_owned(), self.document.text.clone(), None, true).map(drop)
    }

    fn status(&self) -> ConnectionStatus {
        self.session.reload_project().unwrap().connection.status
    }

    async fn export(&self, path: &str, on_progress: impl Fn()) -> Result<String, Failure> {
        let format = path.rsplit('.').next().unwrap().to_owned();
        let wanted =
            RowExport { format, path: path.to_owned(), overwrite: true, spreadsheet_safe: false };
        self.session
            .export_rows(9, self.document.clone(), Vec::new(), wanted, |_| on_progress())
            .await
    }

    /// The temporary files in one of the project's folders.
    fn leftovers(&self, folder: &str) -> usize {
        let names =
            fs::read_dir(self.file(folder)).unwrap().map(|entry| entry.unwrap().file_name());
        names.filter(|name| name.to_string_lossy().ends_with(".tmp")).count()
    }
}

/// One unsaved tab for each text.
fn drafts(texts: &[&str]) -> Tabs {
    let tab = |text| json!({"document": {"text": text, "focus": "query"}, "values": []});
    let tabs: Vec<_> = texts.iter().map(tab).collect();
    serde_json::from_value(json!({"tabs": tabs, "active": 0})).unwrap()
}

#[track_caller]
fn restored(window: &Session) -> Vec<String> {
    let restored = window.load_tabs().unwrap();
    assert_eq!(restored.problems, [""; 0]);
    restored.tabs.into_iter().map(|tab| tab.document.text).collect()
}

#[track_caller]
fn says(message: impl ToString, words: &[&str]) {
    let message = message.to_string();
    assert!(
        words.iter().all(|words| message.contains(words)),
        "not all of {words:?} in: {message}"
    );
}

fn parse<T: serde::de::DeserializeOwned>(value: Json) -> T {
    serde_json::from_value(value).unwrap()
}

fn chain(name: &str) -> tenon_workbench::api::LibraryEdit {
    let route = json!({"type": "chain", "steps": ["a", "b"]});
    let relationship = json!({"name": name, "description": "", "alias": "", "route": route});
    parse(json!({"type": "save", "relationship": relationship}))
}
