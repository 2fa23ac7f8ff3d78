//! The maintenance procedures.

use crate::failure::Reply;
use crate::media::json;
use crate::reading::versioned;
use crate::request::{WRITE_BODY, parse_json, read_body};
use crate::service::Shared;
use axum::body::Body;
use axum::extract::State;
use axum::http::HeaderMap;
use axum::response::Response;
use pathloom::{Edit, EditReport};
use utoipa::openapi::RefOr;
use utoipa::openapi::schema::{ArrayBuilder, OneOfBuilder, Ref, Schema};

/// One edit, or a list of them.
struct Edits;

impl utoipa::PartialSchema for Edits {
    fn schema() -> RefOr<Schema> {
        let edit = || Ref::from_schema_name("Edit");
        OneOfBuilder::new().item(edit()).item(ArrayBuilder::new().items(edit())).into()
    }
}

impl utoipa::ToSchema for Edits {}

/// Makes one edit, or a list of them in order, as one durable transaction.
#[utoipa::path(post, path = "/api/edit", security(("token" = [])), request_body = Edits,
    responses((status = OK, body = EditReport)))]
pub(super) async fn edit(State(service): State<Shared>, headers: HeaderMap, body: Body) -> Reply {
    service.gate.authorize(&headers)?;
    let body = read_body(body, WRITE_BODY).await?;
    // An untagged enum would do, but its errors do not say what is wrong.
    let edits: Vec<Edit> = match body.trim_ascii_start().first() {
        Some(b'[') => parse_json(&body)?,
        _ => vec![parse_json(&body)?],
    };
    service.write(move |store, _| store.edit(&edits)).await.map(reported)
}

pub(super) fn reported(report: EditReport) -> Response {
    versioned(json(&report), report.version)
}
