//! The designer's commands: showing, changing and exporting relationship libraries.

use tenon_project::{Change, DEFAULT_LIBRARY, ErrorKind, Project};

use super::browser::project_view;
use super::library_edits::{Designer, Done};
use super::{Open, Session, lock};
use crate::api::{
    Diagram, Edit, Export, Failure, FailureCode, LibraryEdit, LibraryEdited, LibraryFormat, Result,
};
use crate::designer::{self, svg};

/// What the designer and repairs did to the project's files, and what was taken back.
#[derive(Default)]
pub(super) struct Undo {
    past: Vec<Done>,
    future: Vec<Done>,
    pub(super) last_repair: Option<Change>,
}

impl Session {
    pub fn diagram(&self, library: Option<String>) -> Result<Diagram> {
        Ok(self.snapshot()?.diagram(library.as_deref()))
    }

    pub fn edit_library(&self, library: String, edit: LibraryEdit) -> Result<LibraryEdited> {
        let before = self.snapshot()?;
        let introspection = before.introspection();
        let catalog = introspection.as_ref().map(|introspection| &introspection.catalog);
        let mut done = Done::default();
        let open = self.update(|project| {
            let Undo { past, future, .. } = &mut *lock(&before.undo);
            done = match edit {
                LibraryEdit::Undo => take_back(project, past, future)?,
                LibraryEdit::Redo => take_back(project, future, past)?,
                edit => {
                    project.reload()?;
                    let done = Designer { project, library: &library, catalog }.apply(edit)?;
                    if done.changes.iter().any(|change| !change.is_empty()) {
                        past.push(done.clone());
                        future.clear();
                    }
                    done
                }
            };
            Ok(())
        })?;
        Ok(LibraryEdited {
            diagram: open.diagram(Some(&done.libraries[1])),
            project: project_view(&open),
            saved: done.saved,
            for_drafts: done.renamed.map(|[old, new]| Edit::FollowRelationship { old, new }),
            notice: done.notice,
        })
    }

    pub fn export_library(&self, library: String, format: LibraryFormat) -> Result<Export> {
        let open = self.snapshot()?;
        open.project.library(&library)?;
        let (text, extension) = match format {
            LibraryFormat::File => (open.project.export_library(&library)?, "relationships.json"),
            LibraryFormat::Mermaid => (open.project.mermaid(&library)?, "mmd"),
            LibraryFormat::Svg => (svg::draw(&open.diagram(Some(&library))), "svg"),
        };
        Ok(open.export(text, &library, extension))
    }

    pub fn export_library_file(
        &self,
        library: String,
        format: LibraryFormat,
        path: String,
        overwrite: bool,
    ) -> Result<String> {
        self.write_export(self.export_library(library, format)?.text.as_bytes(), &path, overwrite)
    }
}

impl Open {
    fn diagram(&self, library: Option<&str>) -> Diagram {
        let libraries = self.project.libraries();
        let wanted = library
            .into_iter()
            .chain([DEFAULT_LIBRARY])
            .chain(libraries.keys().map(String::as_str));
        let name = wanted
            .into_iter()
            .find(|name| libraries.contains_key(*name))
            .unwrap_or(DEFAULT_LIBRARY);
        let introspection = self.introspection();
        let diagram = designer::diagram(
            &self.project,
            name,
            introspection.as_ref().map(|known| &known.catalog),
        );
        let undo = lock(&self.undo);
        Diagram { can_undo: !undo.past.is_empty(), can_redo: !undo.future.is_empty(), ..diagram }
    }
}

/// Undoes the last gesture of `from`, and files the way back under `to`.
fn take_back(project: &mut Project, from: &mut Vec<Done>, to: &mut Vec<Done>) -> Result<Done> {
    let last = from
        .last()
        .cloned()
        .ok_or_else(|| Failure::new(FailureCode::NotFound, "There is nothing to take back."))?;
    let changes: tenon_project::Result<Vec<_>> =
        last.changes.iter().rev().map(|change| project.undo(change)).collect();
    // After a full disk the step can be tried again, but not after its files have changed.
    if !changes.as_ref().is_err_and(|error| error.kind() == ErrorKind::Io) {
        from.pop();
    }
    let [before, after] = last.libraries;
    let renamed = last.renamed.map(|[old, new]| [new, old]);
    let saved = renamed.as_ref().map(|[_, name]| name.clone());
    let undone =
        Done { changes: changes?, libraries: [after, before], renamed, saved, notice: None };
    to.push(undone.clone());
    Ok(undone)
}
