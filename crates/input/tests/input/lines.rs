//! N-Triples and N-Quads, strict and lenient.

use std::fmt::Write;

use pathloom_input::{Error, Options, QuadSink, Repair, Skip, parse_term, read};

use crate::sink::{assert_fails, lenient, leniently, load, load_all, source, strict, syntax_error};

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

fn line(object: &str) -> String {
    format!("<x:s> <x:p> {object} .\n")
}

fn objects(statements: &[String]) -> Vec<&str> {
    statements.iter().map(|s| s.strip_prefix("<x:s> <x:p> ").unwrap()).collect()
}

/// Several jobs' worth of lines, with a bad one at each of `bad`.
fn large(end: &str, bad: &[u64]) -> String {
    (1..=30_000).fold(String::new(), |mut text, n| {
        let close = if bad.contains(&n) { "" } else { "\"" };
        write!(text, "<x:subject/{}> <x:predicate> \"é{n}{close} .{end}", n / 7).unwrap();
        text
    })
}

#[test]
fn layout_does_not_change_the_triples() {
    let clean = line("\"né\"") + &line("<x:o>");
    let variants = [
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(' ', "\t"),
        clean.replace(' ', ""),
        clean.replace('\n', " # note\n\n  "),
        clean.trim_end().to_owned(),
        format!("\u{FEFF}{}", clean.replace('\n', "\n\u{FEFF}")),
    ];
    for variant in variants {
        assert_eq!(objects(&strict("a.nt", &variant).statements), ["\"né\"", "<x:o>"], "{variant}");
    }
}

#[test]
fn the_first_error_is_reported_for_any_number_of_threads() {
    for (threads, end) in [(1, "\n"), (2, "\r\n"), (8, "\r"), (8, "\n")] {
        let text = large(end, &[14_000, 14_001, 21_000, 29_999]);
        let error = load_all(vec![source("a.nt", text)], &Options::default(), threads).unwrap_err();
        assert_eq!(
            error.to_string(),
            "a.nt, line 14000, column 32: this string is not closed\n\
             Use --lenient to repair or skip bad statements."
        );
    }
}

#[test]
fn the_report_and_the_rejects_follow_the_order_of_the_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rejects");
    let options = Options { rejects: Some(path.clone()), ..leniently() };
    let bad = [3, 9_000, 15_000, 22_000, 30_000];
    for (name, threads) in [("a.nt", 1), ("a.nt", 6), ("a.ttl", 6)] {
        let loaded = load_all(vec![source(name, large("\r\n", &bad))], &options, threads).unwrap();
        assert_eq!((loaded.report.statements, loaded.report.skipped()), (29_995, 5));
        let samples = &loaded.report.skips[&Skip::Syntax].samples;
        assert_eq!(samples.iter().map(|sample| sample.line).collect::<Vec<_>>(), bad[..3]);
        let rejects = std::fs::read_to_string(&path).unwrap();
        let lines: Vec<_> = rejects.lines().collect();
        assert_eq!(lines.len(), 10);
        for (pair, n) in lines.chunks(2).zip(bad) {
            assert!(pair[0].starts_with(&format!("# {name}, line {n}, ")), "{pair:?}");
            assert!(pair[1].ends_with(&format!("<x:predicate> \"é{n} .")), "{pair:?}");
        }
    }
}

#[test]
fn faults_with_one_meaning_are_repaired_and_counted() {
    let lang_string = "\"t\"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>";
    let cases = [
        ("<http://h/p#q#r>", "<http://h/p#q%23r>", Repair::Iri),
        ("<http://h/a b^c`d|é>", "<http://h/a%20b%5Ec%60d%7Cé>", Repair::Iri),
        ("<http://[::1]/9%/%41[0]>", "<http://[::1]/9%25/%41%5B0%5D>", Repair::Iri),
        (r#""\uD83C\uDFAC""#, "\"🎬\"", Repair::Surrogates),
        (lang_string, "\"t\"", Repair::Datatype),
        ("\"t\"^^<string>", "\"t\"", Repair::Datatype),
    ];
    for name in ["a.nt", "a.nq", "a.ttl", "a.trig"] {
        for (written, stored, kind) in cases {
            assert!(syntax_error(name, line(written)).advice.contains("--lenient"));
            let loaded = lenient(name, line(written));
            assert_eq!(objects(&loaded.statements), [stored]);
            assert_eq!((loaded.report.repairs[&kind].count, loaded.report.skipped()), (1, 0));
        }
    }
}

#[test]
fn a_bad_line_leaves_nothing_and_takes_nothing() {
    let cases = [
        ("<http://h/v>1.5>", Skip::Syntax),
        ("<http://h/v>.html>", Skip::Syntax),
        ("\"5\". inch\"", Skip::Syntax),
        ("\"open", Skip::Syntax),
        ("<http://h/open", Skip::Syntax),
        ("<http://h/open <x:g>", Skip::Iri),
        ("<relative>", Skip::Iri),
        (r#""na\xefve""#, Skip::Escape),
        (r#""\uD83C alone""#, Skip::Escape),
    ];
    for name in ["a.nt", "a.nq", "a.ttl", "a.trig"] {
        for (object, kind) in cases {
            let loaded = lenient(name, [object, "\"1\"", "\"2\"", "<x:3>"].map(line).concat());
            assert_eq!(objects(&loaded.statements), ["\"1\"", "\"2\"", "<x:3>"], "{name} {object}");
            assert_eq!(loaded.report.skipped(), 1, "{name} {object}");
            assert!(name.starts_with("a.t") || loaded.report.skips.contains_key(&kind), "{object}");
        }
    }
}

#[test]
fn a_bad_escape_is_named() {
    for name in ["a.nt", "a.ttl"] {
        assert!(syntax_error(name, line(r#""na\xefve""#)).cause.contains(r"\x"));
        assert!(syntax_error(name, line(r#""\uD83C\uDFAC""#)).cause.contains(r"\uD83C"));
    }
}

#[test]
fn errors_and_samples_carry_no_terminal_escapes() {
    let (name, text) = ("\x1b[2J.nt", line("<http://h/\x1b]0;title\x07\u{9B}>>"));
    let message = syntax_error(name, &text).to_string();
    let sample = lenient(name, &text).report.skips.into_values().next().unwrap().samples.remove(0);
    for shown in [message, sample.to_string(), sample.text] {
        assert!(
            shown.contains(r"\u001B") && !shown.contains(['\x1b', '\x07', '\u{9B}']),
            "{shown}"
        );
    }
}

#[test]
fn lexical_forms_are_kept_and_equal_terms_have_one_spelling() {
    let kept = [format!("\"007\"^^<{XSD}int>"), format!("\"soon\"^^<{XSD}date>")];
    for name in ["a.nt", "a.ttl"] {
        assert_eq!(objects(&strict(name, line(&kept[0]) + &line(&kept[1])).statements), kept);
        for (written, canonical) in [
            (format!("\"t\"^^<{XSD}string>").as_str(), "\"t\""),
            ("\"t\"@en-GB", "\"t\"@en-gb"),
            ("\"\\u0074\\'\t\"", "\"t'\\t\""),
            (r"<x:\u00E9>", "<x:é>"),
        ] {
            let loaded = strict(name, line(written) + &line(canonical));
            assert_eq!(objects(&loaded.statements), [canonical; 2]);
            assert_eq!(parse_term(written).unwrap(), canonical);
        }
    }
}

#[test]
fn parse_term_takes_exactly_one_term() {
    assert_eq!(parse_term(" _:b1 ").unwrap(), "_:b1");
    for text in ["", "word", "<relative>", "\"open", "<x:a> <x:b>", "<x:a> . #", "<x:a> ."] {
        assert!(parse_term(text).is_err(), "{text}");
    }
}

#[test]
fn a_literal_of_17_mebibytes_loads() {
    let literal = format!("\"{}\"", "1.5 2.5,".repeat(17 << 17));
    for name in ["a.nt", "a.ttl"] {
        let loaded = strict(name, line("\"\"") + &line(&literal) + &line("<x:o>"));
        assert!(objects(&loaded.statements) == ["\"\"", &literal, "<x:o>"]);
    }
}

#[test]
fn the_graph_option_takes_the_default_graph_only() {
    let options = Options { graph: Some("x:g".into()), ..Options::default() };
    let loaded = load("a.nq", line("<x:1>").repeat(5000) + &line("<x:2> <x:h>"), &options).unwrap();
    assert_eq!(objects(&loaded.statements)[4999..], ["<x:1> <x:g>", "<x:2> <x:h>"]);
    let options = Options { graph: Some("films".into()), ..Options::default() };
    assert_fails(load("a.nq", "", &options), "invalid graph IRI 'films'");
}

#[test]
fn a_failing_sink_stops_the_load() {
    struct Full;
    impl QuadSink for Full {
        fn intern(&mut self, _: &[u8], _: impl FnOnce(&[u8]) -> bool) -> Option<u32> {
            Some(0)
        }
        fn push(&mut self, _: [u32; 3], _: Option<u32>) {}
        fn checkpoint(&mut self) -> std::io::Result<()> {
            Err(std::io::ErrorKind::StorageFull.into())
        }
    }
    let sources = vec![source("a.nt", large("\n", &[]))];
    let result = read(sources, &leniently(), &mut [Full, Full], &|_| ());
    assert!(matches!(result, Err(Error::Sink(e)) if e.kind() == std::io::ErrorKind::StorageFull));
}
