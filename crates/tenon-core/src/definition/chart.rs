//! How a result is drawn.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::is_default;

/// Outputs are given by name. What is left out is chosen from the result's types.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Chart {
    /// The form of the chart.
    #[serde(skip_serializing_if = "is_default")]
    pub kind: Option<ChartKind>,
    /// The output along the horizontal axis.
    #[serde(skip_serializing_if = "is_default")]
    pub x: Option<String>,
    /// The outputs whose values are drawn.
    #[serde(skip_serializing_if = "is_default")]
    pub y: Vec<String>,
    /// Each value of this output gets a line or a bar of its own.
    #[serde(skip_serializing_if = "is_default")]
    pub series: Option<String>,
    /// Puts the series on top of each other.
    #[serde(skip_serializing_if = "is_default")]
    pub stacked: bool,
}

/// The form of a chart.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ChartKind {
    /// A line through the values.
    Line,
    /// A bar for each value.
    Bar,
    /// A line, filled below.
    Area,
    /// A point for each row.
    Scatter,
    /// One value, in large type.
    Number,
}
