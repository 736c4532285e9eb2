//! A disk that is full, and a folder that is read-only.

use tenon_workbench::api::{ExportKind, LibraryEdit};

use super::*;

/// Runs a test in a process of its own, and says whether this is that process.
fn is_apart(test: &str) -> bool {
    if env::var_os(APART).is_some() {
        return true;
    }
    let output = apart(test, Path::new("yes")).output().unwrap();
    let [out, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(out.contains(" 1 passed"), "{out}\n{errors}");
    false
}

/// Lets no file of this process grow past a size in bytes.
fn leave_room(size: &str) {
    let arguments = [format!("--pid={}", std::process::id()), format!("--fsize={size}:")];
    assert!(Command::new("prlimit").args(arguments).status().unwrap().success());
}

fn chmod(mode: &str, folder: &Path) {
    assert!(Command::new("chmod").args(["-R", mode]).arg(folder).status().unwrap().success());
}

#[tokio::test]
async fn full() {
    if !is_apart("disk::full") {
        return;
    }
    let mut app = App::on(&Database::new(PETS).await).await;
    app.add("pets").save_as("q").unwrap();
    app.session.store_tabs(drafts(&["kept"])).unwrap();
    app.session.edit_library("main".to_owned(), parse(json!({"type": "arrange"}))).unwrap();
    let tables = json!({"type": "add_tables", "tables": ["pets"]});
    app.session.edit_library("main".to_owned(), parse(tables)).unwrap();
    let files = ["queries/q.query.json", "relationships/main.relationships.json", "tenon.json"];
    let before = files.map(|file| app.read(file));

    leave_room("16");
    let advice = "Choose another disk";
    says(app.output("p.id").save_as("q").unwrap_err(), &["q.query.json", advice]);
    says(app.session.rename_query("q".to_owned(), "r".to_owned()).unwrap_err(), &[advice]);
    says(app.session.make_key("q".to_owned(), String::new()).unwrap_err(), &["tenon.json", advice]);
    says(app.session.edit_library("main".to_owned(), LibraryEdit::Undo).unwrap_err(), &[advice]);
    says(app.session.store_tabs(drafts(&["new"])).unwrap_err(), &["only in this window", advice]);
    assert_eq!(app.rows().await, json!([["1"]]));
    assert_eq!(fs::read_dir(app.file(".tenon/history")).unwrap().count(), 0);
    assert_eq!(files.map(|file| app.read(file)), before);

    leave_room("40000");
    app.open(json!({"from": {"function": "numbers(30000)"}, "select": ["cityHash64(number)"]}));
    for format in ["csv", "tsv", "json", "jsonl", "xlsx", "parquet"] {
        let path = format!("rows.{format}");
        fs::write(app.file(&path), "old").unwrap();
        says(app.export(&path, || {}).await.unwrap_err(), &[advice]);
        assert_eq!(app.read(&path), "old");
    }
    assert_eq!(["", "queries", "relationships", ".tenon"].map(|one| app.leftovers(one)), [0; 4]);

    leave_room("unlimited");
    app.save_as("q").unwrap();
    app.session.edit_library("main".to_owned(), LibraryEdit::Undo).unwrap();
    assert!(!app.read(files[1]).contains("pets") && app.file(files[1]).exists());
    let to_full_disk =
        app.session.export_file(app.document.clone(), ExportKind::Sql, "/dev/full".into(), true);
    says(to_full_disk.await.unwrap_err(), &["the disk is full. Free some space"]);

    app.restart();
    leave_room("0");
    app.session.start().unwrap().project.unwrap();
    assert_eq!(restored(&app.session), ["kept"]);
    assert_eq!(app.session.close_project().unwrap().recent.len(), 1);
}

#[tokio::test]
async fn read_only() {
    if !is_apart("disk::read_only") {
        return;
    }
    let mut app = App::on(&Database::new(PETS).await).await;
    app.add("pets").save_as("q").unwrap();
    let (saved, advice) = (app.read("queries/q.query.json"), "Check the rights");

    chmod("a-w", &app.folder());
    assert_eq!(app.output("p.id").rows().await, json!([["1"]]));
    says(app.save_as("q").unwrap_err(), &["q.query.json", advice]);
    says(app.session.delete_query("q".to_owned()).unwrap_err(), &[advice]);
    says(
        app.session.edit_library("main".to_owned(), parse(json!({"type": "arrange"}))).unwrap_err(),
        &[advice],
    );
    says(app.export("exports/rows.csv", || {}).await.unwrap_err(), &["exports", advice]);
    app.export("../rows.csv", || {}).await.unwrap();
    assert_eq!([app.read("queries/q.query.json"), app.read("../rows.csv")], [&saved, "id\n1\n"]);

    app.session.store_tabs(drafts(&["first"])).unwrap();
    app.session.switch_connection(parse(json!({"type": "embedded"}))).unwrap();
    app.session.reconnect(None).await.unwrap();
    says(app.run(json!({})).await.unwrap_err(), &[".tenon", advice]);
    app.restart();
    assert_eq!(restored(&app.window()), ["first"]);

    // The drafts move into the project once it can take them, and are read there when it cannot.
    chmod("u+w", &app.folder());
    let window = app.window();
    assert_eq!(restored(&window), ["first"]);
    window.store_tabs(drafts(&["second"])).unwrap();
    drop(window);
    assert!(app.read(".tenon/tabs.json").contains("second"));
    chmod("a-w", &app.folder());
    assert_eq!(restored(&app.window()), ["second"]);
    chmod("u+w", &app.folder());
}
