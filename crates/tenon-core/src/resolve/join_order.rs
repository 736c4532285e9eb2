//! Putting each join after the sources that its condition reads.

use super::Resolver;
use crate::diagnostic::Code;
use crate::syntax::Source;

impl Resolver<'_> {
    /// Keeps the written order wherever it works.
    pub(super) fn order_joins(&mut self, sources: &mut [Source]) {
        for placed in 1..sources.len() {
            let (before, after) = sources.split_at(placed);
            let is_ready = |source: &Source| {
                let mut needs = self.facts[source.id].join.iter().flat_map(|join| &join.depends_on);
                needs.all(|need| before.iter().any(|earlier| earlier.id == *need))
            };
            let Some(ready) = after.iter().position(is_ready) else {
                let aliases: Vec<_> = after
                    .iter()
                    .map(|source| format!("`{}`", self.facts[source.id].alias))
                    .collect();
                let message = format!(
                    "The conditions of {} depend on each other, so none can be joined first. Join one of them to an earlier source.",
                    aliases.join(", ")
                );
                self.report.error(Code::Cycle, after[0].place, message);
                return;
            };
            sources[placed..=placed + ready].rotate_right(1);
        }
    }
}
