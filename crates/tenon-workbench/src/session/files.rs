//! Saved queries and exports.

use std::fs;
use std::path::PathBuf;

use tenon_core::Definition;
use tenon_project::{DEFAULT_LIBRARY, Language, Replace, write_atomically};

use super::browser::project_view;
use super::documents::{definition_of, name_of};
use super::home::expand_home;
use super::prepared::digest;
use super::{Open, Session, failures};
use crate::api::{
    Document, Export, ExportKind, Failure, FailureCode, ProjectView, Result, SavedRelationship,
};
use crate::edit;

impl Session {
    pub fn open_query(&self, name: String) -> Result<String> {
        Ok(self.update(|project| Ok(project.reload()?))?.project.query(&name)?.to_json())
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
                    let known = |on_disk: &Definition| *on_disk == definition || edit::read_definition(&saved).as_ref() == Ok(on_disk);
                    if !project.queries().get(&name).is_some_and(known) {
                        let message = format!("`{name}` changed on disk after you opened it. Overwrite it, reload it, or save under another name.");
                        return Err(Failure::new(FailureCode::Conflict, message));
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

    pub async fn export_text(&self, document: Document, kind: ExportKind) -> Result<Export> {
        let open = self.snapshot()?;
        let (definition, name) = (definition_of(&document)?, name_of(&document));
        let mut options = open.project.config().generate.clone();
        options.zod |= kind == ExportKind::Zod;
        let code = async |language| -> Result<String> {
            Ok(open.describe_scoped(&definition).await?.code_with(
                name,
                &definition,
                language,
                &options,
            )?)
        };
        let (text, extension) = match kind {
            ExportKind::Definition => (definition.to_json(), "query.json"),
            ExportKind::Bundle => (open.project.export_bundle(name, &definition)?, "bundle.json"),
            ExportKind::Typescript | ExportKind::Zod => (code(Language::TypeScript).await?, "ts"),
            ExportKind::Rust => (code(Language::Rust).await?, "rs"),
            ExportKind::Sql | ExportKind::ParameterizedSql => {
                let compiled = open.describe(&definition).await?.compiled;
                compiled.describable()?;
                let inlined = compiled.inline(&[]).ok().filter(|_| kind == ExportKind::Sql);
                (format!("{}\n", inlined.as_deref().unwrap_or(compiled.sql())), "sql")
            }
        };
        Ok(open.export(text, name, extension))
    }

    pub async fn export_file(
        &self,
        document: Document,
        kind: ExportKind,
        path: String,
        overwrite: bool,
    ) -> Result<String> {
        self.write_export(self.export_text(document, kind).await?.text.as_bytes(), &path, overwrite)
    }

    pub async fn project_code(&self, kind: ExportKind) -> Result<Export> {
        let open = self.update(|project| Ok(project.reload()?))?;
        let (project, mut options) = (&open.project, open.project.config().generate.clone());
        options.zod |= kind == ExportKind::Zod;
        let (language, extension) = match kind {
            ExportKind::Rust => (Language::Rust, "rs"),
            _ => (Language::TypeScript, "ts"),
        };
        let generated = match project.snapshot().ok().filter(|_| open.database.is_none()) {
            Some(snapshot) => snapshot.generate(project, language, &options)?,
            None => open.connected()?.generate(project, language, &options).await?,
        };
        let notes = generated.skipped.iter().map(ToString::to_string).collect();
        Ok(Export { notes, ..open.export(generated.code, "tenon", extension) })
    }

    pub async fn project_code_file(
        &self,
        kind: ExportKind,
        path: String,
        overwrite: bool,
    ) -> Result<String> {
        self.write_export(self.project_code(kind).await?.text.as_bytes(), &path, overwrite)
    }

    pub(super) fn write_export(
        &self,
        content: &[u8],
        path: &str,
        overwrite: bool,
    ) -> Result<String> {
        let path = self.export_path(path, overwrite)?;
        write_atomically(&path, content)?;
        Ok(path.display().to_string())
    }

    /// Where a typed path leads, with its folder made.
    pub(super) fn export_path(&self, path: &str, overwrite: bool) -> Result<PathBuf> {
        let path = self.snapshot()?.project.root().join(expand_home(path));
        if path.is_dir() {
            let message = format!("{} is a folder. Add a file name to it.", path.display());
            return Err(Failure::new(FailureCode::InvalidName, message));
        } else if !overwrite && path.symlink_metadata().is_ok() {
            return Err(Failure::new(
                FailureCode::AlreadyExists,
                format!("{} is there already.", path.display()),
            ));
        }
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder).map_err(|error| failures::io("make", folder, &error))?;
        }
        Ok(path)
    }
}

impl Open {
    pub(super) fn export(&self, text: String, name: &str, extension: &str) -> Export {
        let path = self.project.root().join("exports").join(format!("{name}.{extension}"));
        Export { text, suggested_path: path.display().to_string(), notes: Vec::new() }
    }
}
