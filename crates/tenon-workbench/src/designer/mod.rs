//! A relationship library as a diagram of the schema.

pub(crate) mod layout;
pub(crate) mod specs;
pub(crate) mod svg;

use tenon_core::Catalog;
use tenon_core::relationship::{Hop, Library, Relationship, check, hops};
use tenon_project::{Project, Uses};

use crate::api::{Card, CardColumn, CardKind, Diagram, RelationshipView};
use crate::view::{bare_column, blank_card, table_kind};
use crate::words;

/// The diagram of the library `name`, which need not exist yet. Undo is the session's to fill in.
pub(crate) fn diagram(project: &Project, name: &str, catalog: Option<&Catalog>) -> Diagram {
    let library = project.libraries().get(name).cloned().unwrap_or_default();
    let cards = cards(&library, &[], project.relationships(), catalog);
    let local = catalog.map(Catalog::database);
    let tables =
        catalog.into_iter().flat_map(Catalog::tables).filter(|table| !is_system(&table.database));
    let names = tables.map(|table| match Some(table.database.as_str()) == local {
        true => table.name.clone(),
        false => format!("{}.{}", table.database, table.name),
    });
    let mut other_tables: Vec<_> =
        names.filter(|name| cards.iter().all(|card| card.id != *name)).collect();
    other_tables.sort_by_cached_key(|name| (name.contains('.'), name.to_lowercase()));
    let relationships = library.relationships.iter().map(|one| relationship(project, one, catalog));
    Diagram {
        library: name.to_owned(),
        libraries: project.libraries().keys().cloned().collect(),
        cards,
        other_tables,
        relationships: relationships.collect(),
        warning: warning(&project.library_uses(name)),
        can_undo: false,
        can_redo: false,
    }
}

fn is_system(database: &str) -> bool {
    database == "system" || database.eq_ignore_ascii_case("information_schema")
}

/// The links that a library draws: its own, and those that its chains borrow.
fn links<'a>(library: &'a Library, known: &'a [Relationship]) -> Vec<Hop<'a>> {
    library.relationships.iter().flat_map(|one| hops(one, known).unwrap_or_default()).collect()
}

/// The tables that a library's relationships touch or its layout lists, and those `added`, each at its place.
pub(crate) fn cards(
    library: &Library,
    added: &[String],
    known: &[Relationship],
    catalog: Option<&Catalog>,
) -> Vec<Card> {
    let links = links(library, known);
    let mut cards: Vec<Card> = Vec::new();
    let ends = links.iter().flat_map(|link| [link.start(), link.end()]);
    for name in ends.chain(library.layout.keys().chain(added).map(String::as_str)) {
        if cards.iter().all(|card| card.id != name) {
            cards.push(card(name, &links, catalog));
        }
    }
    layout::place(&mut cards, &links, library);
    cards
}

fn card(name: &str, links: &[Hop<'_>], catalog: Option<&Catalog>) -> Card {
    let both_ways = links.iter().flat_map(|link| [*link, link.reversed()]);
    let keys: Vec<_> = both_ways
        .filter(|link| link.start() == name)
        .flat_map(|link| link.keys().map(|(own, _)| own).collect::<Vec<_>>())
        .collect();
    let table = catalog.and_then(|catalog| catalog.table_named(name));
    let mut card =
        blank_card(name.to_owned(), &Default::default(), table.map_or(CardKind::Table, table_kind));
    if let Some(table) = table {
        card.rows = table.rows.map(words::rounded);
        card.description.clone_from(&table.comment);
        card.columns.extend(table.columns.iter().map(|column| CardColumn {
            comment: column.comment.clone(),
            sorting_key: table.sorting_key.contains(&column.name),
            ..bare_column(&column.name, String::new(), Some(&column.data_type))
        }));
    }
    // A key that the table lacks still gets a row, for its line to end at.
    for key in keys {
        match card.columns.iter_mut().find(|column| column.name == key) {
            Some(column) => column.join_key = true,
            None => card
                .columns
                .push(CardColumn { join_key: true, ..bare_column(key, String::new(), None) }),
        }
    }
    card
}

fn relationship(
    project: &Project,
    relationship: &Relationship,
    catalog: Option<&Catalog>,
) -> RelationshipView {
    let known = project.relationships();
    let route = hops(relationship, known);
    let problem = match catalog {
        Some(catalog) => check(relationship, known, catalog).as_ref().map(words::problem),
        None => route.as_ref().err().cloned(),
    };
    let route = route.unwrap_or_default();
    let tables = route.first().map(Hop::start).into_iter().chain(route.iter().map(Hop::end));
    let uses = project.relationship_uses(&relationship.name);
    RelationshipView {
        spec: specs::of(relationship),
        badge: specs::badge(relationship),
        route: specs::route(relationship),
        tables: tables.map(str::to_owned).collect(),
        links: route.iter().map(|link| link.name.to_owned()).collect(),
        warning: warning(&uses),
        queries: uses.queries,
        problem,
    }
}

fn warning(uses: &Uses) -> Option<String> {
    let users: Vec<_> = uses.queries.iter().chain(&uses.chains).map(String::as_str).collect();
    (!users.is_empty()).then(|| format!("`{}` will stop working.", users.join("`, `")))
}
