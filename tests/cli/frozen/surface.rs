//! What scripts and programs depend on: flags, reports, routes and generated names.

use std::collections::HashSet;

use serde_json::{Map, Value, json};

use super::{assert_holds, curl, frozen_list, frozen_text, project_with_data, words};
use crate::{Folder, Running};

fn json_or_text(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_else(|_| text.into())
}

#[test]
fn every_command_flag_and_value_is_still_in_the_help() {
    let folder = Folder::empty();
    for line in frozen_text("flags.txt").lines() {
        let (command, flags) = line.split_once(':').unwrap();
        let arguments = Vec::from_iter(command.split(' ').skip(1).chain(["--help"]));
        let help = folder.tenon(&arguments).succeeds();
        let before_examples = help.split("\nExample").next().unwrap();
        let listed: HashSet<_> = before_examples.split([' ', '\n', ',', ':', ']']).collect();
        for flag in flags.split_whitespace() {
            assert!(listed.contains(flag), "`{command}` has lost `{flag}`");
        }
    }
}

#[test]
fn commands_report_what_they_did_and_the_plan_goes_on() {
    let server = project_with_data();
    for step in frozen_list("commands.json") {
        let line = step["tenon"].as_str().unwrap();
        let outcome = server.folder.tenon(&Vec::from_iter(line.split(' ')));
        let fresh = json!({"status": outcome.code, "stdout": json_or_text(&outcome.stdout)});
        assert_holds(&fresh, &step["outcome"], &format!("{}tenon {line}", outcome.stderr));
    }
}

#[test]
fn routes_answer_as_they_did() {
    let engine = project_with_data();
    let mut serve = engine.folder.command(&["serve", "--port", "0", "--log", "off"]);
    let (_server, mut lines) =
        Running::start(serve.env("FROZEN_JWT_SECRET", "a secret that only this test uses"));
    let address = lines.next().unwrap().unwrap();
    for call in frozen_list("http.json") {
        let url = format!("{address}{}", call["path"].as_str().unwrap());
        let arguments = [&["--include", &url], &words(&call["curl"])[..]].concat();
        let response = curl(&engine.folder, &arguments);
        let (head, body) = response.split_once("\r\n\r\n").unwrap();
        let headers = head.lines().filter_map(|line| line.split_once(": "));
        let headers =
            Map::from_iter(headers.map(|(name, text)| (name.to_lowercase(), text.into())));
        let status: u16 = head.split(' ').nth(1).unwrap().parse().unwrap();
        let fresh = json!({"status": status, "headers": headers, "body": json_or_text(body)});
        assert_holds(&fresh, &call["answer"], &format!("{arguments:?}"));
    }
}

/// The name that a line of Rust or TypeScript exports.
fn exported(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let item = line.strip_prefix("pub ").or(line.strip_prefix("export "))?;
    let (_keyword, rest) = item.trim_start_matches("async ").split_once(' ')?;
    rest.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next()
}

#[test]
fn generated_code_exports_the_same_names() {
    let server = project_with_data();
    for form in [&["typescript"][..], &["rust"], &["client", "--react"]] {
        let code = server.folder.tenon(&[&["generate"], form].concat()).succeeds();
        let names: HashSet<_> = code.lines().filter_map(exported).collect();
        for name in frozen_text(&format!("names/{}.txt", form[0])).split_whitespace() {
            assert!(names.contains(name), "{form:?} has lost `{name}`");
        }
    }
}
