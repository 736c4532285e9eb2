//! Checking every query and relationship, and explaining what the database did to them.

use std::fmt;
use std::path::{Path, PathBuf};

use serde::Serialize;
use tenon_core::outline::{Mentioned, Origin};
use tenon_core::relationship::{self, Relationship, Route};
use tenon_core::{Code, Definition, Diagnostic, NodePath, Severity, Tenancy, json};

use crate::database::Database;
use crate::error::{BrokenFile, Result};
use crate::project::{CONFIG_FILE, LIBRARIES, Project, QUERIES};
use crate::references::outlines;
use crate::repair::{Rename, is_table};
use crate::snapshot::{Difference, SchemaChange, Snapshot, result_changes};
use crate::text::TextFile;

/// Something wrong with a query, a relationship or a file.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Problem {
    pub severity: Severity,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub query: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relationship: Option<String>,
    /// Relative to the project's folder.
    pub file: PathBuf,
    pub line: Option<usize>,
    pub column: Option<usize>,
    pub message: String,
    /// The compiler's code, where the compiler found it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<Code>,
    /// The difference from the snapshot that is behind it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drift: Option<SchemaChange>,
    /// What to pass to [`Project::repair`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repair: Option<Rename>,
}

#[doc(hidden)]
impl Database {
    /// The problems of every file, query and relationship. Where the project has a snapshot, they
    /// say what has changed since, and a result whose columns changed is an error.
    ///
    /// It uses the catalog as it was last read; see [`Database::refresh`].
    pub async fn check(&self, project: &Project) -> Result<Vec<Problem>> {
        let now = self.snapshot(project, |_| true).await?;
        Ok(match project.pulled() {
            Ok(then) => check(project, &now, then),
            Err(error) => {
                let file = error.broken_file().ok_or_else(|| error.clone())?;
                [vec![Problem::of_file(file)], check_against(project, &now)].concat()
            }
        })
    }
}

#[doc(hidden)]
impl Project {
    /// Like [`Database::check`], against the snapshot.
    pub fn check_offline(&self) -> Result<Vec<Problem>> {
        Ok(check_against(self, self.snapshot()?))
    }
}

/// The problems of a project with a database as it is, whatever it was before.
pub(crate) fn check_against(project: &Project, now: &Snapshot) -> Vec<Problem> {
    check(project, now, None)
}

/// The project's snapshot, and how the tables have changed since.
struct Past<'a> {
    snapshot: &'a Snapshot,
    changes: Vec<SchemaChange>,
}

fn check(project: &Project, now: &Snapshot, then: Option<&Snapshot>) -> Vec<Problem> {
    let past = then.map(|snapshot| Past { snapshot, changes: now.table_changes(snapshot) });
    let mut problems: Vec<_> = project.broken_files().iter().map(Problem::of_file).collect();
    if let Some((tenant, file)) =
        project.config().tenant.as_ref().zip(project.file(Path::new(CONFIG_FILE)))
    {
        let lost = past.iter().flat_map(|past| &past.changes).filter(|c| breaks_tenancy(c, tenant));
        let place =
            Problem::at(file, &NodePath::default().key("tenant"), None, Severity::Error, "");
        problems.extend(lost.map(|change| place.clone().caused_by(change)));
    }
    for (name, library) in project.libraries() {
        let Some(file) = project.file(&LIBRARIES.path(name)) else { continue };
        for (index, relationship) in library.relationships.iter().enumerate() {
            let Some(found) =
                relationship::check(relationship, project.relationships(), now.catalog())
            else {
                continue;
            };
            let path = NodePath::default().key("relationships").index(index);
            let mut problem = Problem::of_diagnostic(file, &path, &found);
            problem.relationship = Some(relationship.name.clone());
            let links = project.with_steps([relationship.name.clone()]);
            let mut causes = past.iter().flat_map(|past| &past.changes);
            match causes.find(|change| links.iter().any(|link| breaks_link(change, link))) {
                Some(cause) => problems.push(problem.caused_by(cause)),
                None => problems.push(problem),
            }
        }
    }
    for (name, definition) in project.queries() {
        let Some(file) = project.query_file(name) else { continue };
        let found = query_problems(project, name, definition, file, now, past.as_ref());
        problems.extend(found.into_iter().map(|p| Problem { query: Some(name.clone()), ..p }));
    }
    problems.extend(crate::serve::problems(project));
    problems
}

fn query_problems(
    project: &Project,
    name: &str,
    definition: &Definition,
    file: &TextFile,
    now: &Snapshot,
    past: Option<&Past<'_>>,
) -> Vec<Problem> {
    let Some(described) = now.describe(project, definition) else {
        let message = "It was edited after the snapshot was taken, so its result types are not \
                       checked. Run `tenon pull`.";
        return vec![Problem::at(file, &NodePath::query(), None, Severity::Warning, message)];
    };
    let mut problems = Vec::new();
    let mut explained = Vec::new();
    if let Some(past) = past.filter(|_| described.has_errors()) {
        for (change, path) in touched(project, definition, past) {
            let problem = Problem::at(file, &path, None, Severity::Error, "").caused_by(change);
            if !problems.iter().any(|other: &Problem| other.drift == problem.drift) {
                problems.push(problem);
            }
            explained
                .extend(matches!(change.difference, Difference::Removed { .. }).then_some(path));
        }
    }
    let diagnostics = described.diagnostics.iter();
    let own = diagnostics.filter(|d| d.severity > Severity::Note && !explained.contains(&d.path));
    problems.extend(own.map(|found| Problem::of_diagnostic(file, &found.path, found)));

    if !described.has_errors() {
        let scoped = now.describe_scoped(project, definition).map(|scoped| scoped.diagnostics);
        for found in scoped.iter().flatten().filter(|found| found.code == Code::UnscopedTenant) {
            let mut problem = Problem::of_diagnostic(file, &found.path, found);
            problem.message += " Until then it runs here, but it is not served to tenants and gets no generated code.";
            problems.push(Problem { severity: Severity::Warning, ..problem });
        }
    }

    // A result that differs because its query was edited is not the database's doing.
    let before = past.filter(|_| !described.has_errors());
    if let Some(before) = before.and_then(|past| past.snapshot.describe(project, definition))
        && !before.has_errors()
    {
        let outputs = described.compiled.outline(&NodePath::query()).unwrap_or_default().outputs;
        for change in result_changes(name, &before.columns, &described.columns) {
            let output = outputs.iter().find(|output| Some(&output.name) == change.column.as_ref());
            let path = output.map_or_else(NodePath::query, |output| output.path.clone());
            let mut problem =
                Problem::at(file, &path, None, Severity::Error, "").caused_by(&change);
            problem.message += " If its callers are ready for that, run `tenon pull`.";
            problems.push(problem);
        }
    }
    problems
}

/// The changes that could break a query, each with a part that read the table or the column.
fn touched<'a>(
    project: &Project,
    definition: &Definition,
    past: &'a Past<'_>,
) -> Vec<(&'a SchemaChange, NodePath)> {
    let catalog = past.snapshot.catalog();
    let mut touched = Vec::new();
    for (_, outline) in outlines(definition, &past.snapshot.compile(project, definition)) {
        for source in outline.sources.iter().filter(|s| matches!(s.origin, Origin::Table { .. })) {
            let is_about = |change: &&SchemaChange| {
                let table = change.table.as_deref().and_then(|name| catalog.table_named(name));
                can_break(change) && table.is_some_and(|table| is_table(source, table, catalog))
            };
            for change in past.changes.iter().filter(is_about) {
                if change.column.is_none() {
                    touched.push((change, source.path.clone()));
                }
                let readers = outline.mentions.iter().filter(|mention| {
                    matches!(&mention.target, Mentioned::Column(read) if read.alias == source.alias
                        && change.column.as_ref().is_none_or(|column| *column == read.column))
                });
                touched.extend(readers.map(|mention| (change, mention.path.clone())));
            }
        }
    }
    touched
}

fn can_break(change: &SchemaChange) -> bool {
    use Difference::{Changed, Removed};
    matches!(change.difference, Removed { .. } | Changed { property: "type", .. })
}

fn breaks_tenancy(change: &SchemaChange, tenant: &Tenancy) -> bool {
    let Some((table, column)) = change.table.as_ref().zip(change.column.as_ref()) else {
        return false;
    };
    matches!(change.difference, Difference::Removed { .. })
        && !tenant.shared.contains(table)
        && tenant.columns.get(table).unwrap_or(&tenant.column) == column
}

fn breaks_link(change: &SchemaChange, relationship: &Relationship) -> bool {
    let Route::Link(link) = &relationship.route else { return false };
    let mut ends = link.on.iter().flat_map(|pair| [(&link.from, &pair.from), (&link.to, &pair.to)]);
    can_break(change)
        && ends.any(|(table, key)| {
            change.table.as_ref() == Some(table) && change.column.as_ref().is_none_or(|c| c == key)
        })
}

impl Problem {
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    fn of_file(file: &BrokenFile) -> Self {
        Self {
            severity: Severity::Error,
            query: QUERIES.name_of(&file.path).map(str::to_owned),
            relationship: None,
            file: file.path.clone(),
            line: file.line,
            column: file.column,
            message: file.message.clone(),
            code: None,
            drift: None,
            repair: None,
        }
    }

    pub(crate) fn at(
        file: &TextFile,
        path: &NodePath,
        within: Option<std::ops::Range<usize>>,
        severity: Severity,
        message: &str,
    ) -> Self {
        let span = json::locate(&file.text, path, within).unwrap_or_default();
        Self { severity, ..Self::of_file(&BrokenFile::at(&file.path, &file.text, span, message)) }
    }

    fn of_diagnostic(file: &TextFile, path: &NodePath, diagnostic: &Diagnostic) -> Self {
        let Diagnostic { message, did_you_mean, span, severity, code, .. } = diagnostic;
        let hint = did_you_mean.as_ref().map(|name| format!(" Did you mean `{name}`?"));
        let message = format!("{message}{}", hint.unwrap_or_default());
        Self { code: Some(*code), ..Self::at(file, path, span.clone(), *severity, &message) }
    }

    fn caused_by(self, change: &SchemaChange) -> Self {
        let (drift, repair) = (Some(change.clone()), change.likely_rename());
        Self { message: change.to_string(), drift, repair, ..self }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        if let Some((line, column)) = self.line.zip(self.column) {
            write!(f, ":{line}:{column}")?;
        }
        f.write_str(if self.is_error() { ": error" } else { ": warning" })?;
        match (&self.query, &self.relationship) {
            (Some(name), _) => write!(f, " in query `{name}`")?,
            (_, Some(name)) => write!(f, " in relationship `{name}`")?,
            _ => {}
        }
        write!(f, ": {}", self.message)
    }
}
