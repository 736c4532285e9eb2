//! Adding rows.

use super::text::Text;
use super::{Rows, TableName};
use crate::catalog::{Catalog, ColumnKind, Table};
use crate::context::Context;
use crate::diagnostic::{Code, Diagnostics};
use crate::statement::Statement;
use crate::types::DataType;
use crate::value::Value;

/// `INSERT`, of rows that are given or of a query's.
///
/// ```
/// # use tenon_core::write::*;
/// let insert = Insert::table("cities").columns(["id", "name"]).row([1.into(), "L'Aquila".into()]);
/// assert_eq!(
///     Write::from(insert).to_sql()?,
///     "INSERT INTO `cities` (`id`, `name`) VALUES\n  (1, 'L\\'Aquila')",
/// );
/// # Ok::<(), tenon_core::Diagnostics>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Insert {
    table: TableName,
    columns: Vec<String>,
    rows: Vec<Vec<Value>>,
    query: Option<Rows>,
}

/// Writes the rows of an insert one at a time, for a stream of any length.
#[derive(Debug, Clone)]
#[doc(hidden)]
pub struct RowEncoder {
    sql: String,
    /// Without a catalog no type is known, and perhaps no column.
    columns: Vec<(String, Option<DataType>)>,
    count: u64,
}

impl Insert {
    /// Starts an insert into a table.
    pub fn table(table: impl Into<TableName>) -> Self {
        Self { table: table.into(), columns: Vec::new(), rows: Vec::new(), query: None }
    }

    /// The columns that get values; the others take their defaults. Without this, rows have every
    /// column in order, and a query's outputs go to the columns of the same names.
    pub fn columns(self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { columns: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Adds a row, with a value for each column.
    pub fn row(mut self, values: impl IntoIterator<Item = Value>) -> Self {
        self.rows.push(values.into_iter().collect());
        self
    }

    /// Adds several rows.
    pub fn rows(self, rows: impl IntoIterator<Item: IntoIterator<Item = Value>>) -> Self {
        rows.into_iter().fold(self, Self::row)
    }

    /// Inserts a query's rows.
    pub fn select(self, rows: impl Into<Rows>) -> Self {
        Self { query: Some(rows.into()), ..self }
    }

    /// For streaming rows into this insert's table and columns.
    #[doc(hidden)]
    pub fn encoder(&self, catalog: &Catalog) -> Result<RowEncoder, Diagnostics> {
        let mut text = Text::new(&Context { catalog: Some(catalog), ..Context::default() });
        if !self.rows.is_empty() || self.query.is_some() {
            text.refuse(
                Code::InvalidClause,
                "An insert that takes a stream has no rows of its own.",
            );
        }
        let mut encoder = self.head(&mut text, &self.columns);
        encoder.sql = format!("{} FORMAT Values", text.out.inline()?);
        Ok(encoder)
    }

    fn head(&self, text: &mut Text<'_>, names: &[String]) -> RowEncoder {
        let table = text.existing(&self.table);
        let names =
            if names.is_empty() { table.map(writable).unwrap_or_default() } else { names.to_vec() };
        text.put("INSERT INTO ");
        text.table(&self.table);
        if !names.is_empty() {
            text.put(" (");
            text.each(&names, ", ", |text, name| text.name(name));
            text.put(")");
        }
        let typed = |name: String| {
            let data_type = text.column_type(table, &name).cloned();
            (name, data_type)
        };
        RowEncoder { sql: String::new(), columns: names.into_iter().map(typed).collect(), count: 0 }
    }

    pub(super) fn print(&self, text: &mut Text<'_>) {
        if self.query.is_some() != self.rows.is_empty() {
            text.refuse(Code::EmptyQuery, "An insert needs either rows or a query.");
        }
        match &self.query {
            Some(query) => self.print_select(text, query),
            None => self.print_values(text),
        }
    }

    /// The server matches outputs to columns by position, which would put values in wrong columns.
    fn print_select(&self, text: &mut Text<'_>, query: &Rows) {
        let Some(forms) = text.rows(query) else { return };
        let mut first = &forms.bound;
        while let Some((_, [branch, ..])) = first.combine.as_ref().map(|(op, all)| (op, &all[..])) {
            first = branch;
        }
        let outputs: Option<Vec<_>> =
            first.items.iter().map(|item| item.name.as_ref().map(ToString::to_string)).collect();
        let names = outputs.filter(|_| self.columns.is_empty());
        self.head(text, names.as_ref().unwrap_or(&self.columns));
        text.put("\n");
        text.select(&forms);
    }

    fn print_values(&self, text: &mut Text<'_>) {
        let mut encoder = self.head(text, &self.columns);
        text.put(" VALUES\n  ");
        text.each(&self.rows, ",\n  ", |text, row| match encoder.encode(row) {
            Ok(sql) => text.put(sql),
            Err(Diagnostics(errors)) => text.out.diagnostics.extend(errors),
        });
        text.out.count = Some(Statement::new(format!("SELECT toUInt64({})", self.rows.len())));
    }
}

fn writable(table: &Table) -> Vec<String> {
    let is_stored = |kind| matches!(kind, ColumnKind::Ordinary | ColumnKind::Default);
    let columns = table.columns.iter().filter(|column| is_stored(column.kind));
    columns.map(|column| column.name.clone()).collect()
}

impl RowEncoder {
    /// The statement that the encoded rows follow.
    pub fn sql(&self) -> &str {
        &self.sql
    }

    /// Checks the next row against its columns' types, and writes it.
    pub fn encode(&mut self, row: &[Value]) -> Result<String, Diagnostics> {
        self.count += 1;
        let refusal =
            |problem| Diagnostics::one(Code::InvalidValue, format!("Row {}{problem}", self.count));
        if !self.columns.is_empty() && row.len() != self.columns.len() {
            return Err(refusal(format!(
                " has {} values for {} columns.",
                row.len(),
                self.columns.len()
            )));
        }
        let literal = |(index, value): (usize, &Value)| {
            let column = self.columns.get(index);
            let data_type = column.and_then(|(_, data_type)| data_type.as_ref());
            value.to_literal(data_type).map_err(|error| match column {
                Some((name, _)) => refusal(format!(", column `{name}`: {error}")),
                None => refusal(format!(", value {}: {error}", index + 1)),
            })
        };
        let literals = row.iter().enumerate().map(literal).collect::<Result<Vec<_>, _>>()?;
        Ok(format!("({})", literals.join(", ")))
    }
}
