//! `FROM` and joins.

use compact_str::format_compact;

use super::{Parsed, Parser};
use crate::definition::{JoinKind, Strictness};
use crate::syntax::lexer::Token;
use crate::syntax::{Join, Name, Relation, Sample, Source};

const KINDS: &[(&str, JoinKind)] = &[
    ("INNER", JoinKind::Inner),
    ("LEFT", JoinKind::Left),
    ("RIGHT", JoinKind::Right),
    ("FULL", JoinKind::Full),
    ("CROSS", JoinKind::Cross),
];

const STRICTNESSES: &[(&str, Option<Strictness>)] = &[
    ("ALL", None),
    ("ANY", Some(Strictness::Any)),
    ("SEMI", Some(Strictness::Semi)),
    ("ANTI", Some(Strictness::Anti)),
    ("ONLY", Some(Strictness::Anti)),
    ("ASOF", Some(Strictness::Asof)),
];

impl Parser<'_> {
    pub(super) fn sources(&mut self) -> Parsed<Vec<Source>> {
        let mut sources = vec![self.source()?];
        while let Some(source) = self.joined()? {
            sources.push(source);
        }
        Ok(sources)
    }

    fn joined(&mut self) -> Parsed<Option<Source>> {
        let start = self.start();
        if self.eat(Token::Comma) {
            return Ok(Some(Source { join: Some(Join::new(JoinKind::Cross)), ..self.source()? }));
        }
        let array_joins = [
            ("ARRAY JOIN", JoinKind::Inner),
            ("INNER ARRAY JOIN", JoinKind::Inner),
            ("LEFT ARRAY JOIN", JoinKind::Left),
        ];
        if let Some(kind) = self.eat_any(&array_joins) {
            let arrays = Relation::Array(self.list(Self::item)?);
            return Ok(Some(Source {
                join: Some(Join::new(kind)),
                ..Source::new(arrays, self.place_from(start))
            }));
        }
        let Some(mut join) = self.join_operator()? else { return Ok(None) };
        let source = self.source()?;
        join.on = self.after("ON", Self::expr)?;
        if join.on.is_none() && self.eat_words("USING") {
            join.using = if self.peek() == Token::Open {
                self.one_or_many(Self::name)?
            } else {
                self.list(Self::name)?
            };
        }
        if join.kind != JoinKind::Cross && join.on.is_none() && join.using.is_empty() {
            return Err(self.expected("ON or USING"));
        }
        Ok(Some(Source { join: Some(join), ..source }))
    }

    fn join_operator(&mut self) -> Parsed<Option<Join>> {
        if self.at("PASTE") || self.at("NATURAL") {
            return Err(self.unsupported("this kind of join", "Join with ON or USING."));
        }
        let before = self.position;
        let global = self.eat_words("GLOBAL");
        self.eat_words("LOCAL");
        let leading = self.eat_any(STRICTNESSES);
        let kind = self.eat_any(KINDS);
        self.eat_words("OUTER");
        let strictness = leading.or_else(|| self.eat_any(STRICTNESSES)).flatten();
        self.eat_words("OUTER");
        if self.position == before && !self.at("JOIN") {
            return Ok(None);
        }
        self.expect_words("JOIN")?;
        let is_one_sided = matches!(strictness, Some(Strictness::Semi | Strictness::Anti));
        let kind = kind.unwrap_or(if is_one_sided { JoinKind::Left } else { JoinKind::Inner });
        Ok(Some(Join { strictness, global, ..Join::new(kind) }))
    }

    fn source(&mut self) -> Parsed<Source> {
        let start = self.start();
        let mut relation = self.relation()?;
        let place = self.place_from(start);
        let alias = self.alias()?;
        if let (Relation::Query(select), Some(_)) = (&mut relation, &alias) {
            select.column_names = self.column_names()?;
        }
        let is_final = self.eat_words("FINAL");
        let sample = self.after("SAMPLE", Self::sample)?.map(Box::new);
        Ok(Source { alias, is_final, sample, ..Source::new(relation, place) })
    }

    pub(super) fn column_names(&mut self) -> Parsed<Vec<Name>> {
        if self.peek() == Token::Open { self.one_or_many(Self::name) } else { Ok(Vec::new()) }
    }

    pub(super) fn relation(&mut self) -> Parsed<Relation> {
        match self.peek() {
            Token::Open => return Ok(Relation::Query(Box::new(self.parenthesized(Self::query)?))),
            Token::OpenCurly => {
                return Err(
                    self.unsupported("a parameter in place of a table", "Write the table's name.")
                );
            }
            Token::String => {
                return Err(
                    self.unsupported("a path in place of a table", "Read it with file('path').")
                );
            }
            _ => {}
        }
        let first = self.name()?;
        let (database, name) =
            if self.eat(Token::Dot) { (Some(first), self.name()?) } else { (None, first) };
        if self.peek() != Token::Open {
            return Ok(Relation::Table { database, name });
        }
        if database.is_none() && name.eq_ignore_ascii_case("view") {
            return self.relation();
        }
        self.advance();
        Ok(Relation::Function { database, name, args: self.list_until(Token::Close, Self::expr)? })
    }

    pub(super) fn sample(&mut self) -> Parsed<Sample> {
        Ok(Sample { share: self.ratio()?, offset: self.after("OFFSET", Self::ratio)? })
    }

    fn ratio(&mut self) -> Parsed<Name> {
        const WHAT: &str = "a share such as 0.1 or 1/10, or a number of rows";
        let numerator = self.expect(Token::Number, WHAT)?;
        if !self.eat(Token::Slash) {
            return Ok(numerator.into());
        }
        Ok(format_compact!("{numerator}/{}", self.expect(Token::Number, WHAT)?))
    }
}
