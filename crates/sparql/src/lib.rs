//! Internal to Pathloom: SPARQL queries and updates over a snapshot.
//!
//! Nothing here is a supported API; use the `pathloom` crate.
//!
//! A query is measured (`nesting`), parsed (`syntax`), turned into patterns over term ids
//! (`algebra`), planned from the store's counts (`plan`) and run (`eval`, `expression`) within a
//! `budget` of time and memory.

mod algebra;
mod budget;
mod context;
mod dataset;
mod eval;
mod expression;
mod format;
mod json;
mod nesting;
mod options;
mod parser_gaps;
mod plan;
mod prefixes;
mod query;
pub mod remote;
mod rowset;
mod slots;
mod solutions;
mod syntax;
mod template;
mod terms;
mod update;
mod values;

pub use format::Format;
pub use nesting::{MAX_DEPTH, MAX_TOKENS};
pub use options::{DEFAULT_MEMORY_LIMIT, Options, TextSearch, iri_of_id};
pub use prefixes::{COMMON_PREFIXES, escape_local_name};
pub use query::{Form, Query, Receiver, Value};
pub use terms::borrow;
pub use update::{Statement, Target, Update};
pub use values::{Clock, clock_of, write_value_index};
