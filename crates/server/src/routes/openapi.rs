//! The OpenAPI document, made from the routes and the types that they use.

use super::{browse, connections, edit, graph_store, paths, search, sparql, status};
use crate::failure::{Failure, Reply};
use crate::media::json;
use serde_json::{Value, json};
use utoipa::OpenApi;

#[derive(OpenApi)]
#[openapi(
    info(
        title = "Pathloom",
        description = "Keyword search, path queries and SPARQL over an RDF graph."
    ),
    paths(
        search::search,
        search::table,
        search::suggest,
        paths::through,
        paths::ending,
        paths::show,
        paths::intersect,
        paths::intersecting,
        paths::cut,
        paths::templates,
        paths::list,
        paths::junctions,
        connections::between,
        connections::matching,
        browse::entity,
        browse::outline,
        browse::overview,
        browse::labels,
        browse::posted_labels,
        browse::notes,
        sparql::get,
        sparql::post,
        edit::edit,
        graph_store::download,
        graph_store::replace,
        graph_store::add,
        graph_store::delete,
        status::stats,
        status::server,
        status::health,
        status::metrics,
        document,
    ),
    components(schemas(Failure, pathloom::Edit))
)]
struct Api;

/// What holds for every operation. Its name and tag come from its route, since generated clients
/// depend on them and the names of Rust's functions and modules are free to change.
fn complete(operation: &mut Value, method: &str, path: &str) {
    let route = path.trim_start_matches("/api").trim_start_matches('/');
    operation["operationId"] = format!("{method}_{}", route.replace(['/', '.'], "_")).into();
    operation["tags"] = json!([match route.split('/').next().unwrap_or_default() {
        own @ ("paths" | "sparql" | "store" | "edit") => own,
        "search" | "suggest" | "entity" | "labels" | "notes" | "overview" => "search",
        _ => "status",
    }]);
    let responses = &mut operation["responses"];
    for response in responses.as_object_mut().into_iter().flat_map(|all| all.values_mut()) {
        // OpenAPI wants a description of each response, even where its schema says all.
        if response["description"].as_str().is_none_or(str::is_empty) {
            response["description"] = "Success".into();
        }
    }
    let failure = json!({"application/json": {"schema": {"$ref": "#/components/schemas/Failure"}}});
    responses["default"] = json!({"description": "An error", "content": failure});
}

/// This document.
#[utoipa::path(get, path = "/openapi.json", responses((status = OK, body = Object)))]
pub(super) async fn document() -> Reply {
    // utoipa sees through the alias `pathloom::Labels`, and names the schema after its type.
    let text = Api::openapi().to_json().map_err(Failure::internal)?.replace("BTreeMap", "Labels");
    let mut api: Value = serde_json::from_str(&text).map_err(Failure::internal)?;
    api["components"]["securitySchemes"] = json!({"token": {"type": "http", "scheme": "bearer"}});
    for (path, operations) in api["paths"].as_object_mut().into_iter().flatten() {
        for (method, operation) in operations.as_object_mut().into_iter().flatten() {
            complete(operation, method, path);
        }
    }
    Ok(json(&api))
}
