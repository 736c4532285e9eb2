//! A server behind TLS, with a certificate from an authority of the test's own.

use std::sync::Arc;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use serde_json::json;
use tokio::net::{TcpListener, TcpStream};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::crypto::ring;

use crate::{Folder, Outcome, Server};

type Authority = CertifiedIssuer<'static, KeyPair>;

fn authority(name: &str) -> Authority {
    let mut params = CertificateParams::default();
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    params.distinguished_name.push(DnType::CommonName, name);
    CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap()
}

/// The URL of a proxy for `server` whose certificate is for `host`.
async fn proxy(server: &Server, authority: &Authority, host: &str) -> String {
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
            let (handshake, target) = (acceptor.accept(socket), target.clone());
            tokio::spawn(async move {
                let (mut client, mut server) =
                    (handshake.await?, TcpStream::connect(target).await?);
                tokio::io::copy_bidirectional(&mut client, &mut server).await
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
    let url = proxy(&server, &ours, "127.0.0.1").await;
    let rows = run(&url, "ours.pem").succeeds();
    assert!(rows.lines().skip(1).eq((0..50_000).map(|number| number.to_string())));
    run(&url, "theirs.pem").fails(1, &["No secure connection", "SSL_CERT_FILE"]);
    let misnamed = proxy(&server, &ours, "other.example").await;
    run(&misnamed, "ours.pem").fails(1, &["No secure connection", "other.example"]);
}
