//! A `SELECT` as the SPARQL that gives the same rows on the converted graph.
//!
//! NULL is an unbound variable or an error. SPARQL's `&&`, `||` and `!` treat an error as SQL
//! treats unknown, so three-valued logic needs no help; joins, aggregates and ordering do.

mod aggregate;
mod arithmetic;
mod column;
mod comparison;
mod expression;
mod join;
mod like;
mod pattern;
mod profile;
mod scope;
mod select;
mod spelling;
mod syntax;
mod value;

use std::collections::HashMap;
use std::fmt::Display;

use sqlparser::ast::{Expr, Ident};

use self::aggregate::Grouping;
use self::pattern::Pattern;
use self::profile::Profile;
use self::scope::Scope;
use crate::database::{self, Database};
use crate::error::printable;
use crate::schema::{Dialect, Table};
use crate::{Error, Options, iri, selection};

/// Enough for the deepest syntax tree that [`syntax::parse`] lets through.
const STACK_BYTES: usize = 256 << 20;

/// The SPARQL that gives the rows of `sql` on the graph that [`convert`](crate::convert) makes
/// from the same source and options. It reads the database but does not run the query.
///
/// A query that would give other rows is refused with [`Error::Unsupported`].
pub fn translate(source: &str, options: &Options, sql: &str) -> Result<String, Error> {
    std::thread::scope(|threads| {
        let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
        let thread = builder.spawn_scoped(threads, || run(source, options, sql));
        let thread = thread.map_err(|error| Error::Read(error.to_string()))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn run(source: &str, options: &Options, sql: &str) -> Result<String, Error> {
    let base = iri::base(options)?;
    let mut database = database::open(source)?;
    let dialect = database.dialect();
    let statement = syntax::parse(sql, dialect)?;
    let tables = selection::select(&mut *database, options, &mut Vec::new())?;
    let scope = Scope::new(&statement.select, &tables, dialect)?;
    let mut translator = Translator {
        database: &mut *database,
        dialect,
        tables: &tables,
        pattern: Pattern::new(base),
        scope,
        profiles: HashMap::new(),
        grouping: Grouping::default(),
        aliases: Vec::new(),
    };
    let sparql = translator.query(&statement)?;
    // The parser accepts more than the database does, and an invalid query has no rows to match.
    database.check(sql)?;
    Ok(sparql)
}

struct Translator<'a> {
    database: &'a mut dyn Database,
    dialect: Dialect,
    tables: &'a [Table],
    scope: Scope<'a>,
    pattern: Pattern,
    /// By table and column.
    profiles: HashMap<(usize, usize), Profile>,
    grouping: Grouping,
    /// The result columns that have a name of their own.
    aliases: Vec<(Ident, Expr)>,
}

/// Refuses a construct by its name, and quotes the start of the SQL that has it.
fn refuse<T>(what: impl Display, sql: impl Display) -> Result<T, Error> {
    let sql = sql.to_string();
    let start: String = sql.chars().take(120).collect();
    let more = if start.len() < sql.len() { "..." } else { "" };
    Err(Error::Unsupported(printable(format!("{what}: {}{more}", start.trim()))))
}

fn invalid<T>(cause: impl Display) -> Result<T, Error> {
    Err(Error::Query(printable(cause)))
}
