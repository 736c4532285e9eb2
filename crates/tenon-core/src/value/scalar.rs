//! Checking a single value against its type.
//!
//! The server wraps, clamps or cuts what does not fit and reports nothing, so every check is here.

use std::borrow::Cow;
use std::net::{Ipv4Addr, Ipv6Addr};

use super::number::{Exact, integer_range};
use super::{Value, ValueError, time};
use crate::suggest::closest;
use crate::types::DataType;

/// The text that the server reads as the value, before any quoting or escaping.
pub(super) fn checked_text<'a>(
    value: &'a Value,
    data_type: &DataType,
) -> Result<Cow<'a, str>, ValueError> {
    let text = match value {
        Value::Number(text) | Value::String(text) => text,
        Value::Bool(flag) if data_type.is_integer() => ["0", "1"][usize::from(*flag)],
        Value::Bool(flag) => ["false", "true"][usize::from(*flag)],
        Value::Null => return Err(value.error(format!("is not allowed: {data_type} has no NULL."))),
        _ => return Err(value.error(format!("is not a single value, as {data_type} needs."))),
    };
    let checked = match *data_type {
        DataType::String => return Ok(text.into()),
        DataType::FixedString(length) if text.len() <= length as usize => return Ok(text.into()),
        DataType::FixedString(length) => {
            Err(format!("has {} bytes, but {data_type} holds {length}.", text.len()))
        }
        DataType::Bool => boolean(text),
        DataType::Int { signed, bits } => integer(text, signed, bits),
        DataType::Interval(_) => integer(text, true, 64),
        DataType::BFloat16 | DataType::Float32 | DataType::Float64 => float(text, data_type),
        DataType::Decimal { precision, scale } => decimal(text, precision, scale),
        DataType::Uuid => uuid(text.trim()),
        DataType::Ipv4 => (text.trim().parse().map(|address: Ipv4Addr| address.to_string()))
            .map_err(|_| "is not an IPv4 address such as 192.0.2.1.".to_owned()),
        DataType::Ipv6 => ipv6(text.trim()).map(|address| address.to_string()),
        DataType::Date | DataType::Date32 => time::date(text, data_type),
        DataType::DateTime { .. } | DataType::DateTime64 { .. } => {
            time::Moment::read(text, data_type).map(|moment| moment.text)
        }
        DataType::Time => time::clock(text, 0).map(|(_, text)| text),
        DataType::Time64 { precision } => time::clock(text, precision).map(|(_, text)| text),
        DataType::Enum { ref labels, .. } => label(value, text, labels),
        DataType::Nothing => Err("is not null, the only value of Nothing.".to_owned()),
        _ => Err(format!("cannot be sent as {data_type}; give the parameter another type.")),
    };
    checked.map(Cow::Owned).map_err(|predicate| value.error(predicate))
}

/// The text, or what is wrong with the value as the end of a sentence.
pub(super) type Checked<T = String> = Result<T, String>;

fn boolean(text: &str) -> Checked {
    match text.trim().to_ascii_lowercase().as_str() {
        "true" | "1" => Ok("true".to_owned()),
        "false" | "0" => Ok("false".to_owned()),
        _ => Err("is neither true nor false.".to_owned()),
    }
}

fn exact(text: &str) -> Checked<Exact> {
    Exact::parse(text).ok_or_else(|| "is not a number such as 1200 or 0.5.".to_owned())
}

fn integer(text: &str, signed: bool, bits: u16) -> Checked {
    if let Ok(small) = text.parse::<i64>()
        && (signed || small >= 0)
        && u128::from(small.unsigned_abs()) < 1 << bits.saturating_sub(1).min(64)
    {
        return Ok(small.to_string());
    }
    let number = exact(text)?;
    let data_type = DataType::Int { signed, bits };
    if number.fraction_digits() > 0 {
        return Err(format!("is not a whole number, as {data_type} needs."));
    }
    let (least, greatest) = integer_range(signed, bits);
    if number < exact(&least)? || number > exact(&greatest)? {
        return Err(format!("is outside {data_type}, which holds {least} to {greatest}."));
    }
    Ok(number.to_string())
}

fn float(text: &str, data_type: &DataType) -> Checked {
    let text = text.trim();
    let number = match data_type {
        DataType::Float64 => text.parse::<f64>().map(Value::from),
        _ => text.parse::<f32>().map(Value::from),
    };
    match number.map(|number| number.to_string()) {
        Ok(shortest) if shortest.ends_with("inf") && Exact::parse(text).is_some() => {
            Err(format!("is too large for {data_type}."))
        }
        Ok(shortest) => Ok(shortest),
        Err(_) => Err("is not a number such as 1200, 0.5 or 1e-3.".to_owned()),
    }
}

fn decimal(text: &str, precision: u8, scale: u8) -> Checked {
    let number = exact(text)?;
    let data_type = DataType::Decimal { precision, scale };
    let whole = precision.saturating_sub(scale);
    if number.fraction_digits() > scale.into() {
        Err(format!("has more digits after the point than the {scale} of {data_type}; round it."))
    } else if number.whole_digits() > whole.into() {
        Err(format!("has more digits before the point than the {whole} of {data_type}."))
    } else {
        Ok(number.to_string())
    }
}

fn uuid(text: &str) -> Checked {
    let lengths: Vec<_> = text.split('-').map(str::len).collect();
    let hex = text.replace('-', "").to_ascii_lowercase();
    if !matches!(lengths[..], [8, 4, 4, 4, 12] | [32])
        || !hex.bytes().all(|b| b.is_ascii_hexdigit())
    {
        return Err("is not a UUID such as 123e4567-e89b-12d3-a456-426614174000.".to_owned());
    }
    Ok([&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-"))
}

pub(super) fn ipv6(text: &str) -> Checked<Ipv6Addr> {
    text.parse()
        .or_else(|_| text.parse().map(|address: Ipv4Addr| address.to_ipv6_mapped()))
        .map_err(|_| "is not an IPv6 address such as 2001:db8::1.".to_owned())
}

fn label(value: &Value, text: &str, labels: &[(String, i16)]) -> Checked {
    const MOST_LISTED: usize = 12;
    let number = if let Value::Number(_) = value { text.parse().ok() } else { None };
    let found = (labels.iter().find(|(label, _)| label == text))
        .or_else(|| labels.iter().find(|(_, known)| Some(*known) == number));
    if let Some((label, _)) = found {
        return Ok(label.clone());
    }
    let names = || labels.iter().map(|(label, _)| label.as_str());
    Err(match closest(text, names()) {
        Some(label) => format!("is not a label of the enum. Did you mean `{label}`?"),
        None => {
            let listed: Vec<_> = names().take(MOST_LISTED).map(|l| format!("`{l}`")).collect();
            let more = if labels.len() > MOST_LISTED { " and more" } else { "" };
            format!("is not a label of the enum, which has {}{more}.", listed.join(", "))
        }
    })
}
