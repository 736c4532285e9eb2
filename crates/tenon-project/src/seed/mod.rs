//! Copying a server's schema, and a sample of its rows, into the embedded engine.
//!
//! Rows are first gathered in a pool, a database of their own. Those that fit the limit together
//! with all that they refer to are chosen, and only then are the real tables touched.

mod blueprint;
mod choose;
mod install;
mod needs;
mod pool;
mod spread;
mod undo;

use std::collections::BTreeSet;

use serde::Serialize;
use tenon_core::relationship::Route;

use self::blueprint::Blueprint;
use self::pool::Pool;
use self::undo::Work;
use crate::connect::ConnectionConfig;
use crate::database::Database;
use crate::ddl::{Local, Name, Objects, mentions, texts};
use crate::error::{Error, ErrorKind, Result, did_you_mean};
use crate::project::Project;
use crate::sample;

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SeedOptions {
    /// The most rows that a table gets.
    pub limit: usize,
    /// Whether local tables with the names of the server's may be replaced.
    pub replace: bool,
    /// Tables that are made, but not read.
    pub skip: Vec<String>,
}

/// What a seed is doing.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Such as "Reading `orders`".
    pub activity: String,
    /// How much of the work is done, from 0 to 100.
    pub percent: u8,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Seeded {
    /// The connection in `tenon.json` that reaches the copy.
    pub connection: String,
    pub database: String,
    pub tables: Vec<Copied>,
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Copied {
    /// A table of another database is written `database.table`.
    pub name: String,
    /// The engine on the server, or a word such as `view`.
    pub was: String,
    pub is: String,
    /// `None` for what has no rows of its own, and for what was not read.
    pub rows: Option<usize>,
    /// Whether those are all of the server's rows.
    pub is_whole: bool,
}

impl Copied {
    /// Such as "MergeTree, for Kafka".
    pub fn kind(&self) -> String {
        if self.is == self.was { self.is.clone() } else { format!("{}, for {}", self.is, self.was) }
    }

    /// Such as "1000 rows" or "all 12 rows".
    pub fn amount(&self) -> String {
        match self.rows {
            None => String::new(),
            Some(1) => "1 row".to_owned(),
            Some(rows @ 2..) if self.is_whole => format!("all {rows} rows"),
            Some(rows) => format!("{rows} rows"),
        }
    }
}

impl Default for SeedOptions {
    fn default() -> Self {
        Self { limit: 10_000, replace: false, skip: Vec::new() }
    }
}

impl SeedOptions {
    /// The keys of the rows are held in memory.
    pub const LARGEST_LIMIT: usize = 1_000_000;
}

#[doc(hidden)]
impl Database {
    /// Copies this server's database, and the tables of others that it or the project reads, into
    /// the project's embedded engine. It only reads from the server.
    ///
    /// A failure leaves the engine as it was. So does dropping the future, once
    /// [`Project::tidy_seed`] has been called.
    pub async fn seed(
        &self,
        project: &mut Project,
        options: &SeedOptions,
        mut report: impl FnMut(Progress),
    ) -> Result<Seeded> {
        let refuse = |message: String| Err(Error::new(ErrorKind::NotAllowed, message));
        if self.is_embedded() {
            let message = "A copy is made from a server, and this connection is the embedded \
                           engine. Choose another.";
            return refuse(message.into());
        } else if options.limit > SeedOptions::LARGEST_LIMIT {
            return refuse(format!(
                "The limit can be at most {} rows.",
                SeedOptions::LARGEST_LIMIT
            ));
        }
        let mut report = |activity: String, percent: usize| {
            report(Progress { activity, percent: percent.min(100) as u8 });
        };
        report("Reading the schema".to_owned(), 0);
        let work = Work::begin(project).await?;
        let copied = self.copy(project, &work, options, &mut report).await;
        let tidied = work.tidy().await;
        let (tables, notes) = copied?;
        tidied?;
        let database = self.connection().info().database.clone();
        Ok(Seeded { connection: project.connection_to_copy(&database)?, database, tables, notes })
    }

    async fn copy(
        &self,
        project: &Project,
        work: &Work,
        options: &SeedOptions,
        report: &mut impl FnMut(String, usize),
    ) -> Result<(Vec<Copied>, Vec<String>)> {
        let (local, info) = (&work.local, self.connection().info());
        let identity = "SELECT toString(uuid) FROM system.databases WHERE name = 'system'";
        if texts::<1>(self.connection(), identity).await?
            == texts(&local.connection, identity).await?
        {
            let message = "That server is this project's own embedded engine. Choose another.";
            return Err(Error::new(ErrorKind::NotAllowed, message));
        }
        self.refresh().await?;
        let used = self.tables_in_use(project).await?;
        let mut objects = Objects::default();
        objects.read(self, local, &info.database).await?;
        let own: Vec<_> = objects.all.keys().cloned().collect();
        let names = objects.reach(self, local, own.into_iter().chain(used.clone())).await?;
        let labels: Vec<_> = names.iter().map(|name| name.short(&info.database)).collect();
        if names.is_empty() {
            let message =
                format!("`{}` has no tables to copy. Choose another database.", info.database);
            return Err(Error::new(ErrorKind::NotFound, message));
        } else if let Some(name) = options.skip.iter().find(|name| !labels.contains(name)) {
            let advice = did_you_mean(name, labels.iter().map(String::as_str));
            let message = format!("The server has no table `{name}` to skip.{advice}");
            return Err(Error::new(ErrorKind::NotFound, message));
        }
        install::clashes(local, &names, options.replace).await?;

        let used = objects.reach(self, local, used).await?;
        let mut notes = Vec::new();
        let mut blueprints = Vec::new();
        for (name, label) in names.iter().zip(labels) {
            let wish = blueprint::Wish {
                is_used: used.contains(name),
                is_skipped: options.skip.contains(&label),
            };
            blueprints.push(Blueprint::new(local, &objects, name, label, wish, &mut notes));
        }
        let mut pool = Pool::new(self, local, &blueprints, options.limit);
        needs::add(&mut pool, project, self, &blueprints, &mut notes).await?;
        pool.fill(report, &mut notes).await?;
        report("Choosing rows".to_owned(), 70);
        let chosen = choose::rows(&pool.tables, &pool.needs, options.limit);

        let taken = install::clashes(local, &names, options.replace).await?;
        local.learn_functions(self.connection()).await?;
        work.make_room(&names, taken).await?;
        let tables = install::build(local, &blueprints, &pool, &chosen, report, &mut notes).await?;
        work.commit()?;
        notes.extend(zone_note(local, &info.time_zone));
        Ok((tables, notes))
    }

    /// Whatever the project's queries and relationships may be naming.
    async fn tables_in_use(&self, project: &Project) -> Result<BTreeSet<Name>> {
        let introspection = self.introspection();
        let catalog = &introspection.catalog;
        let mut names = BTreeSet::new();
        for definition in project.queries().values() {
            names.extend(mentions(
                self.compile(project, definition).await?.sql(),
                catalog.database(),
            ));
        }
        for relationship in project.relationships() {
            if let Route::Link(link) = &relationship.route {
                let ends = [&link.from, &link.to].map(|end| catalog.table_named(end));
                names.extend(ends.into_iter().flatten().map(Name::of));
            }
        }
        Ok(names)
    }
}

fn zone_note(local: &Local, zone: &str) -> Option<String> {
    let own = &local.connection.info().time_zone;
    (own != zone && zone != "Etc/UTC").then(|| {
        format!(
            "The server's time zone is {zone} and the copy's is {own}. Times are the same \
             instants, but those whose type names no zone are shown in {own}."
        )
    })
}

impl Project {
    /// The name of a connection to this database of the embedded engine, added if need be.
    fn connection_to_copy(&mut self, database: &str) -> Result<String> {
        let (name, _) = self.transact(|_, contents| {
            let all = &mut contents.config.connections;
            let reaches = |each: &ConnectionConfig| {
                let usual = if each.sample { sample::DATABASE } else { "default" };
                each.url.is_none() && each.database.as_deref().unwrap_or(usual) == database
            };
            if let Some((name, _)) = all.iter().find(|(_, each)| reaches(each)) {
                return Ok(name.clone());
            }
            let mut name = "local".to_owned();
            while all.contains_key(&name) {
                name = format!("{name}_{database}");
            }
            let database = Some(database.to_owned());
            all.insert(name.clone(), ConnectionConfig { database, ..ConnectionConfig::embedded() });
            Ok(name)
        })?;
        Ok(name)
    }
}
