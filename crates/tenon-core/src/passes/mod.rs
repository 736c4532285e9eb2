//! Rewrites of the resolved tree, one a file.

mod advice;
mod aliases;
mod first_source;
mod grain;
mod grouping;
mod late_filters;
mod optional;
mod switches;
mod tenant;
mod unmatched;
mod whole_days;
mod wrapper;

pub(crate) use self::aliases::avoid_lambda_capture;
pub(crate) use self::grouping::{implied_keys, row_outputs};
pub(crate) use self::optional::drop_unset;
pub(crate) use self::switches::guard_optional;
use self::tenant::Scoping;
pub(crate) use self::unmatched::first_outer_join;
pub(crate) use self::whole_days::compare_by_day;
pub(crate) use self::wrapper::unwrap_sources;
use self::wrapper::{Wrapper, wrap_sources};
use crate::context::Context;
use crate::params::Params;
use crate::report::Report;
use crate::resolve::facts::Facts;
use crate::syntax::Select;

/// Runs every pass that does not depend on the caller's inputs.
pub(crate) fn run(
    statement: &mut Select,
    facts: &mut Facts,
    params: &mut Params,
    context: &Context<'_>,
    report: &mut Report,
) {
    let database = context.catalog.map_or("", |catalog| catalog.database());
    let scoping =
        context.tenancy.map(|tenancy| Scoping { tenancy, database, catalog: context.catalog });
    scoping.iter().for_each(|scoping| scoping.expose_sets(statement, facts));
    optional::settle(statement, params, report);
    aliases::avoid_capture(statement, facts);
    let outermost = statement.place.node;
    statement.selects_mut(&mut |select| {
        late_filters::postpone(select);
        advice::advise(select, select.place.node == outermost, facts, params, report);
        grouping::group(select, report);
        let mut wrappers = vec![Wrapper::default(); select.sources.len()];
        grain::count_once(select, &mut wrappers, facts, report);
        scoping
            .iter()
            .for_each(|scoping| scoping.scope(select, &mut wrappers, facts, params, report));
        unmatched::fill(select, &mut wrappers, facts, context);
        first_source::isolate(select, &mut wrappers, facts);
        wrap_sources(select, wrappers, facts);
    });
}
