//! A query's words, and the texts of the graph that runs of them match.

pub(crate) mod class;
pub(crate) mod phrase;
pub(crate) mod probe;
pub(crate) mod query;
mod respell;
pub(crate) mod texts;
mod token;
pub(crate) mod unit;
