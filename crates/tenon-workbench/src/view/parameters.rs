//! The parameter form.

use tenon_core::definition::Param;
use tenon_core::{Parameter, Value};

use super::Scene;
use crate::api::{Input, ParameterSpec, ParameterView};
use crate::fields::inputs;
use crate::model::parts;
use crate::words;

pub(super) fn all(scene: &Scene<'_>) -> Vec<ParameterView> {
    let mut definition = scene.analysis.definition.clone();
    let mut view = |parameter: &Parameter| {
        let previewed =
            scene.analysis.around.preview.filter(|_| scene.compiled.tenant() == Some(parameter));
        let mut operator = None;
        if parameter.is_input {
            parts::for_each_use(&mut definition, &parameter.name, |used| operator = Some(used.op));
        }
        let mut input = inputs::for_parameter(parameter, operator);
        let declared = definition
            .params
            .iter()
            .find(|param| parameter.is_input && param.name == parameter.name);
        let options_from = declared.and_then(|param| param.options_from.clone());
        if options_from.is_some() && parameter.choices.is_empty() {
            (input.options_from, input.choices) = (options_from, Vec::new());
        }
        let mut spec = spec(declared.unwrap_or(&Param::new(&parameter.name)), &input);
        if declared.is_none() && parameter.is_input {
            spec.default = inputs::parameter_texts(parameter.value.as_ref(), &input);
        }
        ParameterView {
            path: parameter.path.to_string(),
            data_type: parameter.data_type.to_string(),
            is_input: parameter.is_input && previewed.is_none(),
            display: match previewed {
                Some(preview) => preview.tenant.to_owned(),
                None => parameter.value.as_ref().map(words::value).unwrap_or_default(),
            },
            problems: if declared.is_some() {
                scene.problems.under(&parameter.path)
            } else {
                Vec::new()
            },
            bounds: inputs::for_bound(parameter),
            spec,
            input,
        }
    };
    scene.compiled.parameters().iter().map(&mut view).collect()
}

fn spec(param: &Param, input: &Input) -> ParameterSpec {
    let text = |value: &Option<Value>| value.as_ref().map(Value::to_input).unwrap_or_default();
    ParameterSpec {
        name: param.name.clone(),
        declared_type: param.data_type.clone().unwrap_or_default(),
        default: inputs::parameter_texts(param.default.as_ref(), input),
        optional: param.optional,
        min: text(&param.min),
        max: text(&param.max),
        one_of: param.one_of.iter().map(Value::to_input).collect(),
        options_from: param.options_from.clone().unwrap_or_default(),
        description: param.description.clone().unwrap_or_default(),
    }
}
