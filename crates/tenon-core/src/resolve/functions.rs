//! What the compiler needs to know of a function: whether it exists, and whether it aggregates.

use super::Resolver;
use crate::diagnostic::Code;
use crate::suggest::closest;
use crate::syntax::{Call, ExprKind, Meaning, Place};

/// Suffixes that make an aggregate function of another. Longer ones come before their own endings.
#[rustfmt::skip]
const COMBINATORS: &[&str] = &[
    "If", "SimpleState", "State", "Merge", "Array", "Map", "ForEach", "Distinct", "OrDefault", "OrNull", "Resample",
    "ArgMin", "ArgMax", "Tuple",
];

/// For compiling with no catalog: common aggregates in lower case, and how families of them start.
#[rustfmt::skip]
const COMMON_AGGREGATES: &[&str] = &[
    "any", "anyheavy", "anylast", "any_value", "argmax", "argmin", "avg", "avgweighted", "corr", "count", "deltasum",
    "entropy", "first_value", "histogram", "last_value", "max", "min", "retention", "sum", "sumcount", "sumkahan",
    "sumwithoverflow", "windowfunnel",
];
const AGGREGATE_FAMILIES: &[&str] = &[
    "covar", "group", "kurt", "median", "quantile", "sequence", "skew", "stddev", "topk", "uniq",
    "var_", "varpop", "varsamp",
];

/// Functions that the server rewrites early, so that `system.functions` lacks them.
const UNLISTED: &[&str] = &["grouping", "exists", "view"];

impl Resolver<'_> {
    pub(super) fn function(&mut self, call: &mut Call, place: Place) {
        let known = self.is_aggregate(&call.name);
        // Like an aggregate, `grouping` has a value only after grouping.
        call.is_aggregate = known == Some(true) || call.name.eq_ignore_ascii_case("grouping");
        if known.is_none()
            && !UNLISTED.iter().any(|name| call.name.eq_ignore_ascii_case(name))
            && !self.scope().position.allows_unknown_names
        {
            let names = self
                .context
                .catalog
                .iter()
                .flat_map(|catalog| catalog.functions())
                .map(|function| function.name.as_str());
            let name = Place { end: place.start + call.name.len() as u32, ..place };
            let message = format!("There is no function `{}`.", call.name);
            self.report
                .error(Code::UnknownFunction, name, message)
                .suggest(closest(&call.name, names).map(str::to_owned));
        }
        // `dictGet(rates, ...)` names a dictionary, not a column.
        if (call.name.starts_with("dict") || call.name.starts_with("joinGet"))
            && let Some(first) = call.args.first_mut()
            && let ExprKind::Name { parts, meaning: Meaning::Unknown } = &first.kind
            && !self.is_named_expr(&parts[0])
        {
            first.kind = ExprKind::string(&parts.join("."));
        }
    }

    /// `None` if there is no such function.
    fn is_aggregate(&self, name: &str) -> Option<bool> {
        let catalog = self.context.catalog.filter(|catalog| !catalog.functions().is_empty());
        let lookup = |name: &str| match catalog {
            Some(catalog) => catalog.function(name).map(|function| function.is_aggregate),
            None => is_common_aggregate(name).then_some(true),
        };
        let combined = || without_combinators(name).find_map(|name| lookup(name).filter(|&is| is));
        lookup(name).or_else(combined).or(catalog.is_none().then_some(false))
    }
}

/// A function's name, then what is left of it as each combinator comes off its end.
pub(crate) fn without_combinators(name: &str) -> impl Iterator<Item = &str> {
    const MOST_COMBINATORS: usize = 8;
    let shorter =
        |name: &&str| COMBINATORS.iter().find_map(|suffix| name.strip_suffix(suffix)).map(str::len);
    std::iter::successors(Some(name), move |name| shorter(name).map(|length| &name[..length]))
        .take(MOST_COMBINATORS)
}

fn is_common_aggregate(name: &str) -> bool {
    let starts_with = |prefix: &&str| {
        name.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    };
    COMMON_AGGREGATES.iter().any(|aggregate| name.eq_ignore_ascii_case(aggregate))
        || AGGREGATE_FAMILIES.iter().any(starts_with)
}
