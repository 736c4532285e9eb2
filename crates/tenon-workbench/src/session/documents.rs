//! Commands on one query: viewing it, editing it, and what its editors ask.

use tenon_core::limits::MAX_FILE_BYTES;
use tenon_core::{DataType, Definition, NodePath, Value};

use super::{Open, Session};
use crate::api::{
    CommonValue, Completion, Document, Edit, Edited, ExpressionProblem, Failure, FailureCode,
    Field, FieldOptions, Result, SourceSpec, SqlToken, TimeSpan, View,
};
use crate::edit::{self, read_definition};
use crate::fields::{self, completions, sampling};
use crate::model::{Analysis, Preview, Surroundings, parts};
use crate::view;

impl Session {
    pub fn view(&self, document: Document) -> Result<View> {
        let open = self.snapshot()?;
        open.analyse(&document, |analysis| Ok(open.view(analysis, &document)))
    }

    pub async fn edit(&self, document: Document, edit: Edit) -> Result<Edited> {
        // Only the server knows what it would call the columns of pasted SQL.
        if let Edit::ReplaceSql { sql } = &edit {
            let (open, definition) = (self.snapshot()?, definition_of(&document)?);
            open.connected()?.import(&open.project, sql, edit::printed(&definition)).await?;
        }
        self.edit_now(document, edit)
    }

    /// Edits with what the server has said so far.
    pub fn edit_now(&self, document: Document, edit: Edit) -> Result<Edited> {
        let open = self.snapshot()?;
        if let (Edit::AddSource { source: SourceSpec::Saved { name }, .. }, Some(own)) =
            (&edit, &document.name)
        {
            open.refuse_cycle(own, name)?;
        }
        open.analyse(&document, |before| {
            let (after, notice) = edit::apply(before, edit)?;
            let mut view = open.view(&after, &document);
            // The window can do nothing with a text that is past the limits of a definition.
            if view.text.len() > MAX_FILE_BYTES {
                let message = "A query can be 4 MiB long, and this would be longer. Compare with a \
                               parameter, and paste the list into its box on the right.";
                return Err(Failure::new(FailureCode::InvalidEdit, message));
            }
            let reread = read_definition(&view.text)
                .map_err(|failure| Failure::new(FailureCode::InvalidEdit, failure.message))?;
            // Later commands know the definition only from its text, which leaves out defaults.
            view.fingerprint = open.fingerprint(&reread, &document);
            Ok(Edited { view, notice })
        })
    }

    pub async fn field_options(&self, document: Document, expr: String) -> Result<FieldOptions> {
        let open = self.snapshot()?;
        open.learn_type(&document, &expr).await?;
        open.analyse(&document, |analysis| Ok(fields::options(analysis, &expr)))
    }

    pub async fn common_values(
        &self,
        document: Document,
        expr: String,
        search: String,
    ) -> Result<Vec<CommonValue>> {
        let open = self.snapshot()?;
        open.learn_type(&document, &expr).await?;
        let query =
            open.analyse(&document, |analysis| Ok(sampling::query(analysis, &expr, &search)))?;
        Ok(sampling::common_values(&open.sample(&document, &query).await?))
    }

    /// The first and the last day of a date or a time, in words.
    pub async fn time_span(&self, document: Document, expr: String) -> Result<Option<TimeSpan>> {
        let open = self.snapshot()?;
        match open.analyse(&document, |analysis| Ok(sampling::span_query(analysis, &expr)))? {
            Some(query) => Ok(sampling::span(&open.sample(&document, &query).await?)),
            None => Ok(None),
        }
    }

    pub async fn subfields(&self, document: Document, expr: String) -> Result<Vec<Field>> {
        let open = self.snapshot()?;
        let Some(data_type) = open.learn_type(&document, &expr).await? else {
            return Ok(Vec::new());
        };
        let (query, label) = open.analyse(&document, |analysis| {
            Ok((sampling::query(analysis, &expr, ""), fields::options(analysis, &expr).label))
        })?;
        let sampled = match data_type.inner() {
            DataType::Map(..) | DataType::Json(_) => open.sample(&document, &query).await?,
            _ => Vec::new(),
        };
        Ok(sampling::subfields(&expr, &label, &data_type, &sampled))
    }

    pub fn completions(&self, document: Document) -> Result<Vec<Completion>> {
        self.snapshot()?.analyse(&document, |analysis| Ok(completions::names(analysis)))
    }

    pub fn check_expression(
        &self,
        document: Document,
        text: String,
    ) -> Result<Vec<ExpressionProblem>> {
        self.snapshot()?.analyse(&document, |analysis| Ok(completions::check(analysis, &text)))
    }

    pub fn highlight(&self, sql: String) -> Result<Vec<SqlToken>> {
        Ok(view::tokens(&sql))
    }
}

impl Open {
    pub(super) fn analyse<T>(
        &self,
        document: &Document,
        with: impl FnOnce(&Analysis<'_>) -> Result<T>,
    ) -> Result<T> {
        let introspection = self.introspection();
        let scoped = |definition: &Definition| {
            self.project.compile_for_tenants(definition, self.database.as_ref())
        };
        let around = Surroundings {
            compile: &|definition| self.project.compile(definition, self.database.as_ref()),
            import: &|sql, previous| self.project.import(sql, previous, self.database.as_ref()),
            catalog: introspection.as_ref().map(|introspection| &introspection.catalog),
            relationships: self.project.relationships(),
            saved_queries: self.project.queries(),
            time_zone: self.project.config().time_zone.as_deref(),
            preview: document.tenant.as_deref().map(|tenant| Preview { tenant, compile: &scoped }),
        };
        let focus = parts::parse_path(&document.focus).unwrap_or_else(NodePath::query);
        with(&Analysis::new(definition_of(document)?, &focus, around))
    }

    /// The compiler sees a cycle only once both queries are saved, which would break them both.
    fn refuse_cycle(&self, own: &str, added: &str) -> Result<()> {
        let mut readers = vec![own];
        let mut next = 0;
        while let Some(name) = readers.get(next) {
            let mut found = self.project.dependents(name);
            found.retain(|reader| !readers.contains(reader));
            readers.extend(found);
            next += 1;
        }
        if readers.contains(&added) {
            let message =
                format!("With `{added}` in it, `{own}` would read itself. Add a stage instead.");
            return Err(Failure::new(FailureCode::InvalidEdit, message));
        }
        Ok(())
    }

    /// The type of an expression, from the server if only it knows. Without one, editing goes on.
    async fn learn_type(&self, document: &Document, expr: &str) -> Result<Option<DataType>> {
        let known = || {
            self.analyse(document, |analysis| {
                Ok(fields::describe(analysis, expr).and_then(|e| e.data_type))
            })
        };
        if let (None, Some(database)) = (known()?, &self.database) {
            let probe =
                self.analyse(document, |analysis| Ok(fields::probe(analysis, expr).0.definition))?;
            database.compile(&self.project, &probe).await.ok();
        }
        known()
    }

    async fn sample(&self, tab: &Document, definition: &Definition) -> Result<Vec<Vec<Value>>> {
        Ok(self.start_for(tab, definition).await?.collect().await?.rows)
    }
}

pub(super) fn definition_of(document: &Document) -> Result<Definition> {
    if document.text.is_empty() {
        Ok(Definition::default())
    } else {
        read_definition(&document.text)
    }
}

pub(super) fn name_of(document: &Document) -> &str {
    document.name.as_deref().unwrap_or("Untitled")
}
