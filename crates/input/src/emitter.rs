//! Where a job puts its statements, repairs and skips.

use std::collections::BTreeMap;
use std::io::{self, Write};

use oxrdf::{GraphNameRef, Quad, TermRef};

use crate::blank::BlankNodes;
use crate::document::Document;
use crate::error::{excerpt, printable};
use crate::position::{Fault, Position};
use crate::repair::{Mender, Repairs};
use crate::schedule::Load;
use crate::window::JOB_BYTES;
use crate::{Error, QuadSink, Repair, Sample, Skip, Tally, term};

const CHECKPOINT_STATEMENTS: u64 = 4096;

/// One thread's part of the report.
#[derive(Default)]
pub(crate) struct Findings {
    /// From each name to the first job that declared it, and its IRI there.
    pub(crate) prefixes: BTreeMap<String, (u64, String)>,
    pub(crate) repairs: BTreeMap<Repair, Tally>,
    pub(crate) skips: BTreeMap<Skip, Tally>,
    /// By job.
    pub(crate) warnings: BTreeMap<u64, String>,
}

impl Findings {
    pub(crate) fn merge(&mut self, other: Self) {
        for (name, declared) in other.prefixes {
            if self.prefixes.get(&name).is_none_or(|known| declared.0 < known.0) {
                self.prefixes.insert(name, declared);
            }
        }
        self.warnings.extend(other.warnings);
        for (kind, tally) in other.repairs {
            self.repairs.entry(kind).or_default().merge(tally);
        }
        for (kind, tally) in other.skips {
            self.skips.entry(kind).or_default().merge(tally);
        }
    }
}

pub(crate) struct Emitter<'a, S> {
    pub(crate) document: &'a Document,
    pub(crate) lenient: bool,
    pub(crate) sink: &'a mut S,
    pub(crate) blank_nodes: BlankNodes,
    load: &'a Load<'a>,
    job: u64,
    findings: &'a mut Findings,
    /// Statements since the last checkpoint.
    pending: u64,
    /// The id of the load's graph since the last checkpoint.
    graph: Option<u32>,
    spelling: String,
    rejected: Vec<u8>,
}

impl<'a, S: QuadSink> Emitter<'a, S> {
    pub(crate) fn new(
        load: &'a Load<'a>,
        job: u64,
        document: &'a Document,
        sink: &'a mut S,
        findings: &'a mut Findings,
    ) -> Self {
        Self {
            document,
            lenient: load.options.lenient,
            sink,
            blank_nodes: BlankNodes::new(document.number, load.options.keep_blank_labels),
            load,
            job,
            findings,
            pending: 0,
            graph: None,
            spelling: String::new(),
            rejected: Vec::new(),
        }
    }

    /// Pushes a statement, and says whether a checkpoint has voided the ids.
    #[inline]
    pub(crate) fn push(&mut self, triple: [u32; 3], graph: Option<u32>) -> Result<bool, Error> {
        if let (None, None, Some(spelling)) = (graph, self.graph, &self.load.graph) {
            self.graph = Some(intern_valid(self.sink, spelling.as_bytes())?);
        }
        self.sink.push(triple, graph.or(self.graph));
        self.pending += 1;
        let due = self.pending == CHECKPOINT_STATEMENTS;
        if due {
            self.checkpoint()?;
        }
        Ok(due)
    }

    /// Pushes a valid quad, into the graph spelled `graph` if it names none. Ids may be voided.
    pub(crate) fn push_quad(&mut self, quad: &Quad, graph: Option<&str>) -> Result<(), Error> {
        let triple = [
            self.intern(quad.subject.as_ref().into())?,
            self.intern(quad.predicate.as_ref().into())?,
            self.intern(quad.object.as_ref())?,
        ];
        let graph = match quad.graph_name.as_ref() {
            GraphNameRef::NamedNode(node) => Some(self.intern(node.into())?),
            GraphNameRef::BlankNode(node) => Some(self.intern(node.into())?),
            GraphNameRef::DefaultGraph => graph.map(|g| intern_valid(self.sink, g)).transpose()?,
        };
        self.push(triple, graph).map(drop)
    }

    /// Pushes valid triples in their canonical spellings, into the graph spelled `graph`.
    pub(crate) fn push_spelled(
        &mut self,
        triples: &[[&[u8]; 3]],
        graph: Option<&str>,
    ) -> Result<(), Error> {
        for role in [0, 2] {
            let mut expected = Vec::from_iter(triples.iter().map(|triple| triple[role]));
            expected.dedup();
            self.sink.expect(&expected);
        }
        let mut last = None;
        for &[s, p, o] in triples {
            let subject = match last {
                Some((spelling, id)) if spelling == s => id,
                _ => intern_valid(self.sink, s)?,
            };
            let triple = [subject, intern_valid(self.sink, p)?, intern_valid(self.sink, o)?];
            let graph = graph.map(|name| intern_valid(self.sink, name)).transpose()?;
            last = (!self.push(triple, graph)?).then_some((s, subject));
        }
        Ok(())
    }

    /// Pushes, repairs or rejects a quad whose terms may be invalid. `locate` places a bad value.
    pub(crate) fn push_unchecked(
        &mut self,
        mut quad: Quad,
        locate: impl FnOnce(&str) -> Position,
    ) -> Result<(), Error> {
        let mut mender = Mender::default();
        let valid = mender.quad(&mut quad).is_some();
        if !valid || !mender.repairs.is_empty() {
            let fault = Fault::classified(locate(&mender.value), &mender.cause);
            let text = format!("{quad} .");
            if !valid || !self.lenient {
                return self.reject(fault, text.as_bytes());
            }
            self.note_repairs(&mender.repairs, &fault, text.as_bytes());
        }
        self.push_quad(&quad, None)
    }

    /// Tells the user something about the document, whose name `remark` follows.
    pub(crate) fn warn(&mut self, remark: &str) {
        let warning = format!("{} {}", printable(&self.document.name), excerpt(remark));
        self.findings.warnings.insert(self.job, warning);
    }

    fn intern(&mut self, term: TermRef<'_>) -> Result<u32, Error> {
        self.spelling.clear();
        match term {
            TermRef::BlankNode(node) => self.blank_nodes.spell(node, &mut self.spelling),
            _ => term::spell(term, &mut self.spelling),
        }
        intern_valid(self.sink, &self.spelling)
    }

    pub(crate) fn declare_prefix(&mut self, name: &str, iri: &str) {
        // JSON-LD calls any term a prefix, and lenient parsers do not check them.
        if term::is_prefix(name) && term::is_iri(iri) && !self.findings.prefixes.contains_key(name)
        {
            self.findings.prefixes.insert(name.to_owned(), (self.job, iri.to_owned()));
        }
    }

    pub(crate) fn note_repairs(&mut self, repairs: &Repairs, fault: &Fault, text: &[u8]) {
        for &kind in repairs {
            let tally = self.findings.repairs.entry(kind).or_default();
            tally.add(|| sample(self.document, fault, text));
        }
    }

    /// Skips `text` in a lenient load, and fails a strict one.
    pub(crate) fn reject(&mut self, fault: Fault, text: &[u8]) -> Result<(), Error> {
        if !self.lenient {
            return Err(self.document.error(fault));
        }
        let tally = self.findings.skips.entry(fault.kind).or_default();
        tally.add(|| sample(self.document, &fault, text));
        if self.load.rejects.is_some() {
            _ = writeln!(self.rejected, "# {}", sample(self.document, &fault, b""));
            self.rejected.extend_from_slice(text);
            self.rejected.push(b'\n');
        }
        if self.rejected.len() > 4 * JOB_BYTES { self.write_rejected() } else { Ok(()) }
    }

    pub(crate) fn finish(mut self) -> Result<(), Error> {
        self.checkpoint()?;
        self.write_rejected()
    }

    fn write_rejected(&mut self) -> Result<(), Error> {
        if let Some(rejects) = self.load.rejects.as_ref().filter(|_| !self.rejected.is_empty()) {
            rejects.write(self.job, &self.rejected)?;
            self.rejected.clear();
        }
        Ok(())
    }

    fn checkpoint(&mut self) -> Result<(), Error> {
        if self.load.has_failed_before(self.job) {
            // Never shown: the earlier job's error comes first.
            return Err(Error::Sink(io::ErrorKind::Interrupted.into()));
        }
        self.graph = None;
        self.load.advance(std::mem::take(&mut self.pending));
        self.sink.checkpoint().map_err(Error::Sink)
    }
}

fn intern_valid(sink: &mut impl QuadSink, spelling: impl AsRef<[u8]>) -> Result<u32, Error> {
    let refused = || Error::Sink(io::Error::other("the store refused a valid term"));
    sink.intern(spelling.as_ref(), |_| true).ok_or_else(refused)
}

fn sample(document: &Document, fault: &Fault, text: &[u8]) -> Sample {
    Sample {
        document: document.number,
        file: printable(&document.name),
        line: fault.at.line,
        column: fault.at.column,
        cause: excerpt(&fault.cause),
        text: excerpt(&String::from_utf8_lossy(text)),
    }
}
