//! A sink that keeps statements as text, and ways to load into it.

use std::collections::HashMap;
use std::io::Cursor;

use oxrdfio::{RdfFormat, RdfParser};
use pathloom_input::{Error, Options, QuadSink, Report, Source, SyntaxError, read};

/// Forgets its ids at each checkpoint and never gives one again, so a stale id panics.
#[derive(Default)]
pub(crate) struct Recorder {
    ids: HashMap<Vec<u8>, u32>,
    terms: Vec<String>,
    first_id: u32,
    since_checkpoint: usize,
    statements: Vec<String>,
}

impl QuadSink for Recorder {
    fn intern(&mut self, spelling: &[u8], valid: impl FnOnce(&[u8]) -> bool) -> Option<u32> {
        if !self.ids.contains_key(spelling) {
            valid(spelling).then_some(())?;
            self.ids.insert(spelling.to_vec(), self.first_id + self.terms.len() as u32);
            self.terms.push(String::from_utf8(spelling.to_vec()).unwrap());
        }
        Some(self.ids[spelling])
    }

    fn push(&mut self, triple: [u32; 3], graph: Option<u32>) {
        let term = |id: u32| self.terms[id.checked_sub(self.first_id).unwrap() as usize].as_str();
        let terms: Vec<_> = triple.into_iter().chain(graph).map(term).collect();
        self.statements.push(terms.join(" "));
        self.since_checkpoint += 1;
        assert!(self.since_checkpoint <= 4096);
    }

    fn checkpoint(&mut self) -> std::io::Result<()> {
        self.first_id += self.terms.len() as u32;
        self.since_checkpoint = 0;
        self.terms.clear();
        self.ids.clear();
        Ok(())
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Loaded {
    /// Sorted, and without the final dot.
    pub(crate) statements: Vec<String>,
    pub(crate) report: Report,
}

/// Reads `sources`, and checks that whatever was stored is valid and canonical.
pub(crate) fn load_all(
    sources: Vec<Source>,
    options: &Options,
    threads: usize,
) -> Result<Loaded, Error> {
    let mut sinks: Vec<_> = (0..threads).map(|_| Recorder::default()).collect();
    let report = read(sources, options, &mut sinks, &|_| ())?;
    let mut statements: Vec<_> = sinks.into_iter().flat_map(|sink| sink.statements).collect();
    statements.sort();
    assert_eq!(report.statements, statements.len() as u64);
    let export: String = statements.iter().flat_map(|s| [s, " .\n"]).collect();
    assert!(reference(RdfFormat::NQuads, export.as_bytes()).unwrap() == statements);
    Ok(Loaded { statements, report })
}

/// What plain `oxrdfio` makes of `text`, in the form of [`Loaded::statements`].
pub(crate) fn reference(format: RdfFormat, text: &[u8]) -> Option<Vec<String>> {
    let quads = RdfParser::from_format(format).for_slice(text);
    let mut statements: Vec<_> = quads.map(|q| Some(q.ok()?.to_string())).collect::<Option<_>>()?;
    statements.sort();
    Some(statements)
}

pub(crate) fn source(name: &str, bytes: impl AsRef<[u8]>) -> Source {
    Source::Reader { name: name.to_owned(), reader: Box::new(Cursor::new(bytes.as_ref().to_vec())) }
}

pub(crate) fn load(
    name: &str,
    bytes: impl AsRef<[u8]>,
    options: &Options,
) -> Result<Loaded, Error> {
    load_all(vec![source(name, bytes)], options, 2)
}

pub(crate) fn leniently() -> Options {
    Options { lenient: true, ..Options::default() }
}

#[track_caller]
pub(crate) fn strict(name: &str, bytes: impl AsRef<[u8]>) -> Loaded {
    load(name, bytes, &Options::default()).unwrap()
}

#[track_caller]
pub(crate) fn lenient(name: &str, bytes: impl AsRef<[u8]>) -> Loaded {
    load(name, bytes, &leniently()).unwrap()
}

#[track_caller]
pub(crate) fn syntax_error(name: &str, bytes: impl AsRef<[u8]>) -> SyntaxError {
    match load(name, bytes, &Options::default()) {
        Err(Error::Syntax(error)) => *error,
        other => panic!("expected a syntax error, got {other:?}"),
    }
}

#[track_caller]
pub(crate) fn assert_fails(result: Result<Loaded, Error>, phrase: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(phrase), "no '{phrase}' in: {message}");
}
