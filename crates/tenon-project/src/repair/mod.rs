//! Following a table or a column that was renamed in the database.
//!
//! Only the compiler knows which `id` is whose. So each query is compiled against the catalog with
//! the rename taken back, where it still makes sense, and what resolved to the old name is rewritten.

mod aliases;
mod column;
mod outputs;

use std::fmt;

use serde::{Deserialize, Serialize};
use tenon_core::catalog::Table;
use tenon_core::definition::Relation;
use tenon_core::outline::{Origin, SourceOutline};
use tenon_core::relationship::Route;
use tenon_core::{Catalog, Definition, NodePath};

pub(crate) use self::aliases::keep_aliases;
pub use self::outputs::RenamedOutputs;
use crate::change::{Change, Contents};
use crate::check::Problem;
use crate::database::Database;
use crate::error::{Error, ErrorKind, Result};
use crate::project::Project;
use crate::references::{each_query, outlines, replace, sources};
use crate::snapshot::Snapshot;

/// A rename that has happened in the database. A table of another database is `database.table`.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "rename", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Rename {
    Table {
        old: String,
        new: String,
    },
    /// `table` is the name that the table has now.
    Column {
        table: String,
        old: String,
        new: String,
    },
}

#[doc(hidden)]
impl Project {
    /// Writes the new names into every query, relationship and setting, in one change. Results keep
    /// the names of their columns, except those that `*` brings.
    ///
    /// The new names are looked up in `database`, or without one in the snapshot.
    pub fn repair(&mut self, renames: &[Rename], database: Option<&Database>) -> Result<Change> {
        let now = match database {
            Some(database) => database.introspection(),
            None => self.snapshot()?.introspection(),
        };
        let mut renames = renames.to_vec();
        renames.sort_by_key(|rename| matches!(rename, Rename::Column { .. }));
        // The catalog before each rename, and after the last.
        let mut stages = vec![now.catalog.clone()];
        for rename in renames.iter().rev() {
            stages.insert(0, rename.taken_back(&stages[0])?);
        }
        self.change(|project, contents| {
            // The snapshot's answers were given for the old names.
            let answers = project.pulled().ok().flatten().cloned().unwrap_or_default();
            let stages: Vec<_> = stages.into_iter().map(|c| answers.with_catalog(c)).collect();
            for (rename, stages) in renames.iter().zip(stages.windows(2)) {
                let before = project.holding(contents);
                match rename {
                    Rename::Table { old, new } => {
                        follow_table(&before, contents, &stages[0], [old, new]);
                        let after = project.holding(contents);
                        for (name, definition) in &mut contents.queries {
                            let was = stages[0].compile(&before, &before.queries()[name]);
                            keep_aliases(definition, &was, &stages[1].compile(&after, definition));
                        }
                    }
                    Rename::Column { table, old, new } => {
                        follow_column(contents, stages[0].catalog(), table, [old, new]);
                        column::rewrite(
                            &before,
                            contents,
                            [&stages[0], &stages[1]],
                            table,
                            [old, new],
                        );
                    }
                }
            }
            Ok(())
        })
    }
}

impl Rename {
    /// The repairs that some problems offer, each once.
    pub fn all_in(problems: &[Problem]) -> Vec<Self> {
        let offered = problems.iter().filter_map(|problem| problem.repair.clone());
        indexmap::IndexSet::<_>::from_iter(offered).into_iter().collect()
    }

    fn taken_back(&self, catalog: &Catalog) -> Result<Catalog> {
        let (Self::Table { new: name, .. } | Self::Column { table: name, .. }) = self;
        let missing = |what: String| {
            Error::new(ErrorKind::NotFound, format!("The database has no {what}. Check the name."))
        };
        let now = catalog.table_named(name).ok_or_else(|| missing(format!("table `{name}`")))?;
        let mut then = now.clone();
        match self {
            Self::Table { old, .. } => {
                let qualified = old.split_once('.').filter(|(database, _)| {
                    catalog.tables().any(|table| table.database == *database)
                });
                let (database, name) = qualified.unwrap_or((catalog.database(), old));
                (then.database, then.name) = (database.to_owned(), name.to_owned());
            }
            Self::Column { old, new, .. } => {
                now.column(new).ok_or_else(|| missing(format!("column `{name}.{new}`")))?;
                then.columns.retain(|column| column.name != *old || old == new);
                then.columns.iter_mut().for_each(|column| replace(&mut column.name, new, old));
            }
        }
        let is = |table: &Table, other: &Table| {
            (&table.database, &table.name) == (&other.database, &other.name)
        };
        let others = catalog.tables().filter(|table| !is(table, now) && !is(table, &then));
        let mut tables: Vec<_> = others.cloned().collect();
        tables.push(then);
        Ok(Catalog::new(catalog.database(), tables, catalog.functions().to_vec()))
    }
}

pub(crate) fn is_table(source: &SourceOutline, table: &Table, catalog: &Catalog) -> bool {
    matches!(&source.origin, Origin::Table { database, name } if *name == table.name
        && database.as_deref().unwrap_or(catalog.database()) == table.database)
}

fn follow_table(
    project: &Project,
    contents: &mut Contents,
    then: &Snapshot,
    [old, new]: [&str; 2],
) {
    let catalog = then.catalog();
    let Some(table) = catalog.table_named(old) else { return };
    let qualified = new
        .split_once('.')
        .filter(|(database, _)| catalog.tables().any(|other| other.database == *database));
    for definition in contents.queries.values_mut() {
        let compiled = then.compile(project, definition);
        let read = outlines(definition, &compiled).into_iter().flat_map(|(_, each)| each.sources);
        let paths: Vec<_> = read.filter(|s| is_table(s, table, catalog)).map(|s| s.path).collect();
        rename_sources(
            definition,
            &paths,
            qualified.map(|(db, _)| db),
            qualified.map_or(new, |q| q.1),
        );
    }
    for relationship in contents.relationships() {
        let Route::Link(link) = &mut relationship.route else { continue };
        for end in [&mut link.from, &mut link.to] {
            if catalog.table_named(end) == Some(table) {
                new.clone_into(end);
            }
        }
    }
    contents.config.tables.protect.iter_mut().for_each(|name| replace(name, old, new));
    for library in contents.libraries.values_mut() {
        rename_key(&mut library.layout, old, new);
    }
    if let Some(tenant) = &mut contents.config.tenant {
        tenant.shared.iter_mut().for_each(|name| replace(name, old, new));
        rename_key(&mut tenant.columns, old, new);
    }
    for column in &table.columns {
        let [old, new] = [old, new].map(|table| format!("{table}.{}", column.name));
        rename_key(&mut contents.config.generate.overrides, &old, &new);
    }
}

fn rename_sources(definition: &mut Definition, paths: &[NodePath], to: Option<&str>, new: &str) {
    each_query(&mut definition.query, &NodePath::query(), &mut |query, path| {
        for (_, source) in sources(query, path).into_iter().filter(|(at, _)| paths.contains(at)) {
            if let Relation::Table { database, name, .. } = &mut source.relation {
                // Expressions know a table with no alias by its name.
                source.alias.get_or_insert(std::mem::replace(name, new.to_owned()));
                *database = to.map(str::to_owned);
            }
        }
    });
}

fn follow_column(contents: &mut Contents, catalog: &Catalog, table: &str, [old, new]: [&str; 2]) {
    let is_it = |name: &str| catalog.table_named(name) == catalog.table_named(table);
    for relationship in contents.relationships() {
        let Route::Link(link) = &mut relationship.route else { continue };
        for pair in &mut link.on {
            let ends = [(&link.from, &mut pair.from), (&link.to, &mut pair.to)];
            ends.into_iter()
                .filter(|(end, _)| is_it(end))
                .for_each(|(_, key)| replace(key, old, new));
        }
    }
    if let Some(tenant) = &mut contents.config.tenant
        && tenant.columns.get(table).unwrap_or(&tenant.column) == old
        && !tenant.shared.iter().any(|shared| shared == table)
    {
        tenant.columns.insert(table.to_owned(), new.to_owned());
    }
    let [old, new] = [old, new].map(|column| format!("{table}.{column}"));
    rename_key(&mut contents.config.generate.overrides, &old, &new);
}

fn rename_key<V>(map: &mut indexmap::IndexMap<String, V>, old: &str, new: &str) {
    if let Some(index) = map.get_index_of(old) {
        // Where the new name has an entry already, that one stays.
        map.replace_index(index, new.to_owned()).ok();
    }
}

impl fmt::Display for Rename {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Table { old, new } => write!(f, "the table `{old}` to `{new}`"),
            Self::Column { table, old, new } => write!(f, "the column `{table}.{old}` to `{new}`"),
        }
    }
}
