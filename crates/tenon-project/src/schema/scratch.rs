//! A throwaway engine that holds the database as the plan would leave it, with no rows.
//!
//! What the engine stores for a statement is its normal form, so nothing is written on the server.

use std::collections::BTreeMap;

use tempfile::TempDir;
use tenon_clickhouse::Engine;
use tenon_core::{Statement, quote, scan};

use super::likeness::GRANULARITY;
use crate::database::Database;
use crate::ddl::{Clause, Column, Create, Family, Kind, Local, Name, Objects, refusal, texts};
use crate::error::{BrokenFile, Error, Result};
use crate::text::TextFile;

/// The settings of an account that change what a `CREATE` stores.
const SHAPING_SETTINGS: &str = "SELECT name, value FROM system.settings WHERE name IN \
    ('data_type_default_nullable', 'flatten_nested', 'join_use_nulls', 'union_default_mode')";

pub(super) struct Scratch {
    pub(super) local: Local,
    _folder: TempDir,
}

/// A file of `tables/`.
pub(super) struct Declared {
    /// As it is written, and as it is sent to the server.
    pub(super) written: Create,
    /// As the server would store it.
    pub(super) normal: Create,
}

impl Scratch {
    pub(super) async fn start(server: &Database) -> Result<Self> {
        let folder = tempfile::Builder::new().prefix("tenon-plan-").tempdir();
        let folder =
            folder.map_err(|error| Error::io("write in", &std::env::temp_dir(), &error))?;
        let mut local = Local::open(&Engine::start(&folder).await?, server.place().1).await?;
        let shaping = texts(server.connection(), SHAPING_SETTINGS).await?;
        let shaping = shaping.iter().map(|[name, value]| (name.as_str(), value.as_str()));
        local.connection = local.connection.with_settings(shaping.chain([("fsync_metadata", "0")]));
        local.learn_functions(server.connection()).await?;
        Ok(Self { local, _folder: folder })
    }

    /// Reads the file of the table `name`.
    pub(super) async fn parse(&self, name: &Name, file: &TextFile) -> Result<Create> {
        let formatted = self.local.format(&file.text).await?.map_err(|why| misspelt(file, &why))?;
        let wrong = |message: String| Err(BrokenFile::whole(&file.path, message).into());
        let Some(create) = Create::parse(&formatted, &name.database) else {
            return wrong(
                "It must be one CREATE TABLE, VIEW, MATERIALIZED VIEW or DICTIONARY.".into(),
            );
        };
        let (made, is_table) = (&create.name, create.kind == Kind::Table);
        let borrows = create.columns.is_empty() && create.get(Clause::Engine).is_none();
        if made.table != name.table {
            wrong(format!("It creates `{0}`, so it must be named {0}.sql.", made.table))
        } else if made.database != name.database {
            wrong(format!(
                "It names the database `{}`, but the connection's is `{}`. Leave the database out.",
                made.database, name.database
            ))
        } else if is_table && create.get(Clause::Select).is_some() {
            wrong("A file holds no rows. Write out its columns in place of AS SELECT.".into())
        } else if is_table
            && (borrows || create.get(Clause::Like).is_some_and(|like| like.ends_with(')')))
        {
            wrong(
                "Give the table its columns or AS another table, and an ENGINE of its own.".into(),
            )
        } else {
            Ok(create)
        }
    }

    /// Makes `names` as `world` has them, and gives those that have `files`, each after all that it
    /// needs. `server` is asked for the columns of a view that reaches outside ClickHouse.
    pub(super) async fn build(
        &self,
        server: &Database,
        world: &Objects,
        names: impl IntoIterator<Item = Name>,
        files: &BTreeMap<Name, TextFile>,
    ) -> Result<Vec<Declared>> {
        let mut pending: Vec<_> = names.into_iter().filter_map(|n| world.all.get(&n)).collect();
        pending.sort_by_key(|create| create.kind);
        let mut declared = Vec::new();
        while !pending.is_empty() {
            let mut refused = Vec::new();
            for &create in &pending {
                self.local.make_database(&create.name.database).await?;
                let outcome = match files.contains_key(&create.name) {
                    true => self.declare(server, world, create).await?.map(|d| declared.push(d)),
                    false => {
                        self.local.attempt(&self.local.stand_in(create, world).to_string()).await?
                    }
                };
                refused.extend(outcome.err().map(|reason| (create, reason)));
            }
            if refused.len() == pending.len() {
                let is_external = |(create, _): &(&Create, _)| !files.contains_key(&create.name);
                let Some(index) = refused.iter().position(is_external) else {
                    let (create, reason) = root_cause(&refused);
                    return Err(BrokenFile::whole(&files[&create.name].path, reason).into());
                };
                // If even its columns are beyond the engine, what reads it will say so.
                self.local.attempt(&refused.remove(index).0.bare().to_string()).await?.ok();
            }
            pending = refused.into_iter().map(|(create, _)| create).collect();
        }
        Ok(declared)
    }

    /// A stand-in leaves out the engine and the settings that it cannot use, so the server is asked
    /// whether it knows them.
    pub(super) async fn check_foreign_parts(
        &self,
        server: &Database,
        declared: &[Declared],
        files: &BTreeMap<Name, TextFile>,
    ) -> Result<()> {
        for table in
            declared.iter().map(|each| &each.written).filter(|each| each.kind == Kind::Table)
        {
            let (engine, settings) = (table.engine(), table.clauses.settings());
            let mut parts = Vec::new();
            match engine.family() {
                Family::MergeTree => {
                    let foreign =
                        settings.keys().filter(|name| self.local.is_foreign_setting(name));
                    parts.extend(
                        foreign.map(|name| ("table setting", "merge_tree_settings", name.as_str())),
                    );
                }
                Family::Outside => parts.push(("engine", "table_engines", engine.name)),
                _ => {}
            }
            for (what, list, name) in parts {
                let sql =
                    format!("SELECT 1 FROM system.{list} WHERE name = {}", quote::string(name));
                if refusal(texts::<1>(server.connection(), sql).await)?
                    .is_ok_and(|rows| rows.is_empty())
                {
                    let message = format!("The server has no {what} `{name}`.");
                    return Err(BrokenFile::whole(&files[&table.name].path, message).into());
                }
            }
        }
        Ok(())
    }

    async fn declare(
        &self,
        server: &Database,
        world: &Objects,
        written: &Create,
    ) -> Result<Result<Declared, String>> {
        let normal = match written.get(Clause::Select) {
            Some(query) => self.normal_view(server, world, written, query).await?,
            None => self.normal_table(world, written).await?,
        };
        Ok(normal.map(|mut normal| {
            normal.clauses.remove(&[
                Clause::Cluster,
                Clause::Like,
                Clause::Populate,
                Clause::Empty,
            ]);
            Declared { written: written.clone(), normal }
        }))
    }

    async fn normal_table(
        &self,
        world: &Objects,
        written: &Create,
    ) -> Result<Result<Create, String>> {
        if let Err(reason) =
            self.local.attempt(&self.local.stand_in(written, world).to_string()).await?
        {
            return Ok(Err(reason));
        }
        let mut normal = self.local.read(&written.name).await?;
        if written.kind == Kind::Dictionary {
            normal.clauses.copy(&written.clauses, &[Clause::Source, Clause::Lifetime]);
            if written.whole_layout().is_some() {
                normal.clauses.copy(&written.clauses, &[Clause::Layout]);
            }
        } else if written.engine().family() == Family::MergeTree {
            normal.clauses.set(Clause::Engine, written.get(Clause::Engine).or(Some("MergeTree")));
            if written.get(Clause::Ttl).is_some_and(|ttl| ttl.contains(" TO ")) {
                normal.clauses.copy(&written.clauses, &[Clause::Ttl]);
            }
            let (mut settings, stated) = (normal.clauses.settings(), written.clauses.settings());
            // Each server adds its own default.
            settings.shift_remove(GRANULARITY);
            settings.extend(stated);
            normal.clauses.set_settings(settings);
        } else {
            normal.clauses.copy(&written.clauses, &Clause::STORAGE);
            // Those that `AS` brought are not kept by such an engine.
            normal.elements.retain(|each| each.keyword == "CONSTRAINT");
        }
        Ok(Ok(normal))
    }

    /// A materialized view is made as a plain one too, so that it never runs.
    async fn normal_view(
        &self,
        server: &Database,
        world: &Objects,
        written: &Create,
        query: &str,
    ) -> Result<Result<Create, String>> {
        let (name, statement) = (&written.name, Statement::new(query));
        if let Some(target) = written.target() {
            let sql = Statement::new(format!("SELECT 1 FROM {target}"));
            if refusal(self.local.connection.describe(&sql).await)?.is_err() {
                return Ok(Err(format!("It writes to {target}, which would not exist.")));
            }
        }
        let mut view = Create { kind: Kind::View, elements: Vec::new(), ..written.clone() };
        view.clauses = Default::default();
        view.clauses.set(Clause::Select, Some(query));
        let is_outside = self.local.reaches_outside(query);
        let has_parameters = scan::tokens(query).any(|token| token.text == "{");
        // Given columns, the engine stores a query without looking at it.
        if is_outside && view.columns.is_empty() && !has_parameters {
            let columns = refusal(server.connection().describe(&statement).await)?;
            view.columns = match columns {
                Ok(columns) => columns.iter().map(|c| Column::new(&c.name, &c.data_type)).collect(),
                Err(_) => vec![Column::new("unknown", "UInt8")],
            };
        } else if !is_outside
            && !has_parameters
            && !view.columns.is_empty()
            && let Err(reason) = refusal(self.local.connection.describe(&statement).await)?
        {
            return Ok(Err(reason));
        }
        if let Err(reason) = self.local.attempt(&view.to_string()).await? {
            return Ok(Err(reason));
        }
        let stored = self.local.read(name).await?;
        if is_outside {
            self.local.connection.execute(&format!("DROP VIEW {name}")).await?;
            self.local.attempt(&self.local.stand_in(&stored, world).to_string()).await?.ok();
        }
        let mut normal = Create { columns: stored.columns, ..written.clone() };
        normal.clauses.copy(&stored.clauses, &[Clause::Select]);
        normal.clauses.set(Clause::To, written.target().map(|to| to.to_string()).as_deref());
        Ok(Ok(normal))
    }
}

/// Of files that all failed, one that does not merely wait for another.
fn root_cause<'a, 'b>(refused: &'a [(&'b Create, String)]) -> &'a (&'b Create, String) {
    let waits = |create: &Create| {
        let mentions = create.mentions();
        refused.iter().any(|(other, _)| mentions.contains(&other.name))
    };
    refused.iter().find(|(create, _)| !waits(create)).unwrap_or(&refused[0])
}

/// The engine's complaint about a file's syntax, on its place.
fn misspelt(file: &TextFile, report: &str) -> BrokenFile {
    let place = report.split_once("failed at position ").and_then(|(_, rest)| {
        rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()?.checked_sub(1)
    });
    let Some(at) = place.filter(|at| file.text.is_char_boundary(*at)) else {
        return BrokenFile::whole(&file.path, report);
    };
    let length = scan::tokens(&file.text[at..]).next().map_or(0, |token| token.range().end);
    let message = match report.rsplit_once(". Expected ") {
        _ if report.contains("Multi-statements") => "A file holds one statement.".to_owned(),
        _ if report.contains("Unmatched") => {
            "Syntax error. This bracket has no partner.".to_owned()
        }
        Some((_, expected)) => format!("Syntax error. Expected {expected}"),
        None => {
            "Syntax error. A name with unusual characters needs backticks, and a quote its end."
                .to_owned()
        }
    };
    BrokenFile::at(&file.path, &file.text, at..at + length, message)
}
