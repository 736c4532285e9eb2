//! Saved queries as an API: JSON Schemas of what goes in and comes out, and OpenAPI.
//!
//! Schemas are [`Value`]s, in which the bounds of wide integers and decimals keep every digit.

/// An object whose keys are text and whose values are whatever becomes a [`Value`].
macro_rules! object {
    ($($key:expr => $value:expr),* $(,)?) => {
        Value::Object(vec![$((String::from($key), Value::from($value))),*])
    };
}

mod input;
mod openapi;
mod output;
mod patterns;

use tenon_core::{Compiled, Definition, Parameter, ResultColumn, Value};

pub use self::input::takes_json_text;
pub use self::openapi::{Service, openapi};
pub use self::patterns::spelling;

/// The rows of a page when only a cursor is given.
pub const DEFAULT_PAGE_SIZE: u64 = 100;

/// What a cursor looks like. Whether it is one of a given query, only that query can tell.
pub const CURSOR: &str = "^c[A-Za-z0-9_-]{20,}$";

/// A query as its callers see it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Operation {
    pub name: String,
    /// As it stands in a URL.
    pub path: String,
    pub definition: Definition,
    /// The parameters that callers set, so never the tenant.
    pub inputs: Vec<Parameter>,
    pub columns: Vec<ResultColumn>,
    /// `None` if the query cannot be paged.
    pub paging: Option<Paging>,
}

/// The names of the inputs that ask for a page.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Paging {
    pub size: String,
    pub after: String,
    pub before: String,
}

impl Operation {
    pub fn new(
        name: &str,
        path: String,
        definition: &Definition,
        compiled: &Compiled,
        columns: &[ResultColumn],
    ) -> Self {
        let is_callers = |input: &&Parameter| input.is_input && compiled.tenant() != Some(input);
        let inputs: Vec<_> = compiled.parameters().iter().filter(is_callers).cloned().collect();
        let (name, definition, columns) = (name.to_owned(), definition.clone(), columns.to_vec());
        Self { name, path, definition, inputs, columns, paging: None }
    }

    /// Adds the inputs that ask for a page. Where a parameter has the name of one, the parameter
    /// keeps it, and the other gets `_` in front.
    #[must_use]
    pub fn with_paging(self) -> Self {
        let [size, after, before] = ["page_size", "after", "before"].map(|usual| {
            let mut name = usual.to_owned();
            while self.inputs.iter().any(|input| input.name == name) {
                name.insert(0, '_');
            }
            name
        });
        Self { paging: Some(Paging { size, after, before }), ..self }
    }

    /// One line that says what it answers.
    pub fn summary(&self) -> Option<&str> {
        self.definition.summary.as_deref().or(self.definition.title.as_deref())
    }

    /// The schema of its inputs as one object, with each value in its usual spelling alone.
    pub fn input_schema(&self, largest_page: u64) -> Value {
        input::object_schema(self, input::Form::Usual, largest_page)
    }

    /// The schema of its JSON answer.
    pub fn answer_schema(&self) -> Value {
        output::answer(self, &output::row(&self.columns))
    }
}

/// Whether a caller must give a value for an input.
pub fn is_required(input: &Parameter) -> bool {
    !input.optional && input.value.is_none()
}

/// An object with one more key, if there is a value for it.
fn with(mut object: Value, key: &str, value: impl Into<Value>) -> Value {
    let value = value.into();
    if let Value::Object(entries) = &mut object
        && !value.is_null()
    {
        entries.retain(|(other, _)| other != key);
        entries.push((key.to_owned(), value));
    }
    object
}

fn of_type(name: &str) -> Value {
    object! {"type" => name}
}

fn list_of(items: Value) -> Value {
    object! {"type" => "array", "items" => items}
}

fn tuple_of(items: Vec<Value>) -> Value {
    let length = items.len();
    let list = object! {"type" => "array", "minItems" => length, "maxItems" => length};
    with(list, "prefixItems", (length > 0).then_some(items))
}

/// An object that has no other keys than these.
fn record(properties: Vec<(String, Value)>, is_required: impl Fn(&str) -> bool) -> Value {
    let names = properties.iter().map(|(name, _)| name);
    let required: Vec<_> = names.filter(|name| is_required(name)).cloned().collect();
    let schema = object! {
        "type" => "object",
        "properties" => Value::Object(properties),
        "additionalProperties" => false,
    };
    with(schema, "required", (!required.is_empty()).then_some(required))
}

/// A schema that takes what any of these takes.
fn any_of(schemas: impl IntoIterator<Item = Value>) -> Value {
    let mut all = Vec::new();
    for schema in schemas {
        let nested = schema.get("anyOf").and_then(Value::as_array).map(<[Value]>::to_vec);
        for alternative in nested.unwrap_or_else(|| vec![schema]) {
            if !all.contains(&alternative) {
                all.push(alternative);
            }
        }
    }
    if all.len() == 1 {
        all.remove(0)
    } else {
        object! {"anyOf" => all}
    }
}

fn or_null(schema: Value) -> Value {
    any_of([schema, of_type("null")])
}
