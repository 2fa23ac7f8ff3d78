//! The scope and the spelling of blank nodes.

use std::collections::BTreeSet;

use pathloom_input::Options;

use crate::sink::{load, load_all, source, strict};
use crate::trees::xml;

fn blank_nodes(statements: &[String]) -> BTreeSet<&str> {
    statements.iter().flat_map(|s| s.split(' ')).filter(|term| term.starts_with("_:")).collect()
}

#[test]
fn one_label_in_two_documents_is_two_nodes() {
    let sources = ["a.nt", "b.ttl"].map(|name| source(name, "_:n <x:p> _:n .")).into();
    let loaded =
        load_all(sources, &Options { first_document: 7, ..Options::default() }, 2).unwrap();
    assert_eq!(loaded.statements, ["_:d7_n <x:p> _:d7_n", "_:d8_n <x:p> _:d8_n"]);
    assert_eq!(loaded.report.documents, 2);
}

#[test]
fn one_label_at_both_ends_of_a_large_file_is_one_node() {
    let filler = format!("<x:s> <x:p> \"{}\" .\n", "f".repeat(500)).repeat(2000);
    // The second looks like a label that the parser made up.
    for label in ["n", "c0ffee00c0ffee00c0ffee00c0ffee00"] {
        let text = format!("_:{label} <x:p> <x:1> .\n{filler}<x:s> <x:p> _:{label}.\n");
        for (name, threads) in [("a.nt", 1), ("a.nt", 5), ("a.ttl", 1), ("a.ttl", 5)] {
            let loaded = load_all(vec![source(name, &text)], &Options::default(), threads).unwrap();
            assert_eq!(blank_nodes(&loaded.statements), [format!("_:d0_{label}").as_str()].into());
        }
    }
}

#[test]
fn unlabelled_nodes_are_distinct_and_the_same_on_every_run() {
    let trig =
        format!("[] {{ {} }}", format!("[] <x:p> (\"{}\") .\n", "f".repeat(300)).repeat(2000));
    let json = r#"{"x:a": {"x:b": 1}, "x:c": {"@list": [{"x:d": 2}, 3]}, "x:e": {"x:f": 4}}"#;
    let elements = xml(&"<e:p r:parseType='Resource'><e:q>t</e:q></e:p>".repeat(3));
    for (name, text, nodes) in
        [("a.trig", &*trig, 4001), ("a.jsonld", json, 6), ("a.rdf", &elements, 3)]
    {
        let run =
            |threads| load_all(vec![source(name, text)], &Options::default(), threads).unwrap();
        let first = run(1);
        assert_eq!(blank_nodes(&first.statements).len(), nodes, "{name}");
        assert!(first == run(4) && first == run(2), "{name}");
    }
}

#[test]
fn labels_that_n_triples_cannot_spell_stay_distinct() {
    let json = r#"{"@id": "_:a:b", "x:p": [{"@id": "_:a b"}, {"@id": "_:a."}, {"@id": "_:a"}]}"#;
    assert_eq!(blank_nodes(&strict("a.jsonld", json).statements).len(), 4);
    assert_eq!(blank_nodes(&strict("a.rdf", xml("<e:p r:nodeID='a.'/>")).statements).len(), 1);
}

#[test]
fn labels_can_be_kept() {
    let options = Options { keep_blank_labels: true, first_document: 3, ..Options::default() };
    let kept = load("a.nt", "_:d0_n <x:p> _:d1-0-0 .", &options).unwrap();
    assert_eq!(kept.statements, ["_:d0_n <x:p> _:d1-0-0"]);
    let mixed = load("a.ttl", "_:d0_n <x:p> [] .", &options).unwrap();
    assert_eq!(mixed.statements, ["_:d0_n <x:p> _:d3-0-0"]);
}
