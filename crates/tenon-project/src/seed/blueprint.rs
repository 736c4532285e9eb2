//! What each of a server's tables becomes in the copy.

use tenon_core::quote;

use crate::ddl::{Clause, Clauses, Column, Create, Family, Kind, Local, Name, Objects, name_list};
use crate::text::digest;

/// In the engine's folder. A copied dictionary reads a file, so that the copy gains no table.
pub(super) const DICTIONARY_FOLDER: &str = "dictionaries";

pub(super) struct Blueprint {
    pub(super) source: Create,
    /// Its name in messages.
    pub(super) label: String,
    /// What to make, and then what to make if the engine refuses that.
    pub(super) forms: Vec<Create>,
    pub(super) is_read: bool,
    /// Where a dictionary's rows go.
    pub(super) file: Option<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Wish {
    /// Whether a query or a relationship of the project reads it.
    pub(super) is_used: bool,
    pub(super) is_skipped: bool,
}

impl Blueprint {
    pub(super) fn new(
        local: &Local,
        objects: &Objects,
        name: &Name,
        label: String,
        wish: Wish,
        notes: &mut Vec<String>,
    ) -> Self {
        let source = objects.all[name].clone();
        let stand_in = lasting(local.stand_in(&source, objects));
        let is_outside =
            source.get(Clause::Select).is_some_and(|query| local.reaches_outside(query));
        let mut left_empty = |why: &str| {
            notes.push(format!("`{label}` is empty: {why}."));
            false
        };
        let unused = "its rows are outside ClickHouse, and no query or relationship uses it";
        let mut file = None;
        let (forms, is_read) = match source.kind {
            Kind::View if is_outside => (vec![stand_in], wish.is_used || left_empty(unused)),
            Kind::View => (vec![stand_in], false),
            Kind::Dictionary => {
                // A new name each time, since the dictionary that it replaces may yet be put back.
                let unique = digest(&format!("{name} {}", jiff::Timestamp::now()));
                let path = file.insert(format!("{DICTIONARY_FOLDER}/{unique}.native"));
                (vec![from_file(stand_in, path)], true)
            }
            Kind::MaterializedView => {
                let inert =
                    source.target().map_or(stand_in.clone(), |target| window_on(&source, &target));
                // A refresh would work the copied rows out again from the sample.
                let may_run = !is_outside && source.get(Clause::Refresh).is_none();
                let live = may_run.then(|| materialized(&source, stand_in));
                (live.into_iter().chain([inert]).collect(), source.owns_rows())
            }
            Kind::Table => {
                let behind =
                    source.engine().underlying(&name.database).and_then(|n| objects.all.get(&n));
                let engine = behind.unwrap_or(&source).engine();
                let is_read = match engine.family() {
                    _ if engine.name.ends_with("Set") => left_empty("a set cannot be read"),
                    Family::Queue => left_empty("reading a queue would take its messages"),
                    Family::Outside => wish.is_used || engine.owns_rows() || left_empty(unused),
                    Family::SelfContained => engine.owns_rows(),
                    Family::MergeTree | Family::Relay => true,
                };
                (vec![stand_in, stored_part(&source)], is_read)
            }
        };
        let is_read = is_read && !wish.is_skipped && !source.columns.is_empty();
        Self { source, label, forms, is_read, file }
    }
}

/// A plain table of the columns whose values are copied.
pub(super) fn stored_part(source: &Create) -> Create {
    let mut stored = source.clone();
    stored.columns.retain(Column::is_stored);
    stored.bare()
}

/// Without what would make rows vanish: a TTL, or keeping them in memory.
fn lasting(mut create: Create) -> Create {
    create.clauses.remove(&[Clause::Ttl]);
    create.columns.iter_mut().for_each(|column| column.clauses.remove(&[Clause::Ttl]));
    if create.engine().name == "Memory" {
        let unsorted = Create::unsorted(create.name.clone(), Vec::new());
        create.clauses.copy(&unsorted.clauses, &Clause::STORAGE);
    }
    create
}

fn from_file(mut dictionary: Create, path: &str) -> Create {
    // The server has applied them already.
    dictionary.columns.iter_mut().for_each(|column| column.clauses.remove(&[Clause::Expression]));
    let clauses = &mut dictionary.clauses;
    clauses.set(
        Clause::Source,
        Some(&format!("(FILE(PATH {} FORMAT 'Native'))", quote::string(path))),
    );
    clauses.set(Clause::Lifetime, Some("(0)"));
    dictionary
}

/// The view itself. It is made after the tables that it reads are filled, so it adds no rows.
fn materialized(source: &Create, stand_in: Create) -> Create {
    let mut view = Create { kind: Kind::MaterializedView, ..stand_in };
    if source.target().is_some() {
        view.clauses.remove(&Clause::STORAGE);
    }
    view.clauses.copy(&source.clauses, &[Clause::To, Clause::Select]);
    view
}

fn window_on(source: &Create, target: &Name) -> Create {
    let mut view = Create { kind: Kind::View, clauses: Clauses::default(), ..source.bare() };
    let columns = name_list(view.columns.iter().map(|column| column.name.as_str()));
    view.clauses.set(Clause::Select, Some(&format!("SELECT {columns} FROM {target}")));
    view
}
