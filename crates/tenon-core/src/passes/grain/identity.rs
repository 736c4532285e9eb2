//! What tells one row of a source from another.

use crate::catalog::Table;
use crate::definition::Unmatched;
use crate::passes::first_outer_join;
use crate::passes::wrapper::{ROW_NUMBER, Wrapper};
use crate::resolve::facts::Facts;
use crate::syntax::{BinaryOp, ColumnId, Expr, ExprKind, LogicOp, Place, Select, SourceId};
use crate::types::DataType;

pub(super) const ELEMENTS: &str =
    "the elements of an array have no key. Aggregate them in a subquery first";
const SHARDED: &str =
    "it has no known key, and its rows lie on several shards. Aggregate it in a subquery first";

/// What tells the combinations of rows of some sources apart.
#[derive(Default)]
pub(super) struct Identity {
    pub keys: Vec<Expr>,
    /// Whether there is any row, where outer joins can leave every one of the sources without.
    pub presence: Option<Expr>,
}

/// `Err` gives the reason why there is none.
pub(super) fn identify(
    read: &[SourceId],
    select: &mut Select,
    wrappers: &mut [Wrapper],
    facts: &mut Facts,
    place: Place,
) -> Result<Identity, &'static str> {
    let (mut keys, mut presences) = (Vec::new(), Vec::new());
    for (index, wrapper) in wrappers.iter_mut().enumerate() {
        let id = select.sources[index].id;
        if !read.contains(&id) {
            continue;
        }
        let may_be_missing = first_outer_join(&select.sources, index).is_some();
        // A default in place of a missing row could equal a real key.
        let declared = declared_key(index, select, facts)
            .filter(|_| !may_be_missing || select.unmatched == Some(Unmatched::Null));
        let is_declared = declared.is_some();
        let columns = match declared {
            Some(columns) => columns,
            None => position(index, select, wrapper, facts)?,
        };
        let first = facts.column_expr(columns[0], place);
        presences.push(may_be_missing.then(|| match facts.column(columns[0]).1 {
            _ if is_declared => {
                ExprKind::IsNull { negated: true, operand: Box::new(first) }.at(place)
            }
            Some(text) if text.is_text() => first.apply("notEmpty"),
            _ => first.with_number(BinaryOp::Greater, 0),
        }));
        keys.extend(columns.into_iter().map(|column| facts.column_expr(column, place)));
    }
    let presence = presences
        .into_iter()
        .collect::<Option<_>>()
        .and_then(|any| Expr::logic(LogicOp::Or, any, place));
    Ok(Identity { keys, presence })
}

/// The columns by which a source is the "one" side of a join.
fn declared_key(index: usize, select: &Select, facts: &Facts) -> Option<Vec<ColumnId>> {
    let id = select.sources[index].id;
    select.sources.iter().find_map(|source| {
        let (join, known) = (source.join.as_ref()?, facts[source.id].join.as_ref()?);
        let is_far = source.id == id;
        let towards_it = if is_far { join.cardinality? } else { join.cardinality?.reversed() };
        // With a further condition, such as a period of validity, the keys alone need not be unique.
        let mut conditions = 0;
        join.on.as_ref()?.each_conjunct(&mut |_| conditions += 1);
        let columns: Vec<_> = known.keys.iter().map(|pair| pair[usize::from(is_far)]).collect();
        // Any number of rows may have NULL for a key.
        let is_key = |column: &ColumnId| {
            column.source == id
                && facts
                    .column(*column)
                    .1
                    .is_some_and(|own| own.to_nullable().is_some() && !own.is_nullable())
        };
        (!towards_it.ends_in_many()
            && join.strictness.is_none()
            && conditions == columns.len()
            && columns.iter().all(is_key))
        .then_some(columns)
    })
}

/// Where a row is stored, or else a number that it is given as it is read.
fn position(
    index: usize,
    select: &mut Select,
    wrapper: &mut Wrapper,
    facts: &mut Facts,
) -> Result<Vec<ColumnId>, &'static str> {
    let source = &select.sources[index];
    let (id, table) = (source.id, facts[source.id].table.as_deref());
    let is_distributed =
        |id: SourceId| facts[id].table.as_deref().is_some_and(Table::is_distributed);
    if source.is_array() {
        return Err(ELEMENTS);
    }
    let runs_on_shards = is_distributed(select.sources[0].id);
    if runs_on_shards {
        // Numbering gathers the rows on one server, where a table that is local to each shard would be incomplete.
        let mut moved =
            if index == 0 { &select.sources[1..] } else { &select.sources[index..=index] }.iter();
        if moved.any(|other| {
            facts[other.id].table.is_some()
                && !is_distributed(other.id)
                && other.join.as_ref().is_some_and(|join| !join.global)
        }) {
            return Err(SHARDED);
        }
    }
    // `FINAL` makes new rows on engines that add rows up.
    let is_stored = table.is_some_and(|table| {
        table.engine.ends_with("MergeTree") && (!source.is_final || table.keeps_old_versions())
    });
    let mut column = |name: &str, data_type| {
        facts
            .find_column(id, name)
            .unwrap_or_else(|| facts.add_column(id, name.into(), Some(data_type)))
    };
    if is_stored {
        return Ok(vec![
            column("_part", DataType::LowCardinality(Box::new(DataType::String))),
            column("_part_offset", DataType::UINT64),
        ]);
    }
    let number = *wrapper
        .row_number
        .get_or_insert_with(|| facts.add_column(id, ROW_NUMBER.into(), Some(DataType::UINT64)));
    // Every shard must see the same numbers.
    select.sources[index].join.iter_mut().for_each(|join| join.global |= runs_on_shards);
    Ok(vec![number])
}
