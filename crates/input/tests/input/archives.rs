//! Archives and folders of documents, and the files beside a document.

use std::io::{Cursor, Write};

use pathloom_input::{Options, Skip, Source};

use crate::sink::{assert_fails, leniently, load, load_all};

type Files<'a> = [(&'a str, &'a str)];

const GOOD: &Files<'_> = &[
    ("b/z.ttl", "<a:s> <a:p> _:x ."),
    ("a.jsonld", r#"{"@context": "b/terms.json", "@id": "a:s", "name": "Oak"}"#),
    ("b/terms.json", r#"{"@context": {"name": "a:name"}}"#),
    ("README.md", "Trees"),
    ("__MACOSX/._a.jsonld", "\0\u{5}"),
];

fn zip(files: &Files<'_>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn tar(files: &Files<'_>) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, text) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(text.len() as u64);
        archive.append_data(&mut header, name, text.as_bytes()).unwrap();
    }
    archive.into_inner().unwrap()
}

fn folder(files: &Files<'_>) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (path, text) in files.iter().map(|(name, text)| (folder.path().join(name), text)) {
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

fn read(
    path: &std::path::Path,
    options: &Options,
) -> Result<crate::sink::Loaded, pathloom_input::Error> {
    load_all(vec![Source::Path(path.into())], options, 2)
}

#[test]
fn an_archive_gives_what_its_folder_does() {
    let (folder, options) = (folder(GOOD), Options::default());
    let expected = read(folder.path(), &options).unwrap();
    assert_eq!(expected.statements.len(), 2);
    let packed = zstd::encode_all(&tar(GOOD)[..], 1).unwrap();
    for (name, bytes) in [
        ("d.zip", zip(GOOD)),
        ("d.tar", tar(GOOD)),
        ("d", packed),
        ("two.tar", [tar(&GOOD[..2]), tar(&GOOD[2..])].concat()),
    ] {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        let loaded = read(&folder.path().join(name), &options).unwrap();
        assert_eq!(
            (loaded.statements, loaded.report.passed_over.len()),
            (expected.statements.clone(), 2)
        );
    }
    assert_fails(load("d.zip", zip(&GOOD[3..]), &options), "no RDF file in it");
}

#[test]
fn an_archive_that_is_cut_short_anywhere_is_refused() {
    let files = [("a.nt", "<a:s> <a:p> <a:o> .\n"), ("b.nt", "<a:s> <a:p> <a:q> .\n")];
    for length in [512, 520, 1024, 1100, 1536, 2048] {
        assert_fails(load("d.tar", &tar(&files)[..length], &leniently()), "truncated");
    }
    let whole = zip(&files);
    assert_fails(load("d.zip", &whole[..whole.len() - 30], &leniently()), "truncated");
}

#[test]
fn a_lenient_load_skips_a_broken_document_whole_and_names_it() {
    let rdf = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="a:">
        <rdf:Description rdf:about="a:cut" e:p="1"/><rdf:Description>"#;
    let files = [
        ("cut.rdf", rdf),
        ("good.ttl", "<a:s> <a:p> 1 .\n<a:s> <a:p> ."),
        ("open.ttl", "<a:open> <a:p> 1 .\n<a:s> <a:p> \"\"\"a\n<a:s> <a:p> 2 ."),
        ("page.nt", "<!DOCTYPE html>"),
    ];
    let folder = folder(&files);
    assert_fails(read(folder.path(), &Options::default()), "--lenient skips this document whole");
    for loaded in [read(folder.path(), &leniently()), load("d.zip", zip(&files), &leniently())] {
        let (loaded, names) = (loaded.unwrap(), ["cut.rdf", "open.ttl", "page.nt"]);
        assert_eq!((loaded.statements.len(), loaded.report.skips[&Skip::Document].count), (1, 3));
        assert!(
            names.iter().zip(&loaded.report.warnings).all(|(name, warning)| warning.contains(name))
        );
    }
    assert_fails(load("d.zip", zip(&files[..1]), &leniently()), "cut.rdf");
}

#[test]
fn a_context_comes_from_a_named_file_or_from_beside_its_document() {
    let document =
        r#"{"@context": "https://e.example/v1/terms.jsonld", "@id": "a:s", "name": "Oak"}"#;
    let context = |iri: &str| format!(r#"{{"@context": {{"name": "{iri}"}}}}"#);
    let folder = folder(&[
        ("a.jsonld", document),
        ("terms.jsonld", &context("a:near")),
        ("b", &context("a:named")),
    ]);
    let guessed = read(&folder.path().join("a.jsonld"), &Options::default()).unwrap();
    assert_eq!(guessed.statements, ["<a:s> <a:near> \"Oak\""]);
    assert!(guessed.report.warnings[0].contains("beside it"));
    let contexts = [("https://e.example/v1/terms.jsonld".into(), folder.path().join("b"))].into();
    let named = load("a.jsonld", document, &Options { contexts, ..Options::default() });
    assert_eq!(named.unwrap().statements, ["<a:s> <a:named> \"Oak\""]);
    // An upload may name no file of the server.
    let local =
        document.replace("https://e.example/v1", &format!("file://{}", folder.path().display()));
    assert_fails(load("a.jsonld", local, &Options::default()), "--context URL=FILE");
}
