//! Keeping a query's expressions right when a relationship gives its tables other aliases.

use std::cmp::Reverse;

use tenon_core::definition::JoinTarget;
use tenon_core::outline::{ColumnRef, Mention, Mentioned};
use tenon_core::{Compiled, Definition, NodePath, Value, json, quote};

use crate::references::{each_query, outlines, replace};

/// Makes `definition`, compiled as `was` and now as `is`, read the sources that it read before.
///
/// A join's last table gets its old alias written down. A chain has no key for the aliases of the
/// tables on its way, so there the expressions take the new alias.
pub(crate) fn keep_aliases(definition: &mut Definition, was: &Compiled, is: &Compiled) {
    let (mut pins, mut edits, mut moved) = (Vec::new(), Vec::new(), Vec::new());
    for (path, old) in outlines(definition, was) {
        let Some(new) = is.outline(&path) else { continue };
        for before in old.sources.chunk_by(|one, next| one.path == next.path) {
            let after: Vec<_> = new.sources.iter().filter(|s| s.path == before[0].path).collect();
            let pairs =
                before.iter().zip(&after).enumerate().filter(|_| before.len() == after.len());
            for (index, (before, now)) in pairs.filter(|(_, (a, b))| a.alias != b.alias) {
                if index + 1 == after.len() {
                    pins.push((before.path.clone(), before.alias.clone()));
                    continue;
                }
                moved.push((path.clone(), before.alias.clone(), now.alias.clone()));
                for mention in &old.mentions {
                    if let Mentioned::Column(read) = &mention.target
                        && read.alias == before.alias
                    {
                        let new = ColumnRef { alias: now.alias.clone(), ..read.clone() };
                        edits.push(Edit { mention: mention.clone(), new, may_stay_bare: true });
                    }
                }
            }
        }
    }
    rewrite_mentions(definition, &edits);
    each_query(&mut definition.query, &NodePath::query(), &mut |query, path| {
        let moved = || moved.iter().filter(|(at, ..)| at == path);
        for (index, join) in query.joins.iter_mut().enumerate() {
            let JoinTarget::Relationship { alias, from, .. } = &mut join.target else { continue };
            if let Some((_, old)) =
                pins.iter().find(|(at, _)| *at == path.key("joins").index(index))
            {
                *alias = Some(old.clone());
            }
            moved().for_each(|(_, old, new)| from.iter_mut().for_each(|f| replace(f, old, new)));
        }
        for (_, old, new) in moved() {
            let [old, new] = [old, new].map(|alias| format!("{}.*", quote::identifier(alias)));
            query.select.iter_mut().for_each(|item| replace(&mut item.expr, &old, &new));
        }
    });
}

/// A name in an expression, and the column that it is to mean.
pub(super) struct Edit {
    pub(super) mention: Mention,
    pub(super) new: ColumnRef,
    /// Whether the column's name alone would be understood.
    pub(super) may_stay_bare: bool,
}

pub(super) fn rewrite_mentions(definition: &mut Definition, edits: &[Edit]) {
    let mut text = definition.to_json();
    let located = edits.iter().filter(|edit| !edit.mention.span.is_empty()).filter_map(|edit| {
        let span = json::locate(&text, &edit.mention.path, Some(edit.mention.span.clone()))?;
        let written = Value::from_json(&format!("\"{}\"", &text[span.clone()])).ok()?;
        let quoted = Value::String(edit.respell(written.as_str()?)?).to_json();
        Some((span, quoted[1..quoted.len() - 1].to_owned()))
    });
    let mut located: Vec<_> = located.collect();
    located.sort_by_key(|(span, _)| Reverse(span.start));
    located.dedup_by_key(|(span, _)| span.start);
    for (span, replacement) in &located {
        text.replace_range(span.clone(), replacement);
    }
    if let Ok(rewritten) = Definition::from_json(&text) {
        *definition = rewritten;
    }
}

impl Edit {
    /// `written` is `column` or `alias.column`, and may go on into the column, as in `c.doc.tier`.
    fn respell(&self, written: &str) -> Option<String> {
        let Mentioned::Column(old) = &self.mention.target else { return None };
        let members = |text| after_name(text, &old.column);
        let qualified = after_name(written, &old.alias).and_then(|rest| rest.strip_prefix('.'));
        Some(match (qualified.and_then(members), members(written)) {
            (None, Some(rest)) if self.may_stay_bare => {
                format!("{}{rest}", quote::identifier(&self.new.column))
            }
            (Some(rest), _) | (_, Some(rest)) => format!("{}{rest}", self.new),
            // Such as `database.table.column`.
            (None, None) => {
                let mut tails = written.match_indices('.').map(|(dot, _)| &written[dot + 1..]);
                format!("{}{}", self.new, tails.find_map(members)?)
            }
        })
    }
}

/// What follows a name at the start of `text`, however the name is quoted.
fn after_name<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    let usual = quote::identifier(name).to_string();
    let spellings = [usual, format!("`{name}`"), format!("\"{name}\""), name.to_owned()];
    let mut rests = spellings.iter().filter_map(|spelling| text.strip_prefix(spelling));
    rests.find(|rest| rest.is_empty() || rest.starts_with('.'))
}
