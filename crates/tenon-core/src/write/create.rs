//! Making tables and views.

use super::text::Text;
use super::{Column, Rows, Storage, TableName};
use crate::catalog::TableKind;
use crate::diagnostic::{Code, Severity};
use crate::syntax::{ExprKind, Limit, Relation, Select, Unit, print_select};

const CLOCKS: &[&str] = &["now", "now64", "today", "yesterday"];

/// What every `CREATE` says.
#[derive(Debug, Clone, PartialEq)]
struct Head {
    name: TableName,
    on_existing: OnExisting,
    cluster: Option<String>,
    comment: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum OnExisting {
    Fail,
    Keep,
    Replace,
}

impl Head {
    fn new(name: TableName) -> Self {
        Self { name, on_existing: OnExisting::Fail, cluster: None, comment: None }
    }

    fn print(&self, text: &mut Text<'_>, kind: &str) {
        text.put("CREATE ");
        text.put_if(self.on_existing == OnExisting::Replace, "OR REPLACE ");
        text.put(kind);
        text.put_if(self.on_existing == OnExisting::Keep, "IF NOT EXISTS ");
        text.table(&self.name);
        text.cluster(&self.cluster);
    }
}

/// The methods that fill in a builder's [`Head`].
macro_rules! head_methods {
    () => {
        /// Does nothing if the name is taken.
        pub fn if_not_exists(mut self) -> Self {
            self.head.on_existing = OnExisting::Keep;
            self
        }

        /// Takes the place of what has the name, and so drops its rows.
        pub fn or_replace(mut self) -> Self {
            self.head.on_existing = OnExisting::Replace;
            self
        }

        /// Runs on every server of a cluster, whose name may be a macro such as `{cluster}`.
        pub fn on_cluster(mut self, cluster: impl Into<String>) -> Self {
            self.head.cluster = Some(cluster.into());
            self
        }

        /// Describes it.
        pub fn comment(mut self, text: impl Into<String>) -> Self {
            self.head.comment = Some(text.into());
            self
        }
    };
}

/// `CREATE TABLE`, from columns, a query, or both.
///
/// ```
/// # use tenon_core::{builder::*, write::*};
/// let paid = Query::from("orders").filter(expr("status").eq("paid"));
/// let sql = Write::from(CreateTable::new("paid").if_not_exists().filled_with(paid)).to_sql()?;
/// assert!(sql.starts_with("CREATE TABLE IF NOT EXISTS `paid`\nENGINE = MergeTree"));
/// # Ok::<(), tenon_core::Diagnostics>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct CreateTable {
    head: Head,
    columns: Vec<Column>,
    storage: Storage,
    rows: Option<Rows>,
}

impl CreateTable {
    /// An unsorted `MergeTree` that has no columns yet.
    pub fn new(name: impl Into<TableName>) -> Self {
        let head = Head::new(name.into());
        Self { head, columns: Vec::new(), storage: Storage::default(), rows: None }
    }

    head_methods!();

    /// Adds a column after the others.
    pub fn column(mut self, column: impl Into<Column>) -> Self {
        self.columns.push(column.into());
        self
    }

    /// Sets the engine, the keys, the partitions and the expiry.
    pub fn storage(self, storage: Storage) -> Self {
        Self { storage, ..self }
    }

    /// Inserts a query's rows. With no columns given, the table has the query's.
    pub fn filled_with(self, rows: impl Into<Rows>) -> Self {
        Self { rows: Some(rows.into()), ..self }
    }

    pub(super) fn print(&self, text: &mut Text<'_>) {
        self.head.print(text, "TABLE ");
        if !self.columns.is_empty() {
            text.put(" (\n  ");
            text.each(&self.columns, ",\n  ", |text, column| column.print(text));
            text.put("\n)");
        } else if self.rows.is_none() {
            text.refuse(Code::EmptyQuery, "A table needs columns, or a query to take them from.");
        }
        self.storage.print(text);
        if let Some(forms) = self.rows.as_ref().and_then(|rows| text.rows(rows)) {
            text.put("\nAS (\n");
            text.select(&forms);
            text.put("\n)");
        }
        text.string("\nCOMMENT ", &self.head.comment);
    }
}

/// `CREATE VIEW` and `CREATE MATERIALIZED VIEW`. The query's values and inputs are written in.
///
/// ```
/// # use tenon_core::{builder::*, write::*};
/// let daily = Query::from("orders").column("day").sum("total", "revenue");
/// let view = CreateView::new("daily", daily).materialized_to("daily_totals");
/// assert!(Write::from(view).to_sql()?.starts_with("CREATE MATERIALIZED VIEW `daily`\nTO"));
/// # Ok::<(), tenon_core::Diagnostics>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct CreateView {
    head: Head,
    rows: Rows,
    home: Option<Home>,
    populate: bool,
    refresh: Option<String>,
}

/// Where a materialized view keeps its rows.
#[derive(Debug, Clone, PartialEq)]
enum Home {
    Own(Storage),
    Table(TableName),
}

impl CreateView {
    /// A plain view, which runs its query when it is read.
    pub fn new(name: impl Into<TableName>, rows: impl Into<Rows>) -> Self {
        let (head, rows) = (Head::new(name.into()), rows.into());
        Self { head, rows, home: None, populate: false, refresh: None }
    }

    head_methods!();

    /// Stores the query's result over each block that is inserted into its first table.
    pub fn materialized(self, storage: Storage) -> Self {
        Self { home: Some(Home::Own(storage)), ..self }
    }

    /// Like [`CreateView::materialized`], into a table that exists.
    pub fn materialized_to(self, table: impl Into<TableName>) -> Self {
        Self { home: Some(Home::Table(table.into())), ..self }
    }

    /// Starts a materialized view with the result over the rows that are already there.
    pub fn populate(self) -> Self {
        Self { populate: true, ..self }
    }

    /// Makes a materialized view run its whole query again at an interval such as `1 hour`, in
    /// place of following inserts. Servers have this from 24.10.
    pub fn refresh_every(self, interval: impl Into<String>) -> Self {
        Self { refresh: Some(interval.into()), ..self }
    }

    pub(super) fn print(&self, text: &mut Text<'_>) {
        self.head.print(text, if self.home.is_some() { "MATERIALIZED VIEW " } else { "VIEW " });
        if self.home.is_none() && (self.populate || self.refresh.is_some()) {
            text.refuse(Code::InvalidClause, "Only a materialized view is populated or refreshed.");
        }
        if let Some(interval) = &self.refresh {
            match Unit::parse_interval(interval) {
                Some((count, unit)) => {
                    text.put(format_args!(
                        "\nREFRESH EVERY {count} {}",
                        unit.name().to_uppercase()
                    ));
                }
                None => {
                    let message = format!("`{interval}` is not an interval such as `15 minute`.");
                    text.refuse(Code::InvalidValue, message);
                }
            }
        }
        match &self.home {
            None => {}
            Some(Home::Own(storage)) => storage.print(text),
            Some(Home::Table(table)) => {
                text.put("\nTO ");
                text.table(table);
            }
        }
        // A refreshed view fills itself.
        text.put_if(self.populate && self.refresh.is_none(), "\nPOPULATE");
        if let Some(forms) = text.rows(&self.rows) {
            let follows_inserts = self.home.is_some() && self.refresh.is_none();
            if follows_inserts && let Some(reason) = needs_whole_tables(&forms.bound, text) {
                let message = format!(
                    "A materialized view sees one insert at a time, and this query {reason}, so the \
                     view would not hold the query's result. Refresh it at an interval instead."
                );
                text.refuse(Code::PerInsert, message).severity = Severity::Warning;
            }
            // With placeholders it would be a parameterised view.
            text.put(format_args!("\nAS (\n{}\n)", print_select(&forms.inline).sql));
            text.out.statement.params.clear();
        }
        text.string("\nCOMMENT ", &self.head.comment);
    }
}

/// Why a query's results over the parts of a table do not add up to its result over the whole.
fn needs_whole_tables(select: &Select, text: &Text<'_>) -> Option<&'static str> {
    let mut reason = None;
    select.walk_deep(&mut |expr| match &expr.kind {
        ExprKind::Call(call) if call.is_aggregate => reason = Some("has a measure"),
        ExprKind::Call(call) if CLOCKS.contains(&call.name.as_str()) => {
            reason = Some("reads the clock")
        }
        ExprKind::Subquery(_) | ExprKind::Exists(_) | ExprKind::Table(_) => {
            reason = Some("has a subquery")
        }
        _ => {}
    });
    let mut sources = select.sources.iter().filter(|source| !source.is_array());
    let reads_one_table = match (sources.next(), sources.next()) {
        (Some(only), None) if let Relation::Table { database, name } = &only.relation => {
            let table = text.catalog().and_then(|catalog| catalog.table(database.as_deref(), name));
            let is_plain =
                table.is_none_or(|table| table.kind == TableKind::Table && !table.merges_rows());
            is_plain && !only.is_final && only.sample.is_none() && select.with.is_empty()
        }
        _ => false,
    };
    let picks_rows = select.distinct.is_some()
        || select.group_by.is_some()
        || select.limit_by.is_some()
        || select.limit != Limit::default()
        || select.order_by.iter().any(|order| order.fill.is_some());
    (reason.or(picks_rows.then_some("compares rows with each other")))
        .or((!reads_one_table).then_some("reads more than the rows inserted into one table"))
}
