//! The record that says what a store is now.

use crate::{Error, ErrorKind, Faults, Result};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The version of the stored format that this release writes.
pub const FORMAT: u32 = 2;

/// The state of a store after some write.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    /// The version of the stored format.
    pub format: u32,
    /// Rises by one with every write.
    pub version: u64,
    /// The current base.
    pub base: BaseInfo,
    /// The counts of the base and the edits together.
    pub counts: Counts,
    /// Whether quads are kept beside the triples, in the base or the edits.
    pub named_graphs: bool,
    /// The number of changes since the base was built.
    pub pending: u64,
    /// The number of terms that edits have added.
    pub added_terms: u32,
    /// The number of documents loaded so far; it keeps their blank nodes apart.
    pub documents: u64,
    /// The prefixes that loaded documents declared.
    pub prefixes: BTreeMap<String, String>,
    /// What the user configured.
    pub settings: Settings,
}

/// What is known of a base without opening it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BaseInfo {
    /// It names the base: the version that built it, or a later number if that name was taken.
    pub generation: u64,
    /// A hash of the base's generation and contents. Ids of paths and templates carry it.
    pub stamp: u32,
    /// The dictionary's counts.
    pub terms: TermCounts,
    /// Whether the base has the orders of quads.
    pub named_graphs: bool,
    /// The size of each section.
    pub sections: BTreeMap<String, u64>,
}

/// Where each kind of term ends in a dictionary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TermCounts {
    /// The id after the last literal.
    pub literals: u32,
    /// The id after the last IRI.
    pub iris: u32,
    /// The id after the last term.
    pub all: u32,
}

/// The sizes of the graph and its matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "each counts what it is named after")]
pub struct Counts {
    pub triples: u64,
    pub nodes: u64,
    pub paths: u64,
    pub templates: u64,
    pub cells: u64,
    pub junctions: u64,
}

/// How a store's terms are labelled and its words read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// Predicates whose values are labels, best first, ahead of the usual ones.
    pub label_predicates: Vec<String>,
    /// The language tags preferred for labels, best first. English comes after them.
    pub languages: Vec<String>,
    /// Groups of words or phrases that mean the same.
    pub synonyms: Vec<Vec<String>>,
}

impl Manifest {
    /// Reads a manifest, refusing one from a later release. `place` names the store.
    pub fn decode(bytes: &[u8], place: impl std::fmt::Display) -> Result<Self> {
        #[derive(Deserialize)]
        struct Head {
            format: u32,
        }
        let Head { format } =
            serde_json::from_slice(bytes).map_err(|error| Error::damaged(&place, error))?;
        if format > FORMAT {
            let message = format!(
                "{place} is in format {format}, and this Pathloom reads up to {FORMAT}: upgrade it"
            );
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        serde_json::from_slice(bytes).map_err(|error| Error::damaged(&place, error))
    }

    /// The manifest as JSON.
    pub fn encode(&self) -> Result<Vec<u8>> {
        serde_json::to_vec(self).map_err(Error::invalid)
    }
}
