//! The server's word on a query, or the snapshot's while there is no server.

use tenon_core::{Code, Definition, Statement};
use tenon_project::{Described, Language};

use super::documents::{definition_of, name_of};
use super::{Open, Session, lock};
use crate::api::{Document, GeneratedCode, Result, View};
use crate::model::Analysis;
use crate::view::{self, Confirmation};

const MOST_REMEMBERED: usize = 64;

/// Everything that a confirmation depends on: the statement, the query's name, and its definition
/// without the layout.
pub(super) type Question = (Statement, String, String);

impl Session {
    pub async fn confirm(&self, document: Document) -> Result<View> {
        let open = self.snapshot()?;
        let confirmation = open.confirmation(name_of(&document), &definition_of(&document)?).await;
        let confirmation = confirmation.map_err(|failure| self.noted(&open, failure))?;
        open.analyse(&document, |analysis| {
            if let Some(question) =
                question(analysis, &document).filter(|_| confirmation.code.is_some())
            {
                let mut remembered = lock(&open.confirmed);
                if remembered.len() >= MOST_REMEMBERED {
                    remembered.clear();
                }
                remembered.insert(question, confirmation.clone());
            }
            let fingerprint = open.fingerprint(&analysis.definition, &document);
            Ok(view::build(analysis, name_of(&document), fingerprint, Some(confirmation)))
        })
    }
}

impl Open {
    /// The view, confirmed if the same question has been answered lately.
    pub(super) fn view(&self, analysis: &Analysis<'_>, document: &Document) -> View {
        let remembered = question(analysis, document)
            .and_then(|asked| lock(&self.confirmed).get(&asked).cloned());
        let fingerprint = self.fingerprint(&analysis.definition, document);
        view::build(analysis, name_of(document), fingerprint, remembered)
    }

    pub(super) async fn describe(&self, definition: &Definition) -> Result<Described> {
        self.project.require_settings()?;
        let pulled = || self.project.snapshot().ok()?.describe(&self.project, definition);
        match self.database.is_none().then(pulled).flatten() {
            Some(described) => Ok(described),
            None => Ok(self.connected()?.describe(&self.project, definition).await?),
        }
    }

    /// Describes the query as it leaves the project: limited to one tenant, if there are tenants.
    pub(super) async fn describe_scoped(&self, definition: &Definition) -> Result<Described> {
        self.project.require_settings()?;
        let pulled = || self.project.snapshot().ok()?.describe_scoped(&self.project, definition);
        match self.database.is_none().then(pulled).flatten() {
            Some(described) => Ok(described),
            None => Ok(self.connected()?.describe_scoped(&self.project, definition).await?),
        }
    }

    async fn confirmation(&self, name: &str, definition: &Definition) -> Result<Confirmation> {
        let described = self.describe(definition).await?;
        let mut code = None;
        if !described.has_errors() && !described.columns.is_empty() {
            let has_tenants = self.project.config().tenant.is_some();
            let scoped = if has_tenants {
                self.describe_scoped(definition).await?
            } else {
                described.clone()
            };
            let write = |language| {
                let code =
                    scoped.code_with(name, definition, language, &self.project.config().generate);
                code.unwrap_or_else(|error| {
                    error.to_string().lines().map(|line| format!("// {line}\n")).collect()
                })
            };
            code = Some(GeneratedCode {
                typescript: write(Language::TypeScript),
                rust: write(Language::Rust),
            });
        }
        let mut refusals = described.diagnostics;
        refusals.retain(|found| {
            found.code == Code::Server && !described.compiled.diagnostics().contains(found)
        });
        Ok(Confirmation { refusals, columns: described.columns, code })
    }
}

fn question(analysis: &Analysis<'_>, document: &Document) -> Option<Question> {
    let statement = analysis.compiled.describable().ok()?;
    let mut definition = analysis.definition.clone();
    definition.layout.clear();
    Some((statement, name_of(document).to_owned(), definition.to_json()))
}
