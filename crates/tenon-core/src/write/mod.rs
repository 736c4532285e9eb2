//! Statements that change a database, through the same parser and printer as queries.
//!
//! Each builder is plain data that becomes a [`Write`]. Expressions, types and engines are parsed,
//! names are quoted, and values are checked against their columns' types.
//!
//! ```
//! use tenon_core::builder::*;
//! use tenon_core::write::*;
//!
//! let table = CreateTable::new("rates")
//!     .column(("day", "Date"))
//!     .column(Column::new("rate", "Decimal(9, 4)").default("1"))
//!     .storage(Storage::engine("ReplacingMergeTree").order_by(["day"]));
//! assert!(Write::from(table).to_sql()?.contains("`rate` Decimal(9, 4) DEFAULT 1"));
//!
//! let old = Delete::table("rates").filter(expr("day").lt("2020-01-01"));
//! assert!(Write::from(old).to_sql()?.contains("DELETE\nWHERE rates.day < '2020-01-01'"));
//! assert!(Write::from(Delete::table("rates")).to_sql().is_err());
//! # Ok::<(), tenon_core::Diagnostics>(())
//! ```

mod alter;
mod column;
mod create;
mod insert;
mod mutation;
mod storage;
mod text;

pub use self::alter::{AlterTable, Position};
pub use self::column::Column;
pub use self::create::{CreateTable, CreateView};
pub use self::insert::{Insert, RowEncoder};
pub use self::mutation::{Delete, Update};
pub use self::storage::{Storage, Ttl};
use self::text::Text;
use crate::context::Context;
use crate::definition::{Definition, Query};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::statement::Statement;
use crate::value::Value;

/// A statement that changes a database.
#[derive(Debug, Clone, PartialEq)]
pub struct Write(Kind);

/// Lists the builders, each of which has a `print`.
macro_rules! kinds {
    ($($builder:ident),*) => {
        #[derive(Debug, Clone, PartialEq)]
        enum Kind {
            $($builder(Box<$builder>)),*
        }

        impl Kind {
            fn print(&self, text: &mut Text<'_>) {
                match self {
                    $(Self::$builder(builder) => builder.print(text)),*
                }
            }
        }

        $(impl From<$builder> for Write {
            fn from(builder: $builder) -> Self {
                Self(Kind::$builder(Box::new(builder)))
            }
        })*
    };
}

kinds!(CreateTable, CreateView, AlterTable, Insert, Update, Delete);

impl Write {
    /// Checks the statement against a catalog, and prints it.
    pub fn compile(&self, context: &Context<'_>) -> CompiledWrite {
        let mut text = Text::new(context);
        self.0.print(&mut text);
        text.out
    }

    /// The SQL with the values written in, checked against no catalog.
    pub fn to_sql(&self) -> Result<String, Diagnostics> {
        self.compile(&Context::default()).inline().map(str::to_owned)
    }
}

/// A [`Write`], checked and printed.
#[derive(Debug, Clone, Default)]
pub struct CompiledWrite {
    statement: Statement,
    inline: String,
    count: Option<Statement>,
    diagnostics: Vec<Diagnostic>,
    questions: Vec<Statement>,
}

impl CompiledWrite {
    /// The statement to run.
    pub fn statement(&self) -> Result<&Statement, Diagnostics> {
        Diagnostics::refuse_errors(&self.diagnostics).map(|()| &self.statement)
    }

    /// The same with its parameters written in, to show.
    pub fn inline(&self) -> Result<&str, Diagnostics> {
        Diagnostics::refuse_errors(&self.diagnostics).map(|()| self.inline.as_str())
    }

    /// A query for the number of rows that it would add, change, delete or show as a view.
    pub fn count(&self) -> Option<&Statement> {
        self.count.as_ref()
    }

    /// Errors, warnings and notes, those of its query included.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// See [`Compiled::questions`](crate::Compiled::questions).
    pub fn questions(&self) -> &[Statement] {
        &self.questions
    }
}

/// A table or view: `"orders"`, or `("archive", "orders")` in another database.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TableName {
    database: Option<String>,
    name: String,
}

impl From<&str> for TableName {
    fn from(name: &str) -> Self {
        name.to_owned().into()
    }
}

impl From<String> for TableName {
    fn from(name: String) -> Self {
        Self { database: None, name }
    }
}

impl<D: Into<String>, N: Into<String>> From<(D, N)> for TableName {
    fn from((database, name): (D, N)) -> Self {
        Self { database: Some(database.into()), name: name.into() }
    }
}

/// The query of a view, a new table or an insert: a [`Query`], a [`Definition`], or a definition
/// with its inputs.
#[derive(Debug, Clone, PartialEq)]
pub struct Rows {
    definition: Definition,
    inputs: Vec<(String, Value)>,
}

impl From<Query> for Rows {
    fn from(query: Query) -> Self {
        Definition::new(query).into()
    }
}

impl From<Definition> for Rows {
    fn from(definition: Definition) -> Self {
        (definition, Vec::new()).into()
    }
}

impl From<(Definition, Vec<(String, Value)>)> for Rows {
    fn from((definition, inputs): (Definition, Vec<(String, Value)>)) -> Self {
        Self { definition, inputs }
    }
}
