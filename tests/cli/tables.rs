//! `tenon schema` and `tenon seed`.

use std::fs;
use std::process::Command;
use std::sync::{Arc, Mutex, mpsc};

use serde_json::{Value, json};
use tenon_clickhouse::{ConnectOptions, Connection};
use tenon_core::Statement;

use crate::relay::relay;
use crate::{Folder, Outcome, Server};

/// A project, and a server that it reaches through a relay.
struct Site {
    folder: Folder,
    server: Server,
    url: String,
}

impl Site {
    fn new(answer: impl Fn(&str, Vec<u8>) -> Vec<u8> + Send + Sync + 'static) -> Self {
        let (folder, server) = (
            Folder::with_query(json!({"from": {"table": "a"}, "select": ["sum(n)"]})),
            Server::start(),
        );
        fs::create_dir(folder.0.path().join("tables")).unwrap();
        Self { url: relay(&server.environment[0].1, answer), folder, server }
    }

    fn command(&self, line: &str) -> Command {
        let mut command = self.server.command(&self.folder, &Vec::from_iter(line.split(' ')));
        command.env("CLICKHOUSE_URL", &self.url);
        command
    }

    fn tenon(&self, line: &str) -> Outcome {
        Outcome::of(&mut self.command(line))
    }

    async fn connect_straight(&self) -> Connection {
        let [url, user, password] =
            [0, 1, 2].map(|index| self.server.environment[index].1.as_str());
        Connection::open(ConnectOptions::server(url).user(user).password(password)).await.unwrap()
    }

    /// The rows of the last statement, sent straight to the server.
    #[tokio::main(flavor = "current_thread")]
    async fn sql(&self, script: &str) -> Value {
        let connection = self.connect_straight().await;
        let mut rows = Vec::new();
        for sql in script.split("; ") {
            match sql.starts_with("SELECT") {
                true => rows = connection.fetch(&Statement::new(sql)).await.unwrap().rows,
                false => connection.execute(sql).await.unwrap(),
            }
        }
        json!(rows)
    }
}

fn replace(response: Vec<u8>, pairs: &[(&str, &str)]) -> Vec<u8> {
    let text = String::from_utf8(response).unwrap();
    pairs.iter().fold(text, |text, (old, new)| text.replace(old, new)).into_bytes()
}

#[test]
fn an_apply_that_is_killed_after_any_step_goes_on() {
    // The server has run each statement, but its sender is killed before it hears so.
    let (has_run, statements) = mpsc::channel();
    let last = Arc::new(Mutex::new(Vec::<String>::new()));
    let seen = last.clone();
    let site = Site::new(move |sql, response| {
        let is_step = ["ALTER", "CREATE", "DROP", "EXCHANGE", "INSERT", "RENAME"]
            .iter()
            .any(|verb| sql.starts_with(verb));
        if is_step && !seen.lock().unwrap().iter().any(|earlier| earlier == sql) {
            let (release, held) = mpsc::channel::<()>();
            has_run.send((sql.to_owned(), release)).unwrap();
            held.recv().ok();
        }
        response
    });
    site.sql("CREATE TABLE a (id UInt8, n UInt8, old String) ORDER BY id; CREATE TABLE b (id UInt8, v UInt8) ORDER BY id; \
              INSERT INTO a VALUES (1, 7, 'x'); INSERT INTO b VALUES (1, 2), (2, 1)");
    assert_eq!(site.tenon("schema adopt --all").succeeds(), "tables/a.sql\ntables/b.sql\n");
    site.tenon("schema apply").fails(1, &["tenon schema plan"]);
    site.folder.write("tables/a.sql", "CREATE TABLE a (id UInt8, amount UInt16) ORDER BY id");
    site.folder.write("tables/b.sql", "CREATE TABLE b (id UInt8, v UInt8) ORDER BY v");
    let printed = site.tenon("schema plan --rename-column a n amount").succeeds();
    assert!(
        printed.contains("Breaks the query `q`")
            && printed.contains("DESTRUCTIVE: The values of `old`"),
        "{printed}"
    );
    let plan: Value = serde_json::from_str(&site.folder.read("migrations/plan.json")).unwrap();
    assert!(plan["assumes"]["a"]["sql"].as_str().unwrap().contains("`old` String"));
    let steps = plan["steps"].as_array().unwrap().len();
    assert_eq!(steps, 7);
    site.tenon("schema apply").fails(1, &["No step has run", "--allow-destructive"]);

    for round in 0..steps {
        let mut apply = site.command("schema apply --allow-destructive").spawn().unwrap();
        let (sql, _held) = statements.recv_timeout(std::time::Duration::from_secs(120)).unwrap();
        if round == 0 {
            site.tenon("schema apply --allow-destructive").fails(1, &["being applied"]);
        }
        apply.kill().unwrap();
        last.lock().unwrap().push(sql);
        let said = Outcome::when_done(apply).stderr;
        // The copy leaves no mark, so it is made again.
        assert_eq!(
            said.matches("(ran before)").count(),
            if round == 4 { 3 } else { round },
            "{said}"
        );
        if round == 1 {
            site.sql("ALTER TABLE a COMMENT COLUMN id 'theirs'");
            site.tenon("schema apply --allow-destructive")
                .fails(1, &["`a` is different", "Step 1 of 7 has run"]);
            site.sql("ALTER TABLE a MODIFY COLUMN id REMOVE COMMENT");
        }
    }
    let report: Value =
        serde_json::from_str(&site.tenon("schema apply --json").succeeds()).unwrap();
    assert!(
        report["steps"].as_array().unwrap().iter().all(|step| step["status"] == "ran_before"),
        "{report}"
    );
    assert_eq!(site.tenon("schema plan --check").succeeds(), "");
    assert_eq!(site.sql("SELECT * FROM a, b ORDER BY v"), json!([[1, 7, 2, 1], [1, 7, 1, 2]]));
}

/// A server may answer a statement before it frees the statement's id. Here a query keeps it.
#[test]
fn a_rebuild_waits_until_the_id_of_its_copy_is_free() {
    let (has_answered, answers) = mpsc::channel();
    let site = Site::new(move |sql, response| {
        if sql.starts_with("TRUNCATE") || sql.starts_with("INSERT") {
            let (release, held) = mpsc::channel::<()>();
            has_answered.send((String::from_utf8_lossy(&response).into_owned(), release)).ok();
            held.recv().ok();
        }
        response
    });
    site.sql("CREATE TABLE a (id UInt8, n UInt8) ORDER BY id; INSERT INTO a VALUES (1, 7), (2, 5)");
    site.folder.write("tables/a.sql", "CREATE TABLE a (id UInt8, n UInt8) ORDER BY n");
    site.tenon("schema plan").succeeds();
    let apply = site.command("schema apply --allow-destructive").spawn().unwrap();
    let next_answer = || answers.recv_timeout(std::time::Duration::from_secs(120)).unwrap();

    let (emptied, held) = next_answer();
    let id = emptied.lines().find_map(|line| line.strip_prefix("X-ClickHouse-Query-Id: "));
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let endless = Statement::new("SELECT number FROM system.numbers");
    let mut keeper = runtime.block_on(site.connect_straight()).run(&endless).with_id(id.unwrap());
    runtime.block_on(keeper.next_row()).unwrap();
    drop(held);
    assert!(next_answer().0.contains("is already running"));

    drop((keeper, runtime, answers));
    Outcome::when_done(apply).succeeds();
    assert_eq!(site.sql("SELECT * FROM a ORDER BY id"), json!([[1, 7], [2, 5]]));
    assert_eq!(site.tenon("schema plan --check").succeeds(), "");
}

/// The embedded engine has no Keeper, so the relay says what a cluster would.
#[test]
fn replicated_and_shared_tables_are_copied_and_planned() {
    let site = Site::new(|sql, response| match sql.contains("create_table_query") {
        false => response,
        true => replace(
            response,
            &[
                (
                    "ReplacingMergeTree(n) ORDER BY id SETTINGS",
                    "ReplicatedReplacingMergeTree('/t/{shard}/default/a', '{replica}', n) ORDER BY id TTL toDate(id) TO VOLUME 'cold', toDate(id) SETTINGS storage_policy = 'tiered',",
                ),
                ("= MergeTree", "= SharedMergeTree('/t/{uuid}/{shard}', '{replica}')"),
                (
                    "= `Null`",
                    "= Kafka SETTINGS kafka_broker_list = '[HIDDEN]', kafka_format = 'CSV'",
                ),
            ],
        ),
    });
    site.sql("CREATE TABLE a (id UInt8, n UInt8) ENGINE = ReplacingMergeTree(n) ORDER BY id; CREATE TABLE b (id UInt8) ORDER BY id; \
              CREATE TABLE queue (id UInt8) ENGINE = Null; CREATE MATERIALIZED VIEW feed TO b AS SELECT id FROM queue; \
              INSERT INTO a SELECT number, 2 FROM numbers(50)");
    let report: Value =
        serde_json::from_str(&site.tenon("seed --limit 10 --json").succeeds()).unwrap();
    let engines =
        report["tables"].as_array().unwrap().iter().map(|table| json!([table["was"], table["is"]]));
    let view = "materialized view";
    let expected = json!([
        ["ReplicatedReplacingMergeTree", "ReplacingMergeTree"],
        ["SharedMergeTree", "MergeTree"],
        [view, view],
        ["Kafka", "MergeTree"]
    ]);
    assert_eq!(Value::from_iter(engines), expected);
    assert!(report["notes"][0].as_str().unwrap().contains("reading a queue"));
    site.tenon("seed").fails(1, &["`default.a`", "--replace"]);
    assert!(site.tenon("seed --limit 20 --replace").succeeds().contains("20 rows"));
    assert!(site.tenon("run q --connection local --format csv").succeeds().ends_with("\n40\n"));
    site.tenon("seed --connection local").fails(1, &["from a server"]);

    let replicated = |more: &str| {
        format!("CREATE TABLE a ON CLUSTER main (id UInt8, n UInt8{more}) ENGINE = ReplicatedReplacingMergeTree('/t/{{shard}}/{{database}}/{{table}}', '{{replica}}', n)
                 ORDER BY id TTL toDate(id) TO VOLUME 'cold', toDate(id) DELETE SETTINGS storage_policy = 'tiered'")
    };
    site.folder.write("tables/a.sql", &replicated(""));
    site.folder.write("tables/b.sql", "CREATE TABLE b (id UInt8) ENGINE = MergeTree ORDER BY id");
    site.folder.write("tables/queue.sql", "CREATE TABLE queue (id UInt8) ENGINE = Kafka SETTINGS kafka_format = 'CSV', kafka_broker_list = 'secret'");
    assert_eq!(site.tenon("schema plan --check").succeeds(), "");
    site.folder.write("tables/a.sql", &replicated(", more String"));
    let plan: Value = serde_json::from_str(&site.tenon("schema plan --json").succeeds()).unwrap();
    let sql = Value::from_iter(
        plan["steps"].as_array().unwrap().iter().map(|step| step["sql"][0].clone()),
    );
    assert_eq!(
        sql,
        json!(["ALTER TABLE default.a ON CLUSTER main ADD COLUMN more String AFTER n"])
    );
}
