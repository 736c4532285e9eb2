//! Function calls, their special forms, and windows.

use super::{Parsed, Parser};
use crate::quote;
use crate::syntax::lexer::Token;
use crate::syntax::{
    BinaryOp, Bound, Call, Expr, ExprKind, Frame, Modifiers, Name, Precedence, Star, Unit, Window,
};

const DATE_PARTS: &[(&str, &str)] = &[
    ("SECOND", "toSecond"),
    ("MINUTE", "toMinute"),
    ("HOUR", "toHour"),
    ("DAY", "toDayOfMonth"),
    ("WEEK", "toISOWeek"),
    ("MONTH", "toMonth"),
    ("QUARTER", "toQuarter"),
    ("YEAR", "toYear"),
    ("DOW", "toDayOfWeek"),
    ("DOY", "toDayOfYear"),
    ("EPOCH", "toUnixTimestamp"),
];

impl Parser<'_> {
    pub(super) fn call(&mut self) -> Parsed<ExprKind> {
        if self.peek() == Token::QuotedName {
            return Err(self.error("Write a function's name without quotes."));
        }
        if self.at("COLUMNS") || self.at("untuple") {
            return Err(self.unsupported(self.text_at(0), "List the columns."));
        }
        let name = self.name()?;
        self.advance();
        match self.special_form(&name)? {
            Some(kind) => self.expect(Token::Close, "`)`").map(|_| kind),
            None => self.plain_call(name),
        }
    }

    /// The inside of `CAST(x AS T)` and its kin, up to the closing parenthesis.
    fn special_form(&mut self, name: &str) -> Parsed<Option<ExprKind>> {
        let is = |word: &str| name.eq_ignore_ascii_case(word);
        Ok(Some(if is("CAST") {
            let operand = self.expr()?;
            if self.eat_words("AS") {
                operand.cast(self.type_text()?).kind
            } else {
                self.expect(Token::Comma, "AS and a type")?;
                ExprKind::call("CAST", [operand, self.expr()?])
            }
        } else if is("EXTRACT") && self.is_word_at(1, "FROM") {
            let function = self
                .eat_any(DATE_PARTS)
                .ok_or_else(|| self.expected("a part of a date, such as YEAR"))?;
            self.advance();
            self.expr()?.apply(function).kind
        } else if is("TRIM")
            && !matches!(self.peek_at(1), Token::Close | Token::Comma | Token::Dot)
            && let Some(function) = self.eat_any(&[
                ("BOTH", "trimBoth"),
                ("LEADING", "trimLeft"),
                ("TRAILING", "trimRight"),
            ])
        {
            let characters = self.expr()?;
            self.expect_words("FROM")?;
            ExprKind::call(function, [self.expr()?, characters])
        } else if is("SUBSTRING") {
            let mut args = vec![self.aliased_expr()?];
            while self.eat(Token::Comma) || self.eat_words("FROM") || self.eat_words("FOR") {
                args.push(self.aliased_expr()?);
            }
            ExprKind::call("substring", args)
        } else {
            return Ok(None);
        }))
    }

    fn plain_call(&mut self, mut name: Name) -> Parsed<ExprKind> {
        let mut modifiers = Modifiers::default();
        let mut args = self.arguments(&mut modifiers)?;
        if self.eat(Token::Open) {
            modifiers.params = Some(std::mem::replace(&mut args, self.arguments(&mut modifiers)?));
        }
        if name.eq_ignore_ascii_case("count") {
            name = "count".into();
            let is_star =
                |arg: &Expr| matches!(&arg.kind, ExprKind::Star(star) if **star == Star::default());
            args.retain(|arg| modifiers.distinct || !is_star(arg));
        }
        if self.peek() == Token::Word {
            if self.at("FILTER") && self.peek_at(1) == Token::Open {
                self.advance();
                args.push(self.parenthesized(|parser| {
                    parser.expect_words("WHERE").and_then(|()| parser.expr())
                })?);
                if std::mem::take(&mut modifiers.distinct) {
                    name.push_str("Distinct");
                }
                name.push_str("If");
            }
            modifiers.respect_nulls =
                self.eat_any(&[("RESPECT NULLS", true), ("IGNORE NULLS", false)]);
            modifiers.window = self.after("OVER", Self::window)?;
        }
        let modifiers = (modifiers != Modifiers::default()).then(|| Box::new(modifiers));
        Ok(plain_equivalent(Call { name, args, modifiers, is_aggregate: false }))
    }

    fn arguments(&mut self, modifiers: &mut Modifiers) -> Parsed<Vec<Expr>> {
        if self.at("SELECT") || self.at("WITH") {
            let start = self.start();
            let select = Box::new(self.query()?);
            self.expect(Token::Close, "`)`")?;
            return Ok(vec![self.finish(start, ExprKind::Subquery(select))]);
        }
        modifiers.distinct |= self.eat_words("DISTINCT");
        let mut args = self.list_until(Token::Close, Self::aliased_expr)?;
        // In `f(x, y -> x + y, a, b)` the names before the arrow are all the lambda's.
        let leading = args.iter().take_while(|arg| arg.as_bare_name().is_some()).count();
        if let (names, [Expr { kind: ExprKind::Lambda { params, .. }, place }, ..]) =
            args.split_at_mut(leading)
            && !self.text[place.span()].starts_with('(')
        {
            params.splice(0..0, names.iter().filter_map(Expr::as_bare_name).cloned());
            args.drain(..leading);
        }
        Ok(args)
    }

    pub(super) fn window(&mut self) -> Parsed<Window> {
        if self.peek() != Token::Open {
            return Ok(Window { base: Some(self.name()?), ..Window::default() });
        }
        self.parenthesized(|parser| {
            let starts_clause =
                ["PARTITION", "ROWS", "RANGE", "GROUPS"].iter().any(|word| parser.at(word));
            let has_base = parser.peek() != Token::Close
                && !starts_clause
                && !quote::is_keyword(parser.text_at(0));
            Ok(Window {
                base: has_base.then(|| parser.name()).transpose()?,
                partition_by: parser
                    .after("PARTITION BY", |parser| parser.list(Self::expr))?
                    .unwrap_or_default(),
                order_by: parser
                    .after("ORDER BY", |parser| parser.list(Self::order))?
                    .unwrap_or_default(),
                frame: parser.frame()?,
            })
        })
    }

    fn frame(&mut self) -> Parsed<Option<Frame>> {
        let Some(by_range) = self.eat_any(&[("ROWS", false), ("RANGE", true)]) else {
            return Ok(None);
        };
        let bounds = if self.eat_words("BETWEEN") {
            let first = self.bound()?;
            self.expect_words("AND")?;
            [first, self.bound()?]
        } else {
            [self.bound()?, Bound::CurrentRow]
        };
        Ok(Some(Frame { by_range, bounds }))
    }

    fn bound(&mut self) -> Parsed<Bound> {
        if self.eat_words("CURRENT ROW") {
            return Ok(Bound::CurrentRow);
        }
        let distance = if self.eat_words("UNBOUNDED") {
            None
        } else {
            Some(self.tighter_than(Precedence::Compare)?)
        };
        if self.eat_words("FOLLOWING") {
            return Ok(Bound::Following(distance));
        }
        self.expect_words("PRECEDING").map(|()| Bound::Preceding(distance))
    }
}

/// Rewrites calls whose arguments are not all expressions, such as `dateDiff(day, a, b)`.
fn plain_equivalent(mut call: Call) -> ExprKind {
    let is = |names: &[&str]| names.iter().any(|name| call.name.eq_ignore_ascii_case(name));
    if call.modifiers.is_some() {
        return ExprKind::Call(call);
    }
    if let [only] = call.args.as_mut_slice()
        && let ExprKind::Binary(BinaryOp::In { negated: false, global: false }, sides) =
            &mut only.kind
        && is(&["position"])
    {
        let [needle, haystack] = std::mem::take(&mut **sides);
        return ExprKind::call("position", [haystack, needle]);
    }
    let adds = is(&["dateAdd", "date_add", "timestampAdd", "timestamp_add"]);
    let subtracts = is(&["dateSub", "date_sub", "timestampSub", "timestamp_sub"]);
    let op = if adds { BinaryOp::Add } else { BinaryOp::Subtract };
    let unit = call.args.first().and_then(Expr::as_bare_name).and_then(|word| Unit::parse(word));
    match (call.args.as_mut_slice(), unit) {
        ([first, _, _, ..], Some(unit))
            if is(&["dateDiff", "date_diff", "timestampDiff", "timestamp_diff"]) =>
        {
            first.kind = ExprKind::string(unit.name());
        }
        ([_, count, date], Some(unit)) if adds || subtracts => {
            return std::mem::take(date).binary(op, std::mem::take(count).interval(unit)).kind;
        }
        ([date, interval], _) if adds || subtracts => {
            return std::mem::take(date).binary(op, std::mem::take(interval)).kind;
        }
        _ => {}
    }
    ExprKind::Call(call)
}
