//! Files in formats that are not read, valid ones that are unusual, and ones without a bound.

use pathloom_input::{Format, Options};

use crate::sink::{assert_fails, lenient, leniently, load, strict, syntax_error};

const RDF: &str = r#"xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e/""#;

#[test]
fn a_format_that_is_not_read_is_named() {
    let owl = format!(
        r#"<?xml version="1.0"?><Ontology xmlns="http://www.w3.org/2002/07/owl#" {RDF}><Prefix/></Ontology>"#
    );
    for (name, text, words) in [
        (
            "a.xml",
            r#"<TriX xmlns="http://www.w3.org/2004/03/trix/trix-1/"><graph/></TriX>"#,
            "TriX",
        ),
        (
            "a.rdf",
            r#"<sparql xmlns="http://www.w3.org/2005/sparql-results#"><head/></sparql>"#,
            "SPARQL SELECT",
        ),
        ("a.json", r#"{"head": {"vars": []}, "results": {"bindings": []}}"#, "SPARQL SELECT"),
        (
            "a.json",
            r#"{"http://e/s": {"http://e/p": [{"type": "uri", "value": "a:o"}]}}"#,
            "RDF/JSON",
        ),
        ("a.xml", r#"<project xmlns="http://e/pom/"><name/></project>"#, "the root <project>"),
        ("a.rdf", &format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {RDF}/>"#), "the root <svg>"),
        ("a.rdf", "<shelf>\n <book/>\n</shelf>", "the root <shelf>"),
        ("a.owl", &owl, "OWL/XML"),
        ("a.owl", "# made\nPrefix(:=<http://e/>)\nOntology()", "functional syntax"),
        ("a.owl", "Prefix: : <http://e/>\nOntology: <http://e/>", "Manchester"),
    ] {
        assert_fails(load(name, text, &leniently()), words);
    }
    for (text, words) in [
        ("<a:s> <a:p> 1 {| <a:q> 2 |} .", "RDF 1.2 annotations"),
        ("<a:s> <a:p> 1 ~ <a:r> .", "RDF 1.2 annotations"),
        ("VERSION \"1.2\"\n<a:s> <a:p> 1 .", "RDF 1.2"),
        ("<a:s> is <a:p> of <a:o> .", "N3"),
        ("<a:s> = <a:o> .", "N3"),
    ] {
        for name in ["a.ttl", "a.trig"] {
            assert_fails(load(name, text, &Options::default()), words);
        }
    }
    let node = r#"<e:Tree xmlns:e="http://e/"><e:name>oak</e:name></e:Tree>"#;
    let named =
        load("a.xml", node, &Options { format: Some(Format::RdfXml), ..Options::default() });
    assert_eq!(named.unwrap().statements, strict("a.rdf", node).statements);
}

#[test]
fn unusual_rdf_xml_is_read() {
    let text = format!(
        "<!DOCTYPE rdf:RDF [<!-- a > b, it's <so --><!ENTITY more 'x > y'>]>
         <rdf:RDF {RDF} xml:base='http://e/a/b'>
           <rdf:Description xml:base='' rdf:about='c' e:p='one\r\ntwo&#10;&more;'/>
           <rdf:Description xml:base='../d/' rdf:about='c'><e:p xml:base='f/' rdf:resource='g'/></rdf:Description>
           <rdf:Description rdf:about='h' e:p=''/></rdf:RDF>"
    );
    let expected = [
        r#"<http://e/a/c> <http://e/p> "one two\nx > y""#,
        r#"<http://e/a/h> <http://e/p> """#,
        "<http://e/d/c> <http://e/p> <http://e/d/f/g>",
    ];
    assert_eq!(strict("a.rdf", &text).statements, expected);
    assert_eq!(lenient("a.rdf", &text).statements, expected);
}

#[test]
fn the_advice_on_a_repeated_id_is_true() {
    let text =
        format!("<rdf:RDF {RDF} xml:base='http://e/'><e:A rdf:ID='x'/><e:B rdf:ID='x'/></rdf:RDF>");
    assert!(syntax_error("a.rdf", &text).advice.starts_with("Use --lenient"));
    assert_eq!(lenient("a.rdf", &text).statements.len(), 2);
}

#[test]
fn long_language_tags_and_escaped_marks_in_iris_are_repaired() {
    let text = r#"<a:s> <a:p> "x"@zh-classical .
<a:s> <a:p> "<\"_"@en_GB .
<a:s> <a:p> <http://e/\"Weird\"_Al> ."#;
    let objects = [r#""<\"_"@en-gb"#, r#""x"@zh-x-classica-l"#, "<http://e/%22Weird%22_Al>"];
    for name in ["a.nt", "a.ttl"] {
        let loaded = lenient(name, text);
        assert_eq!(loaded.statements, objects.map(|object| format!("<a:s> <a:p> {object}")));
        assert_eq!(loaded.report.repaired(), 3);
    }
}

#[test]
fn a_namespace_cannot_blow_a_document_up() {
    let long = format!("http://e/{}", "x".repeat(5000));
    for (name, text) in [
        ("a.ttl", format!("@prefix : <{long}> . :a :b :c .")),
        ("a.ttl", format!("@base <http://e/> . {}", "@base <part/> .".repeat(1000))),
        ("a.rdf", format!("<rdf:RDF {RDF} xmlns:f='{long}'/>")),
        ("a.jsonld", format!(r#"{{"@context": {{"@vocab": "{long}"}}}}"#)),
    ] {
        assert_fails(load(name, text, &leniently()), "longer than 4 KiB");
    }
}

#[test]
fn a_long_json_ld_list_is_read_in_pieces_and_a_huge_object_is_refused() {
    let node =
        |n| format!(r#"{{"@id": "_:n{n}", "next": {{"@id": "_:n0"}}, "text": "{:400}"}}"#, "");
    let nodes = Vec::from_iter((0..6000).map(node)).join(",");
    let text = format!(r#"{{"@graph": [{nodes}], "@id": "a:g", "@context": {{"@vocab": "a:"}}}}"#);
    let statements = strict("a.jsonld", &text).statements;
    assert_eq!(statements.iter().filter(|it| it.ends_with("<a:next> _:d0_n0 <a:g>")).count(), 6000);
    assert_eq!(syntax_error("a.jsonld", text.replace("\"@id\": \"a:g\"", "\n,")).line, 2);
    assert!(
        load("a.jsonld", text.replace("\"@id\": \"a:g\"", "\"@graph\": [{}]"), &Options::default())
            .is_err()
    );
    let huge = format!(
        r#"{{"@context": {{"p": "a:{}"}}, "p": [{}0]}}"#,
        "x".repeat(4000),
        "0,".repeat(300_000)
    );
    assert_fails(load("a.jsonld", huge, &Options::default()), "raise --memory");
}

#[test]
fn a_line_break_in_a_json_string_is_kept_by_a_lenient_load() {
    let text = "{\"@context\": \"http://schema.org/#\", \"@id\": \"a:s\", \"name\": \"a\nb\"}";
    assert!(syntax_error("a.jsonld", text).advice.starts_with("Use --lenient"));
    assert_eq!(lenient("a.jsonld", text).statements, [r#"<a:s> <http://schema.org/name> "a\nb""#]);
}
