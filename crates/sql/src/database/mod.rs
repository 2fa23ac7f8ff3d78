//! One consistent, read-only view of a database.

mod connect;
mod password_file;
mod postgres;
mod sqlite;
mod sqlite_file;
mod tls;

use std::ops::ControlFlow;

use crate::Error;
use crate::schema::{Dialect, Table};

/// One value of a row. Text that is not UTF-8 is a blob.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cell<'a> {
    Null,
    Integer(i64),
    Real(f64),
    Text(&'a str),
    Blob(&'a [u8]),
}

impl<'a> Cell<'a> {
    pub(crate) fn text(self) -> Option<&'a str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

pub(crate) type Visitor<'a> = dyn FnMut(&[Cell<'_>]) -> Result<ControlFlow<()>, Error> + 'a;

pub(crate) trait Database {
    fn dialect(&self) -> Dialect;

    /// Every table that holds rows of its own, in order of name.
    fn tables(&mut self, warnings: &mut Vec<String>) -> Result<Vec<Table>, Error>;

    /// Makes sure that these tables stay as the snapshot has them.
    fn hold(&mut self, _tables: &[Table]) -> Result<(), Error> {
        Ok(())
    }

    /// Streams a query's rows. Its select list must come from [`Dialect::fetch`].
    fn rows(&mut self, sql: &str, visit: &mut Visitor<'_>) -> Result<(), Error>;

    /// Has the database check a query without running it.
    fn check(&mut self, sql: &str) -> Result<(), Error>;
}

impl Dialect {
    /// An expression as an item of a select list for [`Database::rows`].
    pub(crate) fn fetch(self, expression: &str) -> String {
        match self {
            Self::Sqlite => expression.into(),
            Self::Postgres => format!("({expression})::text"),
        }
    }
}

/// Whether the source is a PostgreSQL URL, or a file that starts as SQLite's do.
pub fn is_database(source: &str) -> bool {
    connect::is_url(source) || sqlite::has_magic(source).unwrap_or(false)
}

/// A source as it may be shown or logged: a URL loses its credentials and parameters.
pub fn redact(source: &str) -> String {
    let Some((scheme, rest)) = source.split_once("://") else {
        let has_password = source.to_lowercase().contains("password");
        let is_settings = has_password && source.contains('=');
        return if is_settings { "the connection string".into() } else { source.into() };
    };
    // An unescaped `@` or `?` in a password leaves no sure way to tell where it ends.
    let address = rest.split('?').next().unwrap_or_default();
    let is_unclear = rest[address.len()..].contains('@');
    let place = if is_unclear { "..." } else { address.rsplit('@').next().unwrap_or_default() };
    format!("{scheme}://{}", place.split([';', '&', ' ']).next().unwrap_or_default())
}

pub(crate) fn open(source: &str) -> Result<Box<dyn Database>, Error> {
    let opened: Result<Box<dyn Database>, String> = if connect::is_url(source) {
        postgres::Postgres::open(source).map(|database| Box::new(database) as _)
    } else if source.contains("://") {
        Err("a source is the path of an SQLite file or a postgresql:// URL".into())
    } else {
        sqlite::Sqlite::open(source).map(|database| Box::new(database) as _)
    };
    opened.map_err(|cause| Error::Open { name: crate::error::printable(redact(source)), cause })
}
