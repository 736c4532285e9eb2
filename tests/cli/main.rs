//! The `tenon` binary, run as users run it.
#![cfg(unix)]

mod commands;
mod drift;
mod faults;
mod frozen;
mod help;
mod https;
mod keyring;
mod limits;
mod load;
mod manual;
mod queries;
mod relationships;
mod relay;
mod serve;
mod tables;

use std::fs;
use std::io::{BufRead, BufReader, Lines};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// A folder to run commands in.
struct Folder(TempDir);

struct Outcome {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

/// `tenon engine start`, standing in for a server.
struct Server {
    process: Child,
    /// The `CLICKHOUSE_` variables that reach it.
    environment: Vec<(String, String)>,
    folder: Folder,
}

impl Folder {
    fn empty() -> Self {
        tenon_clickhouse::embedded::install(|_| {}).unwrap();
        Self(tempfile::Builder::new().prefix("my projét ").tempdir().unwrap())
    }

    /// A project with one query, `q`.
    fn with_query(query: Value) -> Self {
        let folder = Self::empty();
        folder.tenon(&["init"]).succeeds();
        folder
            .write("queries/q.query.json", &format!("{:#}", json!({"version": 1, "query": query})));
        folder
    }

    fn write(&self, path: &str, text: &str) {
        fs::write(self.0.path().join(path), text).unwrap();
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.0.path().join(path)).unwrap()
    }

    fn program(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.0);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        for variable in ["URL", "USER", "PASSWORD", "ACCESS_TOKEN", "DATABASE"] {
            command.env_remove(format!("CLICKHOUSE_{variable}"));
        }
        // Out of reach of the user's own keyring.
        command.env("DBUS_SESSION_BUS_ADDRESS", "unix:path=/dev/null/bus");
        command
    }

    fn command(&self, arguments: &[&str]) -> Command {
        self.program(env!("CARGO_BIN_EXE_tenon"), arguments)
    }

    fn tenon(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }
}

impl Outcome {
    fn of(command: &mut Command) -> Self {
        Self::when_done(command.spawn().unwrap())
    }

    fn when_done(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    fn succeeds(self) -> String {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    fn fails(self, code: i32, saying: &[&str]) {
        assert_eq!((self.code, self.stdout.as_str()), (Some(code), ""), "{}", self.stderr);
        for words in saying {
            assert!(self.stderr.contains(words), "no `{words}` in: {}", self.stderr);
        }
    }
}

impl Server {
    fn start() -> Self {
        Self::in_folder(Folder::with_query(json!({})))
    }

    fn in_folder(folder: Folder) -> Self {
        let mut process = folder.command(&["engine", "start"]).spawn().unwrap();
        let lines = BufReader::new(process.stdout.take().unwrap()).lines().take(4);
        let variable = |line: String| line.split_once('=').map(|(k, v)| (k.into(), v.into()));
        let environment: Vec<_> = lines.filter_map(|line| variable(line.unwrap())).collect();
        assert_eq!(environment.len(), 4);
        Self { process, environment, folder }
    }

    fn command(&self, folder: &Folder, arguments: &[&str]) -> Command {
        let mut command = folder.command(arguments);
        command.envs(self.environment.iter().cloned());
        command
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

/// Ends its process if a test fails first.
struct Running(Option<Child>);

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(mut child) = self.0.take() {
            child.kill().ok();
            child.wait().ok();
        }
    }
}

impl Running {
    fn start(command: &mut Command) -> (Self, Lines<BufReader<ChildStdout>>) {
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        (Self(Some(child)), lines)
    }

    fn child(&mut self) -> &mut Child {
        self.0.as_mut().unwrap()
    }

    /// Closes its stdin and waits.
    fn outcome(mut self) -> Outcome {
        Outcome::when_done(self.0.take().unwrap())
    }
}

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap().join(path)
}

fn press_ctrl_c(child: &Child) {
    let signal = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
}
