//! What a caller decides about one run.

use pathloom_store::{Deadline, Result, TermId};
use std::ops::ControlFlow;

/// The memory that a query may hold unless the caller says otherwise: 1 GiB.
pub const DEFAULT_MEMORY_LIMIT: usize = 1 << 30;

pub(crate) const BY_ID: &str = "urn:x-pathloom-term:";

/// The IRI by which a query with [`Options::terms_by_id`] names a term of the store.
pub fn iri_of_id(term: TermId) -> String {
    format!("<{BY_ID}{}>", term.0)
}

/// How to run a query or an update.
#[derive(Clone)]
pub struct Options<'a> {
    /// The time limit and the switch that cancels.
    pub deadline: Deadline,
    /// The most bytes to hold in sorts, groups, tables and computed terms.
    pub memory_limit: usize,
    /// The most work, in about as many rows as are read. Unlike time, it is the same at each run.
    pub work_limit: u64,
    /// Whether [`iri_of_id`] stands for a term of the store, which may be a blank node.
    pub terms_by_id: bool,
    /// Whether the default graph is the union of all graphs, unless a dataset is named.
    pub union_default_graph: bool,
    /// The protocol's `default-graph-uri` or `using-graph-uri`. This and `named_graphs`
    /// replace a query's `FROM` clauses when either has an IRI.
    pub default_graphs: Vec<String>,
    /// The protocol's `named-graph-uri` or `using-named-graph-uri`.
    pub named_graphs: Vec<String>,
    /// The exact IRIs of the endpoints that `SERVICE` may call.
    pub services: Vec<String>,
    /// The `User-Agent` of `SERVICE` and `LOAD`.
    pub user_agent: Option<String>,
    /// When false, patterns run as written and without any shortcut, for tests to compare.
    pub planner: bool,
    /// What answers `text:query`.
    pub text: Option<&'a dyn TextSearch>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            deadline: Deadline::default(),
            memory_limit: DEFAULT_MEMORY_LIMIT,
            work_limit: u64::MAX,
            terms_by_id: false,
            union_default_graph: false,
            default_graphs: Vec::new(),
            named_graphs: Vec::new(),
            services: Vec::new(),
            user_agent: None,
            planner: true,
            text: None,
        }
    }
}

/// Keyword search over the literals of the snapshot that the query reads.
pub trait TextSearch {
    /// Visits each literal that matches once, with its score, until `visit` has had enough. The
    /// best come first, and most surely so among the first `expected`.
    fn search(
        &self,
        words: &str,
        expected: usize,
        visit: &mut dyn FnMut(TermId, f32) -> Result<ControlFlow<()>>,
    ) -> Result<()>;
}
