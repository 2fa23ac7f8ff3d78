//! `load`, `stats`, `export`, `check` and `backup`.

use crate::shell::{Shell, assert_has, sorted_lines, text};

const GOOD: &str = "<http://example.org/a> <http://example.org/p> \"one\" .\n";

#[test]
fn the_example_has_its_counts() {
    let shell = Shell::with_example();
    let stats = shell.json("stats");
    let counts = ["triples", "nodes", "paths", "templates", "cells", "junctions"];
    assert_eq!(counts.map(|name| stats[name].as_u64().unwrap()), [16, 13, 14, 7, 42, 0]);
    assert_has(&shell.ok("stats"), "cells          42\n");
    assert_has(&shell.ok("check"), "sound: 16 triples, 13 nodes and 14 paths");
}

#[test]
fn a_load_adds_unless_it_replaces() {
    let shell = Shell::with_example();
    let output = shell.run("load - --graph http://example.org/g --threads 1", GOOD.as_bytes());
    assert_has(&text(&output.stdout), "Loaded 1 statement from 1 source");
    assert_has(&text(&output.stdout), "holds 17 triples");
    assert_eq!(text(&output.stderr), "", "only a terminal gets the progress bar");
    assert_has(&shell.ok("export"), "\"one\" <http://example.org/g> .");
    shell.write("one.data", "<a> <p> 'one' .");
    shell.ok("load one.data --replace --format ttl --base http://example.org/ --memory 256M");
    assert_eq!(shell.ok("export"), GOOD);
}

#[test]
fn each_export_format_loads_back() {
    let shell = Shell::with_example();
    for format in ["nq", "nt", "ttl", "trig"] {
        shell.write(&format!("out.{format}"), shell.ok(&format!("export --format {format}")));
        shell.ok(&format!("load out.{format} -s {format}"));
        assert_eq!(sorted_lines(&shell.ok(&format!("export -s {format}"))), shell.statements());
    }
}

#[test]
fn a_bad_line_stops_a_load_unless_it_is_lenient() {
    let shell = Shell::with_example();
    shell.write("bad.nt", format!("{GOOD}<http://example.org/a> oops .\n"));
    let error = shell.fails(1, "load bad.nt");
    ["bad.nt", "line 2", "--lenient"].iter().for_each(|part| assert_has(&error, part));
    assert_eq!(shell.json("stats")["triples"], 16);
    assert_has(&shell.ok("load bad.nt --lenient --rejects rejects.nt"), "Skipped 1: ");
    assert_has(&shell.read("rejects.nt"), "oops");
    assert_eq!(shell.json("stats")["triples"], 17);
}

#[test]
fn literals_are_exported_as_written_and_equal_terms_once() {
    let shell = Shell::new();
    let line = |object: &str| {
        let typed = object.replace("xsd:", "http://www.w3.org/2001/XMLSchema#");
        format!("<x:s> <x:p> {typed} .\n")
    };
    let kept = [
        "\"007\"^^<xsd:int>",
        "\"7\"^^<xsd:integer>",
        "\"2023-02-30\"^^<xsd:date>",
        "\"é\"",
        "\"é\"@fr-ca",
    ];
    let again = ["\"\\u00E9\"^^<xsd:string>", "\"é\"@FR-CA"];
    shell.write("terms.nt", kept.map(line).concat() + &again.map(line).concat());
    shell.ok("load terms.nt");
    assert_eq!(shell.statements(), sorted_lines(&kept.map(line).concat()));
}

#[test]
fn a_lenient_load_exports_what_a_strict_one_takes() {
    let shell = Shell::new();
    shell.write("a.nt", "_:n <x:p> <http://h/a b#c#d> .\n<x:s> <x:p> <x:v>1> .\n");
    shell.write("b.nt", "_:n <x:p> \"\\uD83C\\uDFAC\" .\n");
    let report = shell.ok("load a.nt b.nt --lenient");
    for part in [
        "Repaired 1: IRI",
        "Repaired 1: surrogate",
        "Skipped 1: ",
        "a.nt, line 2",
        "2 triples, 4 nodes",
    ] {
        assert_has(&report, part);
    }
    shell.write("out.nt", shell.ok("export"));
    assert_eq!(shell.json("load out.nt -s copy")["triples"], 2);
}

#[test]
fn latin1_needs_its_encoding() {
    let shell = Shell::new();
    shell.write("old.nt", b"<http://example.org/a> <http://example.org/p> \"caf\xe9\" .\n");
    assert_has(&shell.fails(1, "load old.nt"), "--encoding");
    shell.ok("load old.nt --encoding latin1");
    assert_has(&shell.ok("export"), "\"café\"");
}

#[test]
fn a_backup_is_a_store_and_check_names_a_damaged_file() {
    let shell = Shell::with_sample();
    assert_eq!(shell.json("backup copy")["triples"], shell.json("stats")["triples"]);
    assert_eq!(shell.json("check -s copy")["ok"], true);
    assert_has(&shell.fails(1, "backup copy"), "already holds a store");
    let entries =
        |folder| std::fs::read_dir(folder).into_iter().flatten().map(|e| e.unwrap().path());
    let base_files = entries(shell.path("copy")).flat_map(entries).filter(|path| path.is_file());
    let file = base_files.max_by_key(|path| path.metadata().unwrap().len()).unwrap();
    let mut bytes = std::fs::read(&file).unwrap();
    bytes[100] ^= 1;
    std::fs::write(&file, bytes).unwrap();
    assert_has(&shell.fails(1, "check -s copy"), file.file_name().unwrap().to_str().unwrap());
    assert_eq!(shell.error_kind("check -s copy"), "damaged");
}
