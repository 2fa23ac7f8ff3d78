//! Keyword search, and suggestions.

use crate::failure::{Failure, Reply};
use crate::reading::{Freshness, Language, Reader};
use crate::request::{self, Parameters, Query, check_length};
use axum::http::{HeaderValue, header};
use pathloom::{Cancel, Error, ErrorKind, SearchOptions, TableFormat};
use serde::Deserialize;
use std::time::Duration;
use utoipa::IntoParams;

/// The most rows in one page of a result.
const MOST_ROWS: usize = 10_000;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Words {
    /// Any text of at most 2,000 characters.
    q: String,
    /// The most results to give; 10 by default.
    #[serde(default, deserialize_with = "request::limit")]
    #[param(minimum = 1, maximum = 1000)]
    limit: Option<usize>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Steering {
    /// Whether the last word may be only half typed.
    #[serde(default, deserialize_with = "request::flag")]
    complete: bool,
    /// The id of another reading of the same words, to run instead of the likeliest. One from
    /// the outline runs whatever the words are.
    reading: Option<String>,
    /// The place of the column to sort by, from 0.
    sort: Option<usize>,
    /// Whether that sort puts the greatest first.
    #[serde(default, deserialize_with = "request::flag")]
    descending: bool,
}

impl Steering {
    fn apply(self, parameters: &Parameters, options: &mut SearchOptions) -> pathloom::Result<()> {
        (options.complete, options.reading) = (self.complete, self.reading);
        (options.sort, options.descending) = (self.sort, self.descending);
        let filters = parameters.all("filter");
        options.filters = filters.iter().map(|own| own.parse()).collect::<Result<_, _>>()?;
        options.columns = parameters.all("column");
        Ok(())
    }
}

/// The parameters that repeat, which are only described here.
#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
#[expect(dead_code, reason = "they are read through `Parameters`")]
struct Branches {
    /// Narrows a list: `FACET=TERM` or `FACET:LEAST..GREATEST`. Repeats for each filter.
    filter: Option<Vec<String>>,
    /// The id of a relation to add to a list. Repeats for each column.
    column: Option<Vec<String>>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Download {
    /// `csv`, which is the default, or `tsv`.
    format: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Wanted {
    /// The most rows in a page of the result; 20 by default.
    #[param(minimum = 0, maximum = 10000)]
    rows: Option<usize>,
    /// The result's `next`, for the following page.
    after: Option<String>,
    /// The place of a row among all rows, from 0. The page then starts at it, and the answers are
    /// the evidence for it alone.
    row: Option<usize>,
    /// Whether to give the parts of the reading, a chart and facets.
    #[serde(default, deserialize_with = "request::flag")]
    view: bool,
    /// Whether to say what the words may mean, and how each reading scores.
    #[serde(default, deserialize_with = "request::flag")]
    explain: bool,
}

impl Words {
    fn options(&self, timeout: Duration, cancel: Cancel) -> pathloom::Result<SearchOptions> {
        check_length("q", &self.q)?;
        let mut options = SearchOptions::default();
        options.limit = self.limit.unwrap_or(options.limit);
        (options.timeout, options.cancel) = (Some(timeout), cancel);
        Ok(options)
    }
}

/// Answers keywords or a question with a table, and the triples that prove its first rows.
#[utoipa::path(get, path = "/api/search", params(Words, Steering, Branches, Wanted, Language, Freshness),
    responses((status = OK, body = pathloom::Answers)))]
pub(super) async fn search(
    Query(words): Query<Words>,
    Query(steering): Query<Steering>,
    Query(wanted): Query<Wanted>,
    parameters: Parameters,
    reader: Reader,
) -> Reply {
    let timeout = reader.0.options.timeout;
    let reply = reader.json(move |graph, cancel| {
        let mut options = words.options(timeout, cancel)?;
        steering.apply(&parameters, &mut options)?;
        (options.rows, options.row) = (wanted.rows.unwrap_or(options.rows), wanted.row);
        (options.after, options.view, options.explain) =
            (wanted.after, wanted.view, wanted.explain);
        if options.rows > MOST_ROWS {
            return Err(Error::new(
                ErrorKind::Invalid,
                format!("rows: at most {MOST_ROWS}, not {}", options.rows),
            ));
        }
        graph.search(&words.q, &options)
    });
    reply.await
}

/// All rows of a search's result, as a file for a spreadsheet.
#[utoipa::path(get, path = "/api/search/table",
    params(Words, Steering, Branches, Download, Language, Freshness),
    responses((status = OK, content((String = "text/csv"), (String = "text/tab-separated-values")))))]
pub(super) async fn table(
    Query(words): Query<Words>,
    Query(steering): Query<Steering>,
    Query(download): Query<Download>,
    parameters: Parameters,
    reader: Reader,
) -> Reply {
    let (format, content_type, file) = match download.format.as_deref() {
        None | Some("csv") => {
            (TableFormat::Csv, "text/csv; charset=utf-8", "attachment; filename=\"result.csv\"")
        }
        Some("tsv") => (
            TableFormat::Tsv,
            "text/tab-separated-values; charset=utf-8",
            "attachment; filename=\"result.tsv\"",
        ),
        Some(other) => return Err(Failure::invalid(format!("format: csv or tsv, not {other:?}"))),
    };
    let timeout = reader.0.options.timeout;
    let reply = reader.stream(move |graph, cancel, out| {
        let mut options = words.options(timeout, cancel)?;
        steering.apply(&parameters, &mut options)?;
        (out.content_type, options.rows) = (content_type, 0);
        let found = graph.write_search(&words.q, &options, format, out)?;
        let (kind, cause) = match found.result {
            Some(_) => return Ok(()),
            None if found.truncated => (ErrorKind::Limit, "the search takes too much work"),
            None => (ErrorKind::NotFound, "nothing matches these words"),
        };
        Err(Error::new(kind, cause).into())
    });
    let mut response = reply.await?;
    response.headers_mut().insert(header::CONTENT_DISPOSITION, HeaderValue::from_static(file));
    Ok(response)
}

/// Completes the name, the kind or the relation that is being typed.
#[utoipa::path(get, path = "/api/suggest", params(Words, Language, Freshness),
    responses((status = OK, body = pathloom::Suggestions)))]
pub(super) async fn suggest(Query(words): Query<Words>, reader: Reader) -> Reply {
    let timeout = reader.0.options.timeout;
    reader
        .json(move |graph, cancel| graph.suggest(&words.q, &words.options(timeout, cancel)?))
        .await
}
