//! What a load has read, repaired and skipped.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

/// How far a load has come. Reports from different threads may arrive out of order.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Progress {
    /// Bytes taken from the sources, before decompression.
    pub bytes_read: u64,
    /// The size of the files on disk; `None` if a source is a stream.
    pub bytes_total: Option<u64>,
    /// Statements pushed so far.
    pub statements: u64,
}

/// The outcome of a load. All its text is safe to print on a terminal.
#[derive(Clone, Debug, Default, Eq, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// The number of documents read.
    pub documents: u64,
    /// The number of statements pushed, duplicates included.
    pub statements: u64,
    /// The declared prefixes, from name to IRI. The first document to declare a name wins.
    pub prefixes: BTreeMap<String, String>,
    /// The repairs, by kind.
    pub repairs: BTreeMap<Repair, Tally>,
    /// The skipped lines or statements, by kind.
    pub skips: BTreeMap<Skip, Tally>,
    /// The files in folders that were not taken for RDF.
    pub passed_over: Vec<String>,
    /// Anything else that the user should hear, such as that a file is empty.
    pub warnings: Vec<String>,
}

impl Report {
    /// The number of repairs of all kinds.
    pub fn repaired(&self) -> u64 {
        self.repairs.values().map(|tally| tally.count).sum()
    }

    /// The number of skipped lines or statements of all kinds.
    pub fn skipped(&self) -> u64 {
        self.skips.values().map(|tally| tally.count).sum()
    }
}

/// A fault with one plain meaning, which a lenient load mends.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Repair {
    /// Characters that an IRI may not hold were percent-encoded.
    Iri,
    /// Two escaped UTF-16 surrogates were joined into one character.
    Surrogates,
    /// A datatype that breaks RDF's rules was dropped, and the text kept.
    Datatype,
    /// A language tag was given hyphens for underscores, or `-x-` before a part that is too long.
    Language,
    /// A directive's missing or surplus dot was ignored.
    Directive,
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Iri => "IRI percent-encoded",
            Self::Surrogates => "surrogate pair joined",
            Self::Datatype => "invalid datatype dropped",
            Self::Language => "language tag respelled",
            Self::Directive => "dot after a directive corrected",
        })
    }
}

/// Why a lenient load skipped a line or statement.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Skip {
    /// Its bytes are not valid in the encoding.
    Encoding,
    /// It has an unknown or incomplete escape.
    Escape,
    /// It has an IRI that is relative or beyond repair.
    Iri,
    /// It breaks the grammar in another way.
    Syntax,
    /// It is a whole document of a folder or an archive, which cannot be read to its end.
    Document,
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Encoding => "wrong encoding",
            Self::Escape => "invalid escape",
            Self::Iri => "invalid IRI",
            Self::Syntax => "syntax error",
            Self::Document => "whole document",
        })
    }
}

/// How often one kind of fault occurred.
#[derive(Clone, Debug, Default, Eq, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    /// The number of lines or statements.
    pub count: u64,
    /// The first three.
    pub samples: Vec<Sample>,
}

impl Tally {
    const SAMPLES: usize = 3;

    pub(crate) fn add(&mut self, sample: impl FnOnce() -> Sample) {
        self.count += 1;
        if self.samples.len() < Self::SAMPLES {
            self.samples.push(sample());
        }
    }

    pub(crate) fn merge(&mut self, other: Self) {
        self.count += other.count;
        self.samples.extend(other.samples);
        self.samples.sort_by_key(|sample| (sample.document, sample.line, sample.column));
        self.samples.truncate(Self::SAMPLES);
    }
}

/// One repaired or skipped line or statement.
#[derive(Clone, Debug, Eq, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    /// The number of its document.
    pub document: u64,
    /// The source's name.
    pub file: String,
    /// The line, from 1.
    pub line: u64,
    /// The column in characters, from 1.
    pub column: u64,
    /// What was wrong.
    pub cause: String,
    /// The text as written, shortened if it is long.
    pub text: String,
}

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}, column {}: {}", self.file, self.line, self.column, self.cause)
    }
}
