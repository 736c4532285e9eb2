//! What the names of columns and tables suggest. The conventions are English ones.

use heck::ToSnakeCase;
use tenon_core::catalog::{Column, Table};

const KEY_WORDS: [&str; 11] =
    ["id", "key", "code", "uuid", "guid", "no", "num", "number", "ref", "fk", "sk"];
/// Words that many unrelated tables use.
const COMMON_WORDS: [&str; 9] =
    ["name", "title", "type", "kind", "status", "value", "comment", "description", "index"];
const HIERARCHY_WORDS: [&str; 6] = ["parent", "manager", "supervisor", "boss", "reports", "reply"];
#[rustfmt::skip]
const MEASURE_WORDS: [&str; 30] = [
    "age", "amount", "cent", "cost", "count", "day", "duration", "hour", "length", "level", "minute",
    "month", "pct", "percent", "point", "position", "price", "priority", "qty", "quantity", "rank",
    "rating", "score", "second", "size", "stock", "total", "week", "weight", "year",
];
/// How warehouses mark the role of a table.
const TABLE_MARKS: [&str; 9] = ["dim", "fact", "fct", "tbl", "stg", "raw", "local", "all", "dict"];

/// How a column's name points to a key, from the weakest way to the strongest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    Hierarchy,
    Same,
    /// The table's name with something more or less, as in `billing_customer_id` or `cust_id`.
    NearTable,
    Table,
}

/// A column's name in singular words, without the prefix that all the columns of its table share.
#[derive(Debug, Clone)]
pub(super) struct Name {
    words: Vec<String>,
    table: Vec<String>,
    /// An integer with a name in the plural, such as `orders`.
    is_count: bool,
}

impl Name {
    pub(super) fn of(table: &Table, column: &Column) -> Self {
        let mut own = words(&column.name);
        let has_prefix = |column: &Column| matches!(&words(&column.name)[..], [first, _, ..] if Some(first) == own.first());
        // A longer one, as in `order_id` and `order_line`, is a part of the name.
        let is_short = own.first().is_some_and(|first| first.len() <= 3);
        if is_short && table.columns.len() > 1 && table.columns.iter().all(has_prefix) {
            own.remove(0);
        }
        let mut table = words(&table.name);
        if table.iter().any(|word| !TABLE_MARKS.contains(&word.as_str())) {
            table.retain(|word| !TABLE_MARKS.contains(&word.as_str()));
        }
        let spelt = column.name.to_lowercase();
        let is_plural =
            spelt.ends_with('s') && own.last().is_some_and(|last| !spelt.ends_with(last));
        Self { is_count: is_plural && column.data_type.is_integer(), words: own, table }
    }

    /// How this name, of a referring column, points to `key`.
    pub(super) fn likeness(&self, key: &Name, is_same_table: bool) -> Option<Likeness> {
        if self.is_count && !self.is_key_like() {
            return None;
        }
        let (stem, table) = (self.stem(), key.table.concat());
        let is_own_key = is_same_table && stem == table;
        if key.is_row_key() && !is_own_key {
            if stem == table {
                return Some(Likeness::Table);
            }
            let has_role = (1..self.words.len()).any(|skip| stem_of(&self.words[skip..]) == table);
            if self.is_key_like() && (has_role || key.names_table(&stem)) {
                return Some(Likeness::NearTable);
            }
        }
        let (whole, other) = (self.words.concat(), key.words.concat());
        let is_telling = !key.stem().is_empty() && !COMMON_WORDS.contains(&other.as_str());
        if whole == table.clone() + &other && !is_same_table {
            Some(Likeness::Table)
        } else if is_telling && (whole == other || self.words.ends_with(&key.words)) {
            Some(Likeness::Same)
        } else {
            let is_hierarchy = self.words.iter().any(|word| HIERARCHY_WORDS.contains(&&**word));
            let is_own_row = is_same_table && key.is_row_key();
            (is_hierarchy && is_own_row).then_some(Likeness::Hierarchy)
        }
    }

    /// Whether it is `id`, `customer_id` or the like, in a table of customers.
    pub(super) fn is_row_key(&self) -> bool {
        let stem = self.stem();
        stem.is_empty() || self.names_table(&stem)
    }

    /// Whether `stem` is the name of this column's table, or its last word, or the start of that.
    fn names_table(&self, stem: &str) -> bool {
        let is_short_for = |word: &String| stem.len() >= 3 && word.starts_with(stem);
        stem == self.table.concat() || self.table.last().is_some_and(is_short_for)
    }

    pub(super) fn is_key_like(&self) -> bool {
        self.stem() != self.words.concat()
    }

    pub(super) fn is_measure(&self) -> bool {
        let is_measure =
            |word: &String| MEASURE_WORDS.contains(&word.as_str()) || word.ends_with("qty");
        !self.is_key_like() && (self.is_count || self.words.iter().any(is_measure))
    }

    fn stem(&self) -> String {
        stem_of(&self.words)
    }

    /// A name for the relationship from this column to `key`, such as `order_customer` or `order_buyer`.
    pub(super) fn relationship_name(&self, key: &Name, is_about_role: bool) -> String {
        let role = match &self.words[..] {
            [role @ .., last] if KEY_WORDS.contains(&last.as_str()) => role,
            _ if self.is_key_like() => &[],
            all => all,
        };
        let has_role = is_about_role && !role.is_empty();
        [&self.table[..], if has_role { role } else { &key.table }].concat().join("_")
    }
}

/// The words run together, without a closing `id` or `key`.
fn stem_of(words: &[String]) -> String {
    match words {
        [stem @ .., last] | [last, stem @ ..] if KEY_WORDS.contains(&last.as_str()) => {
            stem.concat()
        }
        _ => {
            let whole = words.concat();
            let stem = whole.strip_suffix("key").or(whole.strip_suffix("id"));
            stem.filter(|stem| stem.len() >= 4).unwrap_or(&whole).to_owned()
        }
    }
}

fn words(name: &str) -> Vec<String> {
    name.to_snake_case().split('_').filter(|word| !word.is_empty()).map(singular).collect()
}

fn singular(word: &str) -> String {
    let endings = [("ies", "y"), ("sses", "ss"), ("tuses", "tus"), ("xes", "x"), ("ches", "ch")];
    let kept = [("ss", "ss"), ("us", "us"), ("is", "is"), ("people", "person"), ("s", "")];
    let replaced = endings.iter().chain(&kept).find_map(|(plural, singular)| {
        word.strip_suffix(plural).map(|stem| format!("{stem}{singular}"))
    });
    match replaced {
        // `movies` and `movie` must meet, as `countries` and `country` do.
        None if word.len() > 3 && word.ends_with("ie") => singular(&format!("{word}s")),
        Some(singular) if word.len() > 3 => singular,
        _ => word.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use tenon_core::DataType;

    use super::Likeness::*;
    use super::*;

    fn name(path: &str) -> Name {
        let (table, column) = path.split_once('.').unwrap();
        let column = Column::new(column, DataType::UINT64);
        Name::of(&tenon_core::catalog::Table::new("db", table, vec![column.clone()]), &column)
    }

    #[test]
    fn names_point_to_keys() {
        for (from, to, expected) in [
            ("orders.customer_id", "customers.id", Some(Table)),
            ("Orders.CustomerID", "dim_customers.CustomerID", Some(Table)),
            ("cities.country", "countries.code", Some(Table)),
            ("views.id_movie", "movies.id", Some(Table)),
            ("orders.status_name", "statuses.name", Some(Table)),
            ("orders.billing_address_id", "addresses.id", Some(NearTable)),
            ("orders.cust_no", "customers.id", Some(NearTable)),
            ("lines.sku", "products.sku", Some(Same)),
            ("staff.manager_id", "staff.id", Some(Hierarchy)),
            ("orders.manager_id", "staff.id", None),
            ("daily.orders", "orders.id", None),
            ("orders.id", "customers.id", None),
            ("orders.name", "customers.name", None),
            ("orders.customer_id", "customers.region_id", None),
            ("orders.customer_age", "customers.id", None),
        ] {
            let is_same_table = from.split('.').next() == to.split('.').next();
            assert_eq!(name(from).likeness(&name(to), is_same_table), expected, "{from} {to}");
        }
    }
}
