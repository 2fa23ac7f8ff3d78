//! The files of the suites, and the tests that their manifests list.

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Graph, NamedNode, NamedOrBlankNodeRef, Term, TermRef, Triple};
use oxrdfio::{RdfFormat, RdfParser};
use std::fs::{self, File};
use std::path::PathBuf;
use tempfile::TempDir;

const HOME: &str = "https://w3c.github.io/rdf-tests/sparql/";
const MF: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";
const QT: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#";
const UT: &str = "http://www.w3.org/2009/sparql/tests/test-update#";

pub(super) struct Suite(TempDir);

pub(super) struct Case {
    pub(super) id: String,
    pub(super) kind: String,
    pub(super) request: String,
    pub(super) result: Option<String>,
    /// The name of each graph, if it has one, and its file.
    pub(super) before: Vec<(Option<String>, String)>,
    pub(super) after: Vec<(Option<String>, String)>,
    /// Whether duplicates may be dropped.
    pub(super) lax: bool,
}

pub(super) fn values(graph: &Graph, subject: &Term, predicate: &str) -> Vec<Term> {
    let subject: NamedOrBlankNodeRef<'_> = match subject.as_ref() {
        TermRef::NamedNode(node) => node.into(),
        TermRef::BlankNode(node) => node.into(),
        TermRef::Literal(_) => return Vec::new(),
    };
    let predicate = NamedNode::new(predicate).unwrap();
    graph.objects_for_subject_predicate(subject, &predicate).map(TermRef::into_owned).collect()
}

/// An IRI or a literal's lexical form.
pub(super) fn text(term: &Term) -> String {
    match term {
        Term::NamedNode(iri) => iri.as_str().into(),
        Term::Literal(literal) => literal.value().into(),
        Term::BlankNode(node) => node.to_string(),
    }
}

impl Suite {
    pub(super) fn unpack() -> Self {
        let corpora = std::env::var_os("PATHLOOM_CORPORA").expect("PATHLOOM_CORPORA is not set");
        let archive = File::open(PathBuf::from(corpora).join("w3c-rdf-tests.tar.gz")).unwrap();
        let folder = tempfile::tempdir().unwrap();
        tar::Archive::new(flate2::read::GzDecoder::new(archive)).unpack(folder.path()).unwrap();
        Self(folder)
    }

    pub(super) fn text(&self, url: &str) -> String {
        let path = self.0.path().join("sparql").join(url.strip_prefix(HOME).unwrap());
        fs::read_to_string(path).unwrap_or_else(|error| panic!("{url}: {error}"))
    }

    pub(super) fn graph(&self, url: &str) -> Graph {
        let format = if url.ends_with(".rdf") { RdfFormat::RdfXml } else { RdfFormat::Turtle };
        let parser =
            RdfParser::from_format(format).with_base_iri(url).unwrap().rename_blank_nodes();
        parser.for_slice(&self.text(url)).map(|quad| Triple::from(quad.unwrap())).collect()
    }

    pub(super) fn cases(&self, path: &str) -> Vec<Case> {
        let graph = self.graph(&format!("{HOME}{path}"));
        let listed = |name: &str| {
            let (predicate, mut members) =
                (NamedNode::new(format!("{MF}{name}")).unwrap(), Vec::new());
            let mut cell =
                graph.triples_for_predicate(&predicate).next().map(|t| t.object.into_owned());
            while let Some(node) = cell {
                members.extend(values(&graph, &node, rdf::FIRST.as_str()));
                cell = values(&graph, &node, rdf::REST.as_str()).pop();
            }
            members.into_iter()
        };
        let included = listed("include").flat_map(|each| self.cases(&text(&each)[HOME.len()..]));
        included.chain(listed("entries").map(|entry| case(&graph, &entry))).collect()
    }
}

fn case(graph: &Graph, entry: &Term) -> Case {
    let one =
        |node: &Term, space: &str, name: &str| values(graph, node, &format!("{space}{name}")).pop();
    let (action, result) = (one(entry, MF, "action").unwrap(), one(entry, MF, "result"));
    let request = one(&action, QT, "query").or_else(|| one(&action, UT, "request"));
    let kind = text(&one(entry, rdf::TYPE.as_str(), "").unwrap());
    Case {
        id: text(entry),
        kind: kind[MF.len()..].into(),
        request: text(request.as_ref().unwrap_or(&action)),
        before: graphs(graph, &action),
        after: result.iter().flat_map(|result| graphs(graph, result)).collect(),
        result: result.as_ref().map(text),
        lax: one(entry, MF, "resultCardinality").is_some(),
    }
}

fn graphs(graph: &Graph, node: &Term) -> Vec<(Option<String>, String)> {
    let all =
        |name: &str| [QT, UT].map(|space| values(graph, node, &format!("{space}{name}"))).concat();
    let named = all("graphData").into_iter().map(|data| {
        let or_itself =
            |predicate: &str| text(values(graph, &data, predicate).first().unwrap_or(&data));
        (Some(or_itself(rdfs::LABEL.as_str())), or_itself(&format!("{UT}graph")))
    });
    all("data").iter().map(|file| (None, text(file))).chain(named).collect()
}
