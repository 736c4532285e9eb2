//! Finding the part of a query that made the server fail.

use std::collections::HashSet;

use tenon_core::{Compiled, NodePath};

/// What the server calls an operator when it reports it.
const OPERATORS: [(&str, &str); 8] = [
    ("divide", " / "),
    ("modulo", " % "),
    ("intDiv", " DIV "),
    ("plus", " + "),
    ("minus", " - "),
    ("multiply", " * "),
    ("CAST", "::"),
    ("arrayElement", "["),
];

/// The server names the call that failed: `while executing 'FUNCTION intDiv(1_UInt8, __table1.id)`.
/// `None` unless one part fits that call better than all others.
pub(super) fn responsible_part(compiled: &Compiled, message: &str) -> Option<NodePath> {
    let (cause, call) = message.split_once("while executing 'FUNCTION ")?;
    let (function, arguments) = call.split(") -> ").next()?.split_once('(')?;
    // These compute their arguments only as needed, and so are named for a failure inside one.
    let is_outer = matches!(function, "and" | "or");
    let mut suspects: Vec<_> = if is_outer { words(arguments).collect() } else { vec![function] };
    suspects.retain(|inner| !is_outer || could_cause(inner, cause));
    // A literal is reported with its type, as in `150_UInt8`.
    let untyped = words(arguments).filter_map(|word| Some(word.rsplit_once('_')?.0));
    let reported: HashSet<_> = words(arguments).chain(untyped).collect();

    let (sql, spans) = (compiled.sql(), compiled.spans());
    let mut fits = Vec::new();
    for at in suspects.iter().flat_map(|suspect| uses(sql, suspect.trim_start_matches('_'))) {
        let around = spans.iter().filter(|span| span.range.contains(&at));
        let Some(span) = around.min_by_key(|span| span.range.len()) else { continue };
        let own: HashSet<_> = words(&sql[span.range.clone()]).collect();
        let mut numbers = own.iter().filter(|word| word.parse::<u64>().is_ok());
        let fit = match is_outer {
            // The call holds several parts whole, so a longer one fits it no better.
            true => numbers.all(|number| reported.contains(number)).into(),
            false => own.intersection(&reported).count(),
        };
        fits.push((fit, &span.path));
    }
    let (best, path) = *fits.iter().max_by_key(|(shared, _)| *shared)?;
    fits.iter().all(|(shared, other)| *shared < best || *other == path).then(|| path.clone())
}

fn could_cause(function: &str, cause: &str) -> bool {
    match function {
        "divide" | "modulo" | "intDiv" => cause.contains("Division"),
        _ if cause.contains("Division") => false,
        "plus" | "minus" | "multiply" => cause.contains("overflow"),
        _ => true,
    }
}

/// Where a function is called, by its name or as an operator.
fn uses(sql: &str, function: &str) -> Vec<usize> {
    let opening = format!("{function}(");
    let calls = sql.match_indices(&opening).filter(|(at, _)| !sql[..*at].ends_with(is_in_word));
    let signs = OPERATORS.iter().filter(|(name, _)| *name == function);
    calls.chain(signs.flat_map(|(_, sign)| sql.match_indices(sign))).map(|(at, _)| at).collect()
}

/// The message without the server's account of the call, which the part now stands for.
pub(super) fn cause(message: &str) -> String {
    let cause = message.split(": while executing 'FUNCTION ").next().unwrap_or(message);
    format!("{}.", cause.trim_end_matches('.'))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter| !is_in_word(letter)).filter(|word| !word.is_empty())
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}
