//! Generated code compiles, and on every account returns what its types say.
//!
//! The Rust is checked in and compiled with these tests; `UPDATE_EXPECT=1` renews it.

mod every_type;
mod sample;

use std::fs;
use std::process::Command;

use serde_json::Value as Json;
use tenon_clickhouse::embedded::{self, EngineOptions};
use tenon_clickhouse::{Engine, ExposeSecret};
use tenon_core::Value;
use tenon_project::output::{self, Format};
use tenon_project::{Database, GenerateOptions, Language, Project};

use super::in_repository;

const ACCOUNTS: [(&str, &[(&str, &str)]); 3] =
    [("full", &[]), ("reader", &[("readonly", "1")]), ("old", &[("compatibility", "24.8")])];

/// A project whose engine has [`ACCOUNTS`].
struct Site {
    project: Project,
    database: Database,
    engine: Engine,
}

impl Site {
    async fn start(project: Project) -> Self {
        embedded::install(|_| {}).unwrap();
        let add = |options: EngineOptions, (user, settings)| options.account(user, settings);
        let options = ACCOUNTS.into_iter().fold(EngineOptions::default(), add);
        let folder = project.make_state_folder().unwrap().join("engine");
        let engine = Engine::start_with(folder, options).await.unwrap();
        Self { database: super::embedded(&project).await, project, engine }
    }

    async fn clients(&self) -> [clickhouse::Client; 3] {
        let endpoint = self.engine.endpoint().await.unwrap();
        let client = clickhouse::Client::default()
            .with_url(endpoint.url)
            .with_database(&self.database.connection().info().database)
            .with_password(endpoint.password.expose_secret());
        ACCOUNTS.map(|(user, _)| client.clone().with_user(user))
    }

    /// The rows that `tenon run` gives, which generated code must give too.
    async fn rows(&self, query: &str, inputs: Json) -> Json {
        let definition = self.project.query(query).unwrap();
        let compiled = self.database.compile_scoped(&self.project, definition).await.unwrap();
        let Value::Object(inputs) = inputs.into() else { panic!("inputs are an object") };
        let mut lines = Vec::new();
        let mut run = self.database.run(&compiled, &inputs).unwrap();
        output::write(&mut run, Format::Jsonl, &mut lines).await.unwrap();
        let rows = serde_json::Deserializer::from_slice(&lines).into_iter::<Json>();
        rows.map(Result::unwrap).collect()
    }

    /// Compiles the project's TypeScript with `check`, which calls `harness.ts`, and runs that.
    async fn run_typescript(&self, mut options: GenerateOptions, check: &str) {
        options.zod = true;
        let generating = self.database.generate(&self.project, Language::TypeScript, &options);
        let code = generating.await.unwrap().code;
        let (folder, tools) = (self.project.root(), in_repository("tests/typescript"));
        for file in ["harness.ts", "package.json", "tsconfig.json"] {
            fs::copy(tools.join(file), folder.join(file)).unwrap();
        }
        std::os::unix::fs::symlink(tools.join("node_modules"), folder.join("node_modules"))
            .unwrap();
        fs::write(folder.join("tenon.ts"), &code).unwrap();
        let imports = "import * as test from './harness.js';\nimport * as db from './tenon.js';";
        // In an object literal, a plain `__proto__` would set the prototype.
        let check = check.replace("\"__proto__\":", "[\"__proto__\"]:");
        let check = format!("{imports}\nasync function main() {{\n{check}}}\nvoid main();\n");
        fs::write(folder.join("check.ts"), check).unwrap();

        let endpoint = self.engine.endpoint().await.unwrap();
        let mut node = Command::new("node");
        node.args(["check.js", &endpoint.url, &self.database.connection().info().database])
            .args(ACCOUNTS.map(|(user, _)| user))
            .env("CLICKHOUSE_PASSWORD", endpoint.password.expose_secret());
        for mut command in [Command::new(tools.join("node_modules/.bin/tsc")), node] {
            let ran = command.current_dir(folder).output().expect("run `scripts/setup test` first");
            let [out, errors] =
                [&ran.stdout, &ran.stderr].map(|text| String::from_utf8_lossy(text));
            assert!(ran.status.success(), "{out}\n{errors}");
        }
    }
}
