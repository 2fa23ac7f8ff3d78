//! Valid SPARQL that the parser needs help with, and the names that are printed.

use crate::fixture::Fixture;

#[test]
fn each_operation_of_an_update_may_have_a_prologue() {
    let fixture = Fixture::new("");
    fixture.update(
        "# two\nPREFIX a: <http://e/> PREFIX a-b.c: <http://e/c> INSERT DATA {a:s a:p 1} ;
         BASE <http://e/b> PREFIX a: # was b:\n <x> INSERT DATA {a:s a-b.c:p 2} ;
         INSERT {?s a:p 3} WHERE {BIND(IRI('i') AS ?s)} ; PREFIX a: <http://e/y> INSERT DATA {<r> a:p 4} ;
         PREFIX z: <z:>",
    );
    assert_eq!(
        fixture.sorted("SELECT * {?s ?p ?o}"),
        [":i :xp 3", ":r :yp 4", ":s :p 1", ":xs :cp 2"]
    );
    let error = fixture
        .store
        .update("CLEAR ALL ;\nPREFIX a: <a:> CLEAR GRAPH a:1.2.3 oops", &fixture.options);
    assert!(error.unwrap_err().to_string().starts_with("line 2, column 36: unexpected \"oops\""));
}

#[test]
fn aliases_and_dotted_names_are_read() {
    let fixture = Fixture::new(":v1.2.3 :p 1, 2 ; :is true . :J._R._R._T :p 3 ; :list (:a.b.5) .");
    for (query, rows) in [
        ("SELECT ?o { :v1.2.3 :p ?o ; :is TRUE. :J._R._R._T :list (:a.b.5). }", "1; 2"),
        (
            "SELECT (COUNT(*) AS ?n) (?n*2 AS ?d) (IF(BOUND(?d), ?d + ?n, 0) AS ?t) { ?s :p ?o }",
            "3 6 9",
        ),
        (
            "SELECT ?d { { SELECT (SUM(?o) AS ?n) (?n/?n AS ?d) { ?s :p ?o } } FILTER(?n) }",
            "\"1\"^^decimal",
        ),
        ("SELECT ?z (COUNT(*) AS ?n) { ?s :p ?o } GROUP BY (?s AS ?z)", ":J._R._R._T 1; :v1.2.3 2"),
        ("SELECT ?s { ?s :p ?o } GROUP BY((?s) AS ?z) HAVING(?z = :v1.2.3)", ":v1.2.3"),
        ("SELECT ?z { ?s :p ?o } GROUP BY (STR(?o) AS ?z) (?s AS ?s) ORDER BY ?z LIMIT 1", "\"1\""),
    ] {
        assert_eq!(fixture.sorted(query).join("; "), rows, "{query}");
    }
    fixture.error("SELECT (COUNT(*) AS ?n) (?n + ?o AS ?d) { ?s :p ?o }");
}

#[test]
fn every_printed_name_can_be_pasted_back() {
    let marks = "!$&'()*+,-.:;=?@_~é×–’·\u{300}𠀀7"
        .chars()
        .map(String::from)
        .chain(["%41".into(), "..".into()]);
    let locals = marks
        .flat_map(|it| [it.clone(), format!("a{it}"), format!("{it}a"), format!("a{it}b{it}c")]);
    let iris = Vec::from_iter(locals.map(|local| format!("<http://e/{local}>")));
    let fixture = Fixture::new(&format!(":s :p {} .", iris.join(", ")));
    let prefixes = fixture.store.snapshot().unwrap().prefixes();
    for iri in &iris {
        let name = prefixes.shorten(iri);
        assert_eq!(prefixes.term(&name).unwrap(), *iri);
        assert!(fixture.ask(&format!("ASK {{ :s :p {name}. FILTER({name} = {iri}) }}")), "{name}");
    }
    assert_eq!(prefixes.shorten("<http://e/Jaws_(1975)>"), r":Jaws_\(1975\)");
}
