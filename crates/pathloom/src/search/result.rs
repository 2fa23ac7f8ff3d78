//! The likeliest reading of a query, as a table.

use crate::labels::Speller;
use crate::{Error, ErrorKind, Labels, Result, SearchOptions, Snapshot, Term};
use pathloom_search::{Cell, Outcome};
use serde::Serialize;
use std::io::Write;

/// A reading of a query, run in full.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct SearchResult {
    /// Names the reading among those of the same query.
    pub id: String,
    /// How the query was read, in plain words.
    pub reading: String,
    /// Whether every word that carries meaning is used, and no reading with other rows is close
    /// behind. If not, the result is a guess.
    pub sure: bool,
    /// The words that carry meaning and are not used.
    pub unmatched: Vec<String>,
    /// Whether the query has a form that search does not handle, such as a median. `sparql` is then
    /// the nearest query to start from.
    pub unhandled: bool,
    /// The headings: of what was asked for, and of at most three more that tell the rows apart.
    pub columns: Vec<String>,
    /// A page of the rows. A missing value is `None`.
    pub rows: Vec<Vec<Option<String>>>,
    /// The number of rows on all pages.
    pub total: u64,
    /// How many things a total or an average leaves out, because they lack the value.
    pub missing: u64,
    /// The `after` of the next page, which holds until the store is next written.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub next: Option<String>,
    /// A query that gives exactly these rows.
    pub sparql: String,
    /// The text to show for each term of the rows.
    pub labels: Labels,
}

/// Another way to read a query.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Reading {
    /// What [`SearchOptions::reading`] takes, to run it.
    pub id: String,
    /// The reading in plain words.
    pub reading: String,
    /// A query that gives its rows.
    pub sparql: String,
}

/// The formats in which a whole result can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableFormat {
    /// Comma-separated values, as in RFC 4180.
    Csv,
    /// The same with tabs.
    Tsv,
}

impl Snapshot {
    /// A cursor counts rows, and any write may move them.
    fn row_cursor(&self, outcome: &Outcome) -> String {
        format!("s{:x}.{:x}-{}-", self.graph.manifest.base.stamp, self.version(), outcome.rows_id)
    }

    pub(super) fn page(
        &self,
        outcome: Outcome,
        options: &SearchOptions,
        speller: &mut Speller<'_>,
    ) -> Result<SearchResult> {
        let (cursor, total) = (self.row_cursor(&outcome), outcome.table.len());
        let start = match &options.after {
            None => options.row.unwrap_or(0),
            Some(after) => after.strip_prefix(&cursor).and_then(|row| row.parse().ok()).ok_or_else(|| {
                Error::new(ErrorKind::Stale, "the cursor is of another search, or the store has changed since; start again")
            })?,
        };
        let end = options.rows.saturating_add(start).min(total);
        let rows = (start..end).map(|row| {
            outcome
                .table
                .row(row)
                .map(|cell| cell.map(|own| speller.cell(own)).transpose())
                .collect()
        });
        let rows = rows.collect::<Result<_>>()?;
        let Outcome {
            id, reading, sure, unmatched, is_unhandled, columns, missing, sparql, ..
        } = outcome;
        let (next, labels) =
            ((end < total).then(|| format!("{cursor}{end}")), speller.take_labels());
        Ok(SearchResult {
            id,
            reading,
            sure,
            unmatched,
            unhandled: is_unhandled,
            columns,
            rows,
            total: total as u64,
            missing,
            next,
            sparql,
            labels,
        })
    }

    /// Writes the headings and all rows, with the things' labels and the values' whole texts.
    pub(super) fn write_table(
        &self,
        outcome: &Outcome,
        format: TableFormat,
        out: impl Write,
    ) -> Result<()> {
        let (labeler, mut out) = (self.labeler()?, std::io::BufWriter::new(out));
        let separator = if format == TableFormat::Csv { "," } else { "\t" };
        let mut write = |cells: &[String]| {
            write!(
                out,
                "{}\r\n",
                Vec::from_iter(cells.iter().map(|cell| field(cell, cells.len()))).join(separator)
            )
        };
        write(&outcome.columns)?;
        for row in 0..outcome.table.len() {
            let text = |cell: Option<Cell<'_>>| match cell {
                Some(Cell::Stored(term))
                    if self.graph.kind(term)? != pathloom_store::Kind::Literal =>
                {
                    labeler.label_of(term)
                }
                Some(Cell::Stored(term)) => {
                    Ok(Term::new(&self.graph.term(term)?).value().into_owned())
                }
                Some(Cell::Computed(spelling)) => Ok(Term::new(spelling).value().into_owned()),
                None => Ok(String::new()),
            };
            write(&outcome.table.row(row).map(text).collect::<Result<Vec<_>>>()?)?;
        }
        Ok(out.flush()?)
    }
}

/// A text as a field of a row with `width` fields. One that a spreadsheet would run as a formula
/// gets an apostrophe first.
fn field(text: &str, width: usize) -> String {
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula = !is_number
        && (text.starts_with(['\t', '\r'])
            || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']));
    let text = if is_formula { format!("'{text}") } else { text.to_owned() };
    if text.contains([',', ';', '\t', '"', '\r', '\n']) || text.is_empty() && width == 1 {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}
