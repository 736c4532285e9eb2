use std::fs;
use std::path::{Path, PathBuf};

use tenon_project::{CustomType, Language, Pattern};

use crate::report::{Failure, count, deliver, say, warn};
use crate::scope::Scope;

/// Write types and functions for tables and queries, or the API's description or client, as one file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon generate typescript --out src/tenon.ts
  tenon generate rust --out src/tenon.rs --tables-only --exclude '^tmp_'
  tenon generate typescript --out src/tenon.ts --check --offline
  tenon generate typescript --zod --override 'customers.profile=Profile@./profile'
  tenon generate openapi --out openapi.json
  tenon generate client --react --out src/api.ts

`generate` in tenon.json takes the same options. Flags add to them.")]
pub(crate) struct Arguments {
    /// What to write
    target: Target,
    /// The file to write [default: stdout]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write nothing, and fail if the file is out of date
    #[arg(long, requires = "out")]
    check: bool,
    /// Leave out the saved queries
    #[arg(long)]
    tables_only: bool,
    /// Only tables and queries whose name matches. Repeat it for several
    #[arg(long, value_name = "REGEX")]
    include: Vec<Pattern>,
    /// Leave out tables and queries whose name matches. Repeat it for several
    #[arg(long, value_name = "REGEX")]
    exclude: Vec<Pattern>,
    /// Add a Zod schema for each TypeScript interface
    #[arg(long)]
    zod: bool,
    /// Add React hooks for TanStack Query to the client
    #[arg(long)]
    react: bool,
    /// Give a column of a table or a query a type of your own, imported from MODULE. Repeat it for several
    #[arg(long = "override", value_name = "OWNER.COLUMN=TYPE[@MODULE]", value_parser = custom_type)]
    overrides: Vec<(String, CustomType)>,
    /// Use the snapshot that `tenon pull` wrote, and no server
    #[arg(long)]
    offline: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Target {
    /// Types, and functions that run the queries on ClickHouse
    #[value(alias = "ts")]
    Typescript,
    /// The same in Rust
    Rust,
    /// The OpenAPI document of `tenon serve`
    Openapi,
    /// TypeScript that calls `tenon serve` with fetch
    Client,
}

pub(crate) async fn execute(arguments: Arguments, scope: &Scope) -> Result<(), Failure> {
    let target = arguments.target;
    let language = if target == Target::Rust { Language::Rust } else { Language::TypeScript };
    let is_api = matches!(target, Target::Openapi | Target::Client);
    let misuses = [
        (
            arguments.zod && matches!(target, Target::Rust | Target::Openapi),
            "--zod is only for TypeScript.",
        ),
        (arguments.react && target != Target::Client, "--react is only for `client`."),
        (
            arguments.tables_only && is_api,
            "--tables-only is not for an API, which has only queries.",
        ),
        (
            !arguments.overrides.is_empty() && target == Target::Openapi,
            "--override is not for OpenAPI.",
        ),
    ];
    if let Some((_, misuse)) = misuses.iter().find(|(is_so, _)| *is_so) {
        return Err(Failure::Usage((*misuse).to_owned()));
    }
    let project = scope.open()?;
    let mut options = project.config().generate.clone();
    options.tables_only |= arguments.tables_only;
    options.zod |= arguments.zod;
    options.include.extend(arguments.include);
    options.exclude.extend(arguments.exclude);
    for (column, custom) in arguments.overrides {
        options.set_override(&column, language, custom);
    }
    options.react |= arguments.react;
    let generated = if is_api {
        let snapshot = match arguments.offline {
            true => project.snapshot()?.clone(),
            false => {
                scope
                    .connect(&project)
                    .await?
                    .snapshot(&project, |name| options.takes(name))
                    .await?
            }
        };
        match target {
            Target::Openapi => snapshot.generate_openapi(&project, &options)?,
            _ => snapshot.generate_client(&project, &options)?,
        }
    } else if arguments.offline {
        project.snapshot()?.generate(&project, language, &options)?
    } else {
        scope.connect(&project).await?.generate(&project, language, &options).await?
    };
    generated.skipped.iter().for_each(warn);
    let out = arguments.out.as_deref();
    if let Some(path) = out.filter(|_| arguments.check) {
        return check(path, &generated.code);
    }
    deliver(&generated.code, out)?;
    let tables = count(generated.tables as u64, "table", "tables");
    let queries = count(generated.queries as u64, "query", "queries");
    let place = out.map(|path| format!(" to {}", path.display())).unwrap_or_default();
    let written = if is_api { queries } else { format!("{tables} and {queries}") };
    say(format!("Wrote {written}{place}; left out {}.", generated.skipped.len()));
    Ok(())
}

fn custom_type(argument: &str) -> Result<(String, CustomType), &'static str> {
    let parts = argument.split_once('=').filter(|(_, custom)| !custom.is_empty());
    let (column, custom) = parts.ok_or("write it like customers.profile=Profile@./profile")?;
    let (name, from) =
        custom.split_once('@').map_or((custom, None), |(name, from)| (name, Some(from)));
    Ok((column.to_owned(), CustomType::new(name, from.map(str::to_owned))))
}

fn check(path: &Path, code: &str) -> Result<(), Failure> {
    // By lines, since git may have checked the file out with CRLF.
    let problem = match fs::read_to_string(path) {
        Ok(text) if text.lines().eq(code.lines()) => {
            say(format!("{} is up to date.", path.display()));
            return Ok(());
        }
        Ok(text) => {
            let same = text.lines().zip(code.lines()).take_while(|(old, new)| old == new).count();
            format!("is out of date from line {}", same + 1)
        }
        Err(error) => format!("cannot be read: {error}"),
    };
    Err(Failure::Refused(format!("{} {problem}. Run this again without --check.", path.display())))
}
