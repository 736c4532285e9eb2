//! Making the tables of the copy, and filling them from the pool.

use std::collections::BTreeSet;

use tenon_core::quote;

use super::Copied;
use super::blueprint::Blueprint;
use super::pool::{POOL_DATABASE, Pool, Pooled, ROW_ID};
use crate::ddl::{Create, Kind, Local, Name, name_list, read_stored};
use crate::error::{Error, ErrorKind, Result};

/// Those of `names` that the engine has already. Unless they may be replaced, they are an error.
pub(super) async fn clashes(
    local: &Local,
    names: &BTreeSet<Name>,
    may_replace: bool,
) -> Result<Vec<Name>> {
    const LISTED: usize = 8;
    let mut taken = Vec::new();
    for database in names.iter().map(|name| &name.database).collect::<BTreeSet<_>>() {
        let stored = read_stored(&local.connection, database).await?;
        taken.extend(
            stored
                .keys()
                .map(|table| Name::new(database, table))
                .filter(|name| names.contains(name)),
        );
    }
    if !taken.is_empty() && !may_replace {
        let listed: Vec<_> = taken.iter().take(LISTED).map(|name| name.short("")).collect();
        let more = if taken.len() > LISTED {
            format!(" and {} more", taken.len() - LISTED)
        } else {
            String::new()
        };
        let message = format!(
            "The embedded engine already has `{}`{more}. Nothing was copied.",
            listed.join("`, `")
        );
        return Err(Error::new(ErrorKind::AlreadyExists, message));
    }
    Ok(taken)
}

/// Makes each table after those that it needs, and fills it before anything reads from it.
pub(super) async fn build(
    local: &Local,
    blueprints: &[Blueprint],
    pool: &Pool<'_>,
    chosen: &[Vec<usize>],
    report: &mut impl FnMut(String, usize),
    notes: &mut Vec<String>,
) -> Result<Vec<Copied>> {
    let ids = chosen.iter().enumerate().map(|(table, ids)| {
        ids.iter().map(|id| format!("{table}\t{id}\n")).collect::<String>().into_bytes()
    });
    let list = format!("{POOL_DATABASE}.chosen");
    local
        .connection
        .execute(&format!("CREATE TABLE {list} (part UInt64, id UInt64) ORDER BY part"))
        .await?;
    local.connection.insert(&format!("INSERT INTO {list} FORMAT TSV"), Vec::from_iter(ids)).await?;

    let mut pending: Vec<_> = blueprints.iter().map(|each| (each, &each.forms[..])).collect();
    pending.sort_by_key(|(each, _)| each.source.kind);
    let mut copied = Vec::new();
    while !pending.is_empty() {
        let (before, mut refused, mut reasons) = (pending.len(), Vec::new(), Vec::new());
        for (blueprint, forms) in pending {
            report(
                format!("Making `{}`", blueprint.label),
                70 + 30 * copied.len() / blueprints.len(),
            );
            let part = pool.find(&blueprint.source.name);
            let rows = part.map(|part| Rows {
                table: &pool.tables[part],
                filter: format!("{ROW_ID} IN (SELECT id FROM {list} WHERE part = {part})"),
            });
            match make(local, blueprint, &forms[0], rows).await? {
                Ok(()) => copied.push(describe(
                    blueprint,
                    &forms[0],
                    part.map(|at| (&pool.tables[at], chosen[at].len())),
                    notes,
                )),
                Err(reason) => {
                    refused.push((blueprint, forms));
                    reasons.push(reason);
                }
            }
        }
        // Nothing was waiting for anything else.
        if refused.len() == before {
            let ((Blueprint { label, .. }, forms), reason) = (&mut refused[0], &reasons[0]);
            *forms = &forms[1..];
            if forms.is_empty() {
                notes.push(format!("`{label}` is left out. {reason}"));
                refused.remove(0);
            } else {
                notes.push(format!("`{label}` is copied in a simpler form. {reason}"));
            }
        }
        pending = refused;
    }
    copied.sort_by(|a: &Copied, b| a.name.cmp(&b.name));
    Ok(copied)
}

struct Rows<'a> {
    table: &'a Pooled,
    filter: String,
}

/// The inner error is why the engine would not make it, for now.
async fn make(
    local: &Local,
    blueprint: &Blueprint,
    form: &Create,
    rows: Option<Rows<'_>>,
) -> Result<Result<(), String>> {
    let (connection, name) = (&local.connection, &form.name);
    // A server does not check the rows that were there before a constraint.
    let (constraints, elements) =
        form.elements.iter().cloned().partition::<Vec<_>, _>(|each| each.keyword == "CONSTRAINT");
    if let Err(reason) = local.attempt(&Create { elements, ..form.clone() }.to_string()).await? {
        return Ok(Err(reason));
    }
    let columns = name_list(form.columns.iter().filter(|c| c.is_stored()).map(|c| c.name.as_str()));
    let select = match rows {
        Some(Rows { table, filter }) => {
            Some(format!("SELECT {columns} FROM {} WHERE {filter} ORDER BY {ROW_ID}", table.home))
        }
        None => blueprint.file.as_ref().map(|_| "SELECT 1 WHERE 0".to_owned()),
    };
    let target = match &blueprint.file {
        Some(path) => format!("FUNCTION file({}, Native)", quote::string(path)),
        None => format!("{name} ({columns})"),
    };
    if let Some(select) = select {
        connection.execute(&format!("INSERT INTO {target} {select}")).await.map_err(|error| {
            let message =
                format!("Cannot fill `{}`, so nothing was copied. {error}", blueprint.label);
            Error::new(ErrorKind::Database(error.kind()), message)
        })?;
    }
    for constraint in constraints {
        connection.execute(&format!("ALTER TABLE {name} ADD {}", constraint.text)).await?;
    }
    Ok(Ok(()))
}

fn describe(
    blueprint: &Blueprint,
    form: &Create,
    rows: Option<(&Pooled, usize)>,
    notes: &mut Vec<String>,
) -> Copied {
    let (name, word) = (blueprint.label.clone(), |create: &Create| match create.kind {
        Kind::Table => create.engine().name.to_owned(),
        kind => kind.noun().to_owned(),
    });
    let is_whole = rows.is_some_and(|(table, count)| table.is_whole && count == table.rows.len());
    match rows {
        Some((table, 0)) if !table.rows.is_empty() => notes.push(format!(
            "`{name}` is empty: none of its rows fits the limit with those that it refers to."
        )),
        Some((_, 1..)) if !is_whole && form.kind == Kind::Dictionary => notes.push(format!(
            "The dictionary `{name}` has only some of its keys, and gives defaults for the others."
        )),
        _ => {}
    }
    Copied {
        name,
        was: word(&blueprint.source),
        is: word(form),
        rows: rows.map(|(_, count)| count),
        is_whole,
    }
}
