//! The JSON forms of a query's clauses.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::query::{
    Count, Direction, Distinct, Fill, Grain, GroupBy, NullsOrder, OrderItem, Query, SelectItem,
    With, WithBody,
};
use super::shape::{ShortOr, exactly_one, is_default, refuse_keys};

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(inline)]
pub(super) struct WithKeys {
    #[serde(rename = "as", alias = "name")]
    name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    recursive: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    query: Option<Box<Query>>,
    #[serde(default, skip_serializing_if = "is_default")]
    expr: Option<String>,
}

impl TryFrom<WithKeys> for With {
    type Error = String;

    fn try_from(WithKeys { name, recursive, query, expr }: WithKeys) -> Result<Self, String> {
        refuse_keys("a named expression", &[("recursive", recursive && expr.is_some())])?;
        let bodies =
            [query.map(|query| WithBody::Query { query, recursive }), expr.map(WithBody::Expr)];
        Ok(With { name, body: exactly_one("an entry of `with`", "`query` and `expr`", bodies)? })
    }
}

impl From<With> for WithKeys {
    fn from(With { name, body }: With) -> Self {
        match body {
            WithBody::Query { query, recursive } => {
                WithKeys { name, recursive, query: Some(query), expr: None }
            }
            WithBody::Expr(expr) => {
                WithKeys { name, recursive: false, query: None, expr: Some(expr) }
            }
        }
    }
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(inline)]
pub(super) struct DistinctKeys {
    on: Vec<String>,
}

impl From<ShortOr<bool, DistinctKeys>> for Distinct {
    fn from(shape: ShortOr<bool, DistinctKeys>) -> Self {
        match shape {
            ShortOr::Short(false) => Distinct::No,
            ShortOr::Short(true) => Distinct::Rows,
            ShortOr::Object(DistinctKeys { on }) => Distinct::On(on),
        }
    }
}

impl From<Distinct> for ShortOr<bool, DistinctKeys> {
    fn from(distinct: Distinct) -> Self {
        match distinct {
            Distinct::No => ShortOr::Short(false),
            Distinct::Rows => ShortOr::Short(true),
            Distinct::On(on) => ShortOr::Object(DistinctKeys { on }),
        }
    }
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(inline)]
pub(super) struct SelectKeys {
    expr: String,
    /// A unit such as `week`, or an interval such as `5 minute`.
    #[serde(default, skip_serializing_if = "is_default")]
    bucket: Option<String>,
    #[serde(rename = "as", default, skip_serializing_if = "is_default")]
    alias: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    grain: Grain,
}

impl From<ShortOr<String, SelectKeys>> for SelectItem {
    fn from(shape: ShortOr<String, SelectKeys>) -> Self {
        match shape {
            ShortOr::Short(expr) => SelectItem::new(expr),
            ShortOr::Object(SelectKeys { expr, bucket, alias, grain }) => {
                SelectItem { expr, alias, bucket, grain }
            }
        }
    }
}

impl From<SelectItem> for ShortOr<String, SelectKeys> {
    fn from(item: SelectItem) -> Self {
        match item {
            SelectItem { expr, alias: None, bucket: None, grain: Grain::Source } => {
                ShortOr::Short(expr)
            }
            SelectItem { expr, alias, bucket, grain } => {
                ShortOr::Object(SelectKeys { expr, bucket, alias, grain })
            }
        }
    }
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(inline)]
pub(super) struct GroupKeys {
    #[serde(skip_serializing_if = "is_default")]
    rollup: Option<Vec<String>>,
    #[serde(skip_serializing_if = "is_default")]
    cube: Option<Vec<String>>,
    #[serde(skip_serializing_if = "is_default")]
    sets: Option<Vec<Vec<String>>>,
}

impl TryFrom<ShortOr<Vec<String>, GroupKeys>> for GroupBy {
    type Error = String;

    fn try_from(shape: ShortOr<Vec<String>, GroupKeys>) -> Result<Self, String> {
        match shape {
            ShortOr::Short(keys) => Ok(GroupBy::Keys(keys)),
            ShortOr::Object(GroupKeys { rollup, cube, sets }) => exactly_one(
                "`group_by`",
                "`rollup`, `cube` and `sets`",
                [rollup.map(GroupBy::Rollup), cube.map(GroupBy::Cube), sets.map(GroupBy::Sets)],
            ),
        }
    }
}

impl From<GroupBy> for ShortOr<Vec<String>, GroupKeys> {
    fn from(group_by: GroupBy) -> Self {
        let none = GroupKeys::default();
        match group_by {
            GroupBy::Keys(keys) => ShortOr::Short(keys),
            GroupBy::Rollup(keys) => ShortOr::Object(GroupKeys { rollup: Some(keys), ..none }),
            GroupBy::Cube(keys) => ShortOr::Object(GroupKeys { cube: Some(keys), ..none }),
            GroupBy::Sets(sets) => ShortOr::Object(GroupKeys { sets: Some(sets), ..none }),
        }
    }
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(inline)]
pub(super) struct OrderKeys {
    expr: String,
    #[serde(default, skip_serializing_if = "is_default")]
    direction: Direction,
    #[serde(default, skip_serializing_if = "is_default")]
    nulls: NullsOrder,
    /// A locale whose alphabet orders text.
    #[serde(default, skip_serializing_if = "is_default")]
    collate: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fill: Option<ShortOr<bool, Fill>>,
}

impl From<ShortOr<String, OrderKeys>> for OrderItem {
    fn from(shape: ShortOr<String, OrderKeys>) -> Self {
        match shape {
            ShortOr::Short(expr) => OrderItem::new(expr),
            ShortOr::Object(OrderKeys { expr, direction, nulls, collate, fill }) => {
                let fill = fill.and_then(|fill| match fill {
                    ShortOr::Short(is_on) => is_on.then(Fill::default),
                    ShortOr::Object(fill) => Some(fill),
                });
                OrderItem { expr, direction, nulls, collate, fill }
            }
        }
    }
}

impl From<OrderItem> for ShortOr<String, OrderKeys> {
    fn from(item: OrderItem) -> Self {
        if item == OrderItem::new(&item.expr) {
            return ShortOr::Short(item.expr);
        }
        let OrderItem { expr, direction, nulls, collate, fill } = item;
        let fill =
            fill.map(
                |fill| if is_default(&fill) { ShortOr::Short(true) } else { ShortOr::Object(fill) },
            );
        ShortOr::Object(OrderKeys { expr, direction, nulls, collate, fill })
    }
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(inline)]
pub(super) struct CountKeys {
    param: String,
}

impl From<ShortOr<u64, CountKeys>> for Count {
    fn from(shape: ShortOr<u64, CountKeys>) -> Self {
        match shape {
            ShortOr::Short(rows) => Count::Rows(rows),
            ShortOr::Object(CountKeys { param }) => Count::Param(param),
        }
    }
}

impl From<Count> for ShortOr<u64, CountKeys> {
    fn from(count: Count) -> Self {
        match count {
            Count::Rows(rows) => ShortOr::Short(rows),
            Count::Param(param) => ShortOr::Object(CountKeys { param }),
        }
    }
}
