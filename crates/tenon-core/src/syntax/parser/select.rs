//! Statements, set operations and the frame of a `SELECT`.

use std::ops::Range;

use super::{Parsed, Parser};
use crate::definition::SetOp;
use crate::syntax::lexer::Token;
use crate::syntax::{COMBINED, Item, Select, With, WithBody};

const LOOSE_SET_OPS: &[(&str, SetOp)] = &[
    ("UNION ALL", SetOp::UnionAll),
    ("UNION DISTINCT", SetOp::UnionDistinct),
    ("UNION", SetOp::UnionDistinct),
    ("EXCEPT DISTINCT", SetOp::ExceptDistinct),
    ("EXCEPT ALL", SetOp::ExceptAll),
    ("EXCEPT", SetOp::ExceptAll),
];

const TIGHT_SET_OPS: &[(&str, SetOp)] = &[
    ("INTERSECT DISTINCT", SetOp::IntersectDistinct),
    ("INTERSECT ALL", SetOp::IntersectAll),
    ("INTERSECT", SetOp::IntersectAll),
];

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> Parsed<(Select, Range<usize>)> {
        let start = self.start();
        if self.peek() == Token::Word
            && !["SELECT", "WITH", "FROM"].iter().any(|word| self.at(word))
        {
            return Err(self.unsupported(
                "a statement other than SELECT",
                "Give one query that starts with SELECT or WITH.",
            ));
        }
        let mut select = self.query()?;
        let span = start..self.end();
        if self.at("INTO OUTFILE") {
            return Err(self.unsupported("INTO OUTFILE", "Remove it and export the result."));
        }
        self.after("FORMAT", Self::name)?;
        if let Some(settings) = self.after("SETTINGS", Self::settings)? {
            if select.combine.is_some() {
                select = select.nest(COMBINED);
            }
            select.settings.extend(settings);
        }
        if self.eat(Token::Semicolon) && !matches!(self.peek(), Token::End | Token::Semicolon) {
            return Err(self.unsupported("a second statement", "Import one query at a time."));
        }
        while self.eat(Token::Semicolon) {}
        Ok((select, span))
    }

    pub(super) fn query(&mut self) -> Parsed<Select> {
        self.nested(|parser| {
            let start = parser.start();
            let with = parser.after("WITH", Self::with_clause)?.unwrap_or_default();
            let mut select = parser.combination(LOOSE_SET_OPS, |parser| {
                parser.combination(TIGHT_SET_OPS, Self::branch)
            })?;
            if !with.is_empty() {
                // The names hold in every branch of a combination.
                if select.combine.is_some() || !select.with.is_empty() {
                    select = select.nest(COMBINED);
                }
                select.with = with;
            }
            select.place = parser.place_from(start);
            Ok(select)
        })
    }

    fn combination(
        &mut self,
        ops: &[(&str, SetOp)],
        operand: fn(&mut Self) -> Parsed<Select>,
    ) -> Parsed<Select> {
        let start = self.start();
        let mut left = operand(self)?;
        let mut previous = None;
        while let Some(op) = self.eat_any(ops) {
            if previous.replace(op) != Some(op) {
                self.sink()?;
                left = Select { combine: Some((op, vec![left])), ..Select::default() };
            }
            let right = operand(self)?;
            if let Some((_, branches)) = &mut left.combine {
                branches.push(right);
            }
            left.place = self.place_from(start);
        }
        Ok(left)
    }

    fn branch(&mut self) -> Parsed<Select> {
        if self.peek() == Token::Open {
            return self.parenthesized(Self::query);
        }
        let start = self.start();
        let mut select = Select {
            with: self.after("WITH", Self::with_clause)?.unwrap_or_default(),
            ..Select::default()
        };
        let leading_from = self.after("FROM", Self::sources)?;
        self.expect_words("SELECT")?;
        if self.eat_words("DISTINCT ON") {
            select.distinct = Some(self.parenthesized(|parser| parser.list(Self::expr))?);
        } else if self.eat_words("DISTINCT") {
            select.distinct = Some(Vec::new());
        } else if self.peek_at(1) != Token::Comma && !self.is_word_at(1, "FROM") {
            self.eat_words("ALL");
        }
        if self.at("TOP") && self.peek_at(1) == Token::Number {
            self.advance();
            select.limit.count = Some(self.postfix()?);
            select.with_ties = self.eat_words("WITH TIES");
        }
        select.items.push(self.item()?);
        while self.eat(Token::Comma) && !self.at("FROM") {
            select.items.push(self.item()?);
        }
        select.sources = match leading_from {
            Some(sources) => sources,
            None => self.after("FROM", Self::sources)?.unwrap_or_default(),
        };
        self.clauses(&mut select)?;
        select.place = self.place_from(start);
        Ok(select)
    }

    pub(super) fn item(&mut self) -> Parsed<Item> {
        Ok(Item::new(self.expr()?, self.alias()?))
    }

    fn with_clause(&mut self) -> Parsed<Vec<With>> {
        let recursive = self.eat_words("RECURSIVE");
        self.list(|parser| {
            let start = parser.start();
            let (name, body) = if parser.at_named_query() {
                let name = parser.name()?;
                let column_names = parser.column_names()?;
                parser.expect_words("AS")?;
                parser.eat_words("MATERIALIZED");
                let select =
                    Box::new(Select { column_names, ..parser.parenthesized(Self::query)? });
                (name, WithBody::Query { select, recursive })
            } else {
                let expr = parser.expr()?;
                parser.expect_words("AS")?;
                (parser.name()?, WithBody::Expr(expr))
            };
            Ok(With { place: parser.place_from(start), name, body })
        })
    }

    /// Tells `name (a, b) AS (query)` from `f(a, b) AS name`.
    fn at_named_query(&self) -> bool {
        let mut after = 1;
        if self.peek_at(1) == Token::Open {
            after = 2;
            while matches!(self.peek_at(after), Token::Word | Token::QuotedName | Token::Comma) {
                after += 1;
            }
            after += 1;
        }
        after +=
            usize::from(self.is_word_at(after, "AS") && self.is_word_at(after + 1, "MATERIALIZED"));
        (self.is_word_at(after, "AS") || self.is_word_at(after, "MATERIALIZED"))
            && self.peek_at(after + 1) == Token::Open
    }
}
