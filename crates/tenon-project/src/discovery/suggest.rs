//! Proposing relationships: profile each table, pick candidates, measure them, keep the best.

use std::collections::{BTreeSet, HashSet};

use serde::Serialize;
use tenon_core::catalog::Table;
use tenon_core::json::{self, Version};
use tenon_core::relationship::{KeyPair, Link, Relationship, Route};

use super::candidates::Candidate;
use super::evidence::{Confidence, Evidence};
use super::judge::Finding;
use super::names::Likeness;
use super::{Survey, is_local};
use crate::ddl::table_name;
use crate::error::Result;
use crate::library::free_name;

const DEFAULT_MAX_ROWS: u64 = 1_000_000;
/// Engines whose rows are the server's own. Reading another may call a service or empty a queue.
const READABLE_ENGINES: [&str; 10] = [
    "MergeTree",
    "Memory",
    "Log",
    "View",
    "Dictionary",
    "Distributed",
    "Merge",
    "Buffer",
    "Join",
    "EmbeddedRocksDB",
];

#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Suggestions {
    /// The most certain first.
    pub found: Vec<Suggestion>,
    pub skipped: Vec<Skipped>,
}

/// A relationship from a referring table to the table that holds the key.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Suggestion {
    /// Under a name that is free.
    pub relationship: Relationship,
    pub confidence: Confidence,
    pub evidence: Vec<Evidence>,
    link: Link,
}

/// A table that could not be probed, or not fully.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped {
    pub table: String,
    pub reason: String,
}

/// How many steps of a search are done. Each table takes two.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    pub done: usize,
    pub total: usize,
}

impl Suggestion {
    pub fn link(&self) -> &Link {
        &self.link
    }
}

impl Suggestions {
    /// The text of a library file whose entries also carry their `evidence`.
    pub fn to_library_json(&self) -> String {
        #[derive(Serialize)]
        struct File<'a> {
            version: Version,
            relationships: Vec<Entry<'a>>,
        }
        #[derive(Serialize)]
        struct Entry<'a> {
            #[serde(flatten)]
            relationship: &'a Relationship,
            evidence: Reasons<'a>,
        }
        #[derive(Serialize)]
        struct Reasons<'a> {
            confidence: Confidence,
            sampled: bool,
            reasons: &'a [Evidence],
        }
        let entries =
            self.found.iter().map(|Suggestion { relationship, confidence, evidence, .. }| {
                let sampled =
                    evidence.iter().any(|reason| matches!(reason, Evidence::Sampled { .. }));
                Entry {
                    relationship,
                    evidence: Reasons { confidence: *confidence, sampled, reasons: evidence },
                }
            });
        json::to_string(&File { version: Version::default(), relationships: entries.collect() })
    }

    /// Notes a failure that concerns only `table`, and passes on any other.
    fn unless_skipped<T>(&mut self, table: &Table, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(error) if is_local(&error) => {
                self.skipped.push(Skipped { table: table.name.clone(), reason: error.to_string() });
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }
}

impl Survey {
    /// Proposes relationships among the tables of the connection's database, other than those that
    /// are `known` or `dismissed`.
    pub async fn suggest(
        &self,
        known: &[Relationship],
        dismissed: &[Link],
        mut on_progress: impl FnMut(Progress),
    ) -> Result<Suggestions> {
        let limit = self.max_rows.unwrap_or(DEFAULT_MAX_ROWS);
        let mut suggestions = Suggestions::default();
        let tables = self.tables_to_probe(&mut suggestions.skipped);
        let total = 2 * tables.len();
        let mut profiles = Vec::new();
        for (done, table) in tables.into_iter().enumerate() {
            on_progress(Progress { done, total });
            profiles.extend(suggestions.unless_skipped(table, self.profile(table, limit).await)?);
        }
        let mut findings = Vec::new();
        for (index, parent) in profiles.iter().enumerate() {
            on_progress(Progress { done: total - profiles.len() + index, total });
            let candidates = self.candidates(parent, &profiles, limit).await;
            for candidate in
                suggestions.unless_skipped(parent.table, candidates)?.unwrap_or_default()
            {
                let child = candidate.child.table;
                let finding = self.judge(candidate, limit).await;
                findings.extend(suggestions.unless_skipped(child, finding)?.flatten());
            }
        }
        on_progress(Progress { done: total, total });

        let saved = known.iter().filter_map(|relationship| match &relationship.route {
            Route::Link(link) => Some(link),
            _ => None,
        });
        let settled: HashSet<_> = saved.chain(dismissed).map(|link| self.identity(link)).collect();
        let mut names: HashSet<_> = known.iter().map(|known| known.name.clone()).collect();
        for Finding { candidate, cardinality, confidence, evidence, .. } in self.best(findings) {
            let mut link = self.link(&candidate);
            link.cardinality = cardinality;
            if !settled.contains(&self.identity(&link)) {
                let name = take_name(&candidate, &mut names);
                let relationship = Relationship::new(name, Route::Link(link.clone()));
                suggestions.found.push(Suggestion { relationship, confidence, evidence, link });
            }
        }
        Ok(suggestions)
    }

    fn tables_to_probe(&self, skipped: &mut Vec<Skipped>) -> Vec<&Table> {
        let is_own = |table: &&Table| {
            table.database == self.catalog.database() && !table.name.starts_with('.')
        };
        let tables: Vec<_> = self.catalog.tables().filter(is_own).collect();
        let distributed: Vec<_> = tables.iter().filter(|table| table.is_distributed()).collect();
        // A shard holds only a part of the rows, and has the columns of its Distributed table.
        let is_shard = |table: &Table| {
            let names =
                |table: &Table| Vec::from_iter(table.columns.iter().map(|c| c.name.clone()));
            let is_its_whole = |whole: &&&Table| names(whole) == names(table);
            !table.is_distributed() && distributed.iter().any(is_its_whole)
        };
        let (readable, others): (Vec<&Table>, Vec<_>) = (tables.iter())
            .filter(|table| !is_shard(table))
            .partition(|table| READABLE_ENGINES.iter().any(|kind| table.engine.ends_with(kind)));
        skipped.extend(others.into_iter().map(|Table { name, engine, .. }| Skipped {
            table: name.clone(),
            reason: format!("Tables of the {engine} engine are not probed."),
        }));
        readable
    }

    /// One finding for each referring key, and one direction of each link.
    fn best<'a>(&self, mut findings: Vec<Finding<'a>>) -> Vec<Finding<'a>> {
        findings.sort_by(|a, b| b.merit.partial_cmp(&a.merit).unwrap_or(std::cmp::Ordering::Equal));
        let referrer = |finding: &Finding| {
            let [from, _] = finding.candidate.keys();
            (from.table.name.clone(), BTreeSet::from_iter(from.names()))
        };
        // A range that fits two tables equally well says nothing about either.
        let is_toss_up = |finding: &Finding| {
            let is_rival = |other: &&Finding| {
                other.merit == finding.merit && referrer(other) == referrer(finding)
            };
            finding.evidence.contains(&Evidence::SameRange)
                && findings.iter().filter(is_rival).count() > 1
        };
        let toss_ups: Vec<_> = findings.iter().map(is_toss_up).collect();
        let (mut referrers, mut links) = (HashSet::new(), HashSet::new());
        let mut best = Vec::new();
        for (finding, is_toss_up) in findings.into_iter().zip(toss_ups) {
            if referrers.insert(referrer(&finding))
                && !is_toss_up
                && links.insert(self.identity(&self.link(&finding.candidate)))
            {
                best.push(finding);
            }
        }
        best.sort_by_cached_key(|finding| {
            (std::cmp::Reverse(finding.confidence), referrer(finding))
        });
        best
    }

    fn link(&self, Candidate { child, parent, pairs }: &Candidate) -> Link {
        let on =
            pairs.iter().map(|pair| KeyPair::new(&pair.from.column.name, &pair.to.column.name));
        let [from, to] = [child, parent].map(|end| table_name(end.table, &self.catalog));
        Link::new(from, to, on.collect())
    }

    /// Equal for links on the same columns, from either end and in any order.
    fn identity(&self, link: &Link) -> BTreeSet<BTreeSet<(String, String)>> {
        let own_database = format!("{}.", self.catalog.database());
        let end = |table: &str, column: &str| {
            (table.strip_prefix(&own_database).unwrap_or(table).to_owned(), column.to_owned())
        };
        let pair = |pair: &KeyPair| [end(&link.from, &pair.from), end(&link.to, &pair.to)].into();
        link.on.iter().map(pair).collect()
    }
}

fn take_name(candidate: &Candidate, taken: &mut HashSet<String>) -> String {
    let pair = &candidate.pairs[0];
    let is_about_role = candidate.pairs.len() == 1 && pair.likeness != Some(Likeness::Table);
    let base = pair.from.name.relationship_name(&pair.to.name, is_about_role);
    let is_taken = |name: &str| taken.contains(name);
    let name = if is_taken(&base) { free_name(&base, is_taken) } else { base };
    taken.insert(name.clone());
    name
}
