//! Asking the data which relationships there are, and whether one is true.

use tenon_core::Definition;

use tenon_project::discovery::{Survey, Verdict};

use super::Session;
use crate::api::{Failure, LinkSpec, OffendingRows, Result, Suggestion, Suggestions, Verification};
use crate::designer::specs;
use crate::offsets::narrow;
use crate::words;

impl Session {
    pub async fn suggest_relationships(&self, run_id: u32) -> Result<Suggestions> {
        let open = self.snapshot()?;
        let survey = Survey::of(open.connected()?);
        let work = async { Ok(open.project.suggest_relationships(&survey, |_| {}).await?) };
        let suggestions = self.until_cancelled(run_id, work).await?;
        let found = suggestions.found.iter().map(|found| Suggestion {
            relationship: specs::of(&found.relationship),
            link: specs::of_link(found.link()),
            badge: format!(
                "{} · {} confidence",
                specs::badge(&found.relationship),
                words::key(found.confidence)
            ),
            route: specs::route(&found.relationship),
            evidence: found.evidence.iter().map(ToString::to_string).collect(),
        });
        let skipped = suggestions
            .skipped
            .iter()
            .map(|one| format!("`{}` was left out. {}", one.table, one.reason));
        let dismissed = narrow(open.project.dismissed_links().len());
        Ok(Suggestions { found: found.collect(), skipped: skipped.collect(), dismissed })
    }

    pub fn dismiss_suggestion(&self, link: LinkSpec) -> Result<()> {
        Ok(self.snapshot()?.project.dismiss_link(&specs::read_link(link)?)?)
    }

    pub fn restore_suggestions(&self) -> Result<()> {
        Ok(self.snapshot()?.project.restore_dismissed_links()?)
    }

    pub async fn verify(&self, run_id: u32, link: LinkSpec) -> Result<Verification> {
        let (survey, link) = (Survey::of(self.snapshot()?.connected()?), specs::read_link(link)?);
        let found = self
            .until_cancelled(run_id, async { survey.verify(&link).await.map_err(Failure::from) })
            .await?;
        let rows = |label: String, query: &Option<Definition>| {
            Some(OffendingRows { label, text: query.as_ref()?.to_json() })
        };
        let child = found.child();
        let orphans =
            rows(format!("Open the rows of {} with no match", child.table), &child.orphans_query);
        let repeats = [&found.from, &found.to].map(|side| {
            rows(
                format!("Open the rows of {} whose key repeats", side.table),
                &side.duplicates_query,
            )
        });
        let is_called_for = matches!(found.verdict, Verdict::Violated | Verdict::Undeclared);
        Ok(Verification {
            is_contradicted: found.verdict == Verdict::Violated,
            findings: found.sentences(),
            correction: is_called_for.then(|| found.measured.into()),
            offenders: repeats.into_iter().chain([orphans]).flatten().collect(),
        })
    }
}
