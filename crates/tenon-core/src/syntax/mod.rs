//! ClickHouse's `SELECT` as a tree, with its parser and printer. Knows nothing of any catalog.

mod build;
mod expr;
pub(crate) mod lexer;
mod parser;
mod printer;
mod select;
#[cfg(test)]
mod tests;
mod unit;
mod walk;

pub(crate) use self::expr::*;
pub(crate) use self::parser::{
    SyntaxError, parse_expr, parse_sample, parse_statement, parse_table_function,
};
pub(crate) use self::printer::{Printed, print_expr, print_relation, print_sample, print_select};
pub(crate) use self::select::*;
pub(crate) use self::unit::Unit;
