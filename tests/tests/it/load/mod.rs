//! Loading data files, on a server that cannot see them.

mod formats;
mod public_data;
mod refusals;
mod saved_files;
mod tables;
mod types;

use std::fs;

use serde_json::{Value as Json, json};
use tempfile::TempDir;
use tenon_clickhouse::ExposeSecret;
use tenon_project::load::{DataFile, IfExists, Options, Plan};
use tenon_project::{ConnectionChoice, Project, Result};
use tenon_tests::{Account, Database, engine};

type Settings<'a> = &'a [(&'a str, &'a str)];

/// A project, connected over HTTP to a database of its own.
pub(crate) struct Site {
    folder: TempDir,
    project: Project,
    connected: tenon_project::Database,
    pub(crate) database: Database,
}

impl Site {
    pub(crate) async fn new(setup: &str) -> Self {
        Self::with(Account::Full, json!({"version": 1}), setup).await
    }

    async fn with(account: Account, config: Json, setup: &str) -> Self {
        let (folder, database) = (tempfile::tempdir().unwrap(), Database::new(setup).await);
        fs::write(folder.path().join("tenon.json"), config.to_string()).unwrap();
        let project = Project::open(&folder).unwrap();
        let endpoint = engine().await.endpoint().await.unwrap();
        let mut choice = ConnectionChoice::default();
        choice.url = Some(endpoint.url.clone());
        choice.user = Some(account.user().to_owned());
        choice.password = Some(endpoint.password.expose_secret().into());
        choice.database = Some(database.name.clone());
        let connected = project.connect(&choice).await.unwrap();
        Self { folder, project, connected, database }
    }

    async fn plan(
        &self,
        name: &str,
        content: &[u8],
        settings: Settings<'_>,
        if_exists: IfExists,
    ) -> Result<Plan> {
        let (path, mut options) = (self.folder.path().join(name), Options::default());
        fs::write(&path, content).unwrap();
        settings.iter().try_for_each(|(option, value)| options.set(option, value))?;
        let survey = DataFile::open(path)?.survey(&options, |_| {}).await?;
        survey.plan(&self.project, &self.connected, "t", if_exists, &options).await
    }

    /// Loads into the table `t`, and gives the notes.
    async fn load(
        &self,
        name: &str,
        content: &[u8],
        settings: Settings<'_>,
        if_exists: IfExists,
    ) -> Result<String> {
        let plan = self.plan(name, content, settings, if_exists).await?;
        plan.stage(&self.project, &self.connected, |_| {}).await?.publish().await?;
        Ok(plan.notes.iter().map(|note| format!("{note}\n")).collect())
    }

    pub(crate) async fn replace(
        &self,
        name: &str,
        content: impl AsRef<[u8]>,
        settings: Settings<'_>,
    ) -> String {
        let loaded = self.load(name, content.as_ref(), settings, IfExists::Replace).await;
        loaded.unwrap_or_else(|error| panic!("{error}"))
    }

    async fn append(&self, csv: &str, settings: Settings<'_>) -> Result<String> {
        self.load("more.csv", csv.as_bytes(), settings, IfExists::Append).await
    }

    async fn refusal(
        &self,
        name: &str,
        content: impl AsRef<[u8]>,
        settings: Settings<'_>,
    ) -> String {
        let loaded = self.load(name, content.as_ref(), settings, IfExists::Replace).await;
        loaded.expect_err(name).to_string()
    }

    /// `name Type, name Type`.
    pub(crate) async fn columns(&self) -> String {
        let columns = self.database.sql("DESCRIBE t").await;
        let column = |row: &Json| {
            let words = [0, 1].iter().flat_map(|&at| row[at].as_str().unwrap().split_whitespace());
            words.collect::<Vec<_>>().join(" ").replace("( ", "(")
        };
        columns.as_array().unwrap().iter().map(column).collect::<Vec<_>>().join(", ")
    }

    pub(crate) async fn rows(&self) -> Json {
        self.database.sql("SELECT * FROM t ORDER BY _part, _part_offset").await
    }

    async fn tables(&self) -> Json {
        self.database.sql("SHOW TABLES").await
    }
}

#[track_caller]
fn assert_says(message: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(message.contains(phrase), "no `{phrase}` in: {message}");
    }
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packed, content).unwrap();
    packed.finish().unwrap()
}
