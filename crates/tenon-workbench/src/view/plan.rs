//! The server's plan, in words.

use tenon_project::{Explanation, Kept, TableRead};

use crate::api::{Fact, Plan, PlanRead, PlanStep};
use crate::words;

pub(crate) fn build(plan: Explanation) -> Plan {
    let summary = match plan.reads.as_slice() {
        [] => "The server gives no estimate: this query reads no rows of a MergeTree table."
            .to_owned(),
        _ => format!(
            "The server expects to read about {} rows.",
            words::rounded(plan.estimated_rows())
        ),
    };
    let steps =
        plan.steps.into_iter().map(|step| PlanStep { depth: step.depth, label: step.label });
    Plan {
        summary,
        reads: plan.reads.iter().map(read).collect(),
        steps: steps.collect(),
        text: plan.text,
    }
}

fn read(read: &TableRead) -> PlanRead {
    let estimate = words::rounded(read.estimated_rows);
    let rows = match read.table_rows.filter(|all| *all > read.estimated_rows) {
        Some(all) => format!("about {estimate} of {} rows", words::rounded(all)),
        None => format!("{estimate} rows"),
    };
    let indexes = read.indexes.iter().map(|index| Fact {
        label: index.label(),
        value: format!("keeps {}", amount(index.parts, index.granules)),
    });
    PlanRead {
        table: read.table.clone(),
        amount: format!("{rows} · {}", amount(read.parts, read.granules)),
        percent: (read.granules.kept * 100).div_ceil(read.granules.of.max(1)).min(100) as u8,
        verdict: read.verdict(),
        indexes: indexes.collect(),
    }
}

fn amount(parts: Kept, granules: Kept) -> String {
    let some = |Kept { kept, of }, noun| {
        format!("{} of {}", words::grouped(kept), words::counted(of, noun))
    };
    format!("{}, {}", some(parts, "part"), some(granules, "granule"))
}
