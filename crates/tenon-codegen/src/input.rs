//! A query's inputs, and how each reaches the server.

use tenon_core::{DataType, Parameter, Template, Value};

/// A parameter that the caller sets.
pub(crate) struct Input<'a> {
    pub(crate) parameter: &'a Parameter,
    /// The type of a value that is given. Of an optional input, without its NULL, which unsets it.
    pub(crate) data_type: &'a DataType,
    pub(crate) is_tenant: bool,
    /// The placeholder that says whether it is set.
    pub(crate) set_switch: Option<&'a str>,
    /// The placeholder that says whether it was given as dates alone, which stand for whole days.
    pub(crate) day_switch: Option<&'a str>,
}

impl<'a> Input<'a> {
    pub(crate) fn new(parameter: &'a Parameter, template: &'a Template, is_tenant: bool) -> Self {
        let switch = |switches: &'a [(String, String)]| {
            switches.iter().find(|(input, _)| *input == parameter.name).map(|(_, name)| &**name)
        };
        let data_type = &parameter.data_type;
        Self {
            parameter,
            data_type: if parameter.optional { data_type.inner() } else { data_type },
            is_tenant,
            set_switch: switch(&template.switches),
            day_switch: switch(&template.day_switches),
        }
    }

    pub(crate) fn name(&self) -> &'a str {
        &self.parameter.name
    }

    pub(crate) fn default(&self) -> Option<&'a Value> {
        self.parameter.value.as_ref().filter(|value| !(self.parameter.optional && value.is_null()))
    }

    pub(crate) fn defaults_to_days(&self) -> bool {
        self.default().is_some_and(Value::holds_days)
    }

    /// What is sent while it is unset. An output that shows it must then be NULL.
    pub(crate) fn stand_in(&self) -> Value {
        let data_type = &self.parameter.data_type;
        // Older servers refuse to compare an enum with text that is none of its labels.
        let choice = self.parameter.choices.first().cloned();
        match choice {
            _ if data_type.is_nullable() => Value::Null,
            Some(choice) if data_type.is_text() => choice,
            Some(choice) if data_type.element().is_some_and(DataType::is_text) => [choice].into(),
            _ => Value::stand_in(data_type),
        }
    }

    /// The allowed values, unless they are just the labels of its enum.
    pub(crate) fn choices(&self) -> &'a [Value] {
        let choices = &self.parameter.choices;
        let is_whole_enum = |part: &DataType| matches!(part, DataType::Enum { labels, .. } if labels.len() == choices.len());
        if self.data_type.find(&is_whole_enum).is_some() { &[] } else { choices }
    }

    pub(crate) fn has_rules(&self) -> bool {
        self.parameter.min.is_some() || self.parameter.max.is_some() || !self.choices().is_empty()
    }

    pub(crate) fn unsendable(&self, part: &DataType) -> String {
        let name = self.name();
        format!("Parameter `{name}`: generated code cannot send {part}. Give it another `type`.")
    }

    pub(crate) fn unordered(&self, part: &DataType) -> String {
        let name = self.name();
        format!(
            "Parameter `{name}`: generated code cannot check these rules on {part}. Remove them."
        )
    }
}

/// A value as a parameter, for a client that does the escaping. `None` for NULL.
pub(crate) fn plain_text(value: &Value, data_type: &DataType) -> Option<String> {
    let escaped = value.to_parameter(data_type).ok().filter(|_| !value.is_null())?;
    if escaped.starts_with(['[', '(', '{']) && !data_type.is_scalar() && !is_json(data_type) {
        return Some(escaped);
    }
    let mut characters = escaped.chars();
    let unescaped = std::iter::from_fn(|| match characters.next()? {
        '\\' => characters.next().map(|escape| match escape {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            '0' => '\0',
            'b' => '\x08',
            'f' => '\x0c',
            itself => itself,
        }),
        plain => Some(plain),
    });
    Some(unescaped.collect())
}

fn is_json(data_type: &DataType) -> bool {
    matches!(data_type.inner(), DataType::Json(_))
}
