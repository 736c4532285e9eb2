//! Differences between two statements that make no difference to the table.

use tenon_core::scan::{self, PieceKind};

use crate::ddl::{
    Clause, Create, Engine, Family, Kind, Local, Name, refusal, texts, with_optional_moves,
};
use crate::error::Result;
use crate::text::digest;

pub(super) const GRANULARITY: &str = "index_granularity";
/// What a server shows in place of a password.
const HIDDEN: &str = "[HIDDEN]";

/// `wanted`, spelt as `current` wherever the two mean the same.
pub(super) async fn settle(
    local: &Local,
    current: &Create,
    wanted: &Create,
    ignore_ttl: bool,
) -> Result<Create> {
    let mut wanted = wanted.clone();
    if wanted == *current {
        return Ok(wanted);
    }
    let is_merge_tree = current.owns_rows() && wanted.engine().family() == Family::MergeTree;
    let mut settings = wanted.clauses.settings();
    // The server writes its own default into every table.
    if let Some(own) = current.clauses.settings().swap_remove(GRANULARITY).filter(|_| is_merge_tree)
    {
        settings.entry(GRANULARITY.to_owned()).or_insert(own);
    }
    for (name, text) in &mut settings {
        let own = current.clauses.settings().swap_remove(name);
        if let Some(own) = own.filter(|own| same_arguments(own, text, &wanted.name)) {
            *text = own;
        }
    }
    wanted.clauses.set_settings(settings);

    let stated = |clause| wanted.get(clause).unwrap_or_default();
    let sorted_by =
        if stated(Clause::OrderBy).is_empty() { Clause::PrimaryKey } else { Clause::OrderBy };
    let source = current.get(Clause::Source).unwrap_or_default();
    let mut same = vec![
        (Clause::Engine, same_engine(&current.engine(), &wanted.engine(), &wanted.name)),
        (Clause::Source, same_arguments(source, stated(Clause::Source), &wanted.name)),
        (Clause::Settings, current.clauses.settings() == wanted.clauses.settings()),
        (Clause::PartitionBy, current.key(Clause::PartitionBy) == wanted.key(Clause::PartitionBy)),
        (Clause::OrderBy, current.key(Clause::OrderBy) == wanted.key(sorted_by)),
        (Clause::PrimaryKey, same_primary_key(current, &wanted)),
        (Clause::To, current.target() == wanted.target()),
        (Clause::Definer, ["", "CURRENT_USER"].contains(&stated(Clause::Definer))),
        (Clause::Security, stated(Clause::Security).is_empty()),
        (Clause::Ttl, ignore_ttl),
    ];
    let query = current.get(Clause::Select).unwrap_or_default();
    let is_masked =
        query.contains(HIDDEN) && same_arguments(query, stated(Clause::Select), &wanted.name);
    same.push((Clause::Select, is_masked));
    let same: Vec<_> = same.into_iter().filter_map(|(clause, is)| is.then_some(clause)).collect();
    wanted.clauses.copy(&current.clauses, &same);
    for column in wanted.columns.iter_mut().filter(|_| ignore_ttl) {
        if let Some(own) = current.column(&column.name) {
            column.clauses.copy(&own.clauses, &[Clause::Ttl]);
        }
    }
    let place = |text: &str| current.elements.iter().position(|each| each.text == text);
    wanted.elements.sort_by_key(|element| place(&element.text).unwrap_or(usize::MAX));
    settle_brackets(local, current, wanted).await
}

/// An `ALTER` that extends the sorting key leaves the primary key, so a file need not state it.
pub(super) fn same_primary_key(current: &Create, wanted: &Create) -> bool {
    let stated = current.get(Clause::PrimaryKey).map(|_| Clause::PrimaryKey);
    let key = current.key(stated.unwrap_or(Clause::OrderBy));
    match wanted.get(Clause::PrimaryKey) {
        Some(_) => key == wanted.key(Clause::PrimaryKey),
        None => wanted.key(Clause::OrderBy).starts_with(&key),
    }
}

fn same_engine(current: &Engine<'_>, wanted: &Engine<'_>, name: &Name) -> bool {
    // A hosted service makes every MergeTree a shared one.
    if current.name.starts_with("Shared") {
        return same_arguments(&current.unreplicated(), &wanted.unreplicated(), name);
    }
    let [own, stated] = [current, wanted].map(|engine| engine.keeper_arguments().join(", "));
    current.name == wanted.name
        && (stated.is_empty() || same_arguments(&own, &stated, name))
        && same_arguments(&current.unreplicated(), &wanted.unreplicated(), name)
}

/// A server turns the names among an engine's arguments into strings, fills in the database and
/// the macros `{database}` and `{table}`, and hides secrets.
fn same_arguments(current: &str, wanted: &str, name: &Name) -> bool {
    let [current, wanted] = [current, wanted].map(|text| {
        let text = text.replace("currentDatabase()", "'{database}'");
        let value = |token: scan::Piece<'_>| match token.unquoted() {
            Some(text) if token.kind == PieceKind::String => {
                text.replace("{database}", &name.database).replace("{table}", &name.table)
            }
            other => other.unwrap_or_else(|| token.text.to_owned()),
        };
        Vec::from_iter(scan::tokens(&text).map(value))
    });
    current.len() == wanted.len()
        && current.iter().zip(&wanted).all(|(own, stated)| own == stated || own.contains(HIDDEN))
}

/// Newer servers keep needless brackets and older ones drop them. The parser says which they are.
async fn settle_brackets(local: &Local, current: &Create, mut wanted: Create) -> Result<Create> {
    let differs =
        |own: &str, stated: &str| own != stated && unbracketed(own) == unbracketed(stated);
    let mut trial = wanted.clone();
    let columns = trial.columns.iter_mut();
    let columns = columns.filter_map(|c| Some((&current.column(&c.name)?.clauses, &mut c.clauses)));
    for (own, stated) in columns.chain([(&current.clauses, &mut trial.clauses)]) {
        for (clause, text) in own.iter() {
            if stated.get(clause).is_some_and(|stated| differs(text, stated)) {
                stated.set(clause, Some(text));
            }
        }
    }
    for element in &mut trial.elements {
        if let Some(own) = current.elements.iter().find(|own| differs(&own.text, &element.text)) {
            element.text.clone_from(&own.text);
        }
    }
    if trial != wanted {
        let tree = async |create: &Create| {
            refusal(texts::<1>(&local.connection, format!("EXPLAIN AST {create}")).await)
        };
        if tree(&trial).await?.ok().zip(tree(&wanted).await?.ok()).is_some_and(|(a, b)| a == b) {
            wanted = trial;
        }
    }
    Ok(wanted)
}

fn unbracketed(sql: &str) -> Vec<&str> {
    scan::tokens(sql).map(|token| token.text).filter(|text| !["(", ")"].contains(text)).collect()
}

/// Stands for those parts of a table that every server, and a stand-in too, stores alike.
pub(super) fn outline(create: &Create) -> String {
    let mut parts = vec![create.kind.noun().to_owned()];
    if matches!(create.kind, Kind::Table | Kind::Dictionary) {
        parts.extend(create.columns.iter().map(ToString::to_string));
        let mut elements: Vec<_> = create.elements.iter().map(|each| each.text.clone()).collect();
        elements.sort();
        parts.extend(elements);
    }
    if create.kind == Kind::Table && create.engine().family() == Family::MergeTree {
        let keys = [Clause::PartitionBy, Clause::OrderBy, Clause::SampleBy];
        parts.extend(keys.map(|key| create.key(key).join(", ")));
        parts.extend(create.get(Clause::Ttl).map(with_optional_moves));
    }
    let rest = [Clause::Select, Clause::Comment];
    parts.extend(rest.iter().filter_map(|&clause| create.get(clause)).map(str::to_owned));
    digest(&unbracketed(&parts.join("; ")).join(" "))
}
