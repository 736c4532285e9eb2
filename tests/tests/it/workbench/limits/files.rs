//! What the app keeps on disk, and what it shows of a data file.

use tenon_workbench::api::LoadRequest;

use super::*;

pub(super) async fn history(app: &mut App) {
    let folder = app.folder().join(".tenon/history");
    let (name, kept) = (|run: u32| format!("{run:020}.json"), || fs::read_dir(&folder).unwrap());
    fs::create_dir_all(&folder).unwrap();
    (0..499).for_each(|old| fs::write(folder.join(name(old)), "{").unwrap());
    for (rows, has_oldest) in [(1, true), (2, false)] {
        run(app, numbers(rows, json!(["number"]))).await;
        assert_eq!((kept().count(), folder.join(name(0)).exists()), (500, has_oldest));
    }
    fs::File::create(folder.join(name(498))).unwrap().set_len(32 << 20).unwrap();
    app.run(json!({})).await.unwrap();
    assert_eq!(kept().count(), 2);

    let entry = kept().next().unwrap().unwrap().path();
    (0..99).for_each(|copy| _ = fs::copy(&entry, folder.join(name(copy))).unwrap());
    assert_eq!(app.session.history(String::new()).unwrap().len(), 100);
}

pub(super) fn recent_projects() {
    let app = App::new();
    for number in 1..=9 {
        let folder = app.home.path().join(number.to_string());
        fs::create_dir(&folder).unwrap();
        fs::write(folder.join("tenon.json"), r#"{"version": 1}"#).unwrap();
        app.session.open_project(folder.display().to_string()).unwrap();
        let recent = app.session.close_project().unwrap().recent;
        let names = String::from_iter(recent.into_iter().map(|project| project.name));
        match number {
            8 => assert_eq!(names, "87654321"),
            9 => assert_eq!(names, "98765432"),
            _ => {}
        }
    }
}

pub(super) async fn load_preview(app: &App) {
    let path = app.home.path().join("in.jsonl");
    for (rows, length, shown) in [(50, 200, 50), (51, 201, 50), (4, 1 << 19, 4), (5, 1 << 19, 4)] {
        // Two bytes each: a cell is cut by characters, and the sample by bytes.
        let line = format!("{}\n", json!({"text": "é".repeat(length)}));
        fs::write(&path, line.repeat(rows)).unwrap();
        let path = path.display().to_string();
        let request = LoadRequest { path, table: None, replace: false, settings: Vec::new() };
        let preview = app.session.preview_file(1, request, |_| {}).await.unwrap();
        assert_eq!(json!(preview.rows), json!(vec![["é".repeat(200)]; shown]), "{rows} rows");
    }
}
