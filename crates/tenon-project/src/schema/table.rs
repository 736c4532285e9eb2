//! Changing a table that holds rows: by `ALTER` where the engine agrees, and else by a rebuild.

use std::collections::HashSet;

use indexmap::IndexMap;
use tenon_core::quote::identifier;

use super::PlanOptions;
use super::alter::{self, Alter};
use super::likeness::same_primary_key;
use super::plan::{Action, Step};
use super::renames::{self, Renamed};
use super::scratch::Declared;
use super::steps::Steps;
use super::widening::is_lossless;
use crate::ddl::{Clause, Column, Create, Family, Local, Objects, name_list, with_optional_moves};
use crate::error::Result;

/// A table on the server, and what its file wants of it.
pub(super) struct Change<'a> {
    pub(super) current: &'a Create,
    /// [Settled](super::likeness::settle) against `current`.
    pub(super) wanted: &'a Create,
    pub(super) declared: &'a Declared,
}

/// The name under which a rebuild makes the new table, and then keeps the old one.
pub(super) fn spare_name(table: &str) -> String {
    format!("{table}__tenon_rebuild")
}

pub(super) async fn steps(
    local: &Local,
    change: &Change<'_>,
    options: &PlanOptions,
) -> Result<Steps> {
    let renames = renames::columns(change.current, change.wanted, options)?;
    let outcome = match fixed_difference(change.current, change.wanted) {
        Some(part) => Err(format!("ALTER cannot change the {part}.")),
        None => rehearse(local, change, &renames, options.ignore_ttl).await?,
    };
    Ok(outcome.unwrap_or_else(|reason| rebuild(change, &renames, &reason)))
}

fn fixed_difference(current: &Create, wanted: &Create) -> Option<&'static str> {
    let differs = |clause| current.get(clause) != wanted.get(clause);
    let is_extended = wanted.key(Clause::OrderBy).starts_with(&current.key(Clause::OrderBy));
    let has_stand_in =
        matches!(current.engine().family(), Family::MergeTree | Family::SelfContained);
    let parts = [
        ("engine", differs(Clause::Engine)),
        ("tables of this engine", !has_stand_in),
        ("partition key", differs(Clause::PartitionBy)),
        ("sorting key", !is_extended),
        ("primary key", !same_primary_key(current, wanted)),
        ("unique key", differs(Clause::UniqueKey)),
    ];
    parts.into_iter().find(|(_, differs)| *differs).map(|(part, _)| part)
}

/// Alters an empty stand-in until it is as wanted. The inner error says why it never is.
async fn rehearse(
    local: &Local,
    change: &Change<'_>,
    renames: &[Renamed],
    ignore_ttl: bool,
) -> Result<Result<Steps, String>> {
    let (place, table) = (change.declared.place(), &change.wanted.name.table);
    let stand_in = |create| local.stand_in(create, &Objects::default());
    let trial = change.wanted.name.sibling(&spare_name(table));
    if let Err(reason) =
        local.attempt(&stand_in(change.current).named(trial.clone()).to_string()).await?
    {
        return Ok(Err(format!("Its changes cannot be tried out first: {reason}")));
    }
    let attempt = async |alter: &Alter| {
        local.attempt(&format!("ALTER TABLE {trial} {}", with_optional_moves(&alter.command))).await
    };
    let mut steps = Steps::default();
    for renamed @ Renamed { old, new, .. } in renames {
        let command = format!("RENAME COLUMN {} TO {}", identifier(old), identifier(new));
        let summary = format!("Rename the column `{old}` to `{new}`");
        let alter = Alter { reshapes: true, ..Alter::new(command, summary) };
        if let Err(reason) = attempt(&alter).await? {
            return Ok(Err(reason));
        }
        for step in place.alter(alter, &local.read(&trial).await?) {
            let mut step = Step { action: Action::Rename, column: Some(old.clone()), ..step };
            renamed.record(Some(table), &mut step);
            steps.main.push(step);
        }
    }

    let mut wanted = stand_in(change.wanted);
    wanted.clauses.copy(&change.wanted.clauses, &[Clause::Ttl]);
    let (mut now, mut made) = (local.read(&trial).await?, HashSet::new());
    let foreign = |create: &Create| -> IndexMap<_, _> {
        let kept = local.stand_in(create, &Objects::default()).clauses.settings();
        create.clauses.settings().into_iter().filter(|(name, _)| !kept.contains_key(name)).collect()
    };
    // A TTL may need the new storage policy.
    for alter in alter::setting_changes(&foreign(change.current), &foreign(change.wanted)) {
        steps.main.extend(place.alter(alter, &now));
    }
    loop {
        let (mut accepted, mut objection) = (None, None);
        for alter in alter::due(&now, &wanted, ignore_ttl) {
            let outcome = match made.contains(&alter.command) {
                true => Err(format!("`{}` does not give what the file says.", alter.command)),
                false => attempt(&alter).await?,
            };
            match outcome {
                Ok(()) => accepted = Some(alter),
                Err(reason) => drop(objection.get_or_insert(reason)),
            }
            if accepted.is_some() {
                break;
            }
        }
        let Some(alter) = accepted else { return Ok(objection.map_or(Ok(steps), Err)) };
        now = local.read(&trial).await?;
        made.insert(alter.command.clone());
        let is_late = alter.drops_column || !steps.late.is_empty();
        (if is_late { &mut steps.late } else { &mut steps.main }).extend(place.alter(alter, &now));
    }
}

/// Copies the rows into a new table, and swaps the two. `reason` is why that is needed.
fn rebuild(change: &Change<'_>, renames: &[Renamed], reason: &str) -> Steps {
    let Change { current, wanted, declared } = *change;
    let (name, table) = (&wanted.name, &wanted.name.table);
    let engines = [current.engine(), declared.written.engine()];
    if declared.place().cluster.is_some()
        || engines.iter().any(|e| e.is_replicated() || e.name == "Set")
    {
        let refusal = format!(
            "`{table}` would have to be rebuilt. {reason} Tenon does not rebuild a table that is \
             replicated, on a cluster or unreadable: add a table under a new name, copy the rows, \
             and then remove this one."
        );
        return Steps { refusal: Some(refusal), ..Steps::default() };
    }
    let spare = name.sibling(&spare_name(table));
    let mut new = wanted.named(spare.clone());
    new.clauses.set(Clause::Engine, declared.written.get(Clause::Engine).or(Some("MergeTree")));
    new.clauses.copy(&declared.normal.clauses, &[Clause::PrimaryKey]);

    let origin = |column: &Column| {
        let renamed = renames.iter().find(|renamed| renamed.new == column.name);
        let is_moved_away = renames.iter().any(|renamed| renamed.old == column.name);
        let name = renamed.map(|renamed| &renamed.old).or((!is_moved_away).then_some(&column.name));
        current.column(name?).filter(|old| old.clauses.get(Clause::Ephemeral).is_none())
    };
    let stored = wanted.columns.iter().filter(|column| column.is_stored());
    let pairs: Vec<_> = stored.filter_map(|column| Some((origin(column)?, column))).collect();
    if pairs.is_empty() {
        let refusal = format!(
            "`{table}` would keep none of its columns. Say which were renamed, or remove its file \
             and apply that first."
        );
        return Steps { refusal: Some(refusal), ..Steps::default() };
    }
    let insert = format!(
        "INSERT INTO {spare} ({}) SETTINGS insert_allow_materialized_columns = 1, \
         max_partitions_per_insert_block = 0 SELECT {} FROM {name}",
        name_list(pairs.iter().map(|(_, new)| new.name.as_str())),
        name_list(pairs.iter().map(|(old, _)| old.name.as_str())),
    );

    let step = |action, summary: &str, sql| Step::new(table, action, summary.to_owned(), sql);
    let mut create =
        step(Action::Create, &format!("Rebuild `{table}`: make the new table"), new.to_string());
    create.notes.push(reason.to_owned());
    let mut copy = step(Action::Copy, "Copy the rows into it", format!("TRUNCATE TABLE {spare}"));
    copy.sql.push(insert);
    let mut swap = step(
        Action::Swap,
        "Put it in the old table's place",
        format!("EXCHANGE TABLES {name} AND {spare}"),
    );
    renames.iter().for_each(|renamed| renamed.record(Some(table), &mut swap));
    swap.notes.extend(
        renames.iter().map(|each| format!("The column `{}` becomes `{}`.", each.old, each.new)),
    );
    let mut discard =
        step(Action::Discard, "Drop the old table", format!("DROP TABLE {spare} SYNC"));
    discard.destructive = Some(losses(current, &pairs));
    Steps::of(vec![
        create.leaving(&spare.table, Some(&new)),
        copy,
        swap.leaving(table, Some(&new)).leaving(&spare.table, Some(current)),
        discard.leaving(&spare.table, None),
    ])
}

fn losses(current: &Create, pairs: &[(&Column, &Column)]) -> String {
    let mut text = "Only the copy is left, to which the new engine, keys and TTL apply.".to_owned();
    for column in current.columns.iter().filter(|column| column.is_stored()) {
        match pairs.iter().find(|(old, _)| old.name == column.name) {
            None => text += &format!(" The values of `{}` are lost.", column.name),
            Some((old, new)) if !is_lossless(&old.parsed_type(), &new.parsed_type()) => {
                text += &format!(" Some values of `{}` may change.", column.name);
            }
            Some(_) => {}
        }
    }
    text
}
