//! The W3C suites for the SPARQL Protocol and the Graph Store Protocol, from their manifests.

use crate::client::{Response, TOKEN};
use crate::fixture::Server;
use oxrdf::graph::CanonicalizationAlgorithm;
use oxrdf::{Graph, NamedNode, NamedOrBlankNodeRef, TermRef, Triple};
use oxrdfio::{RdfFormat, RdfParser};
use pathloom::{Input, ReadOptions};
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};
use std::path::{Path, PathBuf};

/// Each manifest, and how many tests it has at least.
const SUITES: [(&str, usize); 3] = [
    ("protocol/manifest.ttl", 34),
    ("graph-store-protocol/manifest-direct.ttl", 4),
    ("graph-store-protocol/manifest-indirect.ttl", 9),
];
/// Each test that is known to fail, and why. One that passes fails the run.
const EXCEPTIONS: [(&str, &str); 1] = [(
    "post_get_new_graph",
    "an optional feature: here a POST that names no graph loads a dump, and makes no new graph",
)];
const PREFIXES: [(&str, &str); 6] = [
    ("cnt", "http://www.w3.org/2011/content#"),
    ("ht", "http://www.w3.org/2011/http#"),
    ("mf", "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("ut", "http://www.w3.org/2009/sparql/tests/test-update#"),
];
const BASE: &str = "http://suite.example/";

/// A term of a manifest, from which to follow its properties.
#[derive(Clone, Copy)]
struct Node<'a>(&'a Graph, TermRef<'a>);

impl<'a> Node<'a> {
    fn all(self, property: &str) -> Vec<Self> {
        let (prefix, name) = property.split_once(':').unwrap();
        let namespace = PREFIXES.iter().find(|(own, _)| *own == prefix).unwrap().1;
        let subject: NamedOrBlankNodeRef<'_> = match self.1 {
            TermRef::NamedNode(iri) => iri.into(),
            TermRef::BlankNode(node) => node.into(),
            TermRef::Literal(_) => return Vec::new(),
        };
        let predicate = NamedNode::new_unchecked(format!("{namespace}{name}"));
        let objects = self.0.objects_for_subject_predicate(subject, &predicate);
        objects.map(|object| Self(self.0, object)).collect()
    }

    fn one(self, property: &str) -> Self {
        self.all(property).pop().unwrap_or_else(|| panic!("{} has no {property}", self.1))
    }

    fn list(self, property: &str) -> Vec<Self> {
        let cells = std::iter::successors(self.all(property).pop(), |c| c.all("rdf:rest").pop());
        cells.flat_map(|cell| cell.all("rdf:first")).collect()
    }

    fn text(self) -> &'a str {
        match self.1 {
            TermRef::NamedNode(iri) => iri.as_str(),
            TermRef::BlankNode(node) => node.as_str(),
            TermRef::Literal(literal) => literal.value(),
        }
    }

    fn name(self) -> &'a str {
        self.text().rsplit('#').next().unwrap()
    }

    fn headers(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let headers = self.list("ht:headers").into_iter();
        headers
            .map(|header| (header.one("ht:fieldName").text(), header.one("ht:fieldValue").text()))
    }
}

fn parse(media_type: &str, bytes: &[u8]) -> Option<Graph> {
    let parser = RdfParser::from_format(RdfFormat::from_media_type(media_type)?);
    let quads = parser.with_base_iri(BASE).unwrap().for_slice(bytes);
    quads.map(|quad| quad.ok().map(Triple::from)).collect()
}

fn canonical(media_type: &str, bytes: &[u8]) -> Option<Graph> {
    let mut graph = parse(media_type, bytes)?;
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    Some(graph)
}

fn send(server: &Server, host: &str, request: Node<'_>) -> Response {
    let path = request.one("ht:absolutePath").text();
    let path = path.strip_prefix("/gsp").map_or(path.into(), |rest| format!("/store{rest}"));
    let mut sent = server.request(request.one("ht:methodName").text(), &path);
    sent = request.headers().fold(sent, |sent, (name, value)| sent.header(name, value));
    for body in request.all("ht:body") {
        let text = body.one("cnt:chars").text();
        sent = sent.bytes(match body.one("cnt:characterEncoding").text() {
            "UTF-16" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            _ => text.as_bytes().to_vec(),
        });
    }
    sent.header("host", host).authorized().send()
}

fn has_status(expected: &str, status: u16) -> bool {
    match expected {
        "OK" => status == 200,
        "Created" => status == 201,
        "NoContent" => status == 204,
        "NotFound" => status == 404,
        class => class == format!("StatusCode{}xx", status / 100),
    }
}

/// The kind of result, in the manifest's words, and the answer if it is a boolean.
fn read_result(media_type: &str, body: &[u8]) -> Option<(&'static str, Option<String>)> {
    let Some(format) = QueryResultsFormat::from_media_type(media_type) else {
        return parse(media_type, body).map(|_| ("RDF", None));
    };
    match QueryResultsParser::from_format(format).for_slice(body).ok()? {
        SliceQueryResultsParserOutput::Boolean(answer) => {
            Some(("boolean", Some(answer.to_string())))
        }
        SliceQueryResultsParserOutput::Solutions(mut rows) => {
            rows.all(|row| row.is_ok()).then_some(("tabular", None))
        }
    }
}

fn is_expected(expected: Node<'_>, response: &Response) -> bool {
    let media_type = response.header("content-type").unwrap_or_default();
    let (kind, answer) = read_result(media_type, &response.body).unwrap_or_default();
    let is_same_graph = |body: Node<'_>| {
        let graph = canonical("text/turtle", body.one("cnt:chars").text().as_bytes()).unwrap();
        canonical(media_type, &response.body) == Some(graph)
    };
    expected
        .all("mf:expectedStatus")
        .iter()
        .any(|status| has_status(status.name(), response.status))
        && expected.headers().all(|(name, value)| response.header(name) == Some(value))
        && expected.all("mf:expectedFormat").iter().all(|format| format.text() == kind)
        && expected.all("mf:expectedBoolean").iter().all(|b| Some(b.text()) == answer.as_deref())
        && expected.all("mf:expectedLocation").iter().all(|_| response.header("location").is_some())
        && expected.all("ht:body").into_iter().all(is_same_graph)
}

fn run(folder: &Path, test: Node<'_>) -> Result<(), String> {
    let connection = test.one("mf:action");
    let host = connection.one("ht:connectionAuthority").text();
    let server = Server::start(None, |options| {
        (options.write_token, options.hosts) = (Some(TOKEN.into()), vec![host.into()]);
    });
    for data in test.all("ut:graphData") {
        let mut options = ReadOptions::default();
        options.graph = Some(data.one("rdfs:label").text().into());
        let file = folder.join(data.one("ut:graph").text().strip_prefix(BASE).unwrap());
        server.reopen().insert([Input::path(file)], &options).unwrap();
    }
    let requests = connection.list("ht:requests");
    assert!(!requests.is_empty(), "{} has no request", test.name());
    for (step, request) in (1..).zip(requests) {
        let response = send(&server, host, request);
        if !is_expected(request.one("ht:resp"), &response) {
            return Err(format!("request {step} got {}: {}", response.status, response.text()));
        }
    }
    Ok(())
}

#[test]
#[ignore = "needs the corpora"]
fn the_w3c_protocol_suites_pass() {
    let corpora = std::env::var_os("PATHLOOM_CORPORA").expect("PATHLOOM_CORPORA names the corpora");
    let archive = std::fs::File::open(PathBuf::from(corpora).join("w3c-rdf-tests.tar.gz")).unwrap();
    let (root, mut surprises) = (tempfile::tempdir().unwrap(), Vec::new());
    tar::Archive::new(flate2::read::MultiGzDecoder::new(archive)).unpack(root.path()).unwrap();
    for (suite, at_least) in SUITES {
        let file = root.path().join("sparql/sparql11").join(suite);
        let manifest = parse("text/turtle", &std::fs::read(&file).unwrap()).unwrap();
        let base = NamedNode::new_unchecked(BASE);
        let tests = Node(&manifest, base.as_ref().into()).list("mf:entries");
        println!("{suite}: {} tests", tests.len());
        assert!(tests.len() >= at_least, "{suite} has only {} tests", tests.len());
        for test in tests {
            let is_excepted = EXCEPTIONS.iter().any(|(name, _)| *name == test.name());
            match (run(file.parent().unwrap(), test), is_excepted) {
                (Ok(()), true) => surprises.push(format!("{} now passes", test.name())),
                (Err(why), false) => surprises.push(format!("{}: {why}", test.name())),
                _ => {}
            }
        }
    }
    assert!(surprises.is_empty(), "{}", surprises.join("\n"));
}
