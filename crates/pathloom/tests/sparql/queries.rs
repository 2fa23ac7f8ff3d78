//! What the W3C suites leave open: errors, prefixes, datasets, lexical forms and formats.

use crate::fixture::Fixture;
use oxrdfio::{RdfFormat, RdfParser};
use pathloom::{ErrorKind, SparqlForm, SparqlFormat};

#[test]
fn a_syntax_error_shows_its_place_and_cause() {
    let fixture = Fixture::new(":a :p :b .");
    let message = |query: &str| fixture.error(query).to_string();
    assert_eq!(
        message("SELECT * {\n  ?é nope:p ?o }"),
        "line 2, column 6: the prefix nope: is not declared\n    ?é nope:p ?o }\n       ^"
    );
    for (query, start) in [
        ("SELECT * { ?s ?p ?o", "line 1, column 20: the text ends too soon"),
        ("SELECT * { ?s <p> ?o }", "line 1, column 15: this is no absolute IRI"),
        ("SELECT * { ?s ?p ?o ?x }", "line 1, column 21: unexpected \"?x\""),
        ("SELEKT * { ?s ?p ?o }", "line 1, column 1: unexpected \"SELEKT\""),
        ("SELECT * {\n ?s ?p ?o .\n FILTER(?o > ) }", "line 3, column 14: unexpected \")\""),
        ("SELECT * { ?s ?p ?o } LIMIT x", "line 1, column 29: unexpected \"x\""),
        ("SELECT * { ?s ?p ?o FILTR(?o) } LIMIT 1000000", "line 1, column 21: unexpected \"FILTR"),
        ("ASK { ?s ?p ?o . FILTR(?o) } LIMIT 1000000", "line 1, column 18: unexpected \"FILTR"),
        ("SELECT * { ?s ?p ?o } ORDER ?s LIMIT 10", "line 1, column 29: unexpected \"?s\""),
        ("", "line 1, column 1: the text ends too soon"),
    ] {
        assert!(message(query).starts_with(start), "{query}\n{}", message(query));
    }
    assert!(message("SELECT ?s { ?s ?p ?o } GROUP BY ?p").contains("variable that is unbound"));
    assert!(message("ASK { FILTER :near(1) }").contains("<http://e/near> is not known"));
    assert!(!message("ASK { \u{1b}[2J }").contains('\u{1b}'));
}

#[test]
fn the_query_s_prefixes_win_over_the_store_s_and_those_over_the_common_ones() {
    let fixture = Fixture::new("PREFIX schema: <http://e/own/> :a schema:name 'A' .");
    assert!(fixture.ask("ASK { :a schema:name 'A' FILTER CONTAINS(STR(rdfs:label), 'w3.org') }"));
    assert!(!fixture.ask("PREFIX schema: <http://schema.org/> ASK { :a schema:name 'A' }"));
}

#[test]
fn stored_literals_keep_their_lexical_form() {
    let fixture = Fixture::new(":a :p '01'^^xsd:int . :b :p 1 . :c :p 'soon'^^xsd:date .");
    let query = "SELECT ?v (STR(?v) AS ?s) (DATATYPE(?v) = xsd:int AS ?d) (MAX(?v) AS ?m) \
                 (GROUP_CONCAT(?v) AS ?c) { :a :p ?v } GROUP BY ?v";
    assert_eq!(fixture.rows(query), [r#""01"^^int "01" "true"^^boolean "01"^^int "01""#]);
    assert_eq!(fixture.sorted("SELECT ?s { ?s :p ?v FILTER(?v = 1) }"), [":a", ":b"]);
    assert_eq!(fixture.rows("SELECT ?s { ?s :p 1 }"), [":b"]);
    assert_eq!(fixture.rows("SELECT (COUNT(DISTINCT ?v) AS ?n) { ?s :p ?v }"), ["3"]);
    assert_eq!(fixture.rows("SELECT ?s { BIND(3 - 2 AS ?v) ?s :p ?v }"), [":b"]);
}

#[test]
fn values_sort_by_value_and_text_by_code_point() {
    let fixture = Fixture::new(":a :p :b .");
    for ascending in [
        "UNDEF <http://e/a> <http://e/a!> -1e3 -2 0.5 2 10 9007199254740992 9007199254740993",
        "'a' 'a\\n' 'a b' 'a\"' 'b' 'é'",
        "'2001-01-01T09:00:00+09:00'^^xsd:dateTime '2001-01-01T01:00:00Z'^^xsd:dateTime",
        "'-0300'^^xsd:gYear '-0044'^^xsd:gYear '1066-10-14'^^xsd:date",
    ] {
        let query = format!("SELECT ?v {{ VALUES ?v {{ {ascending} }} }}");
        let mut descending = fixture.rows(&format!("{query} ORDER BY DESC(?v)"));
        descending.reverse();
        assert_eq!(descending, fixture.rows(&query));
    }
}

#[test]
fn the_dataset_comes_from_the_options_then_the_query_then_the_store() {
    let mut fixture = Fixture::new(":d :p 0 . GRAPH :g { :g :p 1 . :x :p 3 } GRAPH :h { :x :p 3 }");
    let (default, from) = ("SELECT ?s { ?s :p ?o }", "SELECT ?s FROM :g FROM :h { ?s :p ?o }");
    assert_eq!(fixture.sorted(default), [":d"]);
    fixture.options.union_default_graph = true;
    assert_eq!(fixture.sorted(default), [":d", ":g", ":x"]);
    assert_eq!(fixture.sorted(from), [":g", ":x"]);
    fixture.options.default_graphs = vec!["http://e/h".into()];
    fixture.options.named_graphs = vec!["http://e/g".into()];
    assert_eq!(fixture.sorted(from), [":x"]);
    assert_eq!(fixture.sorted("SELECT ?g { GRAPH ?g { :x :p ?o } }"), [":g"]);
    fixture.options.named_graphs = vec!["no iri".into()];
    assert_eq!(fixture.error(default).kind(), ErrorKind::Invalid);
}

#[test]
fn a_star_lists_the_variables_as_they_appear() {
    let query =
        Fixture::new(":a :p :b .").parse("SELECT DISTINCT * { ?s ?p ?o . ?a ?p ?s } LIMIT 1");
    assert_eq!(query.unwrap().variables(), ["s", "p", "o", "a"]);
}

#[test]
fn describe_follows_blank_nodes() {
    let fixture = Fixture::new(":a :p _:x . _:x :q _:y . _:y :q _:x ; :r :b . :b :p :c .");
    let rows = fixture.rows("DESCRIBE :a ?nothing");
    let mut predicates: Vec<_> = rows.iter().map(|row| row.split(' ').nth(1).unwrap()).collect();
    predicates.sort_unstable();
    assert_eq!(predicates, [":p", ":q", ":q", ":r"]);
}

#[test]
fn graphs_survive_every_format() {
    let fixture = Fixture::new(r#":a :p "<b> & \"c\"\n\\ é"@en-gb, "1.50"^^xsd:decimal, :b ."#);
    let query = fixture.parse("CONSTRUCT WHERE { ?s ?p ?o }").unwrap();
    assert_eq!(query.form(), SparqlForm::Construct);
    let row = |row: pathloom::Row| {
        row.cells().flatten().map(pathloom::Term::as_str).collect::<Vec<_>>().join(" ")
    };
    let expected: Vec<_> = query.rows().unwrap().into_iter().map(row).collect();
    assert_eq!(expected.len(), 3);
    for format in query.form().formats() {
        let mut out = Vec::new();
        query.write(*format, &mut out).unwrap();
        let parser =
            RdfParser::from_format(RdfFormat::from_media_type(format.media_type()).unwrap());
        let read: Vec<_> = parser.for_slice(&out).map(|quad| quad.unwrap().to_string()).collect();
        assert_eq!(read, expected, "{format:?}");
    }
    let rows = fixture.parse("SELECT * { ?s ?p ?o }").unwrap();
    assert_eq!(
        rows.write(SparqlFormat::Turtle, Vec::new()).unwrap_err().kind(),
        ErrorKind::Invalid
    );
}

#[test]
fn each_row_gets_its_own_random_values() {
    let fixture = Fixture::new(":a :p 1, 2, 3 .");
    for call in ["UUID()", "BNODE()", "BNODE('x')"] {
        let query = format!("SELECT (COUNT(DISTINCT ?u) AS ?n) {{ ?s :p ?o BIND({call} AS ?u) }}");
        assert_eq!(fixture.rows(&query), ["3"], "{call}");
    }
}

#[test]
fn replacements_follow_xpath() {
    let fixture = Fixture::new(":a :p :b .");
    let query =
        r"SELECT (REPLACE('ab'@en, '(A)', '$1x\\$', 'i') AS ?r) (REPLACE('a', 'a', '$') AS ?e) {}";
    assert_eq!(fixture.rows(query), ["\"ax$b\"@en -"]);
}
