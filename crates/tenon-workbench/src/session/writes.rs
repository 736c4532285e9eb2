//! Previewing a change to the database, and running just what was previewed.

use tenon_core::write::CompiledWrite;
use tenon_project::{SaveAs, SavedForm};

use super::browser::project_view;
use super::table_rows::SmallTable;
use super::{Open, Session, lock};
use crate::api::{
    Document, EditableTable, Failure, FailureCode, ParameterValue, ProjectView, Result, SaveForm,
    SaveTarget, WritePreview, WriteSpec,
};
use crate::words;

/// Statements that have not run, and what they would do in words.
pub(super) struct Planned {
    pub writes: Vec<CompiledWrite>,
    pub effect: String,
    pub notes: Vec<String>,
    pub is_destructive: bool,
}

impl Planned {
    fn preview(&self) -> Result<WritePreview> {
        let sql = self
            .writes
            .iter()
            .map(CompiledWrite::inline)
            .collect::<std::result::Result<Vec<_>, _>>()?;
        let Self { effect, notes, is_destructive, .. } = self;
        Ok(WritePreview {
            sql: sql.join(";\n\n"),
            effect: effect.clone(),
            notes: notes.clone(),
            is_destructive: *is_destructive,
        })
    }
}

impl Session {
    pub async fn editable_table(&self, database: String, table: String) -> Result<EditableTable> {
        let open = self.snapshot()?;
        SmallTable::open(open.connected()?, &database, &table).await?.read().await
    }

    pub async fn preview_write(&self, run_id: u32, spec: WriteSpec) -> Result<WritePreview> {
        let open = self.snapshot()?;
        self.until_cancelled(run_id, open.plan(&spec)).await?.preview()
    }

    pub async fn apply_write(
        &self,
        run_id: u32,
        spec: WriteSpec,
        shown: WritePreview,
    ) -> Result<ProjectView> {
        let open = self.snapshot()?;
        let database = open.connected()?;
        let planned = self.until_cancelled(run_id, open.plan(&spec)).await?;
        let now = planned.preview()?;
        // A query's count may move on a live table, and saving its rows of the moment is what was asked.
        let is_row = matches!(spec, WriteSpec::Row { .. });
        if now.sql != shown.sql || is_row && now.effect != shown.effect {
            let message = "The table has changed since this was previewed, so nothing was run. Preview it again.";
            return Err(Failure::new(FailureCode::Conflict, message));
        }
        let work = async {
            for write in &planned.writes {
                database.write(write).await?;
            }
            Ok(())
        };
        // Stopping between the two statements that move a row would leave it there twice.
        if is_row {
            work.await?
        } else {
            self.until_cancelled(run_id, work).await?
        }
        // The change is made, whether or not the catalog can be read.
        match &spec {
            WriteSpec::Row { database: home, table, .. } => {
                database.recount(home, table).await.ok()
            }
            WriteSpec::SaveAs { .. } => database.refresh().await.ok(),
        };
        lock(&open.confirmed).clear();
        Ok(project_view(&self.snapshot()?))
    }
}

impl Open {
    async fn plan(&self, spec: &WriteSpec) -> Result<Planned> {
        self.connected()?.require_writes()?;
        match spec {
            WriteSpec::SaveAs { document, values, target } => {
                self.plan_save(document, values, target).await
            }
            WriteSpec::Row { database, table, change } => {
                SmallTable::open(self.connected()?, database, table).await?.plan(change).await
            }
        }
    }

    async fn plan_save(
        &self,
        document: &Document,
        values: &[ParameterValue],
        target: &SaveTarget,
    ) -> Result<Planned> {
        if document.tenant.is_some() {
            let message =
                "What is saved would hold every tenant's rows. Stop the preview as a tenant first.";
            return Err(Failure::new(FailureCode::InvalidQuery, message));
        }
        let form = match target.form {
            SaveForm::View => SavedForm::View,
            SaveForm::Table => SavedForm::Table,
            SaveForm::MaterializedView => SavedForm::MaterializedView,
        };
        let mut save = SaveAs::new(form, target.name.trim());
        (save.sort_by, save.refresh_every) = (target.sort_by.clone(), target.refresh_every.clone());
        save.replace = target.replace;
        let prepared = self.prepare(document, values).await?;
        let (definition, inputs) = (&prepared.definition, &prepared.inputs);
        let plan = prepared.database.plan_save_as(&self.project, definition, inputs, &save).await?;

        let (rows, name, noun) = (words::counted(plan.rows, "row"), &save.name, form.noun());
        let effect = match form {
            SavedForm::View => {
                format!("Makes the view `{name}`, which shows {rows} now and stores none.")
            }
            _ => format!("Makes the {noun} `{name}` with {rows}."),
        };
        let replaced = plan.replaced_rows.map(|rows| match form {
            SavedForm::View => format!("It replaces the view `{name}`."),
            _ => format!(
                "It replaces the {noun} `{name}`, and drops its {}.",
                words::counted(rows, "row")
            ),
        });
        let is_fixed = form != SavedForm::Table && !definition.params.is_empty();
        let fixed =
            is_fixed.then(|| "The parameters keep the values that they have now.".to_owned());
        let follows =
            (form == SavedForm::MaterializedView && save.refresh_every.is_none()).then(|| {
                "It misses rows that are inserted while it fills, and later updates and deletes."
                    .to_owned()
            });
        Ok(Planned {
            writes: vec![plan.write],
            effect,
            is_destructive: replaced.is_some(),
            notes: [replaced, fixed, follows].into_iter().flatten().collect(),
        })
    }
}
