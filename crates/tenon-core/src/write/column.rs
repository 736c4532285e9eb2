//! A column of a table that is made or changed.

use super::text::Text;
use crate::diagnostic::Code;
use crate::types::DataType;

/// A column's declaration. `("id", "UInt64")` makes a plain one.
///
/// ```
/// # use tenon_core::write::*;
/// let note = Column::new("note", "String").default("'none'").comment("Free text").codec("ZSTD(3)");
/// let sql = Write::from(AlterTable::new("orders").add_column(note)).to_sql()?;
/// assert!(sql.contains("`note` String DEFAULT 'none' COMMENT 'Free text' CODEC(ZSTD(3))"));
/// # Ok::<(), tenon_core::Diagnostics>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Column {
    name: String,
    data_type: String,
    /// A keyword, and its expression.
    computed: Option<(&'static str, String)>,
    comment: Option<String>,
    codecs: Vec<String>,
    ttl: Option<String>,
}

impl Column {
    /// `data_type` is a type's text or a [`DataType`].
    pub fn new(name: impl Into<String>, data_type: impl ToString) -> Self {
        let (name, data_type) = (name.into(), data_type.to_string());
        Self { name, data_type, computed: None, comment: None, codecs: Vec::new(), ttl: None }
    }

    /// The expression for rows that give no value.
    pub fn default(self, expr: impl Into<String>) -> Self {
        Self { computed: Some((" DEFAULT ", expr.into())), ..self }
    }

    /// Always computed, when a row is inserted.
    pub fn materialized(self, expr: impl Into<String>) -> Self {
        Self { computed: Some((" MATERIALIZED ", expr.into())), ..self }
    }

    /// Always computed, when it is read.
    pub fn alias(self, expr: impl Into<String>) -> Self {
        Self { computed: Some((" ALIAS ", expr.into())), ..self }
    }

    /// Describes the column.
    pub fn comment(self, text: impl Into<String>) -> Self {
        Self { comment: Some(text.into()), ..self }
    }

    /// Adds a codec, such as `Delta` or `ZSTD(3)`, after those that it has.
    pub fn codec(mut self, codec: impl Into<String>) -> Self {
        self.codecs.push(codec.into());
        self
    }

    /// The time at which a value goes back to the default.
    pub fn ttl(self, expr: impl Into<String>) -> Self {
        Self { ttl: Some(expr.into()), ..self }
    }

    pub(super) fn print(&self, text: &mut Text<'_>) {
        text.name(&self.name);
        let is_unknown = |part: &DataType| matches!(part, DataType::Unknown(_));
        let problem = match self.data_type.parse::<DataType>() {
            Ok(parsed) if parsed.find(&is_unknown).is_some() => {
                Some("Tenon does not know it.".into())
            }
            Ok(parsed) => {
                text.put(format_args!(" {parsed}"));
                None
            }
            Err(error) => Some(error.message),
        };
        if let Some(problem) = problem {
            let Self { name, data_type, .. } = self;
            text.refuse(
                Code::Syntax,
                format!("Column `{name}` cannot have the type `{data_type}`. {problem}"),
            );
        }
        if let Some((keyword, expr)) = &self.computed {
            text.expr(keyword, expr);
        }
        text.string(" COMMENT ", &self.comment);
        if !self.codecs.is_empty() {
            text.put(" CODEC(");
            text.each(&self.codecs, ", ", |text, codec| text.word_or_call(codec));
            text.put(")");
        }
        self.ttl.iter().for_each(|expr| text.expr(" TTL ", expr));
    }
}

impl<N: Into<String>, T: ToString> From<(N, T)> for Column {
    fn from((name, data_type): (N, T)) -> Self {
        Self::new(name, data_type)
    }
}
