//! The flags that ask for one page of a result, and writing that page.

use std::io;
use std::path::Path;

use clap::value_parser;
use tenon_clickhouse::Page;
use tenon_core::limits::MAX_PAGE_SIZE;
use tenon_project::output::{Encoder, Format, Options};
use tenon_project::{PageRequest, write_atomically};

use crate::report::{Failure, say};

#[derive(clap::Args)]
#[command(next_help_heading = "Pages")]
pub(crate) struct Paging {
    /// Give only this many rows, and the cursors that lead to the others
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..=MAX_PAGE_SIZE))]
    page_size: Option<u64>,
    /// Give the page that follows this cursor
    #[arg(long, value_name = "CURSOR", requires = "page_size", conflicts_with = "before")]
    after: Option<String>,
    /// Give the page that leads up to this cursor
    #[arg(long, value_name = "CURSOR", requires = "page_size")]
    before: Option<String>,
}

impl Paging {
    pub(crate) fn request(self) -> Option<PageRequest> {
        let size = self.page_size?;
        Some(match (self.after, self.before) {
            (Some(cursor), _) => PageRequest::after(size, cursor),
            (_, Some(cursor)) => PageRequest::before(size, cursor),
            _ => PageRequest::first(size),
        })
    }
}

pub(crate) fn write(page: &Page, options: Options, out: Option<&Path>) -> Result<(), Failure> {
    let Page { result, info, .. } = page;
    let has_envelope = options.format == Format::Json;
    let encoder = Encoder::new(options, &result.columns)?.with_page(info);
    match out {
        None => encoder.result(result, &mut io::stdout())?,
        Some(path) => {
            let mut bytes = Vec::new();
            encoder.result(result, &mut bytes)?;
            write_atomically(path, &bytes)?;
        }
    }
    if has_envelope {
        return Ok(());
    }
    if let Some(cursor) = info.start_cursor.as_ref().filter(|_| info.has_previous) {
        say(format!("Previous page: --before {cursor}"));
    }
    if let Some(cursor) = info.end_cursor.as_ref().filter(|_| info.has_next) {
        say(format!("Next page: --after {cursor}"));
    }
    Ok(())
}
