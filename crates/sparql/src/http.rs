//! The requests that `SERVICE` and `LOAD` make.

use pathloom_store::{Deadline, Error, ErrorKind, Result};
use std::io::Read;
use std::sync::Arc;
use ureq::Agent;
use ureq::tls::TlsConfig;

const ACCEPT: &str = "application/n-triples, text/turtle, application/rdf+xml;q=0.8, */*;q=0.1";
const REDIRECTS: u32 = 5;

pub(crate) fn agent(deadline: &Deadline, redirects: u32) -> Agent {
    #[allow(deprecated, reason = "ring lacks post-quantum keys, but builds without cmake")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(provider).build();
    let config = Agent::config_builder().tls_config(tls).max_redirects(redirects);
    config.timeout_global(deadline.remaining()).build().into()
}

/// An RDF document that is arriving.
pub struct Download {
    /// What the server says it is.
    pub media_type: Option<String>,
    /// Its bytes. Reading fails past the deadline or the most bytes allowed.
    pub body: Box<dyn Read + Send>,
}

/// Asks for the RDF document at `url`.
pub fn download(url: &str, deadline: &Deadline, most_bytes: u64) -> Result<Download> {
    let response = agent(deadline, REDIRECTS).get(url).header("Accept", ACCEPT).call();
    deadline.check()?;
    let failed = |cause| Error::new(ErrorKind::Io, format!("LOAD <{url}> failed: {cause}"));
    let body = response.map_err(failed)?.into_body();
    let media_type = body.mime_type().map(str::to_owned);
    Ok(Download { media_type, body: Box::new(body.into_with_config().limit(most_bytes).reader()) })
}
