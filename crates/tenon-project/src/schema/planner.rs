//! Comparing `tables/` with a server.

use std::collections::{BTreeMap, BTreeSet};

use similar::TextDiff;
use tenon_core::quote;

use super::files::{Managed, file_digest};
use super::likeness::settle;
use super::plan::{File, Plan, Step};
use super::renames::{self, Renamed};
use super::scratch::{Declared, Scratch};
use super::steps::{Place, Steps};
use super::table::{self, Change, spare_name};
use super::{PlanOptions, impact, view};
use crate::database::Database;
use crate::ddl::{Clause, Create, Kind, Name, Objects, texts};
use crate::error::Result;
use crate::project::Project;

/// Both sides of a comparison.
struct Sides<'a> {
    server: &'a Database,
    scratch: &'a Scratch,
    /// What the server holds.
    objects: Objects,
    managed: Managed,
    /// In the order in which they can be made.
    declared: Vec<Declared>,
    /// What is managed and on the server, and has no file.
    removed: Vec<Create>,
    options: PlanOptions,
}

#[doc(hidden)]
impl Database {
    /// Works out the steps from what the server holds to what `tables/` says. It only reads from
    /// the server, and needs the embedded engine.
    pub async fn plan_tables(&self, project: &Project, options: &PlanOptions) -> Result<Plan> {
        let (server, database) = self.place();
        let name = |table: &str| Name::new(database, table);
        let files: BTreeMap<_, _> =
            project.table_files()?.into_iter().map(|(n, f)| (name(&n), f)).collect();
        let managed = project.managed(self)?;
        let (scratch, ()) = tokio::try_join!(Scratch::start(self), self.refresh())?;
        let local = &scratch.local;
        let mut objects = Objects::default();
        objects.read(self, local, database).await?;

        let own: BTreeSet<_> =
            managed.keys().map(|n| name(n)).chain(files.keys().cloned()).collect();
        let mut readers = impact::readers(project, self, &objects, &own).await?;
        let mut world = objects.clone();
        let gone = own.iter().filter(|name| !files.contains_key(name));
        let removed: Vec<_> = gone.filter_map(|name| world.all.remove(name)).collect();
        for (name, file) in &files {
            world.all.insert(name.clone(), scratch.parse(name, file).await?);
        }
        let needed = world.reach(self, local, files.keys().cloned()).await?;
        let read = world.reach(self, local, readers.iter().flat_map(|r| r.tables.clone())).await?;
        let declared = scratch.build(self, &world, &needed | &read, &files).await?;
        scratch.check_foreign_parts(self, &declared, &files).await?;
        impact::measure(project, self, local, &mut readers).await?;
        // A table that is rehearsed may still use one of these.
        let dictionaries = removed.iter().filter(|each| each.kind == Kind::Dictionary);
        for dictionary in dictionaries {
            local.attempt(&local.stand_in(dictionary, &objects).to_string()).await?.ok();
        }

        let mut plan = Plan { server: server.into(), database: database.into(), ..Plan::default() };
        for Declared { written, .. } in &declared {
            let cluster = written.get(Clause::Cluster).map(str::to_owned);
            let file = File { digest: file_digest(&files[&written.name]), cluster };
            plan.files.insert(written.name.table.clone(), file);
        }
        let read_by_files = needed.into_iter().filter(|each| each.database == database);
        for each in own.iter().cloned().chain(read_by_files) {
            plan.assumes.insert(each.table.clone(), objects.stored.get(&each).cloned());
        }

        let mut options = options.clone();
        options.ignore_ttl |= project.config().tables.ignore_ttl;
        let sides =
            Sides { server: self, scratch: &scratch, objects, managed, declared, removed, options };
        sides.compare(&mut plan).await?;
        for spare in own.iter().map(|each| name(&spare_name(&each.table))) {
            if plan.steps.iter().any(|step| step.leaves.contains_key(&spare.table)) {
                plan.assumes.insert(spare.table.clone(), sides.objects.stored.get(&spare).cloned());
            }
        }
        impact::blame(&readers, &mut plan.steps, database);
        for table in &project.config().tables.protect {
            if table != "*" && !own.contains(&name(table)) {
                plan.notes
                    .push(format!("`tables.protect` names `{table}`, which is not managed here."));
            }
        }
        Ok(plan)
    }
}

impl Sides<'_> {
    async fn compare(&self, plan: &mut Plan) -> Result<()> {
        let normal = self.declared.iter().map(|each| &each.normal);
        let added: Vec<_> =
            normal.filter(|each| !self.objects.all.contains_key(&each.name)).collect();
        let renames = renames::tables(&Vec::from_iter(&self.removed), &added, &self.options)?;
        let dependents = self.dependents().await?;
        let (mut first, mut all) = (self.leftovers(), Steps::default());

        for declared in &self.declared {
            let (name, table) = (&declared.normal.name, &declared.normal.name.table);
            let renamed = renames.iter().find(|renamed| renamed.new == *table);
            let old = renamed.map_or(name.clone(), |Renamed { old, .. }| name.sibling(old));
            let Some(current) = self.objects.all.get(&old) else {
                plan.diffs.insert(table.clone(), diff(None, Some(&declared.normal)));
                all.main.push(declared.create());
                continue;
            };
            if let Some(renamed) = renamed {
                let is_needed = dependents.iter().any(|(needed, _)| *needed == old.table);
                first.push(declared.place().rename(current, renamed, is_needed));
            } else if !self.managed.contains_key(table) {
                plan.adopts.push(table.clone());
            }
            let is_first = first.is_empty() && all.main.is_empty() && all.late.is_empty();
            let (wanted, steps) =
                self.change(&current.named(name.clone()), declared, is_first).await?;
            if renamed.is_some()
                || steps.refusal.is_some()
                || !steps.main.is_empty()
                || !steps.late.is_empty()
            {
                plan.diffs.insert(table.clone(), diff(Some(current), Some(&wanted)));
            }
            all.early.extend(steps.early);
            all.main.extend(steps.main);
            all.late.extend(steps.late);
            plan.refusals.extend(steps.refusal);
        }

        let is_kept = |each: &&Create| renames.iter().any(|renamed| renamed.old == each.name.table);
        let dropped: Vec<_> = self.removed.iter().filter(|each| !is_kept(each)).collect();
        for current in dependents_first(dropped, &dependents) {
            let cluster =
                self.managed.get(&current.name.table).and_then(|home| home.cluster.as_deref());
            let step = Place { name: &current.name, cluster }.drop(current);
            plan.diffs.insert(current.name.table.clone(), diff(Some(current), None));
            (if current.kind == Kind::MaterializedView { &mut all.early } else { &mut all.late })
                .push(step);
        }
        for (needed, user) in &dependents {
            let is_external = !self.managed.contains_key(user) && !plan.files.contains_key(user);
            if is_external && self.removed.iter().any(|each| each.name.table == *needed) {
                plan.refusals.push(format!(
                    "`{needed}` cannot be dropped or renamed while the external `{user}` needs it."
                ));
            }
        }
        plan.steps = [first, all.early, all.main, all.late].concat();
        let is_made = |rename: &&_| plan.steps.iter().any(|step| step.renames.contains(rename));
        match self.options.renames.iter().find(|rename| !is_made(rename)) {
            Some(rename) if plan.refusals.is_empty() => Err(renames::impossible(rename)),
            _ => Ok(()),
        }
    }

    /// The steps for something that exists, and its statement after them.
    async fn change(
        &self,
        current: &Create,
        declared: &Declared,
        is_first: bool,
    ) -> Result<(Create, Steps)> {
        let local = &self.scratch.local;
        let mut wanted = settle(local, current, &declared.normal, self.options.ignore_ttl).await?;
        let change = Change { current, wanted: &wanted, declared };
        if view::keeps_columns(self.server, local, &change, is_first).await? {
            wanted.columns.clone_from(&current.columns);
        }
        let change = Change { current, wanted: &wanted, declared };
        let steps = match current.kind {
            _ if *current == wanted => Steps::default(),
            kind if kind != wanted.kind => {
                Steps::of(vec![declared.place().drop(current), declared.create()])
            }
            Kind::View | Kind::MaterializedView => view::steps(&change),
            _ if !current.owns_rows() => Steps::of(vec![declared.replace()]),
            _ if wanted.owns_rows() => table::steps(local, &change, &self.options).await?,
            _ => Steps::of(vec![declared.place().drop(current), declared.create()]),
        };
        Ok((wanted, steps))
    }

    /// Drops what an abandoned rebuild has left.
    fn leftovers(&self) -> Vec<Step> {
        let database = self.server.place().1;
        let drop = |table: &String| {
            let spare = self.objects.all.get(&Name::new(database, &spare_name(table)))?;
            let mut step = Place { name: &spare.name, cluster: None }.drop(spare);
            step.summary += ", which an unfinished rebuild left";
            Some(Step { table: table.clone(), ..step })
        };
        self.managed.keys().filter_map(drop).collect()
    }

    /// Each table that the server refuses to drop or rename, with one that needs it to load.
    async fn dependents(&self) -> Result<Vec<(String, String)>> {
        let sql = format!(
            "SELECT name, if(home = database, other, concat(home, '.', other)) FROM system.tables \
             ARRAY JOIN loading_dependent_database AS home, loading_dependent_table AS other \
             WHERE database = {}",
            quote::string(self.server.place().1)
        );
        Ok(texts(self.server.connection(), sql).await?.into_iter().map(Into::into).collect())
    }
}

fn dependents_first<'a>(
    mut pending: Vec<&'a Create>,
    dependents: &[(String, String)],
) -> Vec<&'a Create> {
    pending.sort_by_key(|create| std::cmp::Reverse(create.kind));
    let mut sorted = Vec::new();
    while !pending.is_empty() {
        let is_pending = |name: &String| pending.iter().any(|other| other.name.table == *name);
        let is_needed = |create: &Create| {
            dependents.iter().any(|(needed, user)| *needed == create.name.table && is_pending(user))
        };
        let next = pending.iter().position(|create| !is_needed(create)).unwrap_or(0);
        sorted.push(pending.remove(next));
    }
    sorted
}

fn diff(before: Option<&Create>, after: Option<&Create>) -> Vec<String> {
    let [before, after] = [before, after].map(|create| {
        let text = create.map(|create| create.sql("CREATE", quote::identifier(&create.name.table)));
        text.unwrap_or_default()
    });
    // A column that is no longer the last has not changed, though it has gained a comma.
    let [old, new] = [&before, &after].map(|text| Vec::from_iter(text.lines()));
    let [old_keys, new_keys] = [&old, &new]
        .map(|lines| Vec::from_iter(lines.iter().map(|line| line.trim_end_matches(','))));
    let diff = TextDiff::from_slices(&old_keys, &new_keys);
    let line = |change: similar::Change<&str>| {
        let text = change.new_index().map(|at| new[at]).or(change.old_index().map(|at| old[at]));
        format!("{}{}", change.tag(), text.unwrap_or_default())
    };
    diff.iter_all_changes().map(line).collect()
}
