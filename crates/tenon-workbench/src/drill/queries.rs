//! Queries on the rows of one group.

use tenon_core::definition::{Cardinality, Direction, Distinct, OrderItem, SelectItem};
use tenon_core::highlight::{TokenClass, highlight};
use tenon_core::outline::{ColumnRef, Level, OutputOutline, Shape};
use tenon_core::{Code, Filter, NodePath, Query, quote};

use super::call::Call;
use super::groups::{Group, Grouped};
use super::narrow::level_of;
use super::refusal;
use crate::api::{OutputSpec, Result};
use crate::fields;
use crate::model::graph::Node;
use crate::model::{Analysis, parts, unique_name};

impl Grouped<'_> {
    /// The group's rows as the clicked measure counts them, and a word on how they are shown.
    pub(super) fn rows(&self, group: &Group) -> Result<(Query, Option<String>)> {
        let analysis = &self.analysis;
        let mut query = self.source_rows(group)?;
        let measure = self.clicked.column.as_ref().and_then(|name| analysis.output_named(name));
        let measure = measure.filter(|output| output.expr.level == Level::Aggregate);
        let item = measure.and_then(|measure| analysis.select_item(measure));
        let call = item.and_then(|item| Call::parse(&item.expr));
        if let Some((_, condition)) = call.as_ref().and_then(Call::condition) {
            parts::append(
                &mut query.filter,
                &NodePath::default(),
                Filter::Expr(condition.to_owned()),
            );
        }
        if let (Some(measure), Some(value)) = (measure, call.as_ref().and_then(Call::value))
            && fields::describe(analysis, value)
                .is_some_and(|own| !matches!(own.shape, Shape::Column(_)))
        {
            let mut item = SelectItem::new(value);
            item.alias = Some(unique_name(&measure.name, |name| analysis.is_column_name(name)));
            query.select.push(item);
        }
        let cards =
            measure.map_or_else(Vec::new, |measure| counted_once(analysis, measure, call.as_ref()));
        if cards.is_empty() {
            query.select.extend((!query.select.is_empty()).then(|| SelectItem::new("*")));
            return Ok((query, None));
        }
        let every_column =
            |node: &&Node| SelectItem::new(format!("{}.*", quote::identifier(&node.id)));
        query.select.extend(cards.iter().map(every_column));
        let titles = cards.iter().map(|node| node.title()).collect::<Vec<_>>().join(" and ");
        let keys: Option<Vec<_>> = cards.iter().map(|node| identity(analysis, node)).collect();
        let notice = match keys {
            Some(_) => {
                format!("The joins repeat rows of {titles}. Each is shown once, as it was counted.")
            }
            None => format!(
                "The joins repeat rows of {titles}, which have no key. Equal rows are shown once."
            ),
        };
        query.distinct = keys.map_or(Distinct::Rows, |keys| Distinct::On(keys.concat()));
        Ok((query, Some(notice)))
    }

    /// The same measures, over the group's rows grouped by something else.
    pub(super) fn broken_out(&self, group: &Group, by: &OutputSpec) -> Result<Query> {
        let mut query = self.source_rows(group)?;
        let mut key = SelectItem::new(&by.expr);
        (key.alias, key.bucket) = (by.name.clone(), by.bucket.clone());
        let is_taken = |name: &str| self.analysis.output_named(name).is_some();
        key.alias = key.alias.map(|name| unique_name(&name, is_taken));
        let place = query.select.len();
        query.select.push(key);
        query.select.extend(self.measures().map(|(_, item)| item));
        if query.select.len() == place + 1 {
            query.select.push(SelectItem::new("count()"));
        }
        let trial = self.analysis.with_query(query.clone());
        let sorted = if by.bucket.is_some() { place } else { place + 1 };
        query.order_by.extend(trial.output(&trial.select_path(sorted)).map(|output| {
            let mut sort = OrderItem::new(quote::identifier(&output.name).to_string());
            sort.direction = if by.bucket.is_some() { Direction::Asc } else { Direction::Desc };
            sort
        }));
        Ok(query)
    }

    /// Gives what the clicked row would hold if it were this group, and last the count of its rows.
    pub(super) fn probe(&self, group: &Group) -> Result<Query> {
        let mut query = self.source_rows(group)?;
        let constants = self.outputs_at(Level::Constant).map(|(_, item)| item);
        let wanted: Vec<_> = constants.chain(self.measures().map(|(_, item)| item)).collect();
        query.select.retain(|item| !wanted.contains(item));
        query.select.extend(wanted);
        query.select.push(SelectItem::new("count()"));
        Ok(query)
    }

    pub(super) fn measures(&self) -> impl Iterator<Item = (&OutputOutline, SelectItem)> {
        let tells_subtotals = |expr: &str| expr.to_ascii_lowercase().contains("grouping(");
        self.outputs_at(Level::Aggregate).filter(move |(_, item)| !tells_subtotals(&item.expr))
    }

    /// Each with its name written down, so that it keeps it among other neighbours.
    pub(super) fn outputs_at(
        &self,
        level: Level,
    ) -> impl Iterator<Item = (&OutputOutline, SelectItem)> {
        let outputs = self.analysis.outline.outputs.iter();
        outputs.filter(move |output| output.expr.level == level).filter_map(|output| {
            let mut item = self.analysis.select_item(output)?.clone();
            item.alias = Some(output.name.clone());
            Some((output, item))
        })
    }

    /// Whether some filter applies to groups, and so is left out of these queries.
    pub(super) fn filters_groups(&self) -> Result<bool> {
        let query = &self.analysis.query;
        let (_, has_late) = early_filters(&self.analysis)?;
        Ok(has_late || query.having.is_some() || query.qualify.is_some())
    }

    /// The query before its grouping, with only the outputs that its other parts name.
    fn source_rows(&self, group: &Group) -> Result<Query> {
        let Analysis { query: old, focus, .. } = &self.analysis;
        let mut query = Query::default();
        (query.with, query.from, query.joins) =
            (old.with.clone(), old.from.clone(), old.joins.clone());
        (query.prewhere, query.unmatched) = (old.prewhere.clone(), old.unmatched);
        query.settings = old.settings.clone();
        let (mut filters, _) = early_filters(&self.analysis)?;
        filters.extend(group.filters.iter().cloned());
        query.filter = (!filters.is_empty()).then_some(Filter::All(filters));

        let windows: Vec<_> =
            self.outputs_at(Level::Window).map(|(output, _)| &output.path).collect();
        let is_kept = |path: &NodePath| {
            let clauses = ["with", "joins", "select", "prewhere", "where"];
            clauses.iter().any(|key| path.starts_with(&focus.key(key))) && !windows.contains(&path)
        };
        let named = self.outputs_at(Level::Constant).chain(self.outputs_at(Level::Row));
        let named = named.filter(|(output, _)| {
            self.analysis.output_mentions(&output.name).any(|mention| is_kept(&mention.path))
        });
        query.select = named.map(|(_, item)| item).chain(group.outputs.iter().cloned()).collect();
        Ok(query)
    }
}

/// The members of `where` that apply to single rows, and whether there are others.
fn early_filters(analysis: &Analysis<'_>) -> Result<(Vec<Filter>, bool)> {
    let (mut early, mut has_late) = (Vec::new(), false);
    let mut pending: Vec<_> = analysis.query.filter.iter().collect();
    while let Some(filter) = pending.pop() {
        match filter {
            Filter::All(members) => pending.extend(members.iter().rev()),
            _ if level_of(analysis, filter) <= Level::Row => early.push(filter.clone()),
            // The compiler applies each side of its AND at its own time.
            Filter::Expr(text) if has_and(text) => {
                let message =
                    format!("Split the filter `{text}` at its AND to see a group's rows.");
                return Err(refusal(message));
            }
            _ => has_late = true,
        }
    }
    Ok((early, has_late))
}

fn has_and(expr: &str) -> bool {
    let keywords = highlight(expr).into_iter().filter(|token| token.class == TokenClass::Keyword);
    let keywords: Vec<_> = keywords.map(|token| expr[token.range].to_ascii_uppercase()).collect();
    let count = |word: &str| keywords.iter().filter(|keyword| *keyword == word).count();
    count("AND") > count("BETWEEN")
}

/// The cards whose rows the joins repeat and the measure counts once each.
fn counted_once<'a>(
    analysis: &'a Analysis<'_>,
    measure: &OutputOutline,
    call: Option<&Call<'_>>,
) -> Vec<&'a Node> {
    let mut notes = analysis.compiled.diagnostics().iter();
    if !notes.any(|note| note.code == Code::RepeatedRows && note.path == measure.path) {
        return Vec::new();
    }
    let mut read: Vec<_> =
        analysis.column_mentions().filter(|(at, _)| at.path == measure.path).collect();
    if let Some((start, _)) = call.and_then(Call::condition)
        && read.iter().any(|(at, _)| at.span.start < start)
    {
        read.retain(|(at, _)| at.span.start < start);
    }
    let is_read = |node: &&Node| read.iter().any(|(_, column)| column.alias == node.id);
    analysis.graph.nodes.iter().filter(is_read).collect()
}

/// What tells a card's rows apart: the keys by which it is the "one" side of a join, or where
/// each is stored.
fn identity(analysis: &Analysis<'_>, node: &Node) -> Option<Vec<String>> {
    let is_key = |key: &&ColumnRef| {
        let data_type = node.column(&key.column).and_then(|column| column.data_type.as_ref());
        key.alias == node.id && data_type.is_some_and(|known| !known.is_nullable())
    };
    let declared = analysis.graph.nodes.iter().find_map(|other| {
        let (link, is_own) = (&other.link, other.id == node.id);
        let towards_it = if is_own { Cardinality::ManyToOne } else { Cardinality::OneToMany };
        let is_one = [towards_it, Cardinality::OneToOne].contains(&link.cardinality?);
        let keys: Vec<_> =
            link.keys.iter().map(|(far, own)| if is_own { own } else { far }).collect();
        let is_plain = link.conditions.is_empty() && link.strictness.is_none() && !keys.is_empty();
        (is_one && is_plain && keys.iter().all(is_key))
            .then(|| keys.iter().map(ToString::to_string).collect())
    });
    let table = node.source().and_then(|source| analysis.table(source));
    let stored = table.filter(|table| table.engine.ends_with("MergeTree"));
    declared.or_else(|| stored.map(|_| vec![node.expr("_part"), node.expr("_part_offset")]))
}
