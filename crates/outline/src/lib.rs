//! Internal to Pathloom: a graph's kinds, relations and names.
//!
//! Nothing here is a supported API; use the `pathloom` crate.
//!
//! A build takes a *census*: it sorts the nodes into *shapes*, and counts the *links* between
//! them. The [`Outline`] judges those counts, with what `vocabulary.txt` knows: which shapes are
//! things and which only helpers, which links give names, and which are bookkeeping.

mod census;
mod fact;
mod kind;
mod labels;
mod link;
mod nature;
mod outline;
mod relation;
mod value;
mod vocabulary;

pub use census::{Class, Role, write_census};
pub use fact::Fact;
pub use kind::Kind;
pub use labels::Labeler;
pub use link::{Encoding, Form, Link, ends};
pub use nature::{Nature, Purpose};
pub use outline::{BaseCensus, LinkId, LinkInfo, Outline, Shape, ShapeId, Step, Transition};
pub use relation::{Range, Relation};
pub use value::ValueType;
pub use vocabulary::{Known, Trait, unnumbered};
