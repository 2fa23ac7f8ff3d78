//! Keyword search, and suggestions.

use crate::failure::Reply;
use crate::reading::{Freshness, Language, Reader};
use crate::request::{self, Query, check_length};
use pathloom::{Cancel, Error, ErrorKind, SearchOptions};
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
pub(super) struct Typing {
    /// Whether the last word may be only half typed.
    #[serde(default, deserialize_with = "request::flag")]
    complete: bool,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Wanted {
    /// The most rows in a page of the result; 20 by default.
    #[param(minimum = 0, maximum = 10000)]
    rows: Option<usize>,
    /// The result's `next`, for the following page.
    after: Option<String>,
    /// The id of another reading of the same words, to run instead of the likeliest.
    reading: Option<String>,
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
#[utoipa::path(get, path = "/api/search", params(Words, Typing, Wanted, Language, Freshness),
    responses((status = OK, body = pathloom::Answers)))]
pub(super) async fn search(
    Query(words): Query<Words>,
    Query(typing): Query<Typing>,
    Query(wanted): Query<Wanted>,
    reader: Reader,
) -> Reply {
    let timeout = reader.0.options.timeout;
    let reply = reader.json(move |graph, cancel| {
        let mut options = words.options(timeout, cancel)?;
        (options.complete, options.rows) = (typing.complete, wanted.rows.unwrap_or(options.rows));
        (options.after, options.reading, options.explain) =
            (wanted.after, wanted.reading, wanted.explain);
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

/// Completes the name that is being typed.
#[utoipa::path(get, path = "/api/suggest", params(Words, Language, Freshness),
    responses((status = OK, body = pathloom::Suggestions)))]
pub(super) async fn suggest(Query(words): Query<Words>, reader: Reader) -> Reply {
    let timeout = reader.0.options.timeout;
    reader
        .json(move |graph, cancel| graph.suggest(&words.q, &words.options(timeout, cancel)?))
        .await
}
