//! Measuring a relationship, and the queries that list its offending rows.

use tenon_core::definition::{
    Comparison, GroupBy, Join, JoinKind, JoinTarget, Operand, OrderItem, Relation, SelectItem,
    Source, Strictness,
};
use tenon_core::quote::identifier;
use tenon_core::relationship::{Link, Relationship};
use tenon_core::{Definition, Filter, Op, Query};

use super::Survey;
use super::key::{Key, ends, invalid};
use super::measure::Reading;
use super::verification::{Verification, one_sides};
use crate::error::Result;

const DEFAULT_MAX_ROWS: u64 = 10_000_000;

impl Survey {
    /// Measures a link, saved or not. Tables that replace or collapse rows are read with `FINAL`.
    pub async fn verify(&self, link: &Link) -> Result<Verification> {
        let keys = ends(link, &self.catalog)?;
        let readings = keys.each_ref().map(Reading::of);
        let limit = self.max_rows.unwrap_or(DEFAULT_MAX_ROWS);
        let mut sides = self.measure(readings.each_ref(), limit).await?;
        // With nothing declared, the key of the `to` end is the one that should not repeat.
        let both_repeat = sides.iter().all(|side| side.duplicated_keys > 0);
        let is_one = link.cardinality.map_or([false, both_repeat], one_sides);
        for (own, side) in sides.iter_mut().enumerate() {
            if side.orphans != Some(0) {
                side.orphans_query = Some(self.orphans(&keys[own], &keys[1 - own]));
            }
            if is_one[own] && side.duplicated_keys > 0 {
                side.duplicates_query = Some(self.duplicates(&keys[own]));
            }
        }
        let [from, to] = sides;
        Ok(Verification::new(link.cardinality, from, to))
    }

    /// Measures each link of a relationship in turn. `library` holds the steps of a chain.
    pub async fn verify_relationship(
        &self,
        relationship: &Relationship,
        library: &[Relationship],
    ) -> Result<Vec<Verification>> {
        let mut verifications = Vec::new();
        for link in relationship.links(library).map_err(invalid)? {
            verifications.push(self.verify(link).await?);
        }
        Ok(verifications)
    }

    fn orphans(&self, own: &Key, other: &Key) -> Definition {
        let pairs = columns(own, "t").into_iter().zip(columns(other, "other"));
        let mut join = Join::new(JoinTarget::Source(self.source(other, "other")));
        (join.kind, join.strictness) = (Some(JoinKind::Left), Some(Strictness::Anti));
        join.global = other.table.is_distributed();
        join.on = all(pairs.map(|(near, far)| Filter::Expr(format!("{near} = {far}"))));
        let mut query = self.rows_with_key(own, None);
        query.joins.push(join);
        titled(query, format!("Rows of {} with no match in {}", own.table.name, other.table.name))
    }

    fn duplicates(&self, key: &Key) -> Definition {
        let mut repeated = Query::default();
        repeated.from = Some(self.source(key, "repeated"));
        repeated.select = columns(key, "repeated").into_iter().map(SelectItem::new).collect();
        repeated.group_by = Some(GroupBy::Keys(columns(key, "repeated")));
        repeated.having = Some(Filter::Expr("count() > 1".to_owned()));
        let is_repeated = Comparison::new(
            match &columns(key, "t")[..] {
                [column] => column.clone(),
                several => format!("({})", several.join(", ")),
            },
            if key.table.is_distributed() { Op::GlobalIn } else { Op::In },
            Some(Operand::Query(Box::new(repeated))),
        );
        let mut query = self.rows_with_key(key, Some(is_repeated));
        query.order_by = columns(key, "t").into_iter().map(OrderItem::new).collect();
        titled(
            query,
            format!("Rows of {} that share their {}", key.table.name, key.names().join(", ")),
        )
    }

    fn rows_with_key(&self, key: &Key, condition: Option<Comparison>) -> Query {
        let nullable = (columns(key, "t").into_iter().zip(&key.columns))
            .filter(|(_, column)| column.data_type.is_nullable());
        let not_null = nullable.map(|(expr, _)| Comparison::new(expr, Op::IsNotNull, None));
        let mut query = Query::default();
        query.from = Some(self.source(key, "t"));
        query.select = vec![SelectItem::new("t.*")];
        query.filter = all(not_null.chain(condition).map(Filter::Compare));
        query
    }

    fn source(&self, Key { table, .. }: &Key, alias: &str) -> Source {
        let database = Some(table.database.clone()).filter(|name| name != self.catalog.database());
        let mut source = Source::new(Relation::table(database, table.name.clone()));
        source.alias = Some(alias.to_owned());
        source.is_final = table.keeps_old_versions();
        source
    }
}

fn columns(key: &Key, alias: &str) -> Vec<String> {
    key.columns.iter().map(|column| format!("{alias}.{}", identifier(&column.name))).collect()
}

fn all(filters: impl Iterator<Item = Filter>) -> Option<Filter> {
    let mut filters: Vec<_> = filters.collect();
    if filters.len() > 1 { Some(Filter::All(filters)) } else { filters.pop() }
}

fn titled(query: Query, title: String) -> Definition {
    let mut definition = Definition::new(query);
    definition.title = Some(title);
    definition
}
