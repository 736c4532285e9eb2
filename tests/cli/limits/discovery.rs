//! Local copies, and the relationships that are suggested.

use super::*;

#[test]
fn the_largest_copy() {
    let (server, folder) =
        (Server::start(), project([("q", numbers(1_000_001, json!(["number"])))]));
    expect_words(
        &server.says(&folder, &["save-as", "q", "--table", "t", "--sort-by", "number"]),
        &["exit 0"],
    );
    let local = Server::in_folder(folder);
    let seed = |limit| server.says(&local.folder, &["seed", "--limit", limit, "--json"]);
    expect_words(&seed("1000001"), &["exit 2", "0..=1000000"]);
    expect_words(&seed("1000000"), &["exit 0", "Copied 1 table and 1000000 rows"]);
}

#[test]
fn a_key_with_a_flood_of_rows_does_not_flood_a_copy() {
    let server = Server::start();
    let folder = project([
        ("few", numbers(2000, json!(["toUInt16(number) AS n"]))),
        ("flood", numbers(2000 * 2000, json!(["toUInt16(intDiv(number, 2000)) AS n"]))),
    ]);
    for name in ["few", "flood"] {
        let save = ["save-as", name, "--table", name, "--sort-by", "n"];
        expect_words(&server.says(&folder, &save), &["exit 0"]);
    }
    let on = json!([{"from": "n", "to": "n"}]);
    let link =
        json!({"name": "r", "from": "few", "to": "flood", "on": on, "cardinality": "many_to_one"});

    let local = Server::in_folder(with_library(folder, json!([link])));
    let seed = |limit| server.says(&local.folder, &["seed", "--limit", limit, "--json"]);
    // One row of `few`, with all 2,000 that have its key.
    expect_words(&seed("2000"), &["exit 0", "Copied 2 tables and 2001 rows"]);
}

/// What is suggested for trips that refer to accounts by a key that needs all of its `columns`.
fn suggested(server: &Server, columns: usize) -> String {
    let parts = Vec::from_iter((1..columns).map(|bit| format!("part{bit}_id")));
    for (table, id, rows) in [("accounts", "id", 10), ("trips", "account_id", 20)] {
        let bits =
            parts.iter().zip(0..).map(|(part, bit)| format!("bitTest(number, {bit}) AS {part}"));
        let last = format!("bitShiftRight(number, {}) % 10 AS {id}", parts.len());
        let folder = project([("q", numbers(rows << parts.len(), bits.chain([last]).collect()))]);
        let mut save = vec!["save-as", "q", "--table", table, "--replace"];
        save.extend(
            parts.iter().map(String::as_str).chain([id]).flat_map(|key| ["--sort-by", key]),
        );
        expect_words(&server.says(&folder, &save), &["exit 0"]);
    }
    server.says(&blank(), &["relationships", "suggest"])
}

#[test]
fn suggestions() {
    let edge = Edge {
        limit: "columns of a key",
        most: 4,
        attempt: suggested,
        at: &["exit 0", "-> accounts(part1_id, part2_id, part3_id, id), many to one"],
        past: &["exit 0", "Found 0 new relationships."],
    };
    try_edges(&Server::start(), &[edge]);
}
