//! The proposals that a project has accepted or dismissed.

use std::fs;

use tenon_core::json;
use tenon_core::relationship::{Library, Link, Relationship, Route};

use super::{Progress, Suggestions, Survey};
use crate::error::Result;
use crate::project::Project;

/// A library in the state folder.
const DISMISSED_FILE: &str = "dismissed.json";

#[doc(hidden)]
impl Project {
    /// Proposes relationships that the project has neither saved nor dismissed.
    pub async fn suggest_relationships(
        &self,
        survey: &Survey,
        on_progress: impl FnMut(Progress),
    ) -> Result<Suggestions> {
        survey.suggest(self.relationships(), &self.dismissed_links(), on_progress).await
    }

    /// A list that cannot be read counts as empty, which only brings proposals back.
    pub fn dismissed_links(&self) -> Vec<Link> {
        let text = fs::read_to_string(self.state_folder().join(DISMISSED_FILE)).unwrap_or_default();
        let library: Library = json::from_str(&text).unwrap_or_default();
        let link = |relationship: Relationship| match relationship.route {
            Route::Link(link) => Some(link),
            _ => None,
        };
        library.relationships.into_iter().filter_map(link).collect()
    }

    /// Keeps a link from being proposed again.
    pub fn dismiss_link(&self, link: &Link) -> Result<()> {
        let mut links = self.dismissed_links();
        if !links.contains(link) && !link.on.is_empty() {
            links.push(link.clone());
        }
        self.save_dismissed(links)
    }

    pub fn restore_dismissed_links(&self) -> Result<()> {
        self.save_dismissed(Vec::new())
    }

    fn save_dismissed(&self, links: Vec<Link>) -> Result<()> {
        let entry = |link: Link| Relationship::new(link.from.clone(), Route::Link(link));
        let mut library = Library::default();
        library.relationships = links.into_iter().map(entry).collect();
        self.write_record(&self.make_state_folder()?.join(DISMISSED_FILE), &library)
    }
}
