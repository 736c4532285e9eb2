//! Names that stand for an array's elements, or for the columns of a flattened `Nested`.

use super::Resolver;
use crate::syntax::{ColumnId, Expr, ExprKind, Member, Place, SourceId};
use crate::types::{DataType, Field};

impl Resolver<'_> {
    /// The element that has taken over an array's name, or else the column itself.
    pub(super) fn element_of(&self, column: ColumnId) -> ColumnId {
        self.element_named(column, self.facts.column(column).0).unwrap_or(column)
    }

    /// A column as `*` gives it: an unnested array, or field of a `Nested`, is its element.
    pub(super) fn star_column(&self, column: ColumnId, place: Place) -> Expr {
        let field = self.facts.column(column).0.split_once('.');
        match field.and_then(|(nested, field)| Some((self.element_named(column, nested)?, field))) {
            Some((element, field)) => ExprKind::Member(
                Box::new(self.facts.column_expr(element, place)),
                vec![Member::Name(field.into())],
            )
            .at(place),
            None => self.facts.column_expr(self.element_of(column), place),
        }
    }

    fn element_named(&self, array: ColumnId, name: &str) -> Option<ColumnId> {
        let scope = self.scope();
        let mut joins = scope
            .sources
            .iter()
            .filter(|&&id| scope.unnested.contains(&array) && self.facts[id].is_array());
        joins.find_map(|&id| self.facts.find_column(id, name))
    }

    pub(super) fn nested_fields(&self, source: SourceId, name: &str) -> Vec<(ColumnId, Field)> {
        let field = |id: ColumnId| {
            let (column, Some(DataType::Array(element))) = self.facts.column(id) else {
                return None;
            };
            let name = Some(column[name.len() + 1..].to_owned());
            Some((id, Field { name, data_type: (**element).clone() }))
        };
        self.facts.columns_under(source, name).into_iter().filter_map(field).collect()
    }

    pub(super) fn nested_array(
        &mut self,
        source: SourceId,
        name: &str,
        scope: usize,
        place: Place,
    ) -> Expr {
        let (ids, fields): (Vec<_>, Vec<_>) = self.nested_fields(source, name).into_iter().unzip();
        let arrays: Vec<_> =
            ids.into_iter().map(|id| self.use_column(id, scope, place.node.into())).collect();
        ExprKind::call("arrayZip", arrays)
            .at(place)
            .cast(&DataType::array(DataType::Tuple(fields)).to_string())
    }
}
