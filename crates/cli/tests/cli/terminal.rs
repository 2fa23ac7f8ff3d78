//! What a terminal gets, and what Ctrl-C does.

use crate::shell::{Shell, assert_has, text};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;

const HOSTILE: &str = r#":x :name "wren \u001B]0;owned\u0007 \u009B2J \u202E end" ."#;

/// Starts a command whose output and errors go to a pseudo-terminal, and returns its other end.
fn start(shell: &Shell, line: &str) -> (Child, File) {
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    let name = ptsname(&screen, Vec::new()).unwrap().into_string().unwrap();
    let terminal = || File::options().write(true).open(&name).unwrap();
    let mut command = shell.command(line);
    command.env("TERM", "xterm").stdout(terminal()).stderr(terminal());
    (command.spawn().unwrap(), screen.into())
}

fn on_a_terminal(shell: &Shell, line: &str) -> String {
    let (mut child, mut screen) = start(shell, line);
    let mut shown = Vec::new();
    // Linux reports the end as an error.
    let _ = screen.read_to_end(&mut shown);
    child.wait().unwrap();
    text(&shown)
}

#[test]
fn only_a_terminal_gets_colour() {
    let shell = Shell::with_example();
    assert_has(&on_a_terminal(&shell, "search avengers"), "\u{1b}[1mThe Avengers");
    assert!(!shell.ok("search avengers").contains('\u{1b}'));
    assert!(!on_a_terminal(&shell, "search avengers --json").contains('\u{1b}'));
}

#[test]
fn control_characters_in_data_and_arguments_reach_a_terminal_as_text() {
    let shell = Shell::with(HOSTILE);
    let word = "'\u{1b}]0;owned\u{7}\u{9b}'";
    let lines = [
        "search wren",
        "search wren --json",
        "paths list",
        "paths final wren",
        "paths list --all --json",
        "export",
        "sparql 'SELECT * { ?s ?p ?o }'",
        "sparql 'SELECT * { ?s ?p ?o }' --format csv",
        &format!("load {word}"),
        &format!("stats --store {word}"),
        &format!("stats --store {word} --json"),
    ];
    let is_harmless = |shown: &str| {
        !shown.contains("\u{1b}]") && !shown.contains(['\u{7}', '\u{9b}', '\u{202e}'])
    };
    for line in lines {
        let shown = on_a_terminal(&shell, line);
        assert!(shown.contains("owned") && is_harmless(&shown), "{line:?}: {shown:?}");
    }
    let shown = on_a_terminal(&shell, &format!("stats {word}"));
    assert!(shown.contains("unexpected argument") && is_harmless(&shown), "{shown:?}");
    assert_has(&shell.ok("sparql 'SELECT * { ?s ?p ?o }' --format csv"), "\u{1b}]0;owned\u{7}");
}

#[test]
fn a_load_shows_progress_and_ctrl_c_leaves_the_store_as_it_was() {
    let shell = Shell::with_example();
    let (mut child, mut screen) = start(&shell, "load - --replace --format nt");
    let mut input = child.stdin.take().unwrap();
    let lines =
        "<http://example.org/a> <http://example.org/p> <http://example.org/b> .\n".repeat(1000);
    let feeder = std::thread::spawn(move || while input.write_all(lines.as_bytes()).is_ok() {});
    let mut shown = Vec::new();
    while !String::from_utf8_lossy(&shown).contains("B/s") {
        let mut byte = [0];
        screen.read_exact(&mut byte).unwrap();
        shown.extend(byte);
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let _ = screen.read_to_end(&mut shown);
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::INT.as_raw()));
    feeder.join().unwrap();
    assert!(shown.ends_with(b"\x1b[2K"), "the bar stays: {:?}", String::from_utf8_lossy(&shown));
    assert_eq!(shell.json("check")["triples"], 16);
    shell.ok("load data.ttl");
}
