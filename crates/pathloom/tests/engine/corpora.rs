//! Public graphs and judged queries, from the folder that `PATHLOOM_CORPORA` names.

use crate::fixture::{Fixture, export};
use crate::ranking::assert_sparql_finds;
use oxrdf::dataset::CanonicalizationAlgorithm;
use oxrdfio::{RdfFormat, RdfParser};
use pathloom::{Answer, ExportFormat, Input, LoadOptions};
use serde_json::Value;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

fn corpus(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("PATHLOOM_CORPORA").expect("PATHLOOM_CORPORA names the corpora"))
        .join(name)
}

fn load(name: &str, graph: Option<&str>) -> Fixture {
    let mut options = LoadOptions::default();
    (options.read.base, options.read.graph) = (Some("http://e/".into()), graph.map(String::from));
    Fixture::load(Input::path(corpus(&format!("graphs/{name}.gz"))), &options)
}

/// The statements without a blank node, and those with one, canonically labelled.
fn parse(turtle: impl Read) -> (BTreeSet<String>, oxrdf::Dataset) {
    let quads = RdfParser::from_format(RdfFormat::Turtle)
        .with_base_iri("http://e/")
        .unwrap()
        .for_reader(turtle)
        .map(Result::unwrap);
    let (blank, ground): (Vec<_>, Vec<_>) =
        quads.partition(|quad| quad.subject.is_blank_node() || quad.object.is_blank_node());
    let mut blank = oxrdf::Dataset::from_iter(blank);
    blank.canonicalize(CanonicalizationAlgorithm::Unstable);
    (ground.iter().map(ToString::to_string).collect(), blank)
}

#[test]
#[ignore = "needs the corpora"]
fn every_graph_loads_with_few_junctions_and_exports_what_went_in() {
    for (name, most_junctions) in [
        ("mondial.nt", 2301),
        ("metaqa.nt", 16),
        ("schemaorg-30.0.ttl", 616),
        ("mondial-europe.ttl", 1179),
        ("stw-8.12.ttl", 9523),
        ("nobel.ttl", 1801),
        ("unesco-thesaurus.ttl", 4290),
    ] {
        let fixture = load(name, None);
        let store = fixture.now();
        store.check().unwrap();
        assert!(store.stats().unwrap().junctions <= most_junctions, "{name}: {:?}", store.stats());
        let mut out = Vec::new();
        store.export(ExportFormat::NTriples, &mut out).unwrap();
        let original = flate2::read::MultiGzDecoder::new(
            File::open(corpus(&format!("graphs/{name}.gz"))).unwrap(),
        );
        assert!(parse(&out[..]) == parse(original), "{name}");
    }
}

fn strings(list: &Value) -> BTreeSet<String> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap().to_lowercase()).collect()
}

/// A judgment lists the right sets of entities, or things of which a small answer has to show one.
fn is_right(answer: &Answer, judgment: &Value) -> bool {
    if let Some(sets) = judgment["relevant"].as_array() {
        return sets.iter().any(|set| {
            strings(set) == answer.entities.iter().map(|entity| entity.to_lowercase()).collect()
        });
    }
    let (most, wanted) =
        (judgment["max_entities"].as_u64().unwrap() as usize, strings(&judgment["any_of"]));
    let mut shown = answer.entities.iter().chain(answer.triples.iter().map(|[.., object]| object));
    let is_wanted = |term: &String| {
        [term, &answer.labels[term]].iter().any(|text| wanted.contains(&text.to_lowercase()))
    };
    answer.entities.len() <= most && answer.triples.len() <= 4 * most && shown.any(is_wanted)
}

/// Each set of queries comes with its floors: the share right at first, and in the top ten.
fn judge(graph: &str, sets: &[(&str, f64, f64)]) {
    let (plain, named) = (load(graph, None), load(graph, Some("http://e/g")));
    let statements = export(&plain.now(), ExportFormat::NTriples);
    for &(set, first_floor, top_floor) in sets {
        let mut ranks = Vec::new();
        for line in std::fs::read_to_string(corpus(&format!("judged/{set}.jsonl"))).unwrap().lines()
        {
            let judgment: Value = serde_json::from_str(line).unwrap();
            let query = judgment["query"].as_str().unwrap();
            let answers = plain.search(query);
            assert!(
                answers
                    .iter()
                    .flat_map(|answer| &answer.triples)
                    .all(|triple| statements.contains(&(triple.join(" ") + " .")))
            );
            // A reading without rows has no answers, and counts as a miss.
            if let Some(first) = answers.first() {
                assert_sparql_finds(&plain.now(), first);
                assert_sparql_finds(&named.now(), &named.search(query)[0]);
            }
            ranks.push(answers.iter().position(|answer| is_right(answer, &judgment)));
        }
        let share = |within: usize| {
            ranks.iter().flatten().filter(|&&rank| rank < within).count() as f64
                / ranks.len() as f64
        };
        println!("{set}: first {}, top ten {}", share(1), share(10));
        assert!(share(1) >= first_floor && share(10) >= top_floor);
    }
}

#[test]
#[ignore = "needs the corpora"]
fn mondial_keeps_its_score() {
    judge("mondial.nt", &[("mondial", 0.88, 1.0)]);
}

#[test]
#[ignore = "needs the corpora"]
fn metaqa_keeps_its_scores() {
    judge(
        "metaqa.nt",
        &[
            ("metaqa-pairs", 0.99, 0.99),
            ("metaqa-typos", 0.98, 0.98),
            ("metaqa-questions-1", 0.95, 0.98),
            ("metaqa-questions-2", 0.98, 0.98),
        ],
    );
}
