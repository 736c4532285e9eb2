//! Which changes of type keep every value.

use tenon_core::DataType;

/// Whether every value of `old` is a value of `new`, and can be told from the others there.
pub(super) fn is_lossless(old: &DataType, new: &DataType) -> bool {
    use DataType::*;
    if old.holds_null() && !new.holds_null() {
        return false;
    }
    let digits =
        |signed: bool, bits: u16| (u32::from(bits - u16::from(signed)) * 302).div_ceil(1000);
    match (old.inner(), new.inner()) {
        (old, new) if old == new => true,
        (&Int { signed: was, bits: from }, &Int { signed: is, bits: to }) => {
            if was == is {
                from <= to
            } else {
                is && from < to
            }
        }
        (Bool, Int { .. }) => true,
        (&Int { bits, .. }, Float32) => bits <= 16,
        (&Int { bits, .. }, Float64) => bits <= 32,
        (&Int { signed, bits }, &Decimal { precision, scale }) => {
            digits(signed, bits) + u32::from(scale) <= u32::from(precision)
        }
        (BFloat16, Float32 | Float64) | (Float32, Float64) => true,
        (&Decimal { precision: p, scale: s }, &Decimal { precision, scale }) => {
            s <= scale && p.saturating_sub(s) <= precision.saturating_sub(scale)
        }
        (Date, Date32) | (DateTime { .. }, DateTime { .. } | DateTime64 { .. }) => true,
        // Nanoseconds end in 2262, before the other precisions do.
        (&DateTime64 { precision: from, .. }, &DateTime64 { precision: to, .. }) => {
            from == to || (from < to && to < 9)
        }
        (Enum { labels: from, .. }, Enum { labels: to, .. }) => from.iter().all(|l| to.contains(l)),
        (FixedString(from), FixedString(to)) => from <= to,
        (
            Int { .. } | Decimal { .. } | Enum { .. } | Uuid | Date | Date32 | Ipv4 | Ipv6,
            String,
        ) => true,
        (Array(from), Array(to)) => is_lossless(from, to),
        (Map(key, value), Map(new_key, new_value)) => {
            is_lossless(key, new_key) && is_lossless(value, new_value)
        }
        (Tuple(from), Tuple(to)) => {
            from.len() == to.len()
                && from.iter().zip(to).all(|(from, to)| {
                    from.name == to.name && is_lossless(&from.data_type, &to.data_type)
                })
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn these_widen_one_way_only() {
        let pairs = [
            ("UInt8", "Int16"),
            ("Int32", "Nullable(Int64)"),
            ("Int32", "Float64"),
            ("UInt32", "Decimal(12, 2)"),
            ("Decimal(9, 2)", "Decimal(11, 4)"),
            ("DateTime", "DateTime64(3)"),
            ("Enum8('a' = 1)", "Enum16('a' = 1, 'b' = 2)"),
            ("Map(String, Array(UInt8))", "Map(LowCardinality(String), Array(UInt16))"),
        ];
        for (narrow, wide) in pairs {
            let [narrow, wide] = [narrow, wide].map(DataType::from_server);
            assert!(is_lossless(&narrow, &wide) && !is_lossless(&wide, &narrow), "{narrow}");
        }
    }

    #[test]
    fn these_lose_something_either_way() {
        let pairs = [
            ("Int8", "UInt64"),
            ("Int64", "Float64"),
            ("UInt32", "Decimal(11, 2)"),
            ("Decimal(9, 2)", "Decimal(9, 4)"),
            ("Date", "DateTime"),
            ("Enum8('a' = 1)", "Enum8('b' = 1)"),
        ];
        for (one, other) in pairs {
            let [one, other] = [one, other].map(DataType::from_server);
            assert!(!is_lossless(&one, &other) && !is_lossless(&other, &one), "{one}");
        }
    }
}
