//! From SQL text to a definition: parse, resolve names as the server would, then raise the tree.

mod comma_joins;
mod filters;
mod names;
mod previous;
mod raise;
mod settings;
mod tidy;
mod values;

pub(crate) use self::names::server_name;
use self::previous::Previous;
use self::raise::Raiser;
use crate::context::Context;
use crate::definition::{Definition, Param};
use crate::diagnostic::Diagnostics;
use crate::lower::collect_placeholders;
use crate::params::Params;
use crate::path::NodeId;
use crate::report::Report;
use crate::resolve::{Dialect, resolve};
use crate::statement::Statement;
use crate::syntax::parse_statement;

/// What SQL text became.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Imported {
    /// A refusal's spans are bytes of the SQL text.
    pub definition: Result<Definition, Diagnostics>,
    /// As for [`Compiled::questions`](crate::Compiled::questions). Until they are answered, the
    /// names of outputs without an alias are guessed and fewer conditions become comparisons.
    pub questions: Vec<Statement>,
}

/// Turns a `SELECT` into a definition that gives the same rows under the same column names.
///
/// ```
/// use tenon_core::{Context, import_sql};
///
/// let sql = "SELECT status, count() AS n FROM orders GROUP BY status LIMIT {top:UInt8}";
/// let definition = import_sql(sql, &Context::default()).definition?;
/// assert_eq!(definition.params[0].name, "top");
/// assert_eq!(definition.query.select.len(), 2);
/// # Ok::<(), tenon_core::Diagnostics>(())
/// ```
pub fn import_sql(sql: &str, context: &Context<'_>) -> Imported {
    import(sql, None, context)
}

/// Imports SQL that was printed from `previous` and then edited. The parts that the edit left
/// alone keep their form: relationships, buckets, comparisons, parameters and layout.
#[doc(hidden)]
pub fn import_edited_sql(sql: &str, previous: &Definition, context: &Context<'_>) -> Imported {
    let previous = Previous::new(previous, context);
    if previous.is_printed_as(sql) {
        return Imported {
            definition: Ok(previous.definition.clone()),
            questions: previous.questions().to_vec(),
        };
    }
    let mut imported = import(sql, Some(&previous), context);
    imported.questions.extend_from_slice(previous.questions());
    imported
}

fn import(sql: &str, previous: Option<&Previous<'_>>, context: &Context<'_>) -> Imported {
    let (mut report, mut params) = (Report::default(), Params::default());
    let (mut select, span) = match parse_statement(sql) {
        Ok(parsed) => parsed,
        Err(error) => {
            report.syntax_error(NodeId::default(), *error);
            return Imported { definition: Err(refusal(report)), questions: Vec::new() };
        }
    };
    collect_placeholders(&mut select, context, &mut report, &mut params);
    let original = params.describable(&select, sql[span].to_owned());
    let saved = previous.map(|previous| previous.undo_rewrites(&mut select)).unwrap_or_default();
    settings::absorb(&mut select, context, &mut report);
    let mut facts = resolve(&mut select, Dialect::Server, context, &mut report, &mut params);
    if report.has_errors() {
        facts.settle_questions();
        return Imported { definition: Err(refusal(report)), questions: facts.questions };
    }
    match context.answers.and_then(|answers| answers.get(&original)) {
        Some(Ok(columns)) if previous.is_none() => names::adopt(&mut select, columns, &mut report),
        None if previous.is_none() => facts.questions.push(original),
        // A query that the server refuses can still be imported, and mended on the canvas.
        _ => {}
    }
    select.selects_mut(&mut |select| comma_joins::connect(select, &facts));
    tidy::tidy(&mut select, sql, &mut facts);

    let mut raiser = Raiser {
        context,
        report: &mut report,
        params: &mut params,
        facts: &mut facts,
        previous,
        saved,
    };
    let query = raiser.query(select);
    let mut definition = Definition {
        query,
        ..previous.map(|previous| previous.definition.clone()).unwrap_or_default()
    };
    definition.params = declarations(&params, previous);
    facts.settle_questions();
    Imported {
        definition: if report.has_errors() { Err(refusal(report)) } else { Ok(definition) },
        questions: facts.questions,
    }
}

fn declarations(params: &Params, previous: Option<&Previous<'_>>) -> Vec<Param> {
    let mut declared: Vec<Param> =
        previous.map(|previous| previous.definition.params.clone()).unwrap_or_default();
    declared.retain(|param| params.input(&param.name).is_some());
    let kept: foldhash::HashMap<_, usize> =
        declared.iter().map(|param| param.name.clone()).zip(0..).collect();
    for (_, slot) in params.iter() {
        if previous.is_some_and(|previous| previous.written_value(&slot.name).is_some()) {
            continue;
        }
        let known = slot.data_type.as_ref();
        let data_type = known.map(ToString::to_string);
        match kept.get(slot.name.as_str()).copied() {
            Some(_) if previous.is_some_and(|old| old.input_type(&slot.name) == known) => {}
            Some(at) => declared[at].data_type = data_type,
            None => declared.push(Param { data_type, ..Param::new(slot.name.as_str()) }),
        }
    }
    declared
}

/// The errors, without their fixes, which are edits of a definition.
fn refusal(report: Report) -> Diagnostics {
    let (_, mut diagnostics) = report.finish();
    diagnostics.retain(|diagnostic| diagnostic.is_error());
    diagnostics.iter_mut().for_each(|diagnostic| diagnostic.fix = None);
    Diagnostics(diagnostics)
}
