//! Joins.

use super::strings;
use crate::definition::{
    ArrayItem, Cardinality, Filter, Join, JoinKind, JoinTarget, Query, Source, Strictness,
    Unmatched,
};

/// How a query follows a relationship. A name, or a `(name, alias)` pair, converts to one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Via {
    name: String,
    alias: Option<String>,
    from: Option<String>,
    reverse: bool,
    is_final: Option<bool>,
}

impl Query {
    /// Adds any join. The other join methods are short forms of this one.
    #[doc = example!(
        Query::from(("orders", "o")).join(Join::to(("customers", "c")).on("o.customer_id = c.id")),
        sql "INNER JOIN customers AS c"
    )]
    pub fn join(mut self, join: Join) -> Self {
        self.joins.push(join);
        self
    }

    /// Keeps the rows that match.
    #[doc = example!(
        Query::from(("orders", "o")).inner_join(("customers", "c"), "o.customer_id = c.id"),
        sql "INNER JOIN"
    )]
    pub fn inner_join(self, source: impl Into<Source>, on: impl Into<Filter>) -> Self {
        self.join(Join::to(source).on(on))
    }

    /// Keeps every row so far, with NULL where the source has no match.
    #[doc = example!(
        Query::from(("orders", "o")).left_join(("customers", "c"), "o.customer_id = c.id"),
        sql "LEFT JOIN"
    )]
    pub fn left_join(self, source: impl Into<Source>, on: impl Into<Filter>) -> Self {
        self.join(Join::to(source).kind(JoinKind::Left).on(on))
    }

    /// Keeps every row of the source, with NULL where the rows so far have no match.
    #[doc = example!(
        Query::from(("orders", "o")).right_join(("customers", "c"), "o.customer_id = c.id"),
        sql "RIGHT JOIN"
    )]
    pub fn right_join(self, source: impl Into<Source>, on: impl Into<Filter>) -> Self {
        self.join(Join::to(source).kind(JoinKind::Right).on(on))
    }

    /// Keeps every row of both sides.
    #[doc = example!(
        Query::from(("orders", "o")).full_join(("customers", "c"), "o.customer_id = c.id"),
        sql "FULL JOIN"
    )]
    pub fn full_join(self, source: impl Into<Source>, on: impl Into<Filter>) -> Self {
        self.join(Join::to(source).kind(JoinKind::Full).on(on))
    }

    /// Pairs every row with every row of the source.
    #[doc = example!(Query::from("orders").cross_join("regions"), sql "CROSS JOIN regions")]
    pub fn cross_join(self, source: impl Into<Source>) -> Self {
        self.join(Join::to(source).kind(JoinKind::Cross))
    }

    /// Joins along a relationship or a chain of the project's libraries.
    #[doc = example!(
        Query::from("orders").with_relationship(("order_customer", "c")),
        json r#"{"relationship": "order_customer", "as": "c"}"#
    )]
    pub fn with_relationship(self, via: impl Into<Via>) -> Self {
        self.join(Join::relationship(via))
    }

    /// Gives a row for each element of an array.
    #[doc = example!(Query::from("customers").array_join("tags", "tag"), sql "ARRAY JOIN")]
    pub fn array_join(self, array: impl Into<String>, alias: impl Into<String>) -> Self {
        self.join(Join::arrays([(array, alias)]))
    }

    /// Like [`Query::array_join`], but keeps the rows whose array is empty.
    #[doc = example!(
        Query::from("customers").left_array_join("tags", "tag"),
        sql "LEFT ARRAY JOIN"
    )]
    pub fn left_array_join(self, array: impl Into<String>, alias: impl Into<String>) -> Self {
        self.join(Join::arrays([(array, alias)]).kind(JoinKind::Left))
    }

    /// Fills the unmatched side of outer joins with ClickHouse's zeros and empty strings, not NULL.
    #[doc = example!(
        Query::from("orders").unmatched_as_default(),
        json r#""unmatched": "default""#
    )]
    pub fn unmatched_as_default(self) -> Self {
        Self { unmatched: Unmatched::Default, ..self }
    }
}

impl Join {
    /// An inner join to a source.
    #[doc = example!(
        Query::from("orders").join(Join::to("refunds").using(["id"])),
        sql "INNER JOIN refunds"
    )]
    pub fn to(source: impl Into<Source>) -> Self {
        Self::new(JoinTarget::Source(source.into()))
    }

    /// A join along a relationship, whose kind can be changed and whose keys can be added to.
    #[doc = example!(
        Query::from("orders").join(Join::relationship("order_customer").kind(JoinKind::Inner)),
        json r#"{"relationship": "order_customer", "kind": "inner"}"#
    )]
    pub fn relationship(via: impl Into<Via>) -> Self {
        let Via { name, alias, from, reverse, is_final } = via.into();
        Self::new(JoinTarget::Relationship { name, alias, from, reverse, is_final })
    }

    /// Unnests arrays side by side, each given as `(expression, alias)`.
    #[doc = example!(
        Query::from("carts").join(Join::arrays([("skus", "sku"), ("counts", "n")])),
        sql "counts AS n"
    )]
    pub fn arrays<E: Into<String>, A: Into<String>>(
        arrays: impl IntoIterator<Item = (E, A)>,
    ) -> Self {
        let item = |(expr, alias)| ArrayItem::new(expr, alias);
        Self::new(JoinTarget::Array(arrays.into_iter().map(item).collect()))
    }

    /// Says which unmatched rows are kept.
    #[doc = example!(
        Query::from("orders").join(Join::to("refunds").using(["id"]).kind(JoinKind::Left)),
        sql "LEFT JOIN"
    )]
    pub fn kind(self, kind: JoinKind) -> Self {
        // A file leaves out the default, and the two should be equal.
        let is_default =
            kind == JoinKind::Inner && !matches!(self.target, JoinTarget::Relationship { .. });
        Self { kind: (!is_default).then_some(kind), ..self }
    }

    /// Adds a condition that matching rows must meet.
    #[doc = example!(
        Query::from(("orders", "o")).join(Join::to(("customers", "c")).on("o.customer_id = c.id")),
        sql "o.customer_id = c.id"
    )]
    pub fn on(self, condition: impl Into<Filter>) -> Self {
        Self { on: Filter::added(self.on, condition.into()), ..self }
    }

    /// Matches on columns that both sides have.
    #[doc = example!(
        Query::from("orders").join(Join::to("refunds").using(["id"])),
        json r#""using": ["id"]"#
    )]
    pub fn using(self, columns: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { using: strings(columns), ..self }
    }

    /// Makes it an `ANY`, `SEMI`, `ANTI` or `ASOF` join.
    #[doc = example!(
        Query::from("orders").join(Join::to("refunds").using(["id"]).strictness(Strictness::Any)),
        sql "ANY"
    )]
    pub fn strictness(self, strictness: Strictness) -> Self {
        Self { strictness: Some(strictness), ..self }
    }

    /// Reads the source once and sends it to every shard.
    #[doc = example!(
        Query::from("orders").join(Join::to("refunds").using(["id"]).global()),
        sql "GLOBAL"
    )]
    pub fn global(self) -> Self {
        Self { global: true, ..self }
    }

    /// Declares how rows repeat, so that sums across the join can be checked.
    #[doc = example!(
        Query::from("orders")
            .join(Join::to("refunds").using(["id"]).cardinality(Cardinality::OneToMany)),
        json r#""cardinality": "one_to_many""#
    )]
    pub fn cardinality(self, cardinality: Cardinality) -> Self {
        Self { cardinality: Some(cardinality), ..self }
    }
}

impl Via {
    /// Follows the relationship of this name.
    #[doc = example!(
        Query::from("staff").with_relationship(Via::new("manager")),
        json r#"{"relationship": "manager"}"#
    )]
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), alias: None, from: None, reverse: false, is_final: None }
    }

    /// Names the table that the relationship leads to.
    #[doc = example!(
        Query::from("staff").with_relationship(Via::new("manager").alias("boss")),
        json r#""as": "boss""#
    )]
    pub fn alias(self, alias: impl Into<String>) -> Self {
        Self { alias: Some(alias.into()), ..self }
    }

    /// Says which source to start from, where several could be.
    #[doc = example!(
        Query::from("staff").with_relationship(Via::new("manager").starting_at("staff")),
        json r#""from": "staff""#
    )]
    pub fn starting_at(self, alias: impl Into<String>) -> Self {
        Self { from: Some(alias.into()), ..self }
    }

    /// Follows a relationship between a table and itself from its `to` end.
    #[doc = example!(
        Query::from("staff").with_relationship(Via::new("manager").reverse()),
        json r#""reverse": true"#
    )]
    pub fn reverse(self) -> Self {
        Self { reverse: true, ..self }
    }

    /// Reads only the current version of each joined row.
    #[doc = example!(
        Query::from("staff").with_relationship(Via::new("manager").with_final()),
        json r#""final": true"#
    )]
    pub fn with_final(self) -> Self {
        Self { is_final: Some(true), ..self }
    }

    /// Reads every version, where a relationship would otherwise read only the current one.
    #[doc = example!(
        Query::from("staff").with_relationship(Via::new("manager").without_final()),
        json r#""final": false"#
    )]
    pub fn without_final(self) -> Self {
        Self { is_final: Some(false), ..self }
    }
}

impl From<&str> for Via {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl From<String> for Via {
    fn from(text: String) -> Self {
        Self::new(text)
    }
}

impl<N: Into<String>, A: Into<String>> From<(N, A)> for Via {
    fn from((name, alias): (N, A)) -> Self {
        Self::new(name).alias(alias)
    }
}
