//! Taking tables under management, and letting them go.

use std::fs;
use std::path::PathBuf;

use tenon_core::quote;
use tenon_core::scan::{self, PieceKind};

use super::files::{Home, TABLES};
use super::scratch::Scratch;
use super::table::spare_name;
use crate::database::Database;
use crate::ddl::{Clause, Create, Kind, read_stored};
use crate::error::{Error, ErrorKind, Result, did_you_mean};
use crate::name::{check_name, refuse_twins};
use crate::project::Project;

#[doc(hidden)]
impl Database {
    /// The tables, views and dictionaries of the database that the project could adopt.
    pub async fn external_tables(&self, project: &Project) -> Result<Vec<String>> {
        let (files, managed) = (project.table_names()?, project.managed(self)?);
        let mut all = read_stored(self.connection(), self.place().1).await?;
        all.retain(|name, table| {
            let is_own = files.contains(name) || managed.contains_key(name);
            let is_spare = managed.keys().any(|own| spare_name(own) == *name);
            !is_own && !is_spare && check_name(name).is_ok() && manageable(&table.sql, "").is_some()
        });
        Ok(all.into_keys().collect())
    }

    /// Writes `tables/NAME.sql` for each table as the server has it, and gives the paths. No file is
    /// written over. A server does not record the `cluster` that a table was made on.
    pub async fn adopt_tables(
        &self,
        project: &Project,
        names: &[String],
        cluster: Option<&str>,
    ) -> Result<Vec<PathBuf>> {
        let database = self.place().1;
        let stored = read_stored(self.connection(), database).await?;
        let cluster = cluster.map(|name| quote::identifier(name).to_string());
        let scratch = Scratch::start(self).await?;
        let mut files = Vec::new();
        for name in names {
            let Some(table) = stored.get(name) else {
                let advice = did_you_mean(name, stored.keys().map(String::as_str));
                let message = format!("`{database}` has no table `{name}`.{advice}");
                return Err(Error::new(ErrorKind::NotFound, message));
            };
            refuse_twins(name, names)?;
            if project.check_place(TABLES, name, None)? {
                let message = format!("{} is there already.", TABLES.path(name).display());
                return Err(Error::new(ErrorKind::AlreadyExists, message));
            }
            let formatted = scratch.local.format(&table.sql).await?.unwrap_or_default();
            let Some(mut create) = manageable(&formatted, database) else {
                let message = format!("`{name}` is of a kind that Tenon cannot manage.");
                return Err(Error::new(ErrorKind::NotAllowed, message));
            };
            create.clauses.set(Clause::Cluster, cluster.as_deref());
            files.push((TABLES.path(name), portable(create)));
        }
        for (path, text) in &files {
            project.write_making_folder(path, text)?;
        }
        let entries = names.iter().map(|name| (name.clone(), Home { cluster: cluster.clone() }));
        project.update_managed(self, |managed| managed.extend(entries))?;
        Ok(files.into_iter().map(|(path, _)| path).collect())
    }
}

#[doc(hidden)]
impl Project {
    /// Makes tables external on every server, and removes their files. The tables are not touched.
    pub fn release_tables(&self, names: &[String]) -> Result<()> {
        let mut known = self.table_names()?;
        known.extend(self.managed_anywhere()?);
        if let Some(name) = names.iter().find(|name| !known.contains(name)) {
            return Err(Error::not_found("managed table", name, known.iter()));
        }
        self.forget_managed(names)?;
        for path in names.iter().map(|name| TABLES.path(name)) {
            match fs::remove_file(self.root().join(&path)) {
                Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                    return Err(Error::io("delete", &path, &error));
                }
                _ => {}
            }
        }
        Ok(())
    }
}

fn manageable(sql: &str, database: &str) -> Option<Create> {
    Create::parse(sql, database).filter(|create| create.get(Clause::Like).is_none())
}

/// The statement as a person would write it, and fit for a database of any name.
fn portable(mut create: Create) -> String {
    if create.kind == Kind::View || create.target().is_some() {
        create.columns.clear();
    }
    for clause in [Clause::To, Clause::Select] {
        let text = create.get(clause).map(|sql| unqualified(sql, &create.name.database));
        create.clauses.set(clause, text.as_deref());
    }
    format!("{};\n", create.sql("CREATE", quote::identifier(&create.name.table)))
}

/// Leaves `database` out where a table's name follows `FROM` or `JOIN`, or starts the text.
fn unqualified(sql: &str, database: &str) -> String {
    let tokens: Vec<_> = scan::tokens(sql).collect();
    let mut text = sql.to_owned();
    for (index, run) in tokens.windows(3).enumerate().rev() {
        let is_table = index == 0 || ["FROM", "JOIN"].contains(&tokens[index - 1].text);
        let is_own =
            run[0].kind != PieceKind::String && run[0].unquoted().as_deref() == Some(database);
        // Bare, the name could be taken for one that `WITH` gives.
        let is_shadowed = tokens
            .windows(3)
            .any(|t| t[0].text == run[2].text && t[1].text == "AS" && t[2].text == "(");
        if is_table && is_own && run[1].text == "." && !is_shadowed {
            text.replace_range(run[0].start..run[2].start, "");
        }
    }
    text
}
