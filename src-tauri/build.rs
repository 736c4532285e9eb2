use std::error::Error;
use std::path::Path;
use std::process::Command;

use tauri_build::{AppManifest, Attributes};

fn main() -> Result<(), Box<dyn Error>> {
    // `make` keeps the pages fresh. `cargo install` starts from a checkout that has none.
    if !Path::new("ui/dist/index.html").exists() {
        if !Path::new("ui/node_modules/.package-lock.json").exists() {
            npm(&["ci", "--include=dev", "--no-audit", "--no-fund"])?;
        }
        npm(&["run", "build"])?;
    }
    for folder in ["ui/dist", "src-tauri/capabilities", "src-tauri/permissions"] {
        println!("cargo::rerun-if-changed={folder}");
    }
    let attributes = Attributes::new()
        .capabilities_path_pattern("src-tauri/capabilities/*.json")
        .app_manifest(AppManifest::new().permissions_path_pattern("src-tauri/permissions/*.json"));
    Ok(tauri_build::try_build(attributes)?)
}

fn npm(arguments: &[&str]) -> Result<(), String> {
    let program = if cfg!(windows) { "npm.cmd" } else { "npm" };
    let mut command = Command::new(program);
    // Cargo reads this script's stdout as instructions.
    match command.args(arguments).current_dir("ui").stdout(std::io::stderr()).status() {
        Ok(status) if status.success() => Ok(()),
        _ => Err(format!(
            "`npm {}` failed in ui/. Building the app needs Node 20.19 or later.",
            arguments.join(" ")
        )),
    }
}
