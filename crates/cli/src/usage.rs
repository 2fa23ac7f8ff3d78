//! Tests that each command line in the help and the manual is one that the binary accepts.

use crate::Cli;
use clap::{Command, CommandFactory, Parser};
use std::path::Path;

/// The calls of the binary in a shell script, without their redirections.
fn calls(script: &str) -> Vec<Vec<String>> {
    let mut calls = Vec::new();
    let mut lines = script.lines().map(|line| line.replace("<(", "<( "));
    while let Some(mut line) = lines.next() {
        // An open quote or a final backslash goes on to the next line.
        let words = loop {
            match shlex::split(&line) {
                Some(words) => break words,
                None => line = format!("{line}\n{}", lines.next().expect(&line)),
            }
        };
        let is_operator = |word: &String| ["|", "&", "&&", "<", ">", ">>", "2>"].contains(&&**word);
        for command in words.split(is_operator) {
            let Some(start) = command.iter().position(|word| word == "pathloom") else { continue };
            let mut call = command[start..].to_vec();
            if command[..start].iter().any(|word| word == "<(") {
                call.last_mut().and_then(String::pop);
            }
            calls.extend((!command.contains(&"cargo".into())).then_some(call));
        }
    }
    calls
}

fn assert_accepted(calls: &[Vec<String>], place: &str) {
    for call in calls {
        match Cli::try_parse_from(call) {
            Err(error) if error.use_stderr() => panic!("{place}: {}\n{error}", call.join(" ")),
            _ => {}
        }
    }
}

fn assert_explained(command: &Command, name: &str) {
    let examples = calls(&command.get_after_help().map(ToString::to_string).unwrap_or_default());
    assert!(examples.iter().any(|call| call.join(" ").starts_with(name)), "{name}: no example");
    assert_accepted(&examples, name);
    for argument in command.get_arguments() {
        assert!(argument.get_help().is_some(), "{name}: no help for {}", argument.get_id());
    }
    for inner in command.get_subcommands() {
        assert_explained(inner, &format!("{name} {}", inner.get_name()));
    }
}

#[test]
fn every_command_has_help_and_examples_that_are_accepted() {
    Cli::command().debug_assert();
    assert_explained(&Cli::command(), "pathloom");
}

/// The `console` blocks are not only parsed but run, by the tests of the binary.
#[test]
fn the_calls_in_the_manual_s_sh_blocks_are_accepted() -> std::io::Result<()> {
    let (root, mut total) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), 0);
    for entry in root.read_dir()?.chain(root.join("docs").read_dir()?) {
        let page = entry?.path();
        if page.extension().is_some_and(|extension| extension == "md") {
            for block in std::fs::read_to_string(&page)?.split("```sh\n").skip(1) {
                let calls = calls(block.split("```").next().unwrap_or_default());
                assert_accepted(&calls, &page.display().to_string());
                total += calls.len();
            }
        }
    }
    assert!(total > 10, "only {total} calls were found");
    Ok(())
}
