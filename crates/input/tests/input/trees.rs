//! RDF/XML and JSON-LD.

use std::fmt::Write;

use pathloom_input::{Options, Repair};

use crate::sink::{assert_fails, lenient, leniently, load, strict, syntax_error};

pub(crate) fn xml(body: &str) -> String {
    let rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    format!(
        "<r:RDF xmlns:r=\"{rdf}\" xmlns:e=\"x:\">\n<r:Description r:about=\"x:s\">\n{body}\n\
         </r:Description></r:RDF>"
    )
}

#[test]
fn xml_is_read_in_its_declared_encoding_with_any_line_ends() {
    let text = format!("<?xml version='1.0' encoding='ISO-8859-1'?>\n{}", xml("<e:p>é\nb</e:p>"));
    let latin1: Vec<u8> = text.replace('\n', "\r\n").chars().map(|c| c as u8).collect();
    let loaded = strict("a.rdf", latin1);
    assert_eq!(loaded.statements, [r#"<x:s> <x:p> "é\nb""#]);
    assert_eq!(loaded.report.prefixes["e"], "x:");
}

#[test]
fn xml_text_may_be_in_parts_and_may_unset_its_language() {
    let loaded = strict("a.rdf", xml("<e:p xml:lang=''>a <!-- b --> &amp; <![CDATA[<c>]]></e:p>"));
    assert_eq!(loaded.statements, [r#"<x:s> <x:p> "a  & <c>""#]);
}

#[test]
fn bad_xml_terms_are_placed_and_then_repaired_or_skipped() {
    let text =
        xml("  <e:p r:resource='x:a b'/>\n<e:p xml:lang='en_GB'>t</e:p>\n<e:p r:resource='c'/>");
    let error = syntax_error("a.rdf", &text);
    assert_eq!((error.line, error.column), (3, 3));
    assert!(error.advice.starts_with("Use --lenient"), "{error}");
    let loaded = lenient("a.rdf", &text);
    assert_eq!(loaded.statements, ["<x:s> <x:p> \"t\"@en-gb", "<x:s> <x:p> <x:a%20b>"]);
    assert_eq!((loaded.report.repairs[&Repair::Language].count, loaded.report.skipped()), (1, 1));
}

#[test]
fn a_colon_in_a_relative_iri_needs_a_lenient_load() {
    let text = xml("<e:p r:resource='2:1'/>");
    let options = Options { base: Some("http://h/".into()), ..Options::default() };
    assert_fails(load("a.rdf", &text, &options), "Use --lenient");
    let loaded = load("a.rdf", &text, &Options { lenient: true, ..options }).unwrap();
    assert_eq!(loaded.statements, ["<x:s> <x:p> <http://h/2:1>"]);
}

#[test]
fn broken_structure_stops_a_lenient_load_too() {
    let whole = xml("<e:p>t</e:p>");
    let cut = whole.strip_suffix("</r:RDF>").unwrap();
    assert_fails(load("a.rdf", cut, &leniently()), "truncated");
    assert_fails(load("a.rdf", xml("<e:p>t</e:q>"), &leniently()), "line 3, column 7");
    assert_fails(load("a.jsonld", "{\"@id\": \"x:s\",\n \"x:p\" 1}", &leniently()), "line 2");
    assert_fails(
        load("a.jsonld", "[{\"@id\": \"x:s\", \"x:p\": 1}", &leniently()),
        "cannot get past",
    );
}

#[test]
fn entities_expand_within_a_bound_and_are_never_fetched() {
    let with = |entities: &str, body: &str| format!("<!DOCTYPE r [{entities}]>{}", xml(body));
    let plain = with("<!ENTITY a \"x:\"><!ENTITY b '&a;o'>", "<e:p r:resource='&b;'/>");
    assert_eq!(strict("a.owl", plain).statements, ["<x:s> <x:p> <x:o>"]);
    let nested = (1..12).fold("<!ENTITY e0 \"ha\">".to_owned(), |mut text, n| {
        write!(text, "<!ENTITY e{n} \"{}\">", format!("&e{};", n - 1).repeat(10)).unwrap();
        text
    });
    let wide = format!("<!ENTITY w \"{}\">", "a".repeat(50_000));
    for text in [with(&nested, ""), with(&wide, &format!("<e:p>{}</e:p>", "&w;".repeat(50_000)))] {
        assert!(syntax_error("a.rdf", text).cause.contains("entities expand"));
    }
    let external = with("<!ENTITY f SYSTEM \"other.xml\">", "<e:p>&f;</e:p>");
    assert!(syntax_error("a.rdf", external).cause.contains("not fetched"));
}

#[test]
fn nesting_is_bounded() {
    let elements = |n| xml(&("<e:p r:parseType='Resource'>".repeat(n) + &"</e:p>".repeat(n)));
    let objects = |n| "{\"x:p\":".repeat(n) + "1" + &"}".repeat(n);
    assert_eq!(strict("a.rdf", elements(998)).report.statements, 998);
    assert_eq!(strict("a.jsonld", objects(256)).report.statements, 256);
    assert!(syntax_error("a.rdf", elements(999)).cause.contains("nested"));
    assert!(syntax_error("a.jsonld", objects(257)).cause.contains("nested"));
}

#[test]
fn json_ld_follows_its_context() {
    let text = r#"{"@id": "e:g", "@graph": {"@id": "e:s", "unmapped": {"e:q": 1}, "@type": "e:T",
        "name": {"@value": "t", "@language": "EN"}}, "@context": {"e": "x:/", "name": "e:p"}}"#;
    let loaded = strict("a.json", text);
    let typed = "<x:/s> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <x:/T> <x:/g>";
    assert_eq!(loaded.statements, [typed, "<x:/s> <x:/p> \"t\"@en <x:/g>"]);
    assert_eq!(loaded.report.warnings, ["a.json has keys that its context does not map: unmapped"]);
}

#[test]
fn json_ld_does_not_lose_a_bad_iri_in_silence() {
    let text = r#"{"@id": "x:a b", "x:p": "t"}"#;
    let error = syntax_error("a.jsonld", text);
    assert!(error.cause.contains("x:a b") && error.column == 10, "{error}");
    let beside_unmapped =
        lenient("a.jsonld", r#"{"@id": "x:a b", "x:p": "t", "u": {"x:q": 1}}"#).report;
    assert_eq!((beside_unmapped.statements, beside_unmapped.skipped()), (0, 1));
    assert_eq!(lenient("a.jsonld", text).statements, ["<x:a%20b> <x:p> \"t\""]);
}

#[test]
fn a_remote_context_is_refused_by_name() {
    let text = r#"{"@context": "https://context.invalid/v1", "name": "t"}"#;
    assert_fails(load("a.jsonld", text, &Options::default()), "https://context.invalid/v1");
    assert_fails(load("a.jsonld", text, &leniently()), "remote contexts are not fetched");
}

#[test]
fn the_context_of_schema_org_is_built_in() {
    for context in [r#""https://schema.org""#, r#"["http:\/\/schema.org\/", {"e": "x:"}]"#] {
        let text = format!(r#"{{"@context": {context}, "id": "x:s", "name": "t", "url": ""}}"#);
        let expected =
            ["<x:s> <http://schema.org/name> \"t\"", "<x:s> <http://schema.org/url> \"\""];
        assert_eq!(strict("a.jsonld", text).statements, expected);
    }
    let text = r#"{"@context": "https://schema.org.invalid", "name": "t"}"#;
    assert_fails(load("a.jsonld", text, &Options::default()), "remote contexts are not fetched");
}

#[test]
fn a_literal_of_17_mebibytes_loads() {
    let text = "1.5 2.5,".repeat(17 << 17);
    let json = format!("{{\"@id\": \"x:s\", \"x:p\": \"{text}\"}}");
    for (name, document) in [("a.rdf", xml(&format!("<e:p>{text}</e:p>"))), ("a.jsonld", json)] {
        assert!(strict(name, document).statements == [format!("<x:s> <x:p> \"{text}\"")]);
    }
}
