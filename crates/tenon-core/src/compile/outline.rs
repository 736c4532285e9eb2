//! Presenting what the resolver learnt about one query.

use super::Compiled;
use crate::outline::{
    ColumnOutline, ColumnRef, ComparisonOutline, ExprOutline, JoinOutline, Mention, Mentioned,
    Origin, Outline, OutputOutline, Shape, SourceOutline,
};
use crate::path::NodePath;
use crate::resolve::facts::{self, ExprFacts, JoinFacts, QueryFacts};
use crate::syntax::{ColumnId, Place, SourceId};

impl Compiled {
    /// What the query at `path` is made of. [`NodePath::query`] is the outermost one.
    #[doc(hidden)]
    pub fn outline(&self, path: &NodePath) -> Option<Outline> {
        let query = self
            .facts
            .queries
            .iter()
            .rfind(|query| self.own_path(query.node).as_ref() == Some(path))?;
        let sources = query.sources.iter().filter(|&&id| !self.is_own_combination(id));
        let outputs = query.outputs.iter().map(|(node, name, expr)| OutputOutline {
            path: self.nodes.path(*node),
            name: name.to_string(),
            expr: self.expr_outline(expr),
        });
        let comparisons =
            self.facts.comparisons.iter().filter(|comparison| comparison.query == query.node);
        let comparisons = comparisons.map(|comparison| ComparisonOutline {
            path: self.nodes.path(comparison.node),
            expr: self.expr_outline(&comparison.subject),
            operand_type: comparison.operand_type.clone(),
        });
        Some(Outline {
            sources: sources.map(|&id| self.source_outline(id)).collect(),
            outputs: outputs.collect(),
            comparisons: comparisons.collect(),
            mentions: self.mentions(query),
        })
    }

    /// Whether a source only stands for a combination, so that its other clauses can apply.
    fn is_own_combination(&self, id: SourceId) -> bool {
        let source = &self.facts[id];
        source.node == source.query
    }

    fn source_outline(&self, id: SourceId) -> SourceOutline {
        let source = &self.facts[id];
        let columns = self.facts.columns(id).map(|(column, name)| ColumnOutline {
            name: name.to_owned(),
            data_type: self.facts.column(column).1.cloned(),
        });
        SourceOutline {
            path: self.nodes.path(source.node),
            alias: source.alias.to_string(),
            origin: match &source.origin {
                facts::Origin::Table { database, name } => Origin::Table {
                    database: database.as_deref().map(str::to_owned),
                    name: name.to_string(),
                },
                facts::Origin::Query(node) => Origin::Query(self.nodes.path(*node)),
                facts::Origin::Saved(name) => Origin::Saved(name.to_string()),
                facts::Origin::Function(call) => Origin::Function(call.clone()),
                facts::Origin::Array => Origin::Array,
            },
            is_final: source.is_final,
            columns: columns.collect(),
            join: source.join.as_ref().map(|join| self.join_outline(join)),
        }
    }

    fn join_outline(&self, join: &JoinFacts) -> JoinOutline {
        JoinOutline {
            kind: join.kind,
            cardinality: join.cardinality,
            relationship: join.relationship.as_deref().map(str::to_owned),
            keys: join
                .keys
                .iter()
                .map(|&[earlier, own]| (self.column_ref(earlier), self.column_ref(own)))
                .collect(),
            conditions: join
                .conditions
                .iter()
                .map(|(node, text)| (self.nodes.path(*node), text.clone()))
                .collect(),
            depends_on: join
                .depends_on
                .iter()
                .map(|&id| self.facts[id].alias.to_string())
                .collect(),
        }
    }

    fn column_ref(&self, id: ColumnId) -> ColumnRef {
        ColumnRef {
            alias: self.facts[id.source].alias.to_string(),
            column: self.facts.column(id).0.to_owned(),
        }
    }

    fn expr_outline(&self, expr: &ExprFacts) -> ExprOutline {
        let shape = match &expr.shape {
            facts::Shape::Column(id) if self.is_own_combination(id.source) => {
                Shape::Output(self.column_ref(*id).column)
            }
            facts::Shape::Column(id) => Shape::Column(self.column_ref(*id)),
            facts::Shape::Output(name) => Shape::Output(name.to_string()),
            facts::Shape::Call(function, column) => Shape::Call {
                function: function.to_string(),
                column: column.map(|id| self.column_ref(id)),
            },
            facts::Shape::Other => Shape::Other,
        };
        ExprOutline { shape, level: expr.level, data_type: expr.data_type.clone() }
    }

    fn mentions(&self, query: &QueryFacts) -> Vec<Mention> {
        let mut seen = foldhash::HashSet::default();
        let mention = |(place, target): &(Place, facts::Mentioned)| {
            let target = match *target {
                facts::Mentioned::Column(id) if !query.sources.contains(&id.source) => return None,
                facts::Mentioned::Column(id) if self.is_own_combination(id.source) => {
                    Mentioned::Output(self.column_ref(id).column)
                }
                facts::Mentioned::Column(id) => Mentioned::Column(self.column_ref(id)),
                facts::Mentioned::Output { query: owner, .. } if owner != query.node => {
                    return None;
                }
                facts::Mentioned::Output { index, .. } => {
                    Mentioned::Output(query.outputs.get(index)?.1.to_string())
                }
            };
            // A named expression is resolved at each use, but written once.
            (place.end == 0 || seen.insert((place.node, place.start))).then(|| Mention {
                path: self.nodes.path(place.node),
                span: place.span(),
                target,
            })
        };
        self.facts.mentions.iter().filter_map(mention).collect()
    }
}
