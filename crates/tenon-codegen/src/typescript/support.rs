//! The functions that generated code carries with it, so that it needs no package of Tenon's.

use std::collections::HashSet;

/// Declarations with a blank line between them and none inside.
const SOURCE: &str = include_str!("support.ts");

/// The declarations that `needed` names, with those that they use in turn. No others, because a
/// project may forbid unused ones.
pub(super) fn declarations(needed: &HashSet<&'static str>) -> String {
    let all: Vec<_> = SOURCE.trim_end().split("\n\n").map(|text| (name(text), text)).collect();
    let mut used = needed.clone();
    let mut count = 0;
    while count < used.len() {
        count = used.len();
        let reached = all.iter().filter(|(name, _)| used.contains(name));
        used.extend(reached.flat_map(|(_, text)| words(text)).collect::<Vec<_>>());
    }
    let kept = all.iter().filter(|(name, _)| used.contains(name));
    kept.map(|(_, text)| format!("\n{text}\n")).collect()
}

fn name(declaration: &str) -> &str {
    let is_keyword =
        |word: &&str| ["export", "async", "function", "interface", "type"].contains(word);
    words(declaration).find(|word| !is_keyword(word)).unwrap_or_default()
}

/// The words outside comments.
fn words(declaration: &str) -> impl Iterator<Item = &str> {
    let code =
        declaration.lines().filter(|line| !matches!(line.trim_start().get(..2), Some("//" | "/*")));
    code.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric())).filter(|w| !w.is_empty())
}
