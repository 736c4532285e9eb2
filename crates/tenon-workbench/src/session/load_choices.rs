//! The options and the types that the load dialog offers.

use tenon_core::DataType;
use tenon_project::load::Survey;

use crate::api::{LoadOption, LoadSetting};

const TYPES: [&str; 13] = [
    "String",
    "LowCardinality(String)",
    "Int64",
    "UInt32",
    "UInt64",
    "Decimal(18, 2)",
    "Float64",
    "Bool",
    "Date",
    "Date32",
    "DateTime",
    "DateTime64(3)",
    "UUID",
];

const DELIMITERS: [(&str, &str); 5] =
    [(",", "Comma"), (";", "Semicolon"), ("tab", "Tab"), ("|", "Bar"), (" ", "Space")];

const ENCODINGS: [(&str, &str); 12] = [
    ("utf-8", "UTF-8"),
    ("utf-16le", "UTF-16"),
    ("windows-1252", "Western (1252)"),
    ("windows-1250", "Central European (1250)"),
    ("windows-1251", "Cyrillic (1251)"),
    ("windows-1253", "Greek (1253)"),
    ("windows-1254", "Turkish (1254)"),
    ("macintosh", "Mac Roman"),
    ("gbk", "Simplified Chinese (GBK)"),
    ("big5", "Traditional Chinese (Big5)"),
    ("shift_jis", "Japanese (Shift JIS)"),
    ("euc-kr", "Korean (EUC-KR)"),
];

const MOST_HEADER_LINES: u32 = 20;

/// `Nullable` is added by itself where values are missing.
pub(super) fn other_types(current: &DataType) -> Vec<String> {
    let shown = current.to_string();
    let is_current = |name: &str| shown == name || shown == format!("Nullable({name})");
    TYPES.into_iter().filter(|name| !is_current(name)).map(str::to_owned).collect()
}

/// Without a survey the file could not be read, and any option may be the cure.
pub(super) fn options_for(survey: Option<&Survey>) -> Vec<LoadOption> {
    let sheets = survey.and_then(Survey::sheets);
    let is_delimited = survey.is_none_or(Survey::is_delimited);
    let mut options = Vec::new();
    if let Some((names, _)) = sheets {
        options.push(option("sheet", "Sheet", names.iter().map(|name| (name, name))));
    }
    if is_delimited {
        options.push(option("delimiter", "Delimiter", DELIMITERS));
        options.push(option("encoding", "Encoding", ENCODINGS));
    }
    if is_delimited || sheets.is_some() {
        let line =
            |line| (line, if line == 0 { "None".to_owned() } else { format!("Line {line}") });
        options.push(option("header-line", "Header", (0..=MOST_HEADER_LINES).map(line)));
    }
    options.push(option(
        "decimal",
        "Decimal mark",
        [("point", "Point: 1,234.5"), ("comma", "Comma: 1.234,5")],
    ));
    options.push(option(
        "date-order",
        "Dates",
        [("dmy", "Day first"), ("mdy", "Month first"), ("ymd", "Year first")],
    ));
    let mut zones: Vec<_> = jiff::tz::db().available().map(|zone| zone.to_string()).collect();
    zones.retain(|zone| {
        zone.contains('/') && zone.starts_with(char::is_uppercase) && !zone.starts_with("Etc/")
    });
    zones.sort_unstable();
    zones.insert(0, "UTC".to_owned());
    options.push(option("time-zone", "Time zone", zones.iter().map(|zone| (zone, zone))));
    options
}

fn option(
    option: &str,
    label: &str,
    choices: impl IntoIterator<Item = (impl ToString, impl ToString)>,
) -> LoadOption {
    let choices = choices.into_iter().map(|(value, label)| LoadSetting {
        option: option.to_owned(),
        value: value.to_string(),
        label: label.to_string(),
    });
    LoadOption { option: option.to_owned(), label: label.to_owned(), choices: choices.collect() }
}
