//! The commands that the window may call. Each only forwards to the [`Session`].

use tauri::State;
use tauri::ipc::Channel;
use tenon_workbench::Session;
use tenon_workbench::api::*;

/// Defines a command for each method of [`Session`] that is listed, with the same arguments. One
/// after a `;` is a channel for reports of that type, which the method gets as a callback.
macro_rules! forward {
    ($(
        $(#[$doc:meta])*
        fn $name:ident($($argument:ident: $type:ty),* $(; $channel:ident: $report:ty)?)
        $(.$wait:tt)? -> $output:ty;
    )*) => {$(
        $(#[$doc])*
        #[tauri::command]
        #[specta::specta]
        pub(crate) async fn $name(
            session: State<'_, Session>,
            $($argument: $type,)*
            $($channel: Channel<$report>,)?
        ) -> Result<$output> {
            session.$name($($argument,)* $(reporting($channel))?)$(.$wait)?
        }
    )*};
}

forward! {
    /// The first call. Opens the project named on the command line, or else the last one used.
    fn start() -> SessionState;
    /// Makes the sample project, or opens it if it is there, and connects.
    fn open_sample().await -> ProjectView;
    /// Opens a project without waiting for its server.
    fn open_project(folder: String) -> ProjectView;
    /// Makes a project and opens it. With a server, nothing is written unless it answers.
    fn create_project(folder: String, server: Option<ServerSpec>).await -> ProjectView;
    /// Goes back to the first screen.
    fn close_project() -> SessionState;
    /// Connects, retries or refreshes: reads the files and the catalog again. A server that fails
    /// is reported in `connection.status`. Afterwards ask for each tab's view again. `answers` has a
    /// text for each of `connection.secrets`; an empty one stands for what is kept.
    fn reconnect(answers: Option<Vec<String>>).await -> ProjectView;
    /// Remembers the choice for this user, and leaves `tenon.json` alone. Call `reconnect` next.
    fn switch_connection(id: ConnectionId) -> ProjectView;
    /// A saved server, without its secrets.
    fn server_form(name: String) -> ServerSpec;
    /// Moves the user, password, database and settings of a pasted address into their own boxes.
    fn unpack_address(server: ServerSpec) -> ServerSpec;
    /// Why secrets cannot be kept after the app is closed, if they cannot.
    fn keyring_problem().await -> Option<String>;
    /// Signs in, and says what it found. Nothing is saved.
    fn test_connection(server: ServerSpec).await -> String;
    /// Saves nothing unless the server answers or `untested` is set. A new one is switched to.
    fn save_connection(name: String, server: ServerSpec, replacing: Option<String>, untested: bool).await -> ProjectView;
    fn remove_connection(name: String).await -> ProjectView;
    /// Takes a connection's secrets out of the keyring.
    fn forget_secrets(name: String).await -> ();
    /// Writes into `tenon.json` which connection everyone starts with.
    fn set_default_connection(id: ConnectionId) -> ProjectView;
    /// Reads the project's files again, without the server. Call it when the window gains focus.
    fn reload_project() -> ProjectView;
    /// Changes when the project's files do, and is cheap enough to ask for every second.
    fn files_stamp() -> String;
    fn table_columns(database: String, table: String) -> Vec<TableColumn>;

    /// Never waits for the server.
    fn view(document: Document) -> View;
    /// Only `replace_sql` waits for the server.
    fn edit(document: Document, edit: Edit).await -> Edited;
    /// The view with the server's types, code and objections. Drop it if the document has changed.
    fn confirm(document: Document).await -> View;
    /// The operators, measures and groupings that fit a field or any other expression.
    fn field_options(document: Document, expr: String).await -> FieldOptions;
    /// The most frequent values of a field that contain `search`, from a sample of rows.
    fn common_values(document: Document, expr: String, search: String).await -> Vec<CommonValue>;
    fn time_span(document: Document, expr: String).await -> Option<TimeSpan>;
    /// The Map keys, JSON paths or tuple fields of an `expandable` column.
    fn subfields(document: Document, expr: String).await -> Vec<Field>;
    /// The first values of a parameter's `options_from` query that contain `search`, or whose names do.
    fn parameter_options(document: Document, query: String, search: String).await -> Vec<CommonValue>;
    /// Splits a pasted column into values, and checks each against its box.
    fn read_list(text: String, input: Input) -> PastedList;
    /// The columns, outputs and parameters that an expression can name.
    fn completions(document: Document) -> Vec<Completion>;
    /// The server's functions. They change only with the connection.
    fn function_completions() -> Vec<Completion>;
    fn check_expression(document: Document, text: String) -> Vec<ExpressionProblem>;
    /// Colours SQL or an expression that is being typed.
    fn highlight(sql: String) -> Vec<SqlToken>;

    /// Stops a run, on the server too. Its `run` fails with the code `cancelled`.
    fn cancel(run_id: u32) -> ();
    fn result_rows(run_id: u32, offset: u32, count: u32) -> Vec<Row>;
    /// Frees the rows of a run that is no longer shown.
    fn close_result(run_id: u32) -> ();
    /// Fetches a page of the result that `run_id` is of. `page_id` then serves as a run's id does.
    fn turn_page(page_id: u32, run_id: u32, turn: PageTurn).await -> RunResult;
    /// Like the next three, this is about the whole result, and `cancel` stops it by its `task_id`.
    fn count_rows(task_id: u32, run_id: u32, without_limit: bool).await -> String;
    fn extremes(task_id: u32, run_id: u32).await -> Extremes;
    fn profile(task_id: u32, run_id: u32, column: u32).await -> Profile;
    /// Needs no run.
    fn plan(task_id: u32, document: Document, values: Vec<ParameterValue>).await -> Plan;
    /// A run's rows as the document says to draw them. Never waits for the server.
    fn chart(run_id: u32, document: Document) -> ChartView;
    /// A file in the project's `exports` folder.
    fn picture_path(document: Document, extension: String) -> String;
    /// Like `export_file`.
    fn export_picture(picture: Picture, path: String, overwrite: bool) -> String;
    /// Refused if the document has changed since the run.
    fn drill_menu(run_id: u32, document: Document, spot: Spot) -> DrillMenu;
    /// Asks the server only where a row's values do not tell which group it is.
    fn drill(run_id: u32, document: Document, spot: Spot, drill: Drill).await -> Drilled;
    /// The latest runs that hold every word of `search`.
    fn history(search: String) -> Vec<PastRun>;
    fn restore_run(id: String) -> Tab;
    fn clear_history() -> ();

    /// The text of a saved query, as it is on disk now.
    fn open_query(name: String) -> String;
    /// `saved_text` is the tab's, or `null` for a new name. Fails with `conflict` or
    /// `already_exists` unless `overwrite` is set.
    fn save_query(name: String, text: String, saved_text: Option<String>, overwrite: bool) -> ProjectView;
    /// After a save: says which saved queries still use an output's old name, if any do.
    fn renamed_outputs(name: String, previous_text: String) -> Option<String>;
    /// Writes the new names into them, and says so.
    fn follow_outputs(name: String, previous_text: String) -> String;
    /// The saved queries that read it follow.
    fn rename_query(name: String, new_name: String) -> ProjectView;
    /// Refused while another saved query reads it.
    fn delete_query(name: String) -> ProjectView;
    /// Saves the edge that joins `card` to the project's library.
    fn save_relationship(document: Document, card: String, name: String) -> SavedRelationship;
    /// The tabs that were open last time. Those with no unsaved change follow their files.
    fn load_tabs() -> RestoredTabs;
    /// Call it shortly after every change, so that drafts survive a crash.
    fn store_tabs(tabs: Tabs) -> ();

    /// The tables that are not on the canvas and that relationships lead to, the nearest first.
    fn related_tables(document: Document) -> Vec<RelatedTable>;
    /// Falls back to `main`, or else the first library.
    fn diagram(library: Option<String>) -> Diagram;
    fn edit_library(library: String, edit: LibraryEdit) -> LibraryEdited;
    fn export_library(library: String, format: LibraryFormat) -> Export;
    fn export_library_file(library: String, format: LibraryFormat, path: String, overwrite: bool) -> String;
    /// Probes the data, until `cancel` is called with the same id.
    fn suggest_relationships(run_id: u32).await -> Suggestions;
    /// It is not suggested again until `restore_suggestions`.
    fn dismiss_suggestion(link: LinkSpec) -> ();
    fn restore_suggestions() -> ();
    /// Measures a link on the data, until `cancel` is called with the same id.
    fn verify(run_id: u32, link: LinkSpec).await -> Verification;

    /// All the rows of a table that is small enough to edit by hand.
    fn editable_table(database: String, table: String).await -> EditableTable;
    /// Counts the rows, until `cancel` is called with the same id. Nothing is changed.
    fn preview_write(run_id: u32, spec: WriteSpec).await -> WritePreview;
    /// Fails with `conflict` if it would no longer do what was `shown`.
    fn apply_write(run_id: u32, spec: WriteSpec, shown: WritePreview).await -> ProjectView;

    /// Reads the catalog again, and checks every saved query and relationship.
    fn check_project().await -> Checkup;
    /// Writes new names into every file, as one change.
    fn repair_project(ids: Vec<String>) -> ProjectChanged;
    fn undo_repair() -> ProjectChanged;
    /// Writes `schema/`, which checks compare with and which stands in for a missing server.
    fn pull_snapshot().await -> ProjectChanged;
    /// With no `on_clash`, names that mean something else in the project fail with `conflict`.
    fn import_bundle(path: String, on_clash: Option<OnClash>) -> ProjectChanged;

    /// Compares `tables/` with the database, until `cancel` is called with the same id. With no
    /// choices, a stored plan that can still be applied is given instead.
    fn plan_tables(run_id: u32, choices: Option<PlanChoices>).await -> TablePlan;
    /// Writes their statements to `tables/`, and says so.
    fn adopt_tables(names: Vec<String>).await -> String;

    /// What `tenon generate` writes, for `typescript`, `zod` or `rust`.
    fn project_code(kind: ExportKind).await -> Export;
    fn project_code_file(kind: ExportKind, path: String, overwrite: bool).await -> String;
    /// Serves the saved queries on loopback, until the project or its connection changes.
    fn start_server().await -> ProjectView;
    fn stop_server().await -> ProjectView;
    /// A call of a saved query on the running server, with the values of its parameter form.
    fn api_call(name: String, values: Vec<ParameterValue>, key: Option<String>).await -> ApiCall;
    /// Makes a key that may call a saved query. The project keeps only its hash.
    fn make_key(query: String, tenant: String) -> String;
    /// Fails unless the path leads to a file that can be read.
    fn check_data_file(path: String) -> ();
    fn check_load_setting(setting: LoadSetting) -> ();
    /// The formats of `export_rows`, the usual one first.
    fn row_formats(document: Document) -> Vec<RowFormat>;

    fn export_text(document: Document, kind: ExportKind).await -> Export;
    /// Returns the full path. A relative one starts at the project. Fails with `already_exists`
    /// unless `overwrite` is set.
    fn export_file(document: Document, kind: ExportKind, path: String, overwrite: bool).await -> String;

    /// Runs the focused query, so inside a subquery it previews that subquery's rows. The window picks
    /// a new `run_id` for each run.
    fn run(run_id: u32, document: Document, values: Vec<ParameterValue>; on_progress: Progress).await -> RunResult;
    /// Runs the focused query and writes its whole result. Returns what to tell the user.
    fn export_rows(run_id: u32, document: Document, values: Vec<ParameterValue>, wanted: RowExport; on_progress: FileProgress).await -> String;
    /// Reads a whole file, until `cancel` is called with the same id, and says what loading it would do.
    fn preview_file(run_id: u32, request: LoadRequest; on_progress: FileProgress).await -> LoadPreview;
    /// Loads every row or none. `action` is the preview's.
    fn load_file(run_id: u32, request: LoadRequest, action: LoadAction; on_progress: FileProgress).await -> LoadOutcome;
    /// Stores the plan and runs it. `on_step` gets the number of each step that has run.
    fn apply_plan(id: String, allow_destructive: bool; on_step: u32).await -> ProjectChanged;
    /// Copies the connection's tables into the embedded engine, until `cancel` is called with the same
    /// id. Fails with `already_exists` unless `replace` is set.
    fn copy_server(run_id: u32, limit: String, replace: bool; on_progress: CopyProgress).await -> LocalCopy;
    /// Downloads the embedded engine, which takes a minute or so, and says in words what it is at.
    fn install_engine(; on_step: String).await -> ();
}

/// A window that has stopped listening is no reason to stop the work.
pub(crate) fn reporting<T: serde::Serialize>(channel: Channel<T>) -> impl Fn(T) {
    move |report| drop(channel.send(report))
}
