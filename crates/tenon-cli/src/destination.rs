//! The flags that say how a result is written, and where.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tenon_project::output::{Format, Options};

use crate::report::Failure;

#[derive(clap::Args)]
pub(crate) struct Destination {
    /// How to write the rows [default: by the extension of --out, else table]
    #[arg(long, value_parser = format_parser())]
    format: Option<Format>,
    /// Write to a file, which is replaced only by a whole result
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// In csv and tsv, keep a spreadsheet from running text as a formula, and mark the file as UTF-8
    #[arg(long)]
    spreadsheet_safe: bool,
}

impl Destination {
    /// The way to write, and the file unless it is stdout.
    pub(crate) fn settle(self) -> Result<(Options, Option<PathBuf>), Failure> {
        let format = self.format.map_or_else(|| default_format(self.out.as_deref()), Ok)?;
        if format.is_binary() && self.out.is_none() && io::stdout().is_terminal() {
            let name = format.name();
            return Err(Failure::Usage(format!(
                "A terminal cannot show {name}. Add --out FILE.{name}."
            )));
        }
        if self.spreadsheet_safe && !matches!(format, Format::Csv | Format::Tsv | Format::Xlsx) {
            return Err(Failure::Usage("--spreadsheet-safe is for csv and tsv.".to_owned()));
        }
        let mut options = Options::from(format);
        options.spreadsheet_safe = self.spreadsheet_safe;
        Ok((options, self.out))
    }
}

fn default_format(out: Option<&Path>) -> Result<Format, Failure> {
    let Some(path) = out else { return Ok(Format::Table) };
    let extension = path.extension().and_then(|extension| extension.to_str());
    extension.and_then(Format::from_name).ok_or_else(|| {
        let names = Format::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ");
        let path = path.display();
        Failure::Usage(format!("The name {path} does not tell the format. Add --format: {names}."))
    })
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| Format::from_name(&name).ok_or("not a format"))
}
