//! What loading a file would do: its columns' types, its first rows, and what is in the way.

mod column;
mod remarks;

use std::ops::ControlFlow;
use std::sync::Arc;

use tenon_core::DataType;

use self::column::Planner;
use super::convert::Conversion;
use super::options::Options;
use super::read::{Cell, Record};
use super::remark::{Checked, Place, Remark};
use super::survey::Survey;
use super::target::{Action, IfExists, Target, position_of};
use super::work::{Meter, Progress, in_background};
use crate::database::Database;
use crate::error::{Result, did_you_mean};
use crate::project::Project;

/// About how much is converted before it is sent.
const BATCH_BYTES: usize = 8 << 20;

/// A load that is ready, unless it has `problems`.
#[non_exhaustive]
pub struct Plan {
    pub action: Action,
    pub columns: Vec<Column>,
    /// Of the whole file.
    pub rows: u64,
    /// The first rows as the table would hold them, with a cell for each column. `None` is NULL.
    pub sample: Vec<Vec<Option<String>>>,
    /// What was decided and might be wanted otherwise.
    pub notes: Vec<Remark>,
    /// What must be settled first.
    pub problems: Vec<Remark>,
    pub(super) target: Target,
    pub(super) converter: Arc<Converter>,
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// As the file has it, made unique.
    pub name: String,
    pub data_type: DataType,
    pub is_skipped: bool,
}

/// Turns the file's records into the table's rows.
pub(super) struct Converter {
    pub(super) survey: Survey,
    pub(super) fields: Vec<Field>,
    action: Action,
}

/// A column that is loaded.
pub(super) struct Field {
    /// Its place among the survey's columns.
    found: usize,
    /// As the table has it.
    pub(super) name: String,
    pub(super) conversion: Conversion,
}

/// Rows as ClickHouse's TSV, and where each came from.
#[derive(Default)]
pub(super) struct Batch {
    pub(super) bytes: Vec<u8>,
    pub(super) places: Vec<Place>,
}

impl Survey {
    /// Works out the load into `table`, which is `name` or `database.name`. It changes nothing.
    pub async fn plan(
        &self,
        project: &Project,
        database: &Database,
        table: &str,
        if_exists: IfExists,
        options: &Options,
    ) -> Result<Plan> {
        let target = Target::find(database.connection(), table, if_exists).await?;
        let server_zone = &database.connection().info().time_zone;
        let project_zone = project.config().time_zone.as_deref();
        let mut planner = Planner::new(&self.0, options, &target, project_zone, server_zone);
        let planned = (0..self.0.columns.len()).map(|index| planner.column(index));
        let (columns, fields): (Vec<_>, Vec<_>) = planned.unzip();
        let (mut notes, mut problems) = planner.finish();
        let fields = fields.into_iter().flatten().collect();
        let converter = Converter { survey: self.clone(), fields, action: target.action };

        problems.extend(unknown_columns(options, &columns));
        if converter.fields.is_empty() {
            problems = vec![Remark::new(match target.action {
                Action::Append => format!(
                    "`{table}` has none of these columns. Choose another table, or replace it."
                ),
                _ => "Every column is left out. Keep at least one.".to_owned(),
            })];
        }
        notes.splice(0..0, self.0.notes.iter().cloned());
        notes.extend(unfilled_columns(&target, &converter.fields));
        let mut misfit = None;
        let sample = self.0.sample.iter().map(|record| converter.shown(record, &mut misfit));
        let sample = sample.collect();
        // An open question may be the cause of a misfit.
        problems.extend(misfit.filter(|_| problems.is_empty()));
        let (action, rows, converter) = (target.action, self.0.rows, Arc::new(converter));
        Ok(Plan { action, columns, rows, sample, notes, problems, target, converter })
    }
}

impl Plan {
    /// Checks every row against its column's type, and loads nothing.
    pub async fn check(&self, on_progress: impl Fn(Progress)) -> Result<()> {
        self.require_settled()?;
        let converter = self.converter.clone();
        let work =
            move |meter: &Meter| converter.convert(meter, &mut |_| ControlFlow::Continue(()));
        in_background(work, on_progress).await.map_err(|remark| self.refusal(remark))
    }

    pub(super) fn require_settled(&self) -> Result<()> {
        self.problems.first().map_or(Ok(()), |problem| Err(self.refusal(problem.clone())))
    }

    pub(super) fn refusal(&self, remark: Remark) -> crate::Error {
        self.converter.survey.0.file.refusal(remark)
    }
}

impl Converter {
    /// The second pass over the file.
    pub(super) fn convert(
        &self,
        meter: &Meter,
        send: &mut dyn FnMut(Batch) -> ControlFlow<()>,
    ) -> Checked<()> {
        let findings = &self.survey.0;
        let mut batch = Batch::default();
        findings.source.read(&findings.reading, meter, &mut |mut record| {
            for field in &self.fields {
                let cell = record.cells.get_mut(findings.columns[field.found].index);
                let written = field
                    .conversion
                    .write(cell.map(std::mem::take).unwrap_or_default(), &mut batch.bytes);
                written.map_err(|misfit| self.misfit(record.place, field, &misfit))?;
                batch.bytes.push(b'\t');
            }
            batch.bytes.pop();
            batch.bytes.push(b'\n');
            batch.places.push(record.place);
            let is_full = batch.bytes.len() + size_of_val(&batch.places[..]) >= BATCH_BYTES;
            Ok(if is_full { send(std::mem::take(&mut batch)) } else { ControlFlow::Continue(()) })
        })?;
        findings.file.require_unchanged()?;
        if !batch.places.is_empty() {
            let _ = send(batch);
        }
        Ok(())
    }

    /// A cell that is left out or does not fit is shown as it is written.
    fn shown(&self, record: &Record, first_misfit: &mut Option<Remark>) -> Vec<Option<String>> {
        let mut fields = self.fields.iter().peekable();
        let mut shown = |place: usize, cell: Cell| {
            let written = cell.text().map(|text| text.into_owned());
            let Some(field) = fields.next_if(|field| field.found == place) else { return written };
            field.conversion.shown(cell).unwrap_or_else(|misfit| {
                first_misfit.get_or_insert_with(|| self.misfit(record.place, field, &misfit));
                written
            })
        };
        let cells = self.survey.0.columns.iter().map(|found| record.cells.get(found.index));
        cells
            .enumerate()
            .map(|(place, cell)| shown(place, cell.cloned().unwrap_or_default()))
            .collect()
    }

    fn misfit(&self, place: Place, field: &Field, misfit: &str) -> Remark {
        let name = &self.survey.0.columns[field.found].name;
        let mut remark = Remark::at(place, format!("in `{name}`: {misfit}"));
        if self.action != Action::Append {
            remark = remark.offer("Load the column as text", "type", format!("{name}=String"));
        }
        remark.or_leave_out(place)
    }
}

fn unknown_columns(options: &Options, columns: &[Column]) -> Vec<Remark> {
    let names = columns.iter().map(|column| column.name.as_str());
    let named = options.types.iter().map(|(name, _)| name).chain(&options.skipped_columns);
    let unknown = named.filter(|name| position_of(name, names.clone()).is_none());
    let remark = |name: &String| {
        let hint = did_you_mean(name, names.clone());
        Remark::new(format!("The file has no column `{name}`.{hint}"))
    };
    unknown.map(remark).collect()
}

fn unfilled_columns(target: &Target, fields: &[Field]) -> Option<Remark> {
    let names = target.columns.iter().map(|column| column.name.as_str());
    let unfilled: Vec<_> =
        names.filter(|name| fields.iter().all(|field| field.name != *name)).collect();
    let message = format!(
        "The file has no `{}`, so the new rows get the table's default there.",
        unfilled.join("`, `")
    );
    (!unfilled.is_empty() && !fields.is_empty()).then(|| Remark::new(message))
}
