//! Keeping a query's result in the database, as a view or a table.

use tenon_core::catalog::TableKind;
use tenon_core::write::{CompiledWrite, CreateTable, CreateView, Storage, Write};
use tenon_core::{Code, Definition, Diagnostic, Diagnostics, ResultColumn, Value, quote};

use crate::database::Database;
use crate::error::{Error, ErrorKind, Result};
use crate::project::Project;

/// What to make of a query. See [`Database::plan_save_as`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SaveAs {
    pub form: SavedForm,
    pub name: String,
    /// The outputs that stored rows are sorted by.
    pub sort_by: Vec<String>,
    /// How often a materialized view runs its query, such as `1 hour`. Without this it follows inserts.
    pub refresh_every: Option<String>,
    /// Whether it may take the place of a namesake of the same form.
    pub replace: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SavedForm {
    View,
    Table,
    MaterializedView,
}

impl SaveAs {
    pub fn new(form: SavedForm, name: impl Into<String>) -> Self {
        Self { form, name: name.into(), sort_by: Vec::new(), refresh_every: None, replace: false }
    }
}

impl SavedForm {
    pub fn noun(self) -> &'static str {
        match self {
            Self::View => "view",
            Self::Table => "table",
            Self::MaterializedView => "materialized view",
        }
    }

    fn kind(self) -> TableKind {
        match self {
            Self::View => TableKind::View,
            Self::Table => TableKind::Table,
            Self::MaterializedView => TableKind::MaterializedView,
        }
    }
}

/// A statement that has not run, and what it would do. [`Database::write`] runs it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SavePlan {
    pub write: CompiledWrite,
    /// The rows that the query gives now.
    pub rows: u64,
    /// The rows of the table that it would replace.
    pub replaced_rows: Option<u64>,
}

#[doc(hidden)]
impl Database {
    /// Works out the statement that saves a query with these inputs, and counts its rows.
    pub async fn plan_save_as(
        &self,
        project: &Project,
        definition: &Definition,
        inputs: &[(String, Value)],
        save: &SaveAs,
    ) -> Result<SavePlan> {
        let replaced_rows = self.room_for(save)?;
        let described = self.describe(project, definition).await?;
        described.refuse_errors()?;
        let (name, rows) = (save.name.as_str(), (definition.clone(), inputs.to_vec()));
        let storage = storage(&save.sort_by, &described.columns)?;
        let view = CreateView::new(name, rows.clone());
        let view = if replaced_rows.is_some() { view.or_replace() } else { view };
        let write: Write = match (save.form, &save.refresh_every) {
            (SavedForm::Table, _) => {
                let table = CreateTable::new(name).storage(storage).filled_with(rows);
                if replaced_rows.is_some() { table.or_replace() } else { table }.into()
            }
            (SavedForm::View, _) => view.into(),
            (SavedForm::MaterializedView, Some(every)) => {
                view.materialized(storage).refresh_every(every).into()
            }
            (SavedForm::MaterializedView, None) => view.materialized(storage).populate().into(),
        };
        let write = self.compile_write(project, &write).await?;
        if let Some(wrong) = write.diagnostics().iter().find(|found| found.code == Code::PerInsert)
        {
            return Err(Diagnostics(vec![Diagnostic::error(
                wrong.code,
                wrong.path.clone(),
                &wrong.message,
            )])
            .into());
        }
        let rows = self.connection().count_touched(&write).await?.unwrap_or_default();
        Ok(SavePlan { write, rows, replaced_rows })
    }

    /// The rows of the namesake that may be replaced, if there is one.
    fn room_for(&self, SaveAs { form, name, replace, .. }: &SaveAs) -> Result<Option<u64>> {
        let introspection = self.introspection();
        match introspection.catalog.table(None, name) {
            _ if name.trim().is_empty() => {
                Err(Error::new(ErrorKind::InvalidName, format!("Give the {} a name.", form.noun())))
            }
            None => Ok(None),
            Some(other) if other.kind != form.kind() => {
                let message = format!(
                    "`{name}` is taken, and not by a {}. Choose another name.",
                    form.noun()
                );
                Err(Error::new(ErrorKind::InvalidName, message))
            }
            Some(namesake) if *replace => Ok(Some(namesake.rows.unwrap_or_default())),
            Some(_) => Err(Error::taken(form.noun(), name)),
        }
    }
}

fn storage(sort_by: &[String], outputs: &[ResultColumn]) -> Result<Storage> {
    let keys = sort_by.iter().map(|name| quote::identifier(name).to_string());
    let mut storage = Storage::default().order_by(keys);
    let mut has_nulls = false;
    for name in sort_by {
        let missing =
            || Error::not_found("output", name, outputs.iter().map(|output| &output.name));
        let output = outputs.iter().find(|output| output.name == *name).ok_or_else(missing)?;
        has_nulls |= output.data_type.find(&|part| part.is_nullable()).is_some();
    }
    if has_nulls {
        storage = storage.setting("allow_nullable_key", 1);
    }
    Ok(storage)
}
