//! A query with everything it needs, as one file that another project can import.

use std::collections::BTreeMap;
use std::path::Path;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use tenon_core::catalog::Table;
use tenon_core::json::Version;
use tenon_core::relationship::{Relationship, Route};
use tenon_core::{Catalog, Definition};

use crate::change::Contents;
use crate::error::{Error, ErrorKind, Result};
use crate::library::{
    Arrival, Arrived, DEFAULT_LIBRARY, Import, OnClash, free_name, merge_relationships,
    refuse_clashes,
};
use crate::project::Project;
use crate::references::{self, Named, reach, steps};
use crate::save::render;
use crate::text::TextFile;

/// A query, and the saved queries and relationships that it needs.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Bundle {
    pub version: Version,
    /// The name of the query that the bundle is for.
    pub main: String,
    pub queries: BTreeMap<String, Definition>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub relationships: Vec<Relationship>,
}

#[doc(hidden)]
impl Project {
    /// The saved queries and the relationships that a definition reads, directly or through others.
    pub fn dependencies(&self, definition: &Definition) -> (Vec<&Definition>, Vec<Relationship>) {
        let read_by = |user: &Definition| references::names(user, Named::Query);
        let names = reach(read_by(definition), |user| {
            self.queries().get(user).map_or_else(Vec::new, read_by)
        });
        let queries: Vec<_> = names.iter().filter_map(|name| self.queries().get(name)).collect();
        let users = queries.iter().copied().chain([definition]);
        let relationships =
            self.with_steps(users.flat_map(|user| references::names(user, Named::Relationship)));
        (queries, relationships)
    }

    /// The tables that these queries and relationships name themselves.
    pub fn tables_named<'a>(
        queries: &[&Definition],
        relationships: &[Relationship],
        catalog: &'a Catalog,
    ) -> Vec<&'a Table> {
        let ends = relationships.iter().flat_map(|relationship| match &relationship.route {
            Route::Link(link) => [&link.from, &link.to].map(|end| catalog.table_named(end)),
            _ => [None, None],
        });
        queries
            .iter()
            .flat_map(|query| references::tables(query, catalog))
            .chain(ends.flatten())
            .collect()
    }

    /// The text of a bundle of `definition`, which need not be saved, under the name `name`.
    pub fn export_bundle(&self, name: &str, definition: &Definition) -> Result<String> {
        let find = |wanted: &str| if wanted == name { Ok(definition) } else { self.query(wanted) };
        let needed = reach([name.to_owned()], |user| {
            find(user).map(|user| references::names(user, Named::Query)).unwrap_or_default()
        });
        let mut queries = BTreeMap::new();
        for name in needed {
            let mut definition = find(&name)?.clone();
            definition.schema = None;
            queries.insert(name, definition);
        }
        let named =
            queries.values().flat_map(|query| references::names(query, Named::Relationship));
        let named: Vec<_> = named.collect();
        let relationships = self.with_steps(named.clone());
        for needed in named.iter().chain(relationships.iter().flat_map(steps)) {
            self.library_of(needed)?;
        }
        let main = name.to_owned();
        let bundle = Bundle { version: Version::default(), main, queries, relationships };
        render(Path::new("the bundle"), &bundle, None)
    }

    /// Adds a bundle's queries, and its relationships to the library `main`.
    pub fn import_bundle(&mut self, file: impl AsRef<Path>, on_clash: OnClash) -> Result<Import> {
        let Bundle { main, mut queries, relationships, .. } =
            TextFile::read(Path::new(""), file.as_ref())?.parse()?;
        if !queries.contains_key(&main) {
            let message = format!("The bundle is for `{main}`, which is not among its `queries`.");
            return Err(Error::new(ErrorKind::BrokenFile, message));
        }
        let ((relationships, queries), change) = self.transact(|_, contents| {
            let linked = merge_relationships(contents, DEFAULT_LIBRARY, relationships, on_clash)?;
            for query in queries.values_mut() {
                for arrival in &linked {
                    references::rename(
                        query,
                        Named::Relationship,
                        &arrival.name,
                        arrival.final_name(),
                    );
                }
            }
            let mut saved = merge_queries(contents, queries, on_clash);
            saved.sort_by_key(|arrival| arrival.name != main);
            refuse_clashes(on_clash, &linked, &saved)?;
            Ok((linked, saved))
        })?;
        Ok(Import { relationships, queries, change })
    }
}

fn merge_queries(
    contents: &mut Contents,
    incoming: BTreeMap<String, Definition>,
    on_clash: OnClash,
) -> Vec<Arrival> {
    let ours = &mut contents.queries;
    // Where cards lie makes no difference to what a query means.
    let is_same = |ours: &Definition, theirs: &Definition| {
        let mut theirs = theirs.clone();
        (theirs.schema, theirs.layout) = (ours.schema.clone(), ours.layout.clone());
        *ours == theirs
    };
    let names: Vec<_> = incoming.keys().cloned().collect();
    let mut incoming: Vec<_> = incoming.into_iter().collect();
    // A query that was the same as ours differs from it once a query that it reads is renamed.
    while on_clash == OnClash::Rename
        && let Some(index) = incoming
            .iter()
            .position(|(name, theirs)| ours.get(name).is_some_and(|ours| !is_same(ours, theirs)))
    {
        let old = incoming[index].0.clone();
        let new = free_name(&old, |name| {
            ours.contains_key(name) || incoming.iter().any(|(other, _)| other == name)
        });
        incoming
            .iter_mut()
            .for_each(|(_, user)| references::rename(user, Named::Query, &old, &new));
        incoming[index].0 = new;
    }
    let arrive = |(name, (saved_as, theirs)): (String, (String, Definition))| {
        let outcome = match ours.get(&saved_as) {
            Some(ours) if is_same(ours, &theirs) => Arrived::Same,
            Some(_) if on_clash == OnClash::Replace => Arrived::Replaced,
            Some(_) => Arrived::Kept,
            None if saved_as == name => Arrived::Added,
            None => Arrived::Renamed(saved_as.clone()),
        };
        if !matches!(outcome, Arrived::Same | Arrived::Kept) {
            ours.insert(saved_as, theirs);
        }
        Arrival { name, outcome }
    };
    names.into_iter().zip(incoming).map(arrive).collect()
}
