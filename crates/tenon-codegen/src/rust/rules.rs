//! Checks of a parameter's `min`, `max` and `one_of`.

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use tenon_core::{DataType, Value};

use super::labels::case_names;
use super::types::Types;
use crate::input::{Input, plain_text};

/// The statements that check an input. `values` iterates over what is given of it.
pub(super) fn checks(
    input: &Input<'_>,
    values: &str,
    hint: &str,
    types: &mut Types,
) -> Result<String, String> {
    let (name, scalar) = (input.name(), scalars(input.data_type).1);
    let type_name = types.parameter(hint, scalar).map_err(|_| input.unordered(scalar))?;
    let literal =
        |value: &Value| literal(value, scalar, &type_name).ok_or_else(|| input.unordered(scalar));
    let mut checks = String::new();
    let (min, max) = (input.parameter.min.as_ref(), input.parameter.max.as_ref());
    if min.is_some() || max.is_some() {
        if matches!(scalar, DataType::Enum { .. }) {
            return Err(input.unordered(scalar));
        }
        let owned = if scalar.is_text() { ".to_owned()" } else { "" };
        let min = min.map(literal).transpose()?.map_or(String::new(), |min| min + owned);
        let max =
            max.map(literal).transpose()?.map_or(String::new(), |max| format!("={max}{owned}"));
        checks += &format!("    {}({name:?}, {values}, {min}..{max})?;\n", types.need("within"));
    }
    if !input.choices().is_empty() {
        let choices =
            input.choices().iter().map(literal).collect::<Result<Vec<_>, _>>()?.join(", ");
        checks += &format!("    {}({name:?}, {values}, &[{choices}])?;\n", types.need("one_of"));
    }
    Ok(checks)
}

/// The calls that turn an iterator over values of a type into one over the scalars inside, and the
/// type of those.
pub(super) fn scalars(data_type: &DataType) -> (String, &DataType) {
    let own = if data_type.is_nullable() { ".flatten()" } else { "" };
    let (step, inner) = match data_type.inner() {
        DataType::Array(item) => (".flatten()", &**item),
        DataType::Tuple(ends) if matches!(&ends[..], [a, b] if a.data_type == b.data_type) => {
            (".flat_map(|(low, high)| [low, high])", &ends[0].data_type)
        }
        scalar => return (own.to_owned(), scalar),
    };
    let (rest, scalar) = scalars(inner);
    (format!("{own}{step}{rest}"), scalar)
}

fn literal(value: &Value, data_type: &DataType, type_name: &str) -> Option<String> {
    let text = plain_text(value, data_type)?;
    let wrapper = type_name.split('<').next()?;
    Some(match data_type {
        DataType::Bool | DataType::Int { bits: ..=128, .. } | DataType::Interval(_) => text,
        DataType::Float32 | DataType::Float64 => {
            format!("{:?}", text.parse::<f64>().ok().filter(|number| number.is_finite())?)
        }
        DataType::String | DataType::FixedString(_) => format!("{text:?}"),
        DataType::Decimal { precision: ..=38, scale } => {
            format!("{wrapper}({})", scaled(&text, *scale)?)
        }
        DataType::Date | DataType::Date32 => {
            let since_1970 = text.parse::<Date>().ok()?.duration_since(Date::constant(1970, 1, 1));
            format!("{wrapper}({})", since_1970.as_hours() / 24)
        }
        DataType::DateTime { .. } => format!("{wrapper}({})", ticks(&text, data_type, 0)?),
        DataType::DateTime64 { precision, .. } => {
            format!("{wrapper}({})", ticks(&text, data_type, *precision)?)
        }
        DataType::Enum { labels, .. } => {
            let index = labels.iter().position(|(label, _)| *label == text)?;
            format!("{wrapper}::{}", case_names(labels)[index])
        }
        _ => return None,
    })
}

/// A number's digits without its point.
fn scaled(text: &str, scale: u8) -> Option<i128> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    format!("{whole}{fraction:0<width$}", width = scale.into()).parse().ok()
}

/// `text` is seconds since 1970, or a time on the type's clock.
fn ticks(text: &str, data_type: &DataType, precision: u8) -> Option<i128> {
    let Ok(on_clock) = text.parse::<DateTime>() else { return scaled(text, precision) };
    let zone = data_type.time_zone().map_or(Ok(TimeZone::UTC), TimeZone::get).ok()?;
    Some(zone.to_timestamp(on_clock).ok()?.as_nanosecond() / 10_i128.pow(9 - u32::from(precision)))
}
