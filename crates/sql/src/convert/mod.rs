//! A database as N-Triples.
//!
//! The database itself joins each foreign key to its parent. That finds dangling keys and keys to
//! unique columns by its own rules of equality, and keeps nothing in this process's memory.

mod node;
mod output;
mod table;

use std::io::Write;

use self::node::Namer;
use self::output::Output;
use self::table::Conversion;
use crate::error::printable;
use crate::schema::{ForeignKey, Table, quote};
use crate::{Error, Options, Report, database, iri, selection};

/// Writes the database to `out` as canonical N-Triples, from one snapshot and in flat memory.
///
/// It blocks, and must not be called from a thread that runs asynchronous tasks.
pub fn convert(
    source: &str,
    options: &Options,
    out: &mut (dyn Write + Send),
) -> Result<Report, Error> {
    let base = iri::base(options)?;
    let mut database = database::open(source)?;
    let mut warnings = Vec::new();
    let tables = selection::select(&mut *database, options, &mut warnings)?;
    database.hold(&tables)?;
    let dialect = database.dialect();
    let namers: Vec<_> = tables
        .iter()
        .enumerate()
        .map(|(at, table)| Namer::new(table, at, &base, dialect))
        .collect();

    let mut output = Output::new(out);
    let mut reports = Vec::new();
    for (table, namer) in tables.iter().zip(&namers) {
        let conversion =
            Conversion { table, namer, tables: &tables, namers: &namers, base: &base, dialect };
        let report = conversion.run(&mut *database, &mut output, &mut warnings);
        reports.push(report.map_err(|error| error.in_table(table))?);
    }
    let warnings = warnings.iter().map(printable).collect();
    Ok(Report { triples: output.finish()?, tables: reports, warnings })
}

/// The condition that joins the child `c` to its parent under an alias. The parent comes first
/// because SQLite takes the collation from the left.
fn join_condition(table: &Table, key: &ForeignKey, parent: &Table, alias: &str) -> String {
    let equality = |(&at, child): (&usize, &str)| {
        let column = &parent.columns[at];
        let collation = column.join_collation.iter().map(|name| format!(" COLLATE {name}"));
        format!(
            "{alias}.{}{} = c.{}",
            quote(&column.name),
            String::from_iter(collation),
            quote(child)
        )
    };
    let equalities: Vec<_> =
        key.parent_columns.iter().zip(table.names(&key.columns)).map(equality).collect();
    equalities.join(" AND ")
}

/// A query that returns a row if a link table has one that cannot be a direct edge.
pub(crate) fn leftover_query(table: &Table, tables: &[Table]) -> String {
    let exists = |key: &ForeignKey| {
        let parent = &tables[key.parent];
        let on = join_condition(table, key, parent, "p");
        format!(
            "SELECT 'x' FROM {} c WHERE NOT EXISTS (SELECT 1 FROM {} p WHERE {on})",
            table.relation, parent.relation
        )
    };
    let mut parts: Vec<_> = table.foreign_keys.iter().map(exists).collect();
    if table.unique_keys.is_empty() {
        let all: Vec<_> = table.columns.iter().map(|column| quote(&column.name)).collect();
        let (relation, all) = (&table.relation, all.join(", "));
        parts.push(format!("SELECT 'x' FROM {relation} GROUP BY {all} HAVING count(*) > 1"));
    }
    parts.join(" UNION ALL ") + " LIMIT 1"
}
