//! Reading a small table whole, and turning a change of one of its rows into statements.
//!
//! ClickHouse has no row ids. A row is found by its key where that tells it from the others, and
//! otherwise by a hash of its values. The hash also shows whether it changed after it was read.

use tenon_core::builder::{Definition, Filter, Param, Query, Source, all, expr};
use tenon_core::catalog::{Catalog, Column, ColumnKind, Table};
use tenon_core::write::{CompiledWrite, Delete, Insert, Update, Write};
use tenon_core::{Context, Statement, Value, compile, quote};
use tenon_project::Database;

use super::writes::Planned;
use crate::api::{
    Arity, CellText, EditableColumn, EditableTable, Failure, FailureCode, Result, RowChange,
    TableRow,
};
use crate::fields::inputs;
use crate::words;

const MOST_ROWS: usize = 5_000;

pub(super) struct SmallTable<'a> {
    database: &'a Database,
    table: Table,
    catalog: Catalog,
    /// Those that hold values of their own.
    columns: Vec<Column>,
    /// The columns that the sorting and partition keys read, which cannot be updated.
    keys: Vec<String>,
}

impl<'a> SmallTable<'a> {
    pub(super) async fn open(
        database: &'a Database,
        in_database: &str,
        name: &str,
    ) -> Result<Self> {
        database.require_writes()?;
        let introspection = database.introspection();
        let missing =
            || Failure::new(FailureCode::NotFound, format!("There is no table `{name}`."));
        let table =
            introspection.catalog.table(Some(in_database), name).ok_or_else(missing)?.clone();
        let is_stored =
            |column: &&Column| matches!(column.kind, ColumnKind::Ordinary | ColumnKind::Default);
        let columns: Vec<_> = table.columns.iter().filter(is_stored).cloned().collect();
        let has_plain_key =
            table.sorting_key.iter().all(|key| columns.iter().any(|column| column.name == *key));
        let keeps_rows = match table.merges_rows() {
            true => table.engine.contains("Replacing") && has_plain_key,
            false => table.engine.ends_with("MergeTree") || table.engine == "Memory",
        };
        if !keeps_rows {
            let message = format!(
                "Rows of `{name}` cannot be changed one by one, because of its engine, {}.",
                table.engine
            );
            return Err(Failure::new(FailureCode::InvalidEdit, message));
        }
        let keys = Statement::new(format!(
            "SELECT name FROM system.columns WHERE database = {} AND table = {} \
             AND (is_in_sorting_key OR is_in_partition_key)",
            quote::string(in_database),
            quote::string(name),
        ));
        let keys = database.connection().fetch(&keys).await?.rows.concat();
        let keys = keys.iter().map(|name| name.to_text().into_owned()).collect();
        let catalog =
            Catalog::new(introspection.catalog.database(), vec![table.clone()], Vec::new());
        Ok(Self { database, table, catalog, columns, keys })
    }

    pub(super) async fn read(&self) -> Result<EditableTable> {
        let mut query =
            self.current().column((self.stamp(), "row stamp")).limit(MOST_ROWS as u64 + 1);
        for column in &self.columns {
            query = query.column(sql_name(column));
        }
        for column in self.finding_columns() {
            query = query.order_by(sql_name(column));
        }
        let rows = self.fetch(query).await?;
        if rows.len() > MOST_ROWS {
            let most = words::counted(MOST_ROWS as u64, "row");
            let message = format!(
                "`{}` has more than {most}, which is too many to edit by hand.",
                self.table.name
            );
            return Err(Failure::new(FailureCode::InvalidEdit, message));
        }
        let row = |values: Vec<Value>| {
            let mut texts =
                values.iter().map(|value| (!value.is_null()).then(|| value.to_text().into_owned()));
            TableRow { stamp: texts.next().flatten().unwrap_or_default(), cells: texts.collect() }
        };
        let column = |Column { name, data_type, .. }: &Column| EditableColumn {
            name: name.clone(),
            short_type: words::short_type(Some(data_type)),
            category: words::category(Some(data_type)),
            input: inputs::for_type(Some(data_type), Arity::One),
            is_nullable: data_type.holds_null(),
        };
        Ok(EditableTable {
            columns: self.columns.iter().map(column).collect(),
            rows: rows.into_iter().map(row).collect(),
        })
    }

    pub(super) async fn plan(&self, change: &RowChange) -> Result<Planned> {
        let mut notes = Vec::new();
        let replacing = || {
            self.table
                .merges_rows()
                .then(|| "It takes the place of any row with the same key.".to_owned())
        };
        let (verb, count, writes) = match change {
            RowChange::Add { cells } => {
                let (names, values): (Vec<_>, Vec<_>) = self
                    .values(cells)?
                    .into_iter()
                    .map(|(column, value)| (&column.name, value))
                    .unzip();
                notes.extend(replacing());
                ("Adds", 1, vec![Insert::table(self.name()).columns(names).row(values).into()])
            }
            RowChange::Delete { row } => {
                let (filter, count) = self.find(row).await?;
                ("Deletes", count, vec![Delete::table(self.name()).filter(filter).into()])
            }
            RowChange::Edit { row, cells } => {
                let (values, (filter, count)) = (self.values(cells)?, self.find(row).await?);
                if values.iter().any(|(column, _)| self.keys.contains(&column.name)) {
                    notes.push("A key cannot be updated, so the row is added anew and the old one deleted.".to_owned());
                    notes.extend(replacing());
                    ("Changes", count, self.move_row(filter, values).await?)
                } else {
                    let set = |update: Update, (column, value): (&Column, _)| {
                        update.set(&column.name, value)
                    };
                    (
                        "Changes",
                        count,
                        vec![
                            values
                                .into_iter()
                                .fold(Update::table(self.name()).filter(filter), set)
                                .into(),
                        ],
                    )
                }
            }
        };
        if count > 1 {
            notes.push(
                "These rows are the same in every column, so they cannot be told apart.".to_owned(),
            );
        }
        let compile = |write: Write| -> CompiledWrite { write.compile(&self.context()) };
        Ok(Planned {
            writes: writes.into_iter().map(compile).collect(),
            effect: format!("{verb} {} in `{}`.", words::counted(count, "row"), self.table.name),
            notes,
            is_destructive: matches!(change, RowChange::Delete { .. }),
        })
    }

    /// Adds the new row first, so that a failure between the two loses nothing.
    async fn move_row(&self, filter: Filter, values: Vec<(&Column, Value)>) -> Result<Vec<Write>> {
        let new_key = values.iter().filter(|(column, _)| self.keys.contains(&column.name));
        let has_new_key = all(new_key.map(|(column, value)| equals(column, value.clone())));
        if self.count(filter.clone().and(has_new_key)).await? > 0 {
            let message =
                "That is the key that the row has, written another way. Put it back as it was.";
            return Err(Failure::new(FailureCode::InvalidValue, message));
        }
        // The other columns are copied on the server, so that no value passes through text.
        let (mut query, mut params) = (self.current().filter(filter.clone()), Vec::new());
        for (index, column) in self.columns.iter().enumerate() {
            query = match values.iter().find(|(changed, _)| changed.name == column.name) {
                Some((_, value)) => {
                    params.push(Param::new(format!("v{index}")).default_value(value.clone()));
                    query.column((format!("{{v{index}:{}}}", column.data_type), &column.name))
                }
                None => query.column(sql_name(column)),
            };
        }
        let copy = params.into_iter().fold(Definition::new(query), Definition::param);
        Ok(vec![
            Insert::table(self.name()).select(copy).into(),
            Delete::table(self.name()).filter(filter).into(),
        ])
    }

    /// A filter for a row as it was read, and the number of rows that it keeps.
    async fn find(&self, row: &TableRow) -> Result<(Filter, u64)> {
        let stamp = Value::from(row.stamp.as_str());
        stamp.check(&tenon_core::DataType::UINT64).map_err(|_| changed_meanwhile())?;
        let by_stamp = Filter::from(format!("{} = {}", self.stamp(), row.stamp));
        let count = self.count(by_stamp.clone()).await?;
        if count == 0 {
            return Err(changed_meanwhile());
        }
        let known = self
            .columns
            .iter()
            .zip(&row.cells)
            .filter(|(column, _)| self.finding_columns().any(|key| key == *column));
        let by_key = all(known.map(|(column, text)| equals(column, text.clone().into())));
        let finds_it = self.count(by_stamp.clone().and(by_key.clone())).await.ok() == Some(count);
        let has_key = self.finding_columns().next().is_some();
        if has_key && finds_it && self.count(by_key.clone()).await? == count {
            Ok((by_key, count))
        } else if self.table.merges_rows() {
            // Older versions of the row have other hashes, and would come back.
            Err(Failure::new(
                FailureCode::InvalidEdit,
                "This row cannot be found by its key, as its table's engine needs.",
            ))
        } else {
            Ok((by_stamp, count))
        }
    }

    /// The key, or else the first column.
    fn finding_columns(&self) -> impl Iterator<Item = &Column> {
        let simple = self.columns.iter().filter(|column| column.data_type.is_scalar());
        let most = if self.keys.is_empty() { 1 } else { usize::MAX };
        simple.filter(|column| self.keys.is_empty() || self.keys.contains(&column.name)).take(most)
    }

    fn values(&self, cells: &[CellText]) -> Result<Vec<(&Column, Value)>> {
        if cells.is_empty() {
            return Err(Failure::new(
                FailureCode::InvalidValue,
                "Type a new value in at least one column.",
            ));
        }
        let read = |CellText { column: name, text }: &CellText| {
            let column = self
                .columns
                .iter()
                .find(|column| column.name == *name)
                .ok_or_else(changed_meanwhile)?;
            let value = match text {
                None => Ok(Value::Null),
                // The form has its own way to say NULL, so empty text is empty text.
                Some(text) => Value::from_input(text, column.data_type.inner()),
            };
            let checked =
                value.and_then(|value| value.check(&column.data_type).map(|()| (column, value)));
            checked.map_err(|error| {
                Failure::new(FailureCode::InvalidValue, format!("`{name}`: {error}"))
            })
        };
        cells.iter().map(read).collect()
    }

    fn stamp(&self) -> String {
        let names: Vec<_> = self.columns.iter().map(sql_name).collect();
        format!("sipHash64(toString(tuple({})))", names.join(", "))
    }

    fn name(&self) -> (&str, &str) {
        (&self.table.database, &self.table.name)
    }

    fn current(&self) -> Query {
        let source = Source::table_in(&self.table.database, &self.table.name);
        Query::from(if self.table.merges_rows() { source.with_final() } else { source })
    }

    /// Without the project's time zone: times are typed on the clock on which they are shown.
    fn context(&self) -> Context<'_> {
        let mut context = Context::default();
        context.catalog = Some(&self.catalog);
        context
    }

    async fn count(&self, filter: Filter) -> Result<u64> {
        let rows = self.fetch(self.current().filter(filter).count("rows found")).await?;
        Ok(rows.concat().first().and_then(Value::parse).unwrap_or_default())
    }

    async fn fetch(&self, query: Query) -> Result<Vec<Vec<Value>>> {
        let statement = compile(&query.into(), &self.context()).bind(&[])?;
        Ok(self.database.connection().fetch(&statement).await?.rows)
    }
}

fn sql_name(column: &Column) -> String {
    quote::identifier(&column.name).to_string()
}

fn equals(column: &Column, value: Value) -> Filter {
    let subject = expr(sql_name(column));
    if value.is_null() { subject.is_null() } else { subject.eq(value) }
}

fn changed_meanwhile() -> Failure {
    let message =
        "This row has been changed or deleted since it was read. Go back to see it as it is now.";
    Failure::new(FailureCode::Conflict, message)
}
