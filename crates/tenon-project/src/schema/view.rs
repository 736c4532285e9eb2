//! Changing a view or a materialized view.

use tenon_core::Statement;

use super::alter::{Alter, comment_change};
use super::steps::Steps;
use super::table::Change;
use crate::database::Database;
use crate::ddl::{Clause, Create, Kind, Local, refusal};
use crate::error::Result;

/// Whether the columns that the server stores for a view may stay, though the scratch engine
/// worked out others. `is_first` says that the plan changes nothing before this view.
pub(super) async fn keeps_columns(
    server: &Database,
    local: &Local,
    change: &Change<'_>,
    is_first: bool,
) -> Result<bool> {
    let Change { current, wanted, declared } = *change;
    let Some(query) = current.get(Clause::Select) else { return Ok(false) };
    if !declared.written.columns.is_empty() || wanted.get(Clause::Select) != Some(query) {
        return Ok(false);
    } else if current.owns_rows() || local.reaches_outside(query) {
        return Ok(true);
    } else if !is_first || current.columns == wanted.columns {
        return Ok(false);
    }
    // Another version of ClickHouse may give the same query other types.
    let described = refusal(server.connection().describe(&Statement::new(query)).await)?;
    let stored = current.columns.iter().map(|column| (column.name.clone(), column.parsed_type()));
    Ok(described.is_ok_and(|columns| columns.into_iter().map(|c| (c.name, c.data_type)).eq(stored)))
}

pub(super) fn steps(change: &Change<'_>) -> Steps {
    let Change { current, wanted, declared } = *change;
    if current.kind == Kind::View {
        return Steps::of(vec![declared.replace()]);
    }
    let place = declared.place();
    let mut now = current.named(wanted.name.clone());
    // A new query gives new columns to a view that has no table of its own.
    let columns_follow = current.target().is_some() && declared.written.columns.is_empty();
    let mut reachable = if columns_follow {
        Create { columns: wanted.columns.clone(), ..now.clone() }
    } else {
        now.clone()
    };
    reachable.clauses.copy(&wanted.clauses, &[Clause::Select, Clause::Comment]);
    if reachable != *wanted {
        let mut drop = place.drop(current);
        drop.summary += ", to make it anew";
        drop.destructive = drop.destructive.filter(|_| current.owns_rows());
        drop.notes.push("It misses the rows that are inserted until it is made again.".to_owned());
        return Steps { early: vec![drop], ..Steps::of(vec![declared.create()]) };
    }
    let mut steps = Vec::new();
    if now.get(Clause::Select) != wanted.get(Clause::Select) || now.columns != wanted.columns {
        let query = declared.normal.get(Clause::Select).unwrap_or_default();
        let summary = format!("Change the query of `{}`, for rows to come", wanted.name.table);
        now.clauses.copy(&wanted.clauses, &[Clause::Select]);
        let alter =
            Alter { reshapes: true, ..Alter::new(format!("MODIFY QUERY {query}"), summary) };
        steps.extend(place.alter(alter, &now));
    }
    steps.extend(comment_change(&now, wanted).into_iter().flat_map(|a| place.alter(a, wanted)));
    Steps::of(steps)
}
