//! Bounds what the JSON-LD parser will need for a text, and cuts a long text into pieces.
//!
//! The parser holds all the values of the outermost object, expanded, since `@context` or `@id`
//! may come last. Most long documents are a list of nodes, and those can be parsed a few at a time.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use serde::Deserializer;
use serde::de::{Error, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::position::{Fault, Position};
use crate::{MAX_NAMESPACE_BYTES, long_namespace};

/// The parser recurses.
const MAX_DEPTH: usize = 256;
/// About what the parser holds for a key or a value, beside its text.
const VALUE_BYTES: usize = 200;
/// A longer text is cut, into pieces of about this length.
pub(super) const PIECE_BYTES: usize = 1 << 20;

/// About the most bytes that parsing `text` takes.
pub(super) fn measure(text: &[u8]) -> Result<usize, Fault> {
    let (mut depth, mut values, mut longest, mut at) = (0_usize, 1, 0, 0);
    // The depth of the `@context` key whose value this is in.
    let mut context = None;
    let fault = |at: usize, cause| Fault::syntax(Position::START.after(&text[..at]), cause);
    while let Some(&byte) = text.get(at) {
        match byte {
            b'"' => {
                let mut is_escaped = false;
                let ends = |&byte: &u8| {
                    let is_end = byte == b'"' && !is_escaped;
                    is_escaped = byte == b'\\' && !is_escaped;
                    is_end
                };
                let string = &text[at + 1..]
                    [..text[at + 1..].iter().position(ends).unwrap_or(text.len() - at - 1)];
                if context.is_some()
                    && string.len() > MAX_NAMESPACE_BYTES
                    && !string.contains(&b' ')
                {
                    return Err(fault(at, long_namespace()));
                }
                longest = longest.max(context.map_or(0, |_| string.len().min(MAX_NAMESPACE_BYTES)));
                context = context.or((string == b"@context").then_some(depth));
                at += string.len() + 1;
            }
            b'{' | b'[' if depth == MAX_DEPTH => {
                return Err(fault(at, format!("values are nested more than {MAX_DEPTH} deep")));
            }
            b'{' | b'[' => (depth, values) = (depth + 1, values + 1),
            b',' | b'}' | b']' => {
                context.take_if(|own| *own == depth);
                (depth, values) = (depth.saturating_sub((byte != b',').into()), values + 1);
            }
            b':' => values += 1,
            _ => {}
        }
        at += 1;
    }
    Ok(values * (VALUE_BYTES + longest) + 2 * text.len())
}

/// Documents that together mean what `text` does. It is cut if it is a list of nodes, alone or as
/// the `@graph` of an object that has only a context and a name beside it.
pub(super) fn pieces(text: &[u8]) -> Box<dyn Iterator<Item = Cow<'_, [u8]>> + '_> {
    let Some((head, nodes, tail)) = (text.len() > PIECE_BYTES).then(|| list(text)).flatten() else {
        return Box::new(std::iter::once(text.into()));
    };
    let mut nodes = nodes.into_iter().peekable();
    Box::new(std::iter::from_fn(move || {
        let mut piece = [&head, nodes.next()?.get()].concat();
        // The context is read again for each piece, so the nodes must outweigh it.
        while let Some(node) = nodes.next_if(|_| piece.len() < PIECE_BYTES + 8 * head.len()) {
            piece.extend([",", node.get()]);
        }
        Some((piece + tail).into_bytes().into())
    }))
}

/// What comes before the nodes, the nodes, and what comes after them.
fn list(text: &[u8]) -> Option<(String, Vec<&RawValue>, &'static str)> {
    if let Ok(nodes) = serde_json::from_slice(text) {
        return Some(("[".into(), nodes, "]"));
    }
    let mut members = serde_json::Deserializer::from_slice(text).deserialize_map(Members).ok()?;
    let nodes: Vec<_> = serde_json::from_str(members.remove("@graph")?.get()).ok()?;
    let head = members.iter().map(|(key, value)| {
        ["@context", "@id"].contains(&key.as_str()).then(|| format!("\"{key}\":{},", value.get()))
    });
    let head = head.collect::<Option<String>>().filter(|_| !nodes.is_empty())?;
    Some((format!("{{{head}\"@graph\":["), nodes, "]}"))
}

/// Reads an object, unless a key comes twice.
struct Members;

impl<'a> Visitor<'a> for Members {
    type Value = BTreeMap<String, &'a RawValue>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        let mut members = BTreeMap::new();
        while let Some((key, value)) = map.next_entry()? {
            members
                .insert(key, value)
                .map_or(Ok(()), |_| Err(M::Error::custom("a key comes twice")))?;
        }
        Ok(members)
    }
}

/// `text` with the line breaks and tabs in its strings escaped, if it has any. Web pages often do.
pub(super) fn escape_breaks(text: &[u8]) -> Option<Vec<u8>> {
    let (mut out, mut in_string, mut is_escaped) = (Vec::with_capacity(text.len()), false, false);
    for &byte in text {
        match byte {
            b'\n' | b'\r' | b'\t' if in_string && !is_escaped => out.extend(byte.escape_ascii()),
            _ => out.push(byte),
        }
        in_string ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
    }
    (out.len() > text.len() && serde_json::from_slice::<&RawValue>(&out).is_ok()).then_some(out)
}
