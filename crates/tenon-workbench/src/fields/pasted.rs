//! A list of values as it is copied from a spreadsheet.

use std::collections::HashSet;

use tenon_core::{DataType, Value};

use crate::api::{Input, InputKind, PastedList};
use crate::words;

const MOST_PROBLEMS: usize = 3;

/// Splits the text into values, and checks each against the box that it was pasted into.
pub(crate) fn read(text: &str, input: &Input) -> PastedList {
    let data_type: Option<DataType> = input.data_type.parse().ok();
    let is_text = data_type.as_ref().is_none_or(DataType::is_text);
    let choices: HashSet<_> = input.choices.iter().map(String::as_str).collect();
    let problem = |cell: &str| match &data_type {
        _ if input.kind == InputKind::Choice => (!choices.contains(cell))
            .then(|| format!("`{}` is not one of the choices.", words::shortened(cell))),
        Some(known) => misfit(cell, known),
        None => None,
    };
    let cells = cells(text, is_text || choices.contains(text.trim()));
    let (mut list, mut notes) = (PastedList::default(), Vec::new());
    let (mut seen, mut repeats, mut bad) = (HashSet::new(), 0, 0);
    for (index, (line, cell)) in cells.iter().enumerate() {
        match problem(cell) {
            None if seen.insert(cell) => list.values.push(cell.clone()),
            None => repeats += 1,
            Some(_) if index == 0 && cells.len() > 1 && is_heading(cell, input) => {
                notes.push(format!("the heading `{}`", words::shortened(cell)));
            }
            Some(why) => {
                bad += 1;
                list.problems.extend((bad <= MOST_PROBLEMS).then(|| format!("Line {line}: {why}")));
            }
        }
    }
    if bad > MOST_PROBLEMS {
        let others = words::counted((bad - MOST_PROBLEMS) as u64, "more value");
        list.problems.push(format!("And {others}."));
    }
    notes.extend((repeats > 0).then(|| words::counted(repeats, "repeat")));
    list.note = (!notes.is_empty()).then(|| format!("Left out {}.", notes.join(" and ")));
    list
}

/// Each cell that is not blank, with its line. In a column, a comma is part of its cell.
fn cells(text: &str, may_hold_commas: bool) -> Vec<(usize, String)> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let is_sentence = !may_hold_commas && !text.trim().contains(['\n', '\t']);
    let mut cells = Vec::new();
    for (index, line) in text.lines().enumerate() {
        for cell in line.split(if is_sentence { ',' } else { '\t' }).map(str::trim) {
            let cell = if may_hold_commas { cell } else { cell.trim_end_matches(',') };
            let quoted = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            let cell = quoted.map_or_else(|| cell.to_owned(), |inner| inner.replace("\"\"", "\""));
            cells.extend((!cell.is_empty()).then_some((index + 1, cell)));
        }
    }
    cells
}

fn misfit(cell: &str, data_type: &DataType) -> Option<String> {
    if data_type.is_integer() && cell.contains("E+") {
        return Some(format!(
            "`{}` was rounded by the spreadsheet. Format its column as text, and copy it again.",
            words::shortened(cell)
        ));
    }
    let checked = Value::from_input(cell, data_type).and_then(|value| value.check(data_type));
    checked.err().map(|error| error.message)
}

/// A word above values that are not words. Among choices, it is as likely a misspelt one.
fn is_heading(cell: &str, input: &Input) -> bool {
    input.kind != InputKind::Choice && !cell.contains(|c: char| c.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use tenon_core::Op;

    use super::*;
    use crate::fields::inputs::for_operator;

    fn pasted(text: &str, data_type: &str) -> PastedList {
        read(text, &for_operator(Op::In, Some(&data_type.parse().unwrap())))
    }

    #[test]
    fn a_column_a_row_and_a_sentence_give_the_same_values() {
        for text in
            ["\u{feff}7\r\n\r\n 8 \r\n9\r\n", "7\r8\r9", "7\t8\t9\n", "7, 8,9", "7,\n8,\n\"9\""]
        {
            assert_eq!(pasted(text, "UInt8").values, ["7", "8", "9"], "{text:?}");
        }
        assert_eq!(
            pasted("Doe, J\n\"a \"\"b\"\"\"\n007", "String").values,
            ["Doe, J", "a \"b\"", "007"]
        );
        let list = pasted("Customer id\n7\n8\n7", "UInt8");
        assert_eq!(list.note.unwrap(), "Left out the heading `Customer id` and 1 repeat.");
    }

    #[test]
    fn a_bad_value_is_named_by_its_line() {
        let list = pasted("1\n\n1,234\n300\n1.2E+2\nx\n2", "UInt8");
        assert_eq!(list.values, ["1", "2"]);
        let starts = ["Line 3: ", "Line 4: ", "Line 5: `1.2E+2` was rounded", "And 1 more value."];
        assert_eq!(list.problems.len(), starts.len());
        assert!(
            list.problems.iter().zip(starts).all(|(problem, start)| problem.starts_with(start))
        );
        let list = pasted("payd\nnew", "Enum8('paid' = 1, 'new' = 2)");
        assert_eq!(list.problems, ["Line 1: `payd` is not one of the choices."]);
    }
}
