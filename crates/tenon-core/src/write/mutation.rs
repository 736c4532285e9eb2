//! Changing and deleting rows. Both statements return once the rows have changed.

use super::TableName;
use super::text::{Forms, Text};
use crate::catalog::Table;
use crate::definition::{Definition, Filter, Query, Relation, SelectItem, Source};
use crate::diagnostic::Code;
use crate::syntax::{Expr, ExprKind, Place, Select, print_expr};
use crate::value::Value;

/// The rows that a statement touches.
#[derive(Debug, Clone, PartialEq)]
struct Scope {
    table: TableName,
    cluster: Option<String>,
    filter: Option<Filter>,
    is_all: bool,
}

/// The methods that fill in a builder's [`Scope`].
macro_rules! scope_methods {
    () => {
        /// Adds a condition that the rows must meet.
        pub fn filter(mut self, filter: impl Into<Filter>) -> Self {
            self.scope.filter = Filter::added(self.scope.filter, filter.into());
            self
        }

        /// Says that having no filter, and so touching every row, is meant.
        pub fn all(mut self) -> Self {
            self.scope.is_all = true;
            self
        }

        /// Runs on every server of a cluster, whose name may be a macro such as `{cluster}`.
        pub fn on_cluster(mut self, cluster: impl Into<String>) -> Self {
            self.scope.cluster = Some(cluster.into());
            self
        }
    };
}

impl Scope {
    fn new(table: TableName) -> Self {
        Self { table, cluster: None, filter: None, is_all: false }
    }

    /// Starts the statement, and compiles `SELECT exprs FROM table WHERE filter`.
    fn start(&self, text: &mut Text<'_>, exprs: Vec<&str>) -> Option<Forms> {
        text.put("ALTER TABLE ");
        text.table(&self.table);
        text.cluster(&self.cluster);
        let TableName { database, name } = self.table.clone();
        let query = Query {
            from: Some(Source::new(Relation::Table { database, name })),
            select: exprs.into_iter().chain(["1"]).map(SelectItem::from).collect(),
            filter: self.filter.clone(),
            ..Query::default()
        };
        let forms = text.bind(&Definition::new(query), &[])?;
        let Select { filter, group_by, having, qualify, items, sources, .. } = &forms.bound;
        let is_plain = group_by.is_none() && having.is_none() && qualify.is_none();
        if !is_plain || items.iter().any(|item| item.expr.level() > crate::outline::Level::Row) {
            let message = "Rows are changed one by one, so no aggregate or window function can be \
                           used. Put it in a subquery.";
            text.refuse(Code::MisplacedAggregate, message);
        } else if filter.is_none() && !self.is_all {
            let message =
                "This would touch every row. Add a filter, or call `all()` if that is meant.";
            text.refuse(Code::InvalidFilter, message);
        } else if self.filter.as_ref().is_some_and(has_empty_choice) {
            let message = "An `any` with no conditions filters nothing, so this would touch more \
                           rows than it seems to. Give it a condition, or leave it out.";
            text.refuse(Code::InvalidFilter, message);
        }
        text.count(Select {
            sources: sources.clone(),
            filter: filter.clone(),
            ..Select::default()
        });
        Some(forms)
    }
}

/// Such a group is most often made from a list that happens to be empty, and is meant to match no row.
fn has_empty_choice(filter: &Filter) -> bool {
    match filter {
        Filter::Any(members) => members.is_empty() || members.iter().any(has_empty_choice),
        Filter::All(members) => members.iter().any(has_empty_choice),
        Filter::Not(inner) => has_empty_choice(inner),
        Filter::Expr(_) | Filter::Compare(_) | Filter::Exists(_) => false,
    }
}

fn put_expr(text: &mut Text<'_>, forms: &Forms, part: impl Fn(&Select) -> Option<&Expr>) {
    let print = |select| part(select).map_or_else(|| "true".to_owned(), print_expr);
    text.put_forms(&print(&forms.bound), &print(&forms.inline));
}

fn finish(text: &mut Text<'_>, forms: &Forms) {
    text.put("\nWHERE ");
    put_expr(text, forms, |select| select.filter.as_ref());
    text.put("\nSETTINGS mutations_sync = 2");
}

/// `ALTER TABLE … UPDATE`. ClickHouse cannot update a column of the sorting or partition key.
///
/// ```
/// # use tenon_core::{builder::*, write::*};
/// let raise = Update::table("prices").set_expr("cents", "cents + 5").set("checked", false);
/// assert!(Write::from(raise.clone()).to_sql().is_err());
/// assert!(Write::from(raise.all()).to_sql()?.contains("`cents` = prices.cents + 5"));
/// # Ok::<(), tenon_core::Diagnostics>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Update {
    scope: Scope,
    values: Vec<(String, Value)>,
    exprs: Vec<(String, String)>,
}

impl Update {
    /// Starts an update, which needs a column to set and a filter or `all()`.
    pub fn table(table: impl Into<TableName>) -> Self {
        Self { scope: Scope::new(table.into()), values: Vec::new(), exprs: Vec::new() }
    }

    scope_methods!();

    /// Gives a column a value, which must fit its type.
    pub fn set(mut self, column: impl Into<String>, value: impl Into<Value>) -> Self {
        self.values.push((column.into(), value.into()));
        self
    }

    /// Gives a column the value of an expression over the row as it was.
    pub fn set_expr(mut self, column: impl Into<String>, expr: impl Into<String>) -> Self {
        self.exprs.push((column.into(), expr.into()));
        self
    }

    pub(super) fn print(&self, text: &mut Text<'_>) {
        if self.values.is_empty() && self.exprs.is_empty() {
            text.refuse(Code::EmptyQuery, "There is nothing to update. Set a column.");
        }
        let exprs = self.exprs.iter().map(|(_, expr)| expr.as_str()).collect();
        let Some(forms) = self.scope.start(text, exprs) else { return };
        let table = text.existing(&self.scope.table);
        text.put(" UPDATE\n  ");
        text.each(&self.values, ",\n  ", |text, (name, value)| assign(text, table, name, value));
        text.put_if(!self.values.is_empty() && !self.exprs.is_empty(), ",\n  ");
        text.each(self.exprs.iter().enumerate(), ",\n  ", |text, (index, (name, _))| {
            text.column_type(table, name);
            text.name(name);
            text.put(" = ");
            put_expr(text, &forms, |select| select.items.get(index).map(|item| &item.expr));
        });
        finish(text, &forms);
    }
}

fn assign<'a>(text: &mut Text<'a>, table: Option<&'a Table>, name: &str, value: &Value) {
    let literal = match text.column_type(table, name) {
        // A bare number with a point would be read as a double on its way to the column.
        Some(data_type) if !data_type.is_text() && !value.is_null() => {
            let encoded = value.to_parameter(data_type);
            encoded
                .map(|text| print_expr(&ExprKind::encoded(&text, data_type).at(Place::default())))
        }
        data_type => value.to_literal(data_type),
    };
    text.name(name);
    match literal {
        Ok(literal) => text.put(format_args!(" = {literal}")),
        Err(error) => _ = text.refuse(Code::InvalidValue, format!("Column `{name}`: {error}")),
    }
}

/// `ALTER TABLE … DELETE`.
///
/// ```
/// # use tenon_core::{builder::*, write::*};
/// let sql = Write::from(Delete::table("cities").filter(expr("id").eq(7))).to_sql()?;
/// assert!(sql.starts_with("ALTER TABLE `cities` DELETE\nWHERE cities.id = 7"));
/// # Ok::<(), tenon_core::Diagnostics>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Delete {
    scope: Scope,
}

impl Delete {
    /// Starts a delete, which needs a filter or `all()`.
    pub fn table(table: impl Into<TableName>) -> Self {
        Self { scope: Scope::new(table.into()) }
    }

    scope_methods!();

    pub(super) fn print(&self, text: &mut Text<'_>) {
        if let Some(forms) = self.scope.start(text, Vec::new()) {
            text.put(" DELETE");
            finish(text, &forms);
        }
    }
}
