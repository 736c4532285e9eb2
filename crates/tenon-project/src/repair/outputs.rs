//! Following a saved query's renamed outputs into the queries that read it.

use tenon_core::definition::SelectItem;
use tenon_core::{Definition, NodePath};

use super::column::{OldColumn, Owner, keep_output_names};
use crate::change::{Change, Contents};
use crate::database::Database;
use crate::error::Result;
use crate::project::Project;

/// What [`Project::follow_outputs`] would do.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RenamedOutputs {
    /// Each old name, with its new one.
    pub names: Vec<(String, String)>,
    /// The saved queries that still use an old name.
    pub readers: Vec<String>,
}

#[doc(hidden)]
impl Project {
    /// How the outputs of the saved query `name` were renamed since it was `previous`.
    pub fn renamed_outputs(
        &self,
        name: &str,
        previous: &Definition,
        database: Option<&Database>,
    ) -> Result<RenamedOutputs> {
        let mut contents = self.contents();
        let names = follow(self, &mut contents, name, previous, database)?;
        let changed =
            contents.queries.into_iter().filter(|(name, new)| self.queries()[name] != *new);
        Ok(RenamedOutputs { names, readers: changed.map(|(name, _)| name).collect() })
    }

    /// Writes those new names into the queries that read it, in one change. Their own results keep
    /// the names of their columns, except those that `*` brings.
    pub fn follow_outputs(
        &mut self,
        name: &str,
        previous: &Definition,
        database: Option<&Database>,
    ) -> Result<Change> {
        self.change(|project, contents| {
            follow(project, contents, name, previous, database).map(drop)
        })
    }
}

fn follow(
    project: &Project,
    contents: &mut Contents,
    name: &str,
    previous: &Definition,
    database: Option<&Database>,
) -> Result<Vec<(String, String)>> {
    let current = project.query(name)?;
    if project.dependents(name).is_empty() {
        return Ok(Vec::new());
    }
    let mut old = contents.clone();
    old.queries.insert(name.to_owned(), previous.clone());
    let before = project.holding(&old);
    let compile = |definition: &Definition| before.compile(definition, database);
    let names =
        renames(&outputs(&before, previous, database), &outputs(project, current, database));
    for (old, new) in &names {
        let column =
            OldColumn { project: &before, compile: &compile, owner: Owner::Query(name), name: old };
        let readers = contents.queries.iter_mut().filter(|(other, _)| *other != name);
        readers.for_each(|(_, reader)| column.rename_in(reader, new));
    }
    let after = project.holding(contents);
    for (other, reader) in &mut contents.queries {
        if *reader != project.queries()[other] {
            keep_output_names(
                reader,
                &compile(&project.queries()[other]),
                &after.compile(reader, database),
            );
        }
    }
    Ok(names)
}

/// Each output's name, and its select item without an alias.
fn outputs(
    project: &Project,
    definition: &Definition,
    database: Option<&Database>,
) -> Vec<(String, Option<SelectItem>)> {
    let (mut query, mut path) = (&definition.query, NodePath::query());
    // A combination takes its names from its first query.
    while let Some(first) = query.combine.as_ref().and_then(|set| set.queries.first()) {
        (query, path) = (first, path.key("combine").key("queries").index(0));
    }
    let outline = project.compile(definition, database).outline(&path).unwrap_or_default();
    let item = |at: &NodePath| {
        let index =
            (0..query.select.len()).find(|&index| *at == path.key("select").index(index))?;
        let mut item = query.select[index].clone();
        item.alias = None;
        Some(item).filter(|item| !item.expr.trim().ends_with('*'))
    };
    outline.outputs.iter().map(|output| (output.name.clone(), item(&output.path))).collect()
}

/// A name that is gone became the new one that has its expression, or else its place.
fn renames(
    old: &[(String, Option<SelectItem>)],
    new: &[(String, Option<SelectItem>)],
) -> Vec<(String, String)> {
    let only = |these: &[(String, _)], others: &[(String, _)]| -> Vec<usize> {
        (0..these.len()).filter(|&at| others.iter().all(|(name, _)| *name != these[at].0)).collect()
    };
    let (mut gone, mut added, mut pairs) = (only(old, new), only(new, old), Vec::new());
    let same_item = |was: usize, is: usize| old[was].1.is_some() && old[was].1 == new[is].1;
    let same_place = |was: usize, is: usize| was == is && old.len() == new.len();
    for is_heir in [&same_item as &dyn Fn(usize, usize) -> bool, &same_place] {
        gone.retain(|&was| {
            let heir = added.iter().position(|&is| is_heir(was, is)).map(|at| added.remove(at));
            pairs.extend(heir.map(|is| (old[was].0.clone(), new[is].0.clone())));
            heir.is_none()
        });
    }
    pairs
}
