//! Parameters and bodies, read strictly and within their caps.

use crate::failure::{Failure, Reply};
use axum::body::{Body, Bytes};
use axum::extract::FromRequestParts;
use axum::http::StatusCode;
use axum::http::request::Parts;
use futures_util::{Stream, TryStreamExt};
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer};
use std::fmt::Display;
use std::time::Duration;

/// The most results that one request may ask for.
const MAX_LIMIT: usize = 1_000;
/// The most characters in a search.
const MAX_WORDS: usize = 2_000;
/// The most bytes in the body of a read.
pub(crate) const READ_BODY: usize = 1 << 20;
/// The most bytes in an update or a list of edits, which are held in memory.
pub(crate) const WRITE_BODY: usize = 64 << 20;
/// How long a client may send nothing of a body, or take nothing of a reply.
pub(crate) const STALL: Duration = Duration::from_secs(30);

/// The query string, as a `T`.
pub(crate) struct Query<T>(pub(crate) T);

impl<T: DeserializeOwned, S: Sync> FromRequestParts<S> for Query<T> {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Reply<Self> {
        let query = parts.uri.query().unwrap_or_default().as_bytes();
        let fields = serde_urlencoded::Deserializer::new(pairs(query)?);
        serde_path_to_error::deserialize(fields).map(Self).map_err(|error| {
            Failure::invalid(error.to_string().replace(" field `", " parameter `"))
        })
    }
}

/// The pairs of a query string or a form. Bytes that are not UTF-8 are refused, not replaced.
fn pairs(encoded: &[u8]) -> Reply<form_urlencoded::Parse<'_>> {
    match percent_encoding::percent_decode(encoded).decode_utf8() {
        Ok(_) => Ok(form_urlencoded::parse(encoded)),
        Err(_) => Err(Failure::invalid("the parameters are not percent-encoded UTF-8")),
    }
}

/// Parameters of which some may repeat.
#[derive(Default)]
pub(crate) struct Parameters(Vec<(String, String)>);

impl<S: Sync> FromRequestParts<S> for Parameters {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Reply<Self> {
        let mut parameters = Self::default();
        parameters.add_encoded(parts.uri.query().unwrap_or_default().as_bytes())?;
        Ok(parameters)
    }
}

impl Parameters {
    pub(crate) fn add_encoded(&mut self, encoded: &[u8]) -> Reply<()> {
        self.0.extend(pairs(encoded)?.into_owned());
        Ok(())
    }

    /// Adds a body as a parameter.
    pub(crate) fn add(&mut self, name: &str, body: Vec<u8>) -> Reply<()> {
        let text = String::from_utf8(body)
            .map_err(|cause| Failure::invalid(format!("the {name} is not UTF-8: {cause}")))?;
        self.0.push((name.into(), text));
        Ok(())
    }

    /// A parameter that may not repeat.
    pub(crate) fn one(&self, name: &str) -> Reply<Option<&str>> {
        let mut values = self.0.iter().filter(|(key, _)| key == name);
        match (values.next(), values.next()) {
            (first, None) => Ok(first.map(|(_, value)| value.as_str())),
            _ => Err(Failure::invalid(format!("duplicate parameter `{name}`"))),
        }
    }

    pub(crate) fn parsed<T, E: Display>(
        &self,
        name: &str,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Reply<Option<T>> {
        let parsed = self.one(name)?.map(parse).transpose();
        parsed.map_err(|cause| Failure::invalid(format!("{name}: {cause}")))
    }

    pub(crate) fn are_among(&self, names: &[&str]) -> bool {
        self.0.iter().all(|(name, _)| names.contains(&name.as_str()))
    }

    pub(crate) fn all(&self, name: &str) -> Vec<String> {
        self.0.iter().filter(|(key, _)| key == name).map(|(_, value)| value.clone()).collect()
    }
}

/// A switch, which is on if it is given without a value.
pub(crate) fn switch(text: &str) -> Result<bool, String> {
    match text {
        "" | "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(format!("{text:?} is neither true nor false")),
    }
}

/// Deserialises a [`switch`].
pub(crate) fn flag<'de, D: Deserializer<'de>>(field: D) -> Result<bool, D::Error> {
    switch(&String::deserialize(field)?).map_err(D::Error::custom)
}

/// Deserialises a number of results.
pub(crate) fn limit<'de, D: Deserializer<'de>>(field: D) -> Result<Option<usize>, D::Error> {
    let text = String::deserialize(field)?;
    match text.parse() {
        Ok(limit @ 1..=MAX_LIMIT) => Ok(Some(limit)),
        _ => Err(D::Error::custom(format!("{text:?} is not a number from 1 to {MAX_LIMIT}"))),
    }
}

/// Refuses keywords that are longer than anyone types.
pub(crate) fn check_length(name: &str, words: &str) -> pathloom::Result<()> {
    if words.chars().count() <= MAX_WORDS {
        return Ok(());
    }
    let message = format!("{name}: a search may have at most {MAX_WORDS} characters");
    Err(pathloom::Error::new(pathloom::ErrorKind::Invalid, message))
}

/// Waits for more of a body, unless the client stalls.
pub(crate) async fn unless_stalled<T>(more: impl Future<Output = T>) -> Reply<T> {
    tokio::time::timeout(STALL, more).await.map_err(|_| {
        let message = format!("nothing of the body came for {STALL:?}");
        Failure::new(StatusCode::REQUEST_TIMEOUT, "timeout", message)
    })
}

pub(crate) fn chunks(body: Body) -> impl Stream<Item = Reply<Bytes>> + Unpin {
    let unreadable = |cause| Failure::invalid(format!("cannot read the body: {cause}"));
    body.into_data_stream().map_err(unreadable)
}

/// A whole body of at most `cap` bytes.
pub(crate) async fn read_body(body: Body, cap: usize) -> Reply<Vec<u8>> {
    let (mut chunks, mut bytes) = (chunks(body), Vec::new());
    while let Some(chunk) = unless_stalled(chunks.try_next()).await?? {
        if bytes.len() + chunk.len() > cap {
            return Err(Failure::too_large("this body", cap as u64));
        }
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

pub(crate) fn parse_json<T: DeserializeOwned>(body: &[u8]) -> Reply<T> {
    let mut reader = serde_json::Deserializer::from_slice(body);
    let wrong = |cause: &dyn Display| Failure::invalid(format!("the JSON body is wrong: {cause}"));
    let value = serde_path_to_error::deserialize(&mut reader).map_err(|cause| wrong(&cause))?;
    reader.end().map(|()| value).map_err(|cause| wrong(&cause))
}
