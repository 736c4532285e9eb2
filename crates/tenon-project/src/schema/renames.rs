//! Telling a rename from a drop and an addition.

use tenon_core::catalog::{self, Table};

use super::PlanOptions;
use super::plan::Step;
use super::widening::is_lossless;
use crate::ddl::Create;
use crate::error::{Error, ErrorKind, Result};
use crate::repair::Rename;
use crate::snapshot::{Difference, column_differences, successor};

#[derive(Debug, Clone)]
pub(super) struct Renamed {
    pub(super) old: String,
    pub(super) new: String,
    /// Whether nobody asked for it.
    pub(super) is_guess: bool,
}

impl Renamed {
    /// Says in a step that it renames this column of `table`, or with none this table.
    pub(super) fn record(&self, table: Option<&str>, step: &mut Step) {
        let (old, new) = (self.old.clone(), self.new.clone());
        step.proposals.extend(self.is_guess.then(|| label(table, &old)));
        step.renames.push(match table {
            Some(table) => Rename::Column { table: table.to_owned(), old, new },
            None => Rename::Table { old, new },
        });
    }
}

fn label(table: Option<&str>, old: &str) -> String {
    table.map_or_else(|| old.to_owned(), |table| format!("{table}.{old}"))
}

impl PlanOptions {
    fn declines(&self, table: Option<&str>, old: &str) -> bool {
        self.declined.iter().any(|name| name == "*" || *name == label(table, old))
    }
}

/// Which of the tables that have lost their file are among those that have a new one.
pub(super) fn tables(
    gone: &[&Create],
    added: &[&Create],
    options: &PlanOptions,
) -> Result<Vec<Renamed>> {
    let (mut gone, mut added, mut renames) = (gone.to_vec(), added.to_vec(), Vec::new());
    for rename in &options.renames {
        let Rename::Table { old, new } = rename else { continue };
        let take = |all: &mut Vec<&Create>, name: &str| {
            all.iter().position(|each| each.name.table == name).map(|at| all.remove(at).kind)
        };
        if take(&mut gone, old).zip(take(&mut added, new)).is_none_or(|(a, b)| a != b) {
            return Err(impossible(rename));
        }
        renames.push(Renamed { old: old.clone(), new: new.clone(), is_guess: false });
    }
    // What holds no rows loses nothing by being made anew.
    for old in gone.iter().filter(|old| old.owns_rows() && !options.declines(None, &old.name.table))
    {
        let alike = added.iter().filter(|new| new.kind == old.kind && new.owns_rows());
        let alike: Vec<_> = alike.map(|new| as_table(new)).collect();
        if let Some(index) = successor(&as_table(old), "", &Vec::from_iter(&alike)) {
            let new = alike[index].name.clone();
            added.retain(|each| each.name.table != new);
            renames.push(Renamed { old: old.name.table.clone(), new, is_guess: true });
        }
    }
    Ok(renames)
}

/// The same for the columns of one table.
pub(super) fn columns(
    current: &Create,
    wanted: &Create,
    options: &PlanOptions,
) -> Result<Vec<Renamed>> {
    let name = &wanted.name.table;
    let (mut before, after, mut renames) = (as_table(current), as_table(wanted), Vec::new());
    for rename in &options.renames {
        let Rename::Column { table, old, new } = rename else { continue };
        if table != name {
            continue;
        }
        let is_free = before.column(new).is_none() && after.column(new).is_some();
        let column = before.columns.iter_mut().find(|column| column.name == *old);
        column.filter(|_| is_free).ok_or_else(|| impossible(rename))?.name.clone_from(new);
        renames.push(Renamed { old: old.clone(), new: new.clone(), is_guess: false });
    }
    before
        .columns
        .retain(|c| after.column(&c.name).is_some() || !options.declines(Some(name), &c.name));
    for (old, difference) in column_differences(&before.columns, &after.columns) {
        if let (Some(old), Difference::Removed { likely_name: Some(new) }) = (old, difference)
            && let Some((was, is)) = current.column(&old).zip(wanted.column(&new))
            && was.is_stored() == is.is_stored()
            && is_lossless(&was.parsed_type(), &is.parsed_type())
        {
            renames.push(Renamed { old, new, is_guess: true });
        }
    }
    Ok(renames)
}

pub(super) fn impossible(rename: &Rename) -> Error {
    let message = format!(
        "Cannot rename {rename}. The old name must be managed and on the server, and the new one \
         in tables/ and not yet on the server."
    );
    Error::new(ErrorKind::NotFound, message)
}

fn as_table(create: &Create) -> Table {
    let columns = create.columns.iter().map(|c| catalog::Column::new(&c.name, c.parsed_type()));
    Table::new("", &create.name.table, columns.collect())
}
