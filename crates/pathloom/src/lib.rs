//! Keyword search, path queries and SPARQL over RDF graphs.
//!
//! A [`Store`] takes writes, and gives [`Snapshot`]s that answer queries. Terms are strings in
//! N-Triples syntax, and every result serialises to the JSON of the command line and the server.

mod backup;
mod build;
mod edit;
mod export;
mod load;
mod prefixes;
mod snapshot;
mod sparql;
mod statements;
mod store;
mod transaction;
mod update;

pub use edit::{Edit, EditReport};
pub use export::{ExportFormat, ExportReport};
pub use load::{Input, LoadOptions, LoadReport, Problem, Progress};
pub use pathloom_store::{Cancel, Error, ErrorKind, Result, Settings};
pub use prefixes::Prefixes;
pub use snapshot::{Snapshot, Stats};
pub use sparql::{SparqlForm, SparqlFormat, SparqlOptions, SparqlQuery};
pub use store::Store;
