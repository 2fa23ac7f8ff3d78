//! Keyword search, path queries and SPARQL over RDF graphs.
//!
//! A [`Store`] takes writes, and gives [`Snapshot`]s that answer queries. Terms are strings in
//! N-Triples syntax, and every result serialises to the JSON of the command line and the server.

mod backup;
mod browse;
mod build;
mod crew;
mod edit;
mod endpoint;
mod export;
mod graph;
pub mod import;
mod job;
mod labels;
mod load;
mod node;
mod page;
mod parse;
mod paths;
mod prefixes;
mod routes;
mod search;
mod snapshot;
mod sparql;
mod statements;
mod store;
mod text_query;
mod transaction;
mod update;
mod worker;

pub use browse::{EdgeGroup, Entity, EntityOptions, Overview, Side, TermCount};
pub use edit::{Edit, EditReport};
pub use export::{ExportFormat, ExportReport};
pub use labels::Labels;
pub use load::{Input, LoadOptions, LoadReport, Problem, Progress};
pub use page::Page;
pub use pathloom_store::{Cancel, Error, ErrorKind, Result, Settings};
pub use paths::{
    Cell, Cut, FullPath, Intersection, JunctionList, Keep, NodePaths, PathCells, PathList,
    Template, TemplateList,
};
pub use prefixes::Prefixes;
pub use routes::{Route, RouteOptions, Routes};
pub use search::{Answer, Match, MatchKind, Search, SearchOptions, Suggestion, Suggestions};
pub use snapshot::{Snapshot, Stats};
pub use sparql::{SparqlForm, SparqlFormat, SparqlOptions, SparqlQuery};
pub use store::Store;
