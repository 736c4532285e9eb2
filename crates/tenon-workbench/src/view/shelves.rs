//! Outputs, sorts and named queries as chips.

use tenon_core::NodePath;
use tenon_core::definition::{NullsOrder, OrderItem, SelectItem, With, WithBody};
use tenon_core::outline::{ExprOutline, Level, Shape};

use super::{Scene, action, filters, phrase, plain};
use crate::api::{
    Edit, FillSpec, NamedChip, OutputChip, OutputSpec, Phrase, PhraseStyle, Shelves, SortChip,
    SortSpec, SourceSpec,
};
use crate::edit::{available_calculations, comparisons};
use crate::fields::{self, outputs};
use crate::model::Analysis;
use crate::words;

pub(super) fn all(scene: &Scene<'_>) -> Shelves {
    let Analysis { query, focus, .. } = scene.analysis;
    let (mut columns, mut measures) = (Vec::new(), Vec::new());
    for (index, item) in query.select.iter().enumerate() {
        let path = scene.analysis.select_path(index);
        let is_measure =
            scene.analysis.output(&path).is_some_and(|output| output.expr.level > Level::Row);
        if is_measure { &mut measures } else { &mut columns }.push(output(scene, &path, item));
    }
    let (sorts, named) = (query.order_by.iter().enumerate(), query.with.iter().enumerate());
    Shelves {
        filters: filters::shelf(scene),
        columns,
        grouped: scene.analysis.is_grouped(),
        measures,
        sorts: sorts
            .map(|(index, item)| sort(scene, &focus.key("order_by").index(index), item))
            .collect(),
        named: named
            .map(|(index, entry)| self::named(scene, &focus.key("with").index(index), entry))
            .collect(),
    }
}

/// An expression in words where it has a simple shape, and otherwise as it is written.
pub(super) fn expression(
    analysis: &Analysis<'_>,
    text: &str,
    outline: Option<&ExprOutline>,
) -> Vec<Phrase> {
    let field = |column| phrase(PhraseStyle::Field, fields::column_label(analysis, column));
    match outline.map(|outline| &outline.shape) {
        Some(Shape::Column(column)) => vec![field(column)],
        Some(Shape::Output(name)) => vec![phrase(PhraseStyle::Field, name)],
        Some(Shape::Call { function, column: None }) if function == "count" => {
            vec![plain("count of rows")]
        }
        Some(Shape::Call { function, column: Some(column) })
            if let Some(words) = outputs::measure_words(function) =>
        {
            vec![plain(format!("{words} ")), field(column)]
        }
        _ => vec![phrase(PhraseStyle::Code, words::shortened(text))],
    }
}

fn output(scene: &Scene<'_>, path: &NodePath, item: &SelectItem) -> OutputChip {
    let analysis = scene.analysis;
    let star =
        item.expr.trim().strip_suffix('*').filter(|rest| rest.is_empty() || rest.ends_with('.'));
    let output = analysis.output(path).filter(|_| star.is_none());
    let mut sentence = match star.map(|rest| rest.strip_suffix('.')) {
        Some(Some(card)) => vec![plain("every column of "), phrase(PhraseStyle::Field, card)],
        Some(None) => vec![plain("every column")],
        None => expression(analysis, &item.expr, output.map(|output| &output.expr)),
    };
    sentence.extend(
        item.bucket
            .as_ref()
            .map(|bucket| plain(format!(" by {}", outputs::interval_words(bucket)))),
    );
    let repeats_name = |name: &String| sentence.len() == 1 && sentence[0].text == *name;
    if let Some(name) = item.alias.as_ref().filter(|name| !repeats_name(name)) {
        // A named window function says more by its name than by its long text.
        if output.is_some_and(|output| output.expr.level == Level::Window) {
            sentence = vec![phrase(PhraseStyle::Field, name)];
        } else {
            sentence.splice(0..0, [phrase(PhraseStyle::Field, name), plain(" · ")]);
        }
    }
    let calculations =
        output.into_iter().flat_map(|output| available_calculations(analysis, output));
    let actions = calculations.map(|(calculation, label)| {
        action(label, Edit::AddCalculation { path: path.to_string(), calculation })
    });
    let actions =
        actions.chain(output.into_iter().flat_map(|output| comparisons(analysis, output)));
    OutputChip {
        path: path.to_string(),
        name: output.map_or_else(|| item.expr.clone(), |output| output.name.clone()),
        sentence,
        spec: OutputSpec {
            expr: item.expr.clone(),
            name: item.alias.clone(),
            bucket: item.bucket.clone(),
        },
        field: match output.map(|output| &output.expr.shape) {
            Some(Shape::Column(column) | Shape::Call { column: Some(column), .. }) => {
                Some(analysis.graph.expr(column))
            }
            _ => None,
        },
        actions: actions.collect(),
        problems: scene.problems.under(path),
    }
}

fn sort(scene: &Scene<'_>, path: &NodePath, item: &OrderItem) -> SortChip {
    let analysis = scene.analysis;
    let whole = analysis
        .column_mentions()
        .find(|(mention, _)| mention.path == *path && mention.span == (0..item.expr.len()));
    let mut sentence = vec![match (analysis.output_for(&item.expr), whole) {
        (Some(output), _) => phrase(PhraseStyle::Field, &output.name),
        (None, Some((_, column))) => {
            phrase(PhraseStyle::Field, fields::column_label(analysis, column))
        }
        (None, None) => phrase(PhraseStyle::Code, words::shortened(&item.expr)),
    }];
    sentence.extend((item.nulls == NullsOrder::First).then(|| plain(", NULLs first")));
    sentence.extend(item.fill.as_ref().map(|_| plain(", gaps filled")));
    let fill = item.fill.clone().map(|fill| FillSpec {
        from: fill.from.unwrap_or_default(),
        to: fill.to.unwrap_or_default(),
        step: fill.step.unwrap_or_default(),
    });
    SortChip {
        path: path.to_string(),
        sentence,
        spec: SortSpec {
            expr: item.expr.clone(),
            direction: item.direction.into(),
            nulls: item.nulls.into(),
            fill,
        },
        problems: scene.problems.under(path),
    }
}

fn named(scene: &Scene<'_>, path: &NodePath, entry: &With) -> NamedChip {
    let mut chip = NamedChip {
        path: path.to_string(),
        name: entry.name.clone(),
        sentence: vec![phrase(PhraseStyle::Field, &entry.name)],
        expr: None,
        opens: None,
        actions: Vec::new(),
        problems: scene.problems.under(path),
    };
    match &entry.body {
        WithBody::Expr(expr) => {
            chip.sentence.extend([plain(" = "), phrase(PhraseStyle::Code, words::shortened(expr))]);
            chip.expr = Some(expr.clone());
        }
        WithBody::Query { recursive, .. } => {
            chip.sentence.push(plain(if *recursive { " · recursive query" } else { " · query" }));
            chip.opens = Some(path.key("query").to_string());
            let source = SourceSpec::Table { database: None, name: entry.name.clone() };
            chip.actions
                .push(action("Add to the canvas", Edit::AddSource { source, position: None }));
        }
        _ => chip.sentence.push(plain(format!(" · {}", words::as_written(entry)))),
    }
    chip
}
