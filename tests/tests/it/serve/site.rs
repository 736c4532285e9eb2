//! A project on the shared engine, its server, and requests to it.

use std::fs;
use std::net::SocketAddr;

use axum::http::{HeaderMap, Request};
use http_body_util::{BodyExt, Full};
use hyper::body::Bytes;
use hyper_util::client::legacy::Client;
use hyper_util::rt::TokioExecutor;
use serde_json::{Value as Json, json};
use tempfile::TempDir;
use tenon_core::Statement;
use tenon_project::serve::ApiKey;
use tenon_project::{ConnectionChoice, Project};
use tenon_serve::{Api, Server};
use tenon_tests::{Account, Database, engine, eventually};

pub(super) const ORDERS: &str = "
    CREATE TABLE orders (id UInt64, org UInt16, city String, total Decimal(10, 2)) ORDER BY id;
    INSERT INTO orders VALUES (1, 1, 'Oslo', 5), (2, 1, 'Rome', 7.5), (3, 2, 'Oslo', 11), (4, 1, 'a,b', 13), (5, 2, 'Bern', 17)";

pub(super) struct Site {
    pub(super) folder: TempDir,
    pub(super) database: Database,
    pub(super) api: Api,
    pub(super) server: Server,
}

/// A request that is yet to be sent.
#[must_use]
pub(super) struct Asking(axum::http::request::Builder, String);

#[derive(Debug)]
pub(super) struct Reply {
    pub(super) status: u16,
    pub(super) headers: HeaderMap,
    pub(super) text: String,
    /// Whether the body came to its proper end.
    pub(super) is_whole: bool,
}

/// A project with these settings and, by their names, these definitions.
pub(super) fn folder_with(settings: Json, queries: Json) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("queries")).unwrap();
    write(&folder, "tenon.json", settings);
    for (name, definition) in queries.as_object().unwrap() {
        write(&folder, &format!("queries/{name}.query.json"), definition.clone());
    }
    folder
}

pub(super) fn write(folder: &TempDir, path: &str, mut content: Json) {
    content["version"] = json!(1);
    tenon_project::write_atomically(folder.path().join(path), content.to_string().as_bytes())
        .unwrap();
}

pub(super) async fn choice(database: &Database, account: Account) -> ConnectionChoice {
    let endpoint = engine().await.endpoint().await.unwrap();
    let mut choice = ConnectionChoice::default();
    (choice.url, choice.password) = (Some(endpoint.url), Some(endpoint.password));
    (choice.user, choice.database) = (Some(account.user().to_owned()), Some(database.name.clone()));
    choice
}

pub(super) fn loopback() -> SocketAddr {
    ([127, 0, 0, 1], 0).into()
}

/// A definition with one more key.
pub(super) fn with(mut definition: Json, key: &str, value: Json) -> Json {
    definition[key] = value;
    definition
}

pub(super) fn ids() -> Json {
    json!({"query": {"from": {"table": "orders"}, "select": ["id"], "order_by": ["id"]}})
}

/// Gives another value each time that it runs.
pub(super) fn random() -> Json {
    json!({"query": {"select": [{"expr": "rand64()", "as": "id"}]}})
}

/// Takes `seconds`, in steps between which it can be stopped, and uses no processor.
pub(super) fn slow(seconds: u32) -> Json {
    json!({"query": {
        "from": {"function": format!("numbers({})", seconds * 20), "as": "n"},
        "select": [{"expr": "max(sleepEachRow(0.05) + rand64())", "as": "id"}],
        "settings": {"max_block_size": 1},
    }})
}

impl Site {
    pub(super) async fn start(setup: &str, settings: Json, queries: Json) -> Self {
        let (folder, database) = (folder_with(settings, queries), Database::new(setup).await);
        let api = Api::open(&folder, &choice(&database, Account::Full).await).await.unwrap();
        let server = Server::start(api.clone(), loopback()).await.unwrap();
        Self { folder, database, api, server }
    }

    /// `rights` is a key as tenon.json holds it, without its hash.
    pub(super) async fn key(&self, name: &str, rights: Json) -> String {
        let rights: ApiKey =
            serde_json::from_value(with(rights, "sha256", json!("0".repeat(64)))).unwrap();
        let key = Project::open(&self.folder).unwrap().add_key(name, rights).unwrap();
        self.api.reload().await.unwrap();
        key
    }

    pub(super) fn get(&self, path: &str) -> Asking {
        Asking::get(self.server.address(), path)
    }

    pub(super) fn post(&self, path: &str, body: impl ToString) -> Asking {
        let Asking(request, _) =
            self.get(path).method("POST").header("content-type", "application/json");
        Asking(request, body.to_string())
    }

    /// The ids of the queries on the database that start like this.
    pub(super) async fn running(&self, start: &str) -> Vec<String> {
        let sql =
            format!("SELECT query_id FROM system.processes WHERE startsWith(query_id, '{start}')");
        let rows = self.database.full().fetch(&Statement::new(sql)).await.unwrap().rows;
        rows.iter().map(|row| row[0].to_text().into_owned()).collect()
    }

    /// Waits for the server's own count, which a busy database cannot make late.
    pub(super) async fn until_started(&self, count: usize) {
        let line = format!("tenon_queries_running {count}\n");
        eventually(&line, async || self.api.metrics().contains(&line)).await;
    }

    pub(super) async fn until_running(&self, start: &str, count: usize) {
        let what = format!("{count} of `{start}` are running");
        eventually(&what, async || self.running(start).await.len() == count).await;
    }
}

impl Asking {
    pub(super) fn get(address: SocketAddr, path: &str) -> Self {
        Self(Request::get(format!("http://{address}{path}")), String::new())
    }

    pub(super) fn method(self, method: &str) -> Self {
        Self(self.0.method(method), self.1)
    }

    /// Takes the place of a header of this name.
    pub(super) fn header(mut self, name: &'static str, value: &str) -> Self {
        self.0.headers_mut().unwrap().insert(name, value.parse().unwrap());
        self
    }

    pub(super) fn key(self, key: &str) -> Self {
        self.header("authorization", &format!("Bearer {key}"))
    }

    pub(super) async fn send(self) -> Reply {
        let client = Client::builder(TokioExecutor::new()).build_http::<Full<Bytes>>();
        let Ok(response) = client.request(self.0.body(self.1.into()).unwrap()).await else {
            return Reply {
                status: 0,
                headers: HeaderMap::new(),
                text: String::new(),
                is_whole: false,
            };
        };
        let (head, body) = response.into_parts();
        let body = body.collect().await.map(|body| body.to_bytes());
        let text = String::from_utf8(body.as_deref().unwrap_or_default().to_vec()).unwrap();
        Reply { status: head.status.as_u16(), headers: head.headers, text, is_whole: body.is_ok() }
    }

    /// The `id` of each row.
    pub(super) async fn ids(self) -> Vec<u64> {
        self.send().await.ids()
    }

    /// The status and the error's type, such as `403 forbidden`.
    pub(super) async fn refusal(self) -> String {
        self.send().await.refusal()
    }
}

impl Reply {
    #[track_caller]
    pub(super) fn json(&self) -> Json {
        serde_json::from_str(&self.text).unwrap_or_else(|_| panic!("{self:?}"))
    }

    #[track_caller]
    pub(super) fn ids(&self) -> Vec<u64> {
        assert_eq!(self.status, 200, "{}", self.text);
        let id = |row: &Json| row["id"].as_str().unwrap().parse().unwrap();
        self.json()["data"].as_array().unwrap().iter().map(id).collect()
    }

    #[track_caller]
    pub(super) fn refusal(&self) -> String {
        format!(
            "{} {}",
            self.status,
            self.json()["error"]["type"].as_str().unwrap_or("and no error")
        )
    }

    /// Empty if there is no such header.
    pub(super) fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }
}
