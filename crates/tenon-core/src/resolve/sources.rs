//! Finding each source's columns.

use std::sync::Arc;

use compact_str::format_compact;

use super::facts::{Origin, QueryColumns, SourceFacts};
use super::{Resolver, Role};
use crate::catalog::{Table, TableKind};
use crate::diagnostic::{Change, Code};
use crate::limits::MAX_SOURCES;
use crate::report::NODE_BYTES;
use crate::suggest::closest;
use crate::syntax::{Item, Name, Place, Relation, Select, Source, SourceId, print_relation};

/// What a relation turned out to be.
struct Found {
    origin: Origin,
    table: Option<Arc<Table>>,
    derived: QueryColumns,
}

impl Resolver<'_> {
    /// Brings sources into scope, all at once, so that a subquery cannot see its neighbours.
    pub(super) fn sources(&mut self, sources: &mut Vec<Source>) {
        if let Some(extra) = sources.get(MAX_SOURCES) {
            self.report.too_many_sources(extra.place);
            sources.truncate(MAX_SOURCES);
        }
        for index in 0..sources.len() {
            let is_taken =
                |name: &Name| sources[..index].iter().any(|earlier| earlier.name() == Some(name));
            let fresh = |stem: &str| {
                let mut names = (1..).map(|number| format_compact!("{stem}{number}"));
                names
                    .find(|name| sources.iter().all(|source| source.name() != Some(name)))
                    .unwrap_or_default()
            };
            let source = &sources[index];
            match source.name() {
                Some(name) if name.is_empty() => {
                    _ = self.report.error(
                        Code::InvalidSource,
                        source.place,
                        "A name cannot be empty.",
                    )
                }
                Some(name) if is_taken(name) && !source.is_array() => {
                    let message = format!(
                        "Two sources are called `{name}`. Give this one another name with `as`."
                    );
                    let fresh = fresh(name);
                    let fix = Change::SetKey("as", Some(fresh.as_str().into()));
                    if self.dialect == super::Dialect::Definition || source.alias.is_some() {
                        self.report
                            .error(Code::DuplicateName, source.place, message)
                            .fixed_by(format!("Call it {fresh}"), fix);
                    }
                    sources[index].alias = Some(fresh);
                }
                Some(name)
                    if matches!(
                        source.relation,
                        Relation::Saved(..) | Relation::Function { .. }
                    ) =>
                {
                    sources[index].alias = Some(name.clone());
                }
                Some(_) => {}
                None if matches!(&source.relation, Relation::Array(arrays) if arrays.is_empty()) => {
                    self.report.error(Code::InvalidJoin, source.place, "Name the array to unnest.");
                }
                None if source.is_array() => {}
                None => sources[index].alias = Some(fresh("t")),
            }
            self.source(&mut sources[index]);
        }
        self.scope_mut().sources = sources.iter().map(|source| source.id).collect();
    }

    pub(super) fn source(&mut self, source: &mut Source) {
        let place = source.place;
        let derived = |origin, derived| Found { origin, table: None, derived };
        let found = match &mut source.relation {
            Relation::Table { database, name } => self.table(database, name, place),
            Relation::Query(select) => {
                derived(Origin::Query(select.place.node), self.select(select, Role::Nested))
            }
            Relation::Saved(name, select) => {
                derived(Origin::Saved(name.clone()), self.select(select, Role::Saved))
            }
            Relation::Array(_) => derived(Origin::Array, QueryColumns::default()),
            Relation::Function { .. } => self.table_function(&mut source.relation, place),
        };
        self.check_modifiers(source, &found);
        source.id = SourceId(self.facts.sources.len() as u32);
        self.facts.sources.push(SourceFacts {
            node: place.node,
            query: self.scope().node,
            alias: source.name().cloned().unwrap_or_default(),
            renamed: None,
            origin: found.origin,
            is_final: source.is_final,
            table: found.table,
            derived_names: found
                .derived
                .known
                .iter()
                .map(|(name, _)| name.clone())
                .zip(0..)
                .collect(),
            derived: found.derived,
            is_nullable: false,
            is_correlated: false,
            join: None,
        });
    }

    /// The node and the columns of the entry of `with` that a name means.
    pub(super) fn named_query(&self, name: &str) -> Option<(crate::path::NodeId, &QueryColumns)> {
        self.visible_scopes().find_map(|scope| {
            let entry = self.scopes[scope].named_queries.get(name)?;
            Some((entry.node, entry.columns.as_ref()?))
        })
    }

    fn table(&mut self, database: &mut Option<Name>, name: &Name, place: Place) -> Found {
        if let Some((node, columns)) = self.named_query(name).filter(|_| database.is_none()) {
            let derived =
                if self.report.has_given_up() { QueryColumns::open() } else { columns.clone() };
            self.report.spend(derived.known.len() * NODE_BYTES, place);
            return Found { origin: Origin::Query(node), table: None, derived };
        }
        let origin = Origin::Table { database: database.clone(), name: name.clone() };
        let Some(catalog) = self.context.catalog else {
            return Found { origin, table: None, derived: QueryColumns::open() };
        };
        // The server would read an entry of `with` that has this name, even one that is hidden here.
        if self.scopes.iter().any(|scope| scope.named_queries.contains_key(name)) {
            database.get_or_insert_with(|| catalog.database().into());
        }
        let table = catalog.shared_table(database.as_deref(), name).cloned();
        match &table {
            Some(table) if table.kind == TableKind::ParameterizedView => {
                let message = format!(
                    "The view `{name}` takes parameters. Use it as a function: `{name}(parameter = value)`."
                );
                self.report.error(Code::InvalidSource, place, message);
            }
            // A table whose columns could not be read is taken on trust.
            Some(table) if table.columns.is_empty() => {}
            Some(_) => return Found { origin, table, derived: QueryColumns::default() },
            None => {
                if let Some(columns) = self.unlisted_table(database, name, place) {
                    return Found { origin, table: None, derived: columns };
                }
            }
        }
        Found { origin, table: None, derived: QueryColumns::open() }
    }

    /// Reports a table that the catalog lacks, unless it is one of the server's own: those are asked about.
    fn unlisted_table(
        &mut self,
        database: &Option<Name>,
        name: &Name,
        place: Place,
    ) -> Option<QueryColumns> {
        if database.as_ref().is_some_and(|database| {
            ["system", "information_schema", "INFORMATION_SCHEMA"].contains(&database.as_str())
        }) {
            return Some(self.ask_columns(
                Relation::Table { database: database.clone(), name: name.clone() },
                place,
            ));
        }
        let catalog = self.context.catalog.filter(|_| !self.report.has_given_up())?;
        let wanted = database.as_deref().unwrap_or(catalog.database());
        let named = self
            .visible_scopes()
            .flat_map(|scope| self.scopes[scope].named_queries.keys())
            .map(Name::as_str);
        let neighbours = catalog
            .tables()
            .filter(|table| table.database == wanted)
            .map(|table| table.name.as_str());
        let similar = closest(name, neighbours.chain(named).filter(|candidate| candidate != name));
        let elsewhere = catalog.tables().find(|table| table.name == *name);
        let diagnostic = self.report.error(
            Code::UnknownTable,
            place,
            format!("There is no table `{name}` in database `{wanted}`."),
        );
        match elsewhere {
            Some(table) => {
                diagnostic.suggest_for_key("database", Some(&table.database));
                diagnostic.did_you_mean = Some(format!("{}.{name}", table.database));
            }
            None => diagnostic.suggest_for_key("table", similar),
        }
        None
    }

    fn table_function(&mut self, function: &mut Relation, place: Place) -> Found {
        if let Relation::Function { args, .. } = function {
            let was_allowed =
                std::mem::replace(&mut self.scope_mut().position.allows_unknown_names, true);
            args.iter_mut().for_each(|arg| self.expr(arg));
            self.scope_mut().position.allows_unknown_names = was_allowed;
        }
        Found {
            origin: Origin::Function(print_relation(function)),
            table: None,
            derived: self.ask_columns(function.clone(), place),
        }
    }

    fn ask_columns(&mut self, relation: Relation, place: Place) -> QueryColumns {
        let all = Select {
            items: vec![Item::star(place)],
            sources: vec![Source::new(relation, place)],
            ..Select::default()
        };
        match self.ask(&all) {
            Some(Ok(columns)) => {
                let known = columns
                    .iter()
                    .map(|column| (column.name.as_str().into(), Some(column.data_type.clone())));
                return QueryColumns { known: known.collect(), is_open: false };
            }
            Some(Err(refusal)) => _ = self.report.error(Code::Server, place, refusal),
            None => {}
        }
        QueryColumns::open()
    }

    fn check_modifiers(&mut self, source: &Source, found: &Found) {
        let is_query = matches!(found.origin, Origin::Query(_) | Origin::Saved(_));
        // Views and engines that pass reads on, such as `Distributed`, decide for themselves.
        let local = found.table.as_deref().filter(|table| {
            table.kind == TableKind::Dictionary
                || table.kind == TableKind::Table
                    && !["Distributed", "Merge", "Buffer", ""].contains(&table.engine.as_str())
        });
        let name = source.name().map_or("", Name::as_str);
        if source.is_final && (is_query || local.is_some_and(|table| !table.merges_rows())) {
            let message = format!(
                "`{name}` keeps no old versions of its rows, so FINAL has no meaning for it."
            );
            self.report
                .error(Code::InvalidSource, source.place, message)
                .fixed_by("Remove FINAL", Change::SetKey("final", None));
        }
        if source.sample.is_some()
            && (is_query || local.is_some_and(|table| table.sampling_key.is_none()))
        {
            let message = format!("`{name}` has no sampling key, so it cannot be sampled.");
            self.report
                .error(Code::InvalidSource, source.place, message)
                .fixed_by("Read every row", Change::SetKey("sample", None));
        }
    }
}
