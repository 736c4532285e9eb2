//! Files that are dragged onto the window. The page itself is not told their paths.

use tauri::ipc::Channel;
use tauri::{DragDropEvent, Window, WindowEvent};
use tenon_workbench::api::FileDrag;

use crate::commands::reporting;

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
