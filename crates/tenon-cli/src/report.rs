//! Messages, reports that point into a file, and exit codes.

use std::fmt::Display;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;

use miette::{GraphicalReportHandler, LabeledSpan, MietteDiagnostic, NamedSource, Report};
use tenon_core::{Diagnostic, Severity, json};
use tenon_project::{BrokenFile, ErrorKind, TextFile, write_atomically};

use crate::secrets::WHERE_FROM;

/// What shells report for a command that Ctrl+C ended.
pub(crate) const INTERRUPTED: u8 = 130;

/// Why a command ends before its work is done.
pub(crate) enum Failure {
    Project(tenon_project::Error),
    Refused(String),
    /// The reasons have been printed.
    Reported,
    Usage(String),
    /// Whoever read the rows has had enough, as `head` does. That is no fault.
    OutputClosed,
    Interrupted,
}

impl<E: Into<tenon_project::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        let error = error.into();
        if error.kind() == ErrorKind::OutputClosed {
            Self::OutputClosed
        } else {
            Self::Project(error)
        }
    }
}

impl Failure {
    /// For `map_err`: an error of this kind also names the flag that gets past it.
    pub(crate) fn advising(kind: ErrorKind, advice: &str) -> impl Fn(tenon_project::Error) -> Self {
        move |error| match error.to_string() {
            _ if error.kind() != kind => error.into(),
            list if list.contains('\n') => Self::Refused(format!("{list}\n{advice}")),
            line => Self::Refused(format!("{line} {advice}")),
        }
    }

    pub(crate) fn report(self) -> ExitCode {
        match self {
            Self::Project(error) => match error.broken_file() {
                Some(file) => point_into(file, Severity::Error, None),
                None if error.needs_secrets() => say(format!("error: {error}\n{WHERE_FROM}")),
                None => say(format!("error: {error}")),
            },
            Self::Refused(message) => say(format!("error: {message}")),
            Self::Reported => {}
            Self::Usage(message) => {
                say(format!("error: {message}"));
                return ExitCode::from(2);
            }
            Self::OutputClosed => return ExitCode::SUCCESS,
            Self::Interrupted => {
                say("Cancelled.");
                return ExitCode::from(INTERRUPTED);
            }
        }
        ExitCode::FAILURE
    }
}

/// Writes a result to stdout. If its reader has left, the command still does the rest of its work
/// and exits as that went.
pub(crate) fn print(text: impl Display) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match write!(out, "{text}").and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Refused(format!("Cannot write the result: {error}.")))
        }
        _ => Ok(()),
    }
}

/// Writes what `--json` asks for.
pub(crate) fn print_json(report: serde_json::Value) -> Result<(), Failure> {
    print(format_args!("{report:#}\n"))
}

/// Writes a result to a file, making its folder if need be, or else to stdout.
pub(crate) fn deliver(text: &str, out: Option<&Path>) -> Result<(), Failure> {
    let Some(path) = out else { return print(text) };
    if let Some(folder) = path.parent() {
        // If this fails, so does the save, which says why.
        std::fs::create_dir_all(folder).ok();
    }
    Ok(write_atomically(path, text.as_bytes())?)
}

/// Writes a line of a report to stdout.
pub(crate) fn print_line(line: impl Display) -> Result<(), Failure> {
    print(harmless(&format!("{line}\n")))
}

/// Writes a line to stderr. If that fails there is nowhere left to say so.
pub(crate) fn say(message: impl Display) {
    writeln!(io::stderr(), "{}", harmless(&message.to_string())).ok();
}

pub(crate) fn warn(message: impl Display) {
    say(format!("warning: {message}"));
}

/// `3 rows`, `1 row`.
pub(crate) fn count(number: u64, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

/// Shows diagnostics on their places in a query's file, and fails if one is an error.
pub(crate) fn in_query(file: Option<&TextFile>, all: &[Diagnostic]) -> Result<(), Failure> {
    show_first(all, |diagnostic| match file {
        Some(file) => {
            let span = json::locate(&file.text, &diagnostic.path, diagnostic.span.clone());
            show(diagnostic, file, span);
        }
        None => say(diagnostic),
    });
    if all.iter().any(Diagnostic::is_error) { Err(Failure::Reported) } else { Ok(()) }
}

/// Shows an import's refusals on their places in the SQL.
pub(crate) fn in_sql(file: &TextFile, refusals: &[Diagnostic]) -> Failure {
    show_first(refusals, |refusal| show(refusal, file, refusal.span.clone()));
    Failure::Reported
}

/// Errors first, and no more than a person would read.
fn show_first(all: &[Diagnostic], show: impl Fn(&Diagnostic)) {
    const MOST_SHOWN: usize = 20;
    let (errors, others): (Vec<_>, Vec<_>) = all.iter().partition(|each| each.is_error());
    errors.into_iter().chain(others).take(MOST_SHOWN).for_each(show);
    if all.len() > MOST_SHOWN {
        say(format!("... and {} more.", all.len() - MOST_SHOWN));
    }
}

fn show(diagnostic: &Diagnostic, file: &TextFile, span: Option<Range<usize>>) {
    let Diagnostic { message, severity, did_you_mean, fix, .. } = diagnostic;
    let help = did_you_mean.as_ref().map(|name| format!("Did you mean `{name}`?"));
    let help = help.or_else(|| fix.as_ref().map(|fix| fix.label.clone()));
    let span = span.filter(|span| file.text.get(span.clone()).is_some()).unwrap_or_default();
    point_into(&BrokenFile::at(&file.path, &file.text, span, message), *severity, help);
}

fn point_into(file: &BrokenFile, severity: Severity, help: Option<String>) {
    const LONGEST_LINE: usize = 500;
    let mut diagnostic = MietteDiagnostic::new(harmless(&file.to_string()));
    diagnostic.help = help.as_deref().map(harmless);
    diagnostic.severity = Some(match severity {
        Severity::Error => miette::Severity::Error,
        Severity::Warning => miette::Severity::Warning,
        Severity::Note => miette::Severity::Advice,
    });
    let excerpt = file.excerpt.as_ref();
    let report = match excerpt
        .filter(|(text, _)| text.lines().all(|line| line.len() < LONGEST_LINE))
    {
        Some((text, span)) => {
            // Of a part that takes several lines, the first is enough.
            let length = text[span.clone()].lines().next().map_or(0, str::len);
            let label = LabeledSpan::new_primary_with_span(None, (span.start, length));
            let source = NamedSource::new(harmless(&file.path.to_string_lossy()), harmless(text));
            Report::new(diagnostic.with_label(label)).with_source_code(source)
        }
        None => Report::new(diagnostic),
    };
    let mut rendered = String::new();
    let handler = GraphicalReportHandler::new().with_wrap_lines(false);
    match handler.render_report(&mut rendered, report.as_ref()) {
        Ok(()) => drop(io::stderr().write_all(rendered.as_bytes())),
        Err(_) => say(file),
    }
}

/// Text from a file or a server, with nothing that steers a terminal. Byte offsets are kept.
pub(crate) fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_ascii_control() && !c.is_ascii_whitespace(), " ")
}

/// The xlsx library panics on a full disk. That comes back as an error, and needs no other report.
pub(crate) fn hush_handled_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let is_xlsx = panic.location().is_some_and(|at| at.file().contains("rust_xlsxwriter"));
        if !(is_xlsx && panic.payload_as_str().is_some_and(|words| words.contains("Os { code: "))) {
            usual(panic);
        }
    }));
}
