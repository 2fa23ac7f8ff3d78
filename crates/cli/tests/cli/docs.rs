//! The commands in the manual's `console` blocks.
//!
//! Each page runs from top to bottom in a folder of its own, whose default store holds the sample.
//! A command must succeed, unless the output shown for it starts with `error:`.
//! A search must print the lines that are shown for it, in their order, but for its time.

use crate::shell::{BINARY, Shell, repository, text};
use std::path::{Path, PathBuf};

/// Each command of a page, and the lines that are shown after it.
fn commands(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut commands = Vec::new();
    for block in page.split("```console\n").skip(1) {
        let mut lines = block.lines().take_while(|line| line.trim() != "```").peekable();
        assert!(lines.peek().unwrap().starts_with("$ "), "a command starts with $:\n{block}");
        while let Some(line) = lines.next() {
            let Some(mut command) = line.strip_prefix("$ ").map(str::to_owned) else { continue };
            // An open quote or a final backslash goes on to the next line.
            while shlex::split(&command).is_none() {
                command = format!("{command}\n{}", lines.next().unwrap());
            }
            let shown = std::iter::from_fn(|| lines.next_if(|line| !line.starts_with("$ ")));
            commands.push((command, shown.collect()));
        }
    }
    commands
}

fn run(page: &Path, commands: &[(String, Vec<&str>)]) {
    let shell = Shell::with_sample();
    std::os::unix::fs::symlink(repository().join("fixtures"), shell.path("fixtures")).unwrap();
    let folder = Path::new(BINARY).parent().unwrap().display();
    let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
    for (command, shown) in commands {
        let place = format!("{}: {command}", page.display());
        let waits = ["pathloom serve", "pathloom demo", "pathloom worker", "cargo ", "curl "];
        assert!(!waits.iter().any(|it| command.contains(it)), "{place}: belongs in an sh block");
        let output = shell.program("sh").args(["-c", command]).env("PATH", &path).output().unwrap();
        let errors = text(&output.stderr);
        // A pipeline's status is that of its last command only.
        let failed =
            !output.status.success() || errors.lines().any(|line| line.starts_with("error:"));
        let fails = shown.first().is_some_and(|line| line.starts_with("error:"));
        assert_eq!(failed, fails, "{place}\n{errors}");
        if command.starts_with("pathloom search") && !fails {
            let printed = text(&output.stdout);
            let mut lines = printed.lines();
            for line in shown.iter().filter(|line| !line.is_empty() && !line.ends_with(" ms.")) {
                assert!(lines.any(|own| own == *line), "{place}: no {line:?} in\n{printed}");
            }
        }
    }
}

#[test]
fn the_commands_shown_run() {
    let docs = repository().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let is_page = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "md");
    let mut total = 0;
    for page in docs.filter(is_page).chain([repository().join("README.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        let commands = commands(&text);
        if !commands.is_empty() {
            run(&page, &commands);
        }
        total += commands.len();
    }
    assert!(total > 0);
}
