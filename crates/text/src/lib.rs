//! Internal to Pathloom: words, labels and the text index.
//!
//! Nothing here is a supported API; use the `pathloom` crate.
//!
//! The index only proposes candidates. Whoever asks it reads each candidate's text and edges from
//! the snapshot, so edits need only ever add to the index.

pub mod build;
mod bundle;
pub mod english;
mod entry;
mod index;
mod labels;
mod overlay;
mod segment;
pub mod words;

pub use entry::{Shelf, predicate_word};
pub use index::{BaseText, Text};
pub use labels::{Labeler, RDF_TYPE, Role};
pub use overlay::Indexer;
