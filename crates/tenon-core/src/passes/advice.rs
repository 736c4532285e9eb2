//! Points out what is valid, but on ClickHouse's engines seldom what was meant.

use crate::catalog::Table;
use crate::definition::{JoinKind, Unmatched};
use crate::diagnostic::{Change, Code, Severity};
use crate::outline::{ColumnRef, Level};
use crate::params::Params;
use crate::path::NodeId;
use crate::report::Report;
use crate::resolve::facts::Facts;
use crate::syntax::{BinaryOp, ColumnId, Expr, ExprKind, Select, Source, parse_expr, print_expr};
use crate::types::DataType;
use crate::value::Value;

/// From this many rows, reading a whole table is worth a word.
const LARGE_TABLE_ROWS: u64 = 10_000_000;

/// Functions that can give a value for a NULL.
const TAKE_NULLS: &[&str] = &[
    "assumeNotNull",
    "coalesce",
    "if",
    "ifNull",
    "isNotNull",
    "isNull",
    "isZeroOrNull",
    "multiIf",
];

pub(super) fn advise(
    select: &Select,
    is_outermost: bool,
    facts: &Facts,
    params: &Params,
    report: &mut Report,
) {
    for (index, source) in select.sources.iter().enumerate() {
        filter_undoes_left_join(select, index, facts, params, report);
        let Some(table) = facts[source.id].table.as_deref() else { continue };
        old_versions(source, table, report);
        prewhere_under_final(select, source, table, facts, report);
        local_join_of_shards(select, source, table, facts, report);
        whole_scan(select, source, table, facts, params, report);
    }
    unmerged_states(select, is_outermost, facts, report);
}

fn old_versions(source: &Source, table: &Table, report: &mut Report) {
    if table.keeps_old_versions() && !source.is_final {
        let message = format!(
            "`{}` keeps replaced rows until it merges them, so without FINAL a row may be read several times.",
            table.name
        );
        report.advise(
            Severity::Warning,
            Code::MissingFinal,
            source.place,
            message,
            "Read with FINAL",
            Change::SetKey("final", Some(true.into())),
        );
    }
}

fn prewhere_under_final(
    select: &Select,
    source: &Source,
    table: &Table,
    facts: &Facts,
    report: &mut Report,
) {
    let Some(prewhere) = select.prewhere.as_ref().filter(|_| source.is_final) else { return };
    prewhere.each_conjunct(&mut |condition| {
        let is_outside_key = |id: ColumnId| id.source == source.id && !table.sorting_key.iter().any(|key| key == facts.column(id).0);
        if condition.any(|part| part.as_column().is_some_and(is_outside_key)) {
            let message = "PREWHERE runs before FINAL, so on a column outside the sorting key it can bring back an old version of a row.";
            let to_where = Change::MoveFilter { owner: report.nodes.path(select.place.node), key: "where" };
            report.advise(Severity::Warning, Code::PrewhereUnderFinal, condition.place.node, message, "Filter after FINAL", to_where);
        }
    });
}

fn local_join_of_shards(
    select: &Select,
    source: &Source,
    table: &Table,
    facts: &Facts,
    report: &mut Report,
) {
    let starts_distributed =
        facts[select.sources[0].id].table.as_deref().is_some_and(Table::is_distributed);
    if starts_distributed
        && table.is_distributed()
        && source.join.as_ref().is_some_and(|join| !join.global)
    {
        let message = format!(
            "Without GLOBAL each shard reads all of `{}` by itself, which servers refuse by default.",
            table.name
        );
        report.advise(
            Severity::Warning,
            Code::MissingGlobal,
            source.place,
            message,
            "Join with GLOBAL",
            Change::SetKey("global", Some(true.into())),
        );
    }
}

fn filter_undoes_left_join(
    select: &Select,
    index: usize,
    facts: &Facts,
    params: &Params,
    report: &mut Report,
) {
    let source = &select.sources[index];
    let (Some(join), Some(filter)) = (&source.join, &select.filter) else { return };
    if join.kind != JoinKind::Left
        || join.strictness.is_some()
        || source.is_array()
        || select.unmatched != Some(Unmatched::Null)
    {
        return;
    }
    let keeps_missing = |part: &Expr| match &part.kind {
        ExprKind::IsNull { .. }
        | ExprKind::Case(_)
        | ExprKind::Binary(BinaryOp::Distinct { .. }, _)
        | ExprKind::Not(_) => true,
        ExprKind::Call(call) => TAKE_NULLS.iter().any(|name| call.name.eq_ignore_ascii_case(name)),
        ExprKind::Placeholder(_) => part.as_param().is_some_and(|id| params[id].optional),
        _ => part.as_column().is_some_and(|id| {
            id.source != source.id || !facts.column_type(id).is_some_and(|own| own.is_nullable())
        }),
    };
    let drops_missing = |condition: &Expr| {
        condition.any(|part| part.as_column().is_some())
            && !condition.any(keeps_missing)
            && condition.level() == Level::Row
    };
    let mut conditions = Vec::new();
    filter.each_conjunct(&mut |condition| conditions.push(condition));
    // One text may hold several conditions, and can only be moved whole.
    for part in conditions
        .chunk_by(|a, b| a.place.node == b.place.node)
        .filter(|part| part.iter().any(|condition| drops_missing(condition)))
    {
        let message = format!(
            "This filter drops the rows that have no match in {}, so the left join works as an inner one.",
            facts[source.id].label()
        );
        let ends_its_join =
            select.sources.get(index + 1).is_none_or(|next| next.place.node != source.place.node);
        let (node, label, change) = if join.using.is_empty()
            && ends_its_join
            && part.iter().all(|condition| drops_missing(condition))
        {
            (
                part[0].place.node,
                "Keep them: filter in the join",
                Change::MoveFilter { owner: report.nodes.path(source.place.node), key: "on" },
            )
        } else {
            (
                source.place.node,
                "Make it an inner join",
                Change::SetKey("kind", Some("inner".into())),
            )
        };
        report.advise(Severity::Note, Code::FilteredOuterJoin, node, message, label, change);
    }
}

fn whole_scan(
    select: &Select,
    source: &Source,
    table: &Table,
    facts: &Facts,
    params: &Params,
    report: &mut Report,
) {
    if table.rows.is_none_or(|rows| rows < LARGE_TABLE_ROWS) || source.sample.is_some() {
        return;
    }
    let takes_first_rows = select.limit.count.is_some()
        && select.order_by.is_empty()
        && super::implied_keys(select).is_none();
    if takes_first_rows && source.join.is_none() {
        return;
    }
    let mut keys = Vec::new();
    for key in table.sorting_key.iter().filter_map(|key| parse_expr(key, NodeId::default()).ok()) {
        key.walk(&mut |part| {
            keys.extend(part.as_bare_name().and_then(|name| facts.find_column(source.id, name)))
        });
    }
    let mut filters = select.prewhere.iter().chain(&select.filter);
    let is_filtered = filters
        .any(|filter| filter.any(|part| part.as_column().is_some_and(|id| keys.contains(&id))));
    let is_time = |id: &&ColumnId| {
        facts.column(**id).1.is_some_and(|own| own.is_date() || own.is_date_time())
    };
    let time = keys.iter().find(is_time);
    let Some(&key) = time.or(keys.first()).filter(|_| !is_filtered) else { return };
    let column = ColumnRef {
        alias: facts[source.id].alias.to_string(),
        column: facts.column(key).0.to_owned(),
    };
    let stem = if crate::quote::is_word(&column.column) { &column.column } else { "key" };
    let names =
        std::iter::once(stem.to_owned()).chain((2..).map(|number| format!("{stem}_{number}")));
    let param =
        names.into_iter().find(|name| params.input(name).is_none()).filter(|_| time.is_none());
    let (label, op, operand) = match &param {
        Some(name) => {
            (format!("Add a filter on {}", column.column), "eq", ("param", name.as_str()))
        }
        None => ("Read only the last 30 days".to_owned(), "in_last", ("value", "30 day")),
    };
    let filter = Value::Object(
        [("expr", &*column.to_string()), ("op", op), operand]
            .map(|(key, text)| (key.to_owned(), text.into()))
            .into(),
    );
    let message = format!(
        "All of `{}` is read, because nothing filters on its sorting key ({}).",
        table.name,
        table.sorting_key.join(", ")
    );
    let change = Change::AddFilter {
        query: report.nodes.path(select.place.node),
        filter,
        optional_param: param,
    };
    report.advise(Severity::Note, Code::WholeScan, source.place, message, label, change);
}

fn unmerged_states(select: &Select, is_outermost: bool, facts: &Facts, report: &mut Report) {
    let state_of = |expr: &Expr| match facts.column(expr.as_column()?).1? {
        DataType::AggregateFunction(aggregate) => Some((print_expr(expr), &aggregate.function)),
        _ => None,
    };
    let mut warn = |misuse: &Expr, (column, function): (String, &String)| {
        let (name, params) = function.split_at(function.find('(').unwrap_or(function.len()));
        let message = format!(
            "`{column}` holds unfinished states of {name}. They give a right number only through {name}Merge."
        );
        let merged = Change::ReplaceSpan(format!("{name}Merge{params}({column})"));
        report.advise(
            Severity::Warning,
            Code::UnmergedState,
            misuse.place,
            message,
            format!("Use {name}Merge"),
            merged,
        );
    };
    for item in select.items.iter().filter(|item| is_outermost && !item.from_star) {
        state_of(&item.expr).into_iter().for_each(|state| warn(&item.expr, state));
    }
    select.exprs(&mut |root| {
        root.walk(&mut |expr| {
            let ExprKind::Call(call) = &expr.kind else { return };
            let takes_states = call.name.contains("Merge")
                || ["groupBitmap", "any", "arg"].iter().any(|start| call.name.starts_with(start));
            let state =
                call.args.first().filter(|_| call.is_aggregate && !takes_states).and_then(|arg| {
                    match &arg.kind {
                        ExprKind::Call(inner) if inner.name == "finalizeAggregation" => {
                            state_of(inner.args.first()?)
                        }
                        _ => state_of(arg),
                    }
                });
            state.into_iter().for_each(|state| warn(expr, state));
        });
    });
}
