//! The OpenAPI document, made from the routes and the types that they use.

use super::{browse, connections, edit, graph_store, paths, search, sparql, status};
use crate::failure::Failure;
use crate::media::json;
use axum::response::Response;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{self, Content, Ref, RefOr, ResponseBuilder};
use utoipa::{Modify, OpenApi};

#[derive(OpenApi)]
#[openapi(
    info(title = "Pathloom", description = "Keyword search, path queries and SPARQL over an RDF graph."),
    paths(
        search::search, search::suggest,
        paths::through, paths::ending, paths::show, paths::intersect, paths::intersecting,
        paths::cut, paths::templates, paths::list, paths::junctions,
        connections::between, connections::matching,
        browse::entity, browse::overview, browse::labels, browse::posted_labels,
        sparql::get, sparql::post, edit::edit,
        graph_store::download, graph_store::replace, graph_store::add, graph_store::delete,
        status::stats, status::server, status::health, status::metrics, document,
    ),
    components(schemas(Failure, pathloom::Edit)),
    modifiers(&Conventions),
)]
struct Api;

/// What holds for every route.
struct Conventions;

impl Modify for Conventions {
    fn modify(&self, api: &mut openapi::OpenApi) {
        let token = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
        api.components.get_or_insert_default().add_security_scheme("token", token);
        let failure = Content::new(Some(Ref::from_schema_name("Failure")));
        let failure =
            ResponseBuilder::new().description("An error").content("application/json", failure);
        let failure = RefOr::T(failure.build());
        for item in api.paths.paths.values_mut() {
            let operations = [&mut item.get, &mut item.put, &mut item.post, &mut item.delete];
            for operation in operations.into_iter().flatten() {
                let responses = &mut operation.responses.responses;
                responses.values_mut().for_each(describe);
                responses.insert("default".into(), failure.clone());
            }
        }
    }
}

/// OpenAPI 3.1 wants a description of each response, even where its schema says all.
fn describe(response: &mut RefOr<openapi::Response>) {
    if let RefOr::T(response) = response
        && response.description.is_empty()
    {
        response.description = "Success".into();
    }
}

/// This document.
#[utoipa::path(get, path = "/openapi.json", responses((status = OK, body = Object)))]
pub(super) async fn document() -> Response {
    json(&Api::openapi())
}
