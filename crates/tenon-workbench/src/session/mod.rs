//! The app's state between commands: the open project, its connection and the results of runs.

mod blame;
mod browser;
mod checkup;
mod choice;
mod confirmation;
mod connections;
mod discovery;
mod documents;
mod drafts;
mod drilling;
mod exports;
mod failures;
mod files;
mod history;
mod home;
mod insight;
mod libraries;
mod library_edits;
mod load_choices;
mod loading;
mod options;
mod pages;
mod prepared;
mod projects;
mod row_exports;
mod runs;
mod server_form;
mod serving;
mod stored;
mod table_rows;
mod tables;
mod tenant;
mod writes;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tenon_clickhouse::Introspection;
use tenon_project::load::Survey;
use tenon_project::{Database, Project, Snapshot};

use self::confirmation::Question;
use self::connections::TypedSecrets;
pub use self::home::Home;
use self::libraries::Undo;
use self::runs::Runs;
use self::serving::Serving;
use crate::api::{ConnectionId, Failure, FailureCode, Result};
use crate::view::Confirmation;

/// Everything behind one window. Each public method is a command; `src-tauri/src/commands.rs` says
/// what it means to the window.
pub struct Session {
    home: Home,
    /// The project named on the command line, until it has been opened.
    requested: Mutex<Option<PathBuf>>,
    /// Of the file that is being previewed, so that changing a type does not read it again.
    survey: Mutex<Option<Survey>>,
    open: Mutex<Option<Open>>,
    /// By the URL and user that they were typed for, so that they can go nowhere else.
    typed: Mutex<HashMap<Option<String>, TypedSecrets>>,
    runs: Mutex<Runs>,
}

/// A snapshot of the open project. Commands work on a clone, so none waits for another's server.
#[derive(Clone)]
struct Open {
    project: Arc<Project>,
    /// The connection that this user switched to, if they have.
    chosen: Option<ConnectionId>,
    /// Kept after a later attempt fails, so that its catalog still serves editing.
    database: Option<Database>,
    failure: Option<Failure>,
    keyring_note: Option<String>,
    /// What the server said of recent statements, so that an undo or a moved card stays confirmed.
    confirmed: Arc<Mutex<HashMap<Question, Confirmation>>>,
    undo: Arc<Mutex<Undo>>,
    /// The files whose tabs this window has.
    drafts: Arc<Mutex<Vec<drafts::Slot>>>,
    serving: Arc<Mutex<Option<Serving>>>,
}

impl Session {
    /// `project` is the folder to open at the start, in place of the last one used.
    pub fn new(home: Home, project: Option<PathBuf>) -> Self {
        Self {
            home,
            requested: Mutex::new(project),
            survey: Mutex::default(),
            open: Mutex::default(),
            typed: Mutex::default(),
            runs: Mutex::default(),
        }
    }

    fn snapshot(&self) -> Result<Open> {
        lock(&self.open).clone().ok_or_else(no_project)
    }

    /// A snapshot with the files as they are on disk now.
    fn reloaded(&self) -> Result<Open> {
        self.update(|project| Ok(project.reload()?))
    }

    /// Lets the connection's status show that its server has gone away since it was opened.
    fn noted(&self, used: &Open, failure: Failure) -> Failure {
        if matches!(failure.code, FailureCode::Unreachable | FailureCode::WrongPassword) {
            self.update_status(used, |status| *status = Some(failure.clone()));
        }
        failure
    }

    /// Lets the status show that a server which had gone away has answered.
    fn note_answer(&self, used: &Open) {
        self.update_status(used, |status| {
            status.take_if(|failure| failure.code == FailureCode::Unreachable);
        });
    }

    /// Does nothing if the connection has become another one since `used` was taken.
    fn update_status(&self, used: &Open, update: impl FnOnce(&mut Option<Failure>)) {
        let is_same = |open: &&mut Open| {
            open.database.is_some() && Arc::ptr_eq(&open.confirmed, &used.confirmed)
        };
        if let Some(open) = lock(&self.open).as_mut().filter(is_same) {
            update(&mut open.failure);
        }
    }

    /// Changes the project's files, and keeps what was read even if the change then fails.
    fn update(&self, change: impl FnOnce(&mut Project) -> Result<()>) -> Result<Open> {
        let mut guard = lock(&self.open);
        let open = guard.as_mut().ok_or_else(no_project)?;
        let (settings, connection) = (open.project.config().clone(), open.connection_config());
        let changed = change(Arc::make_mut(&mut open.project));
        if connection != open.connection_config() {
            open.disconnect();
        } else if settings != *open.project.config() {
            lock(&open.confirmed).clear();
        }
        changed.map(|()| open.clone())
    }
}

impl Open {
    fn new(project: Arc<Project>, chosen: Option<ConnectionId>) -> Self {
        Self {
            project,
            chosen,
            database: None,
            failure: None,
            keyring_note: None,
            confirmed: Arc::default(),
            undo: Arc::default(),
            drafts: Arc::default(),
            serving: Arc::default(),
        }
    }

    /// Lets go of everything that came from the connection.
    fn disconnect(&mut self) {
        lock(&self.serving).take();
        let fresh = Self::new(self.project.clone(), self.chosen.take());
        *self = Self { undo: self.undo.clone(), drafts: self.drafts.clone(), ..fresh };
    }

    /// The connection's tables and functions, or without one the snapshot's.
    fn introspection(&self) -> Option<Arc<Introspection>> {
        let pulled = || self.project.snapshot().ok().map(Snapshot::introspection);
        self.database.as_ref().map(Database::introspection).or_else(pulled)
    }

    fn connected(&self) -> Result<&Database> {
        // The connection may outlast the settings, whose time zone and tenants would be left out.
        self.project.require_settings()?;
        let pending = || {
            Failure::new(
                FailureCode::Unreachable,
                "Tenon is still connecting. Try again in a moment.",
            )
        };
        self.database.as_ref().ok_or_else(|| self.failure.clone().unwrap_or_else(pending))
    }
}

fn no_project() -> Failure {
    Failure::new(FailureCode::NoProject, "Open a project first.")
}

/// Each change to the session's state is one assignment, so it is whole after any panic.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
