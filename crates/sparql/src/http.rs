//! The requests that `SERVICE`, `LOAD` and the copying of an endpoint make.

use pathloom_store::{Deadline, Error, ErrorKind, Result};
use std::io::Read;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;
use ureq::Agent;
use ureq::config::RedirectAuthHeaders;
use ureq::http::Uri;
use ureq::tls::TlsConfig;

const ACCEPT: &str = "application/n-triples, text/turtle, application/rdf+xml;q=0.8, */*;q=0.1";
const REDIRECTS: u32 = 5;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);

/// A client for `url`, to which no status is an error. It takes the environment's proxy, unless
/// the URL is of this machine.
pub fn agent(url: &str, timeout: Option<Duration>, redirects: u32) -> Agent {
    #[allow(deprecated, reason = "ring lacks post-quantum keys, but builds without cmake")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config = Agent::config_builder()
        .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(provider).build())
        .user_agent(concat!("pathloom/", env!("CARGO_PKG_VERSION")))
        .http_status_as_error(false)
        .max_redirects(redirects)
        .redirect_auth_headers(RedirectAuthHeaders::SameHost)
        .timeout_connect(Some(CONNECT_TIMEOUT))
        .timeout_global(timeout);
    let is_local = url.parse::<Uri>().is_ok_and(|uri| uri.host().is_some_and(is_loopback));
    if is_local { config.proxy(None) } else { config }.build().into()
}

fn is_loopback(host: &str) -> bool {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host == "localhost" || address.is_ok_and(|address| address.is_loopback())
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
    let agent = agent(url, deadline.remaining(), REDIRECTS);
    let response = agent.get(url).header("Accept", ACCEPT).call();
    deadline.check()?;
    let failed = |cause: String| Error::new(ErrorKind::Io, format!("LOAD <{url}> failed: {cause}"));
    let response = response.map_err(|cause| failed(cause.to_string()))?;
    if !response.status().is_success() {
        return Err(failed(format!("it answered {}", response.status())));
    }
    let body = response.into_body();
    let media_type = body.mime_type().map(str::to_owned);
    Ok(Download { media_type, body: Box::new(body.into_with_config().limit(most_bytes).reader()) })
}
