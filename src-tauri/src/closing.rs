//! Lets the page ask about unsaved work before its window closes.

use std::sync::{Mutex, MutexGuard, PoisonError};

use tauri::ipc::Channel;
use tauri::{Manager, State, Window, WindowEvent};

#[derive(Default)]
pub(crate) struct Closing(Mutex<Question>);

#[derive(Default)]
struct Question {
    page: Option<Channel<()>>,
    /// A second request then goes through, so that a page that hangs cannot keep its window open.
    is_unanswered: bool,
}

impl Closing {
    fn question(&self) -> MutexGuard<'_, Question> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) fn ask_first(window: &Window, event: &WindowEvent) {
    let WindowEvent::CloseRequested { api, .. } = event else { return };
    let closing = window.state::<Closing>();
    let mut question = closing.question();
    if !question.is_unanswered && question.page.as_ref().is_some_and(|page| page.send(()).is_ok()) {
        question.is_unanswered = true;
        api.prevent_close();
    }
}

/// From now on the window stays open until `answer_closing` lets it close.
#[tauri::command]
#[specta::specta]
pub(crate) fn watch_closing(closing: State<'_, Closing>, on_request: Channel<()>) {
    *closing.question() = Question { page: Some(on_request), is_unanswered: false };
}

#[tauri::command]
#[specta::specta]
pub(crate) async fn answer_closing(window: Window, may_close: bool) {
    window.state::<Closing>().question().is_unanswered = may_close;
    if may_close {
        quit(window).await;
    }
}

/// Does what the window's own close button does.
#[tauri::command]
#[specta::specta]
pub(crate) async fn quit(window: Window) {
    // It fails only for a window that is gone.
    window.close().ok();
}
