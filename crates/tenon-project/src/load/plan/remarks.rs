//! What the planner says of its decisions, and what it asks.

use tenon_core::DataType;

use super::column::Planner;
use crate::load::infer::Evidence;
use crate::load::moment::{DateOrder, FIRST_SHORT_YEAR};
use crate::load::number::DecimalMark;
use crate::load::profile::Marker;
use crate::load::remark::Remark;
use crate::load::spelling::Settled;
use crate::load::target::Action;

impl<'a> Planner<'a> {
    /// The notes and the problems.
    pub(super) fn finish(mut self) -> (Vec<Remark>, Vec<Remark>) {
        if let Some((column, Marker { first, .. })) = self.missing.first() {
            let others = self.missing.iter().map(|(_, marker)| marker.count).sum::<u64>() - 1;
            let mut texts: Vec<_> =
                self.missing.iter().map(|(_, marker)| &*marker.first.text).collect();
            texts.sort_unstable();
            texts.dedup();
            let which = match others {
                0 => "is read as missing.".to_owned(),
                _ => {
                    format!("is read as missing, as are {others} more (`{}`).", texts.join("`, `"))
                }
            };
            self.notes.push(first.remark(column, which).offer("Keep such words", "null", ""));
        }
        if let [name, others @ ..] = &self.stored_as_text[..] {
            let others = match others.len() {
                0 => "has".to_owned(),
                count => format!("and {count} more have"),
            };
            let note = Remark::new(format!(
                "`{name}` {others} numbers stored as text, which are read as numbers."
            ));
            self.notes.push(note.offer(
                format!("Keep {name} as text"),
                "type",
                format!("{name}=String"),
            ));
        }
        (self.notes, self.problems)
    }

    pub(super) fn explain_inferred(&mut self, evidence: &Evidence<'a>, data_type: &DataType) {
        if data_type.is_text() {
            self.notes.extend(evidence.near_miss());
        } else if data_type.is_number() {
            self.notes.extend(evidence.serial_dates());
            if evidence.profile.texts > 0 && self.findings.source.has_typed_numbers() {
                self.stored_as_text.push(evidence.name);
            }
        }
    }

    pub(super) fn explain_numbers(&mut self, evidence: &Evidence<'_>, mark: Settled<DecimalMark>) {
        let Evidence { name, numbers, profile, .. } = *evidence;
        let expects_points = self.options.decimal.is_none()
            && self.findings.source.expects_decimal_points(self.findings.columns.len());
        let ambiguous = profile.ambiguous_number.as_ref();
        match (mark.doubt, mark.way) {
            (Some(question), _) => match ambiguous.filter(|example| !example.text.contains(',')) {
                Some(example) if expects_points => {
                    let note = example.remark(name, "is read with a decimal point.");
                    self.notes.push(note.offer("The point parts thousands", "decimal", "comma"));
                }
                _ => self.problems.push(self.or_as_text(question, name)),
            },
            // There, `1,2` may as well be a list.
            (None, DecimalMark::Comma) if expects_points => {
                let example =
                    profile.numbers[DecimalMark::Point as usize].fit.misfit.as_ref().or(ambiguous);
                let note =
                    example.map(|example| example.remark(name, "is read with a decimal comma."));
                self.notes.extend(note.map(|note| self.or_as_text(note, name)));
            }
            (None, _) => {}
        }
        if let Some(unit) = numbers.unit {
            let note = Remark::new(format!("`{name}` is read as numbers, without their `{unit}`."));
            self.notes.push(self.or_as_text(note, name));
        }
    }

    pub(super) fn explain_dates(&mut self, evidence: &Evidence<'_>, order: Settled<DateOrder>) {
        let name = evidence.name;
        self.problems.extend(order.doubt.map(|question| self.or_as_text(question, name)));
        if let Some(example) = &evidence.dates.short_year {
            let last = FIRST_SHORT_YEAR + 99;
            let which = format!("has a year of two digits, read as {FIRST_SHORT_YEAR} to {last}.");
            self.notes.push(self.or_as_text(example.remark(name, which), name));
        }
    }

    fn or_as_text(&self, remark: Remark, column: &str) -> Remark {
        match self.target.action {
            Action::Append => remark,
            _ => remark.offer("Keep the column as text", "type", format!("{column}=String")),
        }
    }
}
