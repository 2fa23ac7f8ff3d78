//! Loads: extreme shapes, budgets and threads, adding and replacing.

use crate::fixture::{Fixture, export, page};
use pathloom::{ErrorKind, ExportFormat, Input, LoadOptions, Store};
use std::collections::BTreeMap;
use std::path::Path;

fn load(lines: impl Iterator<Item = String>, options: &LoadOptions) -> Fixture {
    Fixture::load(Input::text("data.nq", lines.collect::<String>()), options)
}

/// The files of the one base in a store's folder.
pub(crate) fn sections(store: &Path) -> BTreeMap<std::path::PathBuf, Vec<u8>> {
    let entries = |folder: &Path| {
        folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>()
    };
    let files =
        entries(store).into_iter().filter(|path| path.is_dir()).flat_map(|base| entries(&base));
    files
        .map(|file| (file.strip_prefix(store).unwrap().into(), std::fs::read(&file).unwrap()))
        .collect()
}

#[test]
fn a_long_chain_is_cut_into_short_paths() {
    let links =
        (0..200_000).map(|at| format!("<http://e/{at}> <http://e/next> <http://e/{}> .\n", at + 1));
    let fixture = load(links, &LoadOptions::default());
    let store = fixture.now();
    let stats = store.stats().unwrap();
    assert_eq!((stats.paths, stats.junctions), (200_000_u64.div_ceil(31), 200_000 / 31));
    store.check().unwrap();
}

#[test]
fn a_hub_gives_its_total_and_first_page() {
    let spoke = |at| {
        if at % 2 == 0 {
            format!("_:{at} <a:p> <a:hub> .\n")
        } else {
            format!("<a:hub> <a:p> _:{at} .\n")
        }
    };
    let fixture = load((0..1_000_000).map(spoke), &LoadOptions::default());
    let store = fixture.now();
    let through = store.paths_through("<a:hub>", &page(20, None)).unwrap().list;
    assert_eq!((through.total, through.paths.len()), (1_000_000, 20));
    assert_eq!(store.paths_ending_at("<a:hub>", &page(1, None)).unwrap().list.total, 500_000);
    assert_eq!(store.stats().unwrap().junctions, 1);
}

#[test]
fn memory_and_threads_do_not_change_the_store() {
    let statement = |at: u64| {
        let [s, p, o] = [at * 7919 % 3001, at % 5, at * at % 4999];
        let object = if at.is_multiple_of(3) {
            format!("\"word{o} thing {p}\"")
        } else {
            format!("<http://e/n{o}>")
        };
        format!(
            "<http://e/n{s}> <http://e/p{p}> {object} {} .\n",
            ["", "<http://e/g>", "_:g"][(at % 7 % 3) as usize]
        )
    };
    let build = |memory, threads| {
        let mut options = LoadOptions::default();
        (options.memory, options.threads) = (Some(memory), Some(threads));
        load((0..30_000).map(statement), &options)
    };
    let (roomy, cramped) = (build(1 << 30, 1), build(100_000, 3));
    cramped.now().check().unwrap();
    assert!(sections(roomy.folder.path()) == sections(cramped.folder.path()));
}

#[test]
fn a_load_adds_replaces_or_changes_nothing() {
    let fixture = Fixture::new("_:b :p 1 . :a :p 2 . :g { :a :p 2 }");
    let (mut options, before) = (LoadOptions::default(), fixture.now());
    let input = |text: &str| [Input::text("more.ttl", text)];
    assert!(fixture.store.load(input("<a:b> <a:p> 3 . <a:b> broken"), &options).is_err());
    assert_eq!(fixture.now().stats().unwrap(), before.stats().unwrap());
    fixture
        .store
        .load(input("_:b <http://e/p> 1 . <http://e/a> <http://e/p> 2 ."), &options)
        .unwrap();
    assert_eq!(
        (
            fixture.now().stats().unwrap().triples,
            export(&fixture.now(), ExportFormat::NQuads).len()
        ),
        (3, 4)
    );
    options.replace = true;
    fixture.store.load(input("<a:s> <a:p> \"01\"^^<a:t> ."), &options).unwrap();
    assert_eq!(
        Vec::from_iter(export(&fixture.now(), ExportFormat::NQuads)),
        ["<a:s> <a:p> \"01\"^^<a:t> ."]
    );
    assert_eq!(export(&before, ExportFormat::NQuads).len(), 3, "an old snapshot outlives its base");
    assert_eq!(
        fixture
            .folder
            .path()
            .read_dir()
            .unwrap()
            .filter(|entry| entry.as_ref().unwrap().path().is_dir())
            .count(),
        1
    );
}

#[test]
fn every_export_loads_back() {
    let fixture = Fixture::new(
        r#":a :p "tab\t\"\u0001é"@en-gb, "01"^^<http://www.w3.org/2001/XMLSchema#int>, 1.50 . :g { :a :q :b }"#,
    );
    for (name, format, same_as) in [
        ("x.trig", ExportFormat::TriG, ExportFormat::NQuads),
        ("x.ttl", ExportFormat::Turtle, ExportFormat::NTriples),
    ] {
        let mut out = Vec::new();
        fixture.now().export(format, &mut out).unwrap();
        let copy =
            Fixture::load(Input::reader(name, std::io::Cursor::new(out)), &LoadOptions::default());
        assert_eq!(export(&copy.now(), ExportFormat::NQuads), export(&fixture.now(), same_as));
    }
}

#[test]
fn a_huge_literal_is_stored_whole() {
    let line = format!("<a:s> <a:p> \"polygon {}\" .", "12.5 ".repeat(17 << 18));
    let fixture = load([line.clone()].into_iter(), &LoadOptions::default());
    assert!(export(&fixture.now(), ExportFormat::NTriples).contains(&line));
    assert_eq!(fixture.search("polygon")[0].entities, ["<a:s>"]);
}

#[test]
fn a_folder_that_is_no_store_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("base-1")).unwrap();
    assert_eq!(
        Store::open(folder.path()).unwrap().create_if_missing().unwrap_err().kind(),
        ErrorKind::Invalid
    );
    assert!(folder.path().join("base-1").exists());
}

#[test]
fn a_read_or_a_failed_load_creates_no_store() {
    let folder = tempfile::tempdir().unwrap();
    let broken = [Input::text("data.nt", "<a:s> <a:p> .")];
    assert!(
        Store::open(folder.path().join("none"))
            .unwrap()
            .load(broken, &LoadOptions::default())
            .is_err()
    );
    let error = Store::open(folder.path().join("none")).unwrap().snapshot().err().unwrap();
    assert_eq!((error.kind(), folder.path().read_dir().unwrap().count()), (ErrorKind::NotFound, 0));
}
