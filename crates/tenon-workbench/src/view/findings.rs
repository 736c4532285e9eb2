//! What a result's rows say about its query.

use tenon_core::definition::JoinKind;
use tenon_core::outline::Shape;

use super::{action, edges};
use crate::api::{
    self, Edit, FilterPlace, FilterSpec, JoinOptions, OperandSpec, Problem, Severity,
};
use crate::model::Analysis;
use crate::model::graph::Node;
use crate::sheet::Sheet;
use crate::words;

/// A note for each left join that has found no match for some of the rows.
pub(crate) fn unmatched_rows(analysis: &Analysis<'_>, sheet: &Sheet) -> Vec<Problem> {
    let is_optional =
        |node: &&Node| node.link.kind == JoinKind::Left && node.link.strictness.is_none();
    let nodes =
        analysis.graph.nodes.iter().filter(is_optional).filter(|_| !analysis.has_subtotals());
    nodes.filter_map(|node| unmatched(analysis, sheet, node)).collect()
}

fn unmatched(analysis: &Analysis<'_>, sheet: &Sheet, node: &Node) -> Option<Problem> {
    // Only a column that cannot hold NULL itself shows that there was no row.
    let table = analysis.table(node.source()?)?;
    let (output, column) = analysis.dimensions().find_map(|output| match &output.expr.shape {
        Shape::Column(read) if read.alias == node.id => {
            let own = table.columns.iter().find(|own| own.name == read.column)?;
            (!own.data_type.holds_null()).then_some((output, read))
        }
        _ => None,
    })?;
    let place = sheet.position(&output.name)?;
    let count = (0..sheet.len()).filter(|&row| sheet.cell(row, place).is_none()).count();
    let filter = FilterSpec::Compare {
        expr: column.to_string(),
        op: "is_null".to_owned(),
        operand: OperandSpec::Values { values: Vec::new() },
    };
    let options = JoinOptions { kind: api::JoinKind::Inner, ..edges::options(&node.link) };
    (count > 0 && count < sheet.len()).then(|| Problem {
        severity: Severity::Note,
        code: "unmatched_rows".to_owned(),
        message: format!(
            "In {} of {} nothing in {} matches, so `{}` is NULL.",
            words::grouped(count as u64),
            words::counted(sheet.len() as u64, "row"),
            node.title(),
            output.name
        ),
        path: node.path.to_string(),
        focus: analysis.focus.to_string(),
        fixes: vec![
            action("Show them", Edit::AddFilter { place: FilterPlace::Shelf, filter }),
            action("Leave them out", Edit::SetJoin { card: node.id.clone(), options }),
        ],
    })
}
