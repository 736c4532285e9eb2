//! Reaching a server, and each way in which that fails.

use tenon_clickhouse::{ConnectOptions, Connection, Error, ErrorKind, ExposeSecret};
use tenon_core::Statement;
use tenon_tests::{Account, Database, engine};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpSocket};

async fn refusal(options: ConnectOptions, kind: ErrorKind, advice: &str) -> Error {
    let error = Connection::open(options).await.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().contains(advice), "{error}");
    assert!(!format!("{error:?}").contains("hunter2"), "{error:?}");
    error
}

/// A server that gives these bodies in turn, each ended by hanging up.
async fn scripted_server(bodies: Vec<String>) -> String {
    server_of(bodies.iter().map(|body| whole(body)).collect()).await
}

fn whole(body: &str) -> String {
    format!("HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{body}")
}

async fn server_of(responses: Vec<String>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async move {
        for response in responses {
            let (mut socket, _) = listener.accept().await.unwrap();
            socket.read_u8().await.unwrap();
            socket.write_all(response.as_bytes()).await.unwrap();
            socket.shutdown().await.unwrap();
            let _ = socket.read_to_end(&mut Vec::new()).await;
        }
        // Keeps the port ours.
        std::future::pending::<()>().await;
    });
    url
}

/// A result in `JSONCompact`, up to the end of its one row of strings.
fn unfinished_document(cells: &[&str]) -> String {
    let meta = vec![r#"{"name": "c", "type": "String"}"#; cells.len()].join(",");
    format!("{{\n\t\"meta\":\n\t[{meta}],\n\n\t\"data\":\n\t[\n\t\t{cells:?}")
}

fn document(cells: &[&str]) -> String {
    unfinished_document(cells) + "\n\t],\n\n\t\"rows\": 1\n}\n"
}

#[tokio::test]
async fn the_accounts_settings_are_read() {
    let db = Database::new("").await;
    for (account, connection) in db.accounts() {
        let info = connection.info();
        assert_eq!((info.user.as_str(), &info.database), (account.user(), &db.name));
        assert_eq!(info.readonly, u8::from(account == Account::ReadOnly));
        assert_eq!(info.join_use_nulls, account == Account::JoinUseNulls);
    }
    let error = db.on(Account::ReadOnly).execute("CREATE TABLE t (n UInt8) ORDER BY n").await;
    assert!(error.unwrap_err().to_string().contains("The account is read-only"));
}

#[tokio::test]
async fn a_url_may_hold_the_credentials() {
    let endpoint = engine().await.endpoint().await.unwrap();
    let password = endpoint.password.expose_secret();
    let url = endpoint.url.replace("//", &format!("//re%61der:{password}@")) + "/?database=system";
    let options = ConnectOptions::server(url);
    let connection = Connection::open(options.clone()).await.unwrap();
    assert_eq!((&*connection.info().user, &*connection.info().database), ("reader", "system"));
    assert!(!format!("{options:?} {connection:?} {endpoint:?}").contains(password));
}

#[tokio::test]
async fn a_wrong_password_database_or_scheme_says_what_to_do() {
    let endpoint = engine().await.endpoint().await.unwrap();
    let options = ConnectOptions::server(&endpoint.url).user("full");
    refusal(options.clone().password("hunter2"), ErrorKind::Authentication, "the password").await;
    refusal(options.clone().password("hunter2\n"), ErrorKind::InvalidOptions, "stray").await;
    let options = options.password(endpoint.password).database("shpo");
    refusal(options, ErrorKind::UnknownDatabase, "no database `shpo`").await;
    let options = ConnectOptions::server("ftp://me:hunter2@");
    refusal(options, ErrorKind::InvalidOptions, "http://localhost:8123").await;
    let plain = scripted_server(vec![String::new()]).await;
    let options = ConnectOptions::server(plain.replace("http:", "https:"));
    refusal(options, ErrorKind::Tls, "SSL_CERT_FILE").await;
}

#[tokio::test]
async fn a_server_that_is_down_old_or_something_else_says_so() {
    let not_listening = TcpSocket::new_v4().unwrap();
    not_listening.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let url = format!("http://me:hunter2@{}", not_listening.local_addr().unwrap());
    refusal(ConnectOptions::server(url), ErrorKind::Unreachable, "ClickHouse is running").await;

    let url = scripted_server(vec![document(&["24.3.18.7"])]).await;
    refusal(ConnectOptions::server(url), ErrorKind::ServerTooOld, "needs 24.8 or later").await;

    let url = scripted_server(vec!["<html>Welcome</html>\n".to_owned()]).await;
    refusal(ConnectOptions::server(url), ErrorKind::Protocol, "HTTP interface").await;
}

const FIRST_EVENTS: &str = "{\"meta\":[{\"name\":\"c\",\"type\":\"String\"}]}\n{\"row\":[\"a\"]}\n";

/// What a query fails with on a server of this version that gives this response.
async fn failure_of(version: &str, response: String) -> Error {
    let account = ["output_format_json_quote_denormals", "1", "0", "me", "shop", "UTC"];
    let greetings = [document(&[version]), document(&account)].map(|body| whole(&body));
    let url = server_of(greetings.into_iter().chain([response]).collect()).await;
    let connection = Connection::open(ConnectOptions::server(url)).await.unwrap();
    connection.fetch(&Statement::new("SELECT c FROM t")).await.unwrap_err()
}

#[tokio::test]
async fn a_body_that_ends_early_is_a_failure() {
    let report = "Code: 241. DB::Exception: Out of memory. (MEMORY_LIMIT_EXCEEDED) (version 24.8)";
    let rows = unfinished_document(&["a"]);
    for (version, body, code) in [
        ("24.8.1", format!("{rows},\n"), None),
        ("24.8.1", format!("{rows}\n\t],\n\n\t\"rows\": 1"), None),
        ("24.8.1", format!("{rows}\n\t],\n\n\t\"exception\": \"{report}\"\n}}\n"), Some(241)),
        ("24.8.1", format!("{rows}{report}\n"), Some(241)),
        ("25.3.1", format!("{FIRST_EVENTS}{{\"row\":[\"b"), None),
        ("25.3.1", format!("{FIRST_EVENTS}{{\"exception\":\"{report}\"}}\n"), Some(241)),
    ] {
        let error = failure_of(version, whole(&body)).await;
        let kind = if code.is_some() { ErrorKind::Query } else { ErrorKind::Interrupted };
        assert_eq!((error.kind(), error.code()), (kind, code), "{error}");
    }
}

#[tokio::test]
async fn a_late_error_is_the_querys_wherever_the_network_cuts_its_report() {
    const HEAD: &str = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\
                        X-ClickHouse-Exception-Tag: tag\r\n\r\n";
    let report = "Code: 395. DB::Exception: Too far. (FUNCTION_THROW_IF) (version 26.7)\n";
    let opening = format!("{FIRST_EVENTS}\r\n__exception__\r\ntag\r\n");
    let body = format!("{opening}{report}{} tag\r\n__exception__\r\n", report.len());
    for cut in FIRST_EVENTS.len()..body.len() {
        let chunks =
            [&body[..cut], &body[cut..]].map(|text| format!("{:x}\r\n{text}\r\n", text.len()));
        let error = failure_of("26.7.1", format!("{HEAD}{}", chunks.concat())).await;
        // The client library keeps back a last chunk that holds only a part of the message.
        let arrived = match cut.checked_sub(opening.len()) {
            Some(length @ 1..) if length < report.len() => &report[..length],
            _ => report,
        };
        let code = arrived.contains("395.").then_some(395);
        assert_eq!((error.kind(), error.code()), (ErrorKind::Query, code), "{cut}: {error}");
        assert_eq!(error.to_string().contains("Too far"), arrived.contains("Too far"), "{error}");
        assert_eq!(error.to_string().contains("Run it again"), arrived != report, "{error}");
    }
}
