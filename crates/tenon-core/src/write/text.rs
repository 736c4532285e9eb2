//! Putting a statement together from checked pieces.

use std::fmt::Display;

use super::{CompiledWrite, Rows, TableName};
use crate::catalog::{Catalog, Table};
use crate::compile::{Compiled, compile};
use crate::context::Context;
use crate::definition::Definition;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::path::{NodeId, NodePath};
use crate::quote;
use crate::statement::Statement;
use crate::suggest::closest;
use crate::syntax::{Expr, ExprKind, Item, Select, parse_expr, print_expr, print_select};
use crate::types::DataType;
use crate::value::Value;

/// A statement being written twice: with parameters, and with their values in place.
pub(super) struct Text<'a> {
    context: Context<'a>,
    pub out: CompiledWrite,
}

/// A query in both of those forms.
pub(super) struct Forms {
    pub bound: Select,
    pub inline: Select,
}

impl<'a> Text<'a> {
    pub(super) fn new(context: &Context<'a>) -> Self {
        Self { context: *context, out: CompiledWrite::default() }
    }

    /// Adds SQL that is Tenon's own, or that the printer has made.
    pub(super) fn put(&mut self, sql: impl Display) {
        let sql = sql.to_string();
        self.put_forms(&sql, &sql);
    }

    pub(super) fn put_if(&mut self, condition: bool, sql: &str) {
        if condition {
            self.put(sql);
        }
    }

    pub(super) fn put_forms(&mut self, bound: &str, inline: &str) {
        self.out.statement.sql.push_str(bound);
        self.out.inline.push_str(inline);
    }

    pub(super) fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut print: impl FnMut(&mut Self, T),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            self.put_if(index > 0, separator);
            print(self, item);
        }
    }

    pub(super) fn refuse(&mut self, code: Code, message: impl Into<String>) -> &mut Diagnostic {
        self.out.diagnostics.push_mut(Diagnostic::error(code, NodePath::default(), message))
    }

    /// Always in quotes, since these statements have keywords of their own.
    pub(super) fn name(&mut self, name: &str) {
        if name.is_empty() {
            self.refuse(Code::Syntax, "A name cannot be empty.");
        }
        self.put(std::fmt::from_fn(|f| quote::write_quoted(f, name, '`')));
    }

    pub(super) fn table(&mut self, table: &TableName) {
        if let Some(database) = &table.database {
            self.name(database);
            self.put(".");
        }
        self.name(&table.name);
    }

    /// As a string, so that the server expands a macro such as `{cluster}`.
    pub(super) fn cluster(&mut self, cluster: &Option<String>) {
        self.string(" ON CLUSTER ", cluster);
    }

    pub(super) fn string(&mut self, keyword: &str, text: &Option<String>) {
        if let Some(text) = text {
            self.put(format_args!("{keyword}{}", quote::string(text)));
        }
    }

    pub(super) fn parse(&mut self, text: &str) -> Option<Expr> {
        let parsed = parse_expr(text, NodeId::default());
        parsed
            .map_err(|error| _ = self.refuse(error.code, format!("In `{text}`: {}", error.message)))
            .ok()
    }

    pub(super) fn expr(&mut self, keyword: &str, text: &str) {
        if let Some(expr) = self.parse(text) {
            self.put(format_args!("{keyword}{}", print_expr(&expr)));
        }
    }

    /// An engine or a codec: a word, or a call.
    pub(super) fn word_or_call(&mut self, text: &str) {
        match self.parse(text) {
            Some(call @ Expr { kind: ExprKind::Call(_), .. }) => self.put(print_expr(&call)),
            Some(_) if quote::is_word(text.trim()) => self.put(text.trim()),
            Some(_) => {
                _ = self.refuse(Code::Syntax, format!("`{text}` is neither a word nor a call."))
            }
            None => {}
        }
    }

    pub(super) fn catalog(&self) -> Option<&'a Catalog> {
        self.context.catalog
    }

    /// A table that must exist, if there is a catalog to say.
    pub(super) fn existing(&mut self, table: &TableName) -> Option<&'a Table> {
        let catalog = self.context.catalog?;
        let found = catalog.table(table.database.as_deref(), &table.name);
        if found.is_none() {
            let similar = closest(&table.name, catalog.tables().map(|table| table.name.as_str()));
            let message = format!("There is no table `{}`.", table.name);
            self.refuse(Code::UnknownTable, message).did_you_mean = similar.map(str::to_owned);
        }
        found
    }

    pub(super) fn column_type(
        &mut self,
        table: Option<&'a Table>,
        name: &str,
    ) -> Option<&'a DataType> {
        let table = table?;
        let column = table.column(name);
        if column.is_none() {
            let similar = closest(name, table.columns.iter().map(|column| column.name.as_str()));
            let message = format!("`{}` has no column `{name}`.", table.name);
            self.refuse(Code::UnknownColumn, message).did_you_mean = similar.map(str::to_owned);
        }
        column.map(|column| &column.data_type)
    }

    /// Compiles a query and takes on its parameters. A statement has at most one query.
    pub(super) fn bind(
        &mut self,
        definition: &Definition,
        inputs: &[(String, Value)],
    ) -> Option<Forms> {
        let compiled = compile(definition, &self.context);
        self.out.questions.extend_from_slice(compiled.questions());
        match forms(&compiled, inputs) {
            Ok((forms, params)) => {
                self.out.diagnostics.extend_from_slice(compiled.diagnostics());
                self.out.statement.params = params;
                Some(forms)
            }
            Err(Diagnostics(errors)) => {
                self.out.diagnostics.extend(errors);
                None
            }
        }
    }

    /// The rows of a query, which are also what the statement counts.
    pub(super) fn rows(&mut self, rows: &Rows) -> Option<Forms> {
        let mut forms = self.bind(&rows.definition, &rows.inputs)?;
        // No table has a place for totals.
        (forms.bound.totals, forms.inline.totals) = (false, false);
        self.count(forms.bound.clone().nest("rows"));
        Some(forms)
    }

    pub(super) fn count(&mut self, select: Select) {
        let items = vec![Item::new(ExprKind::call("count", []).at(select.place), None)];
        let sql = print_select(&Select { items, ..select }).sql;
        self.out.count = Some(Statement { sql, params: self.out.statement.params.clone() });
    }

    pub(super) fn select(&mut self, forms: &Forms) {
        self.put_forms(&print_select(&forms.bound).sql, &print_select(&forms.inline).sql);
    }
}

fn forms(
    compiled: &Compiled,
    inputs: &[(String, Value)],
) -> Result<(Forms, Vec<(String, String)>), Diagnostics> {
    let (bound, params) = compiled.bound_tree(inputs)?;
    Ok((Forms { bound: bound.into_owned(), inline: compiled.inline_tree(inputs)? }, params))
}
