//! How the server would run a query, without running it.

use serde::{Deserialize, Serialize};
use tenon_core::{Statement, Value};

use crate::database::Database;
use crate::error::{Error, ErrorKind, Result};

/// Below this, reading a table whole takes too little time to give advice on.
const SMALL_TABLE_ROWS: u64 = 100_000;

/// The server's plan for a query.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// One for each time that a MergeTree table is read. Other sources have no estimate.
    pub reads: Vec<TableRead>,
    /// What is done to the rows, the last step first. A step takes the rows of the deeper ones after it.
    pub steps: Vec<PlanStep>,
    /// `EXPLAIN indexes = 1`, as the server prints it.
    pub text: String,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TableRead {
    /// As `database.table`.
    pub table: String,
    pub estimated_rows: u64,
    /// How many rows the table had when the catalog was read.
    pub table_rows: Option<u64>,
    pub sorting_key: Vec<String>,
    pub parts: Kept,
    pub granules: Kept,
    /// Those that the query's filters can use, in the order applied.
    pub indexes: Vec<IndexUse>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct IndexUse {
    /// Such as "Sorting key" or "Skip index by_status".
    pub name: String,
    pub keys: Vec<String>,
    pub parts: Kept,
    pub granules: Kept,
}

/// How much is left to read of what there was.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub struct Kept {
    pub kept: u64,
    pub of: u64,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlanStep {
    pub depth: u32,
    /// Such as "Group rows" or "Read shop.orders".
    pub label: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Root {
    plan: Node,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct Node {
    #[serde(rename = "Node Type")]
    kind: String,
    description: String,
    indexes: Vec<Index>,
    plans: Vec<Node>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct Index {
    r#type: String,
    name: String,
    keys: Vec<String>,
    condition: String,
    #[serde(rename = "Initial Parts")]
    initial_parts: u64,
    #[serde(rename = "Selected Parts")]
    selected_parts: u64,
    #[serde(rename = "Initial Granules")]
    initial_granules: u64,
    #[serde(rename = "Selected Granules")]
    selected_granules: u64,
}

#[doc(hidden)]
impl Database {
    /// Asks for a statement's plan. The server may run its scalar and `IN` subqueries to make it.
    pub async fn explain(&self, statement: &Statement) -> Result<Explanation> {
        let ask = async |form: &str| -> Result<Vec<Vec<Value>>> {
            let mut question = statement.clone();
            question.sql = format!("EXPLAIN {form}\n{}", statement.sql);
            Ok(self.connection().fetch(&question).await?.rows)
        };
        let (tree, text, estimates) =
            tokio::try_join!(ask("json = 1, indexes = 1"), ask("indexes = 1"), ask("ESTIMATE"))?;
        let roots: Vec<Root> = serde_json::from_str(&lines(&tree)).map_err(|error| {
            let kind = ErrorKind::Database(tenon_clickhouse::ErrorKind::Protocol);
            Error::new(kind, format!("The server's plan cannot be read: {error}."))
        })?;
        let mut plan = Explanation { reads: Vec::new(), steps: Vec::new(), text: lines(&text) };
        roots.iter().for_each(|root| plan.add(&root.plan, 0));
        plan.share_out(&estimates);
        let introspection = self.introspection();
        for read in &mut plan.reads {
            if let Some(table) = introspection.catalog.table_named(&read.table) {
                (read.table_rows, read.sorting_key) = (table.rows, table.sorting_key.clone());
            }
        }
        Ok(plan)
    }
}

impl Explanation {
    /// The rows that all the [`reads`](Self::reads) are expected to take.
    pub fn estimated_rows(&self) -> u64 {
        self.reads.iter().map(|read| read.estimated_rows).sum()
    }

    fn add(&mut self, node: &Node, mut depth: u32) {
        // The server splits some steps, such as a limit, in two.
        let is_repeat = |label: &String| {
            self.steps.last().is_some_and(|last| last.label == *label && last.depth + 1 == depth)
        };
        if let Some(label) = label(node).filter(|label| node.plans.len() != 1 || !is_repeat(label))
        {
            self.steps.push(PlanStep { depth, label });
            depth += 1;
        }
        if node.kind == "ReadFromMergeTree" {
            self.reads.push(TableRead::new(node));
        }
        node.plans.iter().for_each(|input| self.add(input, depth));
    }

    /// The server estimates by table, so several reads of one share its rows by their granules.
    fn share_out(&mut self, estimates: &[Vec<Value>]) {
        for estimate in estimates {
            let [database, table, _, rows, granules] = estimate.as_slice() else { continue };
            let table = format!("{}.{}", database.to_text(), table.to_text());
            let [rows, granules] = [rows, granules].map(|n| n.parse::<u128>().unwrap_or(0));
            for read in self.reads.iter_mut().filter(|read| read.table == table) {
                let share = (rows * u128::from(read.granules.kept)).checked_div(granules);
                read.estimated_rows = share.unwrap_or(0).min(rows) as u64;
            }
        }
    }
}

impl IndexUse {
    /// Its name and its keys.
    pub fn label(&self) -> String {
        match self.keys.as_slice() {
            [] => self.name.clone(),
            keys => format!("{} ({})", self.name, keys.join(", ")),
        }
    }
}

impl TableRead {
    fn new(node: &Node) -> Self {
        let span = |initial: fn(&Index) -> u64, selected: fn(&Index) -> u64| Kept {
            kept: node.indexes.last().map_or(0, selected),
            of: node.indexes.first().map_or(0, initial),
        };
        let used = node.indexes.iter().filter(|index| index.condition != "true");
        let indexes = used.map(|index| IndexUse {
            name: match index.r#type.as_str() {
                "PrimaryKey" => "Sorting key".to_owned(),
                "Partition" => "Partition key".to_owned(),
                "MinMax" | "Min-Max" => "Range of each part".to_owned(),
                "Statistics" => "Column statistics".to_owned(),
                "Skip" => format!("Skip index {}", index.name),
                other => other.to_owned(),
            },
            keys: index.keys.clone(),
            parts: Kept { kept: index.selected_parts, of: index.initial_parts },
            granules: Kept { kept: index.selected_granules, of: index.initial_granules },
        });
        Self {
            table: node.description.clone(),
            estimated_rows: 0,
            table_rows: None,
            sorting_key: Vec::new(),
            parts: span(|index| index.initial_parts, |index| index.selected_parts),
            granules: span(|index| index.initial_granules, |index| index.selected_granules),
            indexes: indexes.collect(),
        }
    }

    /// What the indexes do for this read, in words.
    pub fn verdict(&self) -> String {
        let Kept { kept, of } = self.granules;
        match self.sorting_key.first() {
            _ if kept == 0 => "Nothing in it needs to be read.".to_owned(),
            _ if kept < of => format!("Indexes skip {}% of it.", ((of - kept) * 100 / of).max(1)),
            _ if self.estimated_rows < SMALL_TABLE_ROWS => {
                "It is read whole, and is small.".to_owned()
            }
            Some(key) if !self.indexes.iter().any(|index| index.keys.contains(key)) => {
                format!(
                    "It is read whole. A filter on `{key}`, which it is sorted by, could skip some."
                )
            }
            _ => "It is read whole: the filters rule out no part of it.".to_owned(),
        }
    }
}

/// `None` for a step that only computes or renames columns.
fn label(node: &Node) -> Option<String> {
    let label = match node.kind.as_str() {
        "Expression" | "BuildRuntimeFilter" | "CreatingSets" | "DelayedCreatingSets" => {
            return None;
        }
        "ReadFromMergeTree" => return Some(format!("Read {}", node.description)),
        "ReadFromPreparedSource" if node.description.contains("trivial count") => {
            "Take the count from the table's records"
        }
        "ReadFromRemote" | "ReadFromParallelRemoteReplicas" => "Read from other servers",
        "ReadFromSystemNumbers" => "Generate numbers",
        kind if kind.starts_with("Read") => "Read a source that has no index",
        "Filter" => "Filter rows",
        "Aggregating" => "Group rows",
        "MergingAggregated" => "Merge groups",
        "TotalsHaving" => "Add totals",
        "Rollup" | "Cube" => "Add subtotals",
        "Sorting" => "Sort",
        "Limit" | "LimitBy" | "Offset" => "Keep some of the rows",
        "Distinct" => "Drop repeated rows",
        "Join" | "JoinLogical" | "FilledJoin" => "Join",
        "ArrayJoin" => "Unnest arrays",
        "Union" => "Put the rows together",
        "IntersectOrExcept" => "Compare two sets of rows",
        "Window" => "Compute across rows",
        "Filling" => "Fill gaps",
        "CreatingSet" => "Collect a subquery's values",
        other => other,
    };
    Some(label.to_owned())
}

fn lines(rows: &[Vec<Value>]) -> String {
    rows.iter().flatten().map(Value::to_text).collect::<Vec<_>>().join("\n")
}
