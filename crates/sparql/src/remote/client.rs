//! Requests to one server: each reply is whole, or is a failure.

use super::address::Address;
use super::{digits, results};
use oxrdf::Term;
use pathloom_store::{Deadline, Error, Result};
use std::io::Read;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant, SystemTime};
use ureq::config::RedirectAuthHeaders;
use ureq::http::{HeaderMap, HeaderValue, Response, StatusCode};
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Body, ResponseExt};

const ROWS: &str = "application/sparql-results+json, application/sparql-results+xml;q=0.9";
const GRAPH: &str = "application/n-triples, text/turtle, application/rdf+xml;q=0.8, \
                     application/ld+json;q=0.7, */*;q=0.1";
const USER_AGENT_VARIABLE: &str = "PATHLOOM_USER_AGENT";
const ATTEMPTS: u32 = 5;
/// Doubles with each attempt.
const FIRST_PAUSE: Duration = Duration::from_millis(250);
/// If a server asks for a longer pause, the request fails and says so.
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
const REDIRECTS: u32 = 5;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);
/// For a request that has no other deadline.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(300);

/// Mozilla's authorities, and the system's or those of `SSL_CERT_FILE` and `SSL_CERT_DIR`.
static AUTHORITIES: LazyLock<RootCerts> = LazyLock::new(|| {
    let system = rustls_native_certs::load_native_certs().certs;
    let all = webpki_root_certs::TLS_SERVER_ROOT_CERTS.iter().chain(&system);
    RootCerts::from(all.map(|der| Certificate::from_der(der).to_owned()))
});

/// How to ask.
pub struct Settings {
    /// The `User-Agent`, in place of the variable's or Pathloom's own.
    pub user_agent: Option<String>,
    /// It bounds the pauses too.
    pub deadline: Deadline,
    /// The most bytes in a reply, which is held until it is whole so that it can be asked for again.
    pub most_bytes: u64,
    /// Whether it is for `SERVICE`, whose queries are sent by POST, and which follows no redirect,
    /// since that could lead to an endpoint that is not allowed.
    pub is_service: bool,
}

/// Why a request gave nothing. The cause may hold secrets until [`Client::describe`] has seen it.
pub struct Failure {
    /// What went wrong.
    pub cause: String,
    /// The least time to wait, if trying again may help.
    pause: Option<Duration>,
}

impl Failure {
    pub(super) fn passing(cause: String) -> Self {
        Self { cause, pause: Some(Duration::ZERO) }
    }
}

impl From<String> for Failure {
    fn from(cause: String) -> Self {
        Self { cause, pause: None }
    }
}

impl From<ureq::Error> for Failure {
    fn from(error: ureq::Error) -> Self {
        use ureq::Error::{BodyExceedsLimit, ConnectionFailed, Io, Protocol, Timeout};
        let cause = error.to_string();
        match error {
            _ if cause.contains("UnknownIssuer") => {
                format!("{cause}: add its authority to the system's, or name it in SSL_CERT_FILE")
                    .into()
            }
            BodyExceedsLimit(most) => {
                format!("its answer is over the limit of {most} bytes").into()
            }
            Io(error) if error.kind() == std::io::ErrorKind::InvalidData => cause.into(),
            Io(_) | Timeout(_) | ConnectionFailed | Protocol(_) => Self::passing(cause),
            _ => cause.into(),
        }
    }
}

/// The result of a `SELECT`. Its IRIs and language tags are as the server wrote them, valid or not.
/// Its blank nodes have valid labels, which hold only within it.
pub struct Rows {
    /// A cell for each variable that was asked for.
    pub rows: Vec<Vec<Option<Term>>>,
    /// The server says that it gives no more rows than these in one reply.
    pub is_capped: bool,
}

/// A whole reply.
pub struct Document {
    /// Where it came from in the end, without credentials.
    pub url: String,
    /// What the server says it is.
    pub media_type: Option<String>,
    /// And in which encoding.
    pub charset: Option<String>,
    /// Its bytes.
    pub body: Vec<u8>,
    headers: HeaderMap,
}

impl Document {
    fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok().map(str::trim)
    }

    fn row_cap(&self) -> Option<usize> {
        self.header("X-SPARQL-MaxRows").map(|cap| cap.parse().unwrap_or(0))
    }

    /// A proxy may hide the server's name, but seldom the rest.
    fn is_from_virtuoso(&self) -> bool {
        self.header("Server").is_some_and(|server| server.contains("Virtuoso"))
            || self.headers.contains_key("X-SPARQL-default-graph")
            || memchr::memmem::find(&self.body, b"\"typed-literal\"").is_some()
    }
}

/// The way to one server.
pub struct Client {
    agent: Agent,
    address: Address,
    settings: Settings,
}

impl Client {
    /// A user name and password in `url` are sent as basic authentication. The environment's proxy
    /// is taken, unless the URL is of this machine.
    pub fn new(url: &str, settings: Settings) -> Result<Self> {
        let address = Address::parse(url)?;
        let named = settings.user_agent.clone().or_else(|| std::env::var(USER_AGENT_VARIABLE).ok());
        let own = || concat!("pathloom/", env!("CARGO_PKG_VERSION")).into();
        let user_agent = named.filter(|name| !name.is_empty()).unwrap_or_else(own);
        if !user_agent.is_ascii() || HeaderValue::from_str(&user_agent).is_err() {
            return Err(Error::invalid("the user agent must be one line of ASCII"));
        }
        #[allow(deprecated, reason = "ring lacks post-quantum keys, but builds without cmake")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(provider);
        let config = Agent::config_builder()
            .tls_config(tls.root_certs(AUTHORITIES.clone()).build())
            .user_agent(user_agent)
            .http_status_as_error(false)
            .max_redirects(if settings.is_service { 0 } else { REDIRECTS })
            .redirect_auth_headers(RedirectAuthHeaders::SameHost)
            .timeout_connect(Some(CONNECT_TIMEOUT));
        let agent = if address.is_loopback() { config.proxy(None) } else { config }.build().into();
        Ok(Self { agent, address, settings })
    }

    /// The URL as messages may show it.
    pub fn address(&self) -> &str {
        self.address.url.split('?').next().unwrap_or_default()
    }

    /// A failure in one short line that is safe to print.
    pub fn describe(&self, failure: &Failure) -> String {
        self.address.redact(&failure.cause)
    }

    /// The RDF document at the URL.
    pub fn download(&self) -> Result<Document, Failure> {
        let document = self.retry(|| self.request(GRAPH, None))?;
        match document.row_cap() {
            Some(cap) => Err(format!(
                "it says that it cuts its answers off at {cap} rows (X-SPARQL-MaxRows)"
            )
            .into()),
            None => Ok(document),
        }
    }

    /// The values of `variables` in the result of `{prologue}SELECT {selection} {body}`. If they may
    /// be doubles, the query must give the same rows with the variables for its selection.
    pub fn select(
        &self,
        prologue: &str,
        (selection, variables): (&str, &[&str]),
        body: &str,
    ) -> Result<Rows, Failure> {
        let ask = |variables: &[&str], selection: &str| {
            let query = &format!("{prologue}SELECT {selection} {body}");
            self.retry(|| {
                let reply = self.request(ROWS, Some(query))?;
                let rows = results::read(&reply, variables)?;
                let is_capped = reply.row_cap().is_some_and(|cap| rows.len() >= cap);
                Ok((Rows { rows, is_capped }, reply.is_from_virtuoso()))
            })
        };
        let (first, is_from_virtuoso) = ask(variables, selection)?;
        let rounded = if is_from_virtuoso { digits::columns(&first.rows) } else { Vec::new() };
        if rounded.is_empty() {
            return Ok(first);
        }
        drop(first);
        let (names, selection) = digits::selection(variables, &rounded);
        let names = Vec::from_iter(names.iter().map(String::as_str));
        let (mut second, _) = ask(&names, &selection)?;
        second.rows.iter_mut().for_each(|row| digits::restore(row, &rounded));
        Ok(second)
    }

    fn retry<T>(&self, request: impl Fn() -> Result<T, Failure>) -> Result<T, Failure> {
        let (deadline, mut attempt) = (&self.settings.deadline, 1);
        loop {
            let (cause, asked) = match request() {
                Err(Failure { cause, pause: Some(asked) }) => (cause, asked),
                outcome => return outcome,
            };
            let (pause, start) = (asked.max(FIRST_PAUSE * (1 << (attempt - 1))), Instant::now());
            if attempt == ATTEMPTS
                || pause > deadline.remaining().unwrap_or(pause).min(LONGEST_PAUSE)
            {
                let advice = match asked.as_secs() {
                    0 => String::new(),
                    seconds => {
                        format!("it asks to be tried again in {seconds} seconds{}; ", at(asked))
                    }
                };
                let count =
                    if attempt > 1 { format!("after {attempt} attempts: ") } else { String::new() };
                return Err(format!("{advice}{count}{cause}").into());
            }
            while start.elapsed() < pause {
                deadline.check().map_err(|error| error.to_string())?;
                std::thread::sleep(Duration::from_millis(10));
            }
            attempt += 1;
        }
    }

    fn request(&self, accept: &str, query: Option<&str>) -> Result<Document, Failure> {
        let (uri, timeout) = (&self.address.uri, self.settings.deadline.remaining());
        let timeout = timeout.or(Some(REQUEST_TIMEOUT));
        let headers =
            self.address.authorization.iter().map(|value| ("Authorization", value.as_str()));
        let (headers, query) =
            (headers.chain([("Accept", accept)]), query.map(|text| ("query", text)));
        let response = if self.settings.is_service {
            let request = self.agent.post(uri).config().timeout_global(timeout).build();
            headers.fold(request, |it, (name, value)| it.header(name, value)).send_form(query)?
        } else {
            let request = self.agent.get(uri).config().timeout_global(timeout).build();
            headers
                .fold(request, |it, (name, value)| it.header(name, value))
                .query_pairs(query)
                .call()?
        };
        if !response.status().is_success() {
            return Err(refusal(response));
        }
        let is_redirected = response.get_uri() != uri;
        let url =
            if is_redirected { response.get_uri().to_string() } else { self.address.url.clone() };
        let (head, body) = response.into_parts();
        let (media_type, charset) = (body.mime_type().map(str::to_owned), charset(&head.headers));
        let mut document =
            Document { url, media_type, charset, body: Vec::new(), headers: head.headers };
        // Virtuoso's "anytime" queries give what they have when their time is up.
        let state = document.header("X-SQL-State").filter(|state| *state != "00000");
        if state.is_some() || head.status == StatusCode::PARTIAL_CONTENT {
            let sign =
                state.map_or_else(|| head.status.to_string(), |it| format!("X-SQL-State: {it}"));
            let message = document.header("X-SQL-Message").unwrap_or_default();
            return Err(format!("its answer is only partial ({sign}) {message}").into());
        }
        document.body = body.into_with_config().limit(self.settings.most_bytes).read_to_vec()?;
        Ok(document)
    }
}

fn charset(headers: &HeaderMap) -> Option<String> {
    let media_type = headers.get("Content-Type")?.to_str().ok()?.to_ascii_lowercase();
    let name = media_type
        .split(';')
        .find_map(|part| part.trim().strip_prefix("charset="))?
        .trim_matches('"');
    // Servers say these of what is UTF-8.
    (!["", "us-ascii", "binary", "unknown", "none"].contains(&name)).then(|| name.into())
}

/// When a pause from now ends, as the end of a sentence.
fn at(pause: Duration) -> String {
    // The formatter panics past the year 9999.
    let near = (pause.as_secs() < 1 << 32).then(|| SystemTime::now() + pause);
    near.map_or_else(String::new, |end| format!(", at {}", httpdate::fmt_http_date(end)))
}

/// `Retry-After` is a number of seconds, or a date by the server's clock.
fn asked_pause(headers: &HeaderMap) -> Option<Duration> {
    let text = |name: &str| headers.get(name)?.to_str().ok();
    let date = |name: &str| httpdate::parse_http_date(text(name)?).ok();
    let until =
        || date("Retry-After")?.duration_since(date("Date").unwrap_or_else(SystemTime::now)).ok();
    text("Retry-After")?.trim().parse().ok().map(Duration::from_secs).or_else(until)
}

fn refusal(response: Response<Body>) -> Failure {
    let (status, pause) = (response.status(), asked_pause(response.headers()));
    let mut body = Vec::new();
    if response.body().mime_type() != Some("text/html") {
        // The status says enough where the explanation cannot be read.
        _ = response.into_body().into_reader().take(1 << 16).read_to_end(&mut body);
    }
    let explanation = String::from_utf8_lossy(&body);
    let colon = if explanation.trim().is_empty() { "" } else { ": " };
    // Virtuoso answers 500 to a query that it can never run, with one of these SQL states.
    let is_final = ["22", "37", "42"]
        .iter()
        .any(|state| explanation.starts_with(&format!("Virtuoso {state}")));
    let may_pass = matches!(status.as_u16(), 408 | 429 | 500 | 502..=504) && !is_final;
    let pause = may_pass.then_some(pause.unwrap_or_default());
    Failure { cause: format!("it answered {status}{colon}{explanation}"), pause }
}
