//! Parameter values as people type them.

use tenon_core::{Code, Compiled, Diagnostic, Diagnostics, Value};

use crate::error::Result;

/// Reads the texts of a form or of `--param NAME=TEXT`, each by its parameter's type.
///
/// Empty text unsets an optional parameter, unless it is text itself. Unknown names and values out
/// of range are left for [`Compiled::bind`] to report.
pub fn parse_inputs(
    compiled: &Compiled,
    texts: &[(String, String)],
) -> Result<Vec<(String, Value)>> {
    let (mut inputs, mut errors) = (Vec::new(), Vec::new());
    for (name, text) in texts {
        let mut parameters = compiled.parameters().iter();
        let value = match parameters.find(|input| input.is_input && input.name == *name) {
            None => Value::String(text.clone()),
            Some(input) if input.optional && text.is_empty() && !input.data_type.is_text() => {
                Value::Null
            }
            Some(input) => Value::from_input(text, &input.data_type).unwrap_or_else(|error| {
                let message = format!("Parameter `{name}`: {error}");
                errors.push(Diagnostic::error(Code::InvalidValue, input.path.clone(), message));
                Value::Null
            }),
        };
        inputs.push((name.clone(), value));
    }
    if errors.is_empty() { Ok(inputs) } else { Err(Diagnostics(errors).into()) }
}
