//! The records of JSON: one a line, in a list, or in a list under a key.

mod scanner;

use std::ops::ControlFlow;

use indexmap::IndexSet;
use tenon_core::Value;

use self::scanner::Scanner;
use super::text::Encoded;
use super::{Cell, Each, Outline, Record};
use crate::load::options::{Kind, Reading};
use crate::load::remark::{Checked, Place, Remark};
use crate::load::work::Meter;

/// Where ClickHouse's envelope and many web services put their rows.
const USUAL_KEY: &str = "data";

const MOST_CHOICES: usize = 8;

pub(super) struct Json {
    pub(super) encoded: Encoded,
    /// Under which the file's one object has the records.
    key: Option<String>,
}

pub(super) fn starts_as_json(text: &str) -> bool {
    match text.trim_start().strip_prefix('[') {
        Some(list) => list.trim_start().starts_with(['{', '[', ']', '"']),
        None => text.trim_start().starts_with('{'),
    }
}

impl Json {
    pub(super) fn inspect(
        encoded: Encoded,
        kind: Kind,
        reading: &Reading,
        meter: &Meter,
        notes: &mut Vec<Remark>,
    ) -> Checked<Self> {
        let lists = match kind {
            Kind::Json => lists_of_sole_object(&mut Scanner::new(encoded.open(meter)?))?,
            _ => Vec::new(),
        };
        let offering = |remark: Remark, chosen: &str| {
            let others = lists.iter().filter(|key| *key != chosen).take(MOST_CHOICES);
            let remark = others
                .fold(remark, |remark, key| remark.offer(format!("Load {key}"), "records", key));
            remark.offer("Load the whole object as one row", "records", "")
        };
        let key = match (reading.records.as_ref(), &lists[..]) {
            (Some(given), _) if given.is_empty() => None,
            (Some(given), _) if lists.contains(given) => Some(given.clone()),
            (Some(given), _) => {
                return Err(offering(
                    Remark::new(format!("It has no list of objects under `{given}`.")),
                    "",
                ));
            }
            (None, []) => None,
            (None, _) if lists.iter().any(|key| key == USUAL_KEY) => Some(USUAL_KEY.to_owned()),
            (None, [only]) => {
                notes.push(offering(
                    Remark::new(format!("The rows are the items of `{only}`.")),
                    only,
                ));
                Some(only.clone())
            }
            (None, _) => {
                return Err(offering(Remark::new("It holds more than one list of objects."), ""));
            }
        };
        Ok(Self { encoded, key })
    }

    pub(super) fn read(&self, meter: &Meter, each: Each<'_>) -> Checked<Outline> {
        let mut scanner = Scanner::new(self.encoded.open(meter)?);
        let mut names = IndexSet::new();
        let mut pass_on =
            |value, place| each(Record { place, cells: cells(value, place, &mut names)? });
        if let Some(key) = &self.key {
            scanner.expect(b'{')?;
            while scanner.key()? != *key {
                scanner.skip_value(0)?;
            }
        }
        if scanner.peek()? == Some(b'[') {
            read_list(&mut scanner, &mut pass_on)?;
            if self.key.is_none() && scanner.peek()?.is_some() {
                let message =
                    "there is more after the list has ended. Keep one list, or one object a line.";
                return Err(Remark::at(Place::Line(scanner.line()), message));
            }
        } else {
            while scanner.peek()?.is_some() {
                let place = Place::Line(scanner.line());
                let value = scanner.value()?;
                if !matches!(value, Value::Object(_)) {
                    return Err(Remark::at(place, r#"there is no object such as {"id": 1}."#));
                } else if pass_on(value, place)?.is_break() {
                    break;
                }
            }
        }
        Ok(Outline { names: names.into_iter().collect(), notes: Vec::new() })
    }
}

fn read_list(
    scanner: &mut Scanner,
    pass_on: &mut dyn FnMut(Value, Place) -> Checked<ControlFlow<()>>,
) -> Checked<()> {
    scanner.expect(b'[')?;
    for number in 1.. {
        if scanner.peek()?.is_none_or(|next| next == b']') {
            break;
        }
        let place = Place::Item { line: scanner.line(), number };
        if pass_on(scanner.value()?, place)?.is_break() {
            break;
        }
    }
    scanner.expect(b']')
}

/// The keys that hold lists of objects, if the file is one object.
fn lists_of_sole_object(scanner: &mut Scanner) -> Checked<Vec<String>> {
    let mut lists = Vec::new();
    if scanner.peek()? != Some(b'{') {
        return Ok(lists);
    }
    scanner.expect(b'{')?;
    while scanner.peek()? != Some(b'}') {
        let key = scanner.key()?;
        let is_list = scanner.peek()? == Some(b'[');
        if is_list {
            scanner.expect(b'[')?;
            let next = scanner.peek()?;
            if next == Some(b'{') || (key == USUAL_KEY && next == Some(b']')) {
                lists.push(key);
            }
        }
        scanner.skip_value(is_list.into())?;
    }
    scanner.expect(b'}')?;
    Ok(if scanner.peek()?.is_none() { lists } else { Vec::new() })
}

/// A record's values in the order of `names`, which gains the keys that are new.
fn cells(record: Value, place: Place, names: &mut IndexSet<String>) -> Checked<Vec<Cell>> {
    let entries = match record {
        Value::Object(entries) => entries,
        Value::Array(items) => {
            (1..).map(|number: usize| format!("column_{number}")).zip(items).collect()
        }
        single => vec![("value".to_owned(), single)],
    };
    let mut cells = Vec::new();
    for (key, value) in entries {
        let (index, _) = names.insert_full(key);
        cells.resize(cells.len().max(index + 1), Cell::Empty);
        if std::mem::replace(&mut cells[index], Cell::exact(value)) != Cell::Empty {
            return Err(Remark::at(
                place,
                format!("an object has `{}` twice. Keep one.", names[index]),
            ));
        }
    }
    Ok(cells)
}
