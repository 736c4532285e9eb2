//! The app finds its last project, connection, drafts and history.

use serde_json::{Value, json};
use tenon_project::Project;
use tenon_workbench::{Home, Session};

use super::{assert_holds, frozen_names, frozen_text, parse, project};
use crate::Folder;

/// The app, started with the frozen home folder and no argument.
fn start(project: &Folder) -> (Folder, Session) {
    let home = Folder::empty();
    for name in frozen_names("home") {
        let text = frozen_text(&format!("home/{name}"));
        home.write(&name, &text.replace("\"$PROJECT\"", &json!(project.0.path()).to_string()));
    }
    let session = Session::new(Home::at(home.0.path()), None);
    session.start().unwrap();
    (home, session)
}

#[test]
fn the_last_project_opens_on_the_chosen_connection() {
    let folder = project();
    let (_home, session) = start(&folder);
    let expected = json!({
        "folder": folder.0.path(),
        "connection": {"id": {"type": "saved", "name": "second"}},
        "problems": [],
    });
    assert_holds(&json!(session.start().unwrap().project), &expected, "the project");
}

#[test]
fn the_tabs_of_both_windows_come_back() {
    let folder = project();
    let (_home, session) = start(&folder);
    let [first, second] =
        ["state/tabs.json", "state/tabs-2.json"].map(|path| parse(&frozen_text(path)));
    let tabs = [&first, &second].into_iter().flat_map(|file| file["tabs"].as_array().unwrap());
    let restored = session.load_tabs().unwrap();
    let expected = json!({"tabs": Vec::from_iter(tabs), "active": first["active"]});
    assert_holds(&json!(restored), &expected, "the tabs");
    for tab in restored.tabs {
        let focus = tab.document.focus.clone();
        assert_eq!(session.view(tab.document).unwrap().focus, focus);
    }
}

#[test]
fn past_runs_are_listed_and_open_with_their_values() {
    let folder = project();
    let (_home, session) = start(&folder);
    let (listed, files) = (session.history(String::new()).unwrap(), frozen_names("state/history"));
    assert_eq!(listed.len(), files.len());
    for (run, file) in listed.iter().zip(files.iter().rev()) {
        let entry = parse(&frozen_text(&format!("state/history/{file}")));
        let part =
            |keys: &[&str]| Value::from_iter(keys.iter().map(|key| (*key, entry[key].clone())));
        assert_holds(&json!(run), &part(&["at", "connection", "outcome", "failed"]), file);
        let tab = session.restore_run(run.id.clone()).unwrap();
        assert_holds(&json!(tab), &part(&["document", "values"]), file);
    }
}

#[test]
fn a_dismissed_suggestion_stays_dismissed() {
    let folder = project();
    let links = Project::open(folder.0.path()).unwrap().dismissed_links();
    let ends = Vec::from_iter(links.iter().map(|link| (link.from.as_str(), link.to.as_str())));
    assert_eq!(ends, [("customers", "orgs")]);
}
