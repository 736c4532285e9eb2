//! Bounds on input, which keep time, memory and stack small.

/// The longest file, in bytes. It has room for a list of 50,000 UUIDs.
pub const MAX_FILE_BYTES: usize = 4 << 20;

/// The longest SQL text or expression, in bytes.
pub const MAX_TEXT_BYTES: usize = 1 << 20;

/// The deepest nesting of objects in a file, and of queries, filters and expressions.
pub const MAX_DEPTH: usize = 100;

/// How large a query may grow, in bytes, once saved queries and named expressions are written out.
pub const MAX_EXPANDED_BYTES: usize = 4 << 20;

/// The most sources that one query may join.
pub const MAX_SOURCES: usize = 256;

/// The most outputs that one query may have.
pub const MAX_OUTPUTS: usize = 10_000;

/// The most rows of one page.
pub const MAX_PAGE_SIZE: u64 = 1_000_000;

/// The longest list that an input may be, in bytes as it is sent.
pub const MAX_LIST_BYTES: usize = 8 << 20;

/// The longest parameter that a server takes, unless its administrator has allowed more.
pub const MAX_PARAMETER_BYTES: usize = 128 << 10;

/// Runs one level of a recursion, on a fresh stack if the caller's is nearly used up.
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}
