//! Types that generated code carries with it, so that it needs no further crates.
//!
//! They are wrappers and not `#[serde(with)]` helpers because those do not nest in `Vec` or a map.

/// Each type's name and source.
pub(super) const SUPPORT: &[(&str, &str)] = &[
    ("Date", include_str!("date.rs.in")),
    ("DateTime", include_str!("date_time.rs.in")),
    ("DateTime64", include_str!("date_time64.rs.in")),
    ("Decimal", include_str!("decimal.rs.in")),
    ("FixedString", include_str!("fixed_string.rs.in")),
    ("Ipv4", include_str!("ipv4.rs.in")),
    ("Json", include_str!("json.rs.in")),
    ("Time", include_str!("time.rs.in")),
    ("Uuid", include_str!("uuid.rs.in")),
];
