//! The system's file dialogs. The window has no other way to the file system.

use std::path::Path;

use tauri::AppHandle;
use tauri_plugin_dialog::DialogExt;

/// Asks for a folder. `null` when the dialog is dismissed.
#[tauri::command]
#[specta::specta]
pub(crate) async fn pick_folder(app: AppHandle) -> Option<String> {
    app.dialog().file().blocking_pick_folder().map(|folder| folder.to_string())
}

/// Asks for a file to read. `null` when the dialog is dismissed.
#[tauri::command]
#[specta::specta]
pub(crate) async fn pick_file(app: AppHandle) -> Option<String> {
    app.dialog().file().blocking_pick_file().map(|file| file.to_string())
}

/// Asks where to write a file, starting at `path`. `null` when the dialog is dismissed.
#[tauri::command]
#[specta::specta]
pub(crate) async fn pick_save_path(app: AppHandle, path: String) -> Option<String> {
    let path = Path::new(&path);
    let mut dialog = app.dialog().file();
    if let Some(folder) = path.ancestors().skip(1).find(|folder| folder.is_dir()) {
        dialog = dialog.set_directory(folder);
    }
    if let Some(name) = path.file_name() {
        dialog = dialog.set_file_name(name.to_string_lossy());
    }
    dialog.blocking_save_file().map(|file| file.to_string())
}
