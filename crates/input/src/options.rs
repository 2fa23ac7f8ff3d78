//! The choices that a caller makes for a load.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::Format;

/// How to read the sources.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The syntax of every document. Without it, the name and then the content decide.
    pub format: Option<Format>,
    /// What relative IRIs resolve against. Without it, a file's own `file:` URL.
    pub base: Option<String>,
    /// The IRI of the graph for statements that name none, with or without angle brackets.
    pub graph: Option<String>,
    /// A WHATWG encoding label, such as `latin1`. A byte-order mark overrules it.
    pub encoding: Option<String>,
    /// Repair what has one plain meaning and skip the rest, rather than stop.
    pub lenient: bool,
    /// Where a lenient load writes what it skips.
    pub rejects: Option<PathBuf>,
    /// The number of the first document. Documents with different numbers share no blank node, so
    /// the next load into the same store adds [`Report::documents`](crate::Report::documents).
    pub first_document: u64,
    /// Keep blank node labels as written, so that they can name nodes of a store. Nodes without a
    /// label still belong to their document.
    pub keep_blank_labels: bool,
    /// The files that hold the JSON-LD contexts with these URLs.
    pub contexts: BTreeMap<String, PathBuf>,
    /// The most bytes that parsing one piece of JSON-LD may take. It is at least 1 GiB.
    pub memory: usize,
    /// Where archives are unpacked, if not in the system's temporary folder.
    pub scratch: Option<PathBuf>,
    /// About how many bytes a thread parses at a time. Tests shrink it, to put cuts everywhere.
    pub job_bytes: Option<NonZeroUsize>,
}
