//! Finding a name that is free.

/// `name`, with as many `_` after it as it takes to be free.
pub(crate) fn unused(name: impl Into<String>, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = name.into();
    while is_taken(&name) {
        name.push('_');
    }
    name
}
