//! JSON-LD, each document whole on one thread, since its context may come last.
//!
//! A validating parser drops a statement with a bad term without a word. One that does not validate
//! gives those statements, but also the ones under keys that the context does not map, which
//! JSON-LD says to ignore. A first pass tells which of the two can be used.

use std::collections::BTreeSet;
use std::io::Read;

use memchr::memmem;
use oxrdf::Quad;
use oxrdfio::{JsonLdProfileSet, RdfFormat, RdfParser, RdfSyntaxError, SliceQuadParser};

use crate::compression::Stream;
use crate::document::Document;
use crate::emitter::Emitter;
use crate::position::{Fault, Position};
use crate::repair::Mender;
use crate::{Error, QuadSink, json_context};

/// The parser recurses.
const MAX_DEPTH: usize = 256;
const MAX_DOCUMENT_BYTES: u64 = 1 << 30;
const KEYS_SHOWN: usize = 5;
const NO_RESUME: &str = "JSON-LD has no safe place to resume";

pub(crate) fn parse<S: QuadSink>(stream: Stream, out: &mut Emitter<'_, S>) -> Result<(), Error> {
    let document = out.document;
    let text = read_whole(stream, document)?;
    let format = RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() };
    let validating = document.parser(format)?;
    let lax = validating.clone().lenient();
    let failed = |error| document.fatal(fault(&text, &error), NO_RESUME);

    let (mut unmapped, mut hides_nodes) = (BTreeSet::new(), false);
    let mut survey = quads(&lax, &text);
    for quad in &mut survey {
        let quad = quad.map_err(failed)?;
        if is_unmapped(&quad) {
            hides_nodes |= !quad.object.is_literal();
            unmapped.insert(quad.predicate.into_string());
        }
    }
    survey.prefixes().for_each(|(name, iri)| out.declare_prefix(name, iri));
    if !unmapped.is_empty() {
        let keys: Vec<_> = unmapped.iter().take(KEYS_SHOWN).map(String::as_str).collect();
        let more = if unmapped.len() > KEYS_SHOWN { ", …" } else { "" };
        out.warn(&format!("has keys that its context does not map: {}{more}", keys.join(", ")));
    }

    out.blank_nodes.enter(0, b"");
    let mut finder = Finder { text: &text, offset: 0, position: Position::START, searched: 0 };
    for quad in quads(&lax, &text) {
        let quad = quad.map_err(failed)?;
        let mut mender = Mender::default();
        if is_unmapped(&quad) {
            continue;
        }
        if !hides_nodes {
            out.push_unchecked(quad, |value| finder.find(value))?;
        } else if mender.quad(&mut quad.clone()).is_none() || !mender.repairs.is_empty() {
            let fault = Fault::classified(finder.find(&mender.value), &mender.cause);
            out.reject(fault, format!("{quad} .").as_bytes())?;
        }
    }
    if hides_nodes {
        for quad in quads(&validating, &text) {
            let mut quad = quad.map_err(failed)?;
            let mut mender = Mender::default();
            if mender.quad(&mut quad).is_some() && mender.repairs.is_empty() {
                out.push_quad(&quad, None)?;
            }
        }
    }
    Ok(())
}

fn quads<'a>(parser: &RdfParser, text: &'a [u8]) -> SliceQuadParser<'a> {
    parser.clone().for_slice(text).with_document_loader(json_context::load)
}

fn is_unmapped(quad: &Quad) -> bool {
    let key = quad.predicate.as_str();
    !key.contains(':') || key.starts_with("_:")
}

fn read_whole(stream: Stream, document: &Document) -> Result<Vec<u8>, Error> {
    let mut text = Vec::new();
    let read = |text: &mut Vec<u8>| {
        let read = stream.take(MAX_DOCUMENT_BYTES + 1).read_to_end(text);
        read.map_err(|cause| Error::read(&document.name, cause))
    };
    if document.size > MAX_DOCUMENT_BYTES || read(&mut text)? as u64 > MAX_DOCUMENT_BYTES {
        let problem = "is over the limit of 1 GiB for JSON-LD: split it, or use N-Quads".to_owned();
        return Err(Error::Content { file: document.name.clone(), problem });
    }
    match Fault::in_encoding(Position::START, &text).or_else(|| too_deep(&text)) {
        Some(fault) => Err(document.fatal(fault, NO_RESUME)),
        None => Ok(text),
    }
}

fn too_deep(text: &[u8]) -> Option<Fault> {
    let (mut depth, mut in_string, mut escaped) = (0_usize, false, false);
    let offset = text.iter().position(|byte| {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'{' | b'[' if !in_string => depth += 1,
            b'}' | b']' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > MAX_DEPTH
    })?;
    let cause = format!("values are nested more than {MAX_DEPTH} deep");
    Some(Fault::syntax(Position::START.after(&text[..offset]), cause))
}

fn fault(text: &[u8], error: &RdfSyntaxError) -> Fault {
    let message = error.to_string();
    if let (Some(range), Some((_, cause))) = (error.location(), message.split_once(": ")) {
        let at = Position { line: range.start.line + 1, column: range.start.column + 1 };
        return Fault::syntax(at, cause);
    }
    let context = memmem::find(text, b"\"@context\"");
    let offset = context.filter(|_| message.contains(json_context::REFUSAL)).unwrap_or(0);
    Fault::syntax(Position::START.after(&text[..offset]), message)
}

/// Looks for where a bad term was written, which the parser does not say.
struct Finder<'a> {
    text: &'a [u8],
    offset: usize,
    position: Position,
    searched: usize,
}

impl Finder<'_> {
    /// The next place of `value`, or of its last part if it was abbreviated. Failing that, or once
    /// many searches have gone through the whole text, the last place found.
    fn find(&mut self, value: &str) -> Position {
        let last_part = value.rsplit(['/', '#', ':']).next().unwrap_or(value);
        for (needle, from) in
            [(value, self.offset), (last_part, self.offset), (value, 0), (last_part, 0)]
        {
            if self.searched / 64 > self.text.len() || needle.is_empty() {
                continue;
            }
            let found = memmem::find(&self.text[from..], needle.as_bytes());
            self.searched += found.unwrap_or(self.text.len() - from);
            if let Some(length) = found {
                let start = if from == 0 { Position::START } else { self.position };
                (self.position, self.offset) =
                    (start.after(&self.text[from..][..length]), from + length);
                break;
            }
        }
        self.position
    }
}
