//! The routes, and the layers around them.

mod browse;
mod connections;
mod edit;
mod graph_store;
mod openapi;
mod page;
mod paths;
mod search;
mod sparql;
mod status;

pub(crate) use browse::OverviewCache;

use crate::failure::Failure;
use crate::service::Shared;
use crate::{gate, metrics};
use axum::Router;
use axum::http::{Method, StatusCode};
use axum::middleware::from_fn_with_state;
use axum::routing::{get, post};
use tower_http::compression::predicate::{NotForContentType, Predicate, SizeAbove};
use tower_http::compression::{CompressionLayer, CompressionLevel};

/// A smaller body goes out in the first flight of packets anyway, so it is not compressed.
const COMPRESSED_FROM: u64 = 8 << 10;

pub(crate) fn router(service: Shared) -> pathloom::Result<Router> {
    use graph_store::{add, delete, download, replace};
    let store = get(download).put(replace).post(add).delete(delete);
    let sparql = get(sparql::get).post(sparql::post);
    let mut router = Router::new()
        .route("/api/search", get(search::search))
        .route("/api/search/table", get(search::table))
        .route("/api/suggest", get(search::suggest))
        .route("/api/paths/node", get(paths::through))
        .route("/api/paths/final", get(paths::ending))
        .route("/api/paths/show", get(paths::show))
        .route("/api/paths/intersect", get(paths::intersect))
        .route("/api/paths/intersecting", get(paths::intersecting))
        .route("/api/paths/cut", get(paths::cut))
        .route("/api/paths/templates", get(paths::templates))
        .route("/api/paths/list", get(paths::list))
        .route("/api/paths/junctions", get(paths::junctions))
        .route("/api/paths/between", get(connections::between))
        .route("/api/paths/match", get(connections::matching))
        .route("/api/entity", get(browse::entity))
        .route("/api/outline", get(browse::outline))
        .route("/api/overview", get(browse::overview))
        .route("/api/labels", get(browse::labels).post(browse::posted_labels))
        .route("/api/notes", post(browse::notes))
        .route("/api/stats", get(status::stats))
        .route("/api/server", get(status::server))
        .route("/api/edit", post(edit::edit))
        .route("/sparql", sparql.clone())
        .route("/sparql/", sparql)
        .route("/store", store.clone())
        .route("/store/", store.clone())
        .route("/store/{*graph}", store)
        .route("/openapi.json", get(openapi::document))
        .route("/healthz", get(status::health))
        .route("/metrics", get(status::metrics))
        .method_not_allowed_fallback(wrong_method)
        .fallback(page::file);
    if let Some(cors) = gate::cors(&service.options.cors)? {
        router = router.layer(cors);
    }
    let worthwhile = SizeAbove::new(COMPRESSED_FROM).and(NotForContentType::IMAGES);
    Ok(router
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest).compress_when(worthwhile))
        .layer(from_fn_with_state(service.clone(), gate::guard))
        .layer(from_fn_with_state(service.clone(), metrics::observe))
        .with_state(service))
}

async fn wrong_method(method: Method) -> Failure {
    let message = format!("this route does not take {method}; the Allow header says what it takes");
    Failure::new(StatusCode::METHOD_NOT_ALLOWED, "method", message)
}
