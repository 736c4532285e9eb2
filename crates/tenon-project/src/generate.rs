//! TypeScript and Rust for a project's tables and queries.

use std::str::FromStr;

use regex_lite::Regex;
use tenon_codegen::{Generated, Language, QueryShape};
use tenon_core::catalog::Table;
use tenon_core::{Definition, Diagnostic, Diagnostics};

use crate::database::{Database, Described};
use crate::error::{Error, ErrorKind, Result};
use crate::project::{Project, QUERIES};

/// Which tables and queries to generate code for. By default, all.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Selection {
    pub tables_only: bool,
    /// If there are any, a name must match one.
    pub include: Vec<Pattern>,
    pub exclude: Vec<Pattern>,
}

/// A regular expression that may match anywhere in a name.
#[derive(Debug, Clone)]
pub struct Pattern(Regex);

impl FromStr for Pattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let pattern = Regex::new(text).map(Self);
        pattern.map_err(|error| Error::new(ErrorKind::InvalidName, error.to_string()))
    }
}

impl Selection {
    fn takes(&self, name: &str) -> bool {
        let matches =
            |patterns: &[Pattern]| patterns.iter().any(|pattern| pattern.0.is_match(name));
        (self.include.is_empty() || matches(&self.include)) && !matches(&self.exclude)
    }
}

impl Database {
    /// Code for the tables of the connection's database and for the project's queries.
    ///
    /// A chosen query that is broken or has errors fails the whole, since code that silently lacks
    /// it would break its callers. What has no type in `language` is listed as skipped.
    pub async fn generate(
        &self,
        project: &Project,
        language: Language,
        selection: &Selection,
    ) -> Result<Generated> {
        let mut names =
            if selection.tables_only { vec![] } else { project.names_on_disk(QUERIES)? };
        names.retain(|name| selection.takes(name));
        let (mut queries, mut problems) = (Vec::new(), Vec::new());
        for name in &names {
            let definition = project.query(name)?;
            let described = self.describe(project, definition).await?;
            let file = QUERIES.path(name);
            problems.extend(described.errors().map(|error| format!("{}: {error}", file.display())));
            queries.push((name, definition, described));
        }
        if !problems.is_empty() {
            problems.push("Mend these queries, or leave them out with --exclude.".to_owned());
            return Err(Error::new(ErrorKind::Definition, problems.join("\n")));
        }
        let queries: Vec<_> =
            queries.iter().map(|(name, definition, query)| query.shape(name, definition)).collect();

        let introspection = self.introspection();
        let catalog = &introspection.catalog;
        let is_chosen =
            |table: &&Table| table.database == catalog.database() && selection.takes(&table.name);
        let tables: Vec<_> = catalog.tables().filter(is_chosen).collect();
        Ok(tenon_codegen::generate(language, &tables, &queries))
    }
}

impl Described {
    /// The code for this query alone: its row and parameter types and its SQL.
    pub fn code(&self, name: &str, definition: &Definition, language: Language) -> Result<String> {
        if self.has_errors() {
            return Err(Diagnostics(self.errors().cloned().collect()).into());
        }
        let generated = tenon_codegen::generate(language, &[], &[self.shape(name, definition)]);
        match generated.skipped.first() {
            Some(skipped) => Err(Error::new(ErrorKind::Unrepresentable, &skipped.reason)),
            None => Ok(generated.code),
        }
    }

    fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }

    fn shape<'a>(&'a self, name: &'a str, definition: &'a Definition) -> QueryShape<'a> {
        let mut shape = QueryShape::new(name, self.compiled.sql(), &self.columns);
        shape.summary = definition.summary.as_deref().or(definition.title.as_deref());
        shape.parameters = self.compiled.parameters();
        shape
    }
}
