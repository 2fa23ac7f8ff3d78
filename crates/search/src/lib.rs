//! Internal to Pathloom: from keywords to a table, and the triples that prove it.
//!
//! Nothing here is a supported API; use the `pathloom` crate.
//!
//! Given a graph's outline, a search has three stages, and each imports only those before it.
//! `mention` lists what each run of the query's `words` may mean. `reading` puts mentions together
//! into small queries over the outline; `names` does the same for a query that is only names, with
//! a `join` through the matrix. `result` runs the likeliest reading. One function, in `feature`,
//! scores them all, and `steer` narrows, widens and sorts a result. `docs/search.md` has a worked example.

mod completion;
mod context;
pub mod cost;
mod doubt;
mod explain;
mod feature;
mod glossary;
mod join;
mod lookup;
mod mention;
mod names;
mod rank;
mod reading;
mod relation;
mod result;
mod search;
pub mod steer;
mod text_query;
mod weights;
mod words;

pub use completion::{Completion, complete};
pub use context::Context;
pub use explain::{ExplainedMention, ExplainedReading, Explanation};
pub use feature::FEATURES;
pub use glossary::Glossary;
pub use lookup::{find_nodes, find_predicates, suggest};
pub use reading::OutlineReadings;
pub use result::{Answer, Cell, Demand, Match, MatchKind, Table};
pub use search::{Found, Outcome, Request, RunnerUp, Scored, search, survey};
pub use text_query::find_literals;
pub use weights::Weights;
