//! No text makes importing or compiling panic, and whatever is imported prints as SQL that parses.

#![no_main]

use std::sync::LazyLock;

use tenon_core::catalog::{Column, Table};
use tenon_core::{
    Catalog, Code, Context, Definition, NodePath, compile, import_edited_sql, import_sql,
};

/// The tables that the seed queries read.
static CATALOG: LazyLock<Catalog> = LazyLock::new(|| {
    let table = |(name, columns): (&str, &str)| {
        let columns = columns.split("; ").filter_map(|column| column.split_once(' '));
        let columns =
            columns.filter_map(|(name, text)| Some(Column::new(name, text.parse().ok()?)));
        Table::new("shop", name, columns.collect())
    };
    let tables = [
        (
            "people",
            "id UInt32; name String; town Nullable(String); boss UInt32; born Date; tags Array(String); extra Map(String, UInt16); home Tuple(x Int16, y Int16)",
        ),
        (
            "sales",
            "id UInt32; person UInt32; at DateTime; total Decimal(10, 2); qty UInt8; ratio Float32; state Enum8('new' = 1, 'paid' = 2); line.sku Array(String); line.n Array(UInt8); info JSON(level UInt8)",
        ),
        ("prices", "person UInt32; at DateTime; price UInt16"),
        ("bosses", "id UInt32"),
    ];
    Catalog::new("shop", tables.map(table).into(), Vec::new())
});

libfuzzer_sys::fuzz_target!(|sql: &str| {
    let mut context = Context::default();
    // Half of the inputs are read with no catalog, where every name is taken on trust.
    context.catalog = sql.len().is_multiple_of(2).then_some(&*CATALOG);
    tenon_core::highlight::highlight(sql);
    let definition = match import_sql(sql, &context).definition {
        Ok(definition) => definition,
        Err(refusal) => {
            return assert!(
                refusal
                    .0
                    .iter()
                    .flat_map(|error| error.span.clone())
                    .all(|span| sql.get(span).is_some())
            );
        }
    };
    let text = definition.to_json();
    assert_eq!(Definition::from_json(&text).map(|read| read.to_json()), Ok(text.clone()));
    let compiled = compile(&definition, &context);
    assert!(compiled.diagnostics().iter().all(|error| error.code != Code::Syntax), "{text}");
    compiled.outline(&NodePath::query());
    if !compiled.has_errors()
        && let Err(refusal) =
            import_edited_sql(&format!("({})", compiled.sql()), &definition, &context).definition
    {
        assert!(
            refusal.0.iter().all(|error| error.code != Code::Syntax),
            "{refusal}\n{}",
            compiled.sql()
        );
    }
});
