//! Prints the 22 TPC-H queries as a JSON array, for the window's tests.

fn main() {
    let queries: Vec<_> = (1..=22).map(tenon_tests::tpch::sql).collect();
    println!("{}", serde_json::json!(queries));
}
