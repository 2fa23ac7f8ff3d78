//! Internal to Pathloom: scores search on judged queries, and fits its weights to them.
//!
//! Nothing here is a supported API. `docs/search.md` gives the method.

mod case;
mod fit;
mod graph;
mod judge;
mod score;

pub use case::{Case, read_cases};
pub use fit::fit;
pub use score::{Verdict, report, score, share};

/// Whatever can go wrong.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;
