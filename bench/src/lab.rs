//! A project folder and an engine for one benchmark, and commands that reach them.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use serde_json::{Value, json};
use tempfile::TempDir;
use tenon_clickhouse::embedded::Endpoint;
use tenon_clickhouse::{ConnectOptions, Connection, Engine, ExposeSecret};

use crate::Result;

pub(crate) struct Lab {
    pub(crate) connection: Connection,
    pub(crate) endpoint: Endpoint,
    database: &'static str,
    folder: TempDir,
}

impl Lab {
    /// `database` is the one that commands use. The caller makes it, unless it is `default`.
    pub(crate) async fn new(database: &'static str) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let engine = Engine::start(folder.path().join("engine")).await?;
        let endpoint = engine.endpoint().await?;
        let connection = Connection::open(ConnectOptions::embedded(engine)).await?;
        fs::write(folder.path().join("tenon.json"), r#"{"version": 1}"#)?;
        fs::create_dir(folder.path().join("queries"))?;
        Ok(Self { connection, endpoint, database, folder })
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn save_query(&self, name: &str, mut definition: Value) -> Result<()> {
        definition["version"] = json!(1);
        Ok(fs::write(self.path(&format!("queries/{name}.query.json")), definition.to_string())?)
    }

    /// A program that runs in the folder, and is told of the engine as of any server.
    pub(crate) fn command(&self, program: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
        let Endpoint { url, user, password, .. } = &self.endpoint;
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.folder).envs([
            ("CLICKHOUSE_URL", url.as_str()),
            ("CLICKHOUSE_USER", user),
            ("CLICKHOUSE_USERNAME", user),
            ("CLICKHOUSE_PASSWORD", password.expose_secret()),
            ("CLICKHOUSE_DATABASE", self.database),
        ]);
        command
    }

    pub(crate) fn tenon(&self, arguments: &[&str]) -> Result<Command> {
        Ok(self.command(env::current_exe()?.with_file_name("tenon"), arguments))
    }
}
