//! What the embedded engine can hold in place of a server's table.

use tenon_core::scan;

use super::{Clause, Clauses, Column, Create, Family, Kind, Local, Name, Objects};

/// Settings that name the server's disks.
const PLACEMENT: [&str; 3] = ["storage_policy", "disk", "table_disk"];

impl Local {
    /// Something of the same name and columns that needs no Keeper, cluster or disk, and contacts
    /// nobody. A materialized view becomes a table.
    pub(crate) fn stand_in(&self, create: &Create, objects: &Objects) -> Create {
        let mut local = create.clone();
        local.clauses.remove(&[Clause::Cluster, Clause::Definer, Clause::Security]);
        let query = create.get(Clause::Select).unwrap_or_default();
        match create.kind {
            Kind::Dictionary => {
                local.clauses.set(Clause::Source, Some("(NULL())"));
                local.clauses.set(Clause::Lifetime, create.get(Clause::Lifetime).or(Some("(0)")));
                local
                    .clauses
                    .set(Clause::Layout, create.whole_layout().or(create.get(Clause::Layout)));
            }
            Kind::View if self.reaches_outside(query) => return create.bare(),
            Kind::View => {}
            Kind::Table | Kind::MaterializedView => {
                local.kind = Kind::Table;
                local.clauses = self.storage(create, objects);
                local.clauses.copy(&create.clauses, &[Clause::Comment]);
                if create.columns.is_empty() {
                    local.clauses.copy(&create.clauses, &[Clause::Like]);
                }
            }
        }
        local
    }

    /// Whether a stand-in leaves a table's setting out.
    pub(crate) fn is_foreign_setting(&self, name: &str) -> bool {
        PLACEMENT.contains(&name) || !self.table_settings.contains(name)
    }

    fn storage(&self, create: &Create, objects: &Objects) -> Clauses {
        let behind = create.target().or(create.engine().underlying(&create.name.database));
        let behind = behind.and_then(|name| objects.all.get(&name)).filter(|behind| {
            // Its keys and its engine's arguments may name any of its columns.
            let has = |column: &Column| {
                create.columns.is_empty() || create.column(&column.name).is_some()
            };
            behind.engine().family() == Family::MergeTree && behind.columns.iter().all(has)
        });
        let model = behind.unwrap_or(create);
        let engine = model.engine();
        let mut clauses = Clauses::default();
        clauses.copy(&model.clauses, &Clause::STORAGE);
        match engine.family() {
            _ if model.target().is_some() => return unsorted(),
            Family::MergeTree => {
                // Its rules are in the server's configuration.
                let is_graphite = engine.name.contains("Graphite");
                let engine = if is_graphite { "MergeTree".into() } else { engine.unreplicated() };
                clauses.set(Clause::Engine, Some(&engine));
                clauses
                    .set(Clause::Ttl, model.get(Clause::Ttl).map(with_optional_moves).as_deref());
                let mut settings = clauses.settings();
                settings.retain(|name, _| !self.is_foreign_setting(name));
                clauses.set_settings(settings);
            }
            Family::SelfContained => {
                let mut settings = clauses.settings();
                settings.retain(|name, _| !PLACEMENT.contains(&name.as_str()));
                clauses.set_settings(settings);
            }
            Family::Relay | Family::Queue | Family::Outside => return unsorted(),
        }
        clauses
    }
}

impl Create {
    /// A table with the names and types of what can be selected, and nothing else.
    pub(crate) fn bare(&self) -> Self {
        let is_readable = |column: &&Column| column.clauses.get(Clause::Ephemeral).is_none();
        let columns = self.columns.iter().filter(is_readable);
        Self::unsorted(
            self.name.clone(),
            columns.map(|c| Column::new(&c.name, &c.data_type)).collect(),
        )
    }

    /// For a dictionary that asks its source for one key at a time, a layout that asks for all.
    pub(crate) fn whole_layout(&self) -> Option<&'static str> {
        let layout = self.get(Clause::Layout)?.to_uppercase();
        let whole =
            if layout.contains("COMPLEX") { "(COMPLEX_KEY_HASHED())" } else { "(HASHED())" };
        (layout.contains("CACHE") || layout.contains("DIRECT")).then_some(whole)
    }

    pub(crate) fn unsorted(name: Name, columns: Vec<Column>) -> Self {
        Self { kind: Kind::Table, name, columns, elements: Vec::new(), clauses: unsorted() }
    }
}

fn unsorted() -> Clauses {
    let mut clauses = Clauses::default();
    clauses.set(Clause::Engine, Some("MergeTree"));
    clauses.set(Clause::OrderBy, Some("tuple()"));
    clauses
}

/// Lets a TTL name disks and volumes that the engine does not have.
pub(crate) fn with_optional_moves(sql: &str) -> String {
    let mut text = sql.to_owned();
    for run in scan::pieces(sql).windows(3).rev() {
        if run[0].text == "TO" && ["DISK", "VOLUME"].contains(&run[1].text) && run[2].text != "IF" {
            text.insert_str(run[2].start, "IF EXISTS ");
        }
    }
    text
}

/// Whether one rule of a TTL removes rows, rather than moving or compressing them.
pub(crate) fn deletes_rows(rule: &str) -> bool {
    !scan::pieces(rule).iter().any(|piece| ["TO", "RECOMPRESS"].contains(&piece.text))
}
