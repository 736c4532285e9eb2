//! Putting a query's rows in an order with no ties, and reading part of it.

use super::cursor::{Cursor, Side, damaged};
use super::key::{Key, Placed, as_double};
use crate::diagnostic::{Code, Diagnostics};
use crate::limits::MAX_PARAMETER_BYTES;
use crate::names::unused;
use crate::statement::ResultColumn;
use crate::syntax::{
    BinaryOp, Expr, ExprKind, GroupBy, Item, Limit, LogicOp, Meaning, Name, Order, Place,
    Placeholder, Select, print_select,
};
use crate::types::DataType;
use crate::value::Value;

const ALIAS: &str = "_page";

/// Ties are put in the order of this many outputs, so that it looks natural, and then by a hash.
const TIE_BREAKERS: usize = 3;
const TIE_BREAKING_BYTES: u32 = 64;

/// A query in which everything that it is sorted by is an output.
pub(super) struct Extended {
    pub select: Select,
    /// The output of each item of `ORDER BY`.
    sort_outputs: Vec<Name>,
    added: usize,
}

pub(super) fn with_sort_outputs(mut select: Select) -> Result<Extended, Diagnostics> {
    let is_random = |name: &str| name.starts_with("rand") || name.starts_with("generate");
    if let Some(name) = find_call(&select, |call| is_random(&call.name)) {
        return Err(unpageable(&format!("`{name}` gives other values on each run. Remove it")));
    }
    select.totals = false;
    let (mut sort_outputs, mut added) = (Vec::new(), 0);
    for position in 0..select.order_by.len() {
        let Order { expr, collate, .. } = select.order_by[position].clone();
        if collate.is_some() {
            return Err(unpageable("A collation sorts but cannot compare. Sort without it"));
        }
        if let Some(name) = output_of(&select, &expr).and_then(|at| select.items[at].name.clone()) {
            sort_outputs.push(name);
            continue;
        }
        if select.distinct.as_ref().is_some_and(Vec::is_empty) {
            return Err(unpageable("Distinct rows can only be sorted by an output. Select it"));
        }
        let name = unused_output(&select, format!("_sort_{position}"));
        let item = Item::new(expr, Some(name.clone()));
        select.order_by[position].expr = item.reference(select.items.len(), select.place);
        select.items.push(item);
        sort_outputs.push(name);
        added += 1;
    }
    Ok(Extended { select, sort_outputs, added })
}

fn output_of(select: &Select, expr: &Expr) -> Option<usize> {
    match expr.kind {
        ExprKind::Name { meaning: Meaning::Output { index, .. }, .. } => Some(index),
        _ => select.items.iter().position(|item| item.expr == *expr),
    }
}

fn find_call(select: &Select, test: impl Fn(&crate::syntax::Call) -> bool) -> Option<Name> {
    let mut found = None;
    select.walk_deep(&mut |expr| match &expr.kind {
        ExprKind::Call(call) if test(call) => found = Some(call.name.clone()),
        _ => {}
    });
    found
}

fn unused_output(select: &Select, name: impl Into<String>) -> Name {
    unused(name, |name| select.items.iter().any(|item| item.name.as_deref() == Some(name))).into()
}

fn unpageable(reason: &str) -> Diagnostics {
    Diagnostics::one(Code::Unpageable, format!("This query cannot be read in pages. {reason}."))
}

/// `SELECT outputs FROM (query)`, with keys that put its rows in one order.
pub(super) struct Sorted {
    outer: Select,
    keys: Vec<Key>,
}

impl Sorted {
    pub(super) fn new(select: Select, described: &[ResultColumn]) -> Result<Self, Diagnostics> {
        let extended = with_sort_outputs(select)?;
        let outputs = &described[..described.len().saturating_sub(extended.added)];
        let outside = |name: &str| ExprKind::name([ALIAS.into(), name.into()]).at(Place::default());
        let inside = |name: &str| {
            let mut items = extended.select.items.iter().enumerate();
            match items.find(|(_, item)| item.name.as_deref() == Some(name)) {
                Some((index, item)) => item.reference(index, Place::default()),
                None => ExprKind::name([name.into()]).at(Place::default()),
            }
        };
        let keys = extended.keys(described, outputs, outside)?;
        let own_keys = extended.keys(described, outputs, inside)?;

        let mut select = extended.select;
        let keeps_first_rows = select.limit != Limit::default()
            || select.limit_by.is_some()
            || select.distinct.as_ref().is_some_and(|on| !on.is_empty());
        if !select.order_by.iter().any(|order| order.fill.is_some()) && !select.with_ties {
            select.order_by.clear();
        }
        // Every page must see the same rows kept.
        if keeps_first_rows && !select.with_ties {
            select.order_by.extend(own_keys.iter().map(Key::order));
        }
        let settings = std::mem::take(&mut select.settings);
        let item =
            |column: &ResultColumn| Item::new(outside(&column.name), Some((&column.name).into()));
        let items = outputs.iter().map(item).collect();
        Ok(Self { outer: Select { items, settings, ..select.nest(ALIAS) }, keys })
    }

    /// Differs wherever a cursor would mean something else.
    pub(super) fn identity(&self) -> String {
        let order_by = self.keys.iter().map(Key::order).collect();
        let types = self.keys.iter().map(|key| key.data_type.to_string());
        let sql = print_select(&Select { order_by, ..self.outer.clone() }).sql;
        types.chain([sql]).collect()
    }

    /// `count` rows in the order of reading, each with the texts of its keys as a last output.
    pub(super) fn page(
        self,
        from: Option<&Cursor>,
        towards: Side,
        count: u64,
        params: &mut Vec<(String, String)>,
    ) -> Result<Select, Diagnostics> {
        let Self { outer: mut select, mut keys } = self;
        if towards == Side::Start {
            keys = keys.into_iter().map(Key::reversed).collect();
        }
        if let Some(cursor) = from {
            continue_from(&mut select, cursor, place(&keys, cursor, params)?, towards);
        }
        let name = unused_output(&select, "_cursor");
        let texts = ExprKind::Array(keys.iter().map(Key::text).collect()).at(select.place);
        select.items.push(Item::new(texts, Some(name)));
        select.order_by = keys.iter().map(Key::order).collect();
        select.limit.count = Some(ExprKind::number(count).at(select.place));
        Ok(select)
    }
}

impl Extended {
    /// `other_types` has, by position, the types of the sort keys that are not among `outputs`.
    pub(super) fn has_comparable_keys(
        &self,
        outputs: &[ResultColumn],
        other_types: &[Option<DataType>],
    ) -> bool {
        self.sort_outputs.iter().zip(&self.select.order_by).enumerate().all(
            |(at, (name, order))| {
                let output = outputs.iter().find(|column| column.name == name);
                let data_type = output
                    .map(|column| &column.data_type)
                    .or_else(|| other_types.get(at)?.as_ref());
                data_type
                    .is_none_or(|known| Key::all_of(Expr::default(), known, order, false).is_some())
            },
        )
    }

    /// The query's own sort keys, then tie-breakers, then a hash of what tells its rows apart.
    fn keys(
        &self,
        described: &[ResultColumn],
        outputs: &[ResultColumn],
        refer: impl Fn(&str) -> Expr,
    ) -> Result<Vec<Key>, Diagnostics> {
        let is_computed = find_call(&self.select, |call| call.is_aggregate).is_some();
        let mut keys = Vec::new();
        for (name, order) in self.sort_outputs.iter().zip(&self.select.order_by) {
            let column = described.iter().find(|column| column.name == name);
            let data_type = column.map_or(&DataType::Nothing, |column| &column.data_type);
            keys.extend(Key::all_of(refer(name), data_type, order, is_computed).ok_or_else(
                || {
                    unpageable(&format!(
                        "It is sorted by a value of type {data_type}. Sort by a part of that"
                    ))
                },
            )?);
        }
        let telling = self.telling_outputs(outputs);
        let breaks_ties = |column: &&&ResultColumn| {
            column.data_type.is_scalar()
                && !self.sort_outputs.iter().any(|name| *name == column.name)
        };
        for ResultColumn { name, data_type } in
            telling.iter().filter(breaks_ties).take(TIE_BREAKERS)
        {
            let own = Key::all_of(refer(name), data_type, &Order::default(), is_computed);
            keys.extend(own.into_iter().flatten().map(|mut key| {
                if key.data_type == DataType::String {
                    let range = [1, TIE_BREAKING_BYTES].map(ExprKind::number);
                    key.expr = key.expr.apply_with("substring", range);
                }
                key
            }));
        }
        let value = |column: &&ResultColumn| match column.data_type.is_float() {
            true => as_double(refer(&column.name), is_computed),
            false => refer(&column.name),
        };
        // Hashing a tuple itself would give NULL for a row that has one.
        let row = ExprKind::call("tuple", telling.iter().map(value).collect::<Vec<_>>());
        let hash = row.at(Place::default()).apply("toString").apply("sipHash64");
        keys.push(Key::ascending(hash, DataType::UINT64));
        Ok(keys)
    }

    /// The outputs that tell rows apart. Measures such as `any` may differ from run to run.
    fn telling_outputs<'a>(&self, outputs: &'a [ResultColumn]) -> Vec<&'a ResultColumn> {
        let select = &self.select;
        let output = |key| {
            let name = select.items[output_of(select, key)?].name.as_ref()?;
            outputs.iter().find(|column| column.name == name)
        };
        let keys = match &select.group_by {
            Some(GroupBy::Keys(keys)) => keys.iter().map(output).collect(),
            _ => None,
        };
        keys.unwrap_or_else(|| outputs.iter().collect())
    }
}

/// Places each key beside the cursor's value, which is added to `params`.
fn place(
    keys: &[Key],
    cursor: &Cursor,
    params: &mut Vec<(String, String)>,
) -> Result<Vec<Placed>, Diagnostics> {
    if keys.len() != cursor.keys.len() {
        return Err(damaged());
    }
    let one = |(index, (key, text)): (usize, (&Key, &Option<String>))| {
        let data_type = key.carrier();
        let encoded = match text {
            Some(text)
                if key.data_type.is_text() && !text.bytes().all(|b| b.is_ascii_hexdigit()) =>
            {
                return Err(damaged());
            }
            Some(text) if text.len() > MAX_PARAMETER_BYTES => {
                let message = "A page cannot start from a row whose sort key is longer than the \
                               limit of 64 KiB. Sort by something shorter.";
                return Err(Diagnostics::one(Code::InvalidCursor, message));
            }
            Some(text) => {
                Value::from(text.as_str()).to_parameter(&data_type).map_err(|_| damaged())?
            }
            None => String::new(),
        };
        Ok(key.beside(text.as_deref(), || {
            let is_taken = |name: &str| params.iter().any(|(taken, _)| taken == name);
            let name = Name::from(unused(format!("cursor_{index}"), is_taken));
            params.push((name.to_string(), encoded));
            let placeholder = Placeholder { name, data_type: Some(data_type), id: None };
            ExprKind::Placeholder(Box::new(placeholder)).at(Place::default())
        }))
    };
    keys.iter().zip(&cursor.keys).enumerate().map(one).collect()
}

/// Keeps the rows that come after the cursor's in the order of reading.
fn continue_from(select: &mut Select, cursor: &Cursor, mut keys: Vec<Placed>, towards: Side) {
    let place = select.place;
    let is_last_twin = cursor.side == towards && cursor.twins == 0;
    if is_last_twin && cursor.is_clear {
        keys.pop();
    }
    if !is_last_twin {
        let equal = keys.iter().map(|key| key.equal.clone()).collect();
        let count = Select {
            items: vec![Item::new(ExprKind::call("count", []).at(place), None)],
            sources: select.sources.clone(),
            filter: Expr::logic(LogicOp::And, equal, place),
            ..Select::default()
        };
        let count = ExprKind::Subquery(Box::new(count)).at(place).apply("assumeNotNull");
        let passed = match cursor.side == towards {
            true => count
                .with_number(BinaryOp::Subtract, cursor.twins)
                .apply_with("greatest", [ExprKind::number(0)]),
            false => count.apply_with("least", [ExprKind::number(u64::from(cursor.twins) + 1)]),
        };
        select.limit.offset = Some(passed.apply("toUInt64"));
    }
    // From the last key outwards: later by this key, or equal by it and later by the rest.
    let on_tie = (!is_last_twin).then(|| ExprKind::Bool(true).at(place));
    let later = keys.into_iter().rev().fold(on_tie, |by_rest, Placed { later, equal }| {
        let tied = by_rest.map(|rest| ExprKind::Logic(LogicOp::And, vec![equal, rest]).at(place));
        Expr::logic(LogicOp::Or, later.into_iter().chain(tied).collect(), place)
    });
    select.filter = Some(later.unwrap_or(ExprKind::Bool(false).at(place)));
}
