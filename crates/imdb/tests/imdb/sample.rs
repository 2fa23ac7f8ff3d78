//! The built-in sample, and the questions that the manual asks of it.

use std::collections::HashSet;
use std::path::Path;

use oxrdf::{Dataset, GraphName, Term};
use pathloom_imdb::convert_sample;
use spareval::{QueryEvaluator, QueryResults};
use spargebra::SparqlParser;

use crate::converted::{BASE, Converted};

fn sample() -> Converted {
    let mut bytes = Vec::new();
    let report = convert_sample(&mut bytes).unwrap();
    Converted::new(bytes, report)
}

fn answer(query: &str, dataset: &Dataset) -> Vec<String> {
    let query = SparqlParser::new().parse_query(query).unwrap();
    let QueryResults::Solutions(rows) =
        QueryEvaluator::new().prepare(&query).execute(dataset).unwrap()
    else {
        panic!("not a SELECT");
    };
    rows.map(|row| match row.unwrap().get(0) {
        Some(Term::Literal(literal)) => literal.value().to_owned(),
        other => panic!("not a literal: {other:?}"),
    })
    .collect()
}

#[test]
fn the_six_queries_of_the_manual_have_the_right_answers() {
    let manual =
        std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/imdb.md"))
            .unwrap();
    let mut blocks =
        manual.split("```sparql").skip(1).map(|block| block.split_once("```").unwrap().0);
    let prefixes = blocks.next().unwrap();
    let dataset: Dataset = sample()
        .triples
        .into_iter()
        .map(|triple| triple.in_graph(GraphName::DefaultGraph))
        .collect();
    let answers: Vec<_> =
        blocks.map(|query| answer(&format!("{prefixes}{query}"), &dataset).join("; ")).collect();
    let expected = [
        "UK; USA",
        "1943; 1953; 1997",
        "Grace Kelly; James Stewart; Raymond Burr; Thelma Ritter; Wendell Corey",
        "Almería, Andalucía, Spain; Burgos, Castilla y León, Spain; Monument Valley, Utah, USA",
        "Gran Torino; Million Dollar Baby; The Bridges of Madison County; Unforgiven",
        "6",
    ];
    assert_eq!(answers, expected);
}

#[test]
fn the_embedded_sample_is_the_folder_and_is_clean() {
    let graph = sample();
    assert_eq!(
        graph.text,
        Converted::from_path(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/sample"))
            .text
    );
    assert_eq!((graph.report.warnings.total, graph.report.skipped.total), (0, 0));
    assert_eq!(
        graph.report.counts.titles, graph.report.files[0].records,
        "a list misspells a key of movies.list"
    );
    assert!(graph.instances("Movie").len() >= 150);
}

#[test]
fn hitchcock_directed_grace_kelly_three_times() {
    let graph = sample();
    let has =
        |film: &str, edge, person: &str| graph.get(film, edge).iter().any(|found| found == person);
    let mut films = graph.instances("Movie");
    films.retain(|film| {
        has(film, "director", "person/Hitchcock,_Alfred")
            && has(film, "actor", "person/Kelly,_Grace")
    });
    assert_eq!(
        films,
        [
            "movie/Dial_M_for_Murder_(1954)",
            "movie/Rear_Window_(1954)",
            "movie/To_Catch_a_Thief_(1955)"
        ]
    );
}

#[test]
fn every_entity_has_a_class_and_all_but_credits_one_name() {
    let graph = sample();
    let count =
        |node: &Term, predicate: &str| graph.text.matches(&format!("{node} <{predicate}>")).count();
    let nodes: HashSet<Term> = graph
        .triples
        .iter()
        .flat_map(|triple| [triple.subject.clone().into(), triple.object.clone()])
        .collect();
    for node in nodes.iter().filter(|node| node.to_string().contains(BASE)) {
        assert!(count(node, oxrdf::vocab::rdf::TYPE.as_str()) > 0, "{node}");
        assert_eq!(
            count(node, "http://schema.org/name"),
            usize::from(!node.to_string().contains("/credit/")),
            "{node}"
        );
    }
}

#[test]
fn the_graph_has_no_cycle() {
    let mut edges: Vec<(Term, Term)> =
        sample().triples.into_iter().map(|triple| (triple.subject.into(), triple.object)).collect();
    while !edges.is_empty() {
        let (before, subjects): (_, HashSet<_>) =
            (edges.len(), edges.iter().map(|edge| edge.0.clone()).collect());
        edges.retain(|edge| subjects.contains(&edge.1));
        assert!(edges.len() < before, "these edges lead to a cycle: {edges:?}");
    }
}
