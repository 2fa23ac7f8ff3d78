//! Media types: what a request sends, what it accepts, and JSON replies.

use crate::failure::{Failure, Reply};
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;

pub(crate) const JSON: HeaderValue = HeaderValue::from_static("application/json");

pub(crate) fn json(value: &impl Serialize) -> Response {
    match serde_json::to_vec(value) {
        Ok(body) => ([(header::CONTENT_TYPE, JSON)], body).into_response(),
        Err(cause) => Failure::internal(cause).into_response(),
    }
}

/// A media type without its parameters, in lower case.
pub(crate) fn essence(media_type: &str) -> String {
    media_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase()
}

pub(crate) fn parameter<'a>(media_type: &'a str, name: &str) -> Option<&'a str> {
    let mut parameters = media_type.split(';').skip(1).filter_map(|pair| pair.split_once('='));
    let (_, value) = parameters.find(|(key, _)| key.trim().eq_ignore_ascii_case(name))?;
    Some(value.trim().trim_matches('"'))
}

/// The request's `Content-Type`, which is empty if it has none.
pub(crate) fn content_type(headers: &HeaderMap) -> &str {
    headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok()).unwrap_or_default()
}

/// A `Content-Type`, and the format that is written under it.
pub(crate) type Offer<T> = (&'static str, T);

/// The offer to which `Accept` gives the most weight. Among equals, one that it names wins over
/// one that a wildcard covers, then the one it names first, then the one offered first.
pub(crate) fn negotiate<T: Copy>(headers: &HeaderMap, offers: &[Offer<T>]) -> Reply<Offer<T>> {
    let values = headers.get_all(header::ACCEPT).into_iter().filter_map(|v| v.to_str().ok());
    let ranges = values.flat_map(|value| value.split(',')).filter(|r| !r.trim().is_empty());
    let mut ranges: Vec<_> = ranges.map(|range| (essence(range), weight(range))).collect();
    if ranges.is_empty() {
        ranges.push(("*/*".into(), 1000));
    }
    let rank = |offer: &Offer<T>| {
        let (offered, ranges) = (essence(offer.0), ranges.iter().rev().enumerate());
        let fits = ranges.filter_map(|(earliness, (range, weight))| {
            Some((precision(range, &offered)?, earliness, *weight))
        });
        let (precision, earliness, weight) = fits.max()?;
        (weight > 0).then_some((weight, precision, earliness))
    };
    let ranked = offers.iter().rev().filter_map(|offer| Some((rank(offer)?, *offer)));
    ranked.max_by_key(|&(rank, _)| rank).map(|(_, offer)| offer).ok_or_else(|| {
        let offers: Vec<_> = offers.iter().map(|offer| essence(offer.0)).collect();
        let message = format!("Accept allows none of {}", offers.join(", "));
        Failure::new(StatusCode::NOT_ACCEPTABLE, "not_acceptable", message)
    })
}

/// In thousandths.
fn weight(range: &str) -> u16 {
    let weight = parameter(range, "q").and_then(|weight| weight.parse::<f32>().ok());
    (weight.unwrap_or(1.0).clamp(0.0, 1.0) * 1000.0).round() as u16
}

/// How closely a range names a media type, if it covers it.
fn precision(range: &str, media_type: &str) -> Option<u8> {
    match range.strip_suffix('*') {
        Some("*/" | "") => Some(0),
        Some(family) => media_type.starts_with(family).then_some(1),
        None => (range == media_type).then_some(2),
    }
}
