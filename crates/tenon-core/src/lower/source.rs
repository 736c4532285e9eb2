//! Lowering sources and joins.

use indexmap::IndexMap;

use super::Lowering;
use super::params::ParamScope;
use crate::definition::{self as def, Argument, JoinKind, JoinTarget, Query};
use crate::diagnostic::Code;
use crate::limits::MAX_SOURCES;
use crate::path::NodeId;
use crate::suggest::closest;
use crate::syntax::{
    Item, Join, Name, Relation, Sample, Source, parse_sample, parse_table_function,
};
use crate::value::Value;

impl<'a> Lowering<'a> {
    pub(super) fn sources(&mut self, query: &'a Query, node: NodeId) -> Vec<Source> {
        let Some(from) = &query.from else {
            if !query.joins.is_empty() {
                self.report.error(
                    Code::InvalidSource,
                    node,
                    "There are joins but no `from`. Add a table to start from.",
                );
            }
            return Vec::new();
        };
        if query.joins.len() >= MAX_SOURCES {
            self.report.too_many_sources(node);
            return Vec::new();
        }
        let from_node = self.report.nodes.key(node, "from");
        let mut sources = Vec::with_capacity(query.joins.len() + 1);
        sources.push(self.source(from, from_node));
        // Relationships whose starting table comes later in the list.
        let mut waiting = Vec::new();
        self.each(&query.joins, node, Some("joins"), |this, join, node| match &join.target {
            JoinTarget::Source(source) => sources
                .push(Source { join: Some(this.join(join, node)), ..this.source(source, node) }),
            JoinTarget::Array(arrays) => {
                let arrays = this.each(arrays, node, Some("array"), |this, array, node| {
                    Item::new(this.expr(&array.expr, node), Some(array.alias.as_str().into()))
                });
                sources.push(Source {
                    join: Some(this.join(join, node)),
                    ..Source::new(Relation::Array(arrays), node.into())
                });
            }
            JoinTarget::Relationship { .. } => {
                if !this.follow_relationship(join, node, &mut sources, false) {
                    waiting.push((join, node));
                }
            }
        });
        while let Some(ready) = waiting
            .iter()
            .position(|(join, node)| self.follow_relationship(join, *node, &mut sources, false))
        {
            waiting.remove(ready);
        }
        for (join, node) in waiting {
            self.follow_relationship(join, node, &mut sources, true);
        }
        sources
    }

    pub(super) fn join(&mut self, join: &'a def::Join, node: NodeId) -> Join {
        if join.on.is_some() && !join.using.is_empty() {
            self.report.error(Code::InvalidJoin, node, "A join takes `on` or `using`, not both.");
        }
        Join {
            strictness: join.strictness,
            global: join.global,
            on: self.condition(&join.on, node, "on"),
            using: join.using.iter().map(Name::from).collect(),
            cardinality: join.cardinality,
            ..Join::new(join.kind.unwrap_or(JoinKind::Inner))
        }
    }

    fn source(&mut self, source: &'a def::Source, node: NodeId) -> Source {
        let relation = match &source.relation {
            def::Relation::Table { database, name } => {
                Relation::Table { database: database.as_ref().map(Name::from), name: name.into() }
            }
            def::Relation::Query(query) => {
                Relation::Query(Box::new(self.query(query, node, Some("query"))))
            }
            def::Relation::Saved { name, params } => self.saved_query(name, params, node),
            def::Relation::Function(call) => self.table_function(call, node),
        };
        Source {
            alias: source.alias.as_ref().map(Name::from),
            is_final: source.is_final,
            sample: source.sample.as_ref().and_then(|sample| self.sample(sample, node)),
            ..Source::new(relation, node.into())
        }
    }

    fn table_function(&mut self, call: &str, source: NodeId) -> Relation {
        let node = self.report.nodes.key(source, "function");
        if !self.report.spend(call.len(), node) {
            return Relation::Query(Box::default());
        }
        match parse_table_function(call, node) {
            Ok(mut function) => {
                if let Relation::Function { args, .. } = &mut function {
                    args.iter_mut()
                        .for_each(|arg| arg.walk_deep_mut(&mut |expr| self.link_placeholder(expr)));
                }
                function
            }
            Err(error) => {
                self.report.syntax_error(node, *error);
                Relation::Query(Box::default())
            }
        }
    }

    fn sample(&mut self, sample: &Value, node: NodeId) -> Option<Box<Sample>> {
        let parsed = match sample {
            Value::Number(text) | Value::String(text) => parse_sample(text).ok(),
            _ => None,
        };
        if parsed.is_none() {
            let message = "`sample` takes a share such as 0.1, a number of rows, or text such as \"1/10 OFFSET 1/2\".";
            self.report.error(Code::InvalidSource, node, message);
        }
        parsed.map(Box::new)
    }

    fn saved_query(
        &mut self,
        name: &'a str,
        arguments: &'a IndexMap<String, Argument>,
        node: NodeId,
    ) -> Relation {
        let saved_queries = self.context.saved_queries;
        let Some(definition) = saved_queries.and_then(|queries| queries.get(name)) else {
            let names =
                saved_queries.into_iter().flat_map(|queries| queries.keys().map(String::as_str));
            let message = format!("There is no saved query `{name}`.");
            self.report
                .error(Code::UnknownQuery, node, message)
                .suggest_for_key("saved", closest(name, names));
            return Relation::Saved(name.into(), Box::default());
        };
        if let Some(first) = self.saved.iter().position(|scope| scope.name == name) {
            let cycle: Vec<_> =
                self.saved[first..].iter().map(|scope| scope.name).chain([name]).collect();
            let message = format!(
                "Saved queries read each other in a circle: {}. Remove one of these sources.",
                cycle.join(" → ")
            );
            self.report.error(Code::Cycle, self.saved[0].node, message);
            return Relation::Saved(name.into(), Box::default());
        }
        self.saved.push(ParamScope {
            name,
            declared: &definition.params,
            arguments,
            node,
            slots: Default::default(),
        });
        let root = self.report.nodes.saved(node, name);
        let select = self.query(&definition.query, root, Some("query"));
        self.check_arguments();
        self.saved.pop();
        Relation::Saved(name.into(), Box::new(select))
    }
}
