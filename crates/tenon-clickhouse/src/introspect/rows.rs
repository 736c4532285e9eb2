//! From the rows of system tables to the parts of a catalog.

use tenon_core::catalog::{Column, ColumnKind, Function, Table, TableKind};
use tenon_core::{DataType, Value, quote, scan};

use super::Problem;
use crate::result::{Row, cell};

pub(super) fn table(row: &[Value]) -> Table {
    let mut table = Table::new(cell(row, 0), cell(row, 1), Vec::new());
    table.engine = cell(row, 2).to_owned();
    table.kind = match table.engine.as_str() {
        "View" | "LiveView" | "WindowView" => TableKind::View,
        "MaterializedView" => TableKind::MaterializedView,
        "Dictionary" => TableKind::Dictionary,
        _ => TableKind::Table,
    };
    table.comment = cell(row, 3).to_owned();
    table.sorting_key = scan::key(cell(row, 4)).into_iter().map(str::to_owned).collect();
    table.sampling_key = Some(cell(row, 5).to_owned()).filter(|key| !key.is_empty());
    table.rows = cell(row, 6).parse().ok();
    table
}

pub(super) fn column(row: &[Value]) -> Column {
    let mut column = Column::new(cell(row, 2), DataType::from_server(cell(row, 3)));
    column.kind = match cell(row, 4) {
        "DEFAULT" => ColumnKind::Default,
        "MATERIALIZED" => ColumnKind::Materialized,
        "ALIAS" => ColumnKind::Alias,
        "EPHEMERAL" => ColumnKind::Ephemeral,
        _ => ColumnKind::Ordinary,
    };
    column.comment = cell(row, 5).to_owned();
    column
}

pub(super) fn function(row: &[Value]) -> Function {
    let mut function = Function::new(cell(row, 0));
    function.is_aggregate = cell(row, 1) == "1";
    function.case_insensitive = cell(row, 2) == "1";
    function.syntax = cell(row, 3).trim().to_owned();
    function.description = cell(row, 4).trim().to_owned();
    function.may_read_tables = cell(row, 5) == "1";
    function
}

/// Adds what follows from a table's columns and from `system.dictionaries`.
pub(super) fn complete(table: &mut Table, dictionaries: &[Row], problems: &mut Vec<Problem>) {
    let is_about = |row: &&Row| cell(row, 0) == table.database && cell(row, 1) == table.name;
    if table.kind == TableKind::Dictionary
        && let Some(row) = dictionaries.iter().find(is_about)
    {
        let keys = row.get(2).and_then(Value::as_array).unwrap_or_default().iter();
        table.sorting_key = keys.map(|key| quote::identifier(&key.to_text()).to_string()).collect();
        table.rows = cell(row, 3).parse().ok();
        if let Some(cause) = cell(row, 4).lines().next() {
            problems.push(Problem::on(table, format!("The dictionary did not load: {cause}")));
        }
    }
    let is_reported = |problem: &Problem| {
        problem.database == table.database && problem.table.as_ref() == Some(&table.name)
    };
    if table.columns.is_empty() && !problems.iter().any(is_reported) {
        if table.engine == "View" {
            table.kind = TableKind::ParameterizedView;
        } else {
            let message = "Its columns cannot be read. Check its source and the account's grants.";
            problems.push(Problem::on(table, message.to_owned()));
        }
    }
    for Column { name, data_type, .. } in &table.columns {
        if let Some(unknown) = data_type.find(&|part| matches!(part, DataType::Unknown(_))) {
            let message = format!(
                "Tenon does not know the type {unknown} of column `{name}`. It can be selected, \
                 but not compared with a value."
            );
            problems.push(Problem::on(table, message));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_of_an_unknown_type_is_kept_and_reported() {
        let columns = [["id", "UInt8"], ["shape", "Array(Hologram(3))"], ["odd", "Odd{"]]
            .map(|[name, data_type]| column(&["", "", name, data_type].map(Value::from)));
        let mut table = Table::new("shop", "t", columns.into());
        let mut problems = Vec::new();
        complete(&mut table, &[], &mut problems);
        assert_eq!((table.columns.len(), problems.len()), (3, 2));
        let expected = "shop.t: Tenon does not know the type Hologram(3) of column `shape`.";
        assert!(problems[0].to_string().starts_with(expected), "{}", problems[0]);
    }
}
