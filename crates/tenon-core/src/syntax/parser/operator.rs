//! Operators, by precedence climbing.

use super::{Parsed, Parser};
use crate::syntax::lexer::Token;
use crate::syntax::{BinaryOp, Expr, ExprKind, LogicOp, Name, Precedence};

#[derive(Clone, Copy)]
enum Infix {
    Binary(BinaryOp),
    Logic(LogicOp),
    Function(&'static str, Precedence),
    Between { negated: bool },
    IsNull { negated: bool },
    Conditional,
}

const WORD_OPERATORS: &[(&str, Infix)] = &[
    ("AND", Infix::Logic(LogicOp::And)),
    ("OR", Infix::Logic(LogicOp::Or)),
    ("IN", Infix::Binary(BinaryOp::In { negated: false, global: false })),
    ("NOT IN", Infix::Binary(BinaryOp::In { negated: true, global: false })),
    ("GLOBAL IN", Infix::Binary(BinaryOp::In { negated: false, global: true })),
    ("GLOBAL NOT IN", Infix::Binary(BinaryOp::In { negated: true, global: true })),
    ("LIKE", Infix::Binary(BinaryOp::Like { negated: false, ignore_case: false })),
    ("NOT LIKE", Infix::Binary(BinaryOp::Like { negated: true, ignore_case: false })),
    ("ILIKE", Infix::Binary(BinaryOp::Like { negated: false, ignore_case: true })),
    ("NOT ILIKE", Infix::Binary(BinaryOp::Like { negated: true, ignore_case: true })),
    ("BETWEEN", Infix::Between { negated: false }),
    ("NOT BETWEEN", Infix::Between { negated: true }),
    ("IS NULL", Infix::IsNull { negated: false }),
    ("IS NOT NULL", Infix::IsNull { negated: true }),
    ("IS DISTINCT FROM", Infix::Binary(BinaryOp::Distinct { negated: false })),
    ("IS NOT DISTINCT FROM", Infix::Binary(BinaryOp::Distinct { negated: true })),
    ("MOD", Infix::Binary(BinaryOp::Modulo)),
    ("DIV", Infix::Function("intDiv", Precedence::Product)),
    ("REGEXP", Infix::Function("match", Precedence::Compare)),
];

impl Infix {
    fn precedence(self) -> Precedence {
        match self {
            Infix::Binary(op) => op.precedence(),
            Infix::Logic(LogicOp::And) => Precedence::And,
            Infix::Logic(LogicOp::Or) => Precedence::Or,
            Infix::Function(_, precedence) => precedence,
            Infix::Between { .. } => Precedence::Between,
            Infix::IsNull { .. } => Precedence::Is,
            Infix::Conditional => Precedence::Conditional,
        }
    }
}

impl Parser<'_> {
    pub(super) fn expr(&mut self) -> Parsed<Expr> {
        let start = self.start();
        match self.lambda_params()? {
            Some(params) => {
                let body = Box::new(self.nested(Self::expr)?);
                Ok(self.finish(start, ExprKind::Lambda { params, body }))
            }
            None => self.tighter_than(Precedence::Lambda),
        }
    }

    /// An expression that may name itself with `AS`.
    pub(super) fn aliased_expr(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let expr = self.expr()?;
        Ok(match self.after("AS", Self::name)? {
            Some(name) => self.finish(start, ExprKind::Aliased(Box::new(expr), name)),
            None => expr,
        })
    }

    /// Takes `x ->` or `(x, y) ->`.
    fn lambda_params(&mut self) -> Parsed<Option<Vec<Name>>> {
        let is_name = |ahead| matches!(self.peek_at(ahead), Token::Word | Token::QuotedName);
        let mut last = usize::from(self.peek() == Token::Open);
        while last > 0 && is_name(last) && self.peek_at(last + 1) == Token::Comma {
            last += 2;
        }
        let arrow = if last == 0 { 1 } else { last + 2 };
        if !is_name(last)
            || self.peek_at(arrow) != Token::Arrow
            || last > 0 && self.peek_at(last + 1) != Token::Close
        {
            return Ok(None);
        }
        let params = self.one_or_many(Self::name)?;
        self.advance();
        Ok(Some(params))
    }

    /// An expression whose operators all bind tighter than `floor`.
    pub(super) fn tighter_than(&mut self, floor: Precedence) -> Parsed<Expr> {
        self.nested(|parser| {
            let start = parser.start();
            let mut left = parser.prefix()?;
            while let Some(infix) = parser.eat_infix(floor) {
                parser.sink()?;
                let kind = parser.infix(left, infix)?;
                left = parser.finish(start, kind);
            }
            Ok(left)
        })
    }

    fn prefix(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let kind = if self.eat_words("NOT") {
            ExprKind::Not(Box::new(self.tighter_than(Precedence::Not)?))
        } else if self.peek() == Token::Minus && !self.at_number(1) {
            self.advance();
            ExprKind::Negate(Box::new(self.tighter_than(Precedence::Negate)?))
        } else if self.eat(Token::Plus) {
            return self.tighter_than(Precedence::Negate);
        } else {
            return self.postfix();
        };
        Ok(self.finish(start, kind))
    }

    fn eat_infix(&mut self, floor: Precedence) -> Option<Infix> {
        let before = self.position;
        let infix = match self.peek() {
            Token::Word => self.eat_any(WORD_OPERATORS)?,
            symbol => {
                let infix = symbol_operator(symbol)?;
                self.advance();
                infix
            }
        };
        if infix.precedence() <= floor {
            self.position = before;
            return None;
        }
        Some(infix)
    }

    fn infix(&mut self, left: Expr, infix: Infix) -> Parsed<ExprKind> {
        let precedence = infix.precedence();
        Ok(match infix {
            Infix::Binary(op) => {
                let op = self.quantified(op)?;
                let right = self.tighter_than(precedence)?;
                match op {
                    BinaryOp::Like { negated, ignore_case }
                        if self.peek_at(1) == Token::String && self.eat_words("ESCAPE") =>
                    {
                        let function = [["like", "ilike"], ["notLike", "notILike"]]
                            [usize::from(negated)][usize::from(ignore_case)];
                        ExprKind::call(function, [left, right, self.tighter_than(precedence)?])
                    }
                    _ => ExprKind::Binary(op, Box::new([left, right])),
                }
            }
            Infix::Function(name, _) => {
                ExprKind::call(name, [left, self.tighter_than(precedence)?])
            }
            Infix::Logic(op) => {
                let mut operands = vec![left, self.tighter_than(precedence)?];
                while self.eat_words(if op == LogicOp::And { "AND" } else { "OR" }) {
                    operands.push(self.tighter_than(precedence)?);
                }
                ExprKind::Logic(op, operands)
            }
            Infix::Between { negated } => {
                let low = self.tighter_than(precedence)?;
                self.expect_words("AND")?;
                ExprKind::Between {
                    negated,
                    operands: Box::new([left, low, self.tighter_than(precedence)?]),
                }
            }
            Infix::IsNull { negated } => ExprKind::IsNull { negated, operand: Box::new(left) },
            Infix::Conditional => {
                let then = self.expr()?;
                self.expect(Token::Colon, "`:`")?;
                ExprKind::call("if", [left, then, self.tighter_than(Precedence::Lambda)?])
            }
        })
    }

    /// Reads `= ANY (query)` as `IN` and `!= ALL (query)` as `NOT IN`.
    fn quantified(&mut self, op: BinaryOp) -> Parsed<BinaryOp> {
        let is_any = self.at("ANY") || self.at("SOME");
        if !(is_any || self.at("ALL")) || !self.at_subquery(1) {
            return Ok(op);
        }
        if op != if is_any { BinaryOp::Eq } else { BinaryOp::NotEq } {
            return Err(self.unsupported(
                "this comparison with ANY or ALL",
                "Compare with min() or max() of the subquery.",
            ));
        }
        self.advance();
        Ok(BinaryOp::In { negated: !is_any, global: false })
    }
}

fn symbol_operator(token: Token) -> Option<Infix> {
    Some(Infix::Binary(match token {
        Token::Plus => BinaryOp::Add,
        Token::Minus => BinaryOp::Subtract,
        Token::Star => BinaryOp::Multiply,
        Token::Slash => BinaryOp::Divide,
        Token::Percent => BinaryOp::Modulo,
        Token::Concat => BinaryOp::Concat,
        Token::Eq => BinaryOp::Eq,
        Token::NotEq => BinaryOp::NotEq,
        Token::Less => BinaryOp::Less,
        Token::LessOrEq => BinaryOp::LessOrEq,
        Token::Greater => BinaryOp::Greater,
        Token::GreaterOrEq => BinaryOp::GreaterOrEq,
        Token::NullSafeEq => BinaryOp::Distinct { negated: true },
        Token::Question => return Some(Infix::Conditional),
        _ => return None,
    }))
}
