//! The `ALTER` commands that would bring a table nearer to its file.

use indexmap::IndexMap;
use similar::{Algorithm, DiffTag, capture_diff_slices};
use tenon_core::quote::{identifier, string};
use tenon_core::scan;

use super::widening::is_lossless;
use crate::ddl::{Clause, Column, Create, Element, deletes_rows, with_optional_moves};

/// What follows `ALTER TABLE name`.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Alter {
    pub(super) command: String,
    pub(super) summary: String,
    pub(super) column: Option<String>,
    pub(super) destructive: Option<String>,
    /// An expression that fails on a value that the command could not convert.
    pub(super) conversion: Option<String>,
    /// A command that brings the rows that are there in line, and its summary.
    pub(super) follow_up: Option<(String, String)>,
    pub(super) drops_column: bool,
    /// Whether it takes a name or a type away from those who read the table.
    pub(super) reshapes: bool,
}

impl Alter {
    pub(super) fn new(command: String, summary: String) -> Self {
        Self { command, summary, ..Self::default() }
    }

    fn of(column: &Column, command: String, summary: String) -> Self {
        Self { column: Some(column.name.clone()), ..Self::new(command, summary) }
    }
}

/// Every command that is due, in the order in which they usually work. Each may change what else is.
pub(super) fn due(now: &Create, wanted: &Create, ignore_ttl: bool) -> Vec<Alter> {
    let pairs = || wanted.columns.iter().filter_map(|new| Some((now.column(&new.name)?, new)));
    let mut all = Vec::new();
    all.extend(
        now.elements.iter().filter(|each| !wanted.elements.contains(each)).map(drop_element),
    );
    all.extend(additions(now, wanted));
    all.extend(pairs().flat_map(|(old, new)| column_changes(old, new, ignore_ttl)));
    all.extend(reordering(now, wanted));
    all.extend(wanted.elements.iter().filter(|each| !now.elements.contains(each)).map(add_element));
    all.extend(ttl_change(now, wanted).filter(|_| !ignore_ttl));
    if now.key(Clause::SampleBy) != wanted.key(Clause::SampleBy) {
        let command = wanted.get(Clause::SampleBy).map(|key| format!("MODIFY SAMPLE BY {key}"));
        let command = command.unwrap_or_else(|| "REMOVE SAMPLE BY".to_owned());
        all.push(Alter { reshapes: true, ..Alter::new(command, "Change the sampling key".into()) });
    }
    all.extend(setting_changes(&now.clauses.settings(), &wanted.clauses.settings()));
    all.extend(comment_change(now, wanted));
    // An index can stand in the way of a column's new type. It is then due to be added again.
    let retyped: Vec<_> =
        pairs().filter(|(a, b)| a.data_type != b.data_type).map(|p| &p.0.name).collect();
    let reads_one = |element: &&Element| {
        scan::tokens(&element.text)
            .filter_map(|t| t.unquoted())
            .any(|name| retyped.contains(&&name))
    };
    all.extend(now.elements.iter().filter(reads_one).map(drop_element));
    let gone = now.columns.iter().rev().filter(|column| wanted.column(&column.name).is_none());
    all.extend(gone.map(drop_column));
    all
}

pub(super) fn comment_change(now: &Create, wanted: &Create) -> Option<Alter> {
    let [old, new] = [now, wanted].map(|create| create.get(Clause::Comment).unwrap_or("''"));
    (old != new).then(|| Alter::new(format!("MODIFY COMMENT {new}"), "Change the comment".into()))
}

pub(super) fn setting_changes(
    now: &IndexMap<String, String>,
    wanted: &IndexMap<String, String>,
) -> Vec<Alter> {
    let changed = wanted.iter().filter(|(name, text)| now.get(*name) != Some(text));
    let changed = changed
        .map(|(name, text)| Alter::new(format!("MODIFY SETTING {text}"), format!("Set `{name}`")));
    let gone = now.keys().filter(|name| !wanted.contains_key(*name)).map(|name| {
        Alter::new(format!("RESET SETTING {}", identifier(name)), format!("Reset `{name}`"))
    });
    changed.chain(gone).collect()
}

fn drop_element(Element { keyword, name, .. }: &Element) -> Alter {
    let summary = format!("Drop the {} `{name}`", keyword.to_lowercase());
    Alter::new(format!("DROP {keyword} {}", identifier(name)), summary)
}

fn add_element(Element { keyword, name, text }: &Element) -> Alter {
    let what = format!("the {} `{name}`", keyword.to_lowercase());
    let build = format!("MATERIALIZE {keyword} {}", identifier(name));
    let follow_up = (build, format!("Build {what} for the rows that are there"));
    let follow_up = (keyword != "CONSTRAINT").then_some(follow_up);
    Alter { follow_up, ..Alter::new(format!("ADD {text}"), format!("Add {what}")) }
}

fn drop_column(column: &Column) -> Alter {
    let name = &column.name;
    let (command, summary) =
        (format!("DROP COLUMN {}", identifier(name)), format!("Drop the column `{name}`"));
    let destructive = column.is_stored().then(|| format!("The values of `{name}` are lost."));
    Alter { destructive, drops_column: true, reshapes: true, ..Alter::of(column, command, summary) }
}

/// Where a column goes among those that are there.
fn position(column: &Column, now: &Create, wanted: &Create) -> String {
    let before = wanted.columns.iter().take_while(|other| other.name != column.name);
    match before.filter(|other| now.column(&other.name).is_some()).last() {
        Some(previous) => format!("AFTER {}", identifier(&previous.name)),
        None => "FIRST".to_owned(),
    }
}

/// A sorting key takes only columns that are added in the same statement.
fn additions(now: &Create, wanted: &Create) -> Vec<Alter> {
    let add = |column: &Column| format!("ADD COLUMN {column} {}", position(column, now, wanted));
    let new = wanted.columns.iter().filter(|column| now.column(&column.name).is_none());
    let key = wanted.get(Clause::OrderBy).unwrap_or_default();
    let key_names: Vec<_> = scan::tokens(key).filter_map(|token| token.unquoted()).collect();
    let (in_key, others): (Vec<_>, Vec<_>) =
        new.partition(|column| key_names.contains(&column.name));
    let mut all = Vec::new();
    if now.key(Clause::OrderBy) != wanted.key(Clause::OrderBy) {
        // Columns that go after the same one push each other on.
        let mut commands: Vec<_> = in_key.into_iter().rev().map(add).collect();
        commands.push(format!("MODIFY ORDER BY {key}"));
        all.push(Alter::new(commands.join(", "), format!("Extend the sorting key to `{key}`")));
    }
    let plain = |column: &Column| {
        Alter::of(column, add(column), format!("Add the column `{}`", column.name))
    };
    all.extend(others.into_iter().map(plain));
    all
}

fn reordering(now: &Create, wanted: &Create) -> Option<Alter> {
    let shared = |of: &Create, other: &Create| {
        let names = of.columns.iter().map(|column| column.name.clone());
        Vec::from_iter(names.filter(|name| other.column(name).is_some()))
    };
    let (old, new) = (shared(now, wanted), shared(wanted, now));
    let changes = capture_diff_slices(Algorithm::Myers, &old, &new);
    let first =
        changes.iter().find(|each| matches!(each.tag(), DiffTag::Insert | DiffTag::Replace))?;
    let column = now.column(&new[first.new_range().start])?;
    let place = position(column, now, wanted);
    let command =
        format!("MODIFY COLUMN {} {} {place}", identifier(&column.name), column.data_type);
    Some(Alter::new(command, format!("Move the column `{}`", column.name)))
}

fn column_changes(old: &Column, new: &Column, ignore_ttl: bool) -> Vec<Alter> {
    let (name, column) = (&new.name, identifier(&new.name));
    let modify = format!("MODIFY COLUMN {column}");
    let mut all = Vec::from_iter((old.data_type != new.data_type).then(|| retype(old, new)));
    let mut change = |what: &str, command: String, destructive: Option<String>| {
        let summary = format!("Change the {what} of `{name}`");
        all.push(Alter { destructive, ..Alter::of(new, command, summary) });
    };
    match (old.formula(), new.formula()) {
        (was, is) if was == is => {}
        (_, Some((clause, text))) => {
            let command = format!("{modify} {} {}", old.data_type, clause.with(text));
            change(&clause.keyword().to_lowercase(), command, no_longer_stored(old, new));
        }
        (Some((clause, _)), None) => {
            let keyword = clause.keyword();
            change(&keyword.to_lowercase(), format!("{modify} REMOVE {keyword}"), None);
        }
        (None, None) => {}
    }
    let parts = [
        (Clause::ColumnComment, "comment"),
        (Clause::Codec, "codec"),
        (Clause::Statistics, "statistics"),
        (Clause::Ttl, "TTL"),
        (Clause::Settings, "settings"),
    ];
    for (clause, what) in parts {
        let (was, is) = (old.clauses.get(clause), new.clauses.get(clause));
        if was == is || (clause == Clause::Ttl && ignore_ttl) {
            continue;
        }
        let inside =
            is.and_then(|text| text.strip_prefix('(')?.strip_suffix(')')).unwrap_or_default();
        let command = match (clause, was, is) {
            (Clause::Statistics, Some(_), _) => format!("DROP STATISTICS {column}"),
            (Clause::Statistics, ..) => format!("ADD STATISTICS {column} TYPE {inside}"),
            (Clause::Settings, None, _) => format!("{modify} MODIFY SETTING {inside}"),
            (Clause::Settings, ..) | (_, _, None) => {
                format!("{modify} REMOVE {}", clause.keyword())
            }
            (Clause::ColumnComment, _, Some(text)) => format!("COMMENT COLUMN {column} {text}"),
            (_, _, Some(text)) => format!("{modify} {} {}", old.data_type, clause.with(text)),
        };
        let expires = clause == Clause::Ttl && is.is_some();
        change(what, command, expires.then(|| format!("Expired values of `{name}` are cleared.")));
    }
    all
}

fn no_longer_stored(old: &Column, new: &Column) -> Option<String> {
    let is_lost = old.is_stored() && !new.is_stored();
    is_lost.then(|| format!("The stored values of `{}` are lost.", old.name))
}

fn retype(old: &Column, new: &Column) -> Alter {
    let (name, column) = (&new.name, identifier(&new.name));
    let (from, to) = (old.parsed_type(), new.parsed_type());
    let mut command = format!("MODIFY COLUMN {column} {}", new.data_type);
    let loses_nulls = from.is_nullable() && !to.is_nullable();
    match new.formula() {
        Some((clause, text)) if loses_nulls || new.formula() != old.formula() => {
            command += &format!(" {}", clause.with(text));
        }
        // The engine wants to be told what NULL becomes. The default is then due to be removed.
        None if loses_nulls => {
            command += &format!(" DEFAULT defaultValueOfTypeName({})", string(&to.to_string()));
        }
        _ => {}
    }
    let narrows = old.is_stored() && new.is_stored() && !is_lossless(&from, &to);
    let risk = format!("`{to}` cannot hold every value of `{from}`, so some may change.");
    let summary = format!("Change the type of `{name}` from `{from}` to `{to}`");
    Alter {
        destructive: narrows.then_some(risk).or(no_longer_stored(old, new)),
        reshapes: true,
        conversion: narrows.then(|| format!("CAST({column}, {})", string(&to.to_string()))),
        ..Alter::of(new, command, summary)
    }
}

fn ttl_change(now: &Create, wanted: &Create) -> Option<Alter> {
    let [old, new] = [now, wanted].map(|create| create.get(Clause::Ttl).unwrap_or_default());
    if with_optional_moves(old) == with_optional_moves(new) {
        return None;
    } else if new.is_empty() {
        return Some(Alter::new("REMOVE TTL".to_owned(), "Remove the TTL".to_owned()));
    }
    let rules = scan::list(old);
    let deletes = scan::list(new).iter().any(|rule| deletes_rows(rule) && !rules.contains(rule));
    Some(Alter {
        destructive: deletes.then(|| "Rows that are past the new TTL are deleted.".to_owned()),
        ..Alter::new(format!("MODIFY TTL {new}"), "Change the TTL".to_owned())
    })
}
