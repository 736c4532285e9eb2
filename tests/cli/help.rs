//! What the command says of itself.

use crate::{Folder, Outcome};

/// Every command from `path` down, such as `engine` and `engine start`, with its help.
fn commands(folder: &Folder, path: &[&str]) -> Vec<(String, String)> {
    let help = folder.tenon(&[path, &["--help"]].concat()).succeeds();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names =
        listed.map_while(|line| line.split_whitespace().next()).filter(|name| *name != "help");
    let mut all: Vec<_> =
        names.flat_map(|name| commands(folder, &[path, &[name]].concat())).collect();
    all.push((path.join(" "), help));
    all
}

#[test]
fn every_command_has_an_example_of_itself() {
    let all = commands(&Folder::empty(), &[]);
    assert!(all.len() > 20, "{}", all.len());
    let has_example = |(name, help): &&(String, String)| {
        help.split_once("Example")
            .is_some_and(|(_, examples)| examples.contains(&format!(" {name}")))
    };
    let lacking: Vec<_> =
        all.iter().filter(|command| !has_example(command)).map(|(name, _)| name).collect();
    assert!(lacking.is_empty(), "{lacking:?}");
}

#[test]
fn bash_completes_commands_and_flags() {
    let folder = Folder::empty();
    folder.write("complete.bash", &folder.tenon(&["completions", "bash"]).succeeds());
    let complete = |words: &str| {
        let script = format!(
            "source complete.bash; COMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); \
             _tenon tenon ${{COMP_WORDS[-1]}} ${{COMP_WORDS[-2]}}; echo ${{COMPREPLY[*]}}"
        );
        Outcome::of(&mut folder.program("bash", &["-c", &script])).succeeds()
    };
    assert_eq!(complete("tenon rel"), "relationships\n");
    assert_eq!(complete("tenon run q --page"), "--page-size\n");
}
