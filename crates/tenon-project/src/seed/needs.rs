//! Which rows a row cannot be copied without.

use std::collections::HashSet;

use tenon_core::catalog::Table;
use tenon_core::definition::Cardinality;
use tenon_core::relationship::{self, Link, Route};
use tenon_core::{Catalog, DataType, Statement, quote};

use super::blueprint::Blueprint;
use super::pool::Pool;
use crate::database::Database;
use crate::ddl::{Clause, Kind, Name};
use crate::error::Result;
use crate::project::Project;

/// Each row of one table needs the rows of another that have its key.
pub(super) struct Need {
    pub(super) from: End,
    pub(super) to: End,
    pub(super) amount: Amount,
    /// Whether `from` is the side that refers to the other, as an order does to its customer.
    pub(super) is_reference: bool,
    /// The key's expressions in `to`, and their types.
    pub(super) target: Vec<(String, DataType)>,
    /// The keys for which the pool has what is needed, or knows that the server has nothing.
    pub(super) answered: HashSet<String>,
    /// Those, and the keys that turned out to have too many rows.
    pub(super) asked: HashSet<String>,
}

/// A table of the pool, and one of its keys.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct End {
    pub(super) table: usize,
    pub(super) key: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Amount {
    All,
    One,
    /// All, unless they are many: the other lines of an order, but not the other rows of a tenant.
    Few,
}

impl Amount {
    /// The most rows with one key that are taken together.
    pub(super) fn largest_group(self, limit: usize) -> usize {
        const FEW: usize = 100;
        if self == Self::Few { FEW.min(limit / 4) } else { limit }
    }
}

/// The expressions of a key in a table of the pool, with their types.
type Side = (usize, Vec<(String, DataType)>);

pub(super) async fn add(
    pool: &mut Pool<'_>,
    project: &Project,
    server: &Database,
    blueprints: &[Blueprint],
    notes: &mut Vec<String>,
) -> Result<()> {
    let (introspection, library) = (server.introspection(), project.relationships());
    let catalog = &introspection.catalog;
    for each in library {
        let Route::Link(link) = &each.route else { continue };
        let problem =
            match (relationship::check(each, library, catalog), sides(pool, link, catalog)) {
                (Some(problem), _) => problem.message,
                (None, None) => {
                    "The rows at one of its ends are not read from the server.".to_owned()
                }
                (None, Some([from, to])) => {
                    use {Amount::*, Cardinality::*};
                    let (forth, back) = match link.cardinality {
                        Some(ManyToOne) => (All, None),
                        Some(OneToOne) => (All, Some(All)),
                        Some(OneToMany) => (One, Some(All)),
                        Some(ManyToMany) | None => (One, Some(One)),
                    };
                    let is_reversed = link.cardinality == Some(OneToMany);
                    add_one(pool, &from, &to, forth, !is_reversed);
                    back.into_iter().for_each(|back| add_one(pool, &to, &from, back, is_reversed));
                    let child = if is_reversed { &to } else { &from };
                    if is_sorted_by(pool, blueprints, child) {
                        add_one(pool, child, child, Few, false);
                    }
                    continue;
                }
            };
        notes.push(format!("The relationship `{}` is not followed. {problem}", each.name));
    }

    // Without every version of a row, FINAL would give one that the server does not.
    for blueprint in blueprints.iter().filter(|each| each.source.kind != Kind::Dictionary) {
        let (Some(table), form) = (pool.find(&blueprint.source.name), &blueprint.forms[0]) else {
            continue;
        };
        let mut model = Table::default();
        form.engine().name.clone_into(&mut model.engine);
        let key: Vec<_> = form
            .key(Clause::OrderBy)
            .into_iter()
            .map(|part| part.trim_end_matches(" DESC"))
            .collect();
        if model.merges_rows() && !key.is_empty() {
            let sql = Statement::new(format!("SELECT {} FROM {}", key.join(", "), form.name));
            let types = server.connection().describe(&sql).await?.into_iter().map(|c| c.data_type);
            let side = (table, key.iter().map(|part| format!("({part})")).zip(types).collect());
            add_one(pool, &side, &side, Amount::All, false);
        }
    }
    Ok(())
}

/// Whether the rows with one key lie together, and so are cheap to find.
fn is_sorted_by(pool: &Pool<'_>, blueprints: &[Blueprint], (table, key): &Side) -> bool {
    let form = blueprints.iter().find(|each| each.source.name == pool.tables[*table].source);
    let sorting = form.map(|each| each.forms[0].key(Clause::OrderBy)).unwrap_or_default();
    sorting
        .get(..key.len())
        .is_some_and(|start| key.iter().all(|(sql, _)| start.contains(&sql.as_str())))
}

fn sides(pool: &Pool<'_>, link: &Link, catalog: &Catalog) -> Option<[Side; 2]> {
    let side = |name: &str, columns: Vec<&String>| {
        let table = catalog.table_named(name)?;
        let typed = |name: &String| {
            Some((quote::identifier(name).to_string(), table.column(name)?.data_type.clone()))
        };
        Some((pool.find(&Name::of(table))?, columns.into_iter().map(typed).collect::<Option<_>>()?))
    };
    let (near, far) = link.on.iter().map(|pair| (&pair.from, &pair.to)).unzip();
    Some([side(&link.from, near)?, side(&link.to, far)?])
}

fn add_one(pool: &mut Pool<'_>, from: &Side, to: &Side, amount: Amount, is_reference: bool) {
    let types: Vec<_> = from.1.iter().zip(&to.1).map(|(a, b)| common_type(&a.1, &b.1)).collect();
    let converted = |side: &Side| -> Vec<String> {
        side.1.iter().zip(&types).map(|((sql, own), common)| converted(sql, own, common)).collect()
    };
    let mut end = |side: &Side| End {
        table: side.0,
        key: pool.tables[side.0].key(key_text(&converted(side), &types)),
    };
    let (from_end, to_end) = (end(from), end(to));
    let target = converted(to).into_iter().zip(types.iter().map(in_utc)).collect();
    let (answered, asked) = Default::default();
    pool.needs.push(Need {
        from: from_end,
        to: to_end,
        amount,
        is_reference,
        target,
        answered,
        asked,
    });
}

/// The type in which two columns are compared: the target's, so that its index serves.
fn common_type(from: &DataType, to: &DataType) -> DataType {
    match (from.inner(), to.inner()) {
        (from, to) if from == to => to.clone(),
        (from, DataType::Enum { .. }) if from.is_number() => DataType::INT64,
        // A cast to these fails on a value that they cannot hold.
        (_, DataType::Enum { .. } | DataType::FixedString(_)) => DataType::String,
        (_, to) => to.clone(),
    }
}

fn converted(sql: &str, own: &DataType, common: &DataType) -> String {
    let name = quote::string(&common.to_string()).to_string();
    match common {
        _ if own.inner() == common => sql.to_owned(),
        _ if common.is_scalar() => format!("accurateCastOrNull({sql}, {name})"),
        _ => format!("CAST({sql}, {name})"),
    }
}

/// In any other zone, some texts stand for two instants.
fn in_utc(data_type: &DataType) -> DataType {
    let zone = Some("UTC".to_owned());
    match *data_type {
        DataType::DateTime { .. } => DataType::DateTime { zone },
        DataType::DateTime64 { precision, .. } => DataType::DateTime64 { precision, zone },
        _ => data_type.clone(),
    }
}

/// SQL for a key as a tuple's text in hexadecimal, which is empty if a part is NULL.
fn key_text(parts: &[String], types: &[DataType]) -> String {
    let value = |(part, data_type): (&String, &DataType)| match data_type.is_date_time() {
        true => format!("toTimeZone(assumeNotNull({part}), 'UTC')"),
        false => format!("assumeNotNull({part})"),
    };
    let values: Vec<_> = parts.iter().zip(types).map(value).collect();
    let nulls: Vec<_> = parts.iter().map(|part| format!("isNull({part})")).collect();
    format!("if({}, '', hex(toString(tuple({}))))", nulls.join(" OR "), values.join(", "))
}

impl Need {
    /// A filter for the rows of `to` that have one of `keys`, which are as [`key_text`] gives them.
    pub(super) fn filter(&self, keys: &[String]) -> String {
        const OPEN: &str = "5B";
        const COMMA: &str = "2C";
        const CLOSE: &str = "5D";
        let types: Vec<_> =
            self.target.iter().map(|(_, data_type)| data_type.to_string()).collect();
        let list_type = format!("Array(Tuple({}))", types.join(", "));
        format!(
            "({}) IN (SELECT untuple(arrayJoin(CAST(unhex('{OPEN}{}{CLOSE}'), {}))))",
            self.target_sql(),
            keys.join(COMMA),
            quote::string(&list_type)
        )
    }

    pub(super) fn target_sql(&self) -> String {
        Vec::from_iter(self.target.iter().map(|(sql, _)| sql.as_str())).join(", ")
    }
}
