//! Previewing a data file, and loading it into a table.

use tenon_project::Database;
use tenon_project::load::{Action, DataFile, IfExists, Options, Plan, Progress, Remark, Survey};

use super::browser::project_view;
use super::home::expand_home;
use super::load_choices::{options_for, other_types};
use super::{Open, Session, lock};
use crate::api::{
    Failure, FailureCode, FileProgress, LoadAction, LoadColumn, LoadOutcome, LoadPreview,
    LoadRemark, LoadRequest, LoadSetting, Result, Row,
};
use crate::model::unique_name;
use crate::words;

/// A longer cell is cut, since the preview only has to show its kind.
const LONGEST_CELL: usize = 200;

impl Session {
    pub fn check_data_file(&self, path: String) -> Result<()> {
        self.data_file(&path).map(drop)
    }

    pub fn check_load_setting(&self, setting: LoadSetting) -> Result<()> {
        options_of([setting].iter()).map(drop)
    }

    pub async fn preview_file(
        &self,
        run_id: u32,
        request: LoadRequest,
        on_progress: impl Fn(FileProgress),
    ) -> Result<LoadPreview> {
        let open = self.snapshot()?;
        let database = open.connected()?;
        database.require_writes()?;
        let file = self.data_file(&request.path)?;
        let table = request.table.clone().unwrap_or_else(|| free_name(&file, database));
        let if_exists = if request.replace { IfExists::Replace } else { IfExists::Append };
        let planning = async {
            Ok(self.plan_load(&open, &file, &table, if_exists, &request, &on_progress).await)
        };
        let mut preview = LoadPreview {
            table: table.clone(),
            action: LoadAction::Create,
            summary: None,
            columns: Vec::new(),
            rows: Vec::new(),
            notes: Vec::new(),
            problems: Vec::new(),
            options: options_for(None),
        };
        match self.until_cancelled(run_id, planning).await? {
            Ok((survey, plan)) => fill(&mut preview, &survey, &plan),
            Err(stop) => preview.problems.push(stop.into_problem()?),
        }
        Ok(preview)
    }

    /// `action` is the one that the preview showed, so that a table made meanwhile is left alone.
    pub async fn load_file(
        &self,
        run_id: u32,
        request: LoadRequest,
        action: LoadAction,
        on_progress: impl Fn(FileProgress),
    ) -> Result<LoadOutcome> {
        let open = self.snapshot()?;
        let (database, file) = (open.connected()?, self.data_file(&request.path)?);
        let table = request.table.clone().unwrap_or_else(|| free_name(&file, database));
        let if_exists = match action {
            LoadAction::Create => IfExists::Refuse,
            LoadAction::Append => IfExists::Append,
            LoadAction::Replace => IfExists::Replace,
        };
        let loading = async {
            let planning = async {
                Ok(self.plan_load(&open, &file, &table, if_exists, &request, &on_progress).await)
            };
            let (_, plan) = self.until_cancelled(run_id, planning).await??;
            let report = |progress| on_progress(reported("Loading", progress));
            let staging = async { Ok(plan.stage(&open.project, database, report).await) };
            // Once the rows are being moved, it is too late to cancel.
            self.until_cancelled(run_id, staging).await??.publish().await?;
            Ok::<_, Stop>(plan.rows)
        };
        let rows = match loading.await {
            Ok(rows) => rows,
            Err(stop) => {
                database.clear_abandoned_loads(&open.project).await;
                return Ok(LoadOutcome::Refused { problem: stop.into_problem()? });
            }
        };
        self.note_answer(&open);
        *lock(&self.survey) = None;
        // The rows are in, so a failure here must not be taken for the load's.
        database.refresh().await.ok();
        lock(&open.confirmed).clear();
        let project = project_view(&self.snapshot()?);
        let entry = project.tables.iter().find(|entry| match table.split_once('.') {
            Some((database, name)) => entry.database == database && entry.name == name,
            None => !entry.foreign && entry.name == table,
        });
        Ok(LoadOutcome::Loaded {
            message: format!("Loaded {} into `{table}`", words::counted(rows, "row")),
            edit: entry.map(|entry| Box::new(entry.edit.clone())),
            project: Box::new(project),
        })
    }

    /// The file is read again only if it, or the way to read it, has changed.
    async fn plan_load(
        &self,
        open: &Open,
        file: &DataFile,
        table: &str,
        if_exists: IfExists,
        request: &LoadRequest,
        on_progress: &impl Fn(FileProgress),
    ) -> std::result::Result<(Survey, Plan), Stop> {
        let options = options_of(request.settings.iter())?;
        let kept = lock(&self.survey).clone().filter(|survey| survey.is_current(file, &options));
        let survey = match kept {
            Some(survey) => survey,
            None => {
                file.survey(&options, |progress| on_progress(reported("Reading", progress))).await?
            }
        };
        *lock(&self.survey) = Some(survey.clone());
        let (project, database) = (&open.project, open.connected()?);
        let mut plan = survey.plan(project, database, table, if_exists, &options).await?;
        if plan.action == Action::Append {
            // The types that were chosen while it had another name cannot be seen or undone now.
            let options =
                options_of(request.settings.iter().filter(|setting| setting.option != "type"))?;
            plan = survey.plan(project, database, table, if_exists, &options).await?;
        }
        Ok((survey, plan))
    }

    /// A relative path starts at the project. File managers copy a path with quotes around it.
    fn data_file(&self, path: &str) -> Result<DataFile> {
        let root = self.snapshot().map(|open| open.project.root().to_owned()).unwrap_or_default();
        let path = root.join(expand_home(path.trim().trim_matches('"')));
        if path.metadata().is_ok_and(|about| !about.is_file()) {
            let message = format!("{} is not a file. Choose one.", path.display());
            return Err(Failure::new(FailureCode::InvalidFile, message));
        }
        Ok(DataFile::open(path)?)
    }
}

/// Why a load goes no further.
enum Stop {
    /// The dialog can offer a way out.
    Problem(LoadRemark),
    Failure(Failure),
}

impl Stop {
    fn into_problem(self) -> Result<LoadRemark> {
        match self {
            Self::Problem(problem) => Ok(problem),
            Self::Failure(failure) => Err(failure),
        }
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Failure(failure)
    }
}

impl From<tenon_project::Error> for Stop {
    fn from(error: tenon_project::Error) -> Self {
        error.remark().map(remark).map_or_else(|| Self::Failure(error.into()), Self::Problem)
    }
}

fn options_of<'a>(settings: impl Iterator<Item = &'a LoadSetting>) -> Result<Options> {
    let mut options = Options::default();
    for LoadSetting { option, value, .. } in settings {
        options.set(option, value)?;
    }
    Ok(options)
}

fn free_name(file: &DataFile, database: &Database) -> String {
    let (introspection, own) = (database.introspection(), &database.connection().info().database);
    let tables = || introspection.catalog.tables();
    unique_name(&file.table_name(), |name| {
        tables().any(|table| table.database == *own && table.name == name)
    })
}

fn fill(preview: &mut LoadPreview, survey: &Survey, plan: &Plan) {
    preview.action = match plan.action {
        Action::Create => LoadAction::Create,
        Action::Append => LoadAction::Append,
        Action::Replace => LoadAction::Replace,
    };
    preview.summary =
        Some(format!("{}, from {}", words::counted(plan.rows, "row"), survey.description()));
    let columns = plan.columns.iter().map(|column| LoadColumn {
        name: column.name.clone(),
        data_type: column.data_type.to_string(),
        category: words::category(Some(&column.data_type)),
        is_skipped: column.is_skipped,
        types: if plan.action == Action::Append {
            Vec::new()
        } else {
            other_types(&column.data_type)
        },
    });
    preview.columns = columns.collect();
    let cell =
        |cell: &Option<String>| cell.as_ref().map(|text| text.chars().take(LONGEST_CELL).collect());
    preview.rows = plan.sample.iter().map(|row| Row(row.iter().map(cell).collect())).collect();
    preview.notes = plan.notes.iter().map(remark).collect();
    preview.problems = plan.problems.iter().map(remark).collect();
    preview.options = options_for(Some(survey));
}

fn remark(remark: &Remark) -> LoadRemark {
    let choices = remark.choices.iter().map(|choice| LoadSetting {
        option: choice.option.to_owned(),
        value: choice.value.clone(),
        label: choice.label.clone(),
    });
    LoadRemark { message: remark.message.clone(), choices: choices.collect() }
}

fn reported(verb: &str, progress: Progress) -> FileProgress {
    FileProgress {
        text: format!("{verb}: {}", words::counted(progress.rows, "row")),
        percent: Some(progress.percent),
    }
}
