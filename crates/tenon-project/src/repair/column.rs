//! Writing a column's new name into queries.

use tenon_core::catalog::Table;
use tenon_core::outline::{ColumnRef, Mentioned, Origin, Outline, Shape, SourceOutline};
use tenon_core::{Catalog, Compiled, Definition, Filter, NodePath, Query};

use super::aliases::{Edit, rewrite_mentions};
use super::is_table;
use crate::change::Contents;
use crate::project::Project;
use crate::references::{each_query, outlines};
use crate::snapshot::Snapshot;

/// A column under its old name, in a project and a catalog that both still use that name.
pub(super) struct OldColumn<'a> {
    pub(super) project: &'a Project,
    pub(super) compile: &'a dyn Fn(&Definition) -> Compiled,
    pub(super) owner: Owner<'a>,
    pub(super) name: &'a str,
}

pub(super) enum Owner<'a> {
    Table(&'a Table, &'a Catalog),
    /// The saved query whose output it is.
    Query(&'a str),
}

pub(super) fn rewrite(
    project: &Project,
    contents: &mut Contents,
    [then, now]: [&Snapshot; 2],
    table: &str,
    [old, new]: [&str; 2],
) {
    let Some(table) = then.catalog().table_named(table) else { return };
    let compile = |definition: &Definition| then.compile(project, definition);
    let owner = Owner::Table(table, then.catalog());
    let column = OldColumn { project, compile: &compile, owner, name: old };
    for definition in contents.queries.values_mut() {
        column.rename_in(definition, new);
    }
    let after = project.holding(contents);
    for (name, definition) in &mut contents.queries {
        let was = then.compile(project, &project.queries()[name]);
        keep_output_names(definition, &was, &now.compile(&after, definition));
    }
}

impl OldColumn<'_> {
    pub(super) fn rename_in(&self, definition: &mut Definition, new: &str) {
        let compiled = (self.compile)(definition);
        let outlines = outlines(definition, &compiled);
        let sources = || outlines.iter().flat_map(|(_, outline)| &outline.sources);
        let is_taken = sources().flat_map(|source| &source.columns).any(|other| other.name == new)
            || outlines.iter().flat_map(|(_, outline)| &outline.outputs).any(|o| o.name == new);
        let (mut edits, mut conditions) = (Vec::new(), Vec::new());
        for (_, outline) in &outlines {
            let renamed = |read: &ColumnRef| {
                let is_it = self.is(read, outline, definition, &compiled);
                is_it.then(|| ColumnRef { alias: read.alias.clone(), column: new.to_owned() })
            };
            // `using` needs one name on both sides, so it turns into `on`.
            let mut shared = Vec::new();
            for (source, join) in outline.sources.iter().filter_map(|s| Some((s, s.join.as_ref()?)))
            {
                if join.keys.iter().any(|(left, right)| renamed(left).or(renamed(right)).is_some())
                {
                    let side = |key: &ColumnRef| renamed(key).unwrap_or_else(|| key.clone());
                    let pairs = join.keys.iter().map(|(l, r)| format!("{} = {}", side(l), side(r)));
                    conditions.push((source.path.clone(), pairs.collect::<Vec<_>>().join(" AND ")));
                    shared.extend(join.keys.iter().filter(|(l, r)| l.column == r.column));
                }
            }
            for mention in &outline.mentions {
                let Mentioned::Column(read) = &mention.target else { continue };
                let is_shared = shared.iter().any(|(left, right)| read == left || read == right);
                if let Some(new) = renamed(read).or_else(|| is_shared.then(|| read.clone())) {
                    let may_stay_bare = !is_taken && !is_shared;
                    edits.push(Edit { mention: mention.clone(), new, may_stay_bare });
                }
            }
        }
        rewrite_mentions(definition, &edits);
        each_query(&mut definition.query, &NodePath::query(), &mut |query, path| {
            for (index, join) in query.joins.iter_mut().enumerate() {
                let found = conditions.iter().find(|(at, _)| *at == path.key("joins").index(index));
                if let Some((_, condition)) = found.filter(|_| !join.using.is_empty()) {
                    (join.on, join.using) = (Some(Filter::Expr(condition.clone())), Vec::new());
                }
            }
        });
    }

    /// Whether `read` is this column: of its owner, or of a query that passes it on with `*`.
    fn is(
        &self,
        read: &ColumnRef,
        outline: &Outline,
        of: &Definition,
        compiled: &Compiled,
    ) -> bool {
        let has_it = |source: &SourceOutline| match &source.origin {
            Origin::Query(path) => self.is_passed_on(of, compiled, path),
            Origin::Saved(name) if matches!(self.owner, Owner::Query(own) if own == name) => true,
            Origin::Saved(name) => self.project.queries().get(name).is_some_and(|saved| {
                let compiled = (self.compile)(saved);
                // A cycle of saved queries is among the errors.
                !compiled.has_errors() && self.is_passed_on(saved, &compiled, &NodePath::query())
            }),
            _ => {
                matches!(self.owner, Owner::Table(table, catalog) if is_table(source, table, catalog))
            }
        };
        read.column == self.name
            && outline.sources.iter().any(|s| s.alias == read.alias && has_it(s))
    }

    fn is_passed_on(&self, definition: &Definition, compiled: &Compiled, path: &NodePath) -> bool {
        let mut items = None;
        each_query(&mut definition.query.clone(), &NodePath::query(), &mut |query, at| {
            if at == path {
                items = query.combine.is_none().then(|| named_items(query, at));
            }
        });
        let Some(outline) = compiled.outline(path) else { return false };
        let Some(items) = items else {
            // A combination takes its names from its first query.
            let first = path.key("combine").key("queries").index(0);
            return self.is_passed_on(definition, compiled, &first);
        };
        outline.outputs.iter().any(|output| {
            output.name == self.name
                && !items.contains(&output.path)
                && matches!(&output.expr.shape, Shape::Column(read)
                    if self.is(read, &outline, definition, compiled))
        })
    }
}

/// The paths of the select items that stand for one column each.
fn named_items(query: &Query, path: &NodePath) -> Vec<NodePath> {
    let items =
        query.select.iter().enumerate().filter(|(_, item)| !item.expr.trim().ends_with('*'));
    items.map(|(index, _)| path.key("select").index(index)).collect()
}

/// An output with no alias is named after its column, and callers know it by that name.
pub(super) fn keep_output_names(definition: &mut Definition, was: &Compiled, is: &Compiled) {
    each_query(&mut definition.query, &NodePath::query(), &mut |query, path| {
        let named = named_items(query, path);
        let [old, new] =
            [was, is].map(|compiled| compiled.outline(path).unwrap_or_default().outputs);
        for (index, item) in query.select.iter_mut().enumerate() {
            let path = path.key("select").index(index);
            let [old, new] = [&old, &new].map(|all| all.iter().find(|output| output.path == path));
            if let Some((old, new)) = old.zip(new).filter(|_| named.contains(&path))
                && old.name != new.name
            {
                item.alias.get_or_insert_with(|| old.name.clone());
            }
        }
    });
}
