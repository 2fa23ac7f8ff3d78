//! Reads RDF dumps in any syntax, compression and encoding, on several threads.
//!
//! [`read`] turns files, folders, archives and streams into calls on one [`QuadSink`] per thread. One thread
//! at a time cuts the next job from the input (`feed`): a run of whole lines (`lines`), a run of
//! whole Turtle statements (`turtle`), or a whole RDF/XML or JSON-LD document (`xml`, `json`). The cuts
//! depend on the input alone, so blank nodes, the first error and the rejects file are the same for
//! any number of threads.

mod archive;
mod blank;
mod compression;
mod document;
mod emitter;
mod encoding;
mod entry;
mod error;
mod excerpt;
mod feed;
mod foreign;
mod format;
mod json;
mod lines;
mod options;
mod position;
mod rejects;
mod repair;
mod report;
mod schedule;
mod screen;
mod sniff;
mod source;
mod term;
mod turtle;
mod window;
mod xml;

pub use error::{Error, SyntaxError};
pub use excerpt::{Divert, Excerpt};
pub use format::Format;
pub use options::Options;
pub use report::{Progress, Repair, Report, Sample, Skip, Tally};
pub use schedule::{read, read_diverting, read_excerpts};
pub use source::Source;
pub use term::parse_term;

/// The most bytes that one line, Turtle statement or XML text may take.
pub const MAX_STATEMENT_BYTES: usize = 256 << 20;

/// The most bytes in the IRI of a prefix or a base, which a few bytes can repeat without end.
pub const MAX_NAMESPACE_BYTES: usize = 4 << 10;

fn long_namespace() -> String {
    format!("the IRI of a prefix or a base is longer than {} KiB", MAX_NAMESPACE_BYTES >> 10)
}

/// Receives the statements that one thread reads.
///
/// Terms are canonical N-Triples spellings, exactly as `oxrdf` displays them: lower-case language
/// tags and no `^^xsd:string`. A term may be interned for a statement that is never pushed.
pub trait QuadSink: Send {
    /// The id of `spelling`. For one not seen before, `valid` is called, and `false` gives `None`
    /// and stores nothing.
    fn intern(&mut self, spelling: &[u8], valid: impl FnOnce(&[u8]) -> bool) -> Option<u32>;

    /// A hint that these are about to be interned.
    fn expect(&self, _spellings: &[&[u8]]) {}

    /// Adds a statement. `None` is the default graph.
    fn push(&mut self, triple: [u32; 3], graph: Option<u32>);

    /// Called between statements, at least every 4,096. The sink may spill, which voids all ids
    /// handed out so far.
    ///
    /// # Errors
    ///
    /// An error stops the reading and is returned as [`Error::Sink`].
    fn checkpoint(&mut self) -> std::io::Result<()>;
}
