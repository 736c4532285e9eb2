//! The comparisons that suit each type, and what they are called.

use tenon_core::{DataType, Op};

use super::inputs;
use crate::api::{Category, Operator};
use crate::words;

pub(crate) fn from_id(id: &str) -> Option<Op> {
    serde_json::from_value(id.into()).ok()
}

/// `is_row` is false for a measure, whose values cannot be sampled.
pub(super) fn offered(data_type: Option<&DataType>, is_row: bool) -> Vec<Operator> {
    use Op::*;
    const TEXT: &[Op] = &[Contains, StartsWith, EndsWith, Like, NotLike, Ilike, Matches];
    const ORDER: &[Op] = &[Gt, Gte, Lt, Lte, Between];
    let category = words::category(data_type);
    let mut ops = match (data_type.map(DataType::inner), category) {
        (None, _) => [&[Eq, Neq], ORDER, &[In, NotIn], TEXT].concat(),
        (Some(DataType::Array(_)), _) => vec![Has, HasAny, HasAll, Eq, Neq],
        (Some(DataType::Map(..)), _) => vec![HasKey],
        (Some(DataType::Json(_) | DataType::AggregateFunction(_)), _) => Vec::new(),
        (_, Category::Number) if !is_row => [ORDER, &[Eq, Neq]].concat(),
        (_, Category::Number) => [&[Eq, Neq], ORDER, &[In, NotIn]].concat(),
        (_, Category::Time) => vec![Gte, Lte, Between, InLast, Eq, Neq, Gt, Lt, In, NotIn],
        (_, Category::Text) => [&[In, NotIn, Eq, Neq], TEXT, ORDER].concat(),
        (_, Category::Choice) => vec![In, NotIn, Eq, Neq],
        (_, Category::Boolean) => vec![Eq, Neq],
        _ => [&[Eq, Neq, In, NotIn], ORDER].concat(),
    };
    // After an outer join or in an expression, any column can be NULL.
    if data_type.is_none_or(|known| known.is_scalar() || known.holds_null()) {
        ops.extend([IsNull, IsNotNull]);
    }
    if ops.contains(&In) {
        ops.extend([GlobalIn, GlobalNotIn]);
    }
    let operator = |op| {
        let input = inputs::for_operator(op, data_type);
        let is_list = matches!(op, In | NotIn | GlobalIn | GlobalNotIn);
        let picks_values = is_list || matches!(op, Eq | Neq | Has | HasAny | HasAll | HasKey);
        Operator {
            id: words::key(op),
            label: menu_label(op, category).to_owned(),
            suggests_values: is_row
                && picks_values
                && input.choices.is_empty()
                && category != Category::Time,
            takes_subquery: is_list || ORDER[..4].contains(&op) || matches!(op, Eq | Neq),
            input,
        }
    };
    ops.into_iter().map(operator).collect()
}

fn menu_label(op: Op, category: Category) -> &'static str {
    match op {
        Op::In => "is one of",
        Op::NotIn => "is none of",
        Op::GlobalIn => "is one of (GLOBAL)",
        Op::GlobalNotIn => "is none of (GLOBAL)",
        other => label(other, category),
    }
}

/// What stands between the field and the value in a chip.
pub(crate) fn label(op: Op, category: Category) -> &'static str {
    match (op, category == Category::Time) {
        (Op::Eq, true) => "on",
        (Op::Neq, true) => "not on",
        (Op::Gt, true) => "after",
        (Op::Gte, true) => "on or after",
        (Op::Lt, true) => "before",
        (Op::Lte, true) => "on or before",
        (Op::Eq | Op::In | Op::GlobalIn, _) => "is",
        (Op::Neq | Op::NotIn | Op::GlobalNotIn, _) => "is not",
        (Op::Gt, _) => "above",
        (Op::Gte, _) => "at least",
        (Op::Lt, _) => "below",
        (Op::Lte, _) => "at most",
        (Op::Between, _) => "between",
        (Op::Like, _) => "is like",
        (Op::NotLike, _) => "is not like",
        (Op::Ilike, _) => "is like, in any case",
        (Op::Contains, _) => "contains",
        (Op::StartsWith, _) => "starts with",
        (Op::EndsWith, _) => "ends with",
        (Op::Matches, _) => "matches",
        (Op::IsNull, _) => "is NULL",
        (Op::IsNotNull, _) => "is not NULL",
        (Op::Has, _) => "has",
        (Op::HasAny, _) => "has any of",
        (Op::HasAll, _) => "has all of",
        (Op::HasKey, _) => "has the key",
        (Op::InLast, _) => "in the last",
        _ => "compared with",
    }
}
