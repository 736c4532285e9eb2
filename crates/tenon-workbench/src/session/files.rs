//! Opening, saving, renaming and deleting saved queries.

use std::fs;

use tenon_core::Definition;
use tenon_project::{DEFAULT_LIBRARY, Replace};

use super::Session;
use super::browser::project_view;
use super::documents::definition_of;
use super::prepared::digest;
use crate::api::{Document, Failure, FailureCode, ProjectView, Result, SavedRelationship};
use crate::edit;

impl Session {
    pub fn open_query(&self, name: String) -> Result<String> {
        Ok(self.reloaded()?.project.query(&name)?.to_json())
    }

    pub fn save_query(
        &self,
        name: String,
        text: String,
        saved_text: Option<String>,
        overwrite: bool,
    ) -> Result<ProjectView> {
        let definition = definition_of(&Document { text, ..Document::default() })?;
        let open = self.update(|project| {
            project.reload()?;
            let replace = match (saved_text, project.query_revision(&name)) {
                _ if overwrite => Replace::Anything,
                (Some(saved), Some(revision)) => {
                    let is_known = |on_disk: &Definition| {
                        *on_disk == definition
                            || edit::read_definition(&saved).as_ref() == Ok(on_disk)
                    };
                    match project.query(&name) {
                        Ok(on_disk) if is_known(on_disk) => {}
                        on_disk => return Err(conflict(&name, on_disk.err())),
                    }
                    Replace::Revision(revision)
                }
                _ => Replace::Nothing,
            };
            project.save_query(&name, &definition, replace)?;
            Ok(())
        })?;
        Ok(project_view(&open))
    }

    pub fn renamed_outputs(&self, name: String, previous_text: String) -> Result<Option<String>> {
        let (open, previous) = (self.snapshot()?, edit::read_definition(&previous_text)?);
        let found = open.project.renamed_outputs(&name, &previous, open.database.as_ref())?;
        let names: Vec<_> =
            found.names.iter().map(|(old, new)| format!("`{old}` is now `{new}`")).collect();
        let (names, readers) = (names.join(", "), found.readers.join("`, `"));
        let offer = format!("In `{name}`, {names}. The old name is still used by `{readers}`.");
        Ok((!found.readers.is_empty()).then_some(offer))
    }

    pub fn follow_outputs(&self, name: String, previous_text: String) -> Result<String> {
        let (database, previous) =
            (self.snapshot()?.database, edit::read_definition(&previous_text)?);
        let mut updated = String::new();
        self.update(|project| {
            let change = project.follow_outputs(&name, &previous, database.as_ref())?;
            updated = Vec::from_iter(change.queries()).join("`, `");
            Ok(())
        })?;
        Ok(format!("Updated `{updated}`."))
    }

    pub fn rename_query(&self, name: String, new_name: String) -> Result<ProjectView> {
        Ok(project_view(&self.update(|project| Ok(project.rename_query(&name, &new_name)?))?))
    }

    pub fn delete_query(&self, name: String) -> Result<ProjectView> {
        let open = self.update(|project| {
            project.reload()?;
            let mut users = project.dependents(&name);
            users.retain(|user| *user != name);
            if !users.is_empty() {
                let message = format!(
                    "`{name}` is used by `{}`. Take it out of there first.",
                    users.join("`, `")
                );
                return Err(Failure::new(FailureCode::InvalidEdit, message));
            }
            Ok(project.delete_query(&name)?)
        })?;
        Ok(project_view(&open))
    }

    pub fn save_relationship(
        &self,
        document: Document,
        card: String,
        name: String,
    ) -> Result<SavedRelationship> {
        let name = name.trim();
        let relationship = self
            .snapshot()?
            .analyse(&document, |analysis| edit::relationship_from_edge(analysis, &card, name))?;
        let open = self.update(|project| {
            Ok(project.save_relationship(DEFAULT_LIBRARY, relationship).map(drop)?)
        })?;
        let view = open.analyse(&document, |analysis| {
            Ok(open.view(&edit::use_relationship(analysis, &card, name), &document))
        })?;
        Ok(SavedRelationship { view, project: project_view(&open) })
    }

    /// Changes whenever a file that the project is read from does.
    pub fn files_stamp(&self) -> Result<String> {
        let project = self.snapshot()?.project;
        let folders =
            ["queries", "relationships"].map(|name| fs::read_dir(project.root().join(name)));
        let files = folders.into_iter().flatten().flatten().flatten().map(|entry| entry.path());
        let mut stamps: Vec<_> = (files.chain([project.root().join("tenon.json")]))
            .filter_map(|file| {
                fs::metadata(&file).ok().map(|about| (file, about.len(), about.modified().ok()))
            })
            .collect();
        stamps.sort();
        Ok(digest(&stamps))
    }
}

fn conflict(name: &str, broken: Option<tenon_project::Error>) -> Failure {
    let advice = match broken {
        Some(cause) => format!("It cannot be read now: {cause} Mend it, overwrite it,"),
        None => "Overwrite it, reload it,".to_owned(),
    };
    let message = format!(
        "`{name}` changed on disk after you opened it. {advice} or save under another name."
    );
    Failure::new(FailureCode::Conflict, message)
}
