//! Loading a file into a table, and writing a result to one.

use super::{Category, Edit, ProjectView, Row, wire};

wire! {
    /// How far reading or writing a file has come.
    pub struct FileProgress {
        /// Such as "Loading: 120,000 rows".
        pub text: String,
        pub percent: Option<u8>,
    }

    pub struct LoadRequest {
        pub path: String,
        /// Missing for a free name that suits the file.
        pub table: Option<String>,
        /// Whether a table that is there is replaced, not added to.
        pub replace: bool,
        pub settings: Vec<LoadSetting>,
    }

    /// An option of `tenon load`. Of those that take one value, the last counts.
    pub struct LoadSetting {
        pub option: String,
        pub value: String,
        pub label: String,
    }

    pub struct LoadRemark {
        pub message: String,
        pub choices: Vec<LoadSetting>,
    }

    pub struct LoadPreview {
        pub table: String,
        pub action: LoadAction,
        /// Such as "1,204 rows, from CSV in UTF-8". Missing if the file could not be read.
        pub summary: Option<String>,
        pub columns: Vec<LoadColumn>,
        /// The first rows, as the table would hold them.
        pub rows: Vec<Row>,
        pub notes: Vec<LoadRemark>,
        /// Nothing can be loaded until these are settled.
        pub problems: Vec<LoadRemark>,
        /// The options that suit this kind of file.
        pub options: Vec<LoadOption>,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum LoadAction {
        Create,
        Append,
        Replace,
    }

    pub struct LoadColumn {
        pub name: String,
        pub data_type: String,
        pub category: Category,
        pub is_skipped: bool,
        /// The other types to offer. None when the table decides.
        pub types: Vec<String>,
    }

    pub struct LoadOption {
        pub option: String,
        pub label: String,
        pub choices: Vec<LoadSetting>,
    }

    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum LoadOutcome {
        /// `edit` puts the table on the canvas.
        Loaded { message: String, project: Box<ProjectView>, edit: Option<Box<Edit>> },
        /// Nothing was loaded.
        Refused { problem: LoadRemark },
    }

    pub struct RowFormat {
        /// Also the extension of its files.
        pub name: String,
        pub label: String,
        pub hint: String,
        pub can_be_spreadsheet_safe: bool,
        pub suggested_path: String,
    }

    pub struct RowExport {
        pub format: String,
        pub path: String,
        pub overwrite: bool,
        pub spreadsheet_safe: bool,
    }
}

/// A file that is dragged from outside the window.
#[derive(Debug, Clone, serde::Serialize, specta::Type)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum FileDrag {
    Over,
    Left,
    Dropped { paths: Vec<String> },
}
