//! The limits that only the app reaches, each at its edge and just past it, under a memory cap.

mod building;
mod files;
mod results;

use std::process::{self, Command};
use std::{env, fs};

use super::*;

const MEMORY_CAP: usize = 512 << 20;
const IS_ALONE: &str = "TENON_TEST_IS_ALONE";

const TABLES: &str = "
    CREATE TABLE short ORDER BY number AS SELECT number FROM numbers(5000);
    CREATE TABLE long ORDER BY number AS SELECT number FROM numbers(5001)";

/// A cap holds for a whole process, so this starts one of its own.
#[tokio::test]
async fn they_hold_under_a_memory_cap() {
    if env::var_os(IS_ALONE).is_none() {
        let mut alone = Command::new(env::current_exe().unwrap());
        alone.arg("workbench::limits::they_hold_under_a_memory_cap").env(IS_ALONE, "1");
        let output = alone.output().unwrap();
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(said.contains("ok. 1 passed"), "{said}");
        return;
    }
    // The engine starts first, or it would inherit the cap.
    let linked =
        (0..=6).map(|number| format!("; CREATE TABLE t{number} (id UInt8) ENGINE = Memory"));
    let database = Database::new(&format!("{TABLES}{}", String::from_iter(linked))).await;
    let cap = [format!("--pid={}", process::id()), format!("--data={MEMORY_CAP}")];
    assert!(Command::new("prlimit").args(cap).status().unwrap().success());

    let mut app = App::new();
    let user = Account::Full.user().to_owned();
    let server = ServerSpec { user, allow_writes: true, ..server(&database).await };
    app.session.create_project("project".to_owned(), Some(server)).await.unwrap();
    files::history(&mut app).await;
    files::recent_projects();
    files::load_preview(&app).await;
    results::preview(&mut app).await;
    results::pages(&mut app).await;
    results::kept_results(&mut app).await;
    results::charts(&mut app).await;
    results::profiles(&mut app).await;
    results::drilling_into_groups(&mut app).await;
    results::drilling_into_a_cube(&mut app).await;
    results::drilling_through_stages(&mut app).await;
    building::offered_values(&mut app).await;
    building::keys_and_paths(&mut app).await;
    building::relationships(&mut app).await;
    building::edits(&mut app).await;
    let rows =
        async |table: &str| app.session.editable_table(database.name.clone(), table.into()).await;
    assert_eq!(rows("short").await.unwrap().rows.len(), 5000);
    assert!(rows("long").await.unwrap_err().message.contains("more than 5,000 rows"));
}

fn numbers(count: u32, select: Json) -> Json {
    json!({"from": {"function": format!("numbers({count})"), "as": "n"}, "select": select})
}

async fn run(app: &mut App, query: Json) -> RunResult {
    app.open(query).run(json!({})).await.unwrap()
}
