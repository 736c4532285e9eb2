//! Filters as sentences.

use tenon_core::definition::{Comparison, Operand};
use tenon_core::outline::{Level, Mention, Mentioned, Origin};
use tenon_core::{Filter, NodePath, Op, Step, Value};

use super::{Scene, action, phrase, plain, shelves};
use crate::api::{Edit, FilterChip, FilterSpec, GroupMode, OperandSpec, Phrase, PhraseStyle};
use crate::fields::{inputs, operators, outputs};
use crate::model::parts;
use crate::words;

pub(super) fn shelf(scene: &Scene<'_>) -> Vec<FilterChip> {
    let query = &scene.analysis.query;
    let clauses = [
        ("prewhere", &query.prewhere),
        ("where", &query.filter),
        ("having", &query.having),
        ("qualify", &query.qualify),
    ];
    let mut chips = Vec::new();
    for (key, clause) in clauses {
        for (path, filter) in parts::conjuncts(clause.as_ref(), &scene.analysis.focus.key(key)) {
            let mut chip = chip(scene, &path, filter);
            let moved = |label, prewhere| {
                action(label, Edit::SetPrewhere { path: path.to_string(), prewhere })
            };
            if key == "prewhere" {
                chip.badge = Some("PREWHERE".to_owned());
                chip.actions.push(moved("Move out of PREWHERE", false));
            } else if key == "where" && suits_prewhere(scene, &path) {
                chip.actions.push(moved("Move into PREWHERE", true));
            }
            chips.push(chip);
        }
    }
    chips
}

/// PREWHERE reads only the first table, and under FINAL it would bring old rows back.
fn suits_prewhere(scene: &Scene<'_>, path: &NodePath) -> bool {
    let analysis = scene.analysis;
    let Some((first, source)) =
        analysis.graph.nodes.first().and_then(|node| Some((node, node.source()?)))
    else {
        return false;
    };
    let mut mentions =
        analysis.outline.mentions.iter().filter(|mention| mention.path.starts_with(path));
    let reads_first = |mention: &Mention| matches!(&mention.target, Mentioned::Column(column) if column.alias == first.id);
    let is_row_level = analysis.comparison(path).is_none_or(|c| c.expr.level <= Level::Row);
    analysis.table(source).is_some_and(|table| table.engine.ends_with("MergeTree"))
        && !source.is_final
        && is_row_level
        && mentions.all(reads_first)
}

pub(super) fn chip(scene: &Scene<'_>, path: &NodePath, filter: &Filter) -> FilterChip {
    let mut chip = FilterChip {
        path: path.to_string(),
        sentence: Vec::new(),
        spec: FilterSpec::Group { mode: GroupMode::All },
        children: Vec::new(),
        badge: None,
        opens: None,
        actions: Vec::new(),
        problems: scene.problems.under(path),
    };
    match filter {
        Filter::Expr(text) => {
            chip.sentence = vec![phrase(PhraseStyle::Code, words::shortened(text))];
            chip.spec = FilterSpec::Expression { text: text.clone() };
        }
        Filter::Exists(query) => {
            let outline = scene.analysis.compiled.outline(&path.key("exists")).unwrap_or_default();
            let table = match outline.sources.first().map(|source| &source.origin) {
                Some(Origin::Table { name, .. }) if query.joins.is_empty() => name,
                _ => "a subquery",
            };
            chip.sentence = vec![plain("has a match in "), phrase(PhraseStyle::Value, table)];
            (chip.spec, chip.opens) = (FilterSpec::Exists, Some(path.key("exists").to_string()));
        }
        Filter::Compare(comparison) => compare(scene, path, comparison, &mut chip),
        Filter::All(members) => group(scene, &path.key("all"), members, GroupMode::All, &mut chip),
        Filter::Any(members) => group(scene, &path.key("any"), members, GroupMode::Any, &mut chip),
        Filter::Not(inner) => {
            let inner = self::chip(scene, &path.key("not"), inner);
            chip = FilterChip { path: chip.path, problems: chip.problems, ..inner };
            chip.actions.pop();
            chip.sentence.insert(0, plain("not ("));
            chip.sentence.push(plain(")"));
            if let FilterSpec::Group { mode } = &mut chip.spec {
                *mode = match mode {
                    GroupMode::All => GroupMode::NotAll,
                    GroupMode::Any => GroupMode::None,
                    GroupMode::None => GroupMode::Any,
                    GroupMode::NotAll => GroupMode::All,
                };
            }
        }
        other => {
            let text = words::as_written(other);
            chip.sentence = vec![phrase(PhraseStyle::Code, words::shortened(&text))];
            chip.spec = FilterSpec::Expression { text };
        }
    }
    let label = if matches!(filter, Filter::Not(_)) { "Remove the negation" } else { "Negate" };
    chip.actions.push(action(label, Edit::NegateFilter { path: path.to_string() }));
    chip
}

fn group(
    scene: &Scene<'_>,
    list: &NodePath,
    members: &[Filter],
    mode: GroupMode,
    chip: &mut FilterChip,
) {
    let members = members.iter().enumerate();
    chip.children =
        members.map(|(index, member)| self::chip(scene, &list.index(index), member)).collect();
    chip.spec = FilterSpec::Group { mode };
    let is_any = list.steps().last() == Some(&Step::Key("any"));
    for child in &chip.children {
        if !chip.sentence.is_empty() {
            chip.sentence.push(plain(if is_any { " or " } else { " and " }));
        }
        let is_group =
            matches!(child.spec, FilterSpec::Group { mode: GroupMode::All | GroupMode::Any });
        chip.sentence.extend(is_group.then(|| plain("(")));
        chip.sentence.extend(child.sentence.iter().cloned());
        chip.sentence.extend(is_group.then(|| plain(")")));
    }
    if chip.children.is_empty() {
        chip.sentence.push(plain(if is_any { "any of…" } else { "all of…" }));
    }
}

fn compare(scene: &Scene<'_>, path: &NodePath, comparison: &Comparison, chip: &mut FilterChip) {
    let Comparison { expr, op, operand, .. } = comparison;
    let outline = scene.analysis.comparison(path).map(|comparison| &comparison.expr);
    let category = words::category(outline.and_then(|outline| outline.data_type.as_ref()));
    chip.sentence = shelves::expression(scene.analysis, expr, outline);
    chip.sentence.push(plain(format!(" {}", operators::label(*op, category))));
    chip.badge = matches!(op, Op::GlobalIn | Op::GlobalNotIn).then(|| "GLOBAL".to_owned());
    chip.sentence.extend(operand.as_ref().map(|_| plain(" ")));
    let operand = match operand {
        None => OperandSpec::Values { values: Vec::new() },
        Some(Operand::Value(value)) => {
            chip.sentence.extend(value_words(*op, value));
            let edit = Edit::MakeParameter { path: path.to_string(), name: None };
            chip.actions.push(action("Make it a parameter", edit));
            OperandSpec::Values { values: inputs::operand_texts(*op, value) }
        }
        Some(Operand::Param(name)) => {
            chip.sentence.push(phrase(PhraseStyle::Parameter, name));
            if scene
                .analysis
                .definition
                .params
                .iter()
                .any(|param| param.name == *name && param.optional)
            {
                chip.sentence.push(plain(", if set"));
            }
            OperandSpec::Param { name: name.clone() }
        }
        Some(Operand::Query(_)) => {
            let is_list = matches!(op, Op::In | Op::NotIn | Op::GlobalIn | Op::GlobalNotIn);
            chip.sentence.push(phrase(
                PhraseStyle::Value,
                if is_list { "in a subquery" } else { "a subquery's value" },
            ));
            chip.opens = Some(path.key("query").to_string());
            OperandSpec::Subquery
        }
        Some(_) => {
            chip.sentence.push(phrase(PhraseStyle::Value, "what the query's file says"));
            OperandSpec::Values { values: Vec::new() }
        }
    };
    chip.spec = FilterSpec::Compare { expr: expr.clone(), op: words::key(op), operand };
}

fn value_words(op: Op, value: &Value) -> Vec<Phrase> {
    let shown = |value| phrase(PhraseStyle::Value, words::value(value));
    match (op, value) {
        (Op::Between, Value::Array(ends)) if let [low, high] = ends.as_slice() => {
            vec![shown(low), plain(" and "), shown(high)]
        }
        (Op::InLast, Value::String(interval)) => {
            vec![phrase(PhraseStyle::Value, outputs::interval_words(interval))]
        }
        _ => vec![shown(value)],
    }
}
