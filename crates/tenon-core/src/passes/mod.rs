//! Rewrites of the resolved tree, one a file.

mod aliases;
mod final_scope;
mod grouping;
mod late_filters;
mod optional;
mod repeated_rows;
mod unmatched;
mod whole_days;
mod wrapper;

pub(crate) use self::aliases::avoid_lambda_capture;
pub(crate) use self::grouping::{implied_keys, row_outputs};
pub(crate) use self::optional::drop_unset;
pub(crate) use self::unmatched::first_outer_join;
pub(crate) use self::whole_days::compare_by_day;
pub(crate) use self::wrapper::unwrap_sources;
use crate::context::Context;
use crate::params::Params;
use crate::report::Report;
use crate::resolve::facts::Facts;
use crate::syntax::Select;

/// Runs every pass that does not depend on the caller's inputs.
pub(crate) fn run(
    statement: &mut Select,
    facts: &Facts,
    params: &Params,
    context: &Context<'_>,
    report: &mut Report,
) {
    optional::settle(statement, params, report);
    statement.selects_mut(&mut |select| {
        late_filters::postpone(select);
        grouping::group(select, report);
        repeated_rows::check(select, facts, report);
    });
    aliases::avoid_capture(statement, facts);
    statement.selects_mut(&mut |select| {
        unmatched::fill(select, facts, context);
        final_scope::confine(select, facts);
    });
}
