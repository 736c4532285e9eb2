//! Adding, editing, switching and removing connections.

use std::fs;

use tenon_workbench::api::{ConnectionId, ConnectionStatus, FailureCode, Pair};

use super::*;

fn saved(name: &str) -> ConnectionId {
    ConnectionId::Saved { name: name.to_owned() }
}

async fn place(name: &str) -> Database {
    let sql =
        format!("CREATE TABLE t (name String) ENGINE = Memory; INSERT INTO t VALUES ('{name}')");
    Database::new(&sql).await
}

impl App {
    async fn save(&self, name: &str, server: ServerSpec, old: Option<&str>) -> Result<(), Failure> {
        self.session
            .save_connection(name.to_owned(), server, old.map(str::to_owned), false)
            .await?;
        self.session.reconnect(None).await.map(drop)
    }

    fn settings(&self) -> Json {
        let text = fs::read_to_string(self.home.path().join("project/tenon.json")).unwrap();
        serde_json::from_str(&text).unwrap()
    }
}

#[tokio::test]
async fn a_switch_is_the_users_own_and_the_default_is_the_projects() {
    let (first, second) = (place("first").await, place("second").await);
    let mut app = App::on(&first).await;
    app.add("t").output("t.name");
    let taken = app.save("server", server(&second).await, None).await.unwrap_err();
    assert_eq!(taken.code, FailureCode::AlreadyExists);
    app.save("other", server(&second).await, None).await.unwrap();
    assert_eq!(app.rows().await, json!([["second"]]));
    assert_eq!(app.settings()["default_connection"], "server");

    // An empty password is the one that is kept, and a new name is still the one in use.
    let form = app.session.server_form("other".to_owned()).unwrap();
    assert_eq!(form.password, "");
    app.save("renamed", form.clone(), Some("other")).await.unwrap();
    assert_eq!(app.rows().await, json!([["second"]]));
    let as_another = ServerSpec { user: "full".to_owned(), ..form };
    let refusal = app.save("renamed", as_another, Some("renamed")).await.unwrap_err();
    assert_eq!(refusal.code, FailureCode::WrongPassword);

    app.restart();
    assert_eq!(app.session.start().unwrap().project.unwrap().connection.id, saved("renamed"));
    let password = server(&first).await.password;
    let connection = app.session.reconnect(Some(vec![password])).await.unwrap().connection;
    assert!(connection.note.unwrap().contains("no keyring"));
    let settings = app.settings();
    app.session.switch_connection(saved("server")).unwrap();
    app.session.reconnect(None).await.unwrap();
    assert_eq!((app.rows().await, app.settings()), (json!([["first"]]), settings));

    let connection = app.session.set_default_connection(saved("renamed")).unwrap().connection;
    assert_eq!((connection.id, connection.status), (saved("server"), ConnectionStatus::Connected));
    let connection = app.session.remove_connection("server".to_owned()).await.unwrap().connection;
    assert_eq!((connection.id, connection.status), (saved("renamed"), ConnectionStatus::Pending));
}

#[tokio::test]
async fn a_pasted_string_fills_the_form_and_no_secret_is_saved() {
    let database = place("here").await;
    let app = App::on(&database).await;
    let ServerSpec { url, password, .. } = server(&database).await;
    let pasted =
        url.replace("//", &format!("//full:{password}@")) + "?database=system&max_threads=3";
    let form = ServerSpec { url: pasted, ..ServerSpec::default() };
    let parts = app.session.unpack_address(form.clone()).unwrap();
    assert_eq!([&parts.url, &parts.user, &parts.password], [&url, "full", &password]);
    assert!(app.session.test_connection(parts).await.unwrap().ends_with("It only reads."));

    let pair = |name: &str, value: &str| Pair { name: name.to_owned(), value: value.to_owned() };
    let headers = vec![pair("X-Team", "sales"), pair("", ""), pair("X-Api-Key", "hunter2")];
    app.save("pasted", ServerSpec { headers, ..form }, None).await.unwrap();
    let expected = json!({
        "url": url, "user": "full", "database": "system", "headers": {"X-Team": "sales"},
        "secret_headers": ["X-Api-Key"], "settings": {"max_threads": 3},
    });
    assert_eq!(app.settings()["connections"]["pasted"], expected);
}
