//! What a table's engine means for its rows.

use tenon_core::scan::{self, Piece, PieceKind};

use super::Name;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Engine<'a> {
    pub(crate) name: &'a str,
    arguments: Vec<&'a str>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    MergeTree,
    /// Needs nothing but the server that it is on.
    SelfContained,
    /// Shows rows that are elsewhere in ClickHouse.
    Relay,
    /// Reading takes the rows away from whoever else should get them.
    Queue,
    /// Reaches another system, or is not known.
    Outside,
}

impl<'a> Engine<'a> {
    pub(crate) fn parse(text: &'a str) -> Self {
        let pieces = scan::pieces(text);
        let arguments = pieces.get(1).and_then(Piece::inside).map(scan::list).unwrap_or_default();
        Self { name: pieces.first().map_or("", |piece| piece.text.trim_matches('`')), arguments }
    }

    pub(crate) fn family(&self) -> Family {
        match self.name {
            name if name.ends_with("MergeTree") => Family::MergeTree,
            "Log" | "TinyLog" | "StripeLog" | "Memory" | "Join" | "Set" | "Null" | "Merge"
            | "GenerateRandom" => Family::SelfContained,
            "Distributed" | "Buffer" | "Alias" | "Dictionary" | "EmbeddedRocksDB" | "KeeperMap"
            | "SharedJoin" | "SharedSet" => Family::Relay,
            "Kafka" | "RabbitMQ" | "NATS" | "FileLog" | "S3Queue" | "AzureQueue" => Family::Queue,
            _ => Family::Outside,
        }
    }

    pub(crate) fn owns_rows(&self) -> bool {
        match self.family() {
            Family::MergeTree => true,
            Family::SelfContained => !matches!(self.name, "Null" | "Merge" | "GenerateRandom"),
            Family::Relay => {
                !matches!(self.name, "Distributed" | "Buffer" | "Alias" | "Dictionary")
            }
            Family::Queue => false,
            Family::Outside => matches!(self.name, "File" | "TimeSeries"),
        }
    }

    /// Whether its rows are tied to a path in Keeper, which a second table cannot share.
    pub(crate) fn is_replicated(&self) -> bool {
        self.name.starts_with("Replicated") || self.name == "KeeperMap"
    }

    /// The path in Keeper and the replica's name, or nothing where the server's defaults apply.
    pub(crate) fn keeper_arguments(&self) -> &[&'a str] {
        let is_string =
            |text: &&str| scan::tokens(text).next().is_some_and(|t| t.kind == PieceKind::String);
        let has_them = self.name.ends_with("MergeTree") && self.name != self.plain_name();
        self.arguments.get(..2).filter(|two| has_them && two.iter().all(is_string)).unwrap_or(&[])
    }

    fn plain_name(&self) -> &'a str {
        let name = self.name;
        name.strip_prefix("Replicated").or(name.strip_prefix("Shared")).unwrap_or(name)
    }

    /// The engine that treats rows alike on a single server.
    pub(crate) fn unreplicated(&self) -> String {
        match &self.arguments[self.keeper_arguments().len()..] {
            [] => self.plain_name().to_owned(),
            arguments => format!("{}({})", self.plain_name(), arguments.join(", ")),
        }
    }

    /// The table behind a `Distributed` or `Buffer` table of `database`.
    pub(crate) fn underlying(&self, database: &str) -> Option<Name> {
        let first = match self.name {
            "Distributed" => 1,
            "Buffer" => 0,
            _ => return None,
        };
        let argument = |index: usize| match scan::pieces(self.arguments.get(index)?)[..] {
            [only] => only.unquoted().filter(|name| !name.is_empty()),
            _ => None,
        };
        let home = argument(first).unwrap_or_else(|| database.to_owned());
        Some(Name::new(&home, &argument(first + 1)?))
    }
}
