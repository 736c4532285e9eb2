//! How a table keeps its rows.

use super::text::Text;
use crate::diagnostic::Code;
use crate::quote;
use crate::syntax::{ExprKind, Place, print_expr};
use crate::value::Value;

/// A table's engine, keys, partitions and expiry. The default is an unsorted `MergeTree`.
///
/// ```
/// # use tenon_core::write::*;
/// let storage = Storage::engine("ReplicatedMergeTree('/tables/{shard}/hits', '{replica}')")
///     .partition_by("toYYYYMM(at)")
///     .order_by(["site", "at"])
///     .ttl("at + INTERVAL 1 YEAR");
/// let hits = CreateTable::new("hits").column(("site", "UInt32")).column(("at", "DateTime"));
/// let sql = Write::from(hits.on_cluster("{cluster}").storage(storage)).to_sql()?;
/// assert!(sql.starts_with("CREATE TABLE `hits` ON CLUSTER '{cluster}' ("));
/// assert!(sql.ends_with("ORDER BY (site, at)\nTTL at + INTERVAL 1 YEAR"));
/// # Ok::<(), tenon_core::Diagnostics>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Storage {
    engine: String,
    partition_by: Option<String>,
    primary_key: Vec<String>,
    order_by: Vec<String>,
    sample_by: Option<String>,
    ttl: Vec<Ttl>,
    settings: Vec<(String, Value)>,
}

/// What happens to rows once a time has passed. An expression alone deletes them.
#[derive(Debug, Clone, PartialEq)]
pub struct Ttl {
    time: String,
    action: Expiry,
}

#[derive(Debug, Clone, PartialEq)]
enum Expiry {
    Delete,
    DeleteWhere(String),
    /// A keyword, and the name of a disk or volume.
    Move(&'static str, String),
}

impl Storage {
    /// An engine's name, with its arguments if it has any.
    pub fn engine(engine: impl Into<String>) -> Self {
        let (partition_by, primary_key, order_by, sample_by, ttl, settings) = Default::default();
        Self {
            engine: engine.into(),
            partition_by,
            primary_key,
            order_by,
            sample_by,
            ttl,
            settings,
        }
    }

    /// The expression whose values divide the table into partitions.
    pub fn partition_by(self, expr: impl Into<String>) -> Self {
        Self { partition_by: Some(expr.into()), ..self }
    }

    /// The sorting key's expressions.
    pub fn order_by(self, exprs: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { order_by: exprs.into_iter().map(Into::into).collect(), ..self }
    }

    /// The part of the sorting key that is indexed, if not all of it.
    pub fn primary_key(self, exprs: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { primary_key: exprs.into_iter().map(Into::into).collect(), ..self }
    }

    /// The expression that `SAMPLE` picks rows by. It must be in the primary key.
    pub fn sample_by(self, expr: impl Into<String>) -> Self {
        Self { sample_by: Some(expr.into()), ..self }
    }

    /// Adds a rule of expiry.
    pub fn ttl(mut self, rule: impl Into<Ttl>) -> Self {
        self.ttl.push(rule.into());
        self
    }

    /// Adds a setting of the table, such as `index_granularity`.
    pub fn setting(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.settings.push((name.into(), value.into()));
        self
    }

    pub(super) fn print(&self, text: &mut Text<'_>) {
        text.put("\nENGINE = ");
        text.word_or_call(&self.engine);
        self.partition_by.iter().for_each(|expr| text.expr("\nPARTITION BY ", expr));
        key(text, "\nPRIMARY KEY (", &self.primary_key);
        key(text, "\nORDER BY (", &self.order_by);
        let is_unsorted = self.order_by.is_empty() && self.primary_key.is_empty();
        let family = self.engine.split('(').next().unwrap_or_default();
        text.put_if(is_unsorted && family.contains("MergeTree"), "\nORDER BY tuple()");
        self.sample_by.iter().for_each(|expr| text.expr("\nSAMPLE BY ", expr));
        text.put_if(!self.ttl.is_empty(), "\nTTL ");
        text.each(&self.ttl, ", ", |text, rule| rule.print(text));
        text.put_if(!self.settings.is_empty(), "\nSETTINGS ");
        text.each(&self.settings, ", ", |text, (name, value)| match ExprKind::scalar(value) {
            Some(literal) => {
                let literal = print_expr(&literal.at(Place::default()));
                text.put(format_args!("{} = {literal}", quote::identifier(name)));
            }
            None => {
                let message =
                    format!("The setting `{name}` takes a number, a text or a truth value.");
                text.refuse(Code::InvalidValue, message);
            }
        });
    }
}

impl Default for Storage {
    fn default() -> Self {
        Self::engine("MergeTree")
    }
}

fn key(text: &mut Text<'_>, opening: &str, exprs: &[String]) {
    if !exprs.is_empty() {
        text.put(opening);
        text.each(exprs, ", ", |text, expr| text.expr("", expr));
        text.put(")");
    }
}

impl Ttl {
    /// Deletes only the expired rows that meet a condition.
    pub fn delete_where(time: impl Into<String>, condition: impl Into<String>) -> Self {
        Self { time: time.into(), action: Expiry::DeleteWhere(condition.into()) }
    }

    /// Moves expired rows to a disk.
    pub fn to_disk(time: impl Into<String>, disk: impl Into<String>) -> Self {
        Self { time: time.into(), action: Expiry::Move("DISK", disk.into()) }
    }

    /// Moves expired rows to a volume.
    pub fn to_volume(time: impl Into<String>, volume: impl Into<String>) -> Self {
        Self { time: time.into(), action: Expiry::Move("VOLUME", volume.into()) }
    }

    fn print(&self, text: &mut Text<'_>) {
        text.expr("", &self.time);
        match &self.action {
            Expiry::Delete => {}
            Expiry::DeleteWhere(condition) => text.expr(" DELETE WHERE ", condition),
            Expiry::Move(kind, name) => {
                text.put(format_args!(" TO {kind} {}", quote::string(name)))
            }
        }
    }
}

impl<T: Into<String>> From<T> for Ttl {
    fn from(time: T) -> Self {
        Self { time: time.into(), action: Expiry::Delete }
    }
}
