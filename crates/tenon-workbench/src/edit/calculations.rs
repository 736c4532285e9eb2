//! Window functions over a measure, and comparisons of two measures, in one click.

use tenon_core::definition::SelectItem;
use tenon_core::outline::{Level, OutputOutline, Shape};
use tenon_core::types::IntervalUnit;
use tenon_core::{DataType, quote};

use super::{Change, gone, invalid, mentions};
use crate::api::{Action, Calculation, Edit, OutputSpec, Result};
use crate::model::{Analysis, parts, plain_name, unique_name};

const MOST_COMPARED: usize = 3;

/// The calculations that make sense for an output, with their labels.
pub(crate) fn available(
    analysis: &Analysis<'_>,
    output: &OutputOutline,
) -> Vec<(Calculation, &'static str)> {
    // Subtotal rows would be counted beside the rows that they sum up.
    let has_subtotals = analysis.has_subtotals();
    let is_grouped = analysis.dimensions().next().is_some();
    if !is_numeric_measure(output) || !is_grouped || has_subtotals {
        return Vec::new();
    }
    vec![
        (Calculation::RunningTotal, "Running total"),
        (Calculation::ShareOfTotal, "Share of total"),
        (Calculation::Rank, "Rank"),
        (Calculation::ChangeFromPrevious, "Change from the previous period"),
    ]
}

fn is_numeric_measure(output: &OutputOutline) -> bool {
    output.expr.level == Level::Aggregate
        && output.expr.data_type.as_ref().is_none_or(|known| known.inner().is_number())
}

/// A measure divided by, and less, each of the first other measures.
pub(crate) fn comparisons(analysis: &Analysis<'_>, output: &OutputOutline) -> Vec<Action> {
    let item_of = |output| analysis.select_item(output).filter(|_| is_numeric_measure(output));
    let Some(item) = item_of(output) else { return Vec::new() };
    // The new measure repeats both expressions, and would not count their rows in a way of their own.
    let usual_grain = SelectItem::new("").grain;
    let others = analysis.outline.outputs.iter().filter(|other| other.path != output.path);
    let others = others
        .filter_map(|other| Some((other, item_of(other)?)))
        .filter(|(_, other)| item.grain == usual_grain && other.grain == usual_grain);
    let offers = others.take(MOST_COMPARED).flat_map(|(other, other_item)| {
        let (left, right) = (&item.expr, &other_item.expr);
        let offer = |verb: &str, word: &str, expr: String| {
            let name = plain_name(&format!("{} {word} {}", output.name, other.name), word);
            let output = OutputSpec { expr, name: Some(name), bucket: None };
            Action { label: format!("{verb} {}", other.name), edit: Edit::AddOutput { output } }
        };
        [
            // Dividing decimals would cut the ratio to the measure's own digits.
            offer("Divide by", "per", format!("toFloat64({left}) / nullIf(toFloat64({right}), 0)")),
            offer(
                "Subtract",
                "less",
                format!("{} - {}", operand(output, item), operand(other, other_item)),
            ),
        ]
    });
    offers.collect()
}

fn operand(output: &OutputOutline, item: &SelectItem) -> String {
    if output.expr.shape == Shape::Other { format!("({})", item.expr) } else { item.expr.clone() }
}

pub(super) fn add(change: &mut Change<'_>, path: &str, calculation: Calculation) -> Result<()> {
    let before = change.before;
    let measure = parts::parse_path(path).and_then(|path| before.output(&path)).ok_or_else(gone)?;
    if available(before, measure).is_empty() {
        return Err(invalid(
            "This needs a measure that is a number, something to group by, and no subtotals.",
        ));
    }
    let mut dimensions: Vec<_> = before.dimensions().collect();
    let bucket_of = |output| before.select_item(output).and_then(|item| item.bucket.as_deref());
    let is_time = |output: &&OutputOutline| {
        let known = output.expr.data_type.as_ref().map(DataType::inner);
        known.is_some_and(|known| known.is_date() || known.is_date_time())
    };
    let period = dimensions.iter().rposition(|output| bucket_of(output).is_some());
    let period = dimensions.remove(period.or(dimensions.iter().rposition(is_time)).unwrap_or(0));

    let value = reference(change, measure)?;
    let mut window = || -> Result<(String, String)> {
        let series: Result<Vec<_>> =
            dimensions.iter().map(|other| reference(change, other)).collect();
        let (series, time) = (series?.join(", "), reference(change, period)?);
        let partition = if series.is_empty() { series } else { format!("PARTITION BY {series} ") };
        Ok((format!("{partition}ORDER BY {time}"), time))
    };
    let (suffix, expr) = match calculation {
        Calculation::RunningTotal => {
            let frame = "ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW";
            ("running_total", format!("sum({value}) OVER ({} {frame})", window()?.0))
        }
        // Dividing decimals would cut the share to the measure's own digits.
        Calculation::ShareOfTotal => {
            ("share", format!("toFloat64({value}) / nullIf(toFloat64(sum({value}) OVER ()), 0)"))
        }
        Calculation::Rank => ("rank", format!("rank() OVER (ORDER BY {value} DESC)")),
        Calculation::ChangeFromPrevious => {
            let (window, time) = window()?;
            let frame = "ROWS BETWEEN 1 PRECEDING AND CURRENT ROW";
            let previous =
                |of: &str| format!("lagInFrame(toNullable({of})) OVER ({window} {frame})");
            let difference = format!("{value} - {}", previous(&value));
            // After a period with no rows, the row before is not the period before.
            let expr = match bucket_of(period).and_then(interval) {
                Some(step) => {
                    format!("if({} = {time} - {step}, {difference}, NULL)", previous(&time))
                }
                None => difference,
            };
            ("change", expr)
        }
    };
    let mut item = SelectItem::new(expr);
    item.grain = before.select_item(measure).map(|measure| measure.grain).unwrap_or_default();
    let name = format!("{}_{suffix}", measure.name);
    item.alias = Some(unique_name(&name, |name| before.output_named(name).is_some()));
    change.query().select.push(item);
    Ok(())
}

/// An expression for an output inside another output. There only a written alias can stand for it,
/// and only if no source column has that name.
fn reference(change: &mut Change<'_>, output: &OutputOutline) -> Result<String> {
    let before = change.before;
    let item = before.select_item(output).ok_or_else(gone)?;
    let is_hidden = before.is_column_name(&output.name);
    let name = match &item.bucket {
        None if item.alias.is_none() || is_hidden => return Ok(operand(output, item)),
        Some(bucket) if is_hidden => {
            let name = plain_name(&format!("{} {bucket}", output.name), "period");
            unique_name(&name, |name| {
                before.is_column_name(name) || before.output_named(name).is_some()
            })
        }
        _ => output.name.clone(),
    };
    if is_hidden {
        mentions::replace(
            &mut change.definition,
            mentions::output_renamed(before, &output.name, &name),
        );
    }
    change.query().select[parts::index(&output.path).ok_or_else(gone)?].alias = Some(name.clone());
    Ok(quote::identifier(&name).to_string())
}

/// The step from one period of a bucket to the next.
fn interval(bucket: &str) -> Option<String> {
    let (count, unit) = IntervalUnit::parse_interval(bucket)?;
    Some(format!("INTERVAL {count} {}", unit.name().to_ascii_uppercase()))
}
