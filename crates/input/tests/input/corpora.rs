//! The W3C RDF 1.1 syntax suites, from their manifests, and real dumps.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;
use oxrdf::vocab::rdf;
use oxrdf::{Graph, NamedNode, NamedOrBlankNodeRef, TermRef, Triple};
use oxrdfio::{RdfFormat, RdfParser};
use pathloom_input::{Options, Source};

use crate::model::canonical;
use crate::sink::{load_all, reference};

/// Each suite, and how many tests it has at least.
const SUITES: [(&str, usize); 5] = [
    ("rdf-n-triples", 70),
    ("rdf-n-quads", 87),
    ("rdf-turtle", 313),
    ("rdf-trig", 356),
    ("rdf-xml", 166),
];
const HOME: &str = "https://w3c.github.io/rdf-tests/rdf/rdf11/";
const MANIFEST: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";

/// The input of each test that is known to fail, and why. One that passes fails the run.
const EXCEPTIONS: &[(&str, &str)] = &[
    ("rdf-xml/xml-canon/test001.rdf", UNUSED_NAMESPACES),
    ("rdf-xml/xml-canon/test002.rdf", UNUSED_NAMESPACES),
];
/// Changing that would change the terms that a file gives, and so what stores already hold of it.
const UNUSED_NAMESPACES: &str = "oxrdfxml declares every namespace in scope in an XML literal";

fn corpora() -> PathBuf {
    std::env::var_os("PATHLOOM_CORPORA").expect("PATHLOOM_CORPORA names the corpora").into()
}

struct Case {
    kind: String,
    /// The paths below the folder of the suites.
    action: String,
    result: Option<String>,
}

fn cases(root: &Path, suite: &str) -> Vec<Case> {
    let parser = RdfParser::from_format(RdfFormat::Turtle).with_base_iri(format!("{HOME}{suite}/"));
    let file = File::open(root.join(suite).join("manifest.ttl")).unwrap();
    let graph: Graph = parser.unwrap().for_reader(file).map(|q| Triple::from(q.unwrap())).collect();
    let term = |name| NamedNode::new(format!("{MANIFEST}{name}")).unwrap();
    let value = |subject, predicate: NamedNode| {
        let subject: NamedOrBlankNodeRef<'_> = match subject {
            TermRef::NamedNode(node) => node.into(),
            TermRef::BlankNode(node) => node.into(),
            TermRef::Literal(_) => return None,
        };
        graph.object_for_subject_predicate(subject, &predicate)
    };
    let path = |iri: TermRef<'_>| iri.to_string().trim_matches(['<', '>']).replace(HOME, "");
    let head = graph.triples_for_predicate(&term("entries")).next().map(|triple| triple.object);
    std::iter::successors(head, |&cell| value(cell, rdf::REST.into()))
        .filter_map(|cell| value(cell, rdf::FIRST.into()))
        .map(|test| Case {
            kind: value(test, rdf::TYPE.into()).unwrap().to_string(),
            action: path(value(test, term("action")).unwrap()),
            result: value(test, term("result")).map(path),
        })
        .collect()
}

fn run(root: &Path, case: &Case) -> Result<(), String> {
    let load = |lenient| {
        let base = Some(format!("{HOME}{}", case.action));
        let options = Options { base, lenient, ..Options::default() };
        load_all(vec![Source::Path(root.join(&case.action))], &options, 2)
    };
    let (strict, lenient) = (load(false), load(true));
    if case.kind.contains("Negative") {
        return strict.map_or(Ok(()), |_| Err("it was accepted".to_owned()));
    }
    let strict = strict.map_err(|error| error.to_string())?;
    if lenient.ok().as_ref() != Some(&strict) {
        return Err("a lenient load differs".to_owned());
    }
    let Some(result) = &case.result else { return Ok(()) };
    let expected = reference(RdfFormat::NQuads, &fs::read(root.join(result)).unwrap()).unwrap();
    let same = canonical(&strict.statements) == canonical(&expected);
    same.then_some(()).ok_or(format!("got {:?}, not {expected:?}", strict.statements))
}

#[test]
#[ignore = "needs the corpora"]
fn the_w3c_syntax_suites_pass() {
    let folder = tempfile::tempdir().unwrap();
    let archive = File::open(corpora().join("w3c-rdf-tests.tar.gz")).unwrap();
    tar::Archive::new(MultiGzDecoder::new(archive)).unpack(folder.path()).unwrap();
    let root = folder.path().join("rdf/rdf11");
    let mut surprises = Vec::new();
    for (suite, at_least) in SUITES {
        let cases = cases(&root, suite);
        println!("{suite}: {} tests", cases.len());
        assert!(cases.len() >= at_least, "{suite} has only {} tests", cases.len());
        for case in cases {
            match (run(&root, &case), EXCEPTIONS.iter().find(|(path, _)| *path == case.action)) {
                (Err(cause), None) => surprises.push(format!("{}: {cause}", case.action)),
                (Ok(()), Some((path, reason))) => {
                    surprises.push(format!("{path} passes: {reason}"))
                }
                _ => {}
            }
        }
    }
    assert!(surprises.is_empty(), "{}", surprises.join("\n"));
}

#[test]
#[ignore = "needs the corpora"]
fn real_dumps_give_what_oxrdfio_gives() {
    let entries = fs::read_dir(corpora().join("graphs")).unwrap();
    let paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let mut text = Vec::new();
        MultiGzDecoder::new(File::open(&path).unwrap()).read_to_end(&mut text).unwrap();
        let based = [format!("BASE <{HOME}>\n").as_bytes(), &text].concat();
        let expected = reference(RdfFormat::Turtle, &based).unwrap();
        let options = Options { base: Some(HOME.to_owned()), ..Options::default() };
        let loaded = load_all(vec![Source::Path(path.clone())], &options, 4).unwrap();
        assert_eq!(loaded.statements.len(), expected.len(), "{}", path.display());
        let ground =
            |all: Vec<String>| all.into_iter().filter(|statement| !statement.contains("_:"));
        assert!(ground(loaded.statements).eq(ground(expected)), "{}", path.display());
    }
}
