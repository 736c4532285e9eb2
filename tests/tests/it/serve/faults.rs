//! The database dies under load, and comes back.

use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde_json::json;
use tempfile::TempDir;
use tenon_project::{ConnectionChoice, Project};
use tenon_serve::{Api, Server};
use tenon_tests::{Account, Database, eventually};
use tokio::io::copy_bidirectional;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio::time::sleep;

use super::site::{Asking, choice, folder_with, loopback, random, write};

const ROWS: u64 = 50;

/// What callers have seen since it was last cleared: `ok`, or a refusal.
type Seen = Arc<Mutex<Vec<String>>>;

/// Three callers that never stop. Any answer but all the rows or a clean refusal is kept as it is.
fn load(server: &Server) -> (Seen, JoinSet<()>) {
    let (seen, address) = (Seen::default(), server.address());
    let caller = |seen: Seen| async move {
        loop {
            let reply = Asking::get(address, "/api/count").send().await;
            let outcome = match reply.status {
                200 if reply.ids() == Vec::from_iter(0..ROWS) => "ok".to_owned(),
                503 if !reply.text.contains("127.0.0.1") => reply.refusal(),
                _ => format!("{reply:?}"),
            };
            seen.lock().unwrap().push(outcome);
            sleep(Duration::from_millis(10)).await;
        }
    };
    let callers = (0..3).map(|_| caller(seen.clone())).collect();
    (seen, callers)
}

/// Waits until the last ten outcomes are `wanted`, with none but clean ones on the way.
async fn settles(seen: &Seen, wanted: &str) {
    let has_settled = async || {
        let seen = seen.lock().unwrap();
        assert!(seen.iter().all(|each| each == "ok" || each == "503 unavailable"), "{seen:?}");
        seen.last_chunk::<10>().is_some_and(|last| last.iter().all(|each| each == wanted))
    };
    eventually(wanted, has_settled).await;
    seen.lock().unwrap().clear();
}

fn project() -> TempDir {
    let query = json!({"from": {"table": "kept"}, "order_by": ["id"]});
    folder_with(json!({}), json!({"count": {"query": query}}))
}

fn setup() -> String {
    format!("CREATE TABLE kept ORDER BY id AS SELECT number AS id FROM numbers({ROWS})")
}

#[tokio::test(flavor = "multi_thread")]
async fn a_killed_engine_fails_some_requests_and_is_started_again() {
    tenon_clickhouse::embedded::install(|_| {}).unwrap();
    let (folder, mut choice) = (project(), ConnectionChoice::default());
    choice.embedded = true;
    let project = Project::open(&folder).unwrap();
    let engine = project.start_engine().await.unwrap();
    project.connect(&choice).await.unwrap().connection().execute(&setup()).await.unwrap();
    let api = Api::open(&folder, &choice).await.unwrap();
    let server = Server::start(api, loopback()).await.unwrap();
    let (seen, _callers) = load(&server);
    settles(&seen, "ok").await;

    let killed = engine.endpoint().await.unwrap().pid;
    assert!(
        Command::new("sh").args(["-c", &format!("kill -9 {killed}")]).status().unwrap().success()
    );
    let has_failed = async || seen.lock().unwrap().iter().any(|outcome| outcome != "ok");
    eventually("a request fails", has_failed).await;
    settles(&seen, "ok").await;
    assert_ne!(engine.endpoint().await.unwrap().pid, killed);
}

/// Passes connections on to `engine` while `is_up` holds, and breaks them when it does not.
async fn relay(listener: TcpListener, engine: String, is_up: watch::Receiver<bool>) {
    while let Ok((mut caller, _)) = listener.accept().await {
        let (mut engine, mut is_up) = (TcpStream::connect(&engine).await.unwrap(), is_up.clone());
        tokio::spawn(async move {
            tokio::select! {
                biased;
                _ = is_up.wait_for(|is_up| !is_up) => {}
                _ = copy_bidirectional(&mut caller, &mut engine) => {}
            }
        });
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn while_a_server_is_away_requests_fail_and_changes_wait() {
    let (folder, database) = (project(), Database::new(&setup()).await);
    let mut choice = choice(&database, Account::Full).await;
    let (listener, is_up) =
        (TcpListener::bind(loopback()).await.unwrap(), watch::Sender::new(true));
    let engine = choice.url.replace(format!("http://{}", listener.local_addr().unwrap())).unwrap();
    tokio::spawn(relay(listener, engine.replace("http://", ""), is_up.subscribe()));
    let api = Api::open(&folder, &choice).await.unwrap();
    let server = Server::start(api.clone(), loopback()).await.unwrap();
    let status = async |path| Asking::get(server.address(), path).send().await.status;
    let (seen, _callers) = load(&server);
    settles(&seen, "ok").await;

    is_up.send_replace(false);
    settles(&seen, "503 unavailable").await;
    assert_eq!(status("/health").await, 503);
    write(&folder, "queries/new.query.json", random());
    eventually("a reload fails", async || api.metrics().contains("{result=\"failed\"}")).await;

    is_up.send_replace(true);
    settles(&seen, "ok").await;
    eventually("the change is taken in", async || status("/api/new").await == 200).await;
    eventually("it is healthy", async || status("/health").await == 200).await;
}
