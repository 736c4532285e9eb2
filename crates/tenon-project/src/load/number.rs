//! Numbers as people write them, read without a double.

use std::borrow::Cow;
use std::net::Ipv4Addr;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    pub(super) const ALL: [Self; 2] = [Self::Point, Self::Comma];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }
}

const UNITS: [char; 11] = ['$', '€', '£', '¥', '₹', '₽', '₩', '₺', '₪', '₴', '%'];

/// Beyond any double.
const GREATEST_EXPONENT: u16 = 400;

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Number {
    /// Such as `-1234.5` or `inf`: no groups, no exponent and no spare zeros.
    pub(super) text: String,
    pub(super) unit: Option<char>,
    /// Written with exactly two places, as money is, even if they are zeros.
    pub(super) has_cents: bool,
    pub(super) has_exponent: bool,
    pub(super) has_leading_zero: bool,
    /// It is as likely a phone number, an address or a part's code.
    pub(super) may_be_code: bool,
}

impl Number {
    /// Reads `1,234.5`, `1 234`, `(7.25)`, `7.25-`, `$12`, `1.5e3` and their kin.
    pub(super) fn read(written: &str, mark: DecimalMark) -> Option<Self> {
        let written = in_ascii(written)?;
        let mut number = Self::default();
        let (is_negative, body) = number.strip_sign_and_unit(&written)?;
        let sign = if is_negative { "-" } else { "" };
        if ["inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(body)) {
            return Some(Self { text: format!("{sign}inf"), ..number });
        }
        let (point, group) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
        let (mantissa, exponent) = match body.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, Some(exponent)),
            None => (body, None),
        };
        let (grouped, fraction) = match mantissa.split_once(point) {
            Some((_, "")) => return None,
            Some(parts) => parts,
            None => (mantissa, ""),
        };
        let whole = ungrouped(grouped, group)?;
        if !is_digits(fraction) || whole.len() + fraction.len() == 0 {
            return None;
        }
        let shift = exponent.map_or(Some(0), |exponent| exponent.parse::<i16>().ok());
        let shift = shift.filter(|shift| shift.unsigned_abs() <= GREATEST_EXPONENT)?;
        number.text = plain(sign, &whole, fraction, shift);
        number.has_exponent = exponent.is_some();
        number.has_cents = fraction.len() == 2 && exponent.is_none();
        number.has_leading_zero = whole.len() > 1 && whole.starts_with('0');
        number.may_be_code = fraction.is_empty()
            && (written.starts_with('(')
                || (written.starts_with('+') && whole.len() > 6)
                || exponent.is_some_and(is_digits)
                || (grouped.len() > whole.len() + 1
                    && (grouped.contains(' ') || grouped.parse::<Ipv4Addr>().is_ok())));
        Some(number)
    }

    fn strip_sign_and_unit<'a>(&mut self, written: &'a str) -> Option<(bool, &'a str)> {
        let (mut body, mut sign) = (written, None);
        loop {
            let (first, last) = (body.chars().next()?, body.chars().next_back()?);
            body = match (first, last) {
                ('0'..='9', '0'..='9') => break,
                ('(', ')') if sign.replace('-').is_none() => &body[1..body.len() - 1],
                ('-' | '+', _) if sign.replace(first).is_none() => &body[1..],
                _ if UNITS.contains(&first) && self.unit.replace(first).is_none() => {
                    body[first.len_utf8()..].trim_start()
                }
                _ if UNITS.contains(&last) && self.unit.replace(last).is_none() => {
                    body[..body.len() - last.len_utf8()].trim_end()
                }
                (_, '-') if sign.replace('-').is_none() => &body[..body.len() - 1],
                _ => break,
            };
        }
        Some((sign == Some('-'), body))
    }

    pub(super) fn is_infinite(&self) -> bool {
        self.text.ends_with("inf")
    }

    /// How many digits it has before the point, and after it.
    pub(super) fn digits(&self) -> (usize, usize) {
        let (whole, fraction) = self.text.split_once('.').unwrap_or((&self.text, ""));
        (whole.trim_start_matches(['-', '0']).len(), fraction.len())
    }

    /// Whether a double gives the same digits back.
    pub(super) fn is_double(&self) -> bool {
        const ALWAYS_KEPT: usize = 15;
        self.text.len() <= ALWAYS_KEPT
            || self.text.parse::<f64>().is_ok_and(|double| double.to_string() == self.text)
    }
}

/// With wide digits and the typographic minus replaced. `None` for what is plainly a word.
fn in_ascii(text: &str) -> Option<Cow<'_, str>> {
    if text.starts_with(|first: char| first.is_alphabetic() && !matches!(first, 'i' | 'I')) {
        return None;
    }
    let narrow = |character| match character {
        '−' | '–' => '-',
        '！'..='～' => char::from_u32(u32::from(character) - 0xfee0).unwrap_or(character),
        other => other,
    };
    Some(if text.is_ascii() { text.into() } else { text.chars().map(narrow).collect() })
}

pub(super) fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits of `1,234,567`, or of India's `12,34,567`.
fn ungrouped(text: &str, group_mark: char) -> Option<Cow<'_, str>> {
    let Some(mark) = text.chars().find(|character| !character.is_ascii_digit()) else {
        return Some(text.into());
    };
    if mark != group_mark && !matches!(mark, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’')
    {
        return None;
    }
    let groups: Vec<_> = text.split(mark).collect();
    let [first, middle @ .., last] = groups.as_slice() else { return None };
    let are_all = |size: usize| {
        (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size)
    };
    let is_grouped = last.len() == 3 && (are_all(3) || (mark == ',' && are_all(2)));
    let digits = groups.concat();
    (is_grouped && is_digits(&digits) && !first.starts_with('0')).then(|| digits.into())
}

fn plain(sign: &str, whole: &str, fraction: &str, shift: i16) -> String {
    if shift != 0 {
        let zeros = "0".repeat(shift.unsigned_abs().into());
        let digits = [&zeros, whole, fraction, &zeros].concat();
        let point = (zeros.len() + whole.len()).saturating_add_signed(shift.into());
        return plain(sign, &digits[..point], &digits[point..], 0);
    }
    match (whole.trim_start_matches('0'), fraction.trim_end_matches('0')) {
        ("", "") => "0".to_owned(),
        (whole, "") => [sign, whole].concat(),
        ("", fraction) => [sign, "0.", fraction].concat(),
        (whole, fraction) => [sign, whole, ".", fraction].concat(),
    }
}
