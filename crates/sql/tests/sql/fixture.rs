//! Throw-away SQLite files and their graphs.

use oxrdf::Dataset;
use oxrdfio::{RdfFormat, RdfParser};
use pathloom_sql::{DEFAULT_BASE, Options, Report};
use rusqlite::Connection;
use tempfile::TempDir;

pub(crate) const FILMS: &str =
    concat!(include_str!("../data/films-schema.sql"), include_str!("../data/films-rows.sql"));

pub(crate) struct File {
    pub path: String,
    pub connection: Connection,
    _folder: TempDir,
}

pub(crate) fn sqlite(script: &str) -> File {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a file?.db").to_str().unwrap().to_owned();
    let connection = Connection::open(&path).unwrap();
    connection.execute_batch("PRAGMA foreign_keys = OFF; PRAGMA synchronous = OFF").unwrap();
    connection.execute_batch(script).unwrap();
    File { path, connection, _folder: folder }
}

pub(crate) struct Graph {
    pub report: Report,
    pub dataset: Dataset,
    /// The lines without their final dots and with short IRIs.
    lines: Vec<String>,
}

impl Graph {
    pub(crate) fn of(source: &str) -> Self {
        Self::with(source, &Options::default())
    }

    /// Converts, and checks that the output is canonical N-Triples with no line twice.
    pub(crate) fn with(source: &str, options: &Options) -> Self {
        let mut bytes = Vec::new();
        let report = pathloom_sql::convert(source, options, &mut bytes).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        let mut dataset = Dataset::new();
        let quads = RdfParser::from_format(RdfFormat::NTriples).for_slice(&text);
        for (quad, line) in quads.map(Result::unwrap).zip(text.lines()) {
            assert_eq!(format!("{quad} ."), line);
            assert!(dataset.insert(&quad), "twice: {line}");
        }
        assert_eq!(report.triples, dataset.len() as u64);
        let short = text
            .replace(DEFAULT_BASE, "")
            .replace("<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>", "a")
            .replace("<http://www.w3.org/2000/01/rdf-schema#label>", "label")
            .replace("http://www.w3.org/2001/XMLSchema#", "");
        let lines = short.lines().map(|line| line.strip_suffix(" .").unwrap().into()).collect();
        Self { report, dataset, lines }
    }

    /// Asserts that the graph has each line of `expected`.
    #[track_caller]
    pub(crate) fn has(&self, expected: &str) {
        for line in expected.lines().map(str::trim).filter(|line| !line.is_empty()) {
            assert!(self.lines.iter().any(|l| l == line), "no {line} in {:#?}", self.lines);
        }
    }

    pub(crate) fn count(&self, part: &str) -> usize {
        self.lines.iter().filter(|line| line.contains(part)).count()
    }

    pub(crate) fn warns(&self, part: &str) -> bool {
        self.report.warnings.iter().any(|warning| warning.contains(part))
    }
}
