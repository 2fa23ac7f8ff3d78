//! Runs a conversion and lets a test read the graph.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use oxrdf::{Term, Triple};
use oxrdfio::{RdfFormat, RdfParser};
use pathloom_imdb::{Error, Notices, Options, Report, convert};
use tempfile::TempDir;

pub(crate) const BASE: &str = "http://pathloom.example/imdb/";
pub(crate) const RULE: &str = "------------------------------------------------------------\n";

pub(crate) fn lenient() -> Options {
    Options { lenient: true, ..Options::default() }
}

pub(crate) fn folder<T: AsRef<[u8]>>(files: &[(&str, T)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    folder
}

pub(crate) fn attempt<T: AsRef<[u8]>>(
    files: &[(&str, T)],
    options: &Options,
) -> Result<Converted, Error> {
    Converted::from_paths(&[folder(files).path().to_owned()], options)
}

pub(crate) fn files<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Converted {
    attempt(files, &Options::default()).unwrap()
}

pub(crate) fn list(kind: &str, text: &str) -> Converted {
    files(&[(&format!("{kind}.list"), text)])
}

pub(crate) fn line_numbers(notices: &Notices) -> Vec<u64> {
    notices.samples.iter().map(|notice| notice.line).collect()
}

pub(crate) struct Converted {
    pub(crate) text: String,
    pub(crate) triples: Vec<Triple>,
    pub(crate) report: Report,
    pub(crate) rejects: String,
}

impl Converted {
    pub(crate) fn from_path(path: &Path) -> Self {
        Self::from_paths(&[path.to_owned()], &Options::default()).unwrap()
    }

    pub(crate) fn from_paths(paths: &[PathBuf], options: &Options) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        let mut rejects = Vec::new();
        let report = convert(paths, options, &mut bytes, &mut rejects)?;
        Ok(Self { rejects: String::from_utf8(rejects).unwrap(), ..Self::new(bytes, report) })
    }

    /// Checks what holds of any small output: it parses strictly, is canonical, and has no repeat.
    pub(crate) fn new(bytes: Vec<u8>, report: Report) -> Self {
        let triples: Vec<Triple> = RdfParser::from_format(RdfFormat::NTriples)
            .for_slice(&bytes)
            .map(|quad| quad.unwrap().into())
            .collect();
        let text = String::from_utf8(bytes).unwrap();
        assert_eq!(triples.iter().map(|triple| format!("{triple} .\n")).collect::<String>(), text);
        assert_eq!(triples.iter().collect::<HashSet<_>>().len(), triples.len());
        assert_eq!(report.counts.triples, triples.len() as u64);
        Self { text, triples, report, rejects: String::new() }
    }

    /// Follows `path`, which is local names parted by `/`, from `subject`, or from any if it is `?`.
    /// Gives literals by their text, entities without the base and classes by local name, sorted.
    pub(crate) fn get(&self, subject: &str, path: &str) -> Vec<String> {
        let mut values = path.split('/').fold(vec![subject.to_owned()], |subjects, predicate| {
            self.triples
                .iter()
                .filter(|triple| local_name(triple.predicate.as_str()) == predicate)
                .filter(|triple| {
                    subjects.iter().any(|wanted| {
                        wanted == "?" || *wanted == short(&triple.subject.clone().into())
                    })
                })
                .map(|triple| short(&triple.object))
                .collect()
        });
        values.sort();
        values
    }

    pub(crate) fn instances(&self, class: &str) -> Vec<String> {
        let typed = self.triples.iter().filter(|triple| {
            local_name(triple.predicate.as_str()) == "type" && short(&triple.object) == class
        });
        typed.map(|triple| short(&triple.subject.clone().into())).collect()
    }

    pub(crate) fn has_typed(&self, form: &str, datatype: &str) -> bool {
        self.text.contains(&format!("\"{form}\"^^<http://www.w3.org/2001/XMLSchema#{datatype}>"))
    }
}

fn local_name(iri: &str) -> &str {
    iri.rsplit(['/', '#']).next().unwrap()
}

fn short(term: &Term) -> String {
    match term {
        Term::NamedNode(node) => {
            node.as_str().strip_prefix(BASE).unwrap_or_else(|| local_name(node.as_str())).to_owned()
        }
        Term::Literal(literal) => literal.value().to_owned(),
        other => panic!("unexpected term {other}"),
    }
}
