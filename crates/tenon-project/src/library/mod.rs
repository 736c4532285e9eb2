//! Relationship libraries: making, editing and exchanging them.

mod exchange;
mod mermaid;

use tenon_core::relationship::{Library, Relationship};

pub use self::exchange::{Arrival, Arrived, Import, OnClash};
pub(crate) use self::exchange::{free_name, merge_relationships, refuse_clashes};
use crate::change::{Change, Contents};
use crate::error::{Error, ErrorKind, Result};
use crate::project::{LIBRARIES, Project};
use crate::references::{self, Named, reach, steps};
use crate::repair::keep_aliases;

/// The library that a relationship goes into when none is chosen.
pub const DEFAULT_LIBRARY: &str = "main";

/// What would stop working without a relationship.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uses {
    /// The queries that name it or one of `chains`.
    pub queries: Vec<String>,
    /// The chains that lead through it, also by way of other chains.
    pub chains: Vec<String>,
}

impl Uses {
    pub fn is_empty(&self) -> bool {
        self.queries.is_empty() && self.chains.is_empty()
    }
}

#[doc(hidden)]
impl Project {
    /// A library, or why there is none: its file is broken, or its name is misspelt.
    pub fn library(&self, name: &str) -> Result<&Library> {
        self.libraries().get(name).map(Ok).unwrap_or_else(|| {
            self.require_whole(&LIBRARIES.path(name))?;
            Err(Error::not_found("library", name, self.libraries().keys()))
        })
    }

    /// The name of the library that holds the relationship that queries know by `name`.
    pub fn library_of(&self, name: &str) -> Result<&str> {
        let holds = |library: &Library| library.relationships.iter().any(|r| r.name == name);
        let home = self.libraries().iter().find(|(_, library)| holds(library));
        home.map(|(library, _)| library.as_str()).ok_or_else(|| {
            Error::not_found("relationship", name, self.relationships().iter().map(|r| &r.name))
        })
    }

    pub fn relationship_uses(&self, name: &str) -> Uses {
        self.uses_of(vec![name.to_owned()])
    }

    /// What outside a library would stop working without it.
    pub fn library_uses(&self, library: &str) -> Uses {
        let names = self.relationships().iter().map(|relationship| relationship.name.clone());
        self.uses_of(names.filter(|name| self.library_of(name).ok() == Some(library)).collect())
    }

    pub fn create_library(&mut self, name: &str) -> Result<Change> {
        self.change(|_, contents| contents.add_library(name, Library::default()))
    }

    /// Queries name relationships, never libraries, so none of them changes.
    pub fn rename_library(&mut self, old: &str, new: &str) -> Result<Change> {
        self.change(|project, contents| {
            let library = project.library(old)?.clone();
            contents.libraries.remove(old);
            contents.add_library(new, library)
        })
    }

    /// Removes a library's file, also a broken one. See [`Project::library_uses`] to warn first.
    pub fn delete_library(&mut self, name: &str) -> Result<Change> {
        if !self.names_on_disk(LIBRARIES)?.iter().any(|other| other == name) {
            return Err(Error::not_found("library", name, self.libraries().keys()));
        }
        self.remove(LIBRARIES.path(name))
    }

    /// Changes what a library holds beside its relationships, such as where its tables are drawn.
    pub fn edit_library(&mut self, name: &str, edit: impl FnOnce(&mut Library)) -> Result<Change> {
        self.change(|project, contents| {
            project.library(name)?;
            edit(contents.library(name));
            Ok(())
        })
    }

    /// Adds a relationship to a library as it now is on disk, making the library if need be.
    pub fn save_relationship(
        &mut self,
        library: &str,
        relationship: Relationship,
    ) -> Result<Change> {
        self.change(|project, contents| {
            project.check_relationship_name(&relationship.name)?;
            contents.library(library).relationships.push(relationship);
            Ok(())
        })
    }

    /// Puts `relationship` in the place of the library's `name`. If its name is another, every
    /// query and chain that used the old one follows. If its alias is another, they keep the old one.
    pub fn update_relationship(
        &mut self,
        library: &str,
        name: &str,
        relationship: Relationship,
    ) -> Result<Change> {
        self.change(|project, contents| project.replace(contents, library, name, relationship))
    }

    /// Moves a relationship to the library `to`, making that if need be.
    pub fn move_relationship(&mut self, library: &str, name: &str, to: &str) -> Result<Change> {
        self.change(|project, contents| {
            let index = project.position(library, name)?;
            let relationship = contents.library(library).relationships.remove(index);
            contents.library(to).relationships.push(relationship);
            Ok(())
        })
    }

    /// Removes a relationship, used or not. See [`Project::relationship_uses`] to warn first.
    pub fn delete_relationship(&mut self, library: &str, name: &str) -> Result<Change> {
        self.change(|project, contents| {
            let index = project.position(library, name)?;
            contents.library(library).relationships.remove(index);
            Ok(())
        })
    }

    fn replace(
        &self,
        contents: &mut Contents,
        library: &str,
        old: &str,
        relationship: Relationship,
    ) -> Result<()> {
        let index = self.position(library, old)?;
        let relationships = &mut contents.library(library).relationships;
        // The second of two namesakes is not the one that queries use.
        let is_in_force = self.library_of(old)? == library
            && relationships[..index].iter().all(|other| other.name != old);
        relationships[index] = relationship;
        let new = relationships[index].name.clone();
        if new != old {
            self.check_relationship_name(&new)?;
            if is_in_force {
                self.refuse_unreadable_users(old)?;
                contents.follow_relationship(old, &new);
            }
        }
        let after = self.holding(contents);
        for name in self.relationship_uses(old).queries {
            let Some(definition) = contents.queries.get_mut(&name) else { continue };
            let was = self.compile(&self.queries()[&name], None);
            keep_aliases(definition, &was, &after.compile(definition, None));
        }
        Ok(())
    }

    /// Of namesakes in one library this gives the last, so that a clash can be settled.
    fn position(&self, library: &str, name: &str) -> Result<usize> {
        let relationships = &self.library(library)?.relationships;
        relationships.iter().rposition(|relationship| relationship.name == name).ok_or_else(|| {
            Error::not_found("relationship", name, relationships.iter().map(|r| &r.name))
        })
    }

    fn check_relationship_name(&self, name: &str) -> Result<()> {
        if name.trim().is_empty() {
            return Err(Error::new(ErrorKind::InvalidName, "A relationship needs a name."));
        }
        match self.library_of(name) {
            Ok(_) => Err(Error::taken("relationship", name)),
            Err(_) => Ok(()),
        }
    }

    fn uses_of(&self, names: Vec<String>) -> Uses {
        let own = names.len();
        let mut affected = reach(names, |name| {
            let chains = self.relationships().iter().filter(|r| steps(r).iter().any(|s| s == name));
            chains.map(|chain| chain.name.clone()).collect()
        });
        let users = self.queries().iter().filter(|(_, definition)| {
            let named = references::names(definition, Named::Relationship);
            named.iter().any(|name| affected.contains(name))
        });
        let queries = users.map(|(name, _)| name.clone()).collect();
        Uses { queries, chains: affected.split_off(own) }
    }
}

impl Contents {
    /// A library, made if it is not there.
    pub(crate) fn library(&mut self, name: &str) -> &mut Library {
        self.libraries.entry(name.to_owned()).or_default()
    }

    pub(crate) fn relationships(&mut self) -> impl Iterator<Item = &mut Relationship> {
        self.libraries.values_mut().flat_map(|library| &mut library.relationships)
    }

    fn add_library(&mut self, name: &str, library: Library) -> Result<()> {
        match self.libraries.insert(name.to_owned(), library) {
            Some(_) => Err(Error::taken("library", name)),
            None => Ok(()),
        }
    }

    fn follow_relationship(&mut self, old: &str, new: &str) {
        self.relationships().for_each(|chain| references::rename_step(chain, old, new));
        for definition in self.queries.values_mut() {
            references::rename(definition, Named::Relationship, old, new);
        }
    }
}
