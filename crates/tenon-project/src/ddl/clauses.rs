//! The keyword-led parts of a `CREATE` statement or of a column.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use tenon_core::scan::{self, Piece, PieceKind};

/// In the order in which they are printed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Clause {
    Uuid,
    Cluster,
    Refresh,
    To,
    /// The `AS` that names a table or a table function to take columns from.
    Like,
    Default,
    Materialized,
    Alias,
    Ephemeral,
    Expression,
    Hierarchical,
    Bidirectional,
    Injective,
    IsObjectId,
    ColumnComment,
    Codec,
    Statistics,
    Engine,
    PartitionBy,
    PrimaryKey,
    OrderBy,
    UniqueKey,
    SampleBy,
    Ttl,
    Source,
    Lifetime,
    Layout,
    Range,
    Settings,
    Populate,
    Empty,
    Definer,
    Security,
    Select,
    Comment,
}

/// The text of each clause, without its keyword.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Clauses(BTreeMap<Clause, String>);

impl Clause {
    /// What says how a table keeps its rows.
    pub(crate) const STORAGE: [Self; 8] = [
        Self::Engine,
        Self::PartitionBy,
        Self::PrimaryKey,
        Self::OrderBy,
        Self::UniqueKey,
        Self::SampleBy,
        Self::Ttl,
        Self::Settings,
    ];

    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Uuid => "UUID",
            Self::Cluster => "ON CLUSTER",
            Self::Refresh => "REFRESH",
            Self::To => "TO",
            Self::Like | Self::Select => "AS",
            Self::Default => "DEFAULT",
            Self::Materialized => "MATERIALIZED",
            Self::Alias => "ALIAS",
            Self::Ephemeral => "EPHEMERAL",
            Self::Expression => "EXPRESSION",
            Self::Hierarchical => "HIERARCHICAL",
            Self::Bidirectional => "BIDIRECTIONAL",
            Self::Injective => "INJECTIVE",
            Self::IsObjectId => "IS_OBJECT_ID",
            Self::ColumnComment | Self::Comment => "COMMENT",
            Self::Codec => "CODEC",
            Self::Statistics => "STATISTICS",
            Self::Engine => "ENGINE =",
            Self::PartitionBy => "PARTITION BY",
            Self::PrimaryKey => "PRIMARY KEY",
            Self::OrderBy => "ORDER BY",
            Self::UniqueKey => "UNIQUE KEY",
            Self::SampleBy => "SAMPLE BY",
            Self::Ttl => "TTL",
            Self::Source => "SOURCE",
            Self::Lifetime => "LIFETIME",
            Self::Layout => "LAYOUT",
            Self::Range => "RANGE",
            Self::Settings => "SETTINGS",
            Self::Populate => "POPULATE",
            Self::Empty => "EMPTY",
            Self::Definer => "DEFINER =",
            Self::Security => "SQL SECURITY",
        }
    }

    /// The keyword, then `text`.
    pub(crate) fn with(self, text: &str) -> String {
        use Clause::{Codec, Layout, Lifetime, Range, Source, Statistics};
        let is_call = matches!(self, Codec | Statistics | Source | Lifetime | Layout | Range);
        format!("{}{}{text}", self.keyword(), if is_call || text.is_empty() { "" } else { " " })
    }

    /// Whether it stands before the list of columns.
    pub(super) fn is_in_head(self) -> bool {
        self <= Self::Like
    }

    fn may_be_empty(self) -> bool {
        use Clause::*;
        matches!(
            self,
            Ephemeral | Hierarchical | Bidirectional | Injective | IsObjectId | Populate | Empty
        )
    }

    /// How many of the first pieces are this clause's keyword.
    pub(super) fn starts(self, pieces: &[Piece<'_>]) -> Option<usize> {
        let words = self.keyword().split(' ');
        let length = words.clone().count();
        pieces.get(..length)?.iter().map(|piece| piece.text).eq(words).then_some(length)
    }
}

impl Clauses {
    /// Cuts `pieces` of `sql` at the `known` keywords, and gives also the text before the first.
    pub(super) fn split<'a>(
        sql: &'a str,
        pieces: &[Piece<'_>],
        known: &[Clause],
    ) -> (&'a str, Self) {
        let mut runs: Vec<(Option<Clause>, Vec<Piece<'_>>)> = Vec::new();
        let (mut open, mut body, mut rest) = (None::<Clause>, Vec::<Piece<'_>>::new(), pieces);
        while let Some(piece) = rest.first() {
            // Where a value is due, a word such as `TTL` is a column's name.
            let is_value_due = match body.last() {
                Some(last) => last.kind == PieceKind::Symbol,
                None => open.is_some_and(|clause| !clause.may_be_empty()),
            };
            let mut found = known.iter().filter_map(|&each| Some((each, each.starts(rest)?)));
            if let Some((clause, length)) = found.next().filter(|_| !is_value_due) {
                runs.push((open.replace(clause), std::mem::take(&mut body)));
                rest = &rest[length..];
            } else {
                body.push(*piece);
                rest = &rest[1..];
            }
        }
        runs.push((open, body));
        let clauses = runs.iter().filter_map(|(c, run)| Some(((*c)?, text_of(sql, run).into())));
        (text_of(sql, &runs[0].1), Self(clauses.collect()))
    }

    pub(crate) fn get(&self, clause: Clause) -> Option<&str> {
        self.0.get(&clause).map(String::as_str)
    }

    /// `None` or no text removes it.
    pub(crate) fn set(&mut self, clause: Clause, text: Option<&str>) {
        match text.filter(|text| !text.is_empty() || clause.may_be_empty()) {
            Some(text) => self.0.insert(clause, text.to_owned()),
            None => self.0.remove(&clause),
        };
    }

    pub(crate) fn remove(&mut self, clauses: &[Clause]) {
        self.0.retain(|clause, _| !clauses.contains(clause));
    }

    /// Makes these clauses as `other` has or lacks them.
    pub(crate) fn copy(&mut self, other: &Self, clauses: &[Clause]) {
        clauses.iter().for_each(|&clause| self.set(clause, other.get(clause)));
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Clause, &str)> {
        self.0.iter().map(|(clause, text)| (*clause, text.as_str()))
    }

    /// Each of a table's settings, as `name = value`, by its name.
    pub(crate) fn settings(&self) -> IndexMap<String, String> {
        let members = scan::list(self.get(Clause::Settings).unwrap_or_default());
        let entry = |text: &str| Some((scan::tokens(text).next()?.unquoted()?, text.to_owned()));
        members.into_iter().filter_map(entry).collect()
    }

    pub(crate) fn set_settings(&mut self, settings: IndexMap<String, String>) {
        self.set(Clause::Settings, Some(&Vec::from_iter(settings.into_values()).join(", ")));
    }
}

pub(super) fn text_of<'a>(sql: &'a str, run: &[Piece<'_>]) -> &'a str {
    run.first().zip(run.last()).map_or("", |(first, last)| &sql[first.start..last.range().end])
}
