//! Types that generated code carries with it, so that it needs no further crates.
//!
//! They are wrappers and not `#[serde(with)]` helpers because those do not nest in `Vec` or a map.

/// The name and the source of each type and function.
pub(super) const SUPPORT: &[(&str, &str)] = &[
    ("AnyJson", include_str!("any_json.rs.in")),
    ("Date", include_str!("date.rs.in")),
    ("DateTime", include_str!("date_time.rs.in")),
    ("DateTime64", include_str!("date_time64.rs.in")),
    ("Decimal", include_str!("decimal.rs.in")),
    ("Decimal256", include_str!("decimal256.rs.in")),
    ("FixedString", include_str!("fixed_string.rs.in")),
    ("Ipv4", include_str!("ipv4.rs.in")),
    ("Json", include_str!("json.rs.in")),
    ("Time", include_str!("time.rs.in")),
    ("Uuid", include_str!("uuid.rs.in")),
    ("When", include_str!("when.rs.in")),
    ("Param", include_str!("param.rs.in")),
    ("encode_or", include_str!("encode_or.rs.in")),
    ("encode", include_str!("encode.rs.in")),
    ("one_of", include_str!("one_of.rs.in")),
    ("within", include_str!("within.rs.in")),
];

/// `impl Param` for each of the types above, with a blank line between them and none inside.
const PARAM_IMPLS: &str = include_str!("param_impls.rs.in");

/// The source of what a file uses.
pub(super) fn code(uses: impl Fn(&str) -> bool) -> String {
    let items = SUPPORT.iter().filter(|(name, _)| uses(name)).map(|(_, code)| code.trim_end());
    let impls = PARAM_IMPLS.trim_end().split("\n\n").filter(|code| {
        let target =
            code.split_once(" Param for ").and_then(|(_, rest)| rest.split([' ', '<']).next());
        uses("Param") && target.is_some_and(&uses)
    });
    items.chain(impls).map(|code| format!("\n{code}\n")).collect()
}
