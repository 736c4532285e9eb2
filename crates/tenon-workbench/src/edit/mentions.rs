//! Rewriting the places where expressions name something.

use std::cmp::Reverse;
use std::ops::Range;

use tenon_core::highlight::{TokenClass, highlight};
use tenon_core::outline::{ColumnRef, Mention, Mentioned};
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
    let inner = analysis.output_mentions(old).map(|mention| {
        let text = own_expression(analysis, mention, old).filter(|_| analysis.is_column_name(new));
        (mention.clone(), text.unwrap_or_else(|| quote::identifier(new).to_string()))
    });
    let outer = analysis.outer_mentions(old).into_iter().map(|(mention, column)| {
        (mention, ColumnRef { column: new.to_owned(), ..column }.to_string())
    });
    inner.chain(outer).collect()
}

/// An output's expression, for a place where its name would be read as a source column's first.
fn own_expression(analysis: &Analysis<'_>, mention: &Mention, output: &str) -> Option<String> {
    let prefers_outputs = ["having", "qualify", "group_by", "order_by", "limit_by"]
        .iter()
        .any(|clause| mention.path.starts_with(&analysis.focus.key(clause)));
    let item = analysis.select_item(analysis.output_named(output)?)?;
    (!prefers_outputs).then(|| format!("({})", item.expr))
}

/// The definition as it was, with the bare names that the new cards' columns would capture spelled
/// out. `None` if there are none.
pub(super) fn spelled_out(before: &Analysis<'_>, after: &Analysis<'_>) -> Option<Definition> {
    let outline = after.compiled.outline(&before.focus)?;
    let added = outline.sources.iter().filter(|source| before.graph.find(&source.alias).is_none());
    let names: Vec<_> =
        added.flat_map(|source| &source.columns).map(|column| &column.name).collect();
    let captured = before.outline.mentions.iter().filter_map(|mention| {
        let text = match &mention.target {
            Mentioned::Column(column) if names.contains(&&column.column) => column.to_string(),
            Mentioned::Output(name) if names.contains(&name) => {
                own_expression(before, mention, name)?
            }
            _ => return None,
        };
        Some((mention.clone(), text))
    });
    let mut definition = before.definition.clone();
    replace(&mut definition, captured.collect());
    (definition != before.definition).then_some(definition)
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
