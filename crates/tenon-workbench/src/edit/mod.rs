//! Applying an [`Edit`] to a definition.

mod calculations;
mod cards;
mod chart;
mod clauses;
mod endpoint;
mod filters;
mod joins;
mod mentions;
mod nesting;
mod outputs;
mod parameters;
mod relationships;
mod removal;
mod text;

use tenon_core::definition::Position;
use tenon_core::{Code, Definition, NodePath, Query, Step};

pub(crate) use self::calculations::{available as available_calculations, comparisons};
pub(crate) use self::parameters::drop_abandoned as drop_abandoned_parameters;
pub(crate) use self::parameters::used_names as used_parameters;
pub(crate) use self::relationships::{from_edge as relationship_from_edge, use_relationship};
pub(crate) use self::text::{printed, read_definition};
use crate::api::{Edit, Failure, FailureCode, Point, Result};
use crate::model::graph::Graph;
use crate::model::{Analysis, parts};
use crate::words::{self, filled};

/// An edit under way. Paths and spans refer to `before`.
struct Change<'a> {
    before: &'a Analysis<'a>,
    definition: Definition,
    focus: NodePath,
    notice: Option<String>,
}

/// The edited definition, and what else the edit did.
pub(crate) fn apply<'a>(
    before: &Analysis<'a>,
    edit: Edit,
) -> Result<(Analysis<'a>, Option<String>)> {
    let adds_cards = matches!(
        edit,
        Edit::AddSource { .. } | Edit::AddRelationship { .. } | Edit::JoinPath { .. }
    );
    let again = adds_cards.then(|| edit.clone());
    let (after, notice) = apply_once(before, edit)?;
    match again.and_then(|edit| Some((edit, mentions::spelled_out(before, &after)?))) {
        Some((edit, definition)) => {
            apply_once(&Analysis::new(definition, &before.focus, before.around), edit)
        }
        None => Ok((after, notice)),
    }
}

fn apply_once<'a>(before: &Analysis<'a>, edit: Edit) -> Result<(Analysis<'a>, Option<String>)> {
    let mut change = Change::new(before);
    let replaces_text = matches!(edit, Edit::ReplaceSql { .. } | Edit::ReplaceJson { .. });
    let checks_values = matches!(
        edit,
        Edit::AddFilter { .. }
            | Edit::SetFilter { .. }
            | Edit::SetParameter { .. }
            | Edit::SetArgument { .. }
    );
    let renames_outputs = matches!(edit, Edit::SetOutput { .. } | Edit::AddCalculation { .. });
    let regroups = matches!(edit, Edit::AddOutput { .. } | Edit::SetOutput { .. });
    let sets_chart = matches!(edit, Edit::SetChart { .. } | Edit::ReplaceJson { .. });
    dispatch(&mut change, edit)?;
    let Change { definition, focus, mut notice, .. } = change;
    let mut after = Analysis::new(definition, &focus, before.around);
    if regroups {
        let dropped;
        (after, dropped) = clauses::fit_sorts_to_groups(after);
        notice = removal::also_removed(dropped, "a column that is not grouped by").or(notice);
    }
    if checks_values {
        refuse_new_bad_values(before, &after)?;
    }
    if !replaces_text {
        if !renames_outputs {
            after = outputs::keep_names_in_use(before, after);
        }
        after = parameters::drop_abandoned(before, after);
    }
    if !sets_chart {
        chart::follow_outputs(before, &mut after);
    }
    Ok((after, notice))
}

fn dispatch(change: &mut Change<'_>, edit: Edit) -> Result<()> {
    match edit {
        Edit::AddSource { source, position } => cards::add(change, source, position),
        Edit::AddRelationship { name, from, reverse, position } => {
            relationships::add(change, &name, from.as_deref(), reverse, position)
        }
        Edit::JoinPath { from, steps } => relationships::join_path(change, &from, &steps),
        Edit::FollowRelationship { old, new } => {
            relationships::follow_name(&mut change.definition, &old, &new);
            Ok(())
        }
        Edit::Unnest { column } => cards::unnest(change, &column),
        Edit::RemoveCard { card } => removal::card(change, &card),
        Edit::RenameCard { card, alias } => cards::rename(change, &card, alias.trim()),
        Edit::MoveCards { moves } => {
            change.fix_positions();
            moves.iter().for_each(|moved| change.place(&moved.card, moved.position));
            Ok(())
        }
        Edit::Arrange => cards::arrange(change),
        Edit::SetFinal { card, is_final } => cards::set_final(change, &card, is_final),
        Edit::SetSample { card, sample } => cards::set_sample(change, &card, sample.trim()),
        Edit::SetCall { card, call } => cards::set_call(change, &card, &call),
        Edit::SetArgument { card, name, value } => cards::set_argument(change, &card, name, value),
        Edit::Connect { from, to } => joins::connect(change, &from, &to),
        Edit::SetJoin { card, options } => joins::set_options(change, &card, options),
        Edit::SetKeys { card, keys } => joins::set_keys(change, &card, &keys),
        Edit::RemoveEdge { card } => joins::remove(change, &card),
        Edit::ToggleColumn { column } => outputs::toggle(change, &column),
        Edit::AddOutput { output } => outputs::add(change, output),
        Edit::SetOutput { path, output } => outputs::set(change, &path, output),
        Edit::AddCalculation { path, calculation } => calculations::add(change, &path, calculation),
        Edit::AddFilter { place, filter } => filters::add(change, place, filter),
        Edit::SetFilter { path, filter } => filters::set(change, &path, filter),
        Edit::NegateFilter { path } => filters::negate(change, &path),
        Edit::SetPrewhere { path, prewhere } => filters::set_prewhere(change, &path, prewhere),
        Edit::AddSort { sort } => clauses::add_sort(change, sort),
        Edit::SetSort { path, sort } => clauses::set_sort(change, &path, sort),
        Edit::CycleSort { output } => clauses::cycle_sort(change, &output),
        Edit::SetClauses { clauses } => clauses::set(change, clauses),
        Edit::Remove { path } => removal::part(change, &path),
        Edit::Reorder { path, to } => clauses::reorder(change, &path, &to),
        Edit::MakeParameter { path, name } => parameters::make(change, &path, name),
        Edit::SetParameter { name, parameter } => parameters::set(change, &name, parameter),
        Edit::AddStage => nesting::add_stage(change),
        Edit::AddBranch { op } => nesting::add_branch(change, op.into()),
        Edit::SetCombine { op } => {
            change.query().combine.as_mut().ok_or_else(gone)?.op = op.into();
            Ok(())
        }
        Edit::AddNamedQuery { name, recursive } => {
            nesting::add_named(change, name.trim(), recursive)
        }
        Edit::SetNamed { path, name, expr } => {
            nesting::set_named(change, path.as_deref(), name.trim(), &expr)
        }
        Edit::ApplyFix { path, label } => text::apply_fix(change, &path, &label),
        Edit::SetDetails { details } => {
            endpoint::set_details(&mut change.definition, &details);
            Ok(())
        }
        Edit::SetChart { chart } => {
            change.definition.chart = chart::read(chart);
            Ok(())
        }
        Edit::SetEndpoint { endpoint } => endpoint::set(&mut change.definition, &endpoint),
        Edit::ReplaceSql { sql } => text::replace_sql(change, &sql),
        Edit::ReplaceJson { json } => text::replace_json(change, &json),
    }
}

impl<'a> Change<'a> {
    fn new(before: &'a Analysis<'a>) -> Self {
        let (definition, focus) = (before.definition.clone(), before.focus.clone());
        Self { before, definition, focus, notice: None }
    }

    /// The query that had the focus.
    fn query(&mut self) -> &mut Query {
        parts::query_at(&mut self.definition, &self.before.focus)
            .expect("edits change the focused query, never the way to it")
    }

    /// The steps from the focused query to one of its parts.
    fn steps(&self, path: &str) -> Result<Vec<Step>> {
        let path = parts::parse_path(path).ok_or_else(gone)?;
        Ok(path.steps().strip_prefix(self.before.focus.steps()).ok_or_else(gone)?.to_vec())
    }

    fn card(&self, id: &str) -> Result<usize> {
        self.before.graph.find(id).ok_or_else(gone)
    }

    fn write(&mut self, graph: &Graph) {
        self.fix_positions();
        self.before.write_graph(graph, self.query());
    }

    /// Stores where the cards are, so that none jumps when the graph changes.
    fn fix_positions(&mut self) {
        let prefix = self.before.layout_prefix();
        for (id, point) in self.before.floor().positions() {
            self.definition
                .layout
                .entry(format!("{prefix}{id}"))
                .or_insert(Position(point.x, point.y));
        }
    }

    fn place(&mut self, id: &str, point: Point) {
        self.definition.layout.insert(self.layout_key(id), Position(point.x, point.y));
    }

    /// Files a card's position, and those inside it, under another name, or with `None` drops them.
    fn move_positions(&mut self, id: &str, new_id: Option<&str>) {
        let (key, new_key) = (self.layout_key(id), new_id.map(|id| self.layout_key(id)));
        crate::model::layout::move_keys(&mut self.definition, &key, new_key.as_deref());
    }

    fn layout_key(&self, id: &str) -> String {
        format!("{}{id}", self.before.layout_prefix())
    }

    fn refuse_on_combined(&self) -> Result<()> {
        match self.before.query.combine {
            Some(_) => Err(invalid(
                "This query combines others. Open a branch to change it, or add a stage to query the result.",
            )),
            None => Ok(()),
        }
    }
}

/// A value that does not fit is refused, so that its editor stays open with the reason.
fn refuse_new_bad_values(before: &Analysis<'_>, after: &Analysis<'_>) -> Result<()> {
    let is_old =
        |message: &str| before.compiled.diagnostics().iter().any(|old| old.message == message);
    // Until the server has answered, some types are guesses.
    let is_settled = after.compiled.questions().is_empty();
    let bad = after.compiled.diagnostics().iter().find(|new| {
        is_settled && new.code == Code::InvalidValue && new.is_error() && !is_old(&new.message)
    });
    bad.map_or(Ok(()), |bad| Err(Failure::new(FailureCode::InvalidValue, words::problem(bad))))
}

fn invalid(message: impl Into<String>) -> Failure {
    Failure::new(FailureCode::InvalidEdit, message)
}

fn invalid_name(message: impl Into<String>) -> Failure {
    Failure::new(FailureCode::InvalidName, message)
}

fn gone() -> Failure {
    Failure::new(FailureCode::NotFound, "That part is no longer in the query.")
}

fn expression(text: &str) -> Result<String> {
    filled(text).ok_or_else(|| invalid("Choose a column or write an expression."))
}
