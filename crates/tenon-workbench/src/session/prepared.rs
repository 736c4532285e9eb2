//! The one way from a tab to the server. Runs, pages, profiles, plans and exports all start here.

use tenon_clickhouse::Run;
use tenon_core::{Code, Compiled, Definition, Op, Statement, Value};
use tenon_project::Database;

use super::Open;
use super::tenant::with_tenant;
use crate::api::{Document, Failure, FailureCode, ParameterValue, Result};
use crate::fields::inputs;
use crate::model::parts;

/// A tab's focused query, compiled, with the values of its parameter form.
pub(super) struct Prepared {
    pub(super) database: Database,
    pub(super) definition: Definition,
    pub(super) compiled: Compiled,
    pub(super) inputs: Vec<(String, Value)>,
    is_nested: bool,
}

impl Open {
    pub(super) async fn prepare(
        &self,
        document: &Document,
        values: &[ParameterValue],
    ) -> Result<Prepared> {
        let database = self.connected()?.clone();
        let (mut definition, is_nested, is_sound) = self.analyse(document, |analysis| {
            let mut errors = analysis.compiled.diagnostics().iter().filter(|d| d.is_error());
            let is_sound = !errors.any(|error| error.path.starts_with(&analysis.focus));
            Ok((analysis.standalone(analysis.query.clone()), analysis.trail.len() > 1, is_sound))
        })?;
        set_units(&mut definition, values);
        let compiled = self.compile_as(document, &definition).await?;
        let lacks_columns =
            compiled.diagnostics().iter().any(|found| found.code == Code::UnknownColumn);
        if is_nested && is_sound && lacks_columns {
            let message = "This subquery reads columns of the query around it, so it has no rows of its own to preview.";
            return Err(Failure::new(FailureCode::InvalidQuery, message));
        }
        let inputs = with_tenant(document, &compiled, read_inputs(&compiled, values)?)?;
        Ok(Prepared { database, definition, compiled, inputs, is_nested })
    }
}

impl Prepared {
    pub(super) fn statement(&self) -> Result<Statement> {
        self.compiled.bind(&self.inputs).map_err(|problems| self.refusal(problems))
    }

    pub(super) fn run(&self) -> Result<Run> {
        Ok(self.database.connection().run(&self.statement()?))
    }

    /// A nested query is compiled as a definition of its own, whose paths the window does not know.
    fn refusal(&self, error: impl Into<Failure>) -> Failure {
        let mut failure = error.into();
        failure.path.take_if(|_| self.is_nested);
        failure
    }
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

fn read_inputs(compiled: &Compiled, values: &[ParameterValue]) -> Result<Vec<(String, Value)>> {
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
