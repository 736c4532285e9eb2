//! What a cell, a heading or a point offers.

use tenon_core::outline::Level;
use tenon_core::quote;

use super::cell::{Cell, Target};
use super::groups::{self, Clicked, Grouped};
use super::narrow::source_expr;
use crate::api::{Category, Drill, DrillChoice, DrillMenu, DrillTest, OutputSpec, Spot, SpotRow};
use crate::fields::outputs;
use crate::model::Analysis;
use crate::offsets::narrow;
use crate::words;

pub(crate) fn menu(analysis: &Analysis<'_>, clicked: &Clicked, spot: Spot) -> DrillMenu {
    let mut menu =
        DrillMenu { choices: Vec::new(), break_outs: Vec::new(), field: None, note: None };
    let column = spot.column as usize;
    let Some(cell) = clicked.cells.get(column) else { return menu };
    let found = groups::find(analysis, clicked).and_then(|found| {
        super::refuse_unfit(&found, spot)?;
        Ok(found)
    });
    match found.as_deref() {
        Ok([first, ..]) => {
            let is_across = analysis
                .output_named(&cell.name)
                .is_some_and(|own| own.expr.level == Level::Window);
            let label = match spot.row {
                SpotRow::Heading => "See the rows before grouping",
                SpotRow::Row { .. } if first.is_lookup => {
                    &format!("See the rows with this {}", cell.name)
                }
                _ if is_across && !first.is_lookup => "See the rows of this group",
                _ => "See these rows",
            };
            menu.choices.push(choice(label.to_owned(), Drill::Rows));
            if !first.is_branch {
                menu.break_outs = break_outs(first);
            }
        }
        Ok([]) => {}
        Err(failure) => menu.note = Some(failure.message.clone()),
    }
    let level = |cell: &Cell| analysis.output_named(&cell.name).map(|output| output.expr.level);
    match spot.row {
        SpotRow::Totals => return menu,
        SpotRow::Heading => {
            let output = analysis.output_named(&cell.name);
            menu.field = output.map(|output| {
                source_expr(analysis, output)
                    .unwrap_or_else(|| quote::identifier(&cell.name).to_string())
            });
            menu.choices.extend(
                cell.data_type
                    .holds_null()
                    .then(|| filters(analysis, cell, column))
                    .into_iter()
                    .flatten(),
            );
        }
        SpotRow::Row { .. } => {
            let filters = filters(analysis, cell, column);
            if filters.is_empty() {
                let note = "This value cannot be compared exactly. Filter by a part of it instead.";
                menu.note.get_or_insert_with(|| note.to_owned());
            }
            menu.choices.extend(filters);
        }
        SpotRow::Point { .. } => {
            let is_key = |(_, key): &(usize, &Cell)| {
                key.name != cell.name
                    && level(key) == Some(Level::Row)
                    && (analysis.is_grouped() || !key.data_type.is_number())
            };
            for (index, key) in clicked.cells.iter().enumerate().filter(is_key).take(3) {
                menu.choices.extend(filters(analysis, key, index).into_iter().take(2));
            }
            menu.choices.extend(filters(analysis, cell, column).into_iter().skip(2));
        }
    }
    let is_whole_column = spot.row == SpotRow::Heading || !analysis.is_grouped();
    if is_whole_column && !matches!(spot.row, SpotRow::Point { .. }) && is_groupable(cell) {
        menu.choices.push(choice(format!("Count the rows by {}", cell.name), Drill::CountValues));
    }
    menu
}

/// The name of the tab that a drill opens, such as "Rows of DACH, 2025-02-01".
pub(crate) fn title(analysis: &Analysis<'_>, clicked: &Clicked, drill: &Drill) -> String {
    let is_key = |cell: &&Cell| match analysis.is_grouped() {
        true => analysis.dimensions().any(|key| key.name == cell.name),
        false => clicked.column.as_ref() == Some(&cell.name),
    };
    let keys: Vec<_> =
        clicked.cells.iter().filter(is_key).filter(|_| !clicked.is_whole).map(in_words).collect();
    let rows =
        if keys.is_empty() { "Rows".to_owned() } else { format!("Rows of {}", keys.join(", ")) };
    words::shortened(&match drill {
        Drill::CountValues => format!("Count by {}", clicked.column.as_deref().unwrap_or_default()),
        Drill::BreakOut { by } => format!("{rows} by {}", by.name.as_ref().unwrap_or(&by.expr)),
        Drill::Rows | Drill::Filter { .. } => rows,
    })
}

fn in_words(cell: &Cell) -> String {
    cell.text.as_deref().map_or_else(|| "NULL".to_owned(), |text| words::value(&text.into()))
}

/// Equality first, then order.
fn filters(analysis: &Analysis<'_>, cell: &Cell, column: usize) -> Vec<DrillChoice> {
    let Some(target) = cell.target(analysis.around.time_zone) else { return Vec::new() };
    let name = &cell.name;
    let value = in_words(cell);
    let is = if cell.text.is_some() { "=" } else { "is" };
    let mut tests = vec![
        (DrillTest::Is, format!("Keep only {name} {is} {value}")),
        (DrillTest::IsNot, format!("Exclude {name} {is} {value}")),
    ];
    let is_ordered =
        matches!(words::category(Some(&cell.data_type)), Category::Number | Category::Time);
    if is_ordered && !matches!(target, Target::Null | Target::NotANumber) {
        tests.push((DrillTest::AtLeast, format!("Keep {name} ≥ {value}")));
        tests.push((DrillTest::AtMost, format!("Keep {name} ≤ {value}")));
    }
    let offer = |(test, label)| choice(label, Drill::Filter { column: narrow(column), test });
    tests.into_iter().map(offer).collect()
}

fn break_outs(Grouped { analysis, .. }: &Grouped<'_>) -> Vec<DrillChoice> {
    let mut choices = Vec::new();
    for node in &analysis.graph.nodes {
        for column in &node.columns {
            let (expr, data_type) = (node.expr(&column.name), column.data_type.as_ref());
            let is_key = |spec: &OutputSpec| {
                let mut keys = analysis.dimensions().filter_map(|key| analysis.select_item(key));
                keys.any(|key| key.expr == spec.expr && key.bucket == spec.bucket)
            };
            let groupings =
                outputs::groupings(&expr, &column.name, data_type, analysis.around.time_zone);
            let is_time = groupings.len() > 1;
            let offered = groupings.into_iter().skip(usize::from(is_time));
            let is_plain = data_type.is_none_or(|known| known.inner().is_scalar());
            for grouping in offered.filter(|grouping| is_plain && !is_key(&grouping.spec)) {
                let label = match is_time {
                    true => format!("{} · {}", column.name, grouping.label.to_lowercase()),
                    false => column.name.clone(),
                };
                let drill = Drill::BreakOut { by: grouping.spec };
                choices.push(DrillChoice { label, group: Some(node.title()), drill });
            }
        }
    }
    choices
}

fn is_groupable(cell: &Cell) -> bool {
    cell.data_type.inner().is_scalar()
}

fn choice(label: String, drill: Drill) -> DrillChoice {
    DrillChoice { label, group: None, drill }
}
