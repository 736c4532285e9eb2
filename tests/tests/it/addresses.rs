//! The connection strings that people paste.

use tenon_clickhouse::{Address, ExposeSecret};
use tenon_project::{ConnectionChoice, ConnectionConfig, Target};

/// The URL, user, password and database, with `-` for what is missing.
fn parts(text: &str) -> String {
    let address = Address::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(Address::parse(&address.url).unwrap().url, address.url, "{text}");
    let password = address.password.map(|secret| secret.expose_secret().to_owned());
    let parts = [Some(address.url), address.user, password, address.database];
    parts.map(|part| part.unwrap_or("-".to_owned())).join(" ")
}

#[test]
fn every_usual_spelling_leads_to_the_http_interface() {
    for (text, expected) in [
        ("localhost", "http://localhost:8123 - - -"),
        (" 'DB.example:8124'\n", "http://db.example:8124 - - -"),
        ("db.example:9000", "http://db.example:8123 - - -"),
        ("db.example:9440", "https://db.example:8443 - - -"),
        ("db.example:8443", "https://db.example:8443 - - -"),
        ("ann:pw@db.example", "http://db.example:8123 ann pw -"),
        ("x1.eu.aws.clickhouse.cloud", "https://x1.eu.aws.clickhouse.cloud:8443 - - -"),
        ("::1", "http://[::1]:8123 - - -"),
        ("[::1]", "http://[::1]:8123 - - -"),
        ("clickhouse://[2001:db8::7]:9440/shop", "https://[2001:db8::7]:8443 - - shop"),
        ("http://db.example", "http://db.example - - -"),
        ("HTTPS://db.example:443/", "https://db.example - - -"),
        ("http://db.example:9000", "http://db.example:9000 - - -"),
        ("https://db.example/a/ch/?user=ann&database=shop", "https://db.example/a/ch ann - shop"),
        ("http://db.example:8123/play?user=ann#U0VMRUNU", "http://db.example:8123 ann - -"),
        (
            "http://db.example?user=a@b.example&password=p%26#w",
            "http://db.example a@b.example p&#w -",
        ),
        ("https://ann%40corp:p%40ss@db.example:8443", "https://db.example:8443 ann@corp p@ss -"),
        ("https://ann:12/p@s#s?w:d@db.example", "https://db.example ann 12/p@s#s?w:d -"),
        ("clickhouse://ann:pw@db.example:9000/shop", "http://db.example:8123 ann pw shop"),
        (
            "clickhouse://db.example/shop?secure=true&dial_timeout=1s",
            "https://db.example:8443 - - shop",
        ),
        ("clickhouses://db.example", "https://db.example:8443 - - -"),
        ("clickhouse+native://ann:@db.example/shop", "http://db.example:8123 ann - shop"),
        ("tcp://db.example:9000?username=ann&database=shop", "http://db.example:8123 ann - shop"),
        (
            "jdbc:clickhouse://db.example:8123/shop?user=ann&password=pw",
            "http://db.example:8123 ann pw shop",
        ),
        ("jdbc:clickhouse://db.example:8444?ssl=true", "https://db.example:8444 - - -"),
        ("jdbc:ch:https://db.example:8443/shop", "https://db.example:8443 - - shop"),
    ] {
        assert_eq!(parts(text), expected, "{text}");
    }
    let settings = |text| Address::parse(text).unwrap().settings;
    assert_eq!(settings("http://db.example?max_threads=2"), [("max_threads".into(), "2".into())]);
    assert_eq!(settings("clickhouse://db.example?dial_timeout=1s"), []);
}

#[test]
fn a_bad_address_names_its_fault_and_not_its_password() {
    for (text, fault) in [
        ("", "no host"),
        ("https://ann:hunter2@", "no host"),
        ("postgres://ann:hunter2@db.example", "scheme"),
        ("https://ann:hunter2", "port"),
        ("db.example:65536", "port"),
        ("ann:hunter2@db example", "host"),
        ("clickhouse://ann:hunter2@a.example:9000,b.example:9000", "several hosts"),
    ] {
        let error = format!("{:?}", Address::parse(text).unwrap_err());
        assert!(error.contains(fault) && !error.contains("hunter2"), "{text}: {error}");
    }
}

#[test]
fn secrets_are_neither_printed_nor_saved() {
    for text in ["clickhouse://ann:hunter2@db.example", "https://db.example?access_token=hunter2"] {
        let mut choice = ConnectionChoice::default();
        choice.url = Some(text.to_owned());
        let target = Target::new(None, ConnectionConfig::server(text)).unwrap();
        let shown = format!("{choice:?} {target:?} {} {}", target.label(), target.config);
        assert!(!shown.contains("hunter2") && !target.secrets.is_empty(), "{shown}");
        assert!(ConnectionConfig::server(text).check().is_err() && target.config.check().is_ok());
    }
    let mut config = ConnectionConfig::server("db.example");
    config.headers.insert("Authorization".to_owned(), "Basic hunter2".to_owned());
    let refusal = config.check().unwrap_err().to_string();
    assert!(refusal.contains("secret_headers") && !refusal.contains("hunter2"), "{refusal}");
}
