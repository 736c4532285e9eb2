//! The app is killed while it saves.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Instant;

use tenon_project::Project;

use super::*;

const KILLS: u32 = 40;

fn numbered(lap: u32) -> String {
    json!({"version": 1, "summary": "long ".repeat(2000), "query": {"limit": lap}}).to_string()
}

fn lap_of(text: &str) -> u64 {
    serde_json::from_str::<Json>(text).unwrap()["query"]["limit"].as_u64().unwrap()
}

/// Makes every kind of save over and over, and prints the number of each lap that is done.
fn save_until_killed(home: PathBuf) {
    let session = Session::new(Home::at(home), None);
    session.start().unwrap();
    session.load_tabs().unwrap();
    let (mut names, mut libraries) = (["a", "b", "B"], ["left", "right"]);
    for lap in 1.. {
        session.store_tabs(drafts(&[&numbered(lap)])).unwrap();
        session.save_query("q".to_owned(), numbered(lap), None, true).unwrap();
        for _ in names {
            session.rename_query(names[0].to_owned(), names[1].to_owned()).unwrap();
            names.rotate_left(1);
        }
        for _ in libraries {
            let moved = json!({"type": "move_to_library", "name": "kept", "library": libraries[1]});
            session.edit_library(libraries[0].to_owned(), parse(moved)).unwrap();
            libraries.reverse();
        }
        println!("\nlap {lap}");
    }
}

#[tokio::test]
async fn at_any_moment() {
    if let Some(home) = env::var_os(APART) {
        return save_until_killed(home.into());
    }
    for round in 0..KILLS {
        let mut app = App::offline().await;
        app.open(json!({"limit": 5})).save_as("a").unwrap();
        app.open(json!({"from": {"saved": "a", "as": "s"}})).save_as("reader").unwrap();
        app.session.edit_library("left".to_owned(), chain("kept")).unwrap();
        app.session.edit_library("right".to_owned(), chain("other")).unwrap();

        let mut command = apart("kills::at_any_moment", app.home.path());
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut laps = lines.filter_map(|line| line.ok()?.strip_prefix("lap ")?.parse().ok());
        let (_, started) = (laps.next().unwrap(), Instant::now());
        let second: u64 = laps.next().unwrap();
        // The kills are spread over one lap, however long that takes here.
        std::thread::sleep(started.elapsed() * round / KILLS);
        child.kill().and_then(|()| child.wait()).unwrap();
        let done = laps.last().unwrap_or(second);

        let window = app.window();
        let [draft] = restored(&window).try_into().unwrap();
        assert!(lap_of(&draft) >= done && lap_of(&app.read("queries/q.query.json")) >= done);
        let project = Project::open(app.folder()).unwrap();
        let read = ["a", "b", "B"].into_iter().filter(|name| project.query(name).is_ok());
        let read: Vec<_> = read.collect();
        // A name that changes only in case does so before its readers follow.
        let is_read = |name: &&str| {
            [name.to_string(), name.to_lowercase()]
                .iter()
                .any(|name| project.dependents(name) == ["reader"])
        };
        assert!(read.iter().any(is_read), "{read:?}");
        assert!(project.relationships().iter().any(|one| one.name == "kept"));
        for broken in project.broken_files() {
            says(broken, &["`kept` is already a relationship"]);
        }
    }
}
