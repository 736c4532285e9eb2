//! The app's own files, when they are damaged or a later release has written them.

use super::*;

const NEWER: &str = r#"{"version": 2, "tabs": {"in": "another shape"}}"#;

#[tokio::test]
async fn a_file_of_tabs_that_cannot_be_read_is_kept_and_the_others_open() {
    let app = App::offline().await;
    app.window().store_tabs(drafts(&["good"])).unwrap();
    fs::write(app.file(".tenon/tabs-2.json"), NEWER).unwrap();
    for (damaged, aside) in [("{\"tabs\": [", "tabs-3.broken.json"), ("", "tabs-3.broken_2.json")] {
        fs::write(app.file(".tenon/tabs-3.json"), damaged).unwrap();
        let window = app.window();
        let found = window.load_tabs().unwrap();
        assert_eq!(found.tabs, drafts(&["good"]).tabs);
        says(found.problems.join(" "), &["tabs-2.json. Update Tenon", aside]);
        window.store_tabs(drafts(&["good"])).unwrap();
        app.window().store_tabs(drafts(&[])).unwrap();
        assert_eq!(app.read(&format!(".tenon/{aside}")), damaged);
    }
    assert_eq!(app.read(".tenon/tabs-2.json"), NEWER);
}

#[tokio::test]
async fn recent_projects_and_chosen_connections_are_never_written_over_unread() {
    let app = App::offline().await;
    for name in ["recent", "connections"] {
        let file = format!("../{name}.json");
        says(app.read(&file), &[r#""version":1"#]);
        let use_both = || app.window().switch_connection(parse(json!({"type": "embedded"})));

        fs::write(app.file(&file), NEWER).unwrap();
        use_both().unwrap();
        assert_eq!(app.read(&file), NEWER);

        fs::write(app.file(&file), "{").unwrap();
        use_both().unwrap();
        assert_eq!(app.read(&format!("../{name}.broken.json")), "{");
        says(app.read(&file), &["project"]);
    }
}

#[tokio::test]
async fn the_history_passes_over_what_it_cannot_read() {
    let mut app = App::on(&Database::new(PETS).await).await;
    app.add("pets").filter("p.owner", "in", &["7", "8"]).rows().await;
    let entry = fs::read_dir(app.file(".tenon/history")).unwrap().next().unwrap().unwrap().path();
    fs::write(&entry, NEWER).unwrap();
    fs::write(app.file(".tenon/history/1.json"), "{\"version\": 1, \"at").unwrap();
    app.rows().await;
    let [run] = app.session.history(String::new()).unwrap().try_into().unwrap();
    assert_eq!(run.values, "p.owner: 7, 8");
    assert_eq!(fs::read_to_string(entry).unwrap(), NEWER);
}
