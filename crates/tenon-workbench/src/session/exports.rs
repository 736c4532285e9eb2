//! A query or a project as SQL, code or a bundle, and the files that exports go to.

use std::fs;
use std::path::PathBuf;

use tenon_project::{Language, write_atomically};

use super::documents::{definition_of, name_of};
use super::home::expand_home;
use super::{Open, Session, failures};
use crate::api::{Document, Export, ExportKind, Failure, FailureCode, Result};

impl Session {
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
        let open = self.reloaded()?;
        open.project.require_settings()?;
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
        Export { text, suggested_path: self.suggested_path(name, extension), notes: Vec::new() }
    }

    pub(super) fn suggested_path(&self, name: &str, extension: &str) -> String {
        let path = self.project.root().join("exports").join(format!("{name}.{extension}"));
        path.display().to_string()
    }
}
