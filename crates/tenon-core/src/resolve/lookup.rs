//! What a name means.

use super::facts::{Mentioned, Origin};
use super::{Dialect, NamedExpr, Resolver, Scope};
use crate::diagnostic::Code;
use crate::outline::Level;
use crate::syntax::{
    ColumnId, Expr, ExprKind, Item, Meaning, Member, Name, Place, SourceId, print_expr,
};

/// Columns that engines add to a table without listing them.
#[rustfmt::skip]
const VIRTUAL_COLUMNS: &[&str] = &[
    "_block_number", "_block_offset", "_database", "_file", "_part", "_part_index", "_part_offset", "_partition_id",
    "_partition_value", "_path", "_sample_factor", "_shard_num", "_size", "_table", "_time",
];

/// Functions that may be written as a bare name, where nothing else has that name.
const NEED_NO_PARENTHESES: &[&str] =
    &["curdate", "current_database", "current_user", "localtime", "localtimestamp", "now", "today"];

enum Target {
    LambdaParam,
    Column(ColumnId),
    /// A column that a source does not list, taken on trust.
    Unlisted(SourceId, Name),
    /// The columns `name.*` of a flattened `Nested`, as one array.
    Nested(SourceId, Name),
    Ambiguous(ColumnId, ColumnId),
    Shared(usize),
    Output(usize),
    NamedExpr(Name),
}

/// A target, the scope that it is in, and how many parts of the name it takes.
struct Found {
    target: Target,
    scope: usize,
    length: usize,
}

impl Resolver<'_> {
    pub(super) fn name(&mut self, expr: &mut Expr) {
        let place = expr.place;
        let ExprKind::Name { parts, .. } = &mut expr.kind else { return };
        let Some(Found { mut target, scope, mut length }) = self.lookup(parts) else {
            if let [name] = parts.as_slice()
                && NEED_NO_PARENTHESES.iter().any(|function| name.eq_ignore_ascii_case(function))
            {
                expr.kind = ExprKind::call(name, []);
                return;
            }
            return self.unknown_name(parts, place);
        };
        // In `sum(total)`, an output `total` that is itself a sum cannot be meant.
        if let Target::Output(index) = target
            && self.dialect == Dialect::Definition
            && self.scope().position.in_aggregate
            && self.output_level(index) > Level::Row
            && let Some(column) = self.bare_column(scope, parts)
        {
            (target, length) = column;
        }
        let members: Vec<_> = parts.drain(length..).map(Member::Name).collect();
        let head = Place {
            end: place.end.saturating_sub(members.iter().map(member_length).sum()).max(place.start),
            ..place
        };
        match target {
            Target::LambdaParam => {
                expr.kind =
                    ExprKind::Name { parts: std::mem::take(parts), meaning: Meaning::LambdaParam }
            }
            Target::Column(id) => *expr = self.use_column(self.element_of(id), scope, head),
            Target::Unlisted(source, name) => {
                let id = self.facts.add_column(source, name, None);
                *expr = self.use_column(id, scope, head);
            }
            Target::Nested(source, name) => *expr = self.nested_array(source, &name, scope, head),
            Target::Ambiguous(first, second) => {
                let [a, b] =
                    [first, second].map(|id| print_expr(&self.facts.column_expr(id, place)));
                let message = format!("`{}` could be `{a}` or `{b}`. Say which.", parts.join("."));
                self.report.error(Code::AmbiguousName, head, message).suggest(Some(a));
                *expr = self.use_column(first, scope, head);
            }
            Target::Shared(index) => {
                expr.kind = self.scopes[scope].shared_columns[index].1.kind.clone()
            }
            Target::Output(index) => *expr = self.use_output(index, head),
            Target::NamedExpr(name) => expr.kind = self.write_out(scope, name),
        }
        if !members.is_empty() {
            *expr = ExprKind::Member(Box::new(std::mem::take(expr)), members).at(place);
            self.check_members(expr);
        }
        expr.place = place;
    }

    fn write_out(&mut self, scope: usize, name: Name) -> ExprKind {
        let NamedExpr { expr, is_from_with } = &self.scopes[scope].named_exprs[&name];
        let (mut copy, is_from_with) = (expr.clone(), *is_from_with);
        if !self.charge(&copy) {
            return ExprKind::Invalid;
        }
        self.as_named(name.clone(), &mut copy);
        let hides_it = |scope: &Scope| {
            scope.sources.iter().any(|&id| self.facts.find_column(id, &name).is_some())
                || scope.output_names.positions(&name).next().is_some()
        };
        let is_kept = self.dialect == Dialect::Server
            && is_from_with
            && copy.level() == Level::Constant
            && !matches!(copy.kind, ExprKind::Lambda { .. })
            && !self.scopes[scope..].iter().any(hides_it);
        if !is_kept {
            return copy.kind;
        }
        self.scopes[scope].constants.entry(name.clone()).or_insert_with(|| copy.clone());
        ExprKind::Aliased(Box::new(copy), name)
    }

    fn lookup(&self, parts: &[Name]) -> Option<Found> {
        if self.scope().position.lambda_params.contains(&parts[0]) {
            return Some(Found {
                target: Target::LambdaParam,
                scope: self.scopes.len() - 1,
                length: 1,
            });
        }
        self.visible_scopes().find_map(|scope| {
            let (target, length) = self.lookup_in(scope, parts)?;
            Some(Found { target, scope, length })
        })
    }

    fn lookup_in(&self, index: usize, parts: &[Name]) -> Option<(Target, usize)> {
        let (scope, first) = (&self.scopes[index], &parts[0]);
        let is_current = index + 1 == self.scopes.len();
        let is_expanding =
            || self.scopes[index..].iter().any(|scope| scope.position.expanding.contains(first));
        let output = || {
            let found = scope.output_named(first).filter(|_| is_current)?;
            Some((Target::Output(found), 1))
        };
        let named_expr = || {
            let is_usable = scope.named_exprs.contains_key(first) && !is_expanding();
            is_usable.then(|| (Target::NamedExpr(first.clone()), 1))
        };
        let column = || self.bare_column(index, parts);
        let qualified = self.qualified_column(index, parts);
        let listed = match self.dialect {
            Dialect::Server => {
                // On the server, only a name given with `AS` is an alias.
                let alias = || named_expr().map(|expr| output().unwrap_or(expr));
                let is_replacement =
                    |item: &Item| item.from_star && item.expr.as_column().is_none();
                let replaced = || {
                    let found = &scope.outputs[scope.output_named(first)?];
                    output().filter(|_| is_replacement(&found.item))
                };
                qualified.or_else(alias).or_else(replaced).or_else(column).or_else(output)
            }
            Dialect::Definition if scope.position.prefers_outputs => {
                qualified.or_else(output).or_else(column).or_else(named_expr)
            }
            Dialect::Definition => qualified.or_else(column).or_else(named_expr).or_else(output),
        };
        listed.or_else(|| self.unlisted_column(index, parts))
    }

    /// The source that a qualifier means: by its alias, or else by its table's name.
    pub(super) fn source_named(&self, scope: usize, qualifier: &str) -> Option<SourceId> {
        let sources = || self.scopes[scope].sources.iter().copied();
        let reads_table = |id: &SourceId| matches!(&self.facts[*id].origin, Origin::Table { name, .. } if name == qualifier);
        sources()
            .find(|&id| self.facts[id].alias == qualifier && !self.facts[id].is_array())
            .or_else(|| {
                let mut namesakes = sources().filter(reads_table);
                namesakes
                    .next()
                    .filter(|_| self.dialect == Dialect::Server || namesakes.next().is_none())
            })
    }

    fn qualified_column(&self, scope: usize, parts: &[Name]) -> Option<(Target, usize)> {
        let (qualifier, rest) = parts.split_first().filter(|(_, rest)| !rest.is_empty())?;
        let within = |source, skipped: usize| {
            self.column_of(source, &parts[skipped..])
                .map(|(target, length)| (target, length + skipped))
        };
        let in_database = || {
            let source = self.source_named(scope, &rest[0]).filter(|_| rest.len() > 1)?;
            self.facts[source].table.as_ref().filter(|table| table.database == *qualifier)?;
            within(source, 2)
        };
        let element = || {
            let mut sources = self.scopes[scope].sources.iter().copied();
            within(
                sources
                    .find(|&id| self.facts[id].is_array() && self.facts[id].alias == *qualifier)?,
                1,
            )
        };
        match self.source_named(scope, qualifier) {
            Some(source) => within(source, 1)
                .or_else(|| self.on_trust(source, &rest[0]).map(|target| (target, 2))),
            None => in_database().or_else(element),
        }
    }

    /// The column that the longest start of `parts` names. `line.sku` may be one column's name.
    fn column_of(&self, source: SourceId, parts: &[Name]) -> Option<(Target, usize)> {
        const LONGEST_DOTTED_NAME: usize = 4;
        let dotted = (2..=parts.len().min(LONGEST_DOTTED_NAME)).rev().find_map(|length| {
            Some((self.facts.find_column(source, &parts[..length].join("."))?, length))
        });
        match dotted.or_else(|| Some((self.facts.find_column(source, &parts[0])?, 1))) {
            Some((id, length)) => Some((Target::Column(id), length)),
            None if self.nested_fields(source, &parts[0]).is_empty() => None,
            None => Some((Target::Nested(source, parts[0].clone()), 1)),
        }
    }

    fn bare_column(&self, scope: usize, parts: &[Name]) -> Option<(Target, usize)> {
        let scope = &self.scopes[scope];
        if let Some(index) = scope.shared_columns.iter().position(|(name, _)| *name == parts[0]) {
            return Some((Target::Shared(index), 1));
        }
        let matches = |in_arrays| {
            let sources =
                scope.sources.iter().filter(move |&&id| self.facts[id].is_array() == in_arrays);
            sources.filter_map(|&id| self.column_of(id, parts))
        };
        let mut columns = matches(false);
        matches(true).next().or_else(|| match (columns.next()?, columns.next()) {
            ((Target::Column(first), length), Some((Target::Column(second), _)))
                if self.dialect == Dialect::Definition =>
            {
                Some((Target::Ambiguous(first, second), length))
            }
            (leftmost, _) => Some(leftmost),
        })
    }

    fn unlisted_column(&self, scope: usize, parts: &[Name]) -> Option<(Target, usize)> {
        let mut candidates =
            self.scopes[scope].sources.iter().filter_map(|&id| self.on_trust(id, &parts[0]));
        let only = candidates.next().filter(|_| candidates.next().is_none())?;
        // A qualifier of a query further out is not a column of this one.
        let is_qualifier = parts.len() > 1
            && self.visible_scopes().any(|scope| self.source_named(scope, &parts[0]).is_some());
        let is_named_outside =
            self.is_named_expr(&parts[0]) && !self.scope().position.expanding.contains(&parts[0]);
        (!is_qualifier && !is_named_outside).then_some((only, 1))
    }

    fn on_trust(&self, id: SourceId, name: &Name) -> Option<Target> {
        let source = &self.facts[id];
        let is_stored = matches!(source.origin, Origin::Table { .. } | Origin::Function(_));
        (source.derived.is_open || is_stored && VIRTUAL_COLUMNS.contains(&name.as_str()))
            .then(|| Target::Unlisted(id, name.clone()))
    }

    pub(super) fn is_named_expr(&self, name: &Name) -> bool {
        self.visible_scopes().any(|scope| self.scopes[scope].named_exprs.contains_key(name))
    }

    /// Whether a name means something other than a table.
    pub(super) fn means_value(&self, parts: &[Name]) -> bool {
        self.lookup(parts)
            .is_some_and(|found| found.length > 1 || !matches!(found.target, Target::Unlisted(..)))
    }

    pub(super) fn use_column(&mut self, id: ColumnId, scope: usize, place: Place) -> Expr {
        for inner in &mut self.scopes[scope + 1..] {
            inner.is_correlated = true;
            self.facts[id.source].is_correlated = true;
        }
        self.facts.mentions.push((place, Mentioned::Column(id)));
        self.facts.column_expr(id, place)
    }
}

/// The bytes that a trailing `.name` takes, if it was written as the printer writes it.
fn member_length(member: &Member) -> u32 {
    match member {
        Member::Name(name) => 1 + crate::quote::identifier(name).to_string().len() as u32,
        _ => 0,
    }
}
