//! TypeScript and Rust for a project's tables and queries.

use std::path::Path;
use std::str::FromStr;

use indexmap::IndexMap;
use regex_lite::Regex;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use tenon_codegen::{CustomType, Generated, Language, Options, QueryShape};
use tenon_core::catalog::Table;
use tenon_core::{Definition, closest};

use crate::config::is_default;
use crate::database::Database;
use crate::described::Described;
use crate::error::{Error, ErrorKind, Result};
use crate::project::{CONFIG_FILE, Project, QUERIES};
use crate::snapshot::Snapshot;

/// What generated code holds. By default, every table and query.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// Leaves out the saved queries.
    #[serde(skip_serializing_if = "is_default")]
    pub tables_only: bool,
    /// If there are any, the name of a table or a query must match one.
    #[serde(skip_serializing_if = "is_default")]
    pub include: Vec<Pattern>,
    /// A table or a query whose name matches one of these is left out.
    #[serde(skip_serializing_if = "is_default")]
    pub exclude: Vec<Pattern>,
    /// Adds a Zod schema for each TypeScript interface.
    #[serde(skip_serializing_if = "is_default")]
    pub zod: bool,
    /// Adds React hooks to the client.
    #[serde(skip_serializing_if = "is_default")]
    #[doc(hidden)]
    pub react: bool,
    /// Types of your own, by `table.column` or `query.column`.
    #[serde(skip_serializing_if = "is_default")]
    #[doc(hidden)]
    pub overrides: IndexMap<String, Override>,
}

/// The types that take the place of a column's generated ones.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Override {
    #[serde(skip_serializing_if = "is_default")]
    pub typescript: Option<CustomType>,
    #[serde(skip_serializing_if = "is_default")]
    pub rust: Option<CustomType>,
}

/// A regular expression that may match anywhere in a name.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
pub struct Pattern(Regex);

impl FromStr for Pattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Regex::new(text).map(Self).map_err(|error| {
            let message = format!("`{text}` is not a regular expression: {error}");
            Error::new(ErrorKind::InvalidName, message)
        })
    }
}

impl TryFrom<String> for Pattern {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Pattern> for String {
    fn from(pattern: Pattern) -> Self {
        pattern.0.as_str().to_owned()
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_str() == other.0.as_str()
    }
}

impl GenerateOptions {
    /// Gives `table.column` or `query.column` a type of your own in one language.
    pub fn set_override(&mut self, column: &str, language: Language, custom: CustomType) {
        let entry = self.overrides.entry(column.to_owned()).or_default();
        *if language == Language::Rust { &mut entry.rust } else { &mut entry.typescript } =
            Some(custom);
    }

    /// Whether `include` and `exclude` choose a table or a query.
    #[doc(hidden)]
    pub fn takes(&self, name: &str) -> bool {
        let matches =
            |patterns: &[Pattern]| patterns.iter().any(|pattern| pattern.0.is_match(name));
        (self.include.is_empty() || matches(&self.include)) && !matches(&self.exclude)
    }

    fn takes_query(&self, name: &str) -> bool {
        !self.tables_only && self.takes(name)
    }

    pub(crate) fn for_language(&self, language: Language) -> Options {
        let chosen = |(column, types): (&String, &Override)| {
            let custom = if language == Language::Rust { &types.rust } else { &types.typescript };
            Some((column.clone(), custom.clone()?))
        };
        let mut options = Options::default();
        (options.zod, options.react) = (self.zod, self.react);
        options.overrides = self.overrides.iter().filter_map(chosen).collect();
        options
    }
}

impl Project {
    /// The options under `generate` in `tenon.json`, with which `tenon generate` starts.
    pub fn generate_options(&self) -> &GenerateOptions {
        &self.config().generate
    }
}

impl Database {
    /// Code for the tables of the connection's database and for the project's queries. If the
    /// project has a `tenant`, each query is limited to the tenant that its caller names.
    ///
    /// A chosen query that is broken or has errors fails the whole, since code that silently lacks
    /// it would break its callers. What has no type in `language` is listed as skipped.
    pub async fn generate(
        &self,
        project: &Project,
        language: Language,
        options: &GenerateOptions,
    ) -> Result<Generated> {
        let snapshot = self.snapshot(project, |name| options.takes_query(name)).await?;
        snapshot.generate(project, language, options)
    }
}

impl Snapshot {
    /// Like [`Database::generate`]. Fails if a chosen query was edited after the snapshot was taken.
    pub fn generate(
        &self,
        project: &Project,
        language: Language,
        options: &GenerateOptions,
    ) -> Result<Generated> {
        project.require_whole(Path::new(CONFIG_FILE))?;
        let mut names = project.names_on_disk(QUERIES)?;
        names.retain(|name| options.takes_query(name));
        let (mut queries, mut problems) = (Vec::new(), Vec::new());
        for name in &names {
            let (definition, file) = (project.query(name)?, QUERIES.path(name));
            let file = file.display();
            let Some(described) = self.describe_scoped(project, definition) else {
                problems
                    .push(format!("{file}: It was edited after the snapshot. Run `tenon pull`."));
                continue;
            };
            problems.extend(described.errors().map(|error| format!("{file}: {error}")));
            queries.push((name, definition, described));
        }
        if !problems.is_empty() {
            problems.push("Mend these queries, or leave them out with --exclude.".to_owned());
            return Err(Error::new(ErrorKind::Definition, problems.join("\n")));
        }
        self.check_overrides(project, options)?;
        let shapes = queries.iter().map(|(name, definition, query)| query.shape(name, definition));
        let shapes = shapes.collect::<Result<Vec<_>>>()?;
        let tables: Vec<_> = self.own_tables().filter(|table| options.takes(&table.name)).collect();
        Ok(tenon_codegen::generate(language, &tables, &shapes, &options.for_language(language)))
    }

    fn own_tables(&self) -> impl Iterator<Item = &Table> {
        self.catalog().tables().filter(|table| table.database == self.catalog().database())
    }

    /// An override of a column that is not there would quietly do nothing.
    pub(crate) fn check_overrides(
        &self,
        project: &Project,
        options: &GenerateOptions,
    ) -> Result<()> {
        if options.overrides.is_empty() {
            return Ok(());
        }
        let mut known = Vec::new();
        for Table { name, columns, .. } in self.own_tables() {
            known.extend(columns.iter().map(|column| format!("{name}.{}", column.name)));
        }
        let mut undescribed = Vec::new();
        for name in project.queries().keys() {
            match self.columns(name) {
                Some(all) => known.extend(all.iter().map(|c| format!("{name}.{}", c.name))),
                None => undescribed.push(format!("{name}.")),
            }
        }
        let is_unknown = |key: &&String| {
            !known.contains(key) && !undescribed.iter().any(|query| key.starts_with(query))
        };
        let Some(key) = options.overrides.keys().find(is_unknown) else { return Ok(()) };
        let advice = closest(key, known.iter().map(String::as_str))
            .map_or("Write `table.column` or `query.column`.".into(), |k| {
                format!("Did you mean `{k}`?")
            });
        Err(Error::new(
            ErrorKind::NotFound,
            format!("There is no column `{key}` to override. {advice}"),
        ))
    }
}

#[doc(hidden)]
impl Described {
    /// The code for this query alone: its types, its SQL and the functions that run it.
    ///
    /// To have it take a tenant, describe the query with [`Database::describe_scoped`].
    pub fn code_with(
        &self,
        name: &str,
        definition: &Definition,
        language: Language,
        options: &GenerateOptions,
    ) -> Result<String> {
        self.refuse_errors()?;
        let (shapes, options) = ([self.shape(name, definition)?], options.for_language(language));
        let generated = tenon_codegen::generate(language, &[], &shapes, &options);
        match generated.skipped.first() {
            Some(skipped) => Err(Error::new(ErrorKind::Unrepresentable, &skipped.reason)),
            None => Ok(generated.code),
        }
    }

    pub(crate) fn shape<'a>(
        &'a self,
        name: &'a str,
        definition: &'a Definition,
    ) -> Result<QueryShape<'a>> {
        let mut shape = QueryShape::new(name, &self.compiled, &self.columns)?;
        shape.summary = definition.summary.as_deref().or(definition.title.as_deref());
        Ok(shape)
    }
}
