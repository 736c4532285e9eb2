//! Taking a formatted `CREATE` statement apart.

use tenon_core::scan::{self, Piece, PieceKind};

use super::clauses::{Clause, Clauses, text_of};
use super::{Column, Create, Element, Kind, Name};

const HEAD: &[Clause] = &[Clause::Uuid, Clause::Cluster, Clause::Refresh, Clause::To];
const DICTIONARY: &[Clause] = {
    use Clause::*;
    &[PrimaryKey, Source, Lifetime, Layout, Range, Settings, Comment]
};
#[rustfmt::skip]
const TABLE: &[Clause] = {
    use Clause::*;
    &[
        Like, Engine, PartitionBy, PrimaryKey, OrderBy, UniqueKey, SampleBy, Ttl, Settings,
        Populate, Empty, Definer, Security, Comment,
    ]
};
#[rustfmt::skip]
const COLUMN: &[Clause] = {
    use Clause::*;
    &[
        Default, Materialized, Alias, Ephemeral, Expression, Hierarchical, Bidirectional, Injective,
        IsObjectId, ColumnComment, Codec, Statistics, Ttl, PrimaryKey, Settings,
    ]
};

impl Create {
    /// `None` for any other statement. A name with no database is in `database`.
    pub(crate) fn parse(sql: &str, database: &str) -> Option<Self> {
        let pieces = scan::pieces(sql);
        let (kind, rest) = opening(&pieces)?;
        let name_length = if rest.get(1).is_some_and(|dot| dot.text == ".") { 3 } else { 1 };
        let (name, rest) = rest.split_at_checked(name_length)?;
        let name = Name::parse(text_of(sql, name), database)?;

        let is_query = |piece: &Piece<'_>| ["SELECT", "WITH"].contains(&piece.text);
        let query = rest.windows(2).position(|pair| {
            pair[0].text == "AS" && (is_query(&pair[1]) || pair[1].kind == PieceKind::Brackets)
        });
        let (rest, query) = rest.split_at(query.unwrap_or(rest.len()));
        let known = if kind == Kind::Dictionary { DICTIONARY } else { TABLE };
        // A refresh has settings of its own.
        let starts_tail = |at: usize| {
            known.iter().any(|c| *c != Clause::Settings && c.starts(&rest[at..]).is_some())
        };
        let head = (0..rest.len()).find(|&at| rest[at].inside().is_some() || starts_tail(at));
        let (head, tail) = rest.split_at(head.unwrap_or(rest.len()));
        let members = tail.first().and_then(Piece::inside);
        let (stray, mut clauses) = Clauses::split(sql, &tail[members.iter().count()..], known);
        let (stray_in_head, head) = Clauses::split(sql, head, HEAD);
        clauses.copy(&head, HEAD);
        clauses.set(Clause::Select, query.get(1..).map(|query| text_of(sql, query)));
        clauses.remove(&[Clause::Uuid]);
        if clauses.get(Clause::To).is_some_and(|target| target.starts_with("INNER UUID")) {
            clauses.remove(&[Clause::To]);
        }

        let mut create = Self { kind, name, columns: Vec::new(), elements: Vec::new(), clauses };
        for member in scan::list(members.unwrap_or_default()) {
            create.add_member(member)?;
        }
        (stray.is_empty() && stray_in_head.is_empty()).then_some(create)
    }

    fn add_member(&mut self, text: &str) -> Option<()> {
        let pieces = scan::pieces(text);
        let (first, rest) = pieces.split_first()?;
        if first.kind == PieceKind::Word {
            let (keyword, name) = (first.text.to_owned(), rest.first()?.unquoted()?);
            self.elements.push(Element { keyword, name, text: text.to_owned() });
        } else {
            let (data_type, clauses) = Clauses::split(text, rest, COLUMN);
            self.columns.push(Column { clauses, ..Column::new(&first.unquoted()?, data_type) });
        }
        Some(())
    }
}

/// What is made, and the pieces from its name on.
fn opening<'a, 'b>(pieces: &'a [Piece<'b>]) -> Option<(Kind, &'a [Piece<'b>])> {
    let after = |pieces: &'a [Piece<'b>], words: &str| {
        let (first, rest) = pieces.split_at_checked(words.split(' ').count())?;
        first.iter().map(|piece| piece.text).eq(words.split(' ')).then_some(rest)
    };
    let rest = after(pieces, "CREATE")?;
    let rest = after(rest, "OR REPLACE").unwrap_or(rest);
    let kinds = [Kind::Table, Kind::Dictionary, Kind::View, Kind::MaterializedView];
    let found = |kind: Kind| Some((kind, after(rest, &kind.noun().to_uppercase())?));
    let (kind, rest) = kinds.into_iter().find_map(found)?;
    Some((kind, after(rest, "IF NOT EXISTS").unwrap_or(rest)))
}
