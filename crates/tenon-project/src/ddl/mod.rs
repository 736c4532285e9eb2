//! `CREATE` statements as data, for plans and for local copies.
//!
//! Only text that the embedded engine has formatted is taken apart here. Its keywords are in
//! capitals and its columns in backticks, so clauses can be found without parsing expressions.

mod clauses;
mod engine;
mod local;
mod parse;
mod server;
mod stand_in;

use std::fmt;

use serde::{Deserialize, Serialize};
use tenon_core::catalog::Table;
use tenon_core::scan::{self, Piece};
use tenon_core::{Catalog, DataType, quote};

pub(crate) use self::clauses::{Clause, Clauses};
pub(crate) use self::engine::{Engine, Family};
pub(crate) use self::local::{Local, refusal, without_scope};
pub(crate) use self::server::{Objects, Stored, mentions, read_stored, texts};
pub(crate) use self::stand_in::{deletes_rows, with_optional_moves};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Name {
    pub(crate) database: String,
    pub(crate) table: String,
}

/// In the order in which they usually depend on each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Table,
    Dictionary,
    View,
    MaterializedView,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Create {
    pub(crate) kind: Kind,
    pub(crate) name: Name,
    pub(crate) columns: Vec<Column>,
    pub(crate) elements: Vec<Element>,
    pub(crate) clauses: Clauses,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Column {
    pub(crate) name: String,
    pub(crate) data_type: String,
    pub(crate) clauses: Clauses,
}

/// An index, a projection or a constraint.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Element {
    pub(crate) keyword: String,
    pub(crate) name: String,
    /// All of it, from the keyword on.
    pub(crate) text: String,
}

impl Name {
    pub(crate) fn new(database: &str, table: &str) -> Self {
        Self { database: database.to_owned(), table: table.to_owned() }
    }

    pub(crate) fn of(table: &Table) -> Self {
        Self::new(&table.database, &table.name)
    }

    /// Reads `table` or `database.table` from the start of some SQL.
    pub(crate) fn parse(sql: &str, database: &str) -> Option<Self> {
        match scan::pieces(sql)[..] {
            [first, Piece { text: ".", .. }, second, ..] => {
                Some(Self { database: first.unquoted()?, table: second.unquoted()? })
            }
            [only, ..] => Some(Self::new(database, &only.unquoted()?)),
            [] => None,
        }
    }

    pub(crate) fn sibling(&self, table: &str) -> Self {
        Self::new(&self.database, table)
    }

    /// As a person would write it while working in `database`.
    pub(crate) fn short(&self, database: &str) -> String {
        match self.database == database {
            true => self.table.clone(),
            false => format!("{}.{}", self.database, self.table),
        }
    }
}

impl Kind {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Table => "table",
            Self::Dictionary => "dictionary",
            Self::View => "view",
            Self::MaterializedView => "materialized view",
        }
    }

    /// What follows `DROP`.
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Table => "TABLE",
            Self::Dictionary => "DICTIONARY",
            Self::View | Self::MaterializedView => "VIEW",
        }
    }
}

impl Create {
    pub(crate) fn get(&self, clause: Clause) -> Option<&str> {
        self.clauses.get(clause)
    }

    pub(crate) fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    pub(crate) fn engine(&self) -> Engine<'_> {
        Engine::parse(self.get(Clause::Engine).unwrap_or("MergeTree"))
    }

    /// Where a materialized view writes, unless it has a table of its own.
    pub(crate) fn target(&self) -> Option<Name> {
        Name::parse(self.get(Clause::To)?, &self.name.database)
    }

    /// Whether dropping it loses rows.
    pub(crate) fn owns_rows(&self) -> bool {
        match self.kind {
            Kind::Table | Kind::MaterializedView => {
                self.target().is_none() && self.engine().owns_rows()
            }
            Kind::Dictionary | Kind::View => false,
        }
    }

    pub(crate) fn key(&self, clause: Clause) -> Vec<&str> {
        scan::key(self.get(clause).unwrap_or_default())
    }

    pub(crate) fn named(&self, name: Name) -> Self {
        Self { name, ..self.clone() }
    }

    /// The statement, starting with `verb` and naming the table as `name`.
    pub(crate) fn sql(&self, verb: &str, name: impl fmt::Display) -> String {
        let mut sql = format!("{verb} {} {name}", self.kind.noun().to_uppercase());
        let clause = |(clause, text): (Clause, &str)| match clause {
            // Only with brackets does every server tell the comment from an alias.
            Clause::Select if self.get(Clause::Comment).is_some() => format!("\nAS ({text})"),
            Clause::Cluster | Clause::To => format!(" {}", clause.with(text)),
            _ => format!("\n{}", clause.with(text)),
        };
        sql.extend(self.clauses.iter().filter(|(each, _)| each.is_in_head()).map(clause));
        let columns = self.columns.iter().map(Column::to_string);
        let members: Vec<_> = columns.chain(self.elements.iter().map(|e| e.text.clone())).collect();
        if !members.is_empty() {
            sql += &format!("\n(\n    {}\n)", members.join(",\n    "));
        }
        sql.extend(self.clauses.iter().filter(|(each, _)| !each.is_in_head()).map(clause));
        sql
    }
}

impl Column {
    pub(crate) fn new(name: &str, data_type: impl ToString) -> Self {
        let (name, data_type) = (name.to_owned(), data_type.to_string());
        Self { name, data_type, clauses: Clauses::default() }
    }

    pub(crate) fn parsed_type(&self) -> DataType {
        DataType::from_server(&self.data_type)
    }

    /// Its `DEFAULT`, `MATERIALIZED`, `ALIAS` or `EPHEMERAL`.
    pub(crate) fn formula(&self) -> Option<(Clause, &str)> {
        use Clause::{Alias, Default, Ephemeral, Materialized};
        self.clauses.iter().find(|(c, _)| matches!(c, Default | Materialized | Alias | Ephemeral))
    }

    pub(crate) fn is_stored(&self) -> bool {
        !matches!(self.formula(), Some((Clause::Alias | Clause::Ephemeral, _)))
    }
}

/// A table as relationships and reports name it.
pub(crate) fn table_name(table: &Table, catalog: &Catalog) -> String {
    Name::of(table).short(catalog.database())
}

/// Column names as SQL, with commas between them.
pub(crate) fn name_list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    Vec::from_iter(names.into_iter().map(|name| quote::identifier(name).to_string())).join(", ")
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", quote::identifier(&self.database), quote::identifier(&self.table))
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Bare, these would start an index or the like.
        const AMBIGUOUS: [&str; 5] = ["INDEX", "PROJECTION", "CONSTRAINT", "PRIMARY", "FOREIGN"];
        match AMBIGUOUS.iter().any(|word| word.eq_ignore_ascii_case(&self.name)) {
            true => write!(f, "`{}`", self.name)?,
            false => write!(f, "{}", quote::identifier(&self.name))?,
        }
        if !self.data_type.is_empty() {
            write!(f, " {}", self.data_type)?;
        }
        self.clauses.iter().try_for_each(|(clause, text)| write!(f, " {}", clause.with(text)))
    }
}

impl fmt::Display for Create {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sql("CREATE", &self.name))
    }
}
