//! How the store and the server are doing.

use crate::failure::{Failure, Reply};
use crate::media::json;
use crate::reading::{Freshness, Reader};
use crate::service::Shared;
use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use std::time::Duration;
use utoipa::ToSchema;

/// What this server lets a client do.
#[derive(Serialize, ToSchema)]
struct Abilities {
    /// Whether it takes writes, given the token.
    writes: bool,
}

/// The store's counts.
#[utoipa::path(get, path = "/api/stats", params(Freshness), responses((status = OK, body = pathloom::Stats)))]
pub(super) async fn stats(reader: Reader) -> Reply {
    reader.json(|snapshot, _| snapshot.stats()).await
}

/// What this server lets a client do.
#[utoipa::path(get, path = "/api/server", responses((status = OK, body = Abilities)))]
pub(super) async fn server(State(service): State<Shared>) -> Response {
    json(&Abilities { writes: service.options.write_token.is_some() })
}

/// Says that the server is alive, however busy it is.
#[utoipa::path(get, path = "/healthz", responses((status = OK, body = String)))]
pub(super) async fn health() -> &'static str {
    "ok\n"
}

/// Counts of requests, queues and the store, in Prometheus's text format.
#[utoipa::path(get, path = "/metrics", responses((status = OK, body = String)))]
pub(super) async fn metrics(State(service): State<Shared>) -> Reply {
    // It joins no queue and waits little for the store, since it is most wanted when they fail.
    let store = service.store.clone();
    let stats = tokio::task::spawn_blocking(move || store.snapshot()?.stats());
    let stats = tokio::time::timeout(Duration::from_secs(2), stats).await;
    let stats = stats.ok().and_then(|stats| stats.ok()?.ok());
    let text = crate::metrics::render(&service, stats.as_ref()).map_err(Failure::internal)?;
    Ok(([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], text).into_response())
}
