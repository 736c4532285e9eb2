//! New queries from a spot of a result: filters by its value, and the rows behind it.

mod call;
mod cell;
mod groups;
mod menu;
mod narrow;
mod queries;

use tenon_core::definition::{Direction, OrderItem, SelectItem};
use tenon_core::outline::Level;
use tenon_core::{Definition, NodePath, Query, quote};

pub(crate) use self::cell::Cell;
pub(crate) use self::groups::{Clicked, MOST_GROUPS};
use self::groups::{Group, Grouped};
pub(crate) use self::menu::{menu, title};
use crate::api::{Drill, Edit, Failure, FailureCode, Result, Spot, SpotRow};
use crate::edit;
use crate::model::Analysis;
use crate::sheet::Sheet;

/// What a drill leads to if the spot is what `probe` looks for.
pub(crate) struct Candidate {
    pub(crate) definition: Definition,
    pub(crate) is_new_tab: bool,
    pub(crate) notice: Option<String>,
    /// Missing when there is no doubt.
    pub(crate) probe: Option<Probe>,
}

/// A query that computes one group's row again, and the cells that it should give.
pub(crate) struct Probe {
    pub(crate) definition: Definition,
    constants: Vec<Cell>,
    measures: Vec<Cell>,
    has_keys: bool,
}

/// The likeliest first.
pub(crate) fn candidates(
    analysis: &Analysis<'_>,
    clicked: &Clicked,
    spot: Spot,
    drill: &Drill,
) -> Result<Vec<Candidate>> {
    let cell = |column: u32| {
        clicked.cells.get(column as usize).ok_or_else(|| refusal("There is no such column."))
    };
    let edited = |after: Analysis<'_>| Candidate {
        definition: after.definition,
        is_new_tab: false,
        notice: None,
        probe: None,
    };
    let only = match drill {
        Drill::Filter { column, test } => {
            edited(narrow::filtered(analysis, cell(*column)?, *test)?)
        }
        Drill::CountValues => counted(analysis, cell(spot.column)?)?,
        // Under a heading, the groups that there are get one more key.
        Drill::BreakOut { by } if spot.row == SpotRow::Heading && analysis.is_grouped() => {
            edited(edit::apply(analysis, Edit::AddOutput { output: by.clone() })?.0)
        }
        Drill::Rows | Drill::BreakOut { .. } => {
            let found = groups::find(analysis, clicked)?;
            refuse_unfit(&found, spot)?;
            let groups =
                found.iter().flat_map(|query| query.groups.iter().map(move |group| (query, group)));
            let is_certain =
                matches!(found.as_slice(), [one] if one.groups.len() == 1 && !one.is_branch);
            return groups
                .map(|(query, group)| {
                    let probe = (!is_certain).then(|| Probe::new(query, group)).transpose()?;
                    Ok(Candidate { probe, ..of_group(query, group, drill, &analysis.focus)? })
                })
                .collect();
        }
    };
    Ok(vec![only])
}

fn of_group(
    query: &Grouped<'_>,
    group: &Group,
    drill: &Drill,
    shown: &NodePath,
) -> Result<Candidate> {
    let analysis = &query.analysis;
    let Drill::BreakOut { by } = drill else {
        let (rows, notice) = query.rows(group)?;
        return Ok(Candidate { notice, ..new_tab(analysis, rows) });
    };
    let regrouped = query.broken_out(group, by)?;
    // A query that another reads must keep its outputs.
    if analysis.focus != *shown || analysis.trail.len() > 1 {
        return Ok(new_tab(analysis, regrouped));
    }
    let mut definition =
        edit::drop_abandoned_parameters(analysis, analysis.with_query(regrouped)).definition;
    definition.chart = None;
    Ok(Candidate { definition, is_new_tab: false, notice: None, probe: None })
}

fn refuse_unfit(found: &[Grouped<'_>], spot: Spot) -> Result<()> {
    match (found, spot.row) {
        ([first, ..], SpotRow::Heading | SpotRow::Totals) if first.is_branch => {
            Err(refusal("Open a branch of the union to see the rows that it groups."))
        }
        ([first, ..], SpotRow::Totals) if first.filters_groups()? => Err(refusal(
            "A filter on the groups leaves some out of the totals, so their rows cannot be listed.",
        )),
        _ => Ok(()),
    }
}

fn counted(analysis: &Analysis<'_>, cell: &Cell) -> Result<Candidate> {
    let (staged, expr) = narrow::staged(analysis, &cell.name)?;
    let mut query = staged.query.clone();
    let mut count = SelectItem::new("count()");
    let name = if cell.name == "rows" { "count" } else { "rows" };
    count.alias = Some(name.to_owned());
    let mut sort = OrderItem::new(quote::identifier(name).to_string());
    sort.direction = Direction::Desc;
    (query.select, query.order_by) = (vec![SelectItem::new(expr), count], vec![sort]);
    Ok(new_tab(&staged, query))
}

fn new_tab(analysis: &Analysis<'_>, query: Query) -> Candidate {
    let alone = Analysis::new(analysis.standalone(query), &NodePath::query(), analysis.around);
    let mut definition = edit::drop_abandoned_parameters(analysis, alone).definition;
    definition.tenant = analysis.definition.tenant.clone();
    if analysis.trail.len() == 1 {
        definition.layout = analysis.definition.layout.clone();
    }
    Candidate { definition, is_new_tab: true, notice: None, probe: None }
}

impl Probe {
    fn new(query: &Grouped<'_>, group: &Group) -> Result<Self> {
        let cell = |name: &str| query.clicked.cell(name).cloned();
        Ok(Self {
            definition: new_tab(&query.analysis, query.probe(group)?).definition,
            constants: query
                .outputs_at(Level::Constant)
                .filter_map(|(own, _)| cell(&own.name))
                .collect(),
            measures: query.measures().filter_map(|(own, _)| cell(&own.name)).collect(),
            has_keys: !group.filters.is_empty(),
        })
    }

    pub(crate) fn full_agreement(&self) -> usize {
        self.measures.len()
    }

    /// How well its result agrees with the clicked row. `None` if it is another group's.
    pub(crate) fn agreement(&self, result: &Sheet) -> Option<usize> {
        let is_empty = result.cell(0, result.columns.len().checked_sub(1)?)? == "0";
        let agrees = |cell: &&Cell| {
            result.position(&cell.name).is_some_and(|column| is_same(cell, result.cell(0, column)))
        };
        // Not all, since some aggregates, such as `any`, differ from one run to the next.
        let agreed = self.measures.iter().filter(agrees).count();
        let is_possible =
            !(is_empty && self.has_keys) && self.constants.iter().all(|cell| agrees(&cell));
        (is_possible && (agreed > 0 || self.measures.is_empty())).then_some(agreed)
    }
}

/// A union widens its types, and a sum of floats depends on the order of its terms.
fn is_same(cell: &Cell, text: Option<&str>) -> bool {
    let number =
        |text: Option<&str>| text?.parse::<f64>().ok().filter(|_| cell.data_type.is_number());
    let tolerance = if cell.data_type.is_float() { 1e-9 } else { 0.0 };
    let pair = number(cell.text.as_deref()).zip(number(text));
    cell.text.as_deref() == text || pair.is_some_and(|(a, b)| (a - b).abs() <= a.abs() * tolerance)
}

fn refusal(message: impl Into<String>) -> Failure {
    Failure::new(FailureCode::InvalidEdit, message)
}
