//! The definition that edited SQL was printed from, and what each of its parts was printed as.

use foldhash::HashMap;
use serde::de::DeserializeOwned;

use crate::compile::{Compiled, compile};
use crate::context::Context;
use crate::definition::{self as def, Definition, Filter, JoinTarget, SelectItem, Unmatched};
use crate::params::Parameter;
use crate::passes::{first_outer_join, unwrap_sources};
use crate::path::NodeId;
use crate::resolve::unwrap_subtotal_keys;
use crate::statement::Statement;
use crate::syntax::lexer::{Token, tokens};
use crate::syntax::{Expr, ExprKind, Item, Relation, Select, Source, print_expr, print_relation};
use crate::types::DataType;
use crate::value::Value;

pub(super) struct Previous<'a> {
    pub definition: &'a Definition,
    compiled: Compiled,
    document: Value,
    /// The compiled tree, with its sources unwrapped as the edited text's are.
    tree: Select,
    conditions: HashMap<String, NodeId>,
    items: HashMap<String, Item>,
    parameters: HashMap<String, Parameter>,
}

impl<'a> Previous<'a> {
    pub(super) fn new(definition: &'a Definition, context: &Context<'_>) -> Self {
        let compiled = compile(definition, context);
        let mut tree = compiled.tree().clone();
        let (mut conditions, mut items) = (HashMap::default(), HashMap::default());
        tree.selects_mut(&mut |select| {
            unwrap_sources(select);
            unwrap_subtotal_keys(select);
            items.extend(
                select
                    .items
                    .iter()
                    .filter(|item| !item.from_star)
                    .map(|item| (print_expr(&item.expr), item.clone())),
            );
            let ons = select.sources.iter().flat_map(|source| &source.join).map(|join| &join.on);
            for root in ons
                .chain([&select.prewhere, &select.filter, &select.having, &select.qualify])
                .flatten()
            {
                root.walk(&mut |part| {
                    // A comparison has no span of its own, unlike text, which imports as it is.
                    if part.place.end == 0
                        && part.any(|inner| inner.as_param().is_some())
                        && !is_group(part)
                    {
                        conditions.entry(print_expr(part)).or_insert(part.place.node);
                    }
                });
            }
        });
        let document = Value::from_json(&definition.to_json()).unwrap_or(Value::Null);
        let parameters = compiled.parameters().iter().map(|own| (own.name.clone(), own.clone()));
        let parameters = parameters.collect();
        Previous { definition, compiled, document, tree, conditions, items, parameters }
    }

    pub(super) fn questions(&self) -> &[Statement] {
        self.compiled.questions()
    }

    pub(super) fn is_printed_as(&self, sql: &str) -> bool {
        fn words(sql: &str) -> impl Iterator<Item = &str> {
            tokens(sql).filter(|(token, _)| *token != Token::Comment).map(|(_, span)| &sql[span])
        }
        words(sql).eq(words(self.compiled.sql()))
    }

    /// The value behind a placeholder such as `p0`.
    pub(super) fn written_value(&self, name: &str) -> Option<&Value> {
        self.parameters.get(name).filter(|parameter| !parameter.is_input)?.value.as_ref()
    }

    pub(super) fn input_type(&self, name: &str) -> Option<&DataType> {
        Some(&self.parameters.get(name).filter(|parameter| parameter.is_input)?.data_type)
    }

    pub(super) fn with_values(&self, mut expr: Expr) -> Expr {
        expr.walk_deep_mut(&mut |part| {
            if let ExprKind::Placeholder(placeholder) = &part.kind
                && let (Some(value), Some(data_type)) =
                    (self.written_value(&placeholder.name), &placeholder.data_type)
                && let Ok(encoded) = value.to_parameter(data_type)
            {
                part.kind = ExprKind::encoded(&encoded, data_type);
            }
        });
        expr
    }

    /// Takes away what the compiler added for outer joins, and finds the subqueries that are saved
    /// queries, by their offsets.
    pub(super) fn undo_rewrites(&self, statement: &mut Select) -> HashMap<u32, def::Relation> {
        let mut saved = HashMap::default();
        statement.selects_mut(&mut |select| {
            unwrap_subtotal_keys(select);
            let was_wrapped = unwrap_sources(select);
            let mut unmatched = Unmatched::Null;
            self.tree.selects(&mut |before| {
                let is_outer = (0..before.sources.len())
                    .any(|index| first_outer_join(&before.sources, index).is_some());
                if is_outer
                    && !was_wrapped
                    && before.sources.first().map(Source::name)
                        == select.sources.first().map(Source::name)
                {
                    unmatched = before.unmatched.unwrap_or_default();
                }
            });
            select.unmatched = Some(unmatched);
            for source in
                select.sources.iter().filter(|source| matches!(source.relation, Relation::Query(_)))
            {
                let before = self
                    .source(source)
                    .filter(|before| matches!(before.relation, Relation::Saved(..)));
                let written = before.and_then(|before| self.part::<def::Join>(before.place.node));
                if let Some(def::Join { target: JoinTarget::Source(written), .. }) = written {
                    saved.insert(source.place.start, written.relation);
                }
            }
        });
        saved
    }

    pub(super) fn filter(&self, condition: &Expr) -> Option<Filter> {
        self.part(*self.conditions.get(&print_expr(condition))?)
    }

    pub(super) fn item(&self, expr: &Expr, alias: Option<&str>) -> Option<SelectItem> {
        let before = self
            .items
            .get(&print_expr(expr))
            .filter(|before| before.bucket.is_some() || before.expr.as_column().is_none())?;
        let written: SelectItem = self.part(before.expr.place.node)?;
        let is_renamed = alias.is_some_and(|alias| before.name.as_deref() != Some(alias));
        Some(if is_renamed {
            SelectItem { alias: alias.map(str::to_owned), ..written }
        } else {
            written
        })
    }

    /// The join that a source was printed from, if its condition is unchanged, and whether that
    /// join is a relationship that still stands for just this source.
    pub(super) fn join(&self, source: &Source) -> Option<(def::Join, bool)> {
        let before = self.source(source)?;
        let (old, new) = (before.join.as_ref()?, source.join.as_ref()?);
        let written: def::Join = self.part(before.place.node)?;
        let is_link = matches!(&written.target, JoinTarget::Relationship { name, .. } if old.relationship.as_deref() == Some(name));
        let is_same = (old.strictness, old.global, before.is_final, &before.sample)
            == (new.strictness, new.global, source.is_final, &source.sample);
        let kind = if old.kind == new.kind { written.kind } else { Some(new.kind) };
        let written = if is_link && is_same {
            def::Join { kind, ..written }
        } else {
            def::Join { cardinality: old.cardinality, ..written }
        };
        (old.on.as_ref().map(print_expr) == new.on.as_ref().map(print_expr))
            .then_some((written, is_link && is_same))
    }

    /// The source with the same name that reads the same thing.
    fn source(&self, source: &Source) -> Option<Source> {
        let mut found = None;
        self.tree.selects(&mut |select| {
            let is_same = |before: &&Source| {
                before.name() == source.name()
                    && print_relation(&before.relation) == print_relation(&source.relation)
            };
            found = select.sources.iter().find(is_same).cloned().or(found.take());
        });
        found
    }

    /// A part of the definition as it was written.
    fn part<T: DeserializeOwned>(&self, node: NodeId) -> Option<T> {
        serde_json::from_str(&self.compiled.own_path(node)?.find(&self.document)?.to_json()).ok()
    }
}

/// Whether a part is an `all`, `any` or `not`, whose members are parts of their own.
fn is_group(part: &Expr) -> bool {
    let mut has_own_members = false;
    part.children(&mut |member| has_own_members |= member.place.node != part.place.node);
    has_own_members
}
