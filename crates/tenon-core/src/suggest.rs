//! "Did you mean".

/// The candidate that `name` is most likely a misspelling of.
///
/// ```
/// assert_eq!(tenon_core::closest("totl", ["id", "total"]), Some("total"));
/// assert_eq!(tenon_core::closest("weight", ["id", "total"]), None);
/// ```
#[doc(hidden)]
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_NAME: usize = 128;
    if name.is_empty() || name.len() > LONGEST_NAME {
        return None;
    }
    let name = name.to_lowercase();
    let allowed = name.chars().count().div_ceil(3);
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let edits = (candidate.len().abs_diff(name.len()) <= allowed)
            .then(|| strsim::osa_distance(&name, &candidate))
            .filter(|&edits| edits <= allowed);
        let extends = |long: &str, short: &str| {
            short.len() > 2 && (long.starts_with(short) || long.ends_with(short))
        };
        edits.or_else(|| {
            (extends(&candidate, &name) || extends(&name, &candidate)).then_some(allowed + 1)
        })
    };
    candidates
        .into_iter()
        .filter_map(|candidate| Some((distance(candidate)?, candidate)))
        .min_by_key(|&(distance, candidate)| (distance, candidate.len().abs_diff(name.len())))
        .map(|(_, candidate)| candidate)
}
