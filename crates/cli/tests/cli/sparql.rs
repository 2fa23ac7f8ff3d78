//! `sparql`.

use crate::shell::{Shell, assert_has, text};

const FILMS: &str = "'SELECT ?film ?name { ?film a :Movie ; :name ?name } ORDER BY ?name'";

#[test]
fn people_get_a_table_or_a_truth() {
    let shell = Shell::with_example();
    let table = "film   name\n:mov2  Hitchcock\n:mov1  The Avengers\n2 rows.\n";
    assert_eq!(shell.ok(&format!("sparql {FILMS}")), table);
    assert_eq!(shell.ok("sparql 'ASK { :mov1 :cast :act1 }'"), "true\n");
    assert_eq!(shell.ok("sparql 'ASK { :act1 :cast :mov1 }'"), "false\n");
    assert_has(&shell.ok("sparql 'DESCRIBE :dir3'"), ":dir3    :name      Hitchcock\n");
}

#[test]
fn programs_get_the_standard_formats() {
    let shell = Shell::with_example();
    let formatted = |format: &str| shell.ok(&format!("sparql {FILMS} --format {format}"));
    assert_has(&formatted("csv"), "film,name\r\nhttp://example.org/mov2,Hitchcock\r\n");
    assert_has(&formatted("tsv"), "<http://example.org/mov2>\t\"Hitchcock\"\n");
    assert_has(&formatted("xml"), "<literal>Hitchcock</literal>");
    assert_eq!(formatted("json"), shell.ok(&format!("sparql {FILMS} --json")));
    assert_eq!(shell.ok("sparql 'CONSTRUCT WHERE { ?s ?p ?o }' --format nt").lines().count(), 16);
    assert_eq!(shell.error_kind(&format!("sparql {FILMS} --format ttl")), "invalid");
    assert_has(shell.json(&format!("sparql {FILMS} --explain"))["plan"].as_str().unwrap(), "?film");
}

#[test]
fn a_query_comes_from_a_file_or_standard_input() {
    let shell = Shell::with_example();
    shell.write("query.rq", "\u{feff}ASK { ?s ?p ?o }\r\n");
    assert_eq!(shell.ok("sparql @query.rq"), "true\n");
    assert_eq!(text(&shell.run("sparql -", b"ASK {}").stdout), "true\n");
    assert_has(&shell.fails(1, "sparql @absent.rq"), "absent.rq");
}

#[test]
fn named_graphs_join_the_default_graph_on_request() {
    let shell = Shell::with_example();
    shell.ok("load data.ttl --replace --graph http://example.org/g");
    assert_eq!(shell.ok("sparql 'ASK { ?s ?p ?o }'"), "false\n");
    assert_eq!(shell.ok("sparql 'ASK { ?s ?p ?o }' --union-default-graph"), "true\n");
}

#[test]
fn limits_stop_a_query() {
    let shell = Shell::with_sample();
    let product = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER(STR(?c) > CONCAT(STR(?f), STR(?i))) }";
    let counted = format!("sparql 'SELECT (COUNT(*) AS ?n) {product}' --timeout 100ms");
    assert_eq!(shell.error_kind(&counted), "timeout");
    let sorted = "sparql 'SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?c ?f' --memory 1M";
    assert_eq!(shell.error_kind(sorted), "limit");
}
