//! Who may ask, who may write, and what a browser may do with a reply.

use crate::Options;
use crate::failure::{Failure, Reply};
use crate::reading::VERSION;
use crate::service::Shared;
use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode, Uri, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::prelude::{BASE64_STANDARD, Engine};
use pathloom::{Error, ErrorKind, Result};
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;
use subtle::ConstantTimeEq;
use tower_http::cors::{AllowOrigin, CorsLayer};

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self' data:; font-src 'self'; connect-src 'self'; manifest-src 'self'; \
    form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

/// The headers of every reply that does not set its own.
static HEADERS: [(HeaderName, HeaderValue); 4] = [
    (header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY)),
    (header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff")),
    (header::REFERRER_POLICY, HeaderValue::from_static("no-referrer")),
    (header::CACHE_CONTROL, HeaderValue::from_static("no-cache")),
];

pub(crate) struct Gate {
    /// The host names allowed beside the loopback ones, or `None` if all are.
    hosts: Option<Vec<String>>,
    token: Option<String>,
    address: SocketAddr,
}

impl Gate {
    pub(crate) fn new(options: &Options, address: SocketAddr) -> Result<Self> {
        let token = options.write_token.clone();
        let is_sendable = |token: &String| token.bytes().all(|byte| byte.is_ascii_graphic());
        if token.as_ref().is_some_and(|token| token.is_empty() || !is_sendable(token)) {
            let message = "the token for writes must be printable ASCII without spaces";
            return Err(Error::new(ErrorKind::Invalid, message));
        }
        let name = |host: &String| match host.parse::<Authority>() {
            Ok(authority) => Ok(authority.host().to_ascii_lowercase()),
            Err(_) => Err(Error::new(ErrorKind::Invalid, format!("{host:?} is not a host name"))),
        };
        let hosts = options.hosts.iter().map(name).collect::<Result<Vec<_>>>()?;
        let is_checked = address.ip().to_canonical().is_loopback() || !hosts.is_empty();
        Ok(Self { hosts: is_checked.then_some(hosts), token, address })
    }

    /// A page elsewhere can point its own name at this machine, but cannot forge `Host`.
    fn check_host(&self, headers: &HeaderMap) -> Reply<()> {
        let (Some(hosts), true) = (&self.hosts, headers.contains_key(header::HOST)) else {
            return Ok(());
        };
        let name = authority(headers).map(|authority| authority.host().to_ascii_lowercase());
        match name.as_deref().unwrap_or_default().trim_end_matches('.') {
            name if is_loopback(name) || hosts.iter().any(|host| host == name) => Ok(()),
            name => Err(forbidden(&format!(
                "this server does not answer to the name {name:?}; \
                 use localhost, or start it with --allow-host NAME"
            ))),
        }
    }

    /// Fails unless writes are on and the request has the token.
    pub(crate) fn authorize(&self, headers: &HeaderMap) -> Reply<()> {
        let token = self.token.as_ref().ok_or_else(|| {
            forbidden("this server is read-only; writes need --allow-writes and PATHLOOM_TOKEN")
        })?;
        // A browser that has been given a Basic password sends it along with any site's form.
        let is_foreign =
            headers.get(header::ORIGIN).is_some_and(|origin| *origin != self.url(headers, ""));
        let given = headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok());
        let message = match given.and_then(|value| offered_token(value, !is_foreign)) {
            Some(given) if given.ct_eq(token.as_bytes()).into() => {
                return Ok(());
            }
            Some(_) => "the token is wrong",
            None if is_foreign => "a write from another site needs `Authorization: Bearer TOKEN`",
            None => {
                "a write needs the header `Authorization: Bearer TOKEN`, or the token as a Basic password"
            }
        };
        Err(Failure::new(StatusCode::UNAUTHORIZED, "unauthorized", message))
    }

    /// The URL of `path` as the client reaches it, if need be through a proxy that ends TLS.
    pub(crate) fn url(&self, headers: &HeaderMap, path: &str) -> String {
        let is_secure = headers.get("x-forwarded-proto").is_some_and(|scheme| scheme == "https");
        let host = authority(headers).map_or_else(|| self.address.to_string(), |a| a.to_string());
        format!("{}://{host}{path}", if is_secure { "https" } else { "http" })
    }
}

/// The token in an `Authorization` header. With Basic authentication, any user's name will do.
fn offered_token(value: &str, allows_basic: bool) -> Option<Vec<u8>> {
    match value.split_once(' ').map(|(scheme, rest)| (scheme.to_ascii_lowercase(), rest.trim()))? {
        (scheme, token) if scheme == "bearer" => Some(token.into()),
        (scheme, encoded) if scheme == "basic" && allows_basic => {
            let mut pair = BASE64_STANDARD.decode(encoded).ok()?;
            Some(pair.split_off(pair.iter().position(|&byte| byte == b':')? + 1))
        }
        _ => None,
    }
}

fn forbidden(message: &str) -> Failure {
    Error::new(ErrorKind::Forbidden, message).into()
}

fn authority(headers: &HeaderMap) -> Option<Authority> {
    let authority = Authority::try_from(headers.get(header::HOST)?.as_bytes()).ok()?;
    (!authority.as_str().contains('@')).then_some(authority)
}

fn is_loopback(name: &str) -> bool {
    let address = name.trim_matches(['[', ']']).parse::<IpAddr>();
    name == "localhost"
        || name.ends_with(".localhost")
        || address.is_ok_and(|address| address.to_canonical().is_loopback())
}

/// Checks `Host` on the way in, and adds the security headers on the way out.
pub(crate) async fn guard(State(service): State<Shared>, request: Request, next: Next) -> Response {
    // A browser would answer this challenge with a dialog, over the page's own.
    let may_use_basic = !request.headers().contains_key("sec-fetch-mode");
    let mut response = match service.gate.check_host(request.headers()) {
        Ok(()) => next.run(request).await,
        Err(failure) => failure.into_response(),
    };
    if may_use_basic && response.status() == StatusCode::UNAUTHORIZED {
        let challenge = HeaderValue::from_static("Basic realm=\"pathloom\"");
        response.headers_mut().append(header::WWW_AUTHENTICATE, challenge);
    }
    for (name, value) in &HEADERS {
        response.headers_mut().entry(name).or_insert_with(|| value.clone());
    }
    response
}

/// What lets the pages of `origins` call the server, if there are any.
pub(crate) fn cors(origins: &[String]) -> Result<Option<CorsLayer>> {
    let allowed = match origins {
        [] => return Ok(None),
        _ if origins.iter().any(|origin| origin == "*") => AllowOrigin::any(),
        _ => AllowOrigin::list(origins.iter().map(|o| origin(o)).collect::<Result<Vec<_>>>()?),
    };
    let layer = CorsLayer::new()
        .allow_origin(allowed)
        .allow_methods([Method::GET, Method::HEAD, Method::POST, Method::PUT, Method::DELETE])
        .allow_headers([header::ACCEPT, header::AUTHORIZATION, header::CONTENT_TYPE])
        .expose_headers([VERSION, header::RETRY_AFTER])
        .max_age(Duration::from_secs(3600));
    Ok(Some(layer))
}

/// An origin as browsers spell it.
fn origin(text: &str) -> Result<HeaderValue> {
    let spelled = text.trim_end_matches('/').to_ascii_lowercase();
    let is_origin = |uri: Uri| uri.scheme().is_some() && uri.path() == "/" && uri.query().is_none();
    let value = HeaderValue::from_str(&spelled).ok();
    value.filter(|_| spelled.parse().is_ok_and(is_origin)).ok_or_else(|| {
        let message =
            format!("{text:?} is not an origin: write one like https://example.org, or *");
        Error::new(ErrorKind::Invalid, message)
    })
}
