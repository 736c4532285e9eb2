//! Regular expressions for values that travel as text, since JSON Schema bounds only numbers.

use jiff::civil::Date;
use tenon_core::DataType;

const MIDNIGHT: &str = r"([ T]00:00:00(\.0{1,9})?Z?)?";
const OFFSET: &str = "(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])";

/// The one way in which the API takes text of this type, whatever its value. Forms take more.
pub fn spelling(data_type: &DataType) -> Option<String> {
    const DAY: &str = "[0-9]{4}-[0-9]{2}-[0-9]{2}";
    let body = match data_type.inner() {
        DataType::Int { .. } | DataType::Interval(_) => "0|-?[1-9][0-9]*".to_owned(),
        DataType::Decimal { .. } => r"(0|-?[1-9][0-9]*)(\.[0-9]+)?|-0\.0*[1-9][0-9]*".to_owned(),
        float if float.is_float() => r"-?[0-9]+(\.[0-9]+)?".to_owned(),
        DataType::Date | DataType::Date32 => format!("{DAY}{MIDNIGHT}"),
        moment if moment.is_date_time() => format!("{DAY}({}{OFFSET}?)?", time_of_day(9)),
        DataType::Time => clock(0),
        DataType::Time64 { precision } => clock(*precision),
        DataType::Uuid => "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}".to_owned(),
        DataType::Ipv4 => "[0-9.]+".to_owned(),
        DataType::Ipv6 => "[0-9a-fA-F]*:[0-9a-fA-F:.]+".to_owned(),
        _ => return None,
    };
    Some(anchored(&[body]))
}

/// Numbers from `least` to `greatest`, which have no exponent and at most `scale` decimals.
pub(super) fn numbers(least: &str, greatest: &str, scale: usize) -> String {
    let mut signs = Vec::new();
    if !greatest.starts_with('-') {
        signs.extend(magnitudes(if least.starts_with('-') { "0" } else { least }, greatest, scale));
    }
    if let Some(farthest) = least.strip_prefix('-') {
        let step = if scale == 0 { "1".to_owned() } else { format!("0.{:0>scale$}", 1) };
        let nearest = greatest.strip_prefix('-').unwrap_or(&step);
        signs.push(format!("-{}", group(&magnitudes(nearest, farthest, scale))));
    }
    anchored(&signs)
}

/// Days from `first` to `last`, also as the midnight that JavaScript writes for one.
pub(super) fn dates(first: Date, last: Date) -> String {
    anchored(&[format!("{}{MIDNIGHT}", days(first, last))])
}

/// Moments on the days from `first` to `last`. On those two an offset could carry one past a
/// bound, so they are given none.
pub(super) fn moments(first: Date, last: Date, precision: u8) -> String {
    let time = time_of_day(precision);
    let mut alternatives = vec![format!("({first}|{last})({time}Z?)?")];
    if let (Ok(second), Ok(last_but_one)) = (first.tomorrow(), last.yesterday())
        && second <= last_but_one
    {
        alternatives.insert(0, format!("{}({time}{OFFSET}?)?", days(second, last_but_one)));
    }
    anchored(&alternatives)
}

fn time_of_day(precision: u8) -> String {
    format!("[ T]([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9]{})?", fraction(precision.into()))
}

fn clock(precision: u8) -> String {
    format!("-?[0-9]{{1,3}}:[0-5][0-9]:[0-5][0-9]{}", fraction(precision.into()))
}

/// Up to three zeros always fit, since JavaScript writes milliseconds.
fn fraction(digits: usize) -> String {
    match digits {
        0 => r"(\.0{1,3})?".to_owned(),
        1..3 => format!(r"(\.[0-9]{{1,{digits}}}0{{0,{}}})?", 3 - digits),
        _ => format!(r"(\.[0-9]{{1,{digits}}})?"),
    }
}

fn magnitudes(least: &str, greatest: &str, scale: usize) -> Vec<String> {
    let padded = |number: &str| {
        let (whole, decimals) = number.split_once('.').unwrap_or((number, ""));
        let point = if scale == 0 { "" } else { "." };
        (whole.len(), format!("{whole}{point}{decimals:0<scale$}"))
    };
    let ((shortest, least), (longest, greatest)) = (padded(least), padded(greatest));
    if shortest == longest {
        return vec![between(&least, &greatest, false)];
    }
    let mut alternatives = vec![between(&least, &all('9', &least), false)];
    if longest - shortest > 1 {
        let decimals = any_digits(&least[shortest..], false);
        alternatives.push(format!("[1-9][0-9]{{{shortest},{}}}{decimals}", longest - 2));
    }
    alternatives.push(between(&format!("1{}", all('0', &greatest[1..])), &greatest, false));
    alternatives
}

/// Digits from `low` to `high`, which have the same length and their point in the same place.
/// `may_end` says that a decimal has been read, so that the zeros that follow may be left out.
fn between(low: &str, high: &str, may_end: bool) -> String {
    let is_zero = low == all('0', low);
    if is_zero && high == all('9', high) {
        return any_digits(low, may_end);
    }
    let is_at_point = low.starts_with('.');
    let text = match is_at_point {
        true => format!(r"\.{}", group(&branches(&low[1..], &high[1..], true))),
        false => group(&branches(low, high, may_end)),
    };
    if is_zero && (may_end || is_at_point) { format!("({text})?") } else { text }
}

/// The alternatives for the first digit, each with what may follow it.
fn branches(low: &str, high: &str, is_decimal: bool) -> Vec<String> {
    let (from, to) = (low.as_bytes()[0], high.as_bytes()[0]);
    let (zeros, nines) = (all('0', &low[1..]), all('9', &low[1..]));
    let rest_of = |digit| {
        let low = if digit == from { &low[1..] } else { &zeros };
        (low, if digit == to { &high[1..] } else { &nines })
    };
    let digits = Vec::from_iter(from..=to);
    let branch = |run: &[u8]| {
        let (low, high) = rest_of(run[0]);
        let class = match (char::from(run[0]), char::from(run[run.len() - 1])) {
            (only, last) if only == last => only.to_string(),
            (first, last) => format!("[{first}-{last}]"),
        };
        class + &between(low, high, is_decimal)
    };
    digits.chunk_by(|&one, &next| rest_of(one) == rest_of(next)).map(branch).collect()
}

/// Any digits in the places that `template` has.
fn any_digits(template: &str, may_end: bool) -> String {
    let (whole, decimals) = template.split_once('.').unwrap_or((template, ""));
    let whole = match (whole.len(), may_end) {
        (0, _) => String::new(),
        (count, true) => format!("[0-9]{{0,{count}}}"),
        (1, false) => "[0-9]".to_owned(),
        (count, false) => format!("[0-9]{{{count}}}"),
    };
    if decimals.is_empty() { whole } else { format!(r"{whole}(\.[0-9]{{1,{}}})?", decimals.len()) }
}

fn all(digit: char, template: &str) -> String {
    template.chars().map(|place| if place == '.' { '.' } else { digit }).collect()
}

fn days(first: Date, last: Date) -> String {
    let in_year = |year: i16| {
        let month = |month: i8| {
            let start = Date::new(year, month, 1).ok()?;
            let (from, to) = (start.max(first), start.last_of_month().min(last));
            // The leap day has an alternative of its own, which makes most years alike.
            let to_day = if month == 2 { to.day().min(28) } else { to.day() };
            (from <= to && from.day() <= to_day).then(|| (month, (from.day(), to_day)))
        };
        Vec::from_iter((1..=12).filter_map(month))
    };
    let years = Vec::from_iter((first.year()..=last.year()).map(|year| (year, in_year(year))));
    let alike = years.chunk_by(|one, next| one.1 == next.1).filter(|run| !run[0].1.is_empty());
    let run = |run: &[(i16, Vec<_>)]| {
        let years = between(&run[0].0.to_string(), &run[run.len() - 1].0.to_string(), false);
        format!("{years}-{}", months(run[0].1.clone()))
    };
    let mut alternatives = Vec::from_iter(alike.map(run));

    let has_leap_day = |year: &i16| Date::new(*year, 2, 29).is_ok_and(|d| first <= d && d <= last);
    let leap_years = Vec::from_iter((first.year()..=last.year()).filter(has_leap_day));
    let decade = |years: &[i16]| {
        let last_digits: String = years.iter().map(|year| (year % 10).to_string()).collect();
        format!("{}[{last_digits}]", years[0] / 10)
    };
    let decades = Vec::from_iter(leap_years.chunk_by(|a, b| a / 10 == b / 10).map(decade));
    alternatives.extend((!decades.is_empty()).then(|| format!("{}-02-29", group(&decades))));
    group(&alternatives)
}

/// Each month has its first and its last day.
fn months(mut months: Vec<(i8, (i8, i8))>) -> String {
    months.sort_by_key(|(_, days)| *days);
    let alike = |run: &[(i8, (i8, i8))]| {
        let names = Vec::from_iter(run.iter().map(|(month, _)| format!("{month:02}")));
        let (from, to) = run[0].1;
        format!("{}-{}", group(&names), between(&format!("{from:02}"), &format!("{to:02}"), false))
    };
    group(&Vec::from_iter(months.chunk_by(|one, next| one.1 == next.1).map(alike)))
}

fn group(alternatives: &[String]) -> String {
    match alternatives {
        [only] => only.clone(),
        _ => format!("({})", alternatives.join("|")),
    }
}

fn anchored(alternatives: &[String]) -> String {
    format!("^({})$", alternatives.join("|"))
}

#[cfg(test)]
mod tests {
    use regex_lite::Regex;

    use super::*;

    #[test]
    fn a_range_of_numbers_takes_those_inside_it_and_no_others() {
        let ends = [-12_345, -1000, -101, -7, -1, 0, 1, 9, 10, 99, 250, 800, 1000, 12_345];
        for (scale, unit) in [(0, 1), (2, 100)] {
            let written = |count: i32| match (scale, if count < 0 { "-" } else { "" }) {
                (0, _) => count.to_string(),
                (_, sign) => format!("{sign}{}.{:02}", count.abs() / unit, count.abs() % unit),
            };
            let tried = Vec::from_iter(ends.iter().flat_map(|end| end - 11..=end + 11));
            for (index, &least) in ends.iter().enumerate() {
                for &greatest in &ends[index..] {
                    let pattern = numbers(&written(least), &written(greatest), scale);
                    let regex = Regex::new(&pattern).unwrap();
                    for &count in &tried {
                        let (text, is_inside) =
                            (written(count), (least..=greatest).contains(&count));
                        assert_eq!(regex.is_match(&text), is_inside, "{text} in {pattern}");
                        if scale > 0 {
                            let short = text.trim_end_matches('0').trim_end_matches('.');
                            assert_eq!(regex.is_match(short), is_inside, "{short} in {pattern}");
                        }
                    }
                }
            }
        }
    }

    #[test]
    fn a_range_of_dates_takes_the_days_of_the_calendar() {
        let (first, last) = (Date::constant(2095, 11, 17), Date::constant(2104, 2, 29));
        let regex = Regex::new(&dates(first, last)).unwrap();
        for (year, month) in (2094..=2105).flat_map(|year| (0..=13).map(move |m| (year, m))) {
            for day in [0, 1, 16, 17, 28, 29, 30, 31, 32] {
                let is_inside = Date::new(year, month, day).is_ok_and(|d| first <= d && d <= last);
                let text = format!("{year}-{month:02}-{day:02}");
                assert_eq!(regex.is_match(&text), is_inside, "{text}");
            }
        }
    }
}
