//! From a tree to SQL. No text reaches a statement any other way.

mod expr;
mod select;

use std::fmt::{self, Write};
use std::ops::Range;

use super::{Expr, Name, Relation, Sample, Select};
use crate::path::NodeId;
use crate::quote;

/// SQL, and the bytes of it that each part of the definition became.
#[derive(Debug, Clone, Default)]
pub(crate) struct Printed {
    pub sql: String,
    pub spans: Vec<(NodeId, Range<usize>)>,
}

/// Prints a query with one clause a line.
pub(crate) fn print_select(select: &Select) -> Printed {
    let out = Printed { sql: String::with_capacity(1024), spans: Vec::with_capacity(32) };
    let mut printer = Printer { out, indent: Some(0), node: select.place.node };
    printer.select(select);
    printer.out
}

pub(crate) fn print_expr(expr: &Expr) -> String {
    on_one_line(|printer| printer.expr(expr))
}

pub(crate) fn print_relation(relation: &Relation) -> String {
    on_one_line(|printer| printer.relation(relation))
}

pub(crate) fn print_sample(sample: &Sample) -> String {
    on_one_line(|printer| printer.sample(sample))
}

fn on_one_line(print: impl FnOnce(&mut Printer)) -> String {
    let mut printer = Printer { out: Printed::default(), indent: None, node: NodeId::default() };
    print(&mut printer);
    printer.out.sql
}

struct Printer {
    out: Printed,
    /// `None` keeps everything on one line.
    indent: Option<usize>,
    /// The part whose span is open.
    node: NodeId,
}

impl Printer {
    fn text(&mut self, text: &str) {
        self.out.sql.push_str(text);
    }

    fn text_if(&mut self, condition: bool, text: &str) {
        if condition {
            self.text(text);
        }
    }

    fn write(&mut self, write: impl FnOnce(&mut String) -> fmt::Result) {
        // Writing to a `String` cannot fail.
        let _ = write(&mut self.out.sql);
    }

    fn display(&mut self, value: impl fmt::Display) {
        self.write(|sql| write!(sql, "{value}"));
    }

    fn name(&mut self, name: &str) {
        self.write(|sql| quote::write_identifier(sql, name));
    }

    fn alias(&mut self, name: Option<&Name>) {
        if let Some(name) = name {
            self.text(" AS ");
            self.name(name);
        }
    }

    /// Starts a line, or else prints `instead`.
    fn line_or(&mut self, instead: &str) {
        match self.indent {
            Some(indent) => {
                self.text("\n");
                (0..indent).for_each(|_| self.text("  "));
            }
            None => self.text(instead),
        }
    }

    fn line(&mut self, text: &str) {
        self.line_or(" ");
        self.text(text);
    }

    fn indented(&mut self, print: impl FnOnce(&mut Self)) {
        let outer = self.indent;
        self.indent = outer.map(|indent| indent + 1);
        print(self);
        self.indent = outer;
    }

    fn separated<T>(&mut self, items: &[T], separator: &str, mut print: impl FnMut(&mut Self, &T)) {
        for (index, item) in items.iter().enumerate() {
            self.text_if(index > 0, separator);
            print(self, item);
        }
    }

    fn list(&mut self, open: &str, exprs: &[Expr], close: &str) {
        self.text(open);
        self.separated(exprs, ", ", Self::expr);
        self.text(close);
    }

    /// Records what `print` prints as a span of `node`.
    fn part(&mut self, node: NodeId, print: impl FnOnce(&mut Self)) {
        let (outer, start) = (std::mem::replace(&mut self.node, node), self.out.sql.len());
        print(self);
        if node != outer {
            self.out.spans.push((node, start..self.out.sql.len()));
        }
        self.node = outer;
    }
}
