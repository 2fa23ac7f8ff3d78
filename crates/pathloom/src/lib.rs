//! Keyword search, path queries and SPARQL over RDF graphs.
//!
//! A [`Store`] takes writes, and gives [`Snapshot`]s that answer queries.
//!
//! ```
//! use pathloom::{Input, LoadOptions, SearchOptions, Store};
//!
//! # let folder = tempfile::tempdir()?;
//! let store = Store::open(folder.path())?;
//! let data = r#"
//!     @prefix : <http://example.org/> .
//!     :ada :name "Ada Quill" ; :tends :pear .
//!     :pear :name "Winter Pear" ; :growsIn :north .
//!     :north :name "Stony Acre" .
//! "#;
//! store.load([Input::text("orchard.ttl", data)], &LoadOptions::default())?;
//!
//! let mut options = SearchOptions::default();
//! options.limit = 3;
//! let found = store.snapshot()?.search("ada stony acre", &options)?;
//!
//! let best = &found.answers[0];
//! let mut names: Vec<_> = best.entities.iter().map(|term| &best.labels[term]).collect();
//! names.sort();
//! assert_eq!(names, ["Ada Quill", "Stony Acre", "Winter Pear"]);
//! # Ok::<(), pathloom::Error>(())
//! ```
//!
//! `examples/tour.rs` is a whole program. The other examples here run on `films`, a snapshot of
//! [the built-in sample](Input::sample).
//!
//! | To | Use |
//! |---|---|
//! | Load files, IMDb's files, a database or an endpoint | [`Store::load`], [`load_graph`](Store::load_graph), [`Input`], [`import`] |
//! | Search by keywords | [`Snapshot::search`], [`write_search`](Snapshot::write_search), [`suggest`](Snapshot::suggest), and a [`View`] to steer by |
//! | See how two things are connected | [`Snapshot::routes_between`], [`routes_matching`](Snapshot::routes_matching) |
//! | Read the full-paths | [`Snapshot::paths_through`], [`paths`](Snapshot::paths), [`templates`](Snapshot::templates) |
//! | Run SPARQL | [`Snapshot::sparql`], [`Store::update`] |
//! | Look around | [`Snapshot::outline`], [`entity`](Snapshot::entity), [`overview`](Snapshot::overview), [`labels`](Snapshot::labels) |
//! | Make small changes | [`Store::edit`], [`insert`](Store::insert), [`apply`](Store::apply) |
//! | Look after a store | [`Store::compact`], [`Snapshot::check`], [`backup`](Snapshot::backup), [`export`](Snapshot::export) |
//!
//! # Terms and results
//!
//! A term in a result is a string in N-Triples syntax, such as `<http://example.org/ada>` or
//! `"Ada"@en`. [`Term`] takes one apart, and the result's `labels` give the text to show for it.
//! A term in an argument may also be a bare IRI, or a name with one of the store's [`Prefixes`].
//!
//! Results serialise, with serde, to the JSON of the command line and the server.
//!
//! # Threads and processes
//!
//! Every call blocks, so in asynchronous code make it on a thread for blocking work. Any number of
//! threads and processes may read a store while one writes. A write is durable when it returns;
//! one that is killed leaves the store as it was before it or as it is after it.
//!
//! Searches, routes and SPARQL take a time limit and a [`Cancel`] in their options.
//!
//! # Memory
//!
//! | Work | Holds |
//! |---|---|
//! | Opening a store | Next to nothing. Its files are mapped, and read as they are needed. |
//! | A load | [`LoadOptions::memory`], beside mapped files. What does not fit spills into the store's folder. |
//! | A compaction, or an edit of over 50,000 triples by one term | [`RebuildOptions::memory`], as a load does. |
//! | A SPARQL query | Up to [`SparqlOptions::memory`]. Only [`SparqlQuery::rows`] keeps the result. |
//! | Any other edit, or an update | All its changes, until it commits. |
//!
//! # Quirks
//!
//! - A load builds the whole store anew. Edits do not, but they pile up until [`Store::compact`]
//!   is called; [`Stats::pending`] counts them.
//! - Search, paths and routes see the union of all graphs. SPARQL sees the default graph, unless
//!   [`SparqlOptions::union_default_graph`] is set.
//! - The ids of paths and templates, and cursors, are refused as [`ErrorKind::Stale`] after a load
//!   or a compaction.
//! - Each loaded document has blank nodes of its own, so loading one twice doubles them.
//! - Nothing but Pathloom may change a store's files: a mapped file that is cut short kills the
//!   process.
//!
//! # Stability
//!
//! Options and results gain fields, so start options from `default()` and set what you need.
//! Rankings, labels, and the wording of errors and plans may change in any release. So may the
//! `pathloom-*` crates and the `openapi` feature, which are not for use outside Pathloom.

#![warn(missing_debug_implementations)]

mod backup;
mod browse;
mod build;
mod crew;
mod documents;
mod edit;
mod endpoint;
mod export;
pub mod import;
mod input;
mod job;
mod labels;
mod list;
mod load;
mod location;
mod node;
mod outline;
mod parse;
mod paths;
mod prefixes;
mod routes;
mod search;
mod snapshot;
mod sparql;
mod statements;
mod store;
mod term;
mod transaction;
mod worker;

pub use browse::{Direction, EdgeGroup, Entity, EntityOptions, Fact, Overview, TermCount};
pub use build::RebuildOptions;
pub use edit::{Edit, EditReport};
pub use endpoint::EndpointOptions;
pub use export::{ExportFormat, ExportReport};
pub use input::{Input, ReadOptions};
pub use labels::{Labels, TermNote};
pub use list::ListOptions;
pub use load::{LoadOptions, LoadReport, Problem, Progress};
pub use outline::{Outline, OutlineKind, OutlineRelation};
pub use pathloom_store::{Cancel, Error, ErrorKind, Result, Settings};
pub use paths::{
    Cell, Cut, FullPath, Intersection, JunctionList, Keep, NodePaths, PathCells, PathList,
    Template, TemplateList,
};
pub use prefixes::Prefixes;
pub use routes::{Route, RouteOptions, Routes};
pub use search::{
    Alternative, Answer, Answers, Chart, ChartPoint, Column, Completion, Explanation, Facet,
    FacetRange, FacetValue, Facets, FeaturePart, Filter, Match, MatchKind, Meaning, MeaningSort,
    Mention, Part, Piece, Reading, ResultForm, ScoredReading, SearchOptions, SearchResult,
    Suggestion, Suggestions, TableFormat, View,
};
pub use snapshot::{Snapshot, Stats};
pub use sparql::{Row, SparqlForm, SparqlFormat, SparqlOptions, SparqlQuery};
pub use store::Store;
pub use term::{Term, TermKind};

// Users share these between threads, so a field that ended that would break them.
const _: () = {
    const fn is_shared<T: Send + Sync>() {}
    is_shared::<(Store, Snapshot, SparqlQuery, Row, LoadOptions, Error)>();
};
