//! Turtle and TriG, strict and lenient.

use std::fmt::Write;

use oxrdfio::RdfFormat;
use pathloom_input::{Options, Repair};

use crate::sink::{assert_fails, lenient, leniently, load, reference, strict, syntax_error};

const PREFIX: &str = "@prefix : <x:> .\n";

#[test]
fn a_large_document_follows_its_directives_and_graphs() {
    let mut text = String::new();
    for n in 0..12_000 {
        if n % 5000 == 10 || n < 10 {
            writeln!(text, "PREFIX : <x:{n}/> @base <http://h/{n}/> . @prefix p{n}: <y> .")
                .unwrap();
        }
        let (open, close) = (n % 5000 == 100, n % 5000 == 1900);
        let (open, close) = (if open { "GRAPH :g {" } else { "" }, if close { "}" } else { "" });
        writeln!(text, "{open} :s{n}.a p0:p <o>, 1.5 ; # .\n :q '''a .\n}} {n}''' . {close}")
            .unwrap();
    }
    let loaded = strict("a.trig", &text);
    assert!(Some(loaded.statements) == reference(RdfFormat::TriG, text.as_bytes()));
    assert_eq!(loaded.report.prefixes[""], "x:0/");
    let error = syntax_error("a.trig", text.clone() + ":é :p un:known .");
    assert_eq!((error.line, error.column), (text.lines().count() as u64 + 1, 7));
}

#[test]
fn a_bad_statement_is_skipped_whole() {
    for bad in [
        ":a :p :b ;\n  :q un:known ;\n  :r :c .",
        ":a :p [ :q :b ;\n  :r :c .",
        ":a :p \"two\nlines\" ;\n  :q :b .",
        ":a :p :b :c :d .",
        ":a :p :b\n@prefix y: <y:> .",
        ":a :p \"\"\"say \"no\"\"\"\" .",
        ":a :p {x} .",
    ] {
        let loaded = lenient("a.ttl", format!("{PREFIX}:s :p :1 .\n{bad}\n:s :p :2 .\n"));
        assert_eq!(loaded.statements, ["<x:s> <x:p> <x:1>", "<x:s> <x:p> <x:2>"], "{bad}");
        assert_eq!(loaded.report.skipped(), 1, "{bad}");
    }
}

#[test]
fn statements_after_a_bad_one_stay_in_their_graph() {
    let loaded =
        lenient("a.trig", format!("{PREFIX}:g {{\n:s :p \"open .\n:s :p :1\n}}\n:s :p :2 ."));
    assert_eq!(loaded.statements, ["<x:s> <x:p> <x:1> <x:g>", "<x:s> <x:p> <x:2>"]);
}

#[test]
fn a_bad_directive_does_not_leave_the_old_meaning_in_force() {
    for (old, bad, statement) in [
        ("@prefix p: <x:> .", "@prefix p: <y:open .", "p:s p:p p:o ."),
        ("@prefix : <x:> .", "PREFIX : y", ":s :p :o ."),
        ("@base <http://h/> .", "@base http://i/ .", "<s> <p> <o> ."),
    ] {
        let loaded = lenient("a.ttl", format!("{old}\n{bad}\n{statement}\n<x:a> <x:b> <x:c> ."));
        assert_eq!(loaded.statements, ["<x:a> <x:b> <x:c>"], "{bad}");
        assert_eq!(loaded.report.skipped(), 2, "{bad}");
    }
}

#[test]
fn directives_and_graph_names_are_repaired() {
    let text = "@prefix a: <x:>\nPREFIX b: <x:b c/> .\n<x:g h> { a:s a:p b:o }";
    assert_eq!(syntax_error("a.trig", text).line, 1);
    let loaded = lenient("a.trig", text);
    assert_eq!(loaded.statements, ["<x:s> <x:p> <x:b%20c/o> <x:g%20h>"]);
    assert_eq!(loaded.report.repairs[&Repair::Directive].count, 2);
    assert_eq!(loaded.report.repairs[&Repair::Iri].count, 2);
}

#[test]
fn a_lenient_load_stops_where_it_would_have_to_guess() {
    for (name, text) in [
        ("a.ttl", ":a :p \"\"\"open .\n:b :p \"\"\"\n:quoted :as :text .\n\"\"\" ."),
        ("a.ttl", ":a :p \"\"\"open .\n:b :p :c ."),
        ("a.trig", "un:known {\n:a :p :b .\n}"),
        ("a.trig", ":g {\n:a :p :b } .\n:a :p :c .\n}"),
        ("a.trig", ":g {\n:a :p :b .\n:h {\n:a :p :c .\n}"),
        ("a.trig", ":g {\n:a :p :b .\n"),
    ] {
        assert_fails(load(name, format!("{PREFIX}{text}"), &leniently()), "cannot get past");
    }
    let late_graph =
        format!("{PREFIX}{}:g {{\n:a :p :b .\n:a :p :c .\n}}", ":a :p :b .\n".repeat(9000));
    for options in [leniently(), Options::default()] {
        assert_fails(load("a.ttl", &late_graph, &options), "--format trig");
    }
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let text = format!("{PREFIX}:a :p {}:b{} .", "[ :p ".repeat(20_000), " ]".repeat(20_000));
    assert_eq!(strict("a.ttl", text).report.statements, 20_001);
}

#[test]
fn a_statement_with_too_many_objects_to_hold_is_still_kept_or_skipped_whole() {
    let objects = "[],".repeat(31_000);
    let loaded = lenient("a.ttl", format!("{PREFIX}:a :p {objects} 1 .\n:b :p {objects} .\n"));
    assert_eq!((loaded.report.statements, loaded.report.skipped()), (31_001, 1));
}
