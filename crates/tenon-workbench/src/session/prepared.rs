//! The one way from a tab to the server. Runs, pages, profiles, plans and exports all start here.

use std::fmt::Debug;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use tenon_clickhouse::Run;
use tenon_core::definition::Count;
use tenon_core::{Code, Compiled, Definition, NodePath, Op, Statement, Step, Value};
use tenon_project::{Database, Project};

use super::documents::definition_of;
use super::tenant::with_tenant;
use super::{Open, blame};
use crate::api::{Document, Failure, FailureCode, ParameterValue, Result};
use crate::fields::inputs;
use crate::model::{Analysis, parts};

/// A tab's focused query, compiled, with the values of its parameter form.
pub(super) struct Prepared {
    pub(super) database: Database,
    pub(super) definition: Definition,
    pub(super) compiled: Compiled,
    pub(super) inputs: Vec<(String, Value)>,
    pub(super) document: Document,
    pub(super) values: Vec<ParameterValue>,
    pub(super) fingerprint: String,
    focus: NodePath,
}

impl Open {
    pub(super) async fn prepare(
        &self,
        document: &Document,
        values: &[ParameterValue],
    ) -> Result<Prepared> {
        let database = self.connected()?.clone();
        let (mut definition, focus, is_sound) = self.analyse(document, |analysis| {
            let mut errors = analysis.compiled.diagnostics().iter().filter(|d| d.is_error());
            let is_sound = !errors.any(|error| error.path.starts_with(&analysis.focus));
            Ok((analysis.standalone(analysis.query.clone()), analysis.focus.clone(), is_sound))
        })?;
        set_units(&mut definition, values);
        let compiled = self.compile_as(document, &definition).await?;
        let lacks_columns =
            compiled.diagnostics().iter().any(|found| found.code == Code::UnknownColumn);
        if focus != NodePath::query() && is_sound && lacks_columns {
            let message = "This subquery reads columns of the query around it, so it has no rows of its own to preview.";
            return Err(Failure::new(FailureCode::InvalidQuery, message));
        }
        let inputs = with_tenant(document, &compiled, read_inputs(&compiled, values)?)?;
        let fingerprint = self.fingerprint(&definition_of(document)?, document);
        let (document, values) = (document.clone(), values.to_vec());
        Ok(Prepared {
            database,
            definition,
            compiled,
            inputs,
            document,
            values,
            fingerprint,
            focus,
        })
    }

    /// Stands for everything that a tab's rows depend on, other than the data and its form's values.
    pub(super) fn fingerprint(&self, definition: &Definition, document: &Document) -> String {
        let (mut definitions, relationships) = self.project.dependencies(definition);
        definitions.push(definition);
        let queries: Vec<_> = definitions.iter().map(|one| (&one.query, &one.params)).collect();
        let config = self.project.config();
        let tenancy =
            document.tenant.as_ref().map(|tenant| (tenant, &config.tenant, &definition.tenant));
        let server = self
            .database
            .as_ref()
            .map(|database| (config.connections.get(database.label()), database.connection()));
        let introspection = self.introspection();
        let tables = introspection.iter().flat_map(|introspection| {
            Project::tables_named(&definitions, &relationships, &introspection.catalog)
        });
        let columns = tables.flat_map(|table| &table.columns);
        let columns: Vec<_> = columns.map(|column| (&column.name, &column.data_type)).collect();
        let calendar = (&config.time_zone, config.week_start);
        digest(&(queries, relationships, columns, calendar, tenancy, server))
    }
}

impl Prepared {
    pub(super) fn statement(&self) -> Result<Statement> {
        self.compiled.bind(&self.inputs).map_err(|problems| self.refusal(problems))
    }

    pub(super) fn run(&self) -> Result<Run> {
        Ok(self.database.connection().run(&self.statement()?))
    }

    /// The most rows that the query's own limit lets through.
    pub(super) fn limit(&self, analysis: &Analysis<'_>) -> Option<u64> {
        match analysis.query.limit.as_ref()? {
            Count::Rows(rows) => Some(*rows),
            Count::Param(name) => {
                let given = self.inputs.iter().find(|(input, _)| input == name);
                let declared = || self.compiled.parameters().iter().find(|own| own.name == *name);
                given.map(|(_, value)| value).or_else(|| declared()?.value.as_ref())?.parse()
            }
            _ => None,
        }
    }

    /// A failure of the running query, on the part that caused it if the server's words tell.
    pub(super) fn blamed(&self, error: impl Into<Failure>) -> Failure {
        let mut failure = error.into();
        if let Some(part) = blame::responsible_part(&self.compiled, &failure.message) {
            failure.path = Some(part.to_string());
        }
        let mut failure = self.refusal(failure);
        if failure.code == FailureCode::Server && failure.path.is_some() {
            failure.message = blame::cause(&failure.message);
        }
        failure
    }

    /// A nested query is compiled as a definition of its own, with the named queries around it.
    fn refusal(&self, error: impl Into<Failure>) -> Failure {
        let mut failure = error.into();
        if self.focus != NodePath::query() {
            let own = failure.path.as_deref().and_then(parts::parse_path);
            failure.path = own.and_then(|path| match path.steps() {
                [Step::Key("query"), Step::Key("with"), ..] => None,
                [Step::Key("query"), rest @ ..] => Some(
                    self.focus
                        .steps()
                        .iter()
                        .chain(rest)
                        .copied()
                        .collect::<NodePath>()
                        .to_string(),
                ),
                _ => Some(path.to_string()),
            });
        }
        failure
    }
}

pub(super) fn digest(of: &impl Debug) -> String {
    format!("{:016x}", BuildHasherDefault::<DefaultHasher>::default().hash_one(format!("{of:?}")))
}

/// The unit of "in the last" is part of the SQL, and comes from its parameter's default.
fn set_units(definition: &mut Definition, values: &[ParameterValue]) {
    for ParameterValue { name, values } in values {
        let mut is_interval = false;
        parts::for_each_use(definition, name, |used| is_interval |= used.op == Op::InLast);
        let param = definition.params.iter_mut().find(|param| param.name == *name);
        if let (Some(param), [interval]) = (param, values.as_slice())
            && is_interval
            && interval.trim().contains(' ')
        {
            param.default = Some(interval.trim().into());
        }
    }
}

pub(super) fn read_inputs(
    compiled: &Compiled,
    values: &[ParameterValue],
) -> Result<Vec<(String, Value)>> {
    let mut bound = Vec::new();
    for parameter in compiled.parameters().iter().filter(|parameter| parameter.is_input) {
        let Some(given) = values.iter().find(|given| given.name == parameter.name) else {
            continue;
        };
        let value =
            inputs::parameter_value(&given.values, &parameter.data_type).map_err(|failure| {
                Failure {
                    message: format!("Parameter `{}`: {failure}", parameter.name),
                    path: Some(parameter.path.to_string()),
                    ..failure
                }
            })?;
        let is_blank = given.values.iter().all(String::is_empty);
        let value = if parameter.optional && is_blank { Some(Value::Null) } else { value };
        bound.extend(value.map(|value| (parameter.name.clone(), value)));
    }
    Ok(bound)
}
