//! Internal to Pathloom: from keywords to ranked, connected subgraphs.
//!
//! Nothing here is a supported API; use the `pathloom` crate.
//!
//! A query's words are cut into *phrases* that match values, and words that match the *schema*.
//! A *reading* is a choice of phrases. For each likely reading, the nodes that its phrases match
//! are *joined* into trees, which are then *extended* to the classes and predicates that the other
//! words name. `docs/search.md` explains the score, and [`cost`] holds its constants.

mod answer;
mod context;
pub mod cost;
mod extend;
pub mod join;
mod lexicon;
mod link_row;
mod lookup;
mod phrase;
mod probe;
mod query;
mod ranking;
mod reading;
mod schema;
mod search;
mod seed;
mod shape;
mod texts;
mod tree;

pub use answer::{Answer, Match, MatchKind};
pub use context::Context;
pub use lookup::{find_nodes, find_predicates, find_statements, suggest};
pub use search::search;
pub use seed::Seed;
pub use tree::Tree;
