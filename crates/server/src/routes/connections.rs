//! Routes between two nodes, and routes that match a pattern.

use super::paths::Paging;
use crate::failure::Reply;
use crate::reading::{Freshness, Language, Reader};
use crate::request::{self, Query};
use pathloom::{RouteOptions, Routes};
use serde::Deserialize;
use utoipa::IntoParams;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Between {
    /// A term, or keywords that name an entity.
    from: String,
    /// Another.
    to: String,
    /// The most edges in a route; 6 by default.
    max_length: Option<u32>,
    /// Follow edges only from subject to object.
    #[serde(default, deserialize_with = "request::flag")]
    directed: bool,
    /// Also list routes that go up to a class and down to another member.
    #[serde(default, deserialize_with = "request::flag")]
    through_classes: bool,
    /// Also list routes through a value that two nodes share.
    #[serde(default, deserialize_with = "request::flag")]
    through_literals: bool,
    /// List only the routes that say something, the most telling first: none through bookkeeping,
    /// and one for each sequence of things.
    #[serde(default, deserialize_with = "request::flag")]
    meaningful: bool,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Matching {
    /// A term, or keywords that name an entity; `?` or nothing for any node.
    from: Option<String>,
    /// A path pattern.
    pattern: String,
    /// Like `from`.
    to: Option<String>,
    /// The most edges in a route.
    max_length: Option<u32>,
}

fn options(paging: Query<Paging>, max_length: Option<u32>, reader: &Reader) -> RouteOptions {
    let (page, mut options) = (paging.page(), RouteOptions::default());
    (options.limit, options.after) = (page.limit, page.after);
    (options.max_length, options.timeout) = (max_length, Some(reader.0.options.timeout));
    options
}

/// The connections between two nodes: all of them, shortest first, or the meaningful ones.
#[utoipa::path(get, path = "/api/paths/between", params(Between, Paging, Language, Freshness),
    responses((status = OK, body = Routes)))]
pub(super) async fn between(
    Query(ends): Query<Between>,
    paging: Query<Paging>,
    reader: Reader,
) -> Reply {
    let mut options = options(paging, ends.max_length, &reader);
    options.directed = ends.directed;
    options.meaningful = ends.meaningful;
    options.through_classes = ends.through_classes;
    options.through_literals = ends.through_literals;
    let reply = reader.slow_json(move |graph, cancel| {
        options.cancel = cancel;
        graph.routes_between(&ends.from, &ends.to, &options)
    });
    reply.await
}

/// The routes that match a pattern, shortest first.
#[utoipa::path(get, path = "/api/paths/match", params(Matching, Paging, Language, Freshness),
    responses((status = OK, body = Routes)))]
pub(super) async fn matching(
    Query(query): Query<Matching>,
    paging: Query<Paging>,
    reader: Reader,
) -> Reply {
    let mut options = options(paging, query.max_length, &reader);
    let [from, to] = [query.from, query.to]
        .map(|end| end.filter(|end| !end.is_empty()).unwrap_or_else(|| "?".into()));
    let reply = reader.slow_json(move |graph, cancel| {
        options.cancel = cancel;
        graph.routes_matching(&from, &query.pattern, &to, &options)
    });
    reply.await
}
