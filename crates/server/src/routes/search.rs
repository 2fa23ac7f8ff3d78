//! Keyword search, and suggestions.

use crate::failure::Reply;
use crate::reading::{Freshness, Language, Reader};
use crate::request::{self, Query, check_length};
use pathloom::{Cancel, SearchOptions};
use serde::Deserialize;
use std::time::Duration;
use utoipa::IntoParams;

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

impl Words {
    fn options(&self, timeout: Duration, cancel: Cancel) -> pathloom::Result<SearchOptions> {
        check_length("q", &self.q)?;
        let mut options = SearchOptions::default();
        options.limit = self.limit.unwrap_or(options.limit);
        (options.timeout, options.cancel) = (Some(timeout), cancel);
        Ok(options)
    }
}

/// Shows how the things that the words name are connected.
#[utoipa::path(get, path = "/api/search", params(Words, Typing, Language, Freshness),
    responses((status = OK, body = pathloom::Answers)))]
pub(super) async fn search(
    Query(words): Query<Words>,
    Query(typing): Query<Typing>,
    reader: Reader,
) -> Reply {
    let timeout = reader.0.options.timeout;
    let reply = reader.json(move |graph, cancel| {
        let mut options = words.options(timeout, cancel)?;
        options.complete = typing.complete;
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
