//! Ctrl-C and closed pipes in the middle of a command.

use crate::shell::{Shell, quote, repository, text};
use rustix::process::{Pid, Signal, kill_process};
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;

const CROSS_PRODUCT: &str = "sparql 'SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }'";

/// Starts a command whose output is more than a pipe holds, and waits for its first byte.
fn writing(shell: &Shell, line: &str) -> Child {
    // A script's background job ignores SIGINT, and so would its children. A handler, here one that
    // does what the default does, is not passed on.
    let always = std::sync::Arc::new(true.into());
    signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, always).unwrap();
    let mut child = shell.command(line).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

fn long_commands() -> [String; 4] {
    let convert = format!("convert imdb {}", quote(repository().join("fixtures/sample")));
    [CROSS_PRODUCT.into(), "export".into(), "paths list --all --json".into(), convert]
}

#[track_caller]
fn interrupt(mut child: Child) {
    // Closing it first would end the command's input.
    let _input = child.stdin.take();
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.signal(), Some(Signal::INT.as_raw()));
    assert_eq!(text(&output.stderr), "");
}

#[test]
fn a_reader_that_leaves_midway_ends_a_command_in_silence() {
    let shell = Shell::with_sample();
    for line in long_commands() {
        let mut child = writing(&shell, &line);
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), text(&output.stderr).as_str()), (Some(0), ""), "{line}");
    }
}

#[test]
fn a_search_of_endless_input_ends_with_its_reader() {
    let shell = Shell::with_example();
    let mut child = shell.command("search -").spawn().unwrap();
    drop(child.stdout.take());
    let mut input = child.stdin.take().unwrap();
    while input.write_all(b"avengers\n").is_ok() {}
    assert!(child.wait().unwrap().success());
}

#[test]
fn closed_standard_error_changes_no_exit_status() {
    let shell = Shell::with_example();
    shell.write("empty.nt", "");
    for (line, status) in [("load empty.nt", 0), ("load absent.nt", 1), ("lood", 2)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = shell.command(line).stderr(writer).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{line}");
    }
}

#[test]
fn ctrl_c_ends_a_read_in_silence() {
    let shell = Shell::with_sample();
    for line in long_commands() {
        interrupt(writing(&shell, &line));
    }
}

#[test]
fn ctrl_c_leaves_no_part_of_a_conversion() {
    let shell = Shell::new();
    shell.write("films.nt", "as it was");
    let mut child = shell.command("convert imdb /dev/stdin -o films.nt").spawn().unwrap();
    // More than a pipe holds, so the conversion is under way.
    let rows = "tconst\taverageRating\tnumVotes\n".to_owned() + &"tt1\t7.5\t12\n".repeat(30_000);
    child.stdin.as_mut().unwrap().write_all(rows.as_bytes()).unwrap();
    let files = || std::fs::read_dir(shell.path("")).unwrap().count();
    assert_eq!(files(), 2);
    interrupt(child);
    assert_eq!((files(), shell.read("films.nt").as_str()), (1, "as it was"));
}
