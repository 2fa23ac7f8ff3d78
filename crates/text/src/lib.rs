//! Internal to Pathloom: words, their meanings, and the text index.
//!
//! Nothing here is a supported API; use the `pathloom` crate.
//!
//! The index only proposes candidates. Whoever asks it reads each candidate's text and edges from
//! the snapshot, so edits need only ever add to the index.

pub mod build;
mod bundle;
pub mod codes;
mod dictionary;
pub mod english;
mod entry;
mod index;
mod lexeme;
mod overlay;
mod paraphrase;
mod segment;
mod variant;
pub mod word_table;
pub mod words;

pub use entry::{Shelf, predicate_word};
pub use index::{BaseText, Text};
pub use lexeme::{Lexeme, Likeness, split_compound};
pub use overlay::Indexer;
pub use paraphrase::{Paraphrase, paraphrases};
pub use segment::Document;

/// The predicate that gives a class.
pub const RDF_TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
