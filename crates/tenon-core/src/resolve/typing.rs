//! The types of expressions. Columns and paths into them are looked up; the server is asked about
//! the rest, with each column replaced by a value of its type so that one answer serves every query.

use super::Resolver;
use super::facts::Facts;
use crate::definition::SetOp;
use crate::diagnostic::Code;
use crate::statement::ResultColumn;
use crate::suggest::closest;
use crate::syntax::{
    BinaryOp, Expr, ExprKind, Item, Meaning, Member, Select, print_expr, print_select,
};
use crate::types::{DataType, Field};

impl<'a> Resolver<'a> {
    pub(super) fn type_of(&mut self, expr: &Expr) -> Option<DataType> {
        self.evident_type(expr).or_else(|| {
            let mut probe = expr.clone();
            self.replace_inputs(&mut probe)?;
            self.ask_type(&select_only(probe))
        })
    }

    pub(super) fn output_type(&mut self, index: usize) -> Option<DataType> {
        let item = &mut self.scope_mut().outputs[index].item;
        if item.data_type.is_none() {
            let expr = std::mem::take(&mut item.expr);
            let data_type = crate::limits::with_stack(|| self.type_of(&expr));
            let item = &mut self.scope_mut().outputs[index].item;
            (item.expr, item.data_type) = (expr, data_type);
        }
        self.scope().outputs[index].item.data_type.clone()
    }

    /// The type of a column that two combined queries both fill.
    pub(super) fn common_type(
        &mut self,
        first: Option<DataType>,
        second: Option<DataType>,
    ) -> Option<DataType> {
        let types = [first?, second?];
        if types[0] == types[1] {
            return types.into_iter().next();
        }
        let branches = types.iter().map(|data_type| select_only(stand_in(data_type))).collect();
        self.ask_type(&Select { combine: Some((SetOp::UnionAll, branches)), ..Select::default() })
    }

    fn evident_type(&mut self, expr: &Expr) -> Option<DataType> {
        match &expr.kind {
            ExprKind::Name { meaning: Meaning::Column(id), .. } => self.facts.column_type(*id),
            ExprKind::Name { meaning: Meaning::Output { index, .. }, .. } => {
                self.output_type(*index)
            }
            ExprKind::Placeholder(placeholder) => placeholder.data_type.clone(),
            ExprKind::Call(call) if call.name == "count" => Some(DataType::UINT64),
            ExprKind::Exists(_) => Some(DataType::UINT8),
            ExprKind::Aliased(inner, _) => self.type_of(inner),
            ExprKind::Binary(BinaryOp::In { .. }, sides)
                if matches!(sides[1].kind, ExprKind::Subquery(_) | ExprKind::Table(_)) =>
            {
                Some(DataType::UINT8)
            }
            ExprKind::Subquery(select) => match select.items.as_slice() {
                [Item { data_type: Some(data_type), .. }] => {
                    Some(data_type.to_nullable().unwrap_or_else(|| data_type.clone()))
                }
                _ => None,
            },
            ExprKind::Member(..) | ExprKind::Index(_)
                if let Some((data_type, column)) = stored_type(expr, &self.facts) =>
            {
                Some(
                    self.facts[column.source]
                        .is_nullable
                        .then(|| data_type.to_nullable())
                        .flatten()
                        .unwrap_or(data_type),
                )
            }
            ExprKind::Member(base, members) => member_type(&self.type_of(base)?, members),
            ExprKind::Tuple(items) => {
                let fields = items
                    .iter()
                    .map(|item| Some(Field { name: None, data_type: self.type_of(item)? }));
                fields.collect::<Vec<_>>().into_iter().collect::<Option<_>>().map(DataType::Tuple)
            }
            _ => None,
        }
    }

    /// Makes an expression stand alone. `None` if the type of something in it is not known.
    fn replace_inputs(&mut self, expr: &mut Expr) -> Option<()> {
        let reads_rows = match &expr.kind {
            ExprKind::Name { meaning, .. } => *meaning != Meaning::LambdaParam,
            ExprKind::Member(base, _) => base.as_column().is_some(),
            ExprKind::Binary(BinaryOp::In { .. }, sides) => {
                matches!(sides[1].kind, ExprKind::Subquery(_) | ExprKind::Table(_))
            }
            ExprKind::Invalid | ExprKind::Star(_) | ExprKind::Subquery(_) | ExprKind::Exists(_) => {
                true
            }
            _ => false,
        };
        if reads_rows {
            *expr = stand_in(&self.evident_type(expr)?);
            return Some(());
        }
        // Every part is tried, so that all its questions are asked in one round.
        let mut is_known = true;
        expr.children_mut(&mut |child| is_known &= self.replace_inputs(child).is_some());
        is_known.then_some(())
    }

    fn ask_type(&mut self, select: &Select) -> Option<DataType> {
        Some(self.ask(select)?.ok()?.first()?.data_type.clone())
    }

    /// What the server said of a query, or `None` if it is still to be asked.
    pub(super) fn ask(&mut self, select: &Select) -> Option<Result<&'a [ResultColumn], &'a str>> {
        let question = self.params.describable(select, print_select(select).sql);
        if let Some(answer) = self.context.answers.and_then(|answers| answers.get(&question)) {
            return Some(answer.as_deref().map_err(String::as_str));
        }
        if self.report.spend(question.sql.len(), select.place) {
            self.facts.questions.push(question);
        }
        None
    }

    /// Reports a path into a column that its type does not have.
    pub(super) fn check_members(&mut self, expr: &Expr) {
        let ExprKind::Member(base, members) = &expr.kind else { return };
        let (Some(data_type), Some(Member::Name(wanted))) =
            (base.as_column().and_then(|id| self.facts.column(id).1), members.first())
        else {
            return;
        };
        let fields = match data_type.inner() {
            DataType::Tuple(fields) => fields.as_slice(),
            scalar
                if wanted != "null"
                    && wanted != "size"
                    && (scalar.is_number()
                        || scalar.is_text()
                        || scalar.is_date()
                        || scalar.is_date_time()) =>
            {
                &[]
            }
            _ => return,
        };
        let names = || fields.iter().filter_map(|field| field.name.as_deref());
        if !names().any(|name| name == wanted) && wanted.parse::<u32>().is_err() {
            let column = print_expr(base);
            let suggestion = closest(wanted, names())
                .map(|name| format!("{column}.{}", crate::quote::identifier(name)));
            self.report
                .error(
                    Code::UnknownColumn,
                    expr.place,
                    format!("`{column}` is {data_type}, which has no part `{wanted}`."),
                )
                .suggest(suggestion);
        }
    }
}

fn select_only(expr: Expr) -> Select {
    Select { items: vec![Item::new(expr, None)], ..Select::default() }
}

/// A column of a type. It is not constant, so the server does not try to compute with it.
fn stand_in(data_type: &DataType) -> Expr {
    ExprKind::string(&data_type.to_string())
        .at(crate::path::NodeId::default())
        .apply("defaultValueOfTypeName")
        .apply("materialize")
}

/// The type of a column or of a part of it, before any outer join, with that column.
pub(crate) fn stored_type(
    expr: &Expr,
    facts: &Facts,
) -> Option<(DataType, crate::syntax::ColumnId)> {
    match &expr.kind {
        ExprKind::Name { meaning: Meaning::Column(id), .. } => {
            Some((facts.column(*id).1?.clone(), *id))
        }
        ExprKind::Member(base, members) => {
            let (data_type, column) = stored_type(base, facts)?;
            Some((member_type(&data_type, members)?, column))
        }
        ExprKind::Index(pair) => match stored_type(&pair[0], facts)? {
            (DataType::Array(element) | DataType::Map(_, element), column) => {
                Some((*element, column))
            }
            _ => None,
        },
        _ => None,
    }
}

fn member_type(data_type: &DataType, members: &[Member]) -> Option<DataType> {
    let Some((first, rest)) = members.split_first() else { return Some(data_type.clone()) };
    let list_of = |element: &DataType| DataType::Array(Box::new(element.clone()));
    let part = match (data_type.inner(), first) {
        (DataType::Json(hints), _) => return json_path_type(&hints.typed_paths, members),
        (DataType::Tuple(fields), Member::Position(position)) => {
            fields.get(position.checked_sub(1)? as usize)?.data_type.clone()
        }
        (DataType::Tuple(fields), Member::Name(name)) => {
            fields.iter().find(|field| field.name.as_deref() == Some(name))?.data_type.clone()
        }
        (DataType::Map(key, _), Member::Name(name)) if name == "keys" => list_of(key),
        (DataType::Map(_, value), Member::Name(name)) if name == "values" => list_of(value),
        (DataType::Array(_) | DataType::Map(..), Member::Name(name)) if name == "size0" => {
            DataType::UINT64
        }
        (DataType::Array(element), Member::Name(_)) => {
            list_of(&member_type(element, &members[..1])?)
        }
        (
            DataType::Dynamic { .. } | DataType::Variant(_),
            Member::Name(name) | Member::Typed(name),
        ) => chosen_type(name)?,
        _ => return None,
    };
    member_type(&part, rest)
}

fn json_path_type(typed_paths: &[(String, DataType)], members: &[Member]) -> Option<DataType> {
    let mut path = String::new();
    for (index, member) in members.iter().enumerate() {
        match member {
            Member::Name(name) => path.extend([if index == 0 { "" } else { "." }, name]),
            Member::Typed(name) => return member_type(&chosen_type(name)?, &members[index + 1..]),
            _ => return None,
        }
        if let Some((_, data_type)) = typed_paths.iter().find(|(typed, _)| *typed == path) {
            return member_type(data_type, &members[index + 1..]);
        }
    }
    Some(DataType::Dynamic { max_types: None })
}

/// The type of `.:Name`, which is NULL where the value has another type.
fn chosen_type(name: &str) -> Option<DataType> {
    let data_type: DataType =
        name.parse().ok().filter(|data_type| !matches!(data_type, DataType::Unknown(_)))?;
    Some(data_type.to_nullable().unwrap_or(data_type))
}
