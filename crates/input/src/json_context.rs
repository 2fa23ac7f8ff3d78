//! The remote JSON-LD contexts that are known without a network.

use oxrdfio::{JsonLdProfileSet, LoadedDocument, RdfFormat};
use std::error::Error;

pub(crate) const REFUSAL: &str = "remote contexts are not fetched: put the context into the file";

/// It leaves out the published context's coercions to IRIs and dates, which would make an error of
/// each empty or templated address that a page holds.
const SCHEMA_ORG: &str = r#"{"@context": {
    "@vocab": "http://schema.org/", "schema": "http://schema.org/", "id": "@id", "type": "@type"
}}"#;

pub(crate) fn load(url: &str) -> Result<LoadedDocument, Box<dyn Error + Send + Sync>> {
    if !is_schema_org(url) {
        return Err(REFUSAL.into());
    }
    let format = RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() };
    Ok(LoadedDocument { url: url.into(), content: SCHEMA_ORG.into(), format })
}

fn is_schema_org(url: &str) -> bool {
    let url = url.to_ascii_lowercase();
    let rest = url.strip_prefix("https://").or(url.strip_prefix("http://")).unwrap_or_default();
    let path = rest.strip_prefix("www.").unwrap_or(rest).strip_prefix("schema.org");
    matches!(path, Some("" | "/" | "/docs/jsonldcontext.json" | "/docs/jsonldcontext.jsonld"))
}
