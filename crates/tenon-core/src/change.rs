//! The edits that fixes make, on a definition's JSON.

use std::ops::Range;

use crate::path::{NodePath, Step};
use crate::value::Value;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Change {
    /// Replaces the diagnostic's span in the part's expression.
    ReplaceSpan(String),
    /// Sets a key of the part, or removes it.
    SetKey(&'static str, Option<Value>),
    /// Takes the part, a filter, from where it is and adds it to a clause of a query or a join.
    MoveFilter {
        owner: NodePath,
        key: &'static str,
    },
    AddFilter {
        query: NodePath,
        filter: Value,
        optional_param: Option<String>,
    },
}

impl Change {
    /// `None` if the document has no such part.
    pub(crate) fn apply(
        &self,
        document: &mut Value,
        path: &NodePath,
        span: Option<Range<usize>>,
    ) -> Option<()> {
        match self {
            Change::ReplaceSpan(replacement) => {
                let part = path.find_mut(document)?;
                let text = if matches!(part, Value::String(_)) {
                    part
                } else {
                    key("expr").find_mut(part)?
                };
                let (Value::String(text), span) = (text, span?) else { return None };
                text.get(span.clone())?;
                text.replace_range(span, replacement);
            }
            Change::SetKey(name, value) => {
                let part = path.find_mut(document)?;
                if matches!(part, Value::String(_)) {
                    *part = object("expr", part.clone());
                }
                take(part, &key(name));
                value.iter().try_for_each(|value| put(part, name, value.clone()))?;
            }
            Change::MoveFilter { owner, key } => {
                let filter = take(document, path)?;
                add_filter(owner.find_mut(document)?, key, filter)?;
            }
            Change::AddFilter { query, filter, optional_param } => {
                add_filter(query.find_mut(document)?, "where", filter.clone())?;
                if let Some(name) = optional_param {
                    let mut params = items(take(document, &key("params")));
                    put(
                        params.push_mut(object("name", name.as_str().into())),
                        "optional",
                        true.into(),
                    )?;
                    put(document, "params", Value::Array(params))?;
                }
            }
        }
        Some(())
    }
}

fn key(name: &'static str) -> NodePath {
    NodePath::default().key(name)
}

fn object(name: &str, value: Value) -> Value {
    Value::Object(vec![(name.to_owned(), value)])
}

fn items(list: Option<Value>) -> Vec<Value> {
    if let Some(Value::Array(items)) = list { items } else { Vec::new() }
}

fn put(owner: &mut Value, name: &str, value: Value) -> Option<()> {
    let Value::Object(entries) = owner else { return None };
    entries.push((name.to_owned(), value));
    Some(())
}

/// Removes a part from its list or its object.
fn take(document: &mut Value, path: &NodePath) -> Option<Value> {
    let (last, parent) = path.steps().split_last()?;
    match (parent.iter().copied().collect::<NodePath>().find_mut(document)?, last) {
        (Value::Array(items), Step::Index(index)) => {
            (*index < items.len()).then(|| items.remove(*index))
        }
        (Value::Object(entries), Step::Key(name)) => {
            Some(entries.remove(entries.iter().position(|(own, _)| own == name)?).1)
        }
        _ => None,
    }
}

fn add_filter(owner: &mut Value, clause: &'static str, filter: Value) -> Option<()> {
    let Some(mut present) = take(owner, &key(clause)) else { return put(owner, clause, filter) };
    let mut members =
        take(&mut present, &key("all")).map_or_else(|| vec![present], |all| items(Some(all)));
    members.push(filter);
    put(owner, clause, object("all", Value::Array(members)))
}
