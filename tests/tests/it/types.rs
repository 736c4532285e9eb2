//! Tenon's idea of types, against the server's.

use tenon_core::{DataType, Statement, Value, quote};
use tenon_tests::Database;

/// At least one type of each family that takes arguments.
#[rustfmt::skip]
const WITH_ARGUMENTS: &[&str] = &[
    "Decimal", "Decimal(5)", "Decimal(76, 70)", "Decimal32(9)", "Decimal64(2)", "Decimal128(0)",
    "Decimal256(3)", "FixedString(3)", "BINARY(2)", "DateTime('Asia/Seoul')", "DateTime(3, 'UTC')",
    "DateTime32('UTC')", "DateTime64(9)", "Time64(0)", "Enum('a', 'b' = 300)",
    r"Enum8('x\'s' = 1, 'a\\b\tc' = -1, '' = 0, '(, =' = 9)", "Enum16('é' = 1)", "Nullable(Nothing)",
    "LowCardinality(Nullable(String))", "LowCardinality(String)", "Array(Array(Nullable(Date32)))",
    "Map(LowCardinality(String), Array(UInt8))", "Tuple()", "Tuple(Int8, String)",
    "Tuple(`a b` Int8, `select` Date, order Tuple(x UUID))", "Nested(a Int8, b Nested(c String))",
    "Variant(UInt8, String, Array(Int8))", "Dynamic(max_types=3)", "QBit(Float32, 8)",
    "JSON(max_dynamic_paths=9, max_dynamic_types=3, z.b UInt32, `skip` Int8, SKIP a.e, SKIP REGEXP 'x.*')",
    "AggregateFunction(count)", "AggregateFunction(quantiles(0.5,0.9), UInt64)",
    "AggregateFunction(1, sumMap, Array(UInt8), Array(UInt8))",
    "AggregateFunction(1, sumMapFiltered([1,2]), Array(UInt8), Array(UInt8))",
    "SimpleAggregateFunction(max, UInt8)", "SimpleAggregateFunction(any, Nullable(String))",
    "SimpleAggregateFunction(groupUniqArrayArray(3), Array(UInt8))",
];

fn default_value(data_type: &str) -> String {
    format!("defaultValueOfTypeName({})", quote::string(data_type))
}

/// The list above, and every family and alias that the server has and that needs no arguments.
async fn every_type(db: &Database) -> Vec<String> {
    let mut types: Vec<_> = WITH_ARGUMENTS.iter().map(ToString::to_string).collect();
    let families = Statement::new("SELECT name, alias_to FROM system.data_type_families");
    for row in db.full().fetch(&families).await.unwrap().rows {
        let (name, proper) = (row[0].to_text(), row[1].to_text());
        if name.parse::<DataType>().is_ok() {
            types.push(name.into());
        } else {
            let family = if proper.is_empty() { name } else { proper };
            assert!(
                WITH_ARGUMENTS.concat().contains(&format!("{family}(")),
                "{family} is untested"
            );
        }
    }
    types.retain(|name| name != "Nothing");
    types
}

async fn server_type(db: &Database, expression: &str) -> Option<DataType> {
    let described = db.full().describe(&Statement::new(format!("SELECT {expression}"))).await;
    Some(described.ok()?.remove(0).data_type)
}

#[tokio::test]
async fn every_type_parses_and_prints_as_the_server_spells_it() {
    let db = Database::new("").await;
    for text in every_type(&db).await {
        let parsed: DataType = text.parse().unwrap();
        assert_eq!(parsed.find(&|part| matches!(part, DataType::Unknown(_))), None);
        let statement = Statement::new(format!("SELECT {}", default_value(&text)));
        let sql = format!(
            "SELECT toTypeName({}) SETTINGS print_pretty_type_names = 0",
            default_value(&text)
        );
        assert_eq!(db.sql(&sql).await[0][0], parsed.to_string());
        assert_eq!(db.full().describe(&statement).await.unwrap()[0].data_type, parsed);
    }
}

#[tokio::test]
async fn to_nullable_agrees_with_the_server() {
    let db = Database::new("").await;
    for text in every_type(&db).await {
        let parsed: DataType = text.parse().unwrap();
        let actual =
            server_type(&db, &format!("toNullable(materialize({}))", default_value(&text))).await;
        match (parsed.to_nullable(), &parsed) {
            (Some(nullable), _) => assert_eq!(Some(nullable), actual, "{text}"),
            // Only servers after 24.8 can hold NULL in these.
            (
                None,
                DataType::Tuple(_) | DataType::Json(_) | DataType::Geo(_) | DataType::QBit { .. },
            ) => {}
            (None, _) => assert_eq!(actual, None, "{text}"),
        }
    }
}

#[tokio::test]
async fn can_join_with_agrees_with_the_server() {
    #[rustfmt::skip]
    let types = [
        "Bool", "Int8", "UInt32", "Int64", "UInt64", "Int128", "UInt128", "UInt256", "Float32",
        "Float64", "Decimal(9, 2)", "Decimal(76, 70)", "LowCardinality(Nullable(String))",
        "FixedString(2)", "UUID", "IPv4", "IPv6", "Date", "Date32", "DateTime64(3, 'UTC')", "Time",
        "Enum8('a' = 1)", "Array(UInt8)", "Array(Int32)", "Tuple(Float32, Int8)", "Point",
        "Map(String, Int8)", "Dynamic",
    ];
    let db = Database::new("").await;
    let side = |text| format!("(SELECT materialize({}) AS k)", default_value(text));
    let mut wrong = Vec::new();
    for (index, left) in types.into_iter().enumerate() {
        for right in &types[index..] {
            let sql =
                format!("SELECT count() FROM {} a JOIN {} b ON a.k = b.k", side(left), side(right));
            let is_accepted = db.full().execute(&sql).await.is_ok();
            let (a, b): (DataType, DataType) = (left.parse().unwrap(), right.parse().unwrap());
            if (a.can_join_with(&b), b.can_join_with(&a)) != (is_accepted, is_accepted) {
                wrong.push((left, right, is_accepted));
            }
        }
    }
    assert_eq!(wrong, []);
}

#[tokio::test]
async fn every_stand_in_is_accepted() {
    let db = Database::new("").await;
    let describe = async |sql: String, data_type: &DataType| {
        let text = Value::stand_in(data_type).to_parameter(data_type).unwrap();
        let statement = Statement::new(sql).with_params(vec![("p".into(), text)]);
        db.full().describe(&statement).await.unwrap_or_else(|error| panic!("{data_type}: {error}"))
    };
    for text in every_type(&db).await.iter().filter(|text| !text.starts_with("AggregateFunction")) {
        let data_type: DataType = text.parse().unwrap();
        let columns = describe(format!("SELECT {{p:{data_type}}}"), &data_type).await;
        assert_eq!(columns[0].data_type.inner(), data_type.inner());
    }
    let sql =
        "SELECT toStartOfInterval(now(), INTERVAL {p:UInt64} MINUTE), intDiv(number, {p:UInt64})
               FROM numbers({p:UInt64}) LIMIT {p:UInt64}";
    assert_eq!(describe(sql.to_owned(), &DataType::UINT64).await.len(), 2);
}
