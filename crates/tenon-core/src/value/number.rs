//! Decimal numbers of any length.

use std::cmp::Ordering;
use std::fmt::{self, Write};

/// `0.DIGITS` times ten to the power of `point`. Equal numbers have equal fields.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Exact {
    is_negative: bool,
    /// No zeros at either end, and so empty for zero.
    digits: String,
    point: i64,
}

impl Exact {
    /// Reads `12`, `-0.5`, `+.5` or `1e3`.
    pub(super) fn parse(text: &str) -> Option<Exact> {
        let text = text.trim();
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, exponent.parse::<i32>().ok()?),
            None => (unsigned, 0),
        };
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let written = [whole, fraction].concat();
        if written.is_empty() || !written.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let significant = written.trim_start_matches('0');
        let digits = significant.trim_end_matches('0').to_owned();
        if digits.is_empty() {
            return Some(Exact { is_negative: false, digits, point: 0 });
        }
        let point = significant.len() as i64 - fraction.len() as i64 + i64::from(exponent);
        Some(Exact { is_negative: text.starts_with('-'), digits, point })
    }

    /// How many digits it needs before the point.
    pub(super) fn whole_digits(&self) -> i64 {
        self.point.max(0)
    }

    /// How many digits it needs after the point.
    pub(super) fn fraction_digits(&self) -> i64 {
        (self.digits.len() as i64 - self.point).max(0)
    }

    /// The number times ten to the power of `places`, if that is a whole number that fits.
    pub(super) fn scaled(&self, places: u8) -> Option<i128> {
        let zeros =
            u32::try_from(self.point + i64::from(places) - self.digits.len() as i64).ok()?;
        let digits = if self.digits.is_empty() { 0 } else { self.digits.parse::<i128>().ok()? };
        let magnitude = digits.checked_mul(10_i128.checked_pow(zeros)?)?;
        Some(if self.is_negative { -magnitude } else { magnitude })
    }
}

impl Ord for Exact {
    fn cmp(&self, other: &Self) -> Ordering {
        fn magnitude(number: &Exact) -> (bool, i64, &str) {
            (!number.digits.is_empty(), number.point, &number.digits)
        }
        match (self.is_negative, other.is_negative) {
            (false, false) => magnitude(self).cmp(&magnitude(other)),
            (true, true) => magnitude(other).cmp(&magnitude(self)),
            (left, right) => right.cmp(&left),
        }
    }
}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Without an exponent, so check the number of digits first.
impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_negative {
            f.write_char('-')?;
        }
        for index in (self.point - 1).min(0)..self.point + self.fraction_digits() {
            if index == self.point {
                f.write_char('.')?;
            }
            let digit = usize::try_from(index).ok().and_then(|i| self.digits.as_bytes().get(i));
            f.write_char(digit.map_or('0', |&digit| digit.into()))?;
        }
        Ok(())
    }
}

/// The least and the greatest value of an integer type.
#[doc(hidden)]
pub fn integer_range(signed: bool, bits: u16) -> (String, String) {
    const HALF: &str =
        "57896044618658097711785492504343953926634992332820282019728792003956564819968";
    const INT256_MAX: &str =
        "57896044618658097711785492504343953926634992332820282019728792003956564819967";
    const UINT256_MAX: &str =
        "115792089237316195423570985008687907853269984665640564039457584007913129639935";
    match (signed, 128_u16.checked_sub(bits.max(1))) {
        (true, Some(spare)) => ((i128::MIN >> spare).to_string(), (i128::MAX >> spare).to_string()),
        (false, Some(spare)) => ("0".to_owned(), (u128::MAX >> spare).to_string()),
        (true, None) => (format!("-{HALF}"), INT256_MAX.to_owned()),
        (false, None) => ("0".to_owned(), UINT256_MAX.to_owned()),
    }
}
