//! What works on the server, and would not after a plan.

use std::collections::{BTreeSet, HashSet};

use tenon_core::relationship;
use tenon_core::scan::{self, Piece};
use tenon_core::{Diagnostic, Statement};

use super::plan::{Action, Broken, Step, Subject};
use crate::database::Database;
use crate::ddl::{
    Clause, Create, Local, Name, Objects, mentions, name_list, refusal, without_scope,
};
use crate::described::Described;
use crate::error::Result;
use crate::project::Project;
use crate::references::reach;
use crate::repair::Rename;

/// A query, a relationship or an external view that reads a table which changes.
pub(super) struct Reader {
    kind: Subject,
    name: String,
    /// All that it might name, directly or through others. Most are not tables at all.
    pub(super) tables: BTreeSet<Name>,
    /// Those of them that it selects from.
    sources: BTreeSet<Name>,
    /// Every name in it and in the views that it reads.
    words: HashSet<String>,
    sql: String,
    /// What the server says of a query now.
    before: Option<Described>,
    /// Why it would fail.
    failure: Option<String>,
    /// The columns of a query's result that would be gone or have another type.
    changed_columns: Vec<String>,
}

impl Reader {
    fn new(kind: Subject, name: &str, sql: String, database: &str, objects: &Objects) -> Self {
        let start = mentions(&sql, database).into_iter().map(|name| name.to_string());
        let found = |name: &str| objects.all.get(&Name::parse(name, database)?);
        let next = |name: &str| {
            Vec::from_iter(
                found(name).into_iter().flat_map(Create::mentions).map(|n| n.to_string()),
            )
        };
        let names = reach(start, next);
        let read_by = |name: &str| {
            let query = found(name).and_then(|view| view.get(Clause::Select));
            sources(query.unwrap_or_default(), database)
        };
        let sources = reach(sources(&sql, database), read_by);
        let queries = names.iter().filter_map(|name| found(name)?.get(Clause::Select));
        let tokens = queries.chain([sql.as_str()]).flat_map(scan::tokens);
        Self {
            kind,
            name: name.to_owned(),
            tables: names.iter().filter_map(|name| Name::parse(name, database)).collect(),
            sources: sources.iter().filter_map(|name| Name::parse(name, database)).collect(),
            words: tokens.filter_map(|token| token.unquoted()).collect(),
            sql,
            before: None,
            failure: None,
            changed_columns: Vec::new(),
        }
    }
}

/// The names that stand where a table does, and not where an output may. A server stores a view
/// with the database before each table, also in a list with commas.
fn sources(sql: &str, database: &str) -> Vec<String> {
    let tokens: Vec<_> = scan::tokens(sql).collect();
    let source = |run: &[Piece<'_>]| match run[1].text {
        "." => Some(Name::new(&run[0].unquoted()?, &run[2].unquoted()?)),
        "FROM" | "JOIN" | "IN" => Some(Name::new(database, &run[2].unquoted()?)),
        _ => None,
    };
    tokens.windows(3).filter_map(source).map(|name| name.to_string()).collect()
}

/// Those that read one of the `managed` tables, and work today.
pub(super) async fn readers(
    project: &Project,
    server: &Database,
    objects: &Objects,
    managed: &BTreeSet<Name>,
) -> Result<Vec<Reader>> {
    let (database, introspection) = (server.place().1, server.introspection());
    let reader = |kind, name: &str, sql: String| {
        Some(Reader::new(kind, name, sql, database, objects))
            .filter(|r| !r.tables.is_disjoint(managed))
    };
    let mut all = Vec::new();
    for (name, definition) in project.queries() {
        let sql = server.compile(project, definition).await?.sql().to_owned();
        let Some(found) = reader(Subject::Query, name, sql) else { continue };
        let before = server.describe(project, definition).await?;
        all.extend((!before.has_errors()).then_some(Reader { before: Some(before), ..found }));
    }
    let (library, catalog) = (project.relationships(), &introspection.catalog);
    for each in library.iter().filter(|each| relationship::check(each, library, catalog).is_none())
    {
        let mut parts = Vec::new();
        for link in each.links(library).unwrap_or_default() {
            let ends = [&link.from, &link.to].map(|end| catalog.table_named(end).map(Name::of));
            parts.extend(ends.iter().flatten().map(Name::to_string));
            let keys = link.on.iter().flat_map(|pair| [pair.from.as_str(), pair.to.as_str()]);
            parts.push(name_list(keys));
        }
        all.extend(reader(Subject::Relationship, &each.name, parts.join(", ")));
    }
    for view in objects.all.values().filter(|each| !managed.contains(&each.name)) {
        let Some(query) = view.get(Clause::Select) else { continue };
        all.extend(reader(Subject::View, &view.name.short(database), query.to_owned()));
    }
    Ok(all)
}

/// Tries each reader on the scratch engine, which holds the database as the plan would leave it.
pub(super) async fn measure(
    project: &Project,
    server: &Database,
    local: &Local,
    readers: &mut [Reader],
) -> Result<()> {
    if readers.is_empty() {
        return Ok(());
    }
    let after = Database::new(local.connection.clone(), String::new(), true, false).await?;
    let (introspection, library) = (after.introspection(), project.relationships());
    for reader in readers.iter_mut().filter(|reader| !local.reaches_outside(&reader.sql)) {
        if let Some(before) = &reader.before {
            let now = after.describe(project, project.query(&reader.name)?).await?;
            reader.failure = now.errors().next().map(reason);
            let changed = before.columns.iter().filter(|column| !now.columns.contains(column));
            reader.changed_columns = changed.map(|column| column.name.clone()).collect();
            reader.words.extend(reader.changed_columns.clone());
        } else if reader.kind == Subject::Relationship {
            let own = library.iter().find(|each| each.name == reader.name);
            let problem =
                own.and_then(|own| relationship::check(own, library, &introspection.catalog));
            reader.failure = problem.as_ref().map(reason);
        } else {
            let query = Statement::new(&reader.sql);
            let failure = refusal(local.connection.describe(&query).await)?.err();
            if failure.is_some() && refusal(server.connection().describe(&query).await)?.is_ok() {
                reader.failure = failure;
            }
        }
    }
    // The engine describes a query on a view without looking into the view.
    let database = server.place().1;
    let views = readers.iter().filter(|each| each.kind == Subject::View && each.failure.is_some());
    let broken: Vec<_> = views.map(|view| view.name.clone()).collect();
    for reader in readers.iter_mut().filter(|reader| reader.failure.is_none()) {
        let view =
            reader.sources.iter().map(|name| name.short(database)).find(|n| broken.contains(n));
        reader.failure = view.map(|view| format!("It reads the view `{view}`, which breaks."));
    }
    Ok(())
}

fn reason(diagnostic: &Diagnostic) -> String {
    without_scope(&diagnostic.message)
}

/// Lists each reader that suffers on the steps that are behind it.
pub(super) fn blame(readers: &[Reader], steps: &mut [Step], database: &str) {
    for reader in readers.iter().filter(|r| r.failure.is_some() || !r.changed_columns.is_empty()) {
        let reads = |table: &str| reader.tables.contains(&Name::new(database, table));
        let old_names: Vec<_> = (steps.iter().flat_map(|step| &step.renames))
            .filter_map(|rename| match rename {
                Rename::Table { old, new } => reads(old).then(|| new.clone()),
                _ => None,
            })
            .collect();
        let is_cause = |step: &&mut Step| {
            let is_read = reads(&step.table) || old_names.contains(&step.table);
            is_read
                && match (&step.column, step.action) {
                    (Some(column), _) => step.reshapes && reader.words.contains(column),
                    (None, Action::Rename | Action::Replace | Action::Drop | Action::Swap) => true,
                    (None, _) => step.reshapes,
                }
        };
        let mut causes: Vec<_> = steps.iter_mut().filter(is_cause).collect();
        // A view that follows its table is not the cause.
        if causes.iter().any(|step| step.action != Action::Replace) && reader.failure.is_none() {
            causes.retain(|step| step.action != Action::Replace);
        }
        for step in causes {
            let (kind, name) = (reader.kind, reader.name.clone());
            match reader.failure.clone() {
                Some(reason) => step.breaks.push(Broken { kind, name, reason }),
                None => step.notes.push(format!(
                    "The result of the query `{name}` changes, in `{}`.",
                    reader.changed_columns.join("`, `")
                )),
            }
        }
    }
}
