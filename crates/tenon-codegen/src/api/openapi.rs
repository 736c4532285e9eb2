//! The OpenAPI 3.1 document of a set of queries.

use tenon_core::definition::Access;
use tenon_core::{Parameter, Value};

use super::input::{self, Form, takes_json_text};
use super::{Operation, is_required, of_type, output, with};
use crate::names::{Names, pascal_case, snake_case};

/// The statuses of the errors that any call can give, with their names in `components`.
const REFUSALS: [(&str, &str, &str); 12] = [
    ("400", "InvalidInput", "The inputs are wrong. `details` lists every problem."),
    ("401", "Unauthenticated", "The credential is missing, unknown or expired."),
    ("403", "Forbidden", "The credential lacks a role, a scope or a tenant."),
    ("406", "NotAcceptable", "`Accept` names no format that the query has."),
    ("409", "InvalidCursor", "The cursor is not one of this query with these inputs."),
    ("413", "BodyTooLarge", "The body is larger than the server takes."),
    ("415", "UnsupportedMediaType", "The body is not `application/json`."),
    ("422", "ResultTooLarge", "The result is over the limit. Page it, stream it or narrow it."),
    ("429", "RateLimited", "Too many requests. `Retry-After` says how long to wait."),
    ("500", "QueryFailed", "The query failed. The log has the cause under `X-Request-Id`."),
    ("503", "Unavailable", "The server is busy, or the database cannot be reached."),
    ("504", "Timeout", "The query took too long, and was stopped."),
];

const INTRODUCTION: &str = "Each query answers `GET` with its inputs in the query string, and \
    `POST` with them in a JSON object. `Accept: text/csv` or `application/x-ndjson` streams the \
    rows. Integers of 64 bits and more, and decimals, come as strings.";

/// What a document says beyond its queries.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Service {
    pub title: String,
    /// What comes before every path, if the server is a part of another.
    pub mount: Option<String>,
    /// Whether queries are private unless marked.
    pub has_credentials: bool,
    pub largest_page: u64,
}

/// The document that describes these queries.
pub fn openapi(service: &Service, operations: &[&Operation]) -> Value {
    let (mut paths, mut schemas) = (Vec::new(), vec![("Error".to_owned(), output::error())]);
    let (mut stems, mut ids) = (Names::default(), Names::default());
    for operation in operations {
        let stem = stems.claim(pascal_case(&operation.name, "Query"), "");
        let mut define = |suffix: &str, schema| {
            schemas.push((format!("{stem}{suffix}"), schema));
            reference("schemas", &format!("{stem}{suffix}"))
        };
        let body =
            define("Params", input::object_schema(operation, Form::Body, service.largest_page));
        let row = define("Row", output::row(&operation.columns));
        let answer = define("Answer", output::answer(operation, &row));

        let id = ids.claim(snake_case(&operation.name, "query"), "_");
        let method = |verb: &str| describe(service, operation, format!("{verb}_{id}"), &answer);
        let example = |input: &Parameter| Some((input.name.clone(), input::example(input)?));
        let example = operation.inputs.iter().filter_map(example).collect();
        let body = object! {
            "required" => operation.inputs.iter().any(is_required),
            "content" => json_content(body, Some(Value::Object(example))),
        };
        let item = object! {
            "get" => with(method("get"), "parameters", parameters(service, operation)),
            "post" => with(method("post"), "requestBody", body),
        };
        paths.push((operation.path.clone(), item));
    }
    let refusal = |(_, name, description): (&str, &str, &str)| {
        let content = json_content(reference("schemas", "Error"), None);
        (name.to_owned(), object! {"description" => description, "content" => content})
    };
    let components = object! {
        "schemas" => Value::Object(schemas),
        "responses" => Value::Object(REFUSALS.map(refusal).into()),
    };
    let schemes = service.has_credentials.then(|| {
        object! {
            "bearer" => object! {"type" => "http", "scheme" => "bearer"},
            "apiKey" => object! {"type" => "apiKey", "in" => "header", "name" => "X-API-Key"},
        }
    });
    let info = object! {"title" => &service.title, "version" => "1", "description" => INTRODUCTION};
    let mut tags = Vec::from_iter(operations.iter().flat_map(|operation| tags_of(operation)));
    tags.sort_unstable();
    tags.dedup();
    object! {
        "openapi" => "3.1.0",
        "info" => info,
        "servers" => [object! {"url" => service.mount.as_deref().unwrap_or("/")}],
        "tags" => Value::from_iter(tags.into_iter().map(|name| object! {"name" => name})),
        "paths" => Value::Object(paths),
        "components" => with(components, "securitySchemes", schemes),
    }
}

fn describe(service: &Service, operation: &Operation, id: String, answer: &Value) -> Value {
    let Access { public, roles, scopes, .. } = &operation.definition.access;
    let needs = [("one of the roles", roles), ("all of the scopes", scopes)];
    let needs = needs.into_iter().filter(|(_, names)| !names.is_empty());
    let needs = needs.map(|(what, names)| format!("Needs {what} `{}`.", names.join("`, `")));
    let paragraphs =
        Vec::from_iter(operation.definition.description.clone().into_iter().chain(needs));

    let text = || object! {"schema" => of_type("string")};
    let rows = object! {
        "description" => "The rows.",
        "content" => object! {
            "application/json" => object! {"schema" => answer.clone()},
            "text/csv" => text(),
            "application/x-ndjson" => text(),
        },
    };
    let refusals =
        REFUSALS.map(|(status, name, _)| (status.to_owned(), reference("responses", name)));
    let responses = [("200".to_owned(), rows)].into_iter().chain(refusals).collect();

    let schemes = ["bearer", "apiKey"].map(|scheme| object! {scheme => Value::Array(Vec::new())});
    let security = public.then(|| object! {}).into_iter().chain(schemes);
    let method = object! {"operationId" => id, "tags" => tags_of(operation)};
    let method = with(method, "summary", operation.summary());
    let method =
        with(method, "description", (!paragraphs.is_empty()).then(|| paragraphs.join("\n\n")));
    let method =
        with(method, "security", service.has_credentials.then(|| Value::from_iter(security)));
    with(method, "responses", Value::Object(responses))
}

fn tags_of(operation: &Operation) -> Vec<&str> {
    match operation.definition.tags.as_slice() {
        [] => vec!["queries"],
        tags => tags.iter().map(String::as_str).collect(),
    }
}

fn parameters(service: &Service, operation: &Operation) -> Vec<Value> {
    let parameter = |name: &str, schema: &Value| {
        with(
            object! {"name" => name, "in" => "query"},
            "description",
            schema.get("description").cloned(),
        )
    };
    let input = |input: &Parameter| {
        let is_json = takes_json_text(&input.data_type);
        let schema = input::schema(input, if is_json { Form::Body } else { Form::QueryString });
        let parameter = with(parameter(&input.name, &schema), "required", is_required(input));
        if is_json {
            return with(parameter, "content", json_content(schema, None));
        }
        // A list with no items leaves no key in a query string.
        let needs_item = is_required(input) && !input.data_type.is_scalar();
        with(parameter, "schema", with(schema, "minItems", needs_item.then_some(1)))
    };
    let paging = input::paging(operation, Form::QueryString, service.largest_page).into_iter();
    let paging = paging.map(|(name, schema)| with(parameter(&name, &schema), "schema", schema));
    operation.inputs.iter().map(input).chain(paging).collect()
}

fn json_content(schema: Value, example: Option<Value>) -> Value {
    object! {"application/json" => with(object! {"schema" => schema}, "example", example)}
}

fn reference(section: &str, name: &str) -> Value {
    object! {"$ref" => format!("#/components/{section}/{name}")}
}
