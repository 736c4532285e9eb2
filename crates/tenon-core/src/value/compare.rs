//! The order of values.

use std::cmp::Ordering;

use super::number::Exact;
use super::parameter::tuple_elements;
use super::scalar::{checked_text, ipv6};
use super::{Value, time};
use crate::types::DataType;

impl Value {
    /// Orders two values of a type exactly. `None` if either does not fit or the type has no order.
    ///
    /// As in SQL, NULL and `nan` have no place in the order.
    #[doc(hidden)]
    pub fn compare(&self, other: &Value, data_type: &DataType) -> Option<Ordering> {
        match data_type.inner() {
            DataType::Array(element) => {
                self.check(data_type).and(other.check(data_type)).ok()?;
                let (left, right) = (self.as_array()?, other.as_array()?);
                let orders = left.iter().zip(right).map(|(a, b)| a.compare(b, element));
                Some(first_difference(orders)?.then(left.len().cmp(&right.len())))
            }
            DataType::Tuple(fields) => {
                self.check(data_type).and(other.check(data_type)).ok()?;
                let left = tuple_elements(self, fields).ok()?;
                let pairs = left.into_iter().zip(tuple_elements(other, fields).ok()?).zip(fields);
                first_difference(pairs.map(|((a, b), field)| a.compare(b, &field.data_type)))
            }
            scalar => sort_key(self, scalar)?.partial_cmp(&sort_key(other, scalar)?),
        }
    }
}

fn first_difference(mut orders: impl Iterator<Item = Option<Ordering>>) -> Option<Ordering> {
    orders.find(|order| *order != Some(Ordering::Equal)).unwrap_or(Some(Ordering::Equal))
}

#[derive(PartialEq, PartialOrd)]
enum SortKey {
    Exact(Exact),
    Float(f64),
    Integer(i128),
    Text(String),
    Address([u8; 16]),
}

fn sort_key(value: &Value, data_type: &DataType) -> Option<SortKey> {
    let text = checked_text(value, data_type).ok()?;
    Some(match data_type {
        _ if data_type.is_float() => SortKey::Float(text.parse().ok()?),
        _ if data_type.is_date_time() => {
            let moment = time::Moment::read(value.as_str()?, data_type).ok()?;
            SortKey::Integer(moment.instant.as_nanosecond())
        }
        DataType::Int { .. } | DataType::Decimal { .. } | DataType::Interval(_) => {
            SortKey::Exact(Exact::parse(&text)?)
        }
        DataType::Time | DataType::Time64 { .. } => SortKey::Integer(time::clock(&text, 9).ok()?.0),
        DataType::Enum { labels, .. } => {
            SortKey::Integer(labels.iter().find(|(label, _)| *label == text)?.1.into())
        }
        DataType::Ipv4 | DataType::Ipv6 => SortKey::Address(ipv6(&text).ok()?.octets()),
        // The server orders UUIDs by their second half.
        DataType::Uuid => SortKey::Text([&text[19..], &text[..18]].concat()),
        DataType::FixedString(_) => SortKey::Text(text.trim_end_matches('\0').to_owned()),
        _ => SortKey::Text(text.into_owned()),
    })
}
