//! The limits and the dataset of a query or an update.

use crate::Cancel;
use pathloom_sparql::{DEFAULT_MEMORY_LIMIT, Options};
use pathloom_store::Deadline;
use std::time::Duration;

/// How to run a SPARQL query or update.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SparqlOptions {
    /// The time limit of each run; 30 seconds by default.
    pub timeout: Option<Duration>,
    /// Stops the run from another thread.
    pub cancel: Cancel,
    /// The most bytes to hold in sorts, groups, tables and computed terms; 1 GiB by default.
    pub memory: u64,
    /// The IRI against which relative IRIs are resolved.
    pub base: Option<String>,
    /// Make the default graph the union of all graphs, unless a dataset is named.
    pub union_default_graph: bool,
    /// The IRIs of the graphs to merge into the default graph. This and `named_graphs` replace a
    /// query's `FROM` clauses when either is not empty.
    pub default_graphs: Vec<String>,
    /// The IRIs of the graphs that `GRAPH` sees.
    pub named_graphs: Vec<String>,
    /// The exact IRIs of the endpoints that `SERVICE` may call.
    pub services: Vec<String>,
    /// Let an update's `LOAD` read any file or URL that this process can.
    pub allow_load: bool,
    /// The `User-Agent` of `SERVICE` and `LOAD`; by default `PATHLOOM_USER_AGENT`, or Pathloom's own.
    pub user_agent: Option<String>,
    /// On by default. Without it, patterns are joined in the order written.
    pub planner: bool,
}

impl Default for SparqlOptions {
    fn default() -> Self {
        Self {
            timeout: Some(Duration::from_secs(30)),
            cancel: Cancel::default(),
            memory: DEFAULT_MEMORY_LIMIT as u64,
            base: None,
            union_default_graph: false,
            default_graphs: Vec::new(),
            named_graphs: Vec::new(),
            services: Vec::new(),
            allow_load: false,
            user_agent: None,
            planner: true,
        }
    }
}

impl SparqlOptions {
    /// Starts the clock.
    pub(crate) fn start(&self) -> Options<'static> {
        Options {
            deadline: Deadline::new(self.timeout, self.cancel.clone()),
            memory_limit: usize::try_from(self.memory).unwrap_or(usize::MAX),
            union_default_graph: self.union_default_graph,
            default_graphs: self.default_graphs.clone(),
            named_graphs: self.named_graphs.clone(),
            services: self.services.clone(),
            user_agent: self.user_agent.clone(),
            work_limit: u64::MAX,
            terms_by_id: false,
            planner: self.planner,
            text: None,
        }
    }
}
