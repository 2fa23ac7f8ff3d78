//! IMDb's files and relational databases as RDF.
//!
//! [`convert_imdb`] and [`convert_sql`] write N-Triples. [`Input::imdb`](crate::Input::imdb) and
//! [`Input::sql`](crate::Input::sql) stream the same triples straight into a load.
//!
//! ```
//! use pathloom::{Input, LoadOptions, Store};
//!
//! let folder = tempfile::tempdir()?;
//! let report = Store::open(folder.path())?.load([Input::sample()], &LoadOptions::default())?;
//! assert!(report.stats.triples > 1000);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod imdb;
mod pipe;
mod sql;

pub use imdb::{ImdbFile, ImdbOptions, ImdbReport, convert_imdb, is_imdb};
pub(crate) use pipe::{Outcome, gather};
pub use sql::{SqlOptions, SqlReport, SqlTable, convert_sql, is_database, translate_sql};
