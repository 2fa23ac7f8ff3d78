//! Relational databases as RDF, and SQL as SPARQL. Internal to Pathloom.
//!
//! [`convert`] streams an SQLite file or a PostgreSQL database as N-Triples, after the W3C
//! Direct Mapping. [`translate`] gives the SPARQL that returns a `SELECT`'s rows from that graph.
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("birds.db");
//! # rusqlite::Connection::open(&path)?.execute_batch(
//! #     "CREATE TABLE bird (id INTEGER PRIMARY KEY, name TEXT); INSERT INTO bird VALUES (1, 'Wren')",
//! # )?;
//! # let source = path.to_str().ok_or("path")?;
//! let options = pathloom_sql::Options::default();
//! let mut triples = Vec::new();
//! let report = pathloom_sql::convert(source, &options, &mut triples)?;
//! assert_eq!(report.rows(), 1);
//!
//! let sparql = pathloom_sql::translate(source, &options, "SELECT name FROM bird")?;
//! assert!(sparql.contains("SELECT ?name"));
//! # Ok(()) }
//! ```

mod convert;
mod database;
mod error;
mod iri;
mod label;
mod literal;
mod named_key;
mod report;
mod schema;
mod selection;
mod translate;

pub use convert::convert;
pub use database::{is_database, redact};
pub use error::Error;
pub use report::{KeyReport, Report, TableReport};
pub use translate::translate;

/// The base IRI when [`Options::base`] is `None`.
pub const DEFAULT_BASE: &str = "http://example.org/db/";

/// What to read and how to name it. A translation needs the options of its conversion.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// The start of every IRI. A `/` is added unless it ends with `/` or `:`.
    pub base: Option<String>,
    /// The tables to read, or all if empty: `table` or `schema.table`, with `*` for any text.
    pub tables: Vec<String>,
    /// The tables to leave out, written as in `tables`.
    pub exclude: Vec<String>,
    /// Foreign keys that the database does not declare: `child.a,b=parent.x,y`, or
    /// `child.a=parent` for the parent's primary key.
    pub foreign_keys: Vec<String>,
}
