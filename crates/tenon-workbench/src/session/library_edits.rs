//! Writing a gesture of the designer to the project's files.

use tenon_core::definition::Position;
use tenon_core::relationship::{KeyPair, Link, Relationship, Route, check};
use tenon_core::{Catalog, Code};
use tenon_project::{Arrived, Change, Project};

use super::home::expand_home;
use crate::api::{ColumnId, Failure, FailureCode, LibraryEdit, OnClash, Point, Result};
use crate::designer::{self, specs};
use crate::model::{plain_name, unique_name};
use crate::words;

/// One gesture.
#[derive(Clone, Default)]
pub(super) struct Done {
    /// In the order in which they were made.
    pub(super) changes: Vec<Change>,
    /// The library on show before it and after it.
    pub(super) libraries: [String; 2],
    /// A relationship's old name and its new one.
    pub(super) renamed: Option<[String; 2]>,
    pub(super) saved: Option<String>,
    pub(super) notice: Option<String>,
}

pub(super) struct Designer<'a> {
    pub(super) project: &'a mut Project,
    pub(super) library: &'a str,
    pub(super) catalog: Option<&'a Catalog>,
}

impl Designer<'_> {
    pub(super) fn apply(&mut self, edit: LibraryEdit) -> Result<Done> {
        let library = self.library;
        let mut done = Done { libraries: [library, library].map(str::to_owned), ..Done::default() };
        let shown = &mut done.libraries[1];
        done.changes = match edit {
            LibraryEdit::AddTables { tables } => self.place(tables, |_| {})?,
            LibraryEdit::MoveTable { table, position } => self.place(Vec::new(), |places| {
                places
                    .iter_mut()
                    .filter(|(id, _)| *id == table)
                    .for_each(|(_, place)| *place = position);
            })?,
            LibraryEdit::RemoveTable { table } => {
                self.place(Vec::new(), |places| places.retain(|(id, _)| *id != table))?
            }
            LibraryEdit::Arrange => self.arrange()?,
            LibraryEdit::Draw { from, to } => {
                let relationship = self.drawn(from, to)?;
                done.saved = Some(relationship.name.clone());
                // Cards that were placed by their links must not move because of a new one.
                let mut changes = self.place(Vec::new(), |_| {})?;
                changes.push(self.project.save_relationship(library, relationship)?);
                changes
            }
            LibraryEdit::Save { name, relationship } => {
                let relationship = self.checked(specs::read(relationship)?, name.as_deref())?;
                let new = relationship.name.clone();
                let change = match &name {
                    Some(name) => self.project.update_relationship(library, name, relationship)?,
                    None => self.project.save_relationship(library, relationship)?,
                };
                let followers: Vec<_> = change.queries().collect();
                done.notice = (!followers.is_empty())
                    .then(|| format!("Also updated `{}`.", followers.join("`, `")));
                done.renamed = name.filter(|old| *old != new).map(|old| [old, new.clone()]);
                done.saved = Some(new);
                vec![change]
            }
            LibraryEdit::Delete { name } => {
                let mut changes = self.place(Vec::new(), |_| {})?;
                changes.push(self.project.delete_relationship(library, &name)?);
                changes
            }
            LibraryEdit::MoveToLibrary { name, library: to } => {
                vec![self.project.move_relationship(library, &name, &to)?]
            }
            LibraryEdit::CreateLibrary { name } => {
                *shown = name;
                vec![self.project.create_library(shown)?]
            }
            LibraryEdit::RenameLibrary { name } => {
                *shown = name;
                vec![self.project.rename_library(library, shown)?]
            }
            LibraryEdit::DeleteLibrary => vec![self.project.delete_library(library)?],
            LibraryEdit::Import { path, on_clash } => return self.import(&path, on_clash, done),
            LibraryEdit::Undo | LibraryEdit::Redo => Vec::new(),
        };
        Ok(done)
    }

    /// Stores where every card is, after `change`. The tables in `added` get free places.
    fn place(
        &mut self,
        added: Vec<String>,
        change: impl FnOnce(&mut Vec<(String, Point)>),
    ) -> Result<Vec<Change>> {
        let library = self.project.libraries().get(self.library).cloned().unwrap_or_default();
        let cards = designer::cards(&library, &added, self.project.relationships(), self.catalog);
        let mut places = cards.into_iter().map(|card| (card.id, card.position)).collect();
        change(&mut places);
        self.store(places)
    }

    fn arrange(&mut self) -> Result<Vec<Change>> {
        let mut library = self.project.libraries().get(self.library).cloned().unwrap_or_default();
        let tables: Vec<_> = std::mem::take(&mut library.layout).into_keys().collect();
        let cards = designer::cards(&library, &tables, self.project.relationships(), self.catalog);
        self.store(cards.into_iter().map(|card| (card.id, card.position)).collect())
    }

    fn store(&mut self, places: Vec<(String, Point)>) -> Result<Vec<Change>> {
        let mut changes = Vec::new();
        if !self.project.libraries().contains_key(self.library) {
            changes.push(self.project.create_library(self.library)?);
        }
        let layout =
            places.into_iter().map(|(table, point)| (table, Position(point.x, point.y))).collect();
        changes.push(self.project.edit_library(self.library, |library| library.layout = layout)?);
        Ok(changes)
    }

    fn drawn(&self, from: ColumnId, to: ColumnId) -> Result<Relationship> {
        if from == to {
            return Err(Failure::new(FailureCode::InvalidEdit, "Drag to another column."));
        }
        let known = self.project.relationships();
        // A column's name tells several links between two tables apart better than a number does.
        let role = from.column.strip_suffix("_id").unwrap_or(&from.column);
        let other = match role {
            "id" if from.card == to.card => &to.column,
            "id" => &to.card,
            role => role,
        };
        let name = plain_name(&format!("{} {other}", from.card), "relationship");
        let name = unique_name(&name, |name| known.iter().any(|other| other.name == name));
        let on = vec![KeyPair::new(from.column, to.column)];
        self.checked(Relationship::new(name, Route::Link(Link::new(from.card, to.card, on))), None)
    }

    /// Refuses a relationship with a fault that the one it replaces did not have.
    fn checked(&self, relationship: Relationship, replaces: Option<&str>) -> Result<Relationship> {
        let known = self.project.relationships();
        let old = known.iter().find(|old| Some(old.name.as_str()) == replaces);
        let mut others = known.to_vec();
        others.retain(|other| Some(other) != old);
        let fault = self.catalog.and_then(|catalog| check(&relationship, &others, catalog));
        match fault.filter(|_| old.is_none_or(|old| old.route != relationship.route)) {
            Some(fault) if fault.code == Code::IncomparableKeys => {
                Err(Failure::new(FailureCode::IncomparableKeys, fault.message))
            }
            Some(fault) => Err(Failure::new(FailureCode::InvalidEdit, words::problem(&fault))),
            None => Ok(relationship),
        }
    }

    fn import(&mut self, path: &str, on_clash: Option<OnClash>, mut done: Done) -> Result<Done> {
        let on_clash = clash_rule(on_clash);
        let import = self.project.import_library(
            self.project.root().join(expand_home(path)),
            None,
            on_clash,
        )?;
        let arrived = import
            .relationships
            .iter()
            .filter(|one| !matches!(one.outcome, Arrived::Same | Arrived::Kept));
        let arrived: Vec<_> = arrived.map(|one| one.final_name()).collect();
        if let Some(library) = arrived.first().and_then(|name| self.project.library_of(name).ok()) {
            library.clone_into(&mut done.libraries[1]);
        }
        let all = words::counted(import.relationships.len() as u64, "relationship");
        done.notice = Some(format!("Took {} of the file's {all}.", arrived.len()));
        done.changes = vec![import.change];
        Ok(done)
    }
}

pub(super) fn clash_rule(answer: Option<OnClash>) -> tenon_project::OnClash {
    match answer {
        None => tenon_project::OnClash::Refuse,
        Some(OnClash::Keep) => tenon_project::OnClash::Keep,
        Some(OnClash::Replace) => tenon_project::OnClash::Replace,
        Some(OnClash::Rename) => tenon_project::OnClash::Rename,
    }
}
