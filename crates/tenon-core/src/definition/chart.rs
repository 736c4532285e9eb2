//! How a result is drawn.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::is_default;

/// Outputs are given by name. What is left out is chosen from the result's types.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Chart {
    #[serde(skip_serializing_if = "is_default")]
    pub kind: Option<ChartKind>,
    #[serde(skip_serializing_if = "is_default")]
    pub x: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub y: Vec<String>,
    /// Each value of this output gets a line or a bar of its own.
    #[serde(skip_serializing_if = "is_default")]
    pub series: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub stacked: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ChartKind {
    Line,
    Bar,
    Area,
    Scatter,
    Number,
}
