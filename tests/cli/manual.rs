//! The README and the pages under `docs/` hang together.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::in_repository;

fn files_in(folder: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(in_repository(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.is_file()).collect()
}

/// A page's lines, without its blocks of code.
fn prose(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    text.split("```").step_by(2).flat_map(str::lines).map(str::to_owned).collect()
}

/// The files that a page links to, each with its anchor or the empty text.
fn links(page: &Path) -> Vec<(PathBuf, String)> {
    let text = prose(page).join("\n");
    let targets = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
    let resolve = |target: &str| {
        let (path, anchor) = target.split_once('#').unwrap_or((target, ""));
        let file = if path.is_empty() { page.to_owned() } else { page.with_file_name(path) };
        let file = file.canonicalize().unwrap_or_else(|_| panic!("{page:?}: no {target}"));
        (file, anchor.to_owned())
    };
    targets.filter(|target| !target.contains("://")).map(resolve).collect()
}

/// As GitHub makes them from headings.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |line: &String| {
        let heading = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        heading.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
    };
    prose(page).iter().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_link_leads_somewhere_and_every_picture_is_shown() {
    let mut unseen = BTreeSet::from_iter(files_in("docs/images"));
    for page in files_in("docs").into_iter().chain([in_repository("README.md")]) {
        for (file, anchor) in links(&page) {
            let is_there = anchor.is_empty() || anchors(&file).contains(&anchor);
            assert!(is_there, "{page:?}: no #{anchor} in {file:?}");
            unseen.remove(&file);
        }
    }
    assert!(unseen.is_empty(), "{unseen:?}");
}

#[test]
fn the_readme_lists_every_page() {
    let listed = links(&in_repository("README.md"));
    for page in files_in("docs") {
        assert!(listed.iter().any(|(file, _)| *file == page), "{page:?}");
    }
}
