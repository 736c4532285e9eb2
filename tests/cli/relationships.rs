//! `tenon relationships`.

use std::time::Duration;

use serde_json::{Value, json};
use tenon_clickhouse::{ConnectOptions, Connection};
use tenon_core::Statement;

use crate::{Folder, Outcome, Server, press_ctrl_c};

async fn connect(server: &Server) -> Connection {
    let [url, user, password] = [0, 1, 2].map(|index| server.environment[index].1.clone());
    Connection::open(ConnectOptions::server(url).user(user).password(password)).await.unwrap()
}

#[tokio::test]
async fn suggestions_are_a_library_and_a_false_one_fails_verification() {
    let (server, folder) = (Server::start(), Folder::with_query(json!({})));
    let connection = connect(&server).await;
    for sql in [
        "CREATE TABLE teams ORDER BY id AS SELECT number AS id FROM numbers(4)",
        "CREATE TABLE games ORDER BY tuple() AS SELECT number % 5 AS team_id FROM numbers(20)",
    ] {
        connection.execute(sql).await.unwrap();
    }
    let relationships = |arguments: &[&str]| {
        Outcome::of(&mut server.command(&folder, &[&["relationships"], arguments].concat()))
    };
    let report = relationships(&["suggest"]).succeeds();
    assert!(report.starts_with("game_team: games(team_id) -> teams(id), many to one"), "{report}");
    let library = relationships(&["suggest", "--json"]).succeeds();
    let entry = &serde_json::from_str::<Value>(&library).unwrap()["relationships"][0];
    assert_eq!(entry["evidence"]["reasons"][0]["kind"], "names_table");
    folder.write("relationships/found.relationships.json", &library);
    assert_eq!(relationships(&["suggest"]).succeeds(), "");
    let report = relationships(&["verify"]).succeeds();
    assert!(report.contains("80% of 20 rows of games have a match in teams; 4 are orphans."));

    let gone = json!({"version": 1, "relationships": [{"name": "gone", "chain": ["nothing"]}]});
    folder.write("relationships/a.relationships.json", &gone.to_string());
    relationships(&["verify", "game_team"]).succeeds();
    relationships(&["verify", "game_taem"]).fails(1, &["Did you mean `game_team`?"]);
    connection.execute("INSERT INTO teams VALUES (1)").await.unwrap();
    assert_eq!(relationships(&["verify", "game_team"]).code, Some(1));
    let outcome = relationships(&["verify", "--json"]);
    let report = &serde_json::from_str::<Value>(&outcome.stdout).unwrap()["relationships"];
    assert_eq!(outcome.code, Some(1));
    assert!(report[0]["error"].as_str().unwrap().contains("`nothing`"));
    assert_eq!(report[1]["links"][0]["verdict"], "violated");

    let duplicates = &report[1]["links"][0]["to"]["duplicates_query"];
    folder.write("queries/q.query.json", &duplicates.to_string());
    let rows = Outcome::of(&mut server.command(&folder, &["run", "q", "--format", "csv"]));
    assert_eq!(rows.succeeds(), "id\n1\n1\n");
}

#[tokio::test]
async fn ctrl_c_stops_the_probe_on_the_server() {
    let (server, folder) = (Server::start(), Folder::with_query(json!({})));
    let connection = connect(&server).await;
    let view = "CREATE VIEW endless AS SELECT max(number) AS id FROM numbers(1e15)";
    connection.execute(view).await.unwrap();
    let until_running = async |count: u8| {
        let sql = "SELECT count() FROM system.processes WHERE query LIKE '%endles' || 's%'";
        for _ in 0..6000 {
            let rows = connection.fetch(&Statement::new(sql)).await.unwrap().rows;
            if rows[0][0].parse() == Some(count) {
                return;
            }
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
        panic!("there are never {count} probes");
    };
    let child = server.command(&folder, &["relationships", "suggest"]).spawn().unwrap();
    until_running(1).await;
    press_ctrl_c(&child);
    Outcome::when_done(child).fails(130, &["Cancelled"]);
    until_running(0).await;
}
