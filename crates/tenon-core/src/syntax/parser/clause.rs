//! The clauses after `FROM`.

use super::{Parsed, Parser};
use crate::definition::{Direction, NullsOrder};
use crate::quote;
use crate::syntax::lexer::Token;
use crate::syntax::{Expr, ExprKind, GroupBy, Limit, Name, Order, Select};

impl Parser<'_> {
    pub(super) fn clauses(&mut self, select: &mut Select) -> Parsed<()> {
        select.prewhere = self.after("PREWHERE", Self::aliased_expr)?;
        select.filter = self.after("WHERE", Self::aliased_expr)?;
        select.group_by = self.after("GROUP BY", Self::group_by)?;
        select.totals = self.eat_words("WITH TOTALS");
        select.having = self.after("HAVING", Self::aliased_expr)?;
        select.windows =
            self.after("WINDOW", |parser| parser.list(Self::named_window))?.unwrap_or_default();
        select.qualify = self.after("QUALIFY", Self::aliased_expr)?;
        select.order_by =
            self.after("ORDER BY", |parser| parser.list(Self::order))?.unwrap_or_default();
        if self.at("INTERPOLATE") {
            return Err(self.unsupported(
                "INTERPOLATE",
                "Fill the gaps, then carry values forward with a window function.",
            ));
        }
        self.limits(select)?;
        select.settings = self.after("SETTINGS", Self::settings)?.unwrap_or_default();
        Ok(())
    }

    fn named_window(&mut self) -> Parsed<(Name, crate::syntax::Window)> {
        let name = self.name()?;
        self.expect_words("AS")?;
        Ok((name, self.window()?))
    }

    fn group_by(&mut self) -> Parsed<GroupBy> {
        if self.eat_words("GROUPING SETS") {
            let sets = self.parenthesized(|parser| {
                parser.list(|parser| parser.one_or_many(Self::aliased_expr))
            })?;
            return Ok(GroupBy::Sets(sets));
        }
        if self.peek_at(1) == Token::Open {
            if self.eat_words("ROLLUP") {
                return self.one_or_many(Self::aliased_expr).map(GroupBy::Rollup);
            } else if self.eat_words("CUBE") {
                return self.one_or_many(Self::aliased_expr).map(GroupBy::Cube);
            }
        }
        if self.eat_words("ALL") {
            return Ok(GroupBy::All);
        }
        let mut keys = self.list(Self::aliased_expr)?;
        if let [Expr { kind: ExprKind::Tuple(inside), .. }] = keys.as_mut_slice() {
            keys = std::mem::take(inside);
        }
        Ok(if self.eat_words("WITH ROLLUP") {
            GroupBy::Rollup(keys)
        } else if self.eat_words("WITH CUBE") {
            GroupBy::Cube(keys)
        } else {
            GroupBy::Keys(keys)
        })
    }

    pub(super) fn order(&mut self) -> Parsed<Order> {
        let directions = [
            ("ASC", Direction::Asc),
            ("ASCENDING", Direction::Asc),
            ("DESC", Direction::Desc),
            ("DESCENDING", Direction::Desc),
        ];
        let start = self.start();
        // `ORDER BY ALL` sorts by every output.
        let is_all = self.peek_at(1) != Token::Dot && self.eat_words("ALL");
        Ok(Order {
            expr: if is_all {
                self.finish(start, ExprKind::Star(Box::default()))
            } else {
                self.aliased_expr()?
            },
            direction: self.eat_any(&directions).unwrap_or_default(),
            nulls: self
                .eat_any(&[("NULLS FIRST", NullsOrder::First), ("NULLS LAST", NullsOrder::Last)])
                .unwrap_or_default(),
            collate: self.after("COLLATE", |parser| {
                let locale = parser.expect(Token::String, "a locale in quotes")?;
                Ok(Name::from_utf8_lossy(&quote::unquote(locale)))
            })?,
            fill: self.after("WITH FILL", |parser| {
                let parts = [
                    parser.after("FROM", Self::expr)?,
                    parser.after("TO", Self::expr)?,
                    parser.after("STEP", Self::expr)?,
                ];
                if parser.at("STALENESS") {
                    return Err(parser.unsupported("STALENESS", "Bound the fill with FROM and TO."));
                }
                Ok(Box::new(parts))
            })?,
        })
    }

    fn limits(&mut self, select: &mut Select) -> Parsed<()> {
        let mut limit = self.after("LIMIT", Self::limit)?;
        if let Some(per_value) = limit.take_if(|_| self.eat_words("BY")) {
            select.limit_by = Some((per_value, self.list(Self::aliased_expr)?));
            limit = self.after("LIMIT", Self::limit)?;
        }
        if let Some(limit) = limit {
            select.limit = limit;
            select.with_ties = self.eat_words("WITH TIES");
            return Ok(());
        }
        let row_words = [("ROW", ()), ("ROWS", ())];
        select.limit.offset = self.after("OFFSET", Self::expr)?;
        self.eat_any(&row_words);
        if self.eat_words("FETCH FIRST") || self.eat_words("FETCH NEXT") {
            select.limit.count = Some(self.expr()?);
            self.eat_any(&row_words);
            select.with_ties = self.eat_words("WITH TIES");
            self.eat_words("ONLY");
        }
        Ok(())
    }

    fn limit(&mut self) -> Parsed<Limit> {
        let first = self.expr()?;
        if self.eat(Token::Comma) {
            return Ok(Limit { offset: Some(first), count: Some(self.expr()?) });
        }
        Ok(Limit { count: Some(first), offset: self.after("OFFSET", Self::expr)? })
    }

    pub(super) fn settings(&mut self) -> Parsed<Vec<(Name, Expr)>> {
        self.list(|parser| {
            let name = parser.name()?;
            parser.expect(Token::Eq, "`=`")?;
            let start = parser.start();
            let value = parser.postfix()?;
            match value.kind {
                ExprKind::Number(_) | ExprKind::String(_) | ExprKind::Bool(_) => Ok((name, value)),
                _ => Err(parser
                    .error_from(start, "A setting takes a number, text in quotes, true or false.")),
            }
        })
    }
}
