//! The commands that read or write a data file, which report as they go.

use tauri::ipc::Channel;
use tauri::{DragDropEvent, State, Window, WindowEvent};
use tenon_workbench::Session;
use tenon_workbench::api::*;

/// Reads a whole file, until `cancel` is called with the same id, and says what loading it would do.
#[tauri::command]
#[specta::specta]
pub(crate) async fn preview_file(
    session: State<'_, Session>,
    run_id: u32,
    request: LoadRequest,
    on_progress: Channel<FileProgress>,
) -> Result<LoadPreview> {
    session.preview_file(run_id, request, reporting(on_progress)).await
}

/// Loads every row or none. `action` is the preview's.
#[tauri::command]
#[specta::specta]
pub(crate) async fn load_file(
    session: State<'_, Session>,
    run_id: u32,
    request: LoadRequest,
    action: LoadAction,
    on_progress: Channel<FileProgress>,
) -> Result<LoadOutcome> {
    session.load_file(run_id, request, action, reporting(on_progress)).await
}

/// Runs the focused query and writes its whole result. Returns what to tell the user.
#[tauri::command]
#[specta::specta]
pub(crate) async fn export_rows(
    session: State<'_, Session>,
    run_id: u32,
    document: Document,
    values: Vec<ParameterValue>,
    wanted: RowExport,
    on_progress: Channel<FileProgress>,
) -> Result<String> {
    session.export_rows(run_id, document, values, wanted, reporting(on_progress)).await
}

/// Reports files that are dragged over the window, from now on.
#[tauri::command]
#[specta::specta]
pub(crate) async fn watch_file_drags(window: Window, on_drag: Channel<FileDrag>) {
    let report = reporting(on_drag);
    window.on_window_event(move |event| match event {
        WindowEvent::DragDrop(DragDropEvent::Enter { paths, .. }) if !paths.is_empty() => {
            report(FileDrag::Over)
        }
        WindowEvent::DragDrop(DragDropEvent::Leave) => report(FileDrag::Left),
        WindowEvent::DragDrop(DragDropEvent::Drop { paths, .. }) => {
            report(FileDrag::Dropped {
                paths: paths.iter().map(|path| path.display().to_string()).collect(),
            });
        }
        _ => {}
    });
}

/// A window that has stopped listening is no reason to stop the work.
fn reporting<T: serde::Serialize>(channel: Channel<T>) -> impl Fn(T) {
    move |report| drop(channel.send(report))
}
