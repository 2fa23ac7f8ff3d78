//! Stores that earlier releases wrote have to open, whole.

use crate::fixture::{Fixture, add_edge, export};
use pathloom::{ErrorKind, ExportFormat, Store};
use pathloom_store::{Backend, Embedded};
use std::fs;
use std::path::Path;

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

#[test]
fn format_1_opens_with_its_pending_edits() {
    let (kept, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stores"), tempfile::tempdir().unwrap());
    copy(&kept.join("format-1"), folder.path());
    let fixture = Fixture { store: Store::open(folder.path()).unwrap(), folder };
    assert!(fixture.now().stats().unwrap().pending > 0);
    let expected =
        fs::read_to_string(kept.join("format-1.nq")).unwrap().lines().map(String::from).collect();
    for _ in ["as stored", "compacted"] {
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

#[test]
fn a_newer_format_is_refused() {
    let mut fixture = Fixture::new(":a :p :b .");
    let backend = Embedded::new(fixture.folder.path());
    let mut manifest = backend.snapshot().unwrap().unwrap().manifest.clone();
    manifest.format += 1;
    backend
        .writer(std::time::Duration::ZERO)
        .unwrap()
        .commit(&manifest, Default::default())
        .unwrap();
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
