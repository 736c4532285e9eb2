//! Which types can be the two sides of a join key.

use super::DataType;

impl DataType {
    /// Whether the server accepts the two types as the sides of a join key.
    ///
    /// It does when one type can hold every value of both. Unknown types are left to the server.
    #[doc(hidden)]
    pub fn can_join_with(&self, other: &DataType) -> bool {
        let (left, right) = (self.inner(), other.inner());
        widens(left, right) || widens(right, left)
    }
}

/// Lists each pair in one order only.
fn widens(left: &DataType, right: &DataType) -> bool {
    use DataType::*;
    match (left, right) {
        (Dynamic { .. }, _) | (_, Dynamic { .. }) => false,
        (Unknown(_) | Nothing, _) | (Json(_), Json(_)) | (Enum { .. }, Enum { .. }) => true,
        (Geo(shape), _) if left != right => shape.storage().can_join_with(right),
        (Array(left), Array(right)) => left.can_join_with(right),
        (Map(left_key, left_value), Map(right_key, right_value)) => {
            left_key.can_join_with(right_key) && left_value.can_join_with(right_value)
        }
        (Tuple(left), Tuple(right)) => {
            left.len() == right.len()
                && left.iter().zip(right).all(|(a, b)| a.data_type.can_join_with(&b.data_type))
        }
        (String | FixedString(_), String | FixedString(_) | Enum { .. }) => true,
        (Date | Date32, Date | Date32) => true,
        (Time | Time64 { .. }, Time | Time64 { .. }) => true,
        (DateTime { .. } | DateTime64 { .. }, _) => {
            right.is_date() || right.is_date_time() || matches!(right, Time | Time64 { .. })
        }
        (Decimal { .. }, Decimal { .. }) => true,
        (Decimal { scale, .. }, Bool | Int { .. }) => {
            const MOST_DIGITS: u32 = 76;
            as_integer(right).is_some_and(|(signed, bits)| {
                let digits = || (u128::MAX >> (128 - bits + u16::from(signed))).ilog10() + 1;
                bits <= 64 && u32::from(*scale) + digits() <= MOST_DIGITS
            })
        }
        (BFloat16 | Float32 | Float64, _) => {
            right.is_float() || as_integer(right).is_some_and(|(_, bits)| bits <= 32)
        }
        (Ipv4, Bool | Int { signed: false, .. }) => true,
        _ => match (as_integer(left), as_integer(right)) {
            // The server does not go on to 128 bits unless one side already has them.
            (Some((true, signed_bits)), Some((false, unsigned_bits))) => {
                signed_bits > unsigned_bits || !matches!(unsigned_bits, 64 | 256)
            }
            (Some((left_signed, _)), Some((right_signed, _))) => left_signed == right_signed,
            _ => left == right,
        },
    }
}

fn as_integer(data_type: &DataType) -> Option<(bool, u16)> {
    match *data_type {
        DataType::Bool => Some((false, 8)),
        DataType::Int { signed, bits } => Some((signed, bits)),
        DataType::Enum { bits, .. } => Some((true, bits.into())),
        _ => None,
    }
}
