//! Compares the line splitter and the statement cutter with plain `oxrdfio` on generated text.

use std::num::NonZeroUsize;

use oxrdf::Dataset;
use oxrdf::dataset::CanonicalizationAlgorithm;
use oxrdfio::{RdfFormat, RdfParser};
use pathloom_input::{Format, Options};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::sink::{load, reference};
use crate::trees::xml;

const PROLOGUE: &str =
    "BASE <http://h/> PREFIX : <x:> PREFIX p: <p/> PREFIX base: <b> PREFIX e: <e>\n";
#[rustfmt::skip]
const NODES: &[&str] = &[
    "<http://h/a>", "<https://h.i/a?b=c#d>", "<http://h:80/%41>", "<http://h>", "<x:é>",
    r"<x:\u0041>", "_:b", "_:b.c", "_:0", "_:é",
];
#[rustfmt::skip]
const LITERALS: &[&str] = &[
    r#""""#, r#""a. #b""#, r#""\"\\\n""#, r#""\u0041\'""#, "\"\t\u{7F}\"", "\"\u{FFFF}\"", "\"ﬁ\"",
    r#""a"@en"#, r#""a"@en-GB"#, r#""a"@x-a1"#, r#""a"^^<x:t>"#, r#""a" ^^ <x:t>"#,
    r#""a"^^<http://www.w3.org/2001/XMLSchema#string>"#,
];
#[rustfmt::skip]
const TERSE: &[&str] = &[
    ":", ":a", "p:a.b", r"p:a\.", r"p:\#\'", "p:1", "base:a", "<r>", "1", "-1.5", ".5", "1.e3", "1.5E-2",
    "true", "[]", "[ :p 1 ]", "(1 :a 'x')", "'a.'", "'''a .\n}\"'''", "\"\"\"\\\"\n\"\"\"@en", "'a'^^p:t",
];
#[rustfmt::skip]
const NOISE: &[&str] = &[
    "", " ", "\t", "\n", "\r", "\"", "'", "\\", "<", ">", ".", "#", "%", "_:", ":", "@", "^^", "-", "A",
    "{", "}", "[", "]", ";", "é", "\0", r"\u", r"\uD800", "\"\"\"", "|", "&", "/", "?", "_",
];

/// What the quick reader takes, and its near misses.
#[rustfmt::skip]
const PLAIN: &[&str] = &[
    ":", ":a", "p:a.b", "p:a-", "p:1", "p:a:b", "true:a", "e:x", "_:b", "_:b.c", "<http://h/a>", "<http://h/./a>",
    "1", "+1", "-0.50", "01", "true", "false", "[]", "[ :p 1 ; a :c ; ]", "[:p[:q\"x\"]]", r#""""#, r#""a\"\\""#,
    r#""a\tb""#, r#""a"@EN-gb"#, r#""a"^^p:t"#, r#""a"^^<http://www.w3.org/2001/XMLSchema#string>"#,
    "\"\"\"a\n\"b\"\" \"\"\"", "\"\"\"\"\"\"", "\"\"\"\r\t\"\"\"",
];

fn gap() -> impl Strategy<Value = &'static str> {
    select(&[" ", " ", " ", "", "\t "][..])
}

fn line() -> impl Strategy<Value = String> {
    let object = select([NODES, LITERALS].concat());
    let graph = prop_oneof![3 => Just(""), 1 => select(NODES)];
    let end = select(&["\n", "\n", "\r\n", "\r", " # c\n"][..]);
    (select(NODES), select(&NODES[..6]), object, graph, [gap(), gap(), gap(), gap()], end)
        .prop_map(|(s, p, o, g, [a, b, c, d], end)| [s, a, p, b, o, c, g, d, ".", end].concat())
}

fn terse() -> impl Strategy<Value = String> {
    let triples = || {
        let subject = select(&[":s", "p:s", "<s>", "_:b", "[]", "(1)", "base:s", "e:s"][..]);
        let object = || select([TERSE, TERSE, NODES, LITERALS].concat());
        let between = select(&[",", " ;\n a ", "; # .\n:q "][..]);
        (subject, object(), between, object(), gap())
            .prop_map(|(s, o, between, more, gap)| [s, " :p ", o, between, more, gap].concat())
    };
    let end = || select(&[".\n", ". ", ".", ".# {\n"][..]);
    let directive = &["@prefix p:<y:>.", "PREFIX p: <z/>", "@base <b/> .\n", "bAsE\n<c/>\n"][..];
    let graph = select(&["", ":g ", "GRAPH <g>", "[]", "_:b"][..]);
    prop_oneof![
        4 => (triples(), end()).prop_map(|(triples, end)| triples + end),
        1 => select(directive).prop_map(str::to_owned),
        1 => (graph, triples(), end(), triples()).prop_map(|(g, a, end, b)| format!("{g}{{{a}{end}{b}}}")),
    ]
}

fn plain() -> impl Strategy<Value = String> {
    let subject = select(&[":s", "p:s.t", "<http://h/s>", "_:b"][..]);
    let between = select(&[",", " , ", " ;\n a ", ";:q ", "; # .\n<x:q>"][..]);
    let end = select(&[" .\n", ".\n", "; .\r\n", ". ", " . # c\n"][..]);
    (subject, select(PLAIN), between, select(PLAIN), end)
        .prop_map(|(s, o, between, more, end)| [s, " :p ", o, between, more, end].concat())
}

/// Text with up to two characters replaced by noise, or with noise put before them.
fn damaged(text: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    (text, vec((any::<Index>(), select(NOISE), any::<bool>()), 0..3)).prop_map(
        |(mut text, edits)| {
            for (at, noise, replace) in edits {
                let start = text.floor_char_boundary(at.index(text.len()));
                text.replace_range(
                    start..text.ceil_char_boundary(start + usize::from(replace)),
                    noise,
                );
            }
            text
        },
    )
}

/// The dataset of `statements`, with blank nodes renamed by their place in it.
pub(crate) fn canonical(statements: &[String]) -> Dataset {
    let text: String = statements.iter().flat_map(|s| [s, " .\n"]).collect();
    let quads = RdfParser::from_format(RdfFormat::NQuads).for_slice(&text);
    let mut dataset: Dataset = quads.map(Result::unwrap).collect();
    dataset.canonicalize(CanonicalizationAlgorithm::Unstable);
    dataset
}

fn options(format: Format, lenient: bool) -> Options {
    Options { format: Some(format), lenient, keep_blank_labels: true, ..Options::default() }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn lines_agree_with_oxrdfio(text in damaged(vec(line(), 1..4).prop_map(|l| l.concat()))) {
        for (ours, theirs) in [(Format::NTriples, RdfFormat::NTriples), (Format::NQuads, RdfFormat::NQuads)] {
            let strict = load("a", &text, &options(ours, false)).ok().map(|l| l.statements);
            prop_assert_eq!(strict, reference(theirs, text.as_bytes()));

            let lenient = load("a", &text, &options(ours, true)).unwrap();
            let lines = text.split(['\n', '\r']).map(|line| reference(theirs, line.as_bytes()));
            let (good, bad): (Vec<_>, Vec<_>) = lines.partition(Option::is_some);
            let good: Vec<_> = good.into_iter().flatten().flatten().collect();
            prop_assert!(good.iter().all(|statement| lenient.statements.contains(statement)));
            let mended = lenient.statements.len() - good.len();
            prop_assert_eq!(mended as u64 + lenient.report.skipped(), bad.len() as u64);
            prop_assert!(mended as u64 <= lenient.report.repaired());
        }
    }

    #[test]
    fn statements_agree_with_oxrdfio(body in damaged(vec(terse(), 1..5).prop_map(|s| s.concat()))) {
        let text = format!("{PROLOGUE}{body}\n");
        for (ours, theirs) in [(Format::Turtle, RdfFormat::Turtle), (Format::TriG, RdfFormat::TriG)] {
            let expected = reference(theirs, text.as_bytes()).map(|statements| canonical(&statements));
            let strict = load("a", &text, &options(ours, false)).ok();
            prop_assert_eq!(strict.as_ref().map(|l| canonical(&l.statements)), expected);
            match (strict, load("a", &text, &options(ours, true))) {
                (Some(strict), lenient) => prop_assert_eq!(Some(strict), lenient.ok()),
                (None, Ok(lenient)) => prop_assert!(lenient.report.skipped() + lenient.report.repaired() > 0),
                (None, Err(error)) => prop_assert!(error.to_string().contains("cannot get past")),
            }
        }
    }

    #[test]
    fn plain_turtle_agrees_with_oxrdfio(body in damaged(vec(plain(), 1..4).prop_map(|s| s.concat()))) {
        let text = format!("PREFIX true: <http://h/t#>\n{PROLOGUE}{body}\n");
        let expected = reference(RdfFormat::Turtle, text.as_bytes()).map(|statements| canonical(&statements));
        let strict = load("a", &text, &options(Format::Turtle, false)).ok();
        prop_assert_eq!(strict.map(|l| canonical(&l.statements)), expected);
    }

    #[test]
    fn jobs_of_any_size_give_the_same_result(
        body in damaged(vec(prop_oneof![terse(), line()], 1..6).prop_map(|s| s.concat())),
        job_bytes in 1..40_usize,
    ) {
        let text = format!("{PROLOGUE}{body}");
        for format in [Format::NQuads, Format::TriG] {
            let [whole, cut] = [None, NonZeroUsize::new(job_bytes)].map(|job_bytes| {
                let loaded = load("a", &text, &Options { job_bytes, ..options(format, true) });
                loaded.map(|l| (canonical(&l.statements), l.report)).map_err(|e| e.to_string())
            });
            prop_assert_eq!(whole, cut);
        }
    }

    #[test]
    fn damaged_trees_give_valid_statements_or_an_error(
        elements in damaged(Just(xml("<e:p xml:lang='en'>a<![CDATA[b]]></e:p><e:q r:nodeID='n' e:r='&lt;'/>"))),
        json in damaged(Just(r#"{"@context":{"e":"x:/"},"@id":"e:s","e:p":[{"@id":"_:n"},{"@value":"a","@language":"en"},{"@list":[1]}]}"#.to_owned())),
    ) {
        for (format, text) in [(Format::RdfXml, elements), (Format::JsonLd, json)] {
            // `load` checks the statements.
            let lenient = load("a", &text, &options(format, true));
            if let Ok(strict) = load("a", &text, &options(format, false)) {
                prop_assert_eq!(Some(strict), lenient.ok());
            }
        }
    }
}
