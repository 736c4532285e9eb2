//! Ways in which ClickHouse gives a wrong answer without an error, each avoided by a definition.

mod joins;
mod names;
mod parameters;
mod results;
