//! A project folder, its sample, and the code and schemas generated for it.

mod drift;
mod exchange;
mod files;
mod generated;
mod libraries;
mod plans;
mod sample;
mod saving;
mod schemas;
mod seed;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use tenon_clickhouse::Engine;
use tenon_project::{ConnectionChoice, Database, Project};
use tenon_tests::{Account, engine};

/// A project that holds these files.
fn project_with(files: &[(&str, &[u8])]) -> (TempDir, Project) {
    let folder = tempfile::Builder::new().prefix("my projét ").tempdir().unwrap();
    Project::init(&folder).unwrap();
    for (path, content) in files {
        fs::write(folder.path().join(path), content).unwrap();
    }
    let project = Project::open(&folder).unwrap();
    (folder, project)
}

/// The text of every file, by its path.
fn files_of(project: &Project) -> BTreeMap<PathBuf, String> {
    let (mut files, mut folders) = (BTreeMap::new(), vec![project.root().to_owned()]);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            match fs::read_to_string(&path) {
                Ok(text) => drop(files.insert(path, text)),
                Err(_) => folders.push(path),
            }
        }
    }
    files
}

async fn embedded(project: &Project) -> Database {
    tenon_clickhouse::embedded::install(|_| {}).unwrap();
    let mut choice = ConnectionChoice::default();
    choice.embedded = true;
    project.connect(&choice).await.unwrap()
}

/// A database of the shared engine, as a server.
async fn connect_as(project: &Project, account: Account, database: &str) -> Database {
    connect_on(project, &engine().await, account, database).await
}

async fn connect_on(
    project: &Project,
    engine: &Engine,
    account: Account,
    database: &str,
) -> Database {
    let endpoint = engine.endpoint().await.unwrap();
    let mut choice = ConnectionChoice::default();
    (choice.url, choice.password) = (Some(endpoint.url), Some(endpoint.password));
    (choice.user, choice.database) = (Some(account.user().to_owned()), Some(database.to_owned()));
    project.connect(&choice).await.unwrap()
}

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// Fails if a generated file of the repository is stale. `UPDATE_EXPECT=1` writes it anew.
fn expect_file(path: &str, fresh: &str) {
    if std::env::var_os("UPDATE_EXPECT").is_some() {
        fs::write(in_repository(path), fresh).unwrap();
    }
    let kept = fs::read_to_string(in_repository(path)).unwrap();
    assert!(kept == fresh, "{path} is stale; run this test with UPDATE_EXPECT=1");
}
