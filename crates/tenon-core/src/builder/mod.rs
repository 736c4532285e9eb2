//! Writing a [`Definition`] in Rust.
//!
//! Each method takes a value and returns a new one, so a query is branched by cloning it. The
//! result is the same data that a query file holds, and is checked when it is compiled.
//!
//! ```
//! use tenon_core::builder::*;
//!
//! let paid = Query::from(("orders", "o"))
//!     .inner_join(("customers", "c"), "o.customer_id = c.id")
//!     .filter(expr("o.status").is_in(["paid", "shipped"]));
//! let by_country = paid.clone().column("c.country").sum("o.total", "revenue");
//! let in_france = paid.filter(expr("c.country").eq("FR")).count("orders");
//!
//! assert!(by_country.to_sql()?.contains("sum(o.total) AS revenue"));
//! assert!(in_france.to_inline_sql()?.contains("c.country = 'FR'"));
//! # Ok::<(), tenon_core::Diagnostics>(())
//! ```

/// A method's example, which runs as a test: a query, and a piece of its SQL or of its file.
macro_rules! example {
    ($query:expr, sql $expected:literal) => {
        example!($query, "query.to_inline_sql().unwrap()", $expected)
    };
    ($query:expr, json $expected:literal) => {
        example!($query, "Definition::from(query).to_json()", $expected)
    };
    ($query:expr, $text:literal, $expected:literal) => {
        concat!(
            "\n\n```\n# use tenon_core::builder::*;\nlet query = ",
            stringify!($query),
            ";\nlet text = ",
            $text,
            ";\nassert!(text.contains(",
            stringify!($expected),
            "), \"{text}\");\n```"
        )
    };
}

mod combine;
mod compare;
mod definition;
mod filter;
mod join;
mod order;
mod select;
mod source;

pub use self::compare::{Subject, expr};
pub use self::definition::{ParamRef, param};
pub use self::filter::{all, any, exists, not};
pub use self::join::Via;
pub use self::order::{asc, desc};
#[doc(no_inline)]
pub use crate::definition::{
    Cardinality, Definition, Fill, Filter, Join, JoinKind, OrderItem, Param, Query, SelectItem,
    Source, Strictness,
};

fn strings(items: impl IntoIterator<Item: Into<String>>) -> Vec<String> {
    items.into_iter().map(Into::into).collect()
}
