//! From an [`Analysis`] to what the window draws.

mod cards;
mod clauses;
mod edges;
mod endpoint;
mod filters;
pub(crate) mod findings;
mod parameters;
pub(crate) mod plan;
mod problems;
pub(crate) mod profile;
mod shelves;

use tenon_codegen::{Language, column_types};
use tenon_core::highlight::{self, highlight};
use tenon_core::{Compiled, Diagnostic, NodePath, ResultColumn};

pub(crate) use self::cards::{bare_column, blank_card, table_kind};
use self::problems::Problems;
use crate::api::{
    Action, Canvas, ColumnType, Crumb, Edit, GeneratedCode, Phrase, PhraseStyle, Sql, SqlSpan,
    SqlToken, TokenClass, View,
};
use crate::fields;
use crate::model::Analysis;
use crate::offsets::Offsets;

/// What the server said of the query.
#[derive(Clone)]
pub(crate) struct Confirmation {
    /// Empty if it refused.
    pub(crate) columns: Vec<ResultColumn>,
    pub(crate) refusals: Vec<Diagnostic>,
    pub(crate) code: Option<GeneratedCode>,
}

/// What every part of a view is made from.
struct Scene<'a> {
    analysis: &'a Analysis<'a>,
    /// What would run: the analysis's own, or that limited to the previewed tenant.
    compiled: &'a Compiled,
    problems: Problems,
}

pub(crate) fn build(
    analysis: &Analysis<'_>,
    name: &str,
    fingerprint: String,
    confirmation: Option<Confirmation>,
) -> View {
    let (described, refusals, code) =
        confirmation.map(|said| (said.columns, said.refusals, said.code)).unwrap_or_default();
    let scoped = analysis.around.preview.map(|preview| (preview.compile)(&analysis.definition));
    let compiled = scoped.as_ref().unwrap_or(&analysis.compiled);
    let scene =
        Scene { analysis, compiled, problems: Problems::new(analysis, compiled, &refusals) };
    let definition = &analysis.definition;
    let crumbs = analysis.trail.iter().enumerate().map(|(depth, query)| Crumb {
        label: if depth == 0 { name.to_owned() } else { query.name.clone() },
        focus: query.path.to_string(),
    });
    let mut floor = analysis.floor();
    let canvas = Canvas {
        cards: cards::all(&scene, &floor),
        edges: edges::all(&scene),
        ghosts: edges::ghosts(analysis, &mut floor),
        combine: analysis.query.combine.as_ref().map(|combine| combine.op.into()),
    };
    View {
        text: definition.to_json(),
        focus: analysis.focus.to_string(),
        breadcrumbs: crumbs.collect(),
        details: endpoint::details(definition),
        endpoint: endpoint::rules(definition),
        canvas,
        shelves: shelves::all(&scene),
        clauses: clauses::all(&scene),
        fields: fields::list(analysis),
        sql: sql(compiled),
        parameters: parameters::all(&scene),
        columns: columns(analysis, name, &described),
        confirmed: !described.is_empty(),
        code,
        has_chart: definition.chart.is_some() && analysis.trail.len() == 1,
        fingerprint,
        runnable: !compiled.has_errors() && !compiled.sql().is_empty(),
        problems: scene.problems.into_list(),
    }
}

fn sql(compiled: &Compiled) -> Sql {
    let text = compiled.sql();
    let offsets = Offsets::new(text);
    let spans = compiled.spans().into_iter().map(|span| SqlSpan {
        from: offsets.at(span.range.start),
        to: offsets.at(span.range.end),
        path: span.path.to_string(),
    });
    Sql { text: text.to_owned(), tokens: tokens(text), spans: spans.collect() }
}

pub(crate) fn tokens(sql: &str) -> Vec<SqlToken> {
    let offsets = Offsets::new(sql);
    let tokens = highlight(sql).into_iter().filter_map(|token| {
        let class = match token.class {
            highlight::TokenClass::Keyword => TokenClass::Keyword,
            highlight::TokenClass::Function => TokenClass::Function,
            highlight::TokenClass::Number => TokenClass::Number,
            highlight::TokenClass::String => TokenClass::String,
            highlight::TokenClass::Parameter => TokenClass::Parameter,
            highlight::TokenClass::Comment => TokenClass::Comment,
            _ => return None,
        };
        Some(SqlToken {
            from: offsets.at(token.range.start),
            to: offsets.at(token.range.end),
            class,
        })
    });
    tokens.collect()
}

fn columns(analysis: &Analysis<'_>, name: &str, described: &[ResultColumn]) -> Vec<ColumnType> {
    let outputs = analysis.compiled.outline(&NodePath::query()).unwrap_or_default().outputs;
    let typed = |column: ResultColumn, path: Option<String>| {
        let in_language =
            |language| column_types(language, name, std::slice::from_ref(&column)).pop()?.ok();
        ColumnType {
            path,
            clickhouse: Some(column.data_type.to_string()),
            typescript: in_language(Language::TypeScript),
            rust: in_language(Language::Rust),
            name: column.name,
        }
    };
    if !described.is_empty() {
        let path =
            |name: &str| Some(outputs.iter().find(|output| output.name == name)?.path.to_string());
        return described.iter().map(|column| typed(column.clone(), path(&column.name))).collect();
    }
    let known = outputs.into_iter().map(|output| {
        let (name, path) = (output.name, Some(output.path.to_string()));
        match output.expr.data_type {
            Some(data_type) => typed(ResultColumn::new(name, data_type), path),
            None => ColumnType { name, path, clickhouse: None, typescript: None, rust: None },
        }
    });
    known.collect()
}

fn action(label: &str, edit: Edit) -> Action {
    Action { label: label.to_owned(), edit }
}

fn phrase(style: PhraseStyle, text: impl Into<String>) -> Phrase {
    Phrase { text: text.into(), style }
}

fn plain(text: impl Into<String>) -> Phrase {
    phrase(PhraseStyle::Plain, text)
}
