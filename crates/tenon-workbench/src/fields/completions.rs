//! Help for the expression editor.

use std::sync::LazyLock;

use regex_lite::Regex;
use tenon_core::outline::ColumnRef;
use tenon_core::{Catalog, Code, Filter};

use crate::api::{Completion, CompletionKind, ExpressionProblem, FieldRole};
use crate::model::Analysis;
use crate::offsets::position;
use crate::words;

pub(crate) fn names(analysis: &Analysis<'_>) -> Vec<Completion> {
    let fields = super::list(analysis).into_iter().map(|field| Completion {
        label: field.expr.clone(),
        insert: field.expr,
        kind: if field.role == FieldRole::Column {
            CompletionKind::Column
        } else {
            CompletionKind::Output
        },
        detail: field.short_type,
        documentation: field.group,
    });
    let inputs = analysis.compiled.parameters().iter().filter(|parameter| parameter.is_input);
    let inputs = inputs.map(|parameter| Completion {
        label: parameter.name.clone(),
        insert: format!("{{{}:{}}}", parameter.name, parameter.data_type),
        kind: CompletionKind::Parameter,
        detail: words::short_type(Some(&parameter.data_type)),
        documentation: parameter.description.clone().unwrap_or_default(),
    });
    fields.chain(outer_columns(analysis)).chain(inputs).collect()
}

fn outer_columns(analysis: &Analysis<'_>) -> Vec<Completion> {
    let sources = analysis.outer_sources();
    let columns =
        sources.iter().flat_map(|source| source.columns.iter().map(move |column| (source, column)));
    let completions = columns.map(|(source, column)| {
        let expr =
            ColumnRef { alias: source.alias.clone(), column: column.name.clone() }.to_string();
        Completion {
            label: expr.clone(),
            insert: expr,
            kind: CompletionKind::Column,
            detail: words::short_type(column.data_type.as_ref()),
            documentation: "Of the query around this one".to_owned(),
        }
    });
    completions.collect()
}

pub(crate) fn functions(catalog: &Catalog) -> Vec<Completion> {
    let public = catalog.functions().iter().filter(|function| !function.name.starts_with('_'));
    let completions = public.map(|function| Completion {
        label: function.name.clone(),
        insert: format!("{}(", function.name),
        kind: CompletionKind::Function,
        detail: words::shortened(&function.syntax),
        documentation: first_paragraph(&function.description),
    });
    completions.collect()
}

/// The server describes its functions in Markdown, and the editor shows plain text.
fn first_paragraph(markdown: &str) -> String {
    static LINK: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"\[([^\[\]]*)\]\((?:[^()]|\([^()]*\))*\)").expect("a valid pattern")
    });
    let paragraph = markdown.trim().split("\n\n").next().unwrap_or_default();
    LINK.replace_all(paragraph, "$1").replace('`', "").replace("**", "")
}

/// What is wrong with an expression wherever it stands: its syntax and its names.
pub(crate) fn check(analysis: &Analysis<'_>, text: &str) -> Vec<ExpressionProblem> {
    if text.trim().is_empty() || text.trim_end().ends_with(".*") || text.trim() == "*" {
        return Vec::new();
    }
    let mut query = analysis.query.clone();
    let path = super::shelve(analysis, &mut query, Filter::Expr(text.to_owned()));
    let probed = analysis.with_query(query);
    let own = probed.compiled.diagnostics().iter().filter(|diagnostic| {
        diagnostic.path == path && diagnostic.is_error() && diagnostic.code != Code::InvalidFilter
    });
    let problems = own.map(|diagnostic| {
        let place = position(text, diagnostic.span.as_ref().unwrap_or(&(0..text.len())));
        ExpressionProblem { from: place.from, to: place.to, message: words::problem(diagnostic) }
    });
    problems.collect()
}
