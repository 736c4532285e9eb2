//! Operands: literals, names, brackets, and what can follow them.

use compact_str::format_compact;

use super::{Parsed, Parser};
use crate::quote;
use crate::syntax::lexer::Token;
use crate::syntax::{Case, Expr, ExprKind, Member, Name, Placeholder, Precedence, Star, Unit};
use crate::types::DataType;

/// Keywords that the server never takes for a column at the start of an expression.
const RESERVED: &[&str] =
    &["AND", "AS", "DISTINCT", "ELSE", "FROM", "OR", "SELECT", "THEN", "WHEN", "WHERE", "WITH"];

impl Parser<'_> {
    pub(super) fn postfix(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let kind = self.primary()?;
        let mut expr = self.finish(start, kind);
        while self.at_postfix() {
            self.sink()?;
            let kind = if let Some(member) = self.member()? {
                let mut members = vec![member];
                while let Some(member) = self.member()? {
                    members.push(member);
                }
                ExprKind::Member(Box::new(expr), members)
            } else if self.eat(Token::OpenSquare) {
                let index = self.aliased_expr()?;
                self.expect(Token::CloseSquare, "`]`")?;
                ExprKind::Index(Box::new([expr, index]))
            } else {
                self.expect(Token::DoubleColon, "an operator")?;
                // The server casts a bare literal from its text, which keeps a decimal's digits.
                let text = &self.text[expr.place.span()];
                if is_plain_literal(&expr) && !text.starts_with(['(', '\'']) {
                    expr.kind = ExprKind::string(text);
                }
                expr.cast(self.type_text()?).kind
            };
            expr = self.finish(start, kind);
        }
        Ok(expr)
    }

    fn at_postfix(&self) -> bool {
        matches!(self.peek(), Token::OpenSquare | Token::DoubleColon)
            || self.text_at(0).starts_with('.')
    }

    fn member(&mut self) -> Parsed<Option<Member>> {
        if self.peek() == Token::Number
            && let Some(Ok(position)) = self.text_at(0).strip_prefix('.').map(str::parse)
        {
            self.advance();
            return Ok(Some(Member::Position(position)));
        }
        if self.peek() == Token::OpenSquare && self.peek_at(1) == Token::CloseSquare {
            self.position += 2;
            return Ok(Some(Member::Objects));
        }
        if !self.eat(Token::Dot) {
            return Ok(None);
        }
        Ok(Some(if self.eat(Token::Colon) {
            Member::Typed(self.name()?)
        } else if self.eat(Token::Caret) {
            Member::Object(self.name()?)
        } else {
            Member::Name(self.name()?)
        }))
    }

    fn primary(&mut self) -> Parsed<ExprKind> {
        if self.at_number(0) {
            return Ok(ExprKind::Number(self.advance().into()));
        }
        match self.peek() {
            Token::Minus if self.at_number(1) => {
                self.advance();
                Ok(ExprKind::Number(format_compact!("-{}", self.advance())))
            }
            Token::String => Ok(ExprKind::String(quote::unquote(self.advance()))),
            Token::Star => self.star(None),
            Token::OpenCurly => self.placeholder(),
            Token::OpenSquare => {
                self.advance();
                Ok(ExprKind::Array(self.list_until(Token::CloseSquare, Self::aliased_expr)?))
            }
            Token::Open if self.at_subquery(0) => {
                Ok(ExprKind::Subquery(Box::new(self.parenthesized(Self::query)?)))
            }
            Token::Open => self.group(),
            Token::Word if self.peek_at(1) == Token::Dot => self.qualified_name(),
            Token::Word => self.word(),
            Token::QuotedName => self.qualified_name(),
            _ => Err(self.expected("a column, a value or a function")),
        }
    }

    pub(super) fn at_number(&self, ahead: usize) -> bool {
        self.peek_at(ahead) == Token::Number
            || ["inf", "nan", "infinity"].iter().any(|word| self.is_word_at(ahead, word))
                && !matches!(self.peek_at(ahead + 1), Token::Dot | Token::Open)
    }

    /// Whether a query in parentheses starts here. `((SELECT 1) + 1)` is not one, and
    /// `((SELECT 1) UNION ALL (SELECT 2))` is.
    pub(super) fn at_subquery(&self, ahead: usize) -> bool {
        if self.peek_at(ahead) != Token::Open {
            return false;
        }
        if self.peek_at(ahead + 1) != Token::Open {
            return ["SELECT", "WITH", "FROM"].iter().any(|word| self.is_word_at(ahead + 1, word));
        }
        let (mut after, mut open) = (ahead + 2, 1_usize);
        while open > 0 && open <= crate::limits::MAX_DEPTH && self.peek_at(after) != Token::End {
            open += usize::from(self.peek_at(after) == Token::Open);
            open -= usize::from(self.peek_at(after) == Token::Close);
            after += 1;
        }
        ["UNION", "INTERSECT", "EXCEPT"].iter().any(|word| self.is_word_at(after, word))
    }

    /// An expression in parentheses, or a tuple.
    fn group(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let mut items = self.list_until(Token::Close, Self::aliased_expr)?;
        let ends_with_comma = self.tokens[self.position - 2].0 == Token::Comma;
        Ok(match items.len() {
            1 if !ends_with_comma => items.remove(0).kind,
            0 | 1 => ExprKind::call("tuple", items),
            _ => ExprKind::Tuple(items),
        })
    }

    fn word(&mut self) -> Parsed<ExprKind> {
        let next = self.peek_at(1);
        if next == Token::String {
            if let Some(function) = self.eat_any(&[
                ("DATE", "toDate"),
                ("TIMESTAMP", "toDateTime"),
                ("X", "unhex"),
                ("B", "unbin"),
            ]) {
                let start = self.start();
                let text = self.primary()?;
                return Ok(ExprKind::call(function, [self.finish(start, text)]));
            }
        } else if !quote::is_keyword(self.text_at(0)) {
            return self.qualified_name();
        }
        if self.eat_words("NULL") {
            Ok(ExprKind::Null)
        } else if let Some(value) = self.eat_any(&[("TRUE", true), ("FALSE", false)]) {
            Ok(ExprKind::Bool(value))
        } else if self.eat_words("CASE") {
            self.case()
        } else if self.at("EXISTS") && next == Token::Open {
            self.advance();
            Ok(ExprKind::Exists(Box::new(self.parenthesized(Self::query)?)))
        } else if self.at_interval() {
            self.interval()
        } else if next != Token::Open
            && let Some(function) =
                self.eat_any(&[("CURRENT_DATE", "today"), ("CURRENT_TIMESTAMP", "now")])
        {
            Ok(ExprKind::call(function, []))
        } else if RESERVED.iter().any(|word| self.at(word))
            && !(next == Token::Open && (self.at("AND") || self.at("OR")))
        {
            let word = self.text_at(0);
            Err(self.error(format!("Expected a column, a value or a function, but found `{word}`. A column of that name needs backticks.")))
        } else {
            self.qualified_name()
        }
    }

    fn qualified_name(&mut self) -> Parsed<ExprKind> {
        if self.peek_at(1) == Token::Open {
            return self.call();
        }
        let mut parts = Vec::with_capacity(2);
        parts.push(self.name()?);
        while self.peek() == Token::Dot
            && matches!(self.peek_at(1), Token::Word | Token::QuotedName | Token::Star)
        {
            self.advance();
            if self.peek() == Token::Star {
                return self.star(parts.pop());
            }
            parts.push(self.name()?);
        }
        Ok(ExprKind::name(parts))
    }

    fn star(&mut self, qualifier: Option<Name>) -> Parsed<ExprKind> {
        self.advance();
        let mut star = Star { qualifier, ..Star::default() };
        loop {
            if self.at("EXCEPT")
                && !self.at_subquery(1)
                && !["SELECT", "ALL", "DISTINCT"].iter().any(|word| self.is_word_at(1, word))
            {
                self.advance();
                star.except.extend(self.one_or_many(Self::name)?);
            } else if self.eat_words("REPLACE") {
                star.replace.extend(self.one_or_many(|parser| {
                    let expr = parser.expr()?;
                    parser.expect_words("AS")?;
                    Ok((expr, parser.name()?))
                })?);
            } else if self.at("APPLY") {
                return Err(self.unsupported("APPLY", "List the columns, each with its function."));
            } else {
                return Ok(ExprKind::Star(Box::new(star)));
            }
        }
    }

    fn placeholder(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let name = self.expect(Token::Word, "a parameter, written {name:Type}")?.into();
        self.expect(Token::Colon, "`:` and the parameter's type, as in {name:String}")?;
        if self.at("Identifier") {
            return Err(
                self.unsupported("a parameter that stands for a name", "Write the name itself.")
            );
        }
        let start = self.start();
        let data_type = self
            .type_text()?
            .parse::<DataType>()
            .map_err(|error| self.error_from(start, error.message))?;
        self.expect(Token::CloseCurly, "`}`")?;
        Ok(ExprKind::Placeholder(Box::new(Placeholder {
            name,
            data_type: Some(data_type),
            id: None,
        })))
    }

    fn case(&mut self) -> Parsed<ExprKind> {
        let subject = if self.at("WHEN") { None } else { Some(self.expr()?) };
        let mut branches = Vec::new();
        while branches.is_empty() || self.at("WHEN") {
            self.expect_words("WHEN")?;
            let condition = self.expr()?;
            self.expect_words("THEN")?;
            branches.push([condition, self.expr()?]);
        }
        let otherwise = self.after("ELSE", Self::expr)?;
        self.expect_words("END")?;
        Ok(ExprKind::Case(Box::new(Case { subject, branches, otherwise })))
    }

    /// `interval` is also a common name for a column.
    fn at_interval(&self) -> bool {
        self.at("INTERVAL")
            && match self.peek_at(1) {
                _ if self.at_number(1) => true,
                Token::String | Token::Open | Token::OpenCurly | Token::QuotedName => true,
                Token::Minus => Unit::parse(self.text_at(3)).is_some(),
                Token::Word => {
                    !quote::is_keyword(self.text_at(1))
                        || self.peek_at(2) == Token::Open && self.is_word_at(1, "CAST")
                }
                _ => false,
            }
    }

    fn interval(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let mut count = self.tighter_than(Precedence::Concat)?;
        if let ExprKind::String(text) = &count.kind {
            let text = String::from_utf8_lossy(text).into_owned();
            let (number, unit) = text.trim().split_once(' ').unwrap_or((text.trim(), ""));
            if let Ok(number) = number.parse::<i64>()
                && (unit.is_empty() || Unit::parse(unit.trim()).is_some())
            {
                count.kind = ExprKind::number(number);
                if let Some(unit) = Unit::parse(unit.trim()) {
                    return Ok(count.interval(unit).kind);
                }
            }
        }
        Ok(count.interval(self.unit()?).kind)
    }

    pub(super) fn unit(&mut self) -> Parsed<Unit> {
        let unit = Unit::parse(self.text_at(0))
            .ok_or_else(|| self.expected("a unit of time, such as DAY"))?;
        self.advance();
        Ok(unit)
    }
}

impl<'a> Parser<'a> {
    /// The text of a type. It reaches SQL only inside a string, or after being parsed as a type.
    pub(super) fn type_text(&mut self) -> Parsed<&'a str> {
        let start = self.start();
        self.expect(Token::Word, "a type")?;
        self.eat_any(&[("PRECISION", ()), ("UNSIGNED", ()), ("SIGNED", ()), ("VARYING", ())]);
        let mut open = usize::from(self.eat(Token::Open));
        while open > 0 {
            match self.peek() {
                Token::Open => open += 1,
                Token::Close => open -= 1,
                Token::End | Token::Invalid => return Err(self.expected("`)`")),
                _ => {}
            }
            self.advance();
        }
        Ok(&self.text[start..self.end()])
    }
}

fn is_plain_literal(expr: &Expr) -> bool {
    !expr.any(|part| {
        !matches!(part.kind, ExprKind::Number(_) | ExprKind::String(_) | ExprKind::Array(_))
    })
}
