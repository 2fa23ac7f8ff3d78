//! The JSON-LD contexts that a document names by URL. None is fetched.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use oxrdfio::{JsonLdProfileSet, LoadedDocument, RdfFormat};
use percent_encoding::percent_decode_str;

use super::measure::measure;
use crate::compression::Stream;
use crate::entry::Place;

pub(super) const REFUSAL: &str = "remote contexts are not fetched: put the context into the file, \
                                  or name a copy of it with --context URL=FILE";
const MAX_CONTEXT_BYTES: u64 = 16 << 20;

/// It leaves out the published context's coercions to IRIs and dates, which would make an error of
/// each empty or templated address that a page holds.
const SCHEMA_ORG: &str = r#"{"@context": {
    "@vocab": "http://schema.org/", "schema": "http://schema.org/", "id": "@id", "type": "@type"
}}"#;

type Failure = Box<dyn Error + Send + Sync>;

/// Where one document's contexts may be.
pub(super) struct Contexts {
    pub(super) named: BTreeMap<String, PathBuf>,
    pub(super) place: Option<Place>,
    pub(super) base: Option<String>,
    /// The URLs that were taken to be a file of the same name beside the document.
    pub(super) guessed: Mutex<BTreeSet<String>>,
}

impl Contexts {
    pub(super) fn load(&self, url: &str) -> Result<LoadedDocument, Failure> {
        let is_meant =
            |(named, _): &(&String, _)| named.trim_end_matches('/') == url.trim_end_matches('/');
        let content = match self.named.iter().find(is_meant) {
            Some((_, path)) => {
                let file =
                    File::open(path).map_err(|cause| format!("{}: {cause}", path.display()))?;
                read(Box::new(file))?
            }
            None if is_schema_org(url) => SCHEMA_ORG.into(),
            None => match self.beside(url) {
                Some(file) => read(file)?,
                None if url.starts_with("file:") && self.place.is_some() => {
                    return Err("there is no such file".into());
                }
                None => return Err(REFUSAL.into()),
            },
        };
        let format = RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() };
        Ok(LoadedDocument { url: url.into(), content, format })
    }

    /// The file that lies to the document as `url` does to its base, or else one of the same name.
    fn beside(&self, url: &str) -> Option<Stream> {
        let (place, path) = (self.place.as_ref()?, url.split(['?', '#']).next()?);
        let open = |relative: &str| place.beside(&percent_decode_str(relative).decode_utf8().ok()?);
        let related = self.base.as_deref().and_then(|base| relative(base, path));
        related.and_then(|relative| open(&relative)).or_else(|| {
            let name = path
                .rsplit('/')
                .next()
                .filter(|name| !name.contains('%') && !place.is_named(name))?;
            let file = open(name)?;
            self.guessed.lock().unwrap_or_else(PoisonError::into_inner).insert(url.into());
            Some(file)
        })
    }
}

/// The way from `base` to `url`, if they have one scheme and host.
fn relative(base: &str, url: &str) -> Option<String> {
    let (from, to) =
        (Vec::from_iter(base.rsplit_once('/')?.0.split('/')), Vec::from_iter(url.split('/')));
    let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
    (shared >= 3).then(|| "../".repeat(from.len() - shared) + &to[shared..].join("/"))
}

fn read(stream: Stream) -> Result<Vec<u8>, Failure> {
    let mut text = Vec::new();
    crate::encoding::decode(stream, None)?.take(MAX_CONTEXT_BYTES + 1).read_to_end(&mut text)?;
    if text.len() as u64 > MAX_CONTEXT_BYTES {
        return Err(format!("the context is over {} MiB", MAX_CONTEXT_BYTES >> 20).into());
    }
    match measure(&text) {
        Ok(_) => Ok(text),
        Err(fault) => Err(fault.cause.into()),
    }
}

/// Pages also write it without its scheme, which makes it a relative address.
fn is_schema_org(url: &str) -> bool {
    let url = url.trim_end_matches(['#', ' ']).trim_end_matches("%20").to_ascii_lowercase();
    let rest = url.strip_prefix("https://").or(url.strip_prefix("http://")).unwrap_or_default();
    let path = rest.strip_prefix("www.").unwrap_or(rest).strip_prefix("schema.org");
    matches!(path, Some("" | "/" | "/docs/jsonldcontext.json" | "/docs/jsonldcontext.jsonld"))
        || url.starts_with("file:") && url.trim_end_matches('/').ends_with("/schema.org")
}
