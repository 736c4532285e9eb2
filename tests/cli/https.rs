//! A server behind TLS, with a certificate from an authority of the test's own.

use std::sync::Arc;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use serde_json::json;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::crypto::ring;

use crate::keyring::Keyring;
use crate::{Folder, Outcome, Server};

type Authority = CertifiedIssuer<'static, KeyPair>;

fn authority(name: &str) -> Authority {
    let mut params = CertificateParams::default();
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    params.distinguished_name.push(DnType::CommonName, name);
    CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap()
}

/// What a proxy makes of a request's head, or `None` to refuse it.
type Gate = Arc<dyn Fn(&str) -> Option<String> + Send + Sync>;

/// The URL of a proxy for `server` whose certificate is for `host`.
async fn proxy(server: &Server, authority: &Authority, host: &str, gate: Gate) -> String {
    let key = KeyPair::generate().unwrap();
    let certificate = CertificateParams::new([host.to_owned()]).unwrap().signed_by(&key, authority);
    #[allow(deprecated, reason = "it is the provider that Tenon is built with")]
    let config = ServerConfig::builder_with_provider(Arc::new(ring::default_provider()))
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![certificate.unwrap().into()], key.into());
    let acceptor = TlsAcceptor::from(Arc::new(config.unwrap()));
    let target = server.environment[0].1.trim_start_matches("http://").to_owned();
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("https://{}", listener.local_addr().unwrap());
    tokio::spawn(async move {
        while let Ok((socket, _)) = listener.accept().await {
            let (handshake, target, gate) = (acceptor.accept(socket), target.clone(), gate.clone());
            tokio::spawn(async move {
                let (mut client, mut head) = (BufReader::new(handshake.await?), String::new());
                while client.read_line(&mut head).await? > 2 {}
                let Some(passed) = gate(&head) else {
                    // As some proxies do, it repeats the request.
                    let refusal = format!(
                        "HTTP/1.0 400 Bad Request\r\n\r\n{}",
                        head.rsplit("x-api").next().unwrap()
                    );
                    client.write_all(refusal.as_bytes()).await?;
                    client.shutdown().await?;
                    return tokio::io::copy(&mut client, &mut tokio::io::sink()).await.map(drop);
                };
                // A request on each connection, so that none gets past the gate.
                let passed = passed.replace("\r\n\r\n", "\r\nconnection: close\r\n\r\n");
                let mut server = TcpStream::connect(target).await?;
                server.write_all(passed.as_bytes()).await?;
                tokio::io::copy_bidirectional(&mut client, &mut server).await.map(drop)
            });
        }
    });
    url
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn rows_come_over_https_only_from_a_trusted_server() {
    let (server, ours) = (Server::start(), authority("Ours"));
    let folder = Folder::with_query(json!({"from": {"function": "numbers(50000)", "as": "n"}}));
    folder.write("ours.pem", &ours.pem());
    folder.write("theirs.pem", &authority("Theirs").pem());
    let run = |url: &str, trusted: &str| {
        let mut command = server.command(&folder, &["run", "q", "--format", "csv"]);
        command.env("CLICKHOUSE_URL", url).env("SSL_CERT_FILE", trusted).env_remove("SSL_CERT_DIR");
        Outcome::of(&mut command)
    };
    let open: Gate = Arc::new(|head| Some(head.to_owned()));
    let url = proxy(&server, &ours, "127.0.0.1", open.clone()).await;
    let rows = run(&url, "ours.pem").succeeds();
    assert!(rows.lines().skip(1).eq((0..50_000).map(|number| number.to_string())));
    run(&url, "theirs.pem").fails(1, &["No secure connection", "SSL_CERT_FILE"]);
    let misnamed = proxy(&server, &ours, "other.example", open).await;
    run(&misnamed, "ours.pem").fails(1, &["No secure connection", "other.example"]);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_saved_connection_passes_a_gateway_with_its_authority_prefix_token_and_headers() {
    let (server, ours, keyring) = (Server::start(), authority("Ours"), Keyring::start());
    let folder =
        Folder::with_query(json!({"select": [{"expr": "getSetting('max_threads')", "as": "n"}]}));
    folder.write("ours.pem", &ours.pem());
    let [user, password] = [1, 2].map(|index| server.environment[index].1.clone());
    let gate: Gate = Arc::new(move |head| {
        let lines = ["POST /ch/?", "x-team: sales\r", "x-api-key: k3y\r", "accept-encoding: lz4\r"];
        let (token, account) = (
            "authorization: Bearer t0ken\r",
            format!("x-clickhouse-user: {user}\r\nx-clickhouse-key: {password}\r"),
        );
        let is_welcome = lines.iter().all(|line| head.contains(line)) && head.contains(token);
        is_welcome.then(|| head.replacen("/ch/", "/", 1).replace(token, &account))
    });
    let url = proxy(&server, &ours, "127.0.0.1", gate).await;
    let add = format!(
        "connections add edge {url}/ch --default --token --password-stdin --header X-Team:sales \
         --secret-header X-Api-Key --compression --timeout 60 --setting max_threads=3"
    );
    let tenon = |line: &str, input: &str| keyring.tenon(&folder, line, input);
    tenon(&add, "t0ken\nk3y\n").fails(1, &["No secure connection", "CA file"]);
    tenon(&format!("{add} --ca-file tenon.json"), "t0ken\nk3y\n").fails(1, &["no certificate"]);
    let add = format!("{add} --ca-file ours.pem");
    tenon(&add, "t0ken\n").fails(1, &["needs its header x-api-key"]);
    let refused = tenon(&add, "t0ken\nhunter2\n");
    assert!(!refused.stderr.contains("hunter2") && !refused.stderr.contains("t0ken"));
    refused.fails(1, &["[hidden]"]);
    tenon(&add, "t0ken\nk3y\n").succeeds();

    assert_eq!(tenon("run q --format csv", "").succeeds(), "n\n3\n");
    let saved = folder.read("tenon.json");
    assert!(saved.contains(r#""ours.pem""#) && !saved.contains("k3y") && !saved.contains("t0ken"));
    let mut elsewhere = folder.command(&["run", "q"]);
    elsewhere.env("CLICKHOUSE_ACCESS_TOKEN", "t0ken").env("CLICKHOUSE_HEADER_X_API_KEY", "k3y");
    Outcome::of(&mut elsewhere).succeeds();
}
