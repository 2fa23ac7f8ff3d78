//! A server's URL, and the secrets in it that no message may show.

use base64::prelude::{BASE64_STANDARD, Engine};
use pathloom_store::{Error, Result};
use percent_encoding::{CONTROLS, percent_decode_str, utf8_percent_encode};
use std::net::IpAddr;
use ureq::http::Uri;

const LONGEST_MESSAGE: usize = 500;

pub(super) struct Address {
    /// Without the user name, the password and the fragment.
    pub(super) url: String,
    pub(super) uri: Uri,
    pub(super) authorization: Option<String>,
    /// Longest first, so that none is left half hidden.
    secrets: Vec<String>,
}

fn bad_url(problem: &str) -> Error {
    Error::invalid(format!("the server's URL {problem}"))
}

impl Address {
    pub(super) fn parse(url: &str) -> Result<Self> {
        let is_http = |scheme: &str| ["http", "https"].contains(&&*scheme.to_ascii_lowercase());
        let parts = url.trim().split_once("://").filter(|(scheme, _)| is_http(scheme));
        let (scheme, rest) = parts.ok_or_else(|| bad_url("must begin with http:// or https://"))?;
        let authority = rest.split(['/', '?', '#']).next().unwrap_or_default();
        let credentials = authority.rfind('@').map(|end| &rest[..end]);
        let place = rest[credentials.map_or(0, |it| it.len() + 1)..].split('#').next();
        let url = format!("{}://{}", scheme.to_ascii_lowercase(), place.unwrap_or_default());
        let uri = utf8_percent_encode(&url, CONTROLS).to_string().parse::<Uri>();
        let uri = uri.map_err(|cause| bad_url(&format!("is not valid: {cause}")))?;
        let host =
            uri.host().filter(|host| !host.is_empty()).ok_or_else(|| bad_url("has no host"))?;
        if uri.port().is_none() && uri.authority().is_some_and(|authority| authority != host) {
            return Err(bad_url("has a port that is not a number"));
        }
        let credentials = credentials.unwrap_or_default();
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
        Ok(Self { url, uri, authorization, secrets })
    }

    pub(super) fn is_loopback(&self) -> bool {
        let host = self.uri.host().unwrap_or_default();
        let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
        host == "localhost" || address.is_ok_and(|address| address.is_loopback())
    }

    /// `text` as one short line that is safe to print. A server may echo what it was sent.
    pub(super) fn redact(&self, text: &str) -> String {
        let hide = |text: String, secret: &String| text.replace(secret, "***");
        let text = self.secrets.iter().fold(text.to_owned(), hide);
        let words = text.split(|c: char| !c.is_ascii_graphic() && !c.is_alphanumeric());
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        words.join(" ").chars().take(LONGEST_MESSAGE).collect()
    }
}
