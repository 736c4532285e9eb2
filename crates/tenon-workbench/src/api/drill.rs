//! What can be done from a cell, a heading or a point of a chart.

use super::{Document, OutputSpec, View, wire};

wire! {
    #[derive(Copy, Eq)]
    pub struct Spot {
        pub row: SpotRow,
        pub column: u32,
    }

    #[derive(Copy, Eq)]
    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum SpotRow {
        Heading,
        Row { index: u32 },
        /// A point of a chart, which stands for the keys of its row as well as for its value.
        Point { index: u32 },
        Totals,
    }

    pub struct DrillMenu {
        pub choices: Vec<DrillChoice>,
        /// What the rows behind the spot can be broken out by.
        pub break_outs: Vec<DrillChoice>,
        /// For a heading: the expression to open the filter form on.
        pub field: Option<String>,
        /// Why something is not on offer.
        pub note: Option<String>,
    }

    pub struct DrillChoice {
        pub label: String,
        pub group: Option<String>,
        pub drill: Drill,
    }

    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum Drill {
        /// Compares a column with the value that it has in the spot's row; for a heading, with NULL.
        Filter { column: u32, test: DrillTest },
        /// Opens the rows that the spot was made from.
        Rows,
        /// Groups those rows anew, with the same measures.
        BreakOut { by: OutputSpec },
        /// Opens how many rows of the result have each value of the column.
        CountValues,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum DrillTest {
        Is,
        /// Keeps every other row, those with NULL too.
        IsNot,
        AtLeast,
        AtMost,
    }

    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum Drilled {
        /// One step of undo in the same tab.
        Edit { view: Box<View> },
        Tab { document: Document, title: String, notice: Option<String> },
    }
}
