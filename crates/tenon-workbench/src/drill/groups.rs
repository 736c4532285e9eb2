//! Finding the group of rows that a row of the result was made from.

use tenon_core::definition::{Distinct, GroupBy, SelectItem, SetOp, Unmatched};
use tenon_core::outline::{Origin, OutputOutline, Shape};
use tenon_core::{Filter, quote};

use super::cell::Cell;
use super::narrow::source_target;
use super::refusal;
use crate::api::{DrillTest, Result};
use crate::model::{Analysis, parts, plain_name, unique_name};

const DEEPEST: usize = 8;
/// How many are tried, each by a query. One more is listed, to tell that some are not.
pub(crate) const MOST_GROUPS: usize = 64;

/// A row of the result, in the names of the query that is being looked at.
#[derive(Clone)]
pub(crate) struct Clicked {
    pub(crate) cells: Vec<Cell>,
    pub(crate) column: Option<String>,
    /// Whether it stands for every row that the query groups.
    pub(crate) is_whole: bool,
    /// Whether the row as a whole was meant, as by a point of a chart, and not its one value.
    pub(crate) is_point: bool,
}

/// A grouped query, and the groups of it that the row may be.
pub(super) struct Grouped<'a> {
    pub(super) analysis: Analysis<'a>,
    pub(super) clicked: Clicked,
    pub(super) groups: Vec<Group>,
    /// Whether the row may have come from another branch of a union.
    pub(super) is_branch: bool,
    /// Whether the query has no groups of its own, and this is the rows that have the clicked values.
    pub(super) is_lookup: bool,
}

#[derive(Clone, Default)]
pub(super) struct Group {
    pub(super) filters: Vec<Filter>,
    /// Outputs that the filters compare.
    pub(super) outputs: Vec<SelectItem>,
}

/// Looks through stages and unions.
///
/// A row's texts do not always tell its group: NULL may be a key or mark a subtotal, a time may have
/// happened twice, and any branch of a union may have given the row.
pub(super) fn find<'a>(analysis: &Analysis<'a>, clicked: &Clicked) -> Result<Vec<Grouped<'a>>> {
    let mut found = Vec::new();
    descend(analysis.focused_on(&analysis.focus), clicked.clone(), 0, false, &mut found)?;
    if found.is_empty() && !clicked.is_whole && analysis.query.combine.is_none() {
        found.extend(lookup(analysis, clicked));
    }
    Ok(found)
}

fn lookup<'a>(analysis: &Analysis<'a>, clicked: &Clicked) -> Option<Grouped<'a>> {
    let meant = analysis
        .dimensions()
        .filter(|key| clicked.is_point || clicked.column.as_ref() == Some(&key.name));
    let filters = meant.filter_map(|key| {
        let (expr, target) = source_target(analysis, key, clicked.cell(&key.name)?)?;
        target.filter(&expr, DrillTest::Is, false)
    });
    let group = Group { filters: filters.collect(), outputs: Vec::new() };
    (!group.filters.is_empty()).then(|| Grouped {
        analysis: analysis.focused_on(&analysis.focus),
        clicked: clicked.clone(),
        groups: vec![group],
        is_branch: false,
        is_lookup: true,
    })
}

fn descend<'a>(
    analysis: Analysis<'a>,
    clicked: Clicked,
    depth: usize,
    is_branch: bool,
    found: &mut Vec<Grouped<'a>>,
) -> Result<()> {
    let query = &analysis.query;
    if analysis.is_grouped() || (query.distinct == Distinct::Rows && query.combine.is_none()) {
        let groups = groups(&analysis, &clicked)?;
        found.push(Grouped { analysis, clicked, groups, is_branch, is_lookup: false });
    } else if depth == DEEPEST {
        // A recursive query reads itself.
    } else if let Some(combine) = &query.combine {
        let is_union = matches!(combine.op, SetOp::UnionAll | SetOp::UnionDistinct);
        for index in 0..if is_union { combine.queries.len() } else { 1 } {
            let branch = analysis.focused_on(&parts::branch_path(&analysis.focus, index));
            let clicked = clicked.renamed(|name| {
                let place = analysis.outline.outputs.iter().position(|own| own.name == name)?;
                Some(branch.outline.outputs.get(place)?.name.clone())
            });
            descend(branch, clicked, depth + 1, is_branch || is_union, found)?;
        }
    } else if let [source] = analysis.outline.sources.as_slice()
        && let Origin::Query(path) = &source.origin
    {
        let clicked = clicked.renamed(|name| {
            let output = analysis.output_named(name)?;
            let is_bucket = analysis.select_item(output).is_some_and(|item| item.bucket.is_some());
            match &output.expr.shape {
                Shape::Column(column) if !is_bucket => Some(column.column.clone()),
                _ => None,
            }
        });
        descend(analysis.focused_on(path), clicked, depth + 1, is_branch, found)?;
    }
    Ok(())
}

impl Clicked {
    pub(super) fn cell(&self, name: &str) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.name == name)
    }

    fn renamed(&self, inner: impl Fn(&str) -> Option<String>) -> Self {
        let cell = |cell: &Cell| Some(Cell { name: inner(&cell.name)?, ..cell.clone() });
        Self {
            cells: self.cells.iter().filter_map(cell).collect(),
            column: self.column.as_deref().and_then(&inner),
            ..*self
        }
    }
}

/// Those with the most keys first.
fn groups(analysis: &Analysis<'_>, clicked: &Clicked) -> Result<Vec<Group>> {
    if clicked.is_whole {
        return Ok(vec![Group::default()]);
    }
    let mut sets = key_sets(analysis)?;
    sets.sort_by_key(|set| std::cmp::Reverse(set.len()));
    let keys: Vec<_> = sets.concat();
    let marks_subtotals = analysis.query.subtotal_keys == Unmatched::Null;
    let is_grouped_by = |key: &&OutputOutline| {
        let cell = clicked.cell(&key.name);
        marks_subtotals
            && cell.is_some_and(|cell| cell.text.is_some() && cell.data_type.is_nullable())
    };
    sets.retain(|set| keys.iter().copied().filter(is_grouped_by).all(|key| set.contains(&key)));
    let mut all = Vec::new();
    for set in sets {
        let mut groups = vec![Group::default()];
        for key in set {
            let cell = clicked.cell(&key.name).ok_or_else(|| not_shown(&key.name))?;
            let (tests, output) = key_tests(analysis, key, cell)?;
            let with = |group: &Group, test: &Filter| Group {
                filters: [&group.filters[..], std::slice::from_ref(test)].concat(),
                outputs: group.outputs.iter().chain(&output).cloned().collect(),
            };
            groups = (groups.iter().flat_map(|group| tests.iter().map(|test| with(group, test))))
                .take(MOST_GROUPS + 1)
                .collect();
        }
        all.extend(groups);
    }
    all.truncate(MOST_GROUPS + 1);
    Ok(all)
}

fn key_sets<'a>(analysis: &'a Analysis<'_>) -> Result<Vec<Vec<&'a OutputOutline>>> {
    let outputs = |keys: &[String]| -> Result<Vec<_>> {
        let output = |key: &String| {
            let by_place =
                || analysis.outline.outputs.get(key.parse::<usize>().ok()?.checked_sub(1)?);
            analysis.output_for(key).or_else(by_place).ok_or_else(|| not_shown(key))
        };
        keys.iter().map(output).collect()
    };
    Ok(match &analysis.query.group_by {
        None => vec![analysis.dimensions().collect()],
        Some(GroupBy::Keys(keys)) => vec![outputs(keys)?],
        Some(GroupBy::Sets(sets)) => sets.iter().map(|set| outputs(set)).collect::<Result<_>>()?,
        Some(GroupBy::Rollup(keys)) => {
            let keys = outputs(keys)?;
            (0..=keys.len()).map(|count| keys[..count].to_vec()).collect()
        }
        Some(GroupBy::Cube(keys)) if keys.len() > 12 => {
            return Err(refusal(
                "A cube of more than 12 keys has too many groups to look through.",
            ));
        }
        Some(GroupBy::Cube(keys)) => {
            outputs(keys)?.into_iter().fold(vec![Vec::new()], |sets, key| {
                sets.into_iter().flat_map(|set| [[&set[..], &[key]].concat(), set]).collect()
            })
        }
        Some(_) => return Err(refusal("The rows of this kind of group cannot be shown.")),
    })
}

/// A filter for each value that the cell may stand for, and the output that they need, if any.
fn key_tests(
    analysis: &Analysis<'_>,
    key: &OutputOutline,
    cell: &Cell,
) -> Result<(Vec<Filter>, Option<SelectItem>)> {
    let cannot = || refusal(format!("This value of `{}` cannot be looked up again.", key.name));
    let ((expr, target), output) = match source_target(analysis, key, cell) {
        Some(found) => (found, None),
        // Where a bucket's end is not certain, the bucket itself is computed again.
        None => {
            let mut item = analysis.select_item(key).cloned().ok_or_else(cannot)?;
            let name = format!("{} {}", key.name, item.bucket.as_ref().ok_or_else(cannot)?);
            let name = unique_name(&plain_name(&name, "period"), |name| {
                analysis.is_column_name(name) || analysis.output_named(name).is_some()
            });
            let target = cell.target(analysis.around.time_zone).ok_or_else(cannot)?;
            let expr = quote::identifier(&name).to_string();
            item.alias = Some(name);
            ((expr, target), Some(item))
        }
    };
    let tests = target.readings().into_iter();
    Ok((tests.filter_map(|one| one.filter(&expr, DrillTest::Is, false)).collect(), output))
}

fn not_shown(key: &str) -> crate::api::Failure {
    refusal(format!(
        "The rows are grouped by `{key}`, which is not shown. Show it to see a group's rows."
    ))
}
