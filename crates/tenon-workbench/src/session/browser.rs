//! The left pane: tables, saved queries, relationships and what is broken.

use tenon_core::catalog::{Table, TableKind};
use tenon_core::quote;
use tenon_core::relationship::Relationship;

use super::{Open, Session};
use crate::api::{
    Completion, Document, Edit, Failure, FailureCode, ProjectProblem, ProjectView, QueryEntry,
    RelatedTable, RelationshipEntry, Result, SourceSpec, TableColumn, TableEntry,
};
use crate::designer::specs;
use crate::fields::completions;
use crate::offsets::narrow;
use crate::{view, words};

impl Session {
    pub fn table_columns(&self, database: String, table: String) -> Result<Vec<TableColumn>> {
        let introspection = self.snapshot()?.introspection().unwrap_or_default();
        let missing = || {
            Failure::new(
                FailureCode::NotFound,
                format!("There is no table `{table}`. Refresh the list."),
            )
        };
        let table = introspection.catalog.table(Some(&database), &table).ok_or_else(missing)?;
        Ok(columns(table))
    }

    pub fn related_tables(&self, document: Document) -> Result<Vec<RelatedTable>> {
        self.snapshot()?.analyse(&document, |analysis| {
            let around = analysis.around;
            let on_canvas: Vec<_> =
                analysis.graph.nodes.iter().filter_map(|node| around.table_name(node)).collect();
            let paths = analysis
                .shortest_paths()
                .into_iter()
                .filter(|(title, _)| !on_canvas.contains(title));
            let related = paths.filter_map(|(title, routes)| {
                Some(RelatedTable {
                    columns: columns(around.catalog?.table_named(&title)?),
                    title,
                    routes,
                })
            });
            Ok(related.collect())
        })
    }

    pub fn function_completions(&self) -> Result<Vec<Completion>> {
        Ok(completions::functions(&self.snapshot()?.introspection().unwrap_or_default().catalog))
    }
}

fn columns(table: &Table) -> Vec<TableColumn> {
    let columns = table.columns.iter().map(|column| TableColumn {
        name: column.name.clone(),
        short_type: words::short_type(Some(&column.data_type)),
        full_type: column.data_type.to_string(),
        category: words::category(Some(&column.data_type)),
        comment: column.comment.clone(),
        sorting_key: table.sorting_key.contains(&column.name),
    });
    columns.collect()
}

pub(super) fn project_view(open: &Open) -> ProjectView {
    let project = &open.project;
    let queries = project.queries().iter().map(|(name, definition)| QueryEntry {
        name: name.clone(),
        summary: definition.summary.clone().unwrap_or_default(),
        tags: definition.tags.clone(),
    });
    let broken = project.broken_files().iter().map(|file| ProjectProblem {
        subject: file.path.display().to_string(),
        line: file.line.map(narrow),
        message: file.message.clone(),
    });
    let mut view = ProjectView {
        name: project.name(),
        folder: project.root().display().to_string(),
        connection: open.connection_view(),
        server_url: open.server_url(),
        has_tenants: project.config().tenant.is_some(),
        tables: Vec::new(),
        queries: queries.collect(),
        relationships: project.relationships().iter().map(relationship).collect(),
        problems: broken.collect(),
    };
    if let Some(introspection) = open.introspection() {
        let catalog = &introspection.catalog;
        view.tables =
            catalog.tables().map(|table| self::table(table, catalog.database())).collect();
        view.tables.sort_by_cached_key(|table| {
            (table.foreign, table.database.clone(), table.name.to_lowercase())
        });
        view.problems.extend(introspection.problems.iter().map(|problem| ProjectProblem {
            subject: match &problem.table {
                Some(table) => format!("{}.{table}", problem.database),
                None => problem.database.clone(),
            },
            line: None,
            message: problem.message.clone(),
        }));
    }
    view
}

fn table(table: &Table, local: &str) -> TableEntry {
    let foreign = table.database != local;
    let source = match table.kind {
        // The arguments are the user's to fill in, on the card.
        TableKind::ParameterizedView => {
            let database = foreign.then(|| format!("{}.", quote::identifier(&table.database)));
            SourceSpec::Function {
                call: format!(
                    "{}{}()",
                    database.unwrap_or_default(),
                    quote::identifier(&table.name)
                ),
            }
        }
        _ => SourceSpec::Table {
            database: foreign.then(|| table.database.clone()),
            name: table.name.clone(),
        },
    };
    let kind = view::table_kind(table);
    TableEntry {
        database: table.database.clone(),
        name: table.name.clone(),
        foreign,
        kind,
        badge: match table.kind {
            TableKind::Table => table.rows.map(words::rounded).unwrap_or_default(),
            _ => words::key(kind),
        },
        engine: table.engine.clone(),
        comment: table.comment.clone(),
        edit: Edit::AddSource { source, position: None },
    }
}

fn relationship(relationship: &Relationship) -> RelationshipEntry {
    let name = relationship.name.clone();
    RelationshipEntry {
        badge: specs::badge(relationship),
        route: specs::route(relationship),
        description: relationship.description.clone().unwrap_or_default(),
        edit: Edit::AddRelationship {
            name: name.clone(),
            from: None,
            reverse: false,
            position: None,
        },
        name,
    }
}
