//! Keyword search, path queries and SPARQL over RDF graphs.
//!
//! A [`Store`] takes writes, and gives [`Snapshot`]s that answer queries. Terms are strings in
//! N-Triples syntax, and every result serialises to the JSON of the command line and the server.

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
mod node;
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

pub use browse::{Direction, EdgeGroup, Entity, EntityOptions, Overview, TermCount};
pub use edit::{Edit, EditReport};
pub use export::{ExportFormat, ExportReport};
pub use input::{Input, ReadOptions};
pub use labels::Labels;
pub use list::ListOptions;
pub use load::{LoadOptions, LoadReport, Problem, Progress};
pub use pathloom_store::{Cancel, Error, ErrorKind, Result, Settings};
pub use paths::{
    Cell, Cut, FullPath, Intersection, JunctionList, Keep, NodePaths, PathCells, PathList,
    Template, TemplateList,
};
pub use prefixes::Prefixes;
pub use routes::{Route, RouteOptions, Routes};
pub use search::{Answer, Answers, Match, MatchKind, SearchOptions, Suggestion, Suggestions};
pub use snapshot::{Snapshot, Stats};
pub use sparql::{Row, SparqlForm, SparqlFormat, SparqlOptions, SparqlQuery};
pub use store::Store;
pub use term::{Term, TermKind};
