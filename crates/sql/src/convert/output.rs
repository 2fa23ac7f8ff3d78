//! Counted, buffered lines of N-Triples.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use oxrdf::LiteralRef;

pub(super) const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
const LABEL: &str = "<http://www.w3.org/2000/01/rdf-schema#label>";

pub(super) struct Output<'a> {
    out: BufWriter<&'a mut (dyn Write + Send)>,
    triples: u64,
}

impl<'a> Output<'a> {
    pub(super) fn new(out: &'a mut (dyn Write + Send)) -> Self {
        Self { out: BufWriter::with_capacity(1 << 16, out), triples: 0 }
    }

    pub(super) fn triple(&mut self, s: &str, p: &str, o: impl Display) -> io::Result<()> {
        self.triples += 1;
        writeln!(self.out, "{s} {p} {o} .")
    }

    pub(super) fn label(&mut self, subject: &str, label: &str) -> io::Result<()> {
        self.triple(subject, LABEL, LiteralRef::new_simple_literal(label))
    }

    /// Flushes, and returns the number of triples.
    pub(super) fn finish(mut self) -> io::Result<u64> {
        self.out.flush()?;
        Ok(self.triples)
    }
}
