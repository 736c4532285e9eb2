//! Queries that find a field's common values, span, keys and paths in its first rows.

use tenon_core::definition::{
    Comparison, Count, Direction, Operand, OrderItem, Relation, SelectItem, Source,
};
use tenon_core::outline::Shape;
use tenon_core::{DataType, Definition, Filter, Op, Query, Value, quote};

use crate::api::{Category, CommonValue, Field, TimeSpan};
use crate::model::Analysis;
use crate::words;

const SAMPLED_ROWS: u64 = 1_000_000;
const MOST_VALUES: u64 = 100;

/// Gives each value with its count, the most frequent first. Of an array it samples the elements,
/// of a Map the keys, and of JSON the paths with their types.
pub(crate) fn query(analysis: &Analysis<'_>, expr: &str, search: &str) -> Definition {
    let mut counts = Query::default();
    counts.from = Some(sample(analysis, expr));
    counts.select = vec![SelectItem::new("s.sampled_value"), named("count()".to_owned(), "seen")];
    counts.filter = (!search.is_empty()).then(|| {
        let (expr, needle) =
            ("lowerUTF8(toString(s.sampled_value))".to_owned(), search.to_lowercase());
        Filter::Compare(Comparison::new(expr, Op::Contains, Some(Operand::Value(needle.into()))))
    });
    let mut by_count = OrderItem::new("seen");
    by_count.direction = Direction::Desc;
    counts.order_by = vec![by_count, OrderItem::new("s.sampled_value")];
    counts.limit = Some(Count::Rows(MOST_VALUES));
    analysis.standalone(counts)
}

/// Gives the earliest and the latest value and the number of rows seen. Only for a date or a time.
pub(crate) fn span_query(analysis: &Analysis<'_>, expr: &str) -> Option<Definition> {
    let data_type = super::describe(analysis, expr)?.data_type;
    (words::category(data_type.as_ref()) == Category::Time).then(|| {
        let mut span = Query::default();
        span.from = Some(sample(analysis, expr));
        span.select = ["minOrNull(s.sampled_value)", "maxOrNull(s.sampled_value)", "count()"]
            .map(SelectItem::new)
            .into();
        analysis.standalone(span)
    })
}

/// Reads the row of [`span_query`].
pub(crate) fn span(rows: &[Vec<Value>]) -> Option<TimeSpan> {
    let [first, last, seen] = rows.first()?.as_slice() else { return None };
    let day = |value: &Value| value.to_text().split([' ', 'T']).next().map(str::to_owned);
    let (first, last) = (day(first).filter(|_| !first.is_null())?, day(last)?);
    let subject = match seen.parse::<u64>()? {
        SAMPLED_ROWS => format!("The first {} rows run", words::rounded(SAMPLED_ROWS)),
        _ => "The data runs".to_owned(),
    };
    Some(TimeSpan { sentence: format!("{subject} from {first} to {last}."), last_day: last })
}

/// The first rows as a source `s`, whose one column is `sampled_value`.
fn sample(analysis: &Analysis<'_>, expr: &str) -> Source {
    let outline = super::describe(analysis, expr);
    let data_type = outline.as_ref().and_then(|outline| outline.data_type.as_ref());
    let mut rows = Query::default();
    rows.with = analysis.query.with.clone();
    // One table is quicker to read than the join, and can be read before it is joined.
    let alone = match outline.as_ref().map(|outline| &outline.shape) {
        Some(Shape::Column(column)) => {
            analysis.graph.node(&column.alias).and_then(|node| node.source())
        }
        _ => only_source(analysis, expr),
    };
    match alone {
        Some(source) => rows.from = Some(source.clone()),
        None => {
            (rows.from, rows.joins) = (analysis.query.from.clone(), analysis.query.joins.clone())
        }
    }
    let (value, is_costly) = match data_type.map(DataType::inner) {
        Some(DataType::Array(_)) => (format!("arrayJoin({expr})"), false),
        Some(DataType::Map(..)) => (format!("arrayJoin(mapKeys({expr}))"), false),
        Some(DataType::Json(_)) => (format!("arrayJoin(JSONAllPathsWithTypes({expr}))"), true),
        _ => (expr.to_owned(), false),
    };
    rows.select = vec![named(value, "sampled_value")];
    rows.limit = Some(Count::Rows(if is_costly { SAMPLED_ROWS / 20 } else { SAMPLED_ROWS }));

    let mut sample = Source::new(Relation::Query(Box::new(rows)));
    sample.alias = Some("s".to_owned());
    sample
}

fn only_source<'a>(analysis: &'a Analysis<'_>, expr: &str) -> Option<&'a Source> {
    let (probed, path) = super::probe(analysis, expr);
    let mut cards =
        probed.column_mentions().filter(|(m, _)| m.path == path).map(|(_, column)| &column.alias);
    let first = cards.next()?;
    analysis.graph.node(first).filter(|_| cards.all(|other| other == first))?.source()
}

fn named(expr: String, name: &str) -> SelectItem {
    let mut item = SelectItem::new(expr);
    item.alias = Some(name.to_owned());
    item
}

pub(crate) fn common_values(rows: &[Vec<Value>]) -> Vec<CommonValue> {
    let values = rows.iter().filter_map(|row| match row.as_slice() {
        [value, count] if !value.is_null() => {
            Some(CommonValue { value: value.to_input(), hint: words::rounded(count.parse()?) })
        }
        _ => None,
    });
    values.collect()
}

pub(crate) fn is_expandable(data_type: &DataType) -> bool {
    matches!(data_type.inner(), DataType::Map(..) | DataType::Json(_) | DataType::Tuple(_))
}

/// The fields under `expr`. `sampled` holds the rows of [`query`]; a tuple needs none.
pub(crate) fn subfields(
    expr: &str,
    label: &str,
    data_type: &DataType,
    sampled: &[Vec<Value>],
) -> Vec<Field> {
    let found = sampled.iter().filter_map(|row| row.first());
    let field =
        |expr, name: &str, data_type: &DataType| super::field(expr, name, label, Some(data_type));
    match data_type.inner() {
        DataType::Tuple(fields) => {
            let numbered = fields.iter().zip(1..).map(|(element, number)| match &element.name {
                Some(name) => {
                    field(format!("{expr}.{}", quote::identifier(name)), name, &element.data_type)
                }
                None => field(format!("{expr}.{number}"), &number.to_string(), &element.data_type),
            });
            numbered.collect()
        }
        DataType::Map(key_type, value_type) => {
            let entries = found.map(|key| {
                let text = key.to_text();
                let literal =
                    match key_type.is_text() || matches!(key_type.inner(), DataType::Enum { .. }) {
                        true => quote::string(&text).to_string(),
                        false => format!("CAST({} AS {})", quote::string(&text), key_type.inner()),
                    };
                field(format!("{expr}[{literal}]"), &text, value_type)
            });
            entries.collect()
        }
        DataType::Json(hints) => {
            let paths = found.filter_map(|pair| {
                let (path, type_name) = match pair {
                    Value::Array(pair) => (pair.first()?, pair.get(1)?),
                    Value::Object(pair) => (&pair.first()?.1, &pair.get(1)?.1),
                    _ => return None,
                };
                let (path, type_name) = (path.as_str()?, type_name.as_str()?);
                let data_type: DataType = type_name.parse().ok()?;
                let steps: String =
                    path.split('.').map(|step| format!(".{}", quote::identifier(step))).collect();
                Some(match hints.typed_paths.iter().any(|(typed, _)| typed == path) {
                    true => field(format!("{expr}{steps}"), path, &data_type),
                    false => {
                        let expr = format!("{expr}{steps}.:{}", quote::identifier(type_name));
                        field(expr, path, &data_type.to_nullable().unwrap_or(data_type))
                    }
                })
            });
            paths.collect()
        }
        _ => Vec::new(),
    }
}
