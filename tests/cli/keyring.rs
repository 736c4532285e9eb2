//! Secrets in a real Secret Service, on a bus and in a home of the test's own.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::json;

use crate::{Folder, Outcome, Server};

const BUS_CONFIG: &str = include_str!("../bus.conf");

pub(crate) struct Keyring {
    address: String,
    bus: Child,
    daemon: Child,
    home: Folder,
}

impl Keyring {
    pub(crate) fn start() -> Self {
        let home = Folder::empty();
        home.write("bus.conf", BUS_CONFIG);
        let arguments = ["--config-file=bus.conf", "--nofork", "--print-address"];
        let mut bus = home.program("dbus-daemon", &arguments).spawn().unwrap();
        let address = BufReader::new(bus.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let arguments = ["--foreground", "--unlock", "--components=secrets"];
        let mut daemon = home.program("gnome-keyring-daemon", &arguments);
        daemon.env_clear().env("DBUS_SESSION_BUS_ADDRESS", &address).stdin(Stdio::piped());
        daemon.env("HOME", home.0.path()).env("XDG_RUNTIME_DIR", home.0.path());
        let mut daemon = daemon.spawn().expect("gnome-keyring; run `scripts/setup test`");
        daemon.stdin.take().unwrap().write_all(b"open sesame").unwrap();
        let keyring = Self { address, bus, daemon, home };
        let is_up = (0..1200).any(|_| {
            std::thread::sleep(Duration::from_millis(50));
            keyring.call("ReadAlias", "string:default").stdout.contains("collection/login")
        });
        assert!(is_up, "gnome-keyring did not start");
        keyring
    }

    fn call(&self, method: &str, argument: &str) -> Outcome {
        let (bus, method) =
            (format!("--bus={}", self.address), format!("org.freedesktop.Secret.Service.{method}"));
        let service =
            ["--print-reply", "--dest=org.freedesktop.secrets", "/org/freedesktop/secrets"];
        Outcome::of(self.home.program("dbus-send", &[&bus]).args(service).args([&method, argument]))
    }

    fn signal(&self, signal: &str) {
        let command = format!("kill -{signal} {}", self.daemon.id());
        assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
    }

    /// Runs `tenon` within reach of this keyring, with `input` on its stdin.
    pub(crate) fn tenon(&self, folder: &Folder, line: &str, input: &str) -> Outcome {
        let mut command = folder.command(&line.split(' ').collect::<Vec<_>>());
        command.env("DBUS_SESSION_BUS_ADDRESS", &self.address).stdin(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).ok();
        Outcome::when_done(child)
    }
}

impl Drop for Keyring {
    fn drop(&mut self) {
        for process in [&mut self.daemon, &mut self.bus] {
            process.kill().ok();
            process.wait().ok();
        }
    }
}

const RUN: &str = "run q --format csv --connection prod";

#[test]
fn a_password_is_kept_for_one_url_and_user() {
    let (server, keyring) = (Server::start(), Keyring::start());
    let [url, user, password] = [0, 1, 2].map(|index| server.environment[index].1.as_str());
    let folder = Folder::with_query(json!({"from": {"function": "numbers(2)", "as": "n"}}));
    let tenon = |line: &str, input: &str| keyring.tenon(&folder, line, input);
    let add = format!("connections add prod {url} --user {user} --password-stdin");

    tenon(&add, "hunter2\n").fails(1, &["refused"]);
    tenon(&add.replace(" --password-stdin", ""), "").fails(1, &["Give it with --password-stdin"]);
    tenon(&format!("{add} --header X-Api-Key:1"), "").fails(1, &["`--secret-header X-Api-Key`"]);
    assert_eq!(tenon("connections list", "").succeeds(), "");
    tenon(&add, &format!("{password}\r\n")).succeeds();
    assert_eq!(tenon(RUN, "").succeeds(), "number\n0\n1\n");
    let saved = folder.read("tenon.json");
    assert!(!saved.contains(password) && !saved.contains("default_connection"), "{saved}");

    // The same server under another name would take the password, had it been sent.
    folder.write("tenon.json", &saved.replace("127.0.0.1", "localhost"));
    tenon(RUN, "").fails(1, &["`prod` needs its password", "tenon connections login"]);
    folder.write("tenon.json", &saved);
    tenon(&format!("{RUN} --user other"), "").fails(1, &["needs its password"]);

    tenon("connections logout prod", "").succeeds();
    tenon(RUN, "").fails(1, &["needs its password"]);
    tenon("connections login prod --password-stdin", password).succeeds();
    tenon(&format!("connections add twin {url} --user {user}"), "").succeeds();
    tenon("connections remove twin", "").succeeds();
    tenon(RUN, "").succeeds();
    tenon("connections remove prod", "").succeeds();
    folder.write("tenon.json", &saved);
    tenon(RUN, "").fails(1, &["needs its password"]);

    tenon("connections login prod --password-stdin", password).succeeds();
    keyring.signal("STOP");
    tenon(RUN, "").fails(1, &["needs its password. The keyring does not answer."]);
    keyring.signal("CONT");
    keyring.call("Lock", "array:objpath:/org/freedesktop/secrets/collection/login").succeeds();
    tenon(RUN, "").fails(1, &["needs its password. The keyring is locked."]);
    tenon("connections login prod --password-stdin", password).fails(1, &["is locked"]);
}

#[test]
fn without_a_keyring_no_secret_is_kept_and_that_is_said() {
    let (server, folder) = (Server::start(), Folder::with_query(json!({"select": ["1"]})));
    let [url, user, password] = [0, 1, 2].map(|index| server.environment[index].1.as_str());
    let pasted = url.replace("http://", &format!("clickhouse://{user}:{password}@")) + "/system";
    let added = folder.tenon(&["connections", "add", "prod", &pasted, "--default"]);
    assert!(added.stderr.contains("no keyring. No secret was kept"), "{}", added.stderr);
    let listed = folder.tenon(&["connections", "list"]).succeeds();
    assert_eq!(listed, format!("* prod  {user}@{url}, database system, reads only\n"));
    folder
        .tenon(&["run", "q"])
        .fails(1, &["needs its password", "no keyring", "CLICKHOUSE_PASSWORD"]);

    let mut test = folder.command(&["connections", "test", "--json"]);
    let facts = Outcome::of(test.env("CLICKHOUSE_PASSWORD", password)).succeeds();
    let facts: serde_json::Value = serde_json::from_str(&facts).unwrap();
    assert_eq!((&facts["database"], &facts["readonly"]), (&json!("system"), &json!(2)));
    folder.tenon(&["connections", "add", "prod", url]).fails(1, &["--replace"]);
}

#[test]
fn the_embedded_engine_never_calls_the_keyring() {
    let folder = Folder::with_query(json!({"select": ["1"]}));
    let socket = tempfile::tempdir().unwrap();
    let bus = std::os::unix::net::UnixListener::bind(socket.path().join("bus")).unwrap();
    bus.set_nonblocking(true).unwrap();
    let address = format!("unix:path={}/bus", socket.path().display());
    for line in ["run q", "connections add local --embedded", "connections remove local"] {
        let mut command = folder.command(&line.split(' ').collect::<Vec<_>>());
        Outcome::of(command.env("DBUS_SESSION_BUS_ADDRESS", &address)).succeeds();
    }
    assert_eq!(bus.accept().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}
