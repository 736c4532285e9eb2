//! A result's rows, as the texts that the grid shows.

use std::borrow::Cow;

use tenon_core::{DataType, ResultColumn, Value};

use crate::api::{GridColumn, Row};
use crate::words;

const MOST_ROWS: usize = 100_000;
const MOST_BYTES: usize = 128 << 20;
const NULL: u32 = 1 << 31;

/// All cells share one string, since a `String` each would take more room than most values do.
#[derive(Default)]
pub(crate) struct Sheet {
    pub(crate) columns: Vec<ResultColumn>,
    text: String,
    /// Where each cell ends, row after row, with `NULL` set on those that are.
    ends: Vec<u32>,
}

impl Sheet {
    pub(crate) fn new(columns: Vec<ResultColumn>) -> Self {
        Self { columns, ..Self::default() }
    }

    pub(crate) fn with_rows(columns: Vec<ResultColumn>, rows: &[Vec<Value>]) -> Self {
        let mut sheet = Self::new(columns);
        rows.iter().for_each(|row| sheet.push(row));
        sheet
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len().checked_div(self.columns.len()).unwrap_or(0)
    }

    /// Whether it holds as much as a preview may.
    pub(crate) fn is_full(&self) -> bool {
        self.len() >= MOST_ROWS || self.text.len() + size_of_val(self.ends.as_slice()) >= MOST_BYTES
    }

    pub(crate) fn push(&mut self, row: &[Value]) {
        for (index, column) in self.columns.iter().enumerate() {
            let text = row.get(index).and_then(|value| cell_text(value, &column.data_type));
            self.text.push_str(text.as_deref().unwrap_or_default());
            self.ends.push(self.text.len() as u32 | if text.is_none() { NULL } else { 0 });
        }
    }

    /// `None` is NULL.
    pub(crate) fn cell(&self, row: usize, column: usize) -> Option<&str> {
        let index = row * self.columns.len() + column;
        let end = self.ends.get(index).filter(|end| *end & NULL == 0)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before] & !NULL);
        self.text.get(start as usize..*end as usize)
    }

    pub(crate) fn row(&self, row: usize) -> Row {
        Row((0..self.columns.len()).map(|at| self.cell(row, at).map(str::to_owned)).collect())
    }

    /// A row that is not among the sheet's, such as the totals.
    pub(crate) fn texts(&self, values: &[Value]) -> Row {
        let text = |(value, column): (_, &ResultColumn)| {
            cell_text(value, &column.data_type).map(Cow::into_owned)
        };
        Row(values.iter().zip(&self.columns).map(text).collect())
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name == name)
    }

    pub(crate) fn grid_columns(&self) -> Vec<GridColumn> {
        let column = |ResultColumn { name, data_type, .. }: &ResultColumn| GridColumn {
            name: name.clone(),
            data_type: data_type.to_string(),
            category: words::category(Some(data_type)),
        };
        self.columns.iter().map(column).collect()
    }

    /// The least and the greatest value of a column of numbers or times, and otherwise NULL.
    pub(crate) fn extremes(&self, column: usize) -> (Value, Value) {
        let data_type = &self.columns[column].data_type;
        let is_number = data_type.is_number();
        if !is_number && !data_type.is_date() && !data_type.is_date_time() {
            return (Value::Null, Value::Null);
        }
        // A double settles most pairs, and much sooner than an exact comparison.
        let order = |a: &&str, b: &&str| match (a.parse::<f64>(), b.parse::<f64>()) {
            (Ok(a), Ok(b)) if a != b => a.total_cmp(&b),
            _ if is_number && a != b => {
                Value::from(*a).compare(&Value::from(*b), data_type).unwrap_or_else(|| a.cmp(b))
            }
            _ => a.cmp(b),
        };
        let texts = (0..self.len()).filter_map(|row| self.cell(row, column));
        let texts = texts.filter(|text| !text.ends_with("nan"));
        let value = |text: Option<&str>| text.map_or(Value::Null, Value::from);
        (value(texts.clone().min_by(order)), value(texts.max_by(order)))
    }
}

/// `None` for NULL.
pub(crate) fn cell_text<'a>(value: &'a Value, data_type: &DataType) -> Option<Cow<'a, str>> {
    let mut text = (!value.is_null()).then(|| value.to_text())?;
    // With all of its digits, a decimal lines up with the one above it.
    if let DataType::Decimal { scale: scale @ 1.., .. } = data_type.inner() {
        let text = text.to_mut();
        let point = text.find('.').unwrap_or_else(|| {
            text.push('.');
            text.len() - 1
        });
        let missing = (point + 1 + usize::from(*scale)).saturating_sub(text.len());
        text.extend(std::iter::repeat_n('0', missing));
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_rows_fill_a_sheet_early() {
        let column = ResultColumn::new("text", DataType::String);
        let (mut sheet, row) = (Sheet::new(vec![column]), ["x".repeat(1 << 20).into()]);
        while !sheet.is_full() {
            sheet.push(&row);
        }
        assert_eq!(sheet.len(), 128);
    }
}
