//! Stores that earlier releases wrote have to open, whole.

use crate::fixture::{Fixture, add_edge, export};
use pathloom::{ErrorKind, ExportFormat, Store};
use pathloom_store::{Backend, Embedded, FORMAT, Key, Manifest, Space};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy(&from, &to)
        } else {
            fs::write(to, fs::read(from).unwrap()).unwrap()
        }
    }
}

fn stored_format(fixture: &Fixture) -> u32 {
    Embedded::new(fixture.folder.path()).snapshot().unwrap().unwrap().manifest.format
}

#[test]
fn format_1_opens_with_its_pending_edits() {
    opens_with_its_pending_edits(1);
}

#[test]
fn format_2_opens_with_its_pending_edits() {
    opens_with_its_pending_edits(2);
}

#[test]
fn reading_a_store_of_format_1_writes_nothing() {
    fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
        let of = |path: PathBuf| match fs::read(&path) {
            Ok(bytes) => BTreeMap::from([(path, bytes)]),
            Err(_) => files(&path),
        };
        folder.read_dir().unwrap().flat_map(|entry| of(entry.unwrap().path())).collect()
    }
    let folder = tempfile::tempdir().unwrap();
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stores/format-1"), folder.path());
    let before = files(folder.path());
    let fixture = Fixture { store: Store::open(folder.path()).unwrap(), folder };
    assert_eq!(fixture.column("how many rivers", 0), ["2"]);
    assert!(fixture.now().outline().unwrap().kinds.iter().any(|kind| kind.name == "River"));
    assert!(files(fixture.folder.path()) == before);
}

fn opens_with_its_pending_edits(format: u32) {
    let (kept, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stores"), tempfile::tempdir().unwrap());
    copy(&kept.join(format!("format-{format}")), folder.path());
    let fixture = Fixture { store: Store::open(folder.path()).unwrap(), folder };
    assert!(fixture.now().stats().unwrap().pending > 0);
    let expected = fs::read_to_string(kept.join(format!("format-{format}.nq")))
        .unwrap()
        .lines()
        .map(String::from)
        .collect();
    for stored in [format, FORMAT] {
        assert_eq!(stored_format(&fixture), stored);
        fixture.now().check().unwrap();
        assert_eq!(export(&fixture.now(), ExportFormat::NQuads), expected);
        assert_eq!(fixture.first("zurich limat"), "limmat zurich");
        assert_eq!(fixture.first("what does the aare flow into"), "aare rhine");
        assert_eq!(fixture.first("lone"), "lone");
        assert_eq!(fixture.search("rhine")[0].labels["<http://e/rhine>"], "Rhein");
        fixture.store.compact().unwrap();
    }
    assert!(fixture.store.edit(&[add_edge(":aare", ":length", "\"292\"")]).unwrap().changed);
}

/// The first release would read trimmed paths whole.
#[test]
fn a_store_of_format_1_gets_no_trims() {
    for (format, has_trims) in [(1, false), (FORMAT, true)] {
        let edges = (0..300).map(|at| format!(":n{at} :p :hub ."));
        let mut fixture = Fixture::new(&(String::from_iter(edges) + ":hub :p :x ."));
        let backend = Embedded::new(fixture.folder.path());
        let manifest = Manifest { format, ..backend.snapshot().unwrap().unwrap().manifest.clone() };
        backend.writer(Duration::ZERO).unwrap().commit(&manifest, Default::default()).unwrap();
        fixture.reopen();
        fixture.store.edit(&[add_edge(":hub", ":p", ":hub")]).unwrap();
        fixture.now().check().unwrap();
        let edits = backend.snapshot().unwrap().unwrap().edits.clone();
        assert_eq!(edits.scan(Key::new(Space::Trim), &[]).unwrap().next().is_some(), has_trims);
    }
}

#[test]
fn a_newer_format_is_refused() {
    let mut fixture = Fixture::new(":a :p :b .");
    let backend = Embedded::new(fixture.folder.path());
    let mut manifest = backend.snapshot().unwrap().unwrap().manifest.clone();
    manifest.format += 1;
    backend.writer(Duration::ZERO).unwrap().commit(&manifest, Default::default()).unwrap();
    fixture.reopen();
    for error in [
        fixture.store.snapshot().err().unwrap(),
        fixture.store.edit(&[add_edge(":a", ":p", ":c")]).unwrap_err(),
    ] {
        assert!(
            error.kind() == ErrorKind::Unsupported && error.to_string().contains("upgrade"),
            "{error}"
        );
    }
}
