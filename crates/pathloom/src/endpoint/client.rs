//! SELECT requests to one endpoint, with retries, and without its secrets in any message.

use crate::{Error, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::percent_decode_str;
use sparesults::{
    QueryResultsFormat, QueryResultsParseError, QueryResultsParser, QuerySolution,
    ReaderQueryResultsParserOutput,
};
use std::io::Read;
use std::time::Duration;
use ureq::http::{Response, Uri};
use ureq::{Agent, Body};

const ACCEPT: &str = "application/sparql-results+json, application/sparql-results+xml;q=0.9";
const ATTEMPTS: u32 = 5;
/// Doubles with each attempt.
const FIRST_PAUSE: Duration = Duration::from_millis(250);
/// The most that an endpoint's `Retry-After` is granted.
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
const REDIRECTS: u32 = 5;
const REQUEST_TIMEOUT: Duration = Duration::from_secs(300);
/// A response is held in memory until it is whole, so that it can be asked for again.
const LARGEST_RESPONSE: u64 = 1 << 30;
const LONGEST_MESSAGE: usize = 500;

/// Why a request gave no rows. The cause may hold secrets until [`Client::describe`] has seen it.
pub(super) struct Failure {
    pub(super) cause: String,
    /// The least time to wait, if trying again may help.
    pause: Option<Duration>,
}

impl Failure {
    /// Whether this is Virtuoso's refusal to sort more rows than it is set to.
    pub(super) fn is_sort_limit(&self) -> bool {
        self.cause.contains("SR353")
    }
}

impl From<String> for Failure {
    fn from(cause: String) -> Self {
        Self { cause, pause: None }
    }
}

impl From<ureq::Error> for Failure {
    fn from(error: ureq::Error) -> Self {
        use ureq::Error::{ConnectionFailed, Io, Protocol, Timeout};
        let may_pass = matches!(error, Io(_) | Timeout(_) | ConnectionFailed | Protocol(_));
        Self { cause: error.to_string(), pause: may_pass.then_some(Duration::ZERO) }
    }
}

impl From<QueryResultsParseError> for Failure {
    fn from(error: QueryResultsParseError) -> Self {
        match error {
            QueryResultsParseError::Io(error) => ureq::Error::from(error).into(),
            // An endpoint that fails while it answers can only break off.
            QueryResultsParseError::Syntax(error) => Self {
                cause: format!("its answer is malformed or cut off: {error}"),
                pause: Some(Duration::ZERO),
            },
        }
    }
}

pub(super) struct Client {
    agent: Agent,
    /// Without the user name and password.
    url: String,
    authorization: Option<String>,
    /// Longest first, so that none is left half hidden.
    secrets: Vec<String>,
}

impl Client {
    pub(super) fn new(url: &str) -> Result<Self> {
        let (url, credentials) = split_credentials(url.trim())?;
        let uri: Uri = url.parse().map_err(|cause| bad_url(&format!("is not valid: {cause}")))?;
        let host = uri.host().filter(|host| !host.is_empty());
        let host = host.ok_or_else(|| bad_url("has no host"))?;
        if uri.port().is_none() && uri.authority().is_some_and(|authority| authority != host) {
            return Err(bad_url("has a port that is not a number"));
        }
        let (user, password) = credentials.split_once(':').unwrap_or((credentials, ""));
        let decode = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let token = BASE64_STANDARD.encode(format!("{}:{}", decode(user), decode(password)));
        let authorization = (!credentials.is_empty()).then(|| format!("Basic {token}"));
        // A parameter may be a key. Hiding a very short one would garble messages for nothing.
        let parameters = uri.query().unwrap_or_default().split('&');
        let values = parameters.map(|pair| pair.split_once('=').map_or(pair, |pair| pair.1));
        let secrets = values.chain([user]).filter(|secret| secret.len() > 3).chain([password]);
        let mut secrets: Vec<_> = secrets.flat_map(|raw| [raw.to_owned(), decode(raw)]).collect();
        secrets.extend(authorization.as_ref().map(|_| token));
        secrets.retain(|secret| !secret.is_empty());
        secrets.sort_by_key(|secret| std::cmp::Reverse(secret.len()));
        let agent = pathloom_sparql::agent(&url, Some(REQUEST_TIMEOUT), REDIRECTS);
        Ok(Self { agent, url, authorization, secrets })
    }

    /// The URL as messages may show it.
    pub(super) fn address(&self) -> &str {
        self.url.split('?').next().unwrap_or_default()
    }

    /// A failure in one short line that is safe to print. An endpoint may echo what it was sent.
    pub(super) fn describe(&self, failure: &Failure) -> String {
        let hide = |text: String, secret: &String| text.replace(secret, "***");
        let text = self.secrets.iter().fold(failure.cause.clone(), hide);
        let words = text.split(|c: char| !c.is_ascii_graphic() && !c.is_alphanumeric());
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        words.join(" ").chars().take(LONGEST_MESSAGE).collect()
    }

    /// The rows of a query's result, each as `read` takes it.
    pub(super) fn select<T>(
        &self,
        query: &str,
        read: fn(&QuerySolution) -> Option<T>,
    ) -> Result<Vec<T>, Failure> {
        let mut attempt = 1;
        loop {
            match self.request(query).and_then(|body| rows(body, read)) {
                Err(Failure { cause, pause: Some(_) }) if attempt == ATTEMPTS => {
                    return Err(format!("after {ATTEMPTS} attempts: {cause}").into());
                }
                Err(Failure { pause: Some(pause), .. }) => {
                    let least = FIRST_PAUSE * (1 << (attempt - 1));
                    std::thread::sleep(pause.clamp(least, LONGEST_PAUSE));
                }
                rows => return rows,
            }
            attempt += 1;
        }
    }

    fn request(&self, query: &str) -> Result<Body, Failure> {
        let mut request = self.agent.get(&self.url).query("query", query).header("Accept", ACCEPT);
        if let Some(authorization) = &self.authorization {
            request = request.header("Authorization", authorization);
        }
        let response = request.call()?;
        if response.status().is_success() {
            Ok(response.into_body())
        } else {
            Err(refusal(response))
        }
    }
}

fn bad_url(problem: &str) -> Error {
    Error::invalid(format!("the endpoint's URL {problem}"))
}

/// The URL without its credentials and fragment, and the credentials.
fn split_credentials(url: &str) -> Result<(String, &str)> {
    let is_http = |scheme: &str| ["http", "https"].contains(&&*scheme.to_ascii_lowercase());
    let parts = url.split_once("://").filter(|(scheme, _)| is_http(scheme));
    let (scheme, rest) = parts.ok_or_else(|| bad_url("must begin with http:// or https://"))?;
    let (credentials, place) = rest.rsplit_once('@').unwrap_or(("", rest));
    // Read by the standard, part of such a password would be taken for the host.
    if credentials.contains(['/', '?', '#']) {
        return Err(bad_url(
            "is ambiguous: write '/', '?' and '#' in a password as %2F, %3F and %23, and an '@' \
             after the host as %40",
        ));
    }
    let place = place.split('#').next().unwrap_or_default();
    Ok((format!("{}://{place}", scheme.to_ascii_lowercase()), credentials))
}

fn refusal(response: Response<Body>) -> Failure {
    let status = response.status();
    let asked = response.headers().get("Retry-After");
    let seconds = asked.and_then(|value| value.to_str().ok()?.parse().ok()).unwrap_or(0);
    let mut body = Vec::new();
    if response.body().mime_type() != Some("text/html") {
        // The status says enough where the explanation cannot be read.
        _ = response.into_body().into_reader().take(1 << 16).read_to_end(&mut body);
    }
    let explanation = String::from_utf8_lossy(&body);
    let colon = if explanation.trim().is_empty() { "" } else { ": " };
    let mut failure = Failure::from(format!("it answered {status}{colon}{explanation}"));
    if matches!(status.as_u16(), 408 | 429 | 500 | 502..=504) && !failure.is_sort_limit() {
        failure.pause = Some(Duration::from_secs(seconds));
    }
    failure
}

fn rows<T>(body: Body, read: fn(&QuerySolution) -> Option<T>) -> Result<Vec<T>, Failure> {
    let media_type = body.mime_type().unwrap_or("of no stated type");
    // CSV cannot tell an IRI from a literal.
    let format = QueryResultsFormat::from_media_type(media_type)
        .filter(|format| *format != QueryResultsFormat::Csv)
        .ok_or_else(|| format!("its answer is {media_type}, not a SPARQL result"))?;
    let bytes = body.into_with_config().limit(LARGEST_RESPONSE).read_to_vec()?;
    let text = String::from_utf8(bytes).map_err(|_| "its answer is not UTF-8".to_owned())?;
    let text = mend_labels(text, format);
    let ReaderQueryResultsParserOutput::Solutions(solutions) =
        QueryResultsParser::from_format(format).for_reader(text.as_bytes())?
    else {
        return Err("it answered a SELECT with true or false".to_owned().into());
    };
    let unfit = || Failure::from("a row of its answer is not what was asked for".to_owned());
    solutions.map(|row| read(&row?).ok_or_else(unfit)).collect()
}

/// Virtuoso labels blank nodes `nodeID://b1`, which is no valid label. The markup before the
/// label cannot occur unescaped in a literal, so no value changes.
fn mend_labels(text: String, format: QueryResultsFormat) -> String {
    let markup =
        if format == QueryResultsFormat::Xml { "<bnode>" } else { r#""bnode", "value": ""# };
    let label = format!("{markup}nodeID://");
    if text.contains(&label) { text.replace(&label, markup) } else { text }
}
