#![allow(unused, clippy::todo)]
use crate::api::*;
pub struct Home;
impl Home {
    pub fn from_env() -> Self {
        Self
    }
}
pub struct Session;
impl Session {
    pub fn new(home: Home, project: Option<std::path::PathBuf>) -> Self {
        Self
    }
    pub async fn run(
        &self,
        run_id: u32,
        document: Document,
        values: Vec<ParameterValue>,
        on_progress: impl Fn(Progress),
    ) -> Result<RunResult> {
        todo!()
    }
    pub fn start(&self) -> Result<SessionState> {
        todo!()
    }
    pub async fn open_sample(&self) -> Result<ProjectView> {
        todo!()
    }
    pub fn open_project(&self, folder: String) -> Result<ProjectView> {
        todo!()
    }
    pub async fn create_project(
        &self,
        folder: String,
        server: Option<ServerSpec>,
    ) -> Result<ProjectView> {
        todo!()
    }
    pub fn close_project(&self) -> Result<SessionState> {
        todo!()
    }
    pub async fn reconnect(&self, password: Option<String>) -> Result<ProjectView> {
        todo!()
    }
    pub async fn install_engine(&self) -> Result<()> {
        todo!()
    }
    pub fn reload_project(&self) -> Result<ProjectView> {
        todo!()
    }
    pub fn table_columns(&self, database: String, table: String) -> Result<Vec<TableColumn>> {
        todo!()
    }
    pub fn view(&self, document: Document) -> Result<View> {
        todo!()
    }
    pub fn edit(&self, document: Document, edit: Edit) -> Result<Edited> {
        todo!()
    }
    pub async fn confirm(&self, document: Document) -> Result<View> {
        todo!()
    }
    pub fn field_options(&self, document: Document, expr: String) -> Result<FieldOptions> {
        todo!()
    }
    pub async fn common_values(
        &self,
        document: Document,
        expr: String,
        search: String,
    ) -> Result<Vec<CommonValue>> {
        todo!()
    }
    pub async fn subfields(&self, document: Document, expr: String) -> Result<Vec<Field>> {
        todo!()
    }
    pub async fn parameter_options(&self, query: String) -> Result<Vec<String>> {
        todo!()
    }
    pub fn completions(&self, document: Document) -> Result<Vec<Completion>> {
        todo!()
    }
    pub fn function_completions(&self) -> Result<Vec<Completion>> {
        todo!()
    }
    pub fn check_expression(
        &self,
        document: Document,
        text: String,
    ) -> Result<Vec<ExpressionProblem>> {
        todo!()
    }
    pub fn highlight(&self, sql: String) -> Result<Vec<SqlToken>> {
        todo!()
    }
    pub fn cancel(&self, run_id: u32) -> Result<()> {
        todo!()
    }
    pub fn result_rows(&self, run_id: u32, offset: u32, count: u32) -> Result<Vec<Row>> {
        todo!()
    }
    pub fn close_result(&self, run_id: u32) -> Result<()> {
        todo!()
    }
    pub fn open_query(&self, name: String) -> Result<String> {
        todo!()
    }
    pub fn save_query(
        &self,
        name: String,
        text: String,
        saved_text: Option<String>,
        overwrite: bool,
    ) -> Result<ProjectView> {
        todo!()
    }
    pub fn rename_query(&self, name: String, new_name: String) -> Result<ProjectView> {
        todo!()
    }
    pub fn delete_query(&self, name: String) -> Result<ProjectView> {
        todo!()
    }
    pub fn save_relationship(
        &self,
        document: Document,
        card: String,
        name: String,
    ) -> Result<SavedRelationship> {
        todo!()
    }
    pub fn load_tabs(&self) -> Result<Tabs> {
        todo!()
    }
    pub fn store_tabs(&self, tabs: Tabs) -> Result<()> {
        todo!()
    }
    pub async fn export_text(&self, document: Document, kind: ExportKind) -> Result<Export> {
        todo!()
    }
    pub async fn export_file(
        &self,
        document: Document,
        kind: ExportKind,
        path: String,
        overwrite: bool,
    ) -> Result<String> {
        todo!()
    }
}
