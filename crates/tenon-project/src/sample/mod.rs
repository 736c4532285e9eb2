//! The sample shop: its project files, and the SQL that makes its data.

use std::fs::File;
use std::path::PathBuf;

use tenon_clickhouse::{ConnectOptions, Connection, Engine};
use tenon_core::{Statement, Value};

use crate::error::{Error, Result};
use crate::library::DEFAULT_LIBRARY;
use crate::project::{LIBRARIES, Project, QUERIES};

pub(crate) const DATABASE: &str = "shop";
pub(crate) const CONFIG: &str = include_str!("tenon.json");

/// An empty database that exists only while the sample loads, so that a load that was cut short is
/// told from a sample that its user has changed.
const UNFINISHED: &str = "shop_is_loading";

/// The project's files other than `tenon.json`.
pub(crate) fn files() -> Vec<(PathBuf, &'static str)> {
    vec![
        (LIBRARIES.path(DEFAULT_LIBRARY), include_str!("main.relationships.json")),
        (QUERIES.path("revenue_by_region"), include_str!("revenue_by_region.query.json")),
        (QUERIES.path("signup_funnel"), include_str!("signup_funnel.query.json")),
        (QUERIES.path("top_products"), include_str!("top_products.query.json")),
    ]
}

pub(crate) async fn load_if_missing(engine: &Engine, project: &Project) -> Result<()> {
    let _turn = wait_for_turn(project).await?;
    let options = || ConnectOptions::embedded(engine.clone());
    let connection = Connection::open(options()).await?;
    let databases = connection.fetch(&Statement::new("SHOW DATABASES")).await?.rows;
    let exists = |name: &str| databases.contains(&vec![Value::String(name.to_owned())]);
    if exists(DATABASE) && !exists(UNFINISHED) {
        return Ok(());
    }
    connection.execute(&format!("CREATE DATABASE IF NOT EXISTS {UNFINISHED}")).await?;
    connection.execute(&format!("DROP DATABASE IF EXISTS {DATABASE} SYNC")).await?;
    connection.execute(&format!("CREATE DATABASE {DATABASE}")).await?;
    let shop = Connection::open(options().database(DATABASE)).await?;
    run_script(&shop, include_str!("tables.sql")).await?;
    // The two take about as long as each other, and share no table.
    tokio::try_join!(
        run_script(&shop, include_str!("sales.sql")),
        run_script(&shop, include_str!("events.sql")),
    )?;
    Ok(connection.execute(&format!("DROP DATABASE {UNFINISHED}")).await?)
}

async fn run_script(connection: &Connection, script: &str) -> Result<()> {
    // Git may have checked the script out with CRLF.
    for statement in script.replace('\r', "").split_terminator(";\n") {
        connection.execute(statement).await?;
    }
    Ok(())
}

/// The app and the command may open a fresh sample at the same moment.
async fn wait_for_turn(project: &Project) -> Result<File> {
    const LOCK: &str = "sample.lock";
    let failed = |error| Error::io("lock", &project.state_folder().join(LOCK), &error);
    let file = project.lock_file(LOCK)?;
    let locking = tokio::task::spawn_blocking(move || file.lock().map(|()| file));
    locking.await.map_err(|error| failed(error.into()))?.map_err(failed)
}
