//! The evidence for one row.

use pathloom_store::{TermId, Triple};

/// What some words matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatchKind {
    /// The text of a literal or an IRI.
    Value,
    /// The name of a class.
    Class,
    /// The name of a predicate.
    Predicate,
}

/// How some of the query's words were read.
#[derive(Clone, Debug)]
pub struct Match {
    /// The words, folded.
    pub words: String,
    /// What they matched.
    pub term: TermId,
    /// As what.
    pub kind: MatchKind,
}

/// A connected piece of the graph that accounts for a query's words.
#[derive(Clone, Debug)]
pub struct Answer {
    /// Between 0 and 1; comparable only within one query.
    pub score: f64,
    /// The IRIs and blank nodes, the first phrase's first, each next to an earlier one.
    pub entities: Vec<TermId>,
    /// The edges that join them, and the statements where words matched.
    pub triples: Vec<Triple>,
    /// In the query's order.
    pub matches: Vec<Match>,
    /// The words that carry meaning and are not accounted for.
    pub unmatched: Vec<String>,
    /// Equal for answers built from the same classes and predicates.
    pub shape: String,
    /// A query for all answers of this shape.
    pub sparql: String,
}

/// Maps a reading's score to the range from 0 to 1.
pub(crate) fn likelihood(score: f32) -> f64 {
    (1e4 / (1.0 + (-f64::from(score + 6.0) / 4.0).exp())).round() / 1e4
}
