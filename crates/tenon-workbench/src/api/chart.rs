//! A result, ready to plot.

use super::wire;

wire! {
    /// Columns go by name. What is left out is chosen from the result; `series` only when `x` is.
    #[derive(Default)]
    pub struct ChartSpec {
        pub kind: Option<ChartKind>,
        pub x: Option<String>,
        pub y: Vec<String>,
        pub series: Option<String>,
        pub stacked: bool,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum ChartKind {
        Line,
        Bar,
        Area,
        Scatter,
        Number,
    }

    pub struct ChartView {
        /// What the query says.
        pub saved: ChartSpec,
        /// What is drawn.
        pub kind: ChartKind,
        pub x: Option<String>,
        pub y: Vec<String>,
        pub split_by: Option<String>,
        pub stacked: bool,
        /// The columns that `y` may hold.
        pub numbers: Vec<String>,
        pub axis: AxisKind,
        /// The places along the x axis, in order. One with no point is a gap.
        pub slots: Vec<Slot>,
        /// Empty when there is nothing to draw; a note then says why.
        pub series: Vec<Series>,
        /// What is left out.
        pub notes: Vec<String>,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum AxisKind {
        Category,
        Number,
        /// Milliseconds, to be read as UTC: the clock is that of the column's own zone.
        Time,
    }

    pub struct Slot {
        /// The exact value.
        pub label: String,
        pub at: f64,
    }

    pub struct Series {
        pub name: String,
        /// The column that its values are in.
        pub column: u32,
        /// In the order of their slots.
        pub points: Vec<ChartPoint>,
    }

    pub struct ChartPoint {
        pub slot: u32,
        pub row: u32,
        /// Where to draw it. Show `text`, which is exact.
        pub y: f64,
        pub text: String,
    }

    #[serde(tag = "format", rename_all = "snake_case")]
    pub enum Picture {
        Png { base64: String },
        Svg { text: String },
    }
}
