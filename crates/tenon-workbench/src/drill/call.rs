//! The arguments of a measure that is one call, such as `sumIf(price * quantity, paid)`.

use tenon_core::highlight::{TokenClass, highlight};

pub(super) struct Call<'a> {
    function: &'a str,
    /// Each with its offset in the expression.
    arguments: Vec<(usize, &'a str)>,
}

impl<'a> Call<'a> {
    pub(super) fn parse(expr: &'a str) -> Option<Self> {
        let (function, _) = expr.split_once('(')?;
        let is_opaque = |class| matches!(class, TokenClass::String | TokenClass::Comment);
        let opaque: Vec<_> =
            highlight(expr).into_iter().filter(|token| is_opaque(token.class)).collect();
        let (mut arguments, mut start) = (Vec::new(), function.len() + 1);
        let (mut depth, mut quote) = (0, None);
        for (at, symbol) in expr.char_indices().skip_while(|(at, _)| *at <= function.len()) {
            match symbol {
                _ if opaque.iter().any(|token| token.range.contains(&at)) => {}
                _ if quote.is_some() => _ = quote.take_if(|open| *open == symbol),
                '`' | '"' => quote = Some(symbol),
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' if depth > 0 => depth -= 1,
                ',' | ')' if depth == 0 => {
                    arguments.push((start, expr[start..at].trim()));
                    start = at + 1;
                    if symbol == ')' {
                        let call = Self { function: function.trim(), arguments };
                        return expr[start..].trim().is_empty().then_some(call);
                    }
                }
                _ => {}
            }
        }
        None
    }

    /// The condition of an aggregate that ends in `If`.
    pub(super) fn condition(&self) -> Option<(usize, &'a str)> {
        let aggregate = self.function.strip_suffix("If")?;
        let is_aggregate = aggregate.bytes().all(|byte| byte.is_ascii_alphanumeric())
            && !["null", "multi", "throw"].contains(&aggregate);
        self.arguments.last().copied().filter(|_| is_aggregate)
    }

    /// What a sum, an average or the like is taken of.
    pub(super) fn value(&self) -> Option<&'a str> {
        let is_known = ["sum", "avg", "min", "max", "medianExact"]
            .contains(&self.function.trim_end_matches("If"));
        let (_, value) = self.arguments.first().filter(|_| is_known)?;
        Some(*value).filter(|value| !value.to_ascii_uppercase().starts_with("DISTINCT "))
    }
}
