//! What the W3C update suite leaves open.

use crate::fixture::Fixture;
use pathloom::ErrorKind;
use std::time::Duration;

#[test]
fn a_failing_operation_undoes_those_before_it() {
    let fixture = Fixture::new("GRAPH :g { :a :p :b }");
    let outcome =
        fixture.store.update("INSERT DATA { :a :p :c }; CREATE GRAPH :g", &fixture.options);
    assert_eq!(outcome.unwrap_err().to_string(), "the graph <http://e/g> exists already");
    assert!(!fixture.ask("ASK { :a :p :c }"));
}

#[test]
fn new_blank_nodes_are_new_and_stored_ones_stay() {
    let fixture = Fixture::new("_:1 :p 1, 2 .");
    for _ in 0..2 {
        fixture.update("INSERT DATA { _:1 :q 1, 2 }");
        fixture.update(
            "INSERT { [] :q ?b . ?b :q 3 . ?s :r 4 } WHERE { ?s :p ?o BIND(BNODE() AS ?b) }",
        );
    }
    assert_eq!(fixture.rows("SELECT (COUNT(DISTINCT ?s) AS ?n) { ?s ?p ?o }"), ["11"]);
    assert!(fixture.ask("ASK { ?s :p 1 ; :r 4 }"));
}

#[test]
fn terms_are_spelled_as_a_load_spells_them() {
    let terms = r#""a\tb\u0001é"@EN-gb, "x"^^xsd:string, "01"^^xsd:int, <http://e/\u00e9>"#;
    let fixture = Fixture::new(&format!(":a :p {terms} ."));
    let report =
        fixture.store.update(&format!("DELETE DATA {{ :a :p {terms} }}"), &fixture.options);
    assert_eq!(report.unwrap().removed, 4);
}

#[test]
fn given_graphs_stand_for_using_and_cannot_join_it() {
    let mut fixture = Fixture::new(":d :p 0 . GRAPH :g { :a :p 1 }");
    fixture.options.default_graphs = vec!["http://e/g".into()];
    fixture.update("INSERT { ?s :q ?o } WHERE { ?s :p ?o }");
    let both =
        fixture.store.update("INSERT { ?s :q ?o } USING :g WHERE { ?s :p ?o }", &fixture.options);
    assert_eq!(both.unwrap_err().kind(), ErrorKind::Invalid);
    fixture.options.default_graphs.clear();
    assert_eq!(fixture.rows("SELECT ?s { ?s :q ?o }"), [":a"]);
}

#[test]
fn the_limits_stop_an_update_and_nothing_changes() {
    let mut fixture =
        Fixture::new(&(0..2000).map(|n| format!(":n{n} :p {n} .\n")).collect::<String>());
    let update = "CLEAR NAMED; INSERT { ?a ?d ?g } WHERE { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }";
    fixture.options.timeout = Some(Duration::from_millis(50));
    assert_eq!(
        fixture.store.update(update, &fixture.options).unwrap_err().kind(),
        ErrorKind::Timeout
    );
    (fixture.options.timeout, fixture.options.memory) = (None, 1 << 20);
    assert_eq!(
        fixture.store.update(update, &fixture.options).unwrap_err().kind(),
        ErrorKind::Limit
    );
    assert_eq!(fixture.rows("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"), ["2000"]);
}
