//! Libraries as files that travel between projects.

use std::path::Path;

use serde::Serialize;
use tenon_core::json;
use tenon_core::relationship::{Library, Relationship};

use crate::change::{Change, Contents};
use crate::error::{Error, ErrorKind, Result};
use crate::project::Project;
use crate::references::{reach, rename_step, steps};
use crate::text::TextFile;

/// What an import does where the project has something else of the same name.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnClash {
    /// Writes nothing, and fails with [`ErrorKind::Clash`] naming each.
    #[default]
    Refuse,
    /// Keeps the project's.
    Keep,
    /// Takes the file's.
    Replace,
    /// Keeps both: the file's gets a number after its name.
    Rename,
}

/// What an import did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Import {
    pub relationships: Vec<Arrival>,
    /// Of a bundle, its main query first. A library has none.
    pub queries: Vec<Arrival>,
    pub change: Change,
}

/// One relationship or query of an imported file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Arrival {
    /// Its name in the file.
    pub name: String,
    pub outcome: Arrived,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Arrived {
    Added,
    /// The project had the very same already.
    Same,
    /// The project's namesake stays.
    Kept,
    Replaced,
    /// Added under this name.
    Renamed(String),
}

impl Arrival {
    /// Its name in the project.
    pub fn final_name(&self) -> &str {
        match &self.outcome {
            Arrived::Renamed(name) => name,
            _ => &self.name,
        }
    }
}

#[doc(hidden)]
impl Project {
    /// A library's file, with the steps that its chains take from other libraries added, so that it
    /// works alone.
    pub fn export_library(&self, name: &str) -> Result<String> {
        let mut library = self.library(name)?.clone();
        library.schema = None;
        let mut borrowed = self.with_steps(library.relationships.iter().flat_map(steps).cloned());
        borrowed.retain(|step| library.relationships.iter().all(|own| own.name != step.name));
        library.relationships.extend(borrowed);
        Ok(json::to_string(&library))
    }

    /// Adds the relationships of a library's file to the library `into`, making that if need be.
    /// With no name given, the library is named after the file.
    pub fn import_library(
        &mut self,
        file: impl AsRef<Path>,
        into: Option<&str>,
        on_clash: OnClash,
    ) -> Result<Import> {
        let file = TextFile::read(Path::new(""), file.as_ref())?;
        let mut library: Library = file.parse()?;
        let file_name = file.path.file_name().unwrap_or_default().to_string_lossy();
        let stem = file_name.trim_end_matches(".json").trim_end_matches(".relationships");
        let into = into.unwrap_or(stem);
        let incoming = std::mem::take(&mut library.relationships);
        let (relationships, change) = self.transact(|_, contents| {
            let is_new = !contents.libraries.contains_key(into);
            let arrivals = merge_relationships(contents, into, incoming, on_clash)?;
            refuse_clashes(on_clash, &arrivals, &[])?;
            if is_new && let Some(made) = contents.libraries.get_mut(into) {
                // A new library also takes what the file holds beside its relationships.
                library.relationships = std::mem::take(&mut made.relationships);
                *made = library;
            }
            Ok(arrivals)
        })?;
        Ok(Import { relationships, queries: Vec::new(), change })
    }

    /// The relationships with these names, and the steps of those that are chains.
    pub(crate) fn with_steps(&self, names: impl IntoIterator<Item = String>) -> Vec<Relationship> {
        let find = |name: &str| self.relationships().iter().find(|r| r.name == name);
        let names = reach(names, |name| find(name).map_or(&[][..], steps).to_vec());
        names.iter().filter_map(|name| find(name).cloned()).collect()
    }
}

pub(crate) fn merge_relationships(
    contents: &mut Contents,
    into: &str,
    mut incoming: Vec<Relationship>,
    on_clash: OnClash,
) -> Result<Vec<Arrival>> {
    let names: Vec<_> = incoming.iter().map(|relationship| relationship.name.clone()).collect();
    let mut seen = std::collections::HashSet::new();
    if let Some(twice) = names.iter().find(|name| !seen.insert(*name)) {
        let message = format!("The file has two relationships named `{twice}`. Rename one.");
        return Err(Error::new(ErrorKind::InvalidName, message));
    }
    let ours: Vec<_> = contents.relationships().map(|relationship| relationship.clone()).collect();
    let namesake = |name: &str| ours.iter().find(|relationship| relationship.name == name);
    let clashes = |theirs: &Relationship| namesake(&theirs.name).is_some_and(|ours| ours != theirs);
    // A chain that was the same as ours differs from it once one of its steps is renamed.
    while on_clash == OnClash::Rename
        && let Some(index) = incoming.iter().position(clashes)
    {
        let old = incoming[index].name.clone();
        let new = free_name(&old, |name| ours.iter().chain(&incoming).any(|r| r.name == name));
        incoming.iter_mut().for_each(|chain| rename_step(chain, &old, &new));
        incoming[index].name = new;
    }
    let arrive = |(name, theirs): (String, Relationship)| {
        let ours = contents.relationships().find(|ours| ours.name == theirs.name);
        let outcome = match ours {
            Some(ours) if *ours == theirs => Arrived::Same,
            Some(ours) if on_clash == OnClash::Replace => {
                *ours = theirs;
                Arrived::Replaced
            }
            Some(_) => Arrived::Kept,
            None => {
                let renamed = (theirs.name != name).then(|| theirs.name.clone());
                contents.library(into).relationships.push(theirs);
                renamed.map_or(Arrived::Added, Arrived::Renamed)
            }
        };
        Arrival { name, outcome }
    };
    Ok(names.into_iter().zip(incoming).map(arrive).collect())
}

/// The first of `name_2`, `name_3` and so on that is not taken.
pub(crate) fn free_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut numbered = (2..).map(|number: u64| format!("{name}_{number}"));
    numbered.find(|name| !is_taken(name)).unwrap_or_default()
}

pub(crate) fn refuse_clashes(
    on_clash: OnClash,
    relationships: &[Arrival],
    queries: &[Arrival],
) -> Result<()> {
    let clashes: Vec<_> = [("relationship", relationships), ("query", queries)]
        .into_iter()
        .flat_map(|(what, arrivals)| arrivals.iter().map(move |arrival| (what, arrival)))
        .filter(|(_, arrival)| arrival.outcome == Arrived::Kept)
        .map(|(what, arrival)| format!("{what} `{}`", arrival.name))
        .collect();
    if on_clash != OnClash::Refuse || clashes.is_empty() {
        return Ok(());
    }
    let message = format!(
        "The project already has a different {}. Nothing was imported. Choose whether to keep the \
         project's, replace them, or rename the new ones.",
        clashes.join(", ")
    );
    Err(Error::new(ErrorKind::Clash, message))
}
