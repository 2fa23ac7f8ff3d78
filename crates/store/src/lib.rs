//! Internal to Pathloom: the dictionary, the triples, the edits and their files.
//!
//! Nothing here is a supported API; use the `pathloom` crate.
//!
//! A [`Snapshot`] is an immutable [`Base`] plus the [`Edits`] made since it was built. A base is
//! a set of named [`Section`]s, which [`build`] writes and a [`Backend`] publishes.

mod access;
mod backend;
mod base;
pub mod build;
mod change;
mod check;
mod column;
mod database;
mod dictionary;
mod edits;
mod embedded;
mod error;
mod folder;
mod graphs;
mod journal;
mod limit;
mod manifest;
mod order;
mod pages;
mod permutation;
mod prefetch;
mod scan;
mod section;
mod session;
mod snapshot;
mod term;
mod varint;

pub use access::Access;
pub use backend::{Backend, Writer, another_writer};
pub use base::Base;
pub use change::Effect;
pub use column::{Column, ColumnWriter};
pub use dictionary::TermCursor;
pub use edits::{Changes, Edits, Key, Space};
pub use embedded::Embedded;
pub use error::{Error, ErrorKind, Faults, Result};
pub use folder::sync_folder;
pub use graphs::Quad;
pub use limit::{Cancel, Deadline};
pub use manifest::{BaseInfo, Counts, FORMAT, Manifest, Settings, TermCounts};
pub use order::{Order, Pattern};
pub use permutation::Permutation;
pub use prefetch::prefetch;
pub use scan::Scan;
pub use section::{Blocks, Section, SectionSink, Volume};
pub use snapshot::Snapshot;
pub use term::{Kind, Spelling, TermId, Triple, quote};
