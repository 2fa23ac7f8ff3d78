//! The W3C suites, run from their manifests.

mod films;
mod manifest;
mod outcome;

use crate::fixture::Fixture;
use manifest::{Case, Suite};
use outcome::Outcome;
use oxrdf::{Dataset, GraphName, NamedNode};
use pathloom::{ExportFormat, Input, SparqlFormat};
use std::collections::BTreeSet;
use std::error::Error;

type Verdict = Result<(), Box<dyn Error>>;

/// The tests that are known to fail, by the end of their IRIs, and why.
const EXCEPTIONS: &[(&str, &str)] =
    &[("#syn-bad-26", "spargebra reads ?x<?a&&?b>?y as two comparisons, not as an IRI")];

#[test]
#[ignore = "needs the W3C suites in PATHLOOM_CORPORA"]
fn sparql_1_0() {
    run(&["sparql10/manifest.ttl"], 480);
}

#[test]
#[ignore = "needs the W3C suites in PATHLOOM_CORPORA"]
fn sparql_1_1_query_and_results() {
    run(&["sparql11/manifest-sparql11-query.ttl", "sparql11/manifest-sparql11-results.ttl"], 320);
}

#[test]
#[ignore = "needs the W3C suites in PATHLOOM_CORPORA"]
fn sparql_1_1_update() {
    run(&["sparql11/manifest-sparql11-update.ttl"], 150);
}

fn run(manifests: &[&str], at_least: usize) {
    let suite = Suite::unpack();
    let mut cases: Vec<_> = manifests.iter().flat_map(|path| suite.cases(path)).collect();
    let mut seen = BTreeSet::new();
    cases.retain(|case| seen.insert(case.id.clone()));
    assert!(cases.len() >= at_least, "only {} tests were found", cases.len());
    let (mut surprises, mut passed) = (Vec::new(), 0);
    for case in &cases {
        let excepted = EXCEPTIONS.iter().any(|(end, _)| case.id.ends_with(end));
        match (check(&suite, case), excepted) {
            (Ok(()), false) => passed += 1,
            (Ok(()), true) => surprises.push(format!("{} now passes", case.id)),
            (Err(error), false) => surprises.push(format!("{}: {error}", case.id)),
            (Err(_), true) => {}
        }
    }
    println!("{manifests:?}: {passed} of {} pass", cases.len());
    assert!(surprises.is_empty(), "{}", surprises.join("\n\n"));
    assert!(passed * 100 >= cases.len() * 99, "{passed} of {} pass", cases.len());
}

fn check(suite: &Suite, case: &Case) -> Verdict {
    let text = suite.text(&case.request);
    let (prefixes, base) = (Default::default(), Some(case.request.as_str()));
    let parsed = match case.request.ends_with(".ru") {
        true => pathloom_sparql::Update::parse(&text, &prefixes, base).map(drop),
        false => pathloom_sparql::Query::parse(&text, &prefixes, base).map(drop),
    };
    match case.kind.as_str() {
        kind if kind.starts_with("Positive") => Ok(parsed?),
        kind if kind.starts_with("Negative") => parsed.err().map(drop).ok_or("it parses".into()),
        "QueryEvaluationTest" | "CSVResultFormatTest" => query(suite, case, &text),
        "UpdateEvaluationTest" => update(suite, case, &text),
        kind => Err(format!("{kind} is an unknown kind of test").into()),
    }
}

/// The files, each in the named graph that goes with it or else in the default graph.
fn dataset(suite: &Suite, graphs: &[(Option<String>, String)]) -> Dataset {
    let mut dataset = Dataset::new();
    for (name, file) in graphs {
        let name =
            name.clone().map_or(GraphName::DefaultGraph, |n| NamedNode::new(n).unwrap().into());
        dataset.extend(suite.graph(file).iter().map(|triple| triple.in_graph(&name)));
    }
    dataset
}

fn load(suite: &Suite, case: &Case, graphs: &[(Option<String>, String)]) -> Fixture {
    let mut fixture =
        Fixture::of(Input::text("data.nq", format!("# The data.\n{}", dataset(suite, graphs))));
    fixture.options.base = Some(case.request.clone());
    fixture
}

fn query(suite: &Suite, case: &Case, text: &str) -> Verdict {
    // This tree gives only the dataset and the form of the result, and its parser wants lower case.
    let plain = text.replace("TRUE", "true").replace("False", "false");
    let tree = spargebra::SparqlParser::new().with_base_iri(&case.request)?.parse_query(&plain)?;
    let from =
        tree.dataset().into_iter().flat_map(|d| d.default.iter().chain(d.named.iter().flatten()));
    let mut graphs: BTreeSet<_> = case.before.iter().cloned().collect();
    graphs.extend(from.map(|iri| (Some(iri.as_str().to_owned()), iri.as_str().to_owned())));
    let mut fixture = load(suite, case, &Vec::from_iter(graphs));
    let file = case.result.as_deref().ok_or("no result")?;
    let expected = Outcome::read(suite, file);
    for planner in [true, false] {
        fixture.options.planner = planner;
        let query = fixture.parse(text)?;
        let format = match file.rsplit('.').next() {
            Some("srj") => SparqlFormat::Json,
            Some(name @ ("csv" | "tsv")) => name.parse()?,
            _ if matches!(expected, Outcome::Graph(_)) => SparqlFormat::Turtle,
            _ => SparqlFormat::Xml,
        };
        let mut written = Vec::new();
        query.write(format, &mut written)?;
        let ordered =
            tree.to_string().rsplit('}').next().is_some_and(|end| end.contains("ORDER BY"));
        Outcome::parse(format, &written).compare(&expected, ordered, case.lax)?;
    }
    Ok(())
}

fn update(suite: &Suite, case: &Case, text: &str) -> Verdict {
    let fixture = load(suite, case, &case.before);
    fixture.store.update(text, &fixture.options)?;
    let (snapshot, mut written) = (fixture.store.snapshot()?, Vec::new());
    snapshot.check()?;
    snapshot.export(ExportFormat::NQuads, &mut written)?;
    let quads = oxrdfio::RdfParser::from_format(oxrdfio::RdfFormat::NQuads).for_slice(&written);
    let found = Outcome::Graph(quads.collect::<Result<_, _>>()?);
    Ok(found.compare(&Outcome::Graph(dataset(suite, &case.after)), false, false)?)
}
