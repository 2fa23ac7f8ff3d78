//! What the operator decides.

use crate::Stop;
use std::time::Duration;

/// How to serve. The default is loopback, read-only, and closed to other sites' pages.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The host and port to listen on. Port 0 takes a free one.
    pub bind: String,
    /// The bearer token that writes need. Without one, the server is read-only.
    pub write_token: Option<String>,
    /// The origins whose pages may call the server, or `*` for all.
    pub cors: Vec<String>,
    /// The names that the `Host` header may give, beside the loopback ones. If there are none and
    /// the server is not bound to loopback, any name will do.
    pub hosts: Vec<String>,
    /// The time limit of a SPARQL query or update. A request may ask for less.
    pub timeout: Duration,
    /// The bytes that one SPARQL query or update may hold.
    pub query_memory: u64,
    /// The memory budget of a large upload, a compaction or another rebuild; 2 GiB by default.
    pub build_memory: Option<u64>,
    /// Whether SPARQL's default graph is the union of all graphs, unless a request says.
    pub union_default_graph: bool,
    /// The endpoints that `SERVICE` may call.
    pub services: Vec<String>,
    /// Whether SPARQL's `LOAD` may read URLs and the server's files.
    pub allow_load: bool,
    /// How many lookups run at once, and how many SPARQL queries.
    pub workers: usize,
    /// How many requests may wait for a worker before the next gets a 503.
    pub queue: usize,
    /// The most bytes in one upload to `/store`.
    pub max_upload: u64,
    /// With writes on, the store is compacted once this many changes are pending. 0 is never.
    pub compact_after: u64,
    /// What stops the server. Without it, an interrupt or a termination signal does.
    pub stop: Option<Stop>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            bind: "127.0.0.1:7878".into(),
            write_token: None,
            cors: Vec::new(),
            hosts: Vec::new(),
            timeout: Duration::from_secs(30),
            query_memory: 1 << 30,
            build_memory: None,
            union_default_graph: false,
            services: Vec::new(),
            allow_load: false,
            workers: std::thread::available_parallelism().map_or(2, |cores| cores.get().max(2)),
            queue: 256,
            max_upload: 16 << 30,
            compact_after: 100_000,
            stop: None,
        }
    }
}
