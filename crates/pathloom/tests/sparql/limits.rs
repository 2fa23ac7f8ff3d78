//! Queries that are too slow, too large or too deep are stopped or refused.

use crate::fixture::Fixture;
use pathloom::{ErrorKind, SparqlFormat};
use std::io::{self, Write};
use std::time::Duration;

const CROSS: &str = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }";

fn ring(nodes: usize) -> Fixture {
    Fixture::new(
        &(0..nodes).map(|n| format!(":n{n} :p :n{} .\n", (n + 1) % nodes)).collect::<String>(),
    )
}

/// A trillion rows and more, without reading the store.
fn values() -> String {
    let digits = (0..100).map(|n| format!("{n} ")).collect::<String>();
    (0..7).map(|n| format!("VALUES ?v{n} {{ {digits} }} ")).collect()
}

/// A pattern that binds `?s{times}` to `seed` doubled so many times.
fn doubled(seed: &str, times: usize) -> String {
    let double = |n| format!("BIND(CONCAT(?s{n}, ?s{n}) AS ?s{}) ", n + 1);
    format!("BIND('{seed}' AS ?s0) {}", (0..times).map(double).collect::<String>())
}

/// Each of these would run for many minutes or for ever, so the test's ending is its evidence.
#[test]
fn the_time_limit_stops_every_kind_of_work() {
    let mut fixture = ring(20_000);
    fixture.options.timeout = Some(Duration::from_millis(150));
    let noise: String = (0..4096_u32).map(|n| ['a', 'b'][(n.pow(2) / 7 % 2) as usize]).collect();
    for query in [
        format!("SELECT * {CROSS}"),
        format!("SELECT (COUNT(*) AS ?n) {CROSS}"),
        format!("SELECT * {CROSS} ORDER BY ?i LIMIT 1"),
        format!("SELECT DISTINCT ?b {{ {CROSS} FILTER(?a != ?d || ?g != ?d) }}"),
        format!("CONSTRUCT {{ [] ?b ?c }} {CROSS}"),
        format!("SELECT (COUNT(*) AS ?n) {{ {} }}", values()),
        format!("ASK {{ {} FILTER(?v0 + ?v1 + ?v2 + ?v3 + ?v4 + ?v5 + ?v6 < 0) }}", values()),
        format!("ASK {{ FILTER NOT EXISTS {{ {} FILTER(RAND() > 2) }} }}", values()),
        "SELECT (COUNT(*) AS ?n) { ?a :p+ ?b . ?b :p* ?c }".into(),
        format!("ASK {{ {} FILTER REGEX(?s12, '(a|b)*a(a|b){{5000}}c') }}", doubled(&noise, 12)),
    ] {
        assert_eq!(fixture.error(&query).kind(), ErrorKind::Timeout, "{query:.200}");
    }
}

#[test]
fn the_memory_limit_stops_every_kind_of_hoarding() {
    let mut fixture = ring(20_000);
    fixture.options.memory = 2 << 20;
    for query in [
        format!("SELECT * {CROSS} ORDER BY ?i"),
        format!("SELECT DISTINCT * {CROSS}"),
        format!("SELECT (COUNT(*) AS ?n) {CROSS} GROUP BY ?a ?d ?g"),
        format!("SELECT (COUNT(DISTINCT *) AS ?n) {CROSS}"),
        format!("SELECT (GROUP_CONCAT(?a) AS ?n) {CROSS}"),
        format!("SELECT (MAX(?u) AS ?n) {{ {} BIND(UUID() AS ?u) }}", values()),
        format!("CONSTRUCT {{ ?a ?d ?g }} {CROSS}"),
        format!("SELECT * {{ :n1 :p ?a {{ SELECT * {CROSS} OFFSET 1 }} }}"),
        format!("SELECT ?s40 {{ {} }}", doubled("ab", 40)),
        format!("ASK {{ {} FILTER(REPLACE(?s15, 'a', ?s15) = '') }}", doubled("a", 15)),
        format!("SELECT ?b {{ :n0 ({})* ?b }}", [":p"; 21].join("/")),
    ] {
        assert_eq!(fixture.error(&query).kind(), ErrorKind::Limit, "{query:.200}");
    }
}

#[test]
fn streams_and_top_rows_need_little_memory() {
    let mut fixture = ring(20_000);
    fixture.options.memory = 256 << 10;
    let query =
        fixture.parse("SELECT (CONCAT(STR(?a), STR(?b)) AS ?c) (UUID() AS ?u) { ?a :p ?b }");
    let mut out = Vec::new();
    query.unwrap().write(SparqlFormat::Csv, &mut out).unwrap();
    assert_eq!(String::from_utf8(out).unwrap().lines().count(), 20_001);
    assert_eq!(fixture.rows("SELECT ?b { ?a :p ?b } ORDER BY DESC(?b) LIMIT 1"), [":n9999"]);
}

#[test]
fn cancelling_stops_a_query() {
    let fixture = ring(2000);
    let query = fixture.parse(&format!("SELECT * {CROSS}")).unwrap();
    let outcome = query.each_row(|_| {
        fixture.options.cancel.cancel();
        Ok(())
    });
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn a_reader_that_goes_away_stops_a_query() {
    struct Gone;
    impl Write for Gone {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::BrokenPipe.into())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let fixture = ring(2000);
    for form in ["SELECT *", "CONSTRUCT { ?a ?d ?g }"] {
        let query = fixture.parse(&format!("{form} {CROSS}")).unwrap();
        for &format in query.form().formats() {
            assert_eq!(query.write(format, Gone).unwrap_err().kind(), ErrorKind::Closed);
        }
    }
}

#[test]
fn an_early_error_writes_nothing() {
    let mut fixture = ring(2000);
    fixture.options.memory = 1 << 20;
    let (query, mut out) = (fixture.parse(&format!("SELECT * {CROSS} ORDER BY ?a")), Vec::new());
    assert!(query.unwrap().write(SparqlFormat::Json, &mut out).is_err());
    assert_eq!(out, b"");
}

/// The memory limit leaves no room for the hub's neighbours, so they were not visited.
#[test]
fn a_direct_edge_is_found_without_the_hub_beside_it() {
    let spokes: String = (0..100_000).map(|n| format!(":a0 :p :n{n} .\n")).collect();
    let mut fixture = Fixture::new(&format!(":a :p :a0, :b . :x :q :b . :y :q :b . {spokes}"));
    fixture.options.memory = 64 << 10;
    assert!(fixture.ask("ASK { :a (!:none)+ :b }"));
}

/// Ways to nest, as the text around, what opens, what is innermost, and what closes.
const NESTINGS: [(&str, &str, &str, &str); 11] = [
    ("ASK { FILTER(@) }", "(", "true", ")"),
    ("ASK { FILTER(0<@) }", "(", "1", ")"),
    ("ASK { FILTER(0<@&&'>'!='') }", "(", "1", ")"),
    ("ASK { FILTER(@) }", "STR(", "1", ")"),
    ("ASK { @ }", "{", "?s ?p ?o", "}"),
    ("ASK { @ }", "?s ?p ?o OPTIONAL {", "", "}"),
    ("ASK { @ }", "?s ?p ?o FILTER EXISTS {", "", "}"),
    ("ASK { @ }", "{ SELECT DISTINCT * { ?s ?p ?o ", "", "} ORDER BY ?s LIMIT 1 }"),
    ("ASK { ?s @ ?o }", "(", ":p", ")+"),
    ("ASK { ?s :p @ }", "[ :p ", "?o", "]"),
    ("ASK { OPTIONAL { ?s :p @ } }", "( ", "?o", ")"),
];

fn nested((around, open, core, close): (&str, &str, &str, &str), depth: usize) -> String {
    around.replace('@', &format!("{}{core}{}", open.repeat(depth), close.repeat(depth)))
}

/// Runs on less stack than any server's thread has.
fn on_a_small_stack(test: fn(&Fixture)) {
    let fixture = Fixture::new(":a :p :a .");
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(move || test(&fixture)).unwrap().join().unwrap();
}

#[test]
fn deep_nesting_is_refused_and_the_depth_allowed_runs() {
    on_a_small_stack(|fixture| {
        for nesting in NESTINGS {
            let error = fixture.error(&nested(nesting, 10_000));
            assert!(error.to_string().contains("nested more than 128 deep"), "{error}");
            assert_eq!(error.kind(), ErrorKind::Invalid);
            assert!(fixture.ask(&nested(nesting, 126 / nesting.1.matches('{').count().max(1))));
        }
        let quoted = nested(("ASK { @ :p :o }", "<< ", ":s", " :p :o >>"), 10_000);
        assert!(fixture.error(&quoted).to_string().contains("nested"));
    });
}

#[test]
fn nesting_that_would_stall_the_parser_is_refused() {
    let fixture = Fixture::new(":a :p :a .");
    for (open, close) in
        [("!(", ")"), ("REPLACE(", ", 'a', 'b')"), ("!STR(", ")"), ("SUBSTR(", ", 1)")]
    {
        let nesting = ("SELECT (@ AS ?x) {}", open, "'text'", close);
        assert_eq!(fixture.rows(&nested(nesting, 10)).len(), 1);
        assert!(fixture.error(&nested(nesting, 60)).to_string().contains("nested too deeply"));
    }
}

#[test]
fn long_chains_run_or_are_refused() {
    on_a_small_stack(|fixture| {
        for (around, link, allowed) in [
            ("ASK { FILTER(1@) }", "+1", 24_000),
            ("ASK { FILTER(1@) }", "&&1", 16_000),
            ("ASK { FILTER(1@) }", "||1", 16_000),
            ("ASK { :a :p@ :a }", "/:p", 1500),
            ("ASK { :a :p@ :a }", "|:p", 24_000),
            ("ASK { :a (:p@)* :a }", "/:p", 24_000),
            ("ASK { :a :p :a@ }", ",:a", 5000),
            ("ASK { {}@ }", "UNION{}", 16_000),
            ("ASK { @ }", "OPTIONAL{}", 16_000),
            ("ASK { @ }", "MINUS{}", 16_000),
            ("ASK { {} UNION { :a :p :a.values { FILTER(1@) } } }", "+1", 24_000),
            (
                "SELECT (COUNT(DISTINCT <http://www.w3.org/2001/XMLSchema#int>(1@)) AS ?n) {}",
                "+1",
                99,
            ),
        ] {
            assert!(fixture.ask(&around.replace('@', &link.repeat(allowed))), "{link}");
            let error = fixture.error(&around.replace('@', &link.repeat(200_000)));
            assert!(error.to_string().contains("more than 50000 tokens"), "{error}");
        }
    });
}

#[test]
fn brackets_in_text_and_long_data_are_not_counted() {
    let (fixture, many) = (Fixture::new(":a :p :a ."), "(".repeat(500));
    assert!(fixture.ask(&format!(
        "ASK {{ # {many}\n FILTER('{many}' != \"\"\"\"{many}\"\"\" && <http://e/{many}> != :a) }}"
    )));
    let rows = "(<http://e/x#a> <http://e/it's(>) ".repeat(30_000);
    assert_eq!(
        fixture.rows(&format!("SELECT (COUNT(*) AS ?n) {{ VALUES (?a ?b) {{ {rows} }} }}")),
        ["30000"]
    );
    fixture.update(&format!("INSERT DATA {{ {} }}", ":a :p :b . ".repeat(30_000)));
    assert!(fixture.ask("ASK { :a :p :b }"));
}

#[test]
fn a_graph_is_copied_without_being_held() {
    let data: String = (0..5000).map(|n| format!(":s{n} :p :o . ")).collect();
    let mut fixture = Fixture::new(&data);
    fixture.options.memory = 16 << 10;
    let count = |query| {
        let mut out = Vec::new();
        let written = fixture.parse(query).unwrap().write(SparqlFormat::NTriples, &mut out);
        written.map(|()| out.iter().filter(|&&byte| byte == b'\n').count())
    };
    assert_eq!(count("CONSTRUCT WHERE { ?s ?p ?o }").unwrap(), 5000);
    assert_eq!(count("CONSTRUCT { ?o ?p ?s } { ?s ?p ?o }").unwrap_err().kind(), ErrorKind::Limit);
}
