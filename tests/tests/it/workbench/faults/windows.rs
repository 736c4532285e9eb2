//! Two windows on one project.

use super::*;

#[tokio::test]
async fn each_keeps_its_drafts_and_the_next_window_gets_them_all() {
    let app = App::offline().await;
    let texts: Vec<_> = (0..20).map(|number| number.to_string()).collect();
    let windows: Vec<_> = texts.iter().map(|_| app.window()).collect();
    for (text, window) in texts.iter().zip(&windows) {
        assert_eq!(restored(window), [""; 0]);
        window.store_tabs(drafts(&[text])).unwrap();
    }
    drop(windows);
    let next = app.window();
    assert_eq!(restored(&next), texts);
    next.store_tabs(drafts(&["the only one left"])).unwrap();
    drop(next);
    assert_eq!(restored(&app.window()), ["the only one left"]);
}

#[tokio::test]
async fn one_that_stays_open_does_not_write_over_the_drafts_of_one_that_is_gone() {
    let app = App::offline().await;
    let [staying, gone] = [app.window(), app.window()];
    assert_eq!([restored(&staying), restored(&gone)], [[""; 0]; 2]);
    gone.store_tabs(drafts(&["gone"])).unwrap();
    drop(gone);
    staying.store_tabs(drafts(&["staying"])).unwrap();

    // Its own stay its own when its connection changes.
    let server = ServerSpec { url: "http://127.0.0.1:1".to_owned(), ..ServerSpec::default() };
    staying.save_connection("unused".to_owned(), server, None, true).await.unwrap();
    assert_eq!(restored(&app.window()), ["gone"]);
    staying.store_tabs(drafts(&["still staying"])).unwrap();
    drop(staying);
    assert_eq!(restored(&app.window()), ["gone", "still staying"]);
}

#[tokio::test]
async fn of_saves_at_the_same_moment_one_wins_and_the_other_is_told() {
    let mut app = App::offline().await;
    app.open(json!({})).save_as("q").unwrap();
    let windows = [app.window(), app.window()];
    for round in 0..20 {
        let opened = windows[0].open_query("q".to_owned()).unwrap();
        let work = |side: usize| {
            let name = format!("r{round}_{side}");
            let text = json!({"version": 1, "summary": name, "query": {}}).to_string();
            let saved = windows[side].save_query("q".to_owned(), text, Some(opened.clone()), false);
            windows[side].edit_library("main".to_owned(), chain(&name)).unwrap();
            saved.map(|_| name)
        };
        let outcomes = std::thread::scope(|scope| {
            [0, 1].map(|side| scope.spawn(move || work(side))).map(|work| work.join().unwrap())
        });
        let ([Ok(winner), Err(told)] | [Err(told), Ok(winner)]) = &outcomes else {
            panic!("{outcomes:?}")
        };
        assert_eq!(told.code, FailureCode::Conflict);
        says(told, &["changed on disk", "save under another name"]);
        says(app.read("queries/q.query.json"), &[winner]);
    }
    assert_eq!(app.session.reload_project().unwrap().relationships.len(), 40);
}

#[tokio::test]
async fn they_share_the_engine_in_a_folder_with_spaces_and_accents() {
    tenon_clickhouse::embedded::install(|_| {}).unwrap();
    let (mut app, folder) = (App::new(), "Données d'été/100% «café» & $co #1".to_owned());
    let first = Session::new(Home::at(app.home.path()), None);
    let root = PathBuf::from(first.create_project(folder, None).await.unwrap().folder);
    first.reconnect(None).await.unwrap();
    assert_eq!(app.session.start().unwrap().project.unwrap().name, "100% «café» & $co #1");
    fs::write(root.join("Ventes d'été.csv"), "n\n2\n3\n").unwrap();
    let request =
        json!({"path": "Ventes d'été.csv", "table": "sales", "replace": false, "settings": []});
    first.load_file(1, parse(request), parse(json!("create")), |_| {}).await.unwrap();
    app.session.reconnect(None).await.unwrap();
    drop(first);

    app.add("sales").output("sum(n)").save_as("Été 2025").unwrap();
    assert_eq!(app.rows().await, json!([["5"]]));
    app.export("exports/à part.csv", || {}).await.unwrap();
    assert_eq!(fs::read_to_string(root.join("exports/à part.csv")).unwrap(), "sum_n\n5\n");
    assert_eq!(app.session.history("été".to_owned()).unwrap().len(), 1);
}
