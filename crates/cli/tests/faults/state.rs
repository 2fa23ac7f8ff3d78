//! Stores to put under faults, and what they hold afterwards.

use pathloom::{ErrorKind, ExportFormat, SearchOptions, Store};
use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Command, Stdio};

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_pathloom");

pub(crate) fn pathloom(store: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(BINARY);
    command.arg("--store").arg(store).args(arguments).stdout(Stdio::null()).stderr(Stdio::piped());
    command
}

pub(crate) fn succeed(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
}

/// The terms of a statement whose literal is one word of its own.
pub(crate) fn fact(number: usize) -> [String; 3] {
    [format!("<a:n{}>", number % 7), "<a:name>".into(), format!("\"{}\"", 1000 + number)]
}

pub(crate) fn line(number: usize) -> String {
    fact(number).join(" ") + " ."
}

pub(crate) fn write_facts(file: &Path, numbers: std::ops::Range<usize>) {
    std::fs::write(file, numbers.map(|number| line(number) + "\n").collect::<String>()).unwrap();
}

/// The statements of a store, which has to pass its check and find exactly the words that it holds.
pub(crate) fn state(store: &Path, words: impl Iterator<Item = usize>) -> Option<BTreeSet<String>> {
    let snapshot = match Store::open(store).unwrap().snapshot() {
        Err(error) if error.kind() == ErrorKind::NotFound => return None,
        other => other.unwrap(),
    };
    snapshot.check().unwrap();
    let mut out = Vec::new();
    snapshot.export(ExportFormat::NTriples, &mut out).unwrap();
    let lines: BTreeSet<_> = String::from_utf8(out).unwrap().lines().map(String::from).collect();
    for number in words {
        let found = snapshot.search(&fact(number)[2], &SearchOptions::default()).unwrap().answers;
        assert_eq!(
            !found.is_empty(),
            lines.contains(&line(number)),
            "the text index is out of step"
        );
    }
    Some(lines)
}

/// Asserts that the next write succeeds and leaves one base and nothing else behind.
pub(crate) fn assert_recovers(store: &Path) {
    Store::open(store)
        .unwrap()
        .edit(&[pathloom::Edit::AddNode { node: "<a:after>".into() }])
        .unwrap();
    let names: Vec<_> = store.read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    assert_eq!(names.len(), 3, "{names:?}");
}
