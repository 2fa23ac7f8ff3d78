//! The files of the page. A release build holds them; a debug build reads them from `web/public`.

use crate::failure::{Failure, Reply};
use axum::http::{HeaderMap, Method, StatusCode, Uri, header};
use axum::response::IntoResponse;
use rust_embed::Embed;

#[derive(Embed)]
#[cfg_attr(not(without_links), folder = "page")]
#[cfg_attr(without_links, folder = "../../web/public")]
struct Page;

pub(super) async fn file(method: Method, uri: Uri, headers: HeaderMap) -> Reply {
    let name = match uri.path().strip_prefix('/') {
        Some("") | None => "index.html",
        Some(name) => name,
    };
    let is_plain = |part: &str| {
        part.starts_with(|c: char| c.is_ascii_alphanumeric()) && !part.contains(['\\', ':'])
    };
    let file = name.split('/').all(is_plain).then(|| Page::get(name)).flatten();
    let file = file.ok_or_else(|| {
        Failure::not_found(format!("there is nothing at {}; see /openapi.json", uri.path()))
    })?;
    if !matches!(method, Method::GET | Method::HEAD) {
        let failure = super::wrong_method(method).await;
        return Ok(([(header::ALLOW, "GET,HEAD")], failure).into_response());
    }
    let hash = file.metadata.sha256_hash();
    let hash: String = hash[..12].iter().map(|byte| format!("{byte:02x}")).collect();
    // Weak, because the compressed file has the same tag.
    let tag = [(header::ETAG, format!("W/\"{hash}\""))];
    let known = headers.get(header::IF_NONE_MATCH).and_then(|tags| tags.to_str().ok());
    if known.is_some_and(|tags| tags == "*" || tags.contains(&hash)) {
        return Ok((StatusCode::NOT_MODIFIED, tag).into_response());
    }
    Ok((tag, [(header::CONTENT_TYPE, media_type(name))], file.data).into_response())
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next().unwrap_or_default() {
        "html" => "text/html; charset=utf-8",
        "js" | "mjs" => "text/javascript; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "txt" => "text/plain; charset=utf-8",
        "json" => "application/json",
        "webmanifest" => "application/manifest+json",
        "xml" => "application/xml",
        "svg" => "image/svg+xml",
        "png" => "image/png",
        "ico" => "image/x-icon",
        "woff2" => "font/woff2",
        _ => "application/octet-stream",
    }
}
