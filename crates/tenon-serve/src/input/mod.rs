//! From what a caller sent to a query's inputs, with every problem and its place.

mod text;
mod value;

use std::collections::BTreeMap;

use tenon_codegen::api::{CURSOR, DEFAULT_PAGE_SIZE, Operation, Paging, is_required};
use tenon_core::{Code, DataType, Diagnostic, Parameter, Value};
use tenon_project::PageRequest;

use crate::error::{Detail, MOST_ADVISED, near_miss};

pub(crate) type Inputs = Vec<(String, Given)>;

#[derive(Debug, Clone)]
pub(crate) enum Given {
    Json(Value),
    /// JSON in which a number may have been rounded to a double before it reached us.
    Rounded(Value),
    /// From a query string.
    Text(String),
}

/// The inputs that fit their types, and what is wrong with the others.
#[derive(Default)]
pub(crate) struct Read {
    pub(crate) values: Vec<(String, Value)>,
    /// With both `after` and `before` there are two, and that is not yet among the problems.
    pub(crate) pages: Vec<PageRequest>,
    pub(crate) problems: Vec<Detail>,
}

pub(crate) fn read(operation: &Operation, inputs: Inputs, largest_page: u64) -> Read {
    let mut by_name: BTreeMap<String, Vec<Given>> = BTreeMap::new();
    for (name, given) in inputs {
        by_name.entry(name).or_default().push(given);
    }
    let mut read = Read::default();
    for input in &operation.inputs {
        let Parameter { name, data_type, optional, .. } = input;
        match by_name.remove(name) {
            Some(given) => {
                let value = checked(name, given, data_type, *optional, &mut read.problems);
                read.values.extend(value.map(|value| (name.clone(), value)));
            }
            None if is_required(input) => {
                read.problems.push(Detail::new(name, format!("This {data_type} is required.")));
            }
            None => {}
        }
    }
    if let Some(names) = &operation.paging {
        read.pages = pages(names, &mut by_name, largest_page, &mut read.problems);
    }
    for (index, name) in by_name.keys().enumerate() {
        let advice = if index < MOST_ADVISED { advice(operation, name) } else { String::new() };
        read.problems.push(Detail::new(name, format!("The query has no such input.{advice}")));
    }
    read
}

/// What binding found beyond the types: a value out of bounds, or not among the choices.
pub(crate) fn broken_rules(operation: &Operation, diagnostics: &[Diagnostic]) -> Vec<Detail> {
    let detail = |Diagnostic { message, .. }: &Diagnostic| {
        operation.inputs.iter().find_map(|Parameter { name, .. }| {
            Some(Detail::new(name, message.strip_prefix(&format!("Parameter `{name}`: "))?))
        })
    };
    diagnostics.iter().filter(|each| each.code == Code::InvalidValue).filter_map(detail).collect()
}

fn checked(
    name: &str,
    mut given: Vec<Given>,
    data_type: &DataType,
    is_optional: bool,
    problems: &mut Vec<Detail>,
) -> Option<Value> {
    let is_exact = |part: &DataType| {
        matches!(part, DataType::Decimal { .. } | DataType::Int { bits: 64.., .. })
    };
    let value = match given.as_mut_slice() {
        [Given::Rounded(_)] if data_type.find(&is_exact).is_some() => {
            Err("Send this number as a string, so that no digit is lost.".to_owned())
        }
        [Given::Json(value) | Given::Rounded(value)] => Ok(std::mem::replace(value, Value::Null)),
        all => text::read(all, data_type, is_optional),
    };
    let mut value = value.map_err(|message| problems.push(Detail::new(name, message))).ok()?;
    let known = problems.len();
    if !(is_optional && value.is_null()) {
        value::check(&mut value, data_type, name, problems);
    }
    (problems.len() == known).then_some(value)
}

fn pages(
    names: &Paging,
    by_name: &mut BTreeMap<String, Vec<Given>>,
    largest: u64,
    problems: &mut Vec<Detail>,
) -> Vec<PageRequest> {
    let mut take =
        |name: &str, data_type, fits: &dyn Fn(&str) -> bool, advice: &dyn Fn() -> String| {
            let value = checked(name, by_name.remove(name)?, &data_type, false, problems)?;
            let text = value.to_field(&data_type).ok().filter(|text| fits(text));
            if text.is_none() {
                problems.push(Detail::new(name, advice()));
            }
            text
        };
    let is_size = |text: &str| text.parse().is_ok_and(|size| (1..=largest).contains(&size));
    let size_advice = || format!("A page holds 1 to {largest} rows.");
    let size = take(&names.size, DataType::INT64, &is_size, &size_advice);
    let size = size.and_then(|size| size.parse().ok());
    let [after, before] = [&names.after, &names.before].map(|name| {
        let advice = || "This is not a cursor. Pass a page's cursor unchanged.".to_owned();
        take(name, DataType::String, &|text| value::matches(CURSOR, text), &advice)
    });
    if after.is_none() && before.is_none() {
        return Vec::from_iter(size.map(PageRequest::first));
    }
    let size = size.unwrap_or(DEFAULT_PAGE_SIZE.min(largest));
    let after = after.map(|cursor| PageRequest::after(size, cursor));
    after.into_iter().chain(before.map(|cursor| PageRequest::before(size, cursor))).collect()
}

fn advice(operation: &Operation, name: &str) -> String {
    let paging =
        operation.paging.iter().flat_map(|names| [&names.size, &names.after, &names.before]);
    let known = operation.inputs.iter().map(|input| &input.name).chain(paging);
    match name {
        "tenant" => " The tenant comes from the credential.".to_owned(),
        "page_size" | "after" | "before" if operation.paging.is_none() => {
            " It cannot be paged.".to_owned()
        }
        _ => near_miss(name, known.map(String::as_str)),
    }
}
