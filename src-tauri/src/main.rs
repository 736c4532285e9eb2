//! The desktop app: a window, and commands that forward to `tenon-workbench`.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

#[cfg(test)]
mod bindings;
mod closing;
mod commands;
mod dialogs;
mod drawing;
mod file_drags;

use std::io::{self, Write};
use std::path::PathBuf;

use tauri_specta::{Builder, ErrorHandlingMode, collect_commands};
use tenon_workbench::{Home, Session};

const HELP: &str = "\
Opens Tenon's window on the project in FOLDER, or else on the last one used.

Usage: tenon-desktop [FOLDER]

Example:
  tenon init shop --sample && tenon-desktop shop";

fn main() -> tauri::Result<()> {
    tenon_workbench::host_engine_if_asked();
    drawing::avoid_an_emulated_gpu();
    let project = match std::env::args_os().nth(1) {
        Some(flag) if flag == "--version" || flag == "-V" => {
            return print(concat!("tenon-desktop ", env!("CARGO_PKG_VERSION")));
        }
        Some(flag) if flag == "--help" || flag == "-h" => return print(HELP),
        folder => folder.map(PathBuf::from),
    };
    tauri::Builder::default()
        .plugin(tauri_plugin_dialog::init())
        .manage(Session::new(Home::from_env(), project))
        .manage(closing::Closing::default())
        .on_window_event(closing::ask_first)
        .invoke_handler(interface().invoke_handler())
        .run(tauri::generate_context!())
}

fn print(text: &str) -> tauri::Result<()> {
    Ok(writeln!(io::stdout(), "{text}")?)
}

/// A new command also goes into `permissions/workbench.json`.
fn interface() -> Builder<tauri::Wry> {
    let builder = Builder::new().disable_serde_phases().error_handling(ErrorHandlingMode::Throw);
    builder.commands(collect_commands![
        commands::start,
        commands::open_sample,
        commands::open_project,
        commands::create_project,
        commands::close_project,
        commands::reconnect,
        commands::switch_connection,
        commands::server_form,
        commands::unpack_address,
        commands::keyring_problem,
        commands::test_connection,
        commands::save_connection,
        commands::remove_connection,
        commands::forget_secrets,
        commands::set_default_connection,
        commands::install_engine,
        commands::reload_project,
        commands::files_stamp,
        commands::table_columns,
        commands::view,
        commands::edit,
        commands::confirm,
        commands::field_options,
        commands::common_values,
        commands::time_span,
        commands::subfields,
        commands::parameter_options,
        commands::read_list,
        commands::completions,
        commands::function_completions,
        commands::check_expression,
        commands::highlight,
        commands::cancel,
        commands::result_rows,
        commands::close_result,
        commands::turn_page,
        commands::count_rows,
        commands::extremes,
        commands::profile,
        commands::plan,
        commands::chart,
        commands::picture_path,
        commands::export_picture,
        commands::drill_menu,
        commands::drill,
        commands::history,
        commands::restore_run,
        commands::clear_history,
        commands::open_query,
        commands::save_query,
        commands::renamed_outputs,
        commands::follow_outputs,
        commands::rename_query,
        commands::delete_query,
        commands::save_relationship,
        commands::load_tabs,
        commands::store_tabs,
        commands::related_tables,
        commands::diagram,
        commands::edit_library,
        commands::export_library,
        commands::export_library_file,
        commands::suggest_relationships,
        commands::dismiss_suggestion,
        commands::restore_suggestions,
        commands::verify,
        commands::editable_table,
        commands::preview_write,
        commands::apply_write,
        commands::check_project,
        commands::repair_project,
        commands::undo_repair,
        commands::pull_snapshot,
        commands::import_bundle,
        commands::plan_tables,
        commands::apply_plan,
        commands::adopt_tables,
        commands::copy_server,
        commands::project_code,
        commands::project_code_file,
        commands::start_server,
        commands::stop_server,
        commands::api_call,
        commands::make_key,
        commands::check_data_file,
        commands::check_load_setting,
        commands::row_formats,
        commands::export_text,
        commands::export_file,
        commands::run,
        closing::watch_closing,
        closing::answer_closing,
        closing::quit,
        commands::preview_file,
        commands::load_file,
        commands::export_rows,
        file_drags::watch_file_drags,
        dialogs::pick_file,
        dialogs::pick_folder,
        dialogs::pick_save_path,
    ])
}
