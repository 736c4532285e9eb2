//! A definition as the canvas sees it. Both edits and views start from an [`Analysis`].

pub(crate) mod graph;
pub(crate) mod layout;
pub(crate) mod library;
pub(crate) mod parts;
mod paths;
mod read_graph;
mod write_graph;

use std::collections::{BTreeMap, HashSet};

use tenon_core::catalog::Table;
use tenon_core::definition::{GroupBy, Relation, SelectItem, Source, With, WithBody};
use tenon_core::outline::{
    ColumnRef, ComparisonOutline, Level, Mention, Mentioned, Origin, Outline, OutputOutline, Shape,
    SourceOutline,
};
use tenon_core::relationship::Relationship;
use tenon_core::{Catalog, Compiled, Definition, Imported, NodePath, Parameter, Query, quote};

use self::graph::{Graph, Node};
use self::parts::Part;

/// The project and the catalog around a definition.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub(crate) compile: &'a (dyn Fn(&Definition) -> Compiled + Sync),
    /// Reads SQL, which was printed from the definition if there is one.
    pub(crate) import: &'a (dyn Fn(&str, Option<&Definition>) -> Imported + Sync),
    pub(crate) catalog: Option<&'a Catalog>,
    pub(crate) relationships: &'a [Relationship],
    pub(crate) saved_queries: &'a BTreeMap<String, Definition>,
    pub(crate) time_zone: Option<&'a str>,
    pub(crate) preview: Option<Preview<'a>>,
}

/// The tenant that a tab previews as. Only its view follows this: edits work on the query itself.
#[derive(Clone, Copy)]
pub(crate) struct Preview<'a> {
    pub(crate) tenant: &'a str,
    pub(crate) compile: &'a (dyn Fn(&Definition) -> Compiled + Sync),
}

impl<'a> Surroundings<'a> {
    fn table(&self, source: &Source) -> Option<&'a Table> {
        let Relation::Table { database, name, .. } = &source.relation else { return None };
        self.catalog?.table(database.as_deref(), name)
    }

    /// The parameters that a saved query takes.
    pub(crate) fn saved_inputs(&self, name: &str) -> Vec<Parameter> {
        let Some(saved) = self.saved_queries.get(name) else { return Vec::new() };
        (self.compile)(saved).parameters().iter().filter(|input| input.is_input).cloned().collect()
    }
}

/// A compiled definition, and the query in it that has the focus.
pub(crate) struct Analysis<'a> {
    pub(crate) around: Surroundings<'a>,
    pub(crate) definition: Definition,
    pub(crate) compiled: Compiled,
    /// The queries from the outermost to the focused one.
    pub(crate) trail: Vec<Enclosing>,
    pub(crate) focus: NodePath,
    pub(crate) query: Query,
    pub(crate) outline: Outline,
    pub(crate) graph: Graph,
}

pub(crate) struct Enclosing {
    pub(crate) path: NodePath,
    /// What the query around it calls it. Empty for the outermost.
    pub(crate) name: String,
    pub(crate) with: Vec<With>,
}

impl<'a> Analysis<'a> {
    /// Focuses the innermost query that holds `path`.
    pub(crate) fn new(
        mut definition: Definition,
        path: &NodePath,
        around: Surroundings<'a>,
    ) -> Self {
        let (trail, query) = descend(&mut definition.query, path);
        let focus = trail.last().map_or_else(NodePath::query, |query| query.path.clone());
        let compiled = (around.compile)(&definition);
        let outline = compiled.outline(&focus).unwrap_or_default();
        let graph = Graph::read(&query, &focus, &outline);
        Self { around, definition, compiled, trail, focus, query, outline, graph }
    }

    /// The same definition with another query in the focus's place.
    pub(crate) fn with_query(&self, query: Query) -> Self {
        let mut definition = self.definition.clone();
        if let Some(focused) = parts::query_at(&mut definition, &self.focus) {
            *focused = query;
        }
        Self::new(definition, &self.focus, self.around)
    }

    /// The same definition with the focus on another of its queries.
    pub(crate) fn focused_on(&self, path: &NodePath) -> Self {
        Self::new(self.definition.clone(), path, self.around)
    }

    /// Whether each row of the focused query stands for a group of rows.
    pub(crate) fn is_grouped(&self) -> bool {
        self.query.group_by.is_some()
            || self.outline.outputs.iter().any(|output| output.expr.level == Level::Aggregate)
    }

    pub(crate) fn has_subtotals(&self) -> bool {
        !matches!(self.query.group_by, None | Some(GroupBy::Keys(_)))
    }

    pub(crate) fn table(&self, source: &Source) -> Option<&'a Table> {
        let is_named_query = matches!(&source.relation, Relation::Table { database: None, name, .. } if self.visible_names().any(|named| named == name));
        self.around.table(source).filter(|_| !is_named_query)
    }

    /// The names that `with` defines here and in the queries around.
    pub(crate) fn visible_names(&self) -> impl Iterator<Item = &str> {
        self.trail.iter().flat_map(|query| &query.with).map(|entry| entry.name.as_str())
    }

    pub(crate) fn comparison(&self, path: &NodePath) -> Option<&ComparisonOutline> {
        self.outline.comparisons.iter().find(|comparison| comparison.path == *path)
    }

    pub(crate) fn output(&self, path: &NodePath) -> Option<&OutputOutline> {
        self.outline.outputs.iter().find(|output| output.path == *path)
    }

    pub(crate) fn output_named(&self, name: &str) -> Option<&OutputOutline> {
        self.outline.outputs.iter().find(|output| output.name == name)
    }

    /// The output that an expression names or repeats.
    pub(crate) fn output_for(&self, expr: &str) -> Option<&OutputOutline> {
        let outputs = &self.outline.outputs;
        let is_repeated =
            |output: &&OutputOutline| match (self.select_item(output), &output.expr.shape) {
                (Some(item), _) if item.bucket.is_some() => false,
                (Some(item), _) if item.expr == expr => true,
                (_, Shape::Column(column)) => self.graph.expr(column) == expr,
                _ => false,
            };
        let named =
            outputs.iter().find(|output| quote::identifier(&output.name).to_string() == expr);
        named.or_else(|| outputs.iter().find(is_repeated))
    }

    pub(crate) fn select_item(&self, output: &OutputOutline) -> Option<&SelectItem> {
        let index =
            parts::index(&output.path).filter(|&index| self.select_path(index) == output.path);
        self.query.select.get(index?)
    }

    pub(crate) fn select_path(&self, index: usize) -> NodePath {
        self.focus.key("select").index(index)
    }

    /// The outputs that a query with measures groups by.
    pub(crate) fn dimensions(&self) -> impl Iterator<Item = &OutputOutline> {
        self.outline.outputs.iter().filter(|output| output.expr.level == Level::Row)
    }

    pub(crate) fn column_mentions(&self) -> impl Iterator<Item = (&Mention, &ColumnRef)> {
        self.outline.mentions.iter().filter_map(|mention| match &mention.target {
            Mentioned::Column(column) => Some((mention, column)),
            Mentioned::Output(_) => None,
        })
    }

    pub(crate) fn output_mentions(&self, name: &str) -> impl Iterator<Item = &Mention> {
        let target = Mentioned::Output(name.to_owned());
        self.outline.mentions.iter().filter(move |mention| mention.target == target)
    }

    /// Where the chosen outputs read columns.
    pub(crate) fn selections(&self) -> impl Iterator<Item = (&Mention, &ColumnRef)> {
        let select = self.focus.key("select");
        let has_outputs = !self.query.select.is_empty();
        self.column_mentions()
            .filter(move |(mention, _)| has_outputs && mention.path.starts_with(&select))
    }

    pub(crate) fn selected_columns(&self, node: &Node) -> HashSet<&str> {
        let own = self.selections().filter(|(_, read)| read.alias == node.id);
        own.map(|(_, read)| read.column.as_str()).collect()
    }

    /// The columns of a card that some expression names.
    pub(crate) fn used_columns(&self, node: &Node) -> HashSet<&str> {
        let own = self
            .column_mentions()
            .filter(|(at, read)| read.alias == node.id && !at.span.is_empty());
        own.map(|(_, read)| read.column.as_str()).collect()
    }

    /// The sources around the subquery of a filter, whose columns it may read.
    pub(crate) fn outer_sources(&self) -> Vec<SourceOutline> {
        let filtered = self.trail.iter().filter(|outer| {
            ["where", "having", "qualify"]
                .iter()
                .any(|clause| self.focus.starts_with(&outer.path.key(clause)))
        });
        filtered
            .flat_map(|outer| self.compiled.outline(&outer.path).unwrap_or_default().sources)
            .collect()
    }

    /// Whether a bare name would mean a source's column before an output.
    pub(crate) fn is_column_name(&self, name: &str) -> bool {
        self.graph.nodes.iter().any(|node| node.column(name).is_some())
    }

    /// The focused query as a definition of its own, with the named queries that it can see.
    pub(crate) fn standalone(&self, mut query: Query) -> Definition {
        for enclosing in self.trail.iter().rev().skip(1) {
            let mut visible = Vec::new();
            for (index, entry) in enclosing.with.iter().enumerate() {
                let holds_focus = self.focus.starts_with(&enclosing.path.key("with").index(index));
                let is_recursive = matches!(entry.body, WithBody::Query { recursive: true, .. });
                let is_shadowed = query.with.iter().any(|own| own.name == entry.name);
                if (is_recursive || !holds_focus) && !is_shadowed {
                    visible.push(entry.clone());
                }
                if holds_focus {
                    break;
                }
            }
            query.with.splice(0..0, visible);
        }
        let mut definition = Definition::new(query);
        definition.params = self.definition.params.clone();
        definition
    }

    /// The sources that read the query at `path`, each with the path of the query that it is in.
    pub(crate) fn readers(&self, path: &NodePath) -> Vec<(NodePath, SourceOutline)> {
        let origin = Origin::Query(path.clone());
        let mut readers = Vec::new();
        for query in parts::query_paths(&mut self.definition.clone()) {
            let sources = self.compiled.outline(&query).unwrap_or_default().sources.into_iter();
            readers.extend(
                sources.filter(|s| s.origin == origin).map(|source| (query.clone(), source)),
            );
        }
        readers
    }

    /// The columns of other queries that stand for the focused query's output `name`.
    pub(crate) fn outer_mentions(&self, name: &str) -> Vec<(Mention, ColumnRef)> {
        // The first branch of a set operation gives its columns their names.
        let mut provider = &self.focus;
        for enclosing in self.trail.iter().rev().skip(1) {
            if parts::branch_path(&enclosing.path, 0) == *provider {
                provider = &enclosing.path;
            }
        }
        let mut found = Vec::new();
        for (query, source) in self.readers(provider) {
            let column = ColumnRef { alias: source.alias, column: name.to_owned() };
            let target = Mentioned::Column(column.clone());
            let mentions = self.compiled.outline(&query).unwrap_or_default().mentions.into_iter();
            found.extend(
                mentions.filter(|m| m.target == target).map(|mention| (mention, column.clone())),
            );
        }
        found
    }
}

fn descend(mut query: &mut Query, target: &NodePath) -> (Vec<Enclosing>, Query) {
    let mut trail = Vec::new();
    let (mut path, mut name) = (NodePath::query(), String::new());
    loop {
        let here = query.clone();
        trail.push(Enclosing { path: path.clone(), name, with: here.with.clone() });
        let inner = parts::of(query, &path).into_iter().find_map(|(path, part)| match part {
            Part::Query { query, name } if target.starts_with(&path) => Some((query, path, name)),
            _ => None,
        });
        match inner {
            Some(inner) => (query, path, name) = inner,
            None => return (trail, here),
        }
    }
}

/// `base`, or the first of `base_2`, `base_3`... that is free.
pub(crate) fn unique_name(base: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = base.to_owned();
    for number in 2.. {
        if !is_taken(&name) {
            break;
        }
        name = format!("{base}_{number}");
    }
    name
}

/// A name made of the letters and digits of any text, such as `sum_total` for `sum(total)`.
pub(crate) fn plain_name(text: &str, fallback: &str) -> String {
    let words: Vec<_> =
        text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    match words.first() {
        Some(first) if !first.starts_with(|c: char| c.is_ascii_digit()) => words.join("_"),
        _ => fallback.to_owned(),
    }
}
