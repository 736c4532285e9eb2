//! Rewriting the places where expressions name something.

use std::cmp::Reverse;
use std::ops::Range;

use tenon_core::highlight::{TokenClass, highlight};
use tenon_core::outline::{ColumnRef, Mention};
use tenon_core::{Code, Definition, NodePath, quote};

use super::Change;

use crate::model::Analysis;
use crate::model::parts::{self, Part};

/// Puts a text in the place of each mention.
pub(super) fn replace(definition: &mut Definition, mut replacements: Vec<(Mention, String)>) {
    replacements.retain(|(mention, _)| !mention.span.is_empty());
    replacements.sort_by_key(|(mention, _)| (mention.path.clone(), Reverse(mention.span.start)));
    replacements.dedup_by(|(one, _), (other, _)| one.path == other.path && one.span == other.span);
    for (path, part) in parts::deep(&mut definition.query, &NodePath::query()) {
        let Part::Expr(expr) = part else { continue };
        for (mention, text) in replacements.iter().filter(|(mention, _)| mention.path == path) {
            if expr.get(mention.span.clone()).is_some() {
                expr.replace_range(mention.span.clone(), text);
            }
        }
    }
}

/// What must change, here and in the queries around, for an output to be renamed.
pub(super) fn output_renamed(
    analysis: &Analysis<'_>,
    old: &str,
    new: &str,
) -> Vec<(Mention, String)> {
    let item = analysis.output_named(old).and_then(|output| analysis.select_item(output));
    let inner = analysis.output_mentions(old).map(|mention| {
        let prefers_outputs = ["having", "qualify", "group_by", "order_by", "limit_by"]
            .iter()
            .any(|clause| mention.path.starts_with(&analysis.focus.key(clause)));
        // Elsewhere the new name would be read as the source column that has it too.
        let text = match item.filter(|_| !prefers_outputs && analysis.is_column_name(new)) {
            Some(item) => format!("({})", item.expr),
            None => quote::identifier(new).to_string(),
        };
        (mention.clone(), text)
    });
    let outer = analysis.outer_mentions(old).into_iter().map(|(mention, column)| {
        (mention, ColumnRef { column: new.to_owned(), ..column }.to_string())
    });
    inner.chain(outer).collect()
}

/// Follows a new name for the named expression `index`. Its uses are the names that the compiler
/// no longer knows once it is gone.
pub(super) fn rename_expression(change: &mut Change<'_>, index: usize, new: &str) {
    let before = change.before;
    let mut query = before.query.clone();
    new.clone_into(&mut query.with[index].name);
    let old = quote::identifier(&before.query.with[index].name).to_string();
    let renamed = before.with_query(query);
    let unknown = renamed.compiled.diagnostics().iter().filter(|d| d.code == Code::UnknownColumn);
    let mut uses: Vec<_> = unknown.filter_map(|d| Some((&d.path, d.span.clone()?))).collect();
    uses.sort_by_key(|(path, span)| (*path, Reverse(span.start)));
    uses.dedup();
    for (path, part) in parts::deep(&mut change.definition.query, &NodePath::query()) {
        let Part::Expr(expr) = part else { continue };
        for (_, span) in uses.iter().filter(|(at, _)| **at == path) {
            if expr.get(span.clone()) == Some(&old) {
                expr.replace_range(span.clone(), &quote::identifier(new).to_string());
            }
        }
    }
}

/// The names of the `{name:Type}` placeholders in an expression, last first.
pub(super) fn placeholders(expr: &str) -> Vec<Range<usize>> {
    let tokens =
        highlight(expr).into_iter().rev().filter(|token| token.class == TokenClass::Parameter);
    let name = |token: Range<usize>| {
        let padded = expr[token.clone()].strip_prefix('{')?.split(':').next()?;
        let start = token.start + 1 + padded.len() - padded.trim_start().len();
        Some(start..start + padded.trim().len())
    };
    tokens.filter_map(|token| name(token.range)).collect()
}
