//! SQLite files and PostgreSQL databases. No error or report holds a password.

use super::pipe::{self, Notes};
use crate::{Error, ErrorKind, Input, Result};
use serde::Serialize;
use std::io::Write;

/// What to read from a database, and how to name it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SqlOptions {
    /// The start of every IRI; `http://example.org/db/` by default.
    pub base: Option<String>,
    /// The tables to read, or all if empty: `table` or `schema.table`, with `*` for any text.
    pub tables: Vec<String>,
    /// The tables to leave out, written as in `tables`.
    pub exclude: Vec<String>,
    /// Foreign keys that the database does not declare: `child.a,b=parent.x,y`, or
    /// `child.a=parent` for the parent's primary key.
    pub foreign_keys: Vec<String>,
}

/// What became of a database.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SqlReport {
    /// The triples written.
    pub triples: u64,
    /// The tables read, in order of name.
    pub tables: Vec<SqlTable>,
    /// Anything else that the user should know.
    pub warnings: Vec<String>,
}

/// What became of one table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SqlTable {
    /// Its name, after its schema's unless that is `public`.
    pub name: String,
    /// The rows read.
    pub rows: u64,
    /// The rows that became nodes. The others, of a link table, became edges.
    pub nodes: u64,
    /// The edges to other rows.
    pub edges: u64,
    /// The foreign key values that match no row.
    pub dangling: u64,
}

/// Whether `source` is a PostgreSQL URL or the path of an SQLite file.
pub fn is_database(source: &str) -> bool {
    pathloom_sql::is_database(source)
}

/// Writes a database as N-Triples, from one snapshot. After an error, `out` has only a part.
///
/// It blocks, and must not be called from a thread that runs asynchronous tasks.
pub fn convert_sql(
    source: &str,
    options: &SqlOptions,
    mut out: impl Write + Send,
) -> Result<SqlReport> {
    let report = pathloom_sql::convert(source, &options.inner(), &mut out).map_err(error)?;
    out.flush()?;
    let table = |table: pathloom_sql::TableReport| SqlTable {
        edges: table.links + table.keys.iter().map(|key| key.edges).sum::<u64>(),
        dangling: table.keys.iter().map(|key| key.dangling).sum(),
        name: table.name,
        rows: table.rows,
        nodes: table.nodes,
    };
    let tables = report.tables.into_iter().map(table).collect();
    Ok(SqlReport { triples: report.triples, tables, warnings: report.warnings })
}

/// The SPARQL that gives the rows of an SQL `SELECT` from the graph that [`convert_sql`] makes
/// with the same options. It blocks as that does.
pub fn translate_sql(source: &str, options: &SqlOptions, select: &str) -> Result<String> {
    pathloom_sql::translate(source, &options.inner(), select).map_err(error)
}

impl Input {
    /// An SQLite file or a PostgreSQL URL, converted as it is loaded.
    pub fn sql(source: &str, options: &SqlOptions) -> Self {
        let (name, source, options) =
            (pathloom_sql::redact(source), source.to_owned(), options.clone());
        let convert = move |out: &mut (dyn Write + Send)| {
            Ok(Notes {
                warnings: convert_sql(&source, &options, out)?.warnings,
                ..Notes::default()
            })
        };
        pipe::input(&name, Box::new(convert))
    }
}

impl SqlOptions {
    fn inner(&self) -> pathloom_sql::Options {
        let Self { base, tables, exclude, foreign_keys } = self.clone();
        pathloom_sql::Options { base, tables, exclude, foreign_keys }
    }
}

fn error(error: pathloom_sql::Error) -> Error {
    use pathloom_sql::Error::{Open, Read, Table, Write};
    match error {
        Write(cause) => cause.into(),
        Open { .. } | Read(_) | Table { .. } => Error::new(ErrorKind::Io, error),
        _ => Error::invalid(error),
    }
}
