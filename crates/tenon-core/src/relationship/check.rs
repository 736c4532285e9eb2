//! Checking a relationship against a catalog.

use super::{Hop, Relationship, hops};
use crate::catalog::{Catalog, Column};
use crate::diagnostic::{Code, Diagnostic};
use crate::path::NodePath;
use crate::suggest::closest;

/// What is wrong with a relationship, if anything. `library` holds those that a chain may name.
#[doc(hidden)]
pub fn check(
    relationship: &Relationship,
    library: &[Relationship],
    catalog: &Catalog,
) -> Option<Diagnostic> {
    match hops(relationship, library) {
        Ok(route) => {
            route.iter().find_map(|hop| check_hop(hop, catalog).err()).map(|problem| *problem)
        }
        Err(message) => Some(*problem(Code::InvalidJoin, message, None)),
    }
}

fn check_hop(hop: &Hop<'_>, catalog: &Catalog) -> Result<(), Box<Diagnostic>> {
    for (near, far) in hop.keys() {
        let (start, end) = (hop.start(), hop.end());
        let (left, right) =
            (&column(start, near, catalog)?.data_type, &column(end, far, catalog)?.data_type);
        if !left.can_join_with(right) {
            let message = format!(
                "`{start}.{near}` is {left} and `{end}.{far}` is {right}, which cannot be compared. Choose other keys."
            );
            return Err(problem(Code::IncomparableKeys, message, None));
        }
    }
    Ok(())
}

fn column<'a>(
    table: &str,
    name: &str,
    catalog: &'a Catalog,
) -> Result<&'a Column, Box<Diagnostic>> {
    let Some(found) = catalog.table_named(table) else {
        let neighbours = catalog
            .tables()
            .filter(|other| other.database == catalog.database())
            .map(|other| other.name.as_str());
        return Err(problem(
            Code::UnknownTable,
            format!("There is no table `{table}`."),
            closest(table, neighbours),
        ));
    };
    found.column(name).ok_or_else(|| {
        let similar = closest(name, found.columns.iter().map(|column| column.name.as_str()));
        problem(Code::UnknownColumn, format!("`{table}` has no column `{name}`."), similar)
    })
}

fn problem(code: Code, message: String, similar: Option<&str>) -> Box<Diagnostic> {
    Box::new(Diagnostic {
        did_you_mean: similar.map(str::to_owned),
        ..Diagnostic::error(code, NodePath::default(), message)
    })
}
