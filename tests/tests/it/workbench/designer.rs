//! Drawing, exchanging, finding and verifying relationships.

use std::fs;

use tenon_workbench::api::{Diagram, FailureCode, LibraryEdited, LibraryFormat, RouteSpec};

use super::*;

const TRAVEL: &str = "
    CREATE TABLE countries (id UInt8, `<name>` String) ENGINE = MergeTree ORDER BY id;
    INSERT INTO countries VALUES (1, 'Norway'), (2, 'Italy');
    CREATE TABLE cities (id UInt32, country_id UInt8, twin UInt32, name String) ENGINE = MergeTree ORDER BY id;
    INSERT INTO cities SELECT 1000 + 7 * number, 1 + number % 2, 1000, toString(number) FROM numbers(50);
    CREATE TABLE trips (id UInt32, city_id UInt32, back_to UInt32) ENGINE = MergeTree ORDER BY id;
    INSERT INTO trips SELECT number, if(number = 0, 5, 1000 + 7 * (number % 50)), 1007 FROM numbers(500)";

impl App {
    fn design(&self, library: &str, edit: Json) -> Result<LibraryEdited, Failure> {
        self.session.edit_library(library.to_owned(), serde_json::from_value(edit).unwrap())
    }

    fn draw(&self, from: &str, to: &str) -> LibraryEdited {
        self.design("main", json!({"type": "draw", "from": column(from), "to": column(to)}))
            .unwrap()
    }
}

async fn travel() -> (Database, App) {
    let database = Database::new(TRAVEL).await;
    let app = App::on(&database).await;
    app.draw("trips.city_id", "cities.id");
    app.draw("trips.back_to", "cities.id");
    app.draw("cities.country_id", "countries.id");
    app.draw("cities.twin", "cities.id");
    (database, app)
}

fn names(diagram: &Diagram) -> Vec<&str> {
    diagram.relationships.iter().map(|one| one.spec.name.as_str()).collect()
}

#[tokio::test]
async fn drawn_links_are_named_arranged_and_taken_back() {
    let (_database, app) = travel().await;
    let arranged = app.design("main", json!({"type": "arrange"})).unwrap().diagram;
    assert_eq!(names(&arranged), ["trips_city", "trips_back_to", "cities_country", "cities_twin"]);
    let places: Vec<_> =
        arranged.cards.iter().map(|card| (card.id.as_str(), card.position.x)).collect();
    assert_eq!(places, [("trips", 0), ("cities", 348), ("countries", 696)]);
    let refusal = app.design(
        "main",
        json!({"type": "draw", "from": column("trips.id"), "to": column("cities.name")}),
    );
    assert_eq!(refusal.unwrap_err().code, FailureCode::IncomparableKeys);

    let mut steps = 0;
    while app.design("main", json!({"type": "undo"})).unwrap().diagram.can_undo {
        steps += 1;
    }
    assert_eq!(app.session.diagram(None).unwrap().libraries, [""; 0]);
    for _ in 0..=steps {
        app.design("main", json!({"type": "redo"})).unwrap();
    }
    assert_eq!(app.session.diagram(None).unwrap(), arranged);
}

#[tokio::test]
async fn a_new_name_reaches_chains_saved_queries_and_drafts() {
    let (_database, mut app) = travel().await;
    let chain = |steps: [&str; 2]| {
        let route = json!({"type": "chain", "steps": steps});
        json!({"type": "save", "relationship": {"name": "trip_country", "description": "", "alias": "", "route": route}})
    };
    assert_eq!(
        app.design("main", chain(["trips_city", "trip_country"])).unwrap_err().code,
        FailureCode::InvalidEdit
    );
    let diagram = app.design("main", chain(["trips_city", "cities_country"])).unwrap().diagram;
    assert_eq!(diagram.relationships[4].tables, ["trips", "cities", "countries"]);
    app.edit(json!({"type": "add_relationship", "name": "trip_country", "reverse": false}))
        .output("count(co.id)");
    app.session.save_query("q".to_owned(), app.document.text.clone(), None, false).unwrap();

    let mut spec = diagram.relationships[0].spec.clone();
    spec.name = "destination".to_owned();
    let edited = app
        .design("main", json!({"type": "save", "name": "trips_city", "relationship": spec}))
        .unwrap();
    assert_eq!(
        edited.diagram.relationships[0].warning.as_deref(),
        Some("`q`, `trip_country` will stop working.")
    );
    assert_eq!(app.edit(json!(edited.for_drafts)).rows().await, json!([["499"]]));
    assert_eq!(app.session.open_query("q".to_owned()).unwrap(), app.document.text);

    let diagram =
        app.design("main", json!({"type": "delete", "name": "destination"})).unwrap().diagram;
    let broken: Vec<_> = diagram.relationships.iter().filter(|one| one.problem.is_some()).collect();
    assert_eq!((broken.len(), broken[0].spec.name.as_str()), (1, "trip_country"));
}

#[tokio::test]
async fn a_column_two_tables_away_is_reached_by_each_shortest_path() {
    let (_database, mut app) = travel().await;
    let start = app.add("trips").document.clone();
    let countries = app.session.related_tables(start.clone()).unwrap().remove(1);
    let labels: Vec<_> = countries.routes.iter().map(|route| route.label.as_str()).collect();
    assert_eq!(
        labels,
        [
            "Join to trips via trips_city → cities_country",
            "Join to trips via trips_back_to → cities_country"
        ]
    );
    for (route, italian) in countries.routes.iter().zip(["250", "500"]) {
        app.document = start.clone();
        app.edit(json!(route.edit)).output("count()").filter("co.`<name>`", "eq", &["Italy"]);
        assert_eq!(app.rows().await, json!([[italian]]));
    }

    app.document = start;
    let fix = app.add("countries").view().await.canvas.cards[1].problems[0].fixes.remove(0);
    assert_eq!(app.edit(json!(fix.edit)).view().await.canvas.edges.len(), 2);
}

#[tokio::test]
async fn a_library_travels_as_a_file_and_clashes_are_asked_about() {
    let (_database, app) = travel().await;
    let export = |format, path: &str| {
        app.session.export_library_file("main".to_owned(), format, path.to_owned(), false).unwrap()
    };
    let picture = fs::read_to_string(export(LibraryFormat::Svg, "a.svg")).unwrap();
    assert_eq!(picture.matches("class=\"link\"").count(), 4);
    assert!(picture.contains("&#60;name&#62;") && !picture.contains("<name>"));

    let file = export(LibraryFormat::File, "theirs.relationships.json");
    fs::write(&file, fs::read_to_string(&file).unwrap().replace("\"twin\"", "\"id\"")).unwrap();
    let refusal = app.design("main", json!({"type": "import", "path": file})).unwrap_err();
    assert!(
        refusal.code == FailureCode::Conflict && refusal.message.contains("cities_twin"),
        "{refusal}"
    );
    let diagram = app
        .design("main", json!({"type": "import", "path": file, "on_clash": "rename"}))
        .unwrap()
        .diagram;
    assert_eq!((diagram.library.as_str(), names(&diagram)), ("theirs", vec!["cities_twin_2"]));
}

#[tokio::test]
async fn a_false_cardinality_is_corrected_and_its_rows_can_be_opened() {
    let (_database, mut app) = travel().await;
    let RouteSpec::Link { mut link } =
        app.session.diagram(None).unwrap().relationships.remove(0).spec.route
    else {
        panic!()
    };
    link.cardinality = serde_json::from_value(json!("one_to_one")).unwrap();
    let found = app.session.verify(1, link).await.unwrap();
    assert_eq!((found.is_contradicted, json!(found.correction)), (true, json!("many_to_one")));
    app.document.text = found.offenders.last().unwrap().text.clone();
    assert_eq!(app.rows().await, json!([["0", "5", "1007"]]));
}

#[tokio::test]
async fn suggestions_are_accepted_dismissed_and_cancelled() {
    let database = Database::new(TRAVEL).await;
    let app = App::on(&database).await;
    let suggest = async || app.session.suggest_relationships(1).await;
    let has = async |route: &str| {
        suggest().await.unwrap().found.into_iter().find(|one| one.route == route)
    };
    let (city, country) = ("trips.city_id → cities.id", "cities.country_id → countries.id");
    let offer = has(city).await.unwrap();
    assert!(!offer.evidence.is_empty());
    app.design("main", json!({"type": "save", "relationship": offer.relationship})).unwrap();
    app.session.dismiss_suggestion(has(country).await.unwrap().link).unwrap();
    assert_eq!((has(city).await, has(country).await), (None, None));
    app.session.restore_suggestions().unwrap();
    assert!(has(country).await.is_some());
    app.session.cancel(1).unwrap();
    assert_eq!(suggest().await.unwrap_err().code, FailureCode::Cancelled);
}
