//! JSON-LD, each document whole on one thread, since its context may come last.
//!
//! A validating parser drops a statement with a bad term without a word. One that does not validate
//! gives those statements, but also the ones under keys that the context does not map, which
//! JSON-LD says to ignore. A first pass tells which of the two can be used.

mod context;
mod measure;

use std::collections::BTreeSet;
use std::io::Read;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, PoisonError};

use memchr::memmem;
use oxrdf::Quad;
use oxrdfio::{JsonLdProfileSet, RdfFormat, RdfParser, RdfSyntaxError, SliceQuadParser};

use self::context::Contexts;
use self::measure::{PIECE_BYTES, escape_breaks, measure, pieces};
use crate::compression::Stream;
use crate::document::Document;
use crate::emitter::Emitter;
use crate::entry::Place;
use crate::position::{Fault, Position};
use crate::repair::Mender;
use crate::{Error, Options, QuadSink};

const LEAST_MEMORY: usize = 1 << 30;
const MAX_DOCUMENT_BYTES: u64 = 1 << 30;
const KEYS_SHOWN: usize = 5;
const NO_RESUME: &str = "JSON-LD has no safe place to resume";

pub(crate) fn parse<S: QuadSink>(
    stream: Stream,
    place: Option<Place>,
    options: &Options,
    out: &mut Emitter<'_, S>,
) -> Result<(), Error> {
    let document = out.document;
    let (mut text, mut remarks) = (read_whole(stream, document)?, Vec::new());
    if let Some(escaped) = out.lenient.then(|| escape_breaks(&text)).flatten() {
        text = escaped;
        remarks.push("has line breaks or tabs in its strings, which were kept".to_owned());
    }
    // A long text that is not JSON cannot be cut, and its fault says more than its size.
    if text.len() > PIECE_BYTES
        && let Err(error) = serde_json::from_slice::<&serde_json::value::RawValue>(&text)
    {
        let at = Position { line: error.line() as u64, column: error.column() as u64 };
        let cause = error.to_string();
        return Err(document.fatal(
            Fault::syntax(at, cause.split(" at line").next().unwrap_or_default()),
            NO_RESUME,
        ));
    }
    let (named, base) = (options.contexts.clone(), document.base.clone());
    let mut reader = Reader {
        validating: document.parser(RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() })?,
        contexts: Arc::new(Contexts { named, place, base, guessed: Default::default() }),
        finder: Finder { text: &text, offset: 0, position: Position::START, searched: 0 },
        unmapped: BTreeSet::new(),
    };
    out.blank_nodes.enter(0, b"");
    for piece in pieces(&text) {
        let needed = measure(&piece).map_err(|fault| document.fatal(fault, NO_RESUME))?;
        if needed > options.memory.max(LEAST_MEMORY) {
            let problem = format!(
                "has a JSON-LD object that would take about {} MiB to read: raise --memory, make it \
                 a list of nodes, or use N-Quads",
                needed >> 20
            );
            return Err(Error::Content { file: document.name.clone(), problem });
        }
        reader.read(&piece, out)?;
    }
    let guessed = reader.contexts.guessed.lock().unwrap_or_else(PoisonError::into_inner);
    remarks.extend(guessed.iter().map(|url| {
        format!("was read with the file of the same name beside it for the context {url}")
    }));
    if !reader.unmapped.is_empty() {
        let keys: Vec<_> = reader.unmapped.iter().take(KEYS_SHOWN).map(String::as_str).collect();
        let more = if reader.unmapped.len() > KEYS_SHOWN { ", …" } else { "" };
        remarks.push(format!("has keys that its context does not map: {}{more}", keys.join(", ")));
    }
    if !remarks.is_empty() {
        out.warn(&remarks.join(", and "));
    }
    Ok(())
}

struct Reader<'a> {
    validating: RdfParser,
    contexts: Arc<Contexts>,
    finder: Finder<'a>,
    unmapped: BTreeSet<String>,
}

impl Reader<'_> {
    fn quads<'t>(&self, parser: RdfParser, text: &'t [u8]) -> SliceQuadParser<'t> {
        // A panic ends the load, so nothing sees what it left half done.
        let contexts = AssertUnwindSafe(Arc::clone(&self.contexts));
        parser.for_slice(text).with_document_loader(move |url| Contexts::load(&contexts, url))
    }

    fn read<S: QuadSink>(&mut self, piece: &[u8], out: &mut Emitter<'_, S>) -> Result<(), Error> {
        let (document, whole, lax) =
            (out.document, self.finder.text, self.validating.clone().lenient());
        let failed = |error| {
            let fault = fault(whole, &error, piece.len() == whole.len());
            if escape_breaks(whole).is_some() {
                document.error(fault)
            } else {
                document.fatal(fault, NO_RESUME)
            }
        };
        let (mut survey, mut hides_nodes) = (self.quads(lax.clone(), piece), false);
        for quad in &mut survey {
            let quad = quad.map_err(failed)?;
            if is_unmapped(&quad) {
                hides_nodes |= !quad.object.is_literal();
                self.unmapped.insert(quad.predicate.into_string());
            }
        }
        survey.prefixes().for_each(|(name, iri)| out.declare_prefix(name, iri));
        drop(survey);
        for quad in self.quads(lax, piece) {
            let quad = quad.map_err(failed)?;
            let mut mender = Mender::default();
            if is_unmapped(&quad) {
                continue;
            }
            if !hides_nodes {
                out.push_unchecked(quad, |value| self.finder.find(value))?;
            } else if mender.quad(&mut quad.clone()).is_none() || !mender.repairs.is_empty() {
                let fault = Fault::classified(self.finder.find(&mender.value), &mender.cause);
                out.reject(fault, format!("{quad} .").as_bytes())?;
            }
        }
        if hides_nodes {
            for quad in self.quads(self.validating.clone(), piece) {
                let mut quad = quad.map_err(failed)?;
                let mut mender = Mender::default();
                if mender.quad(&mut quad).is_some() && mender.repairs.is_empty() {
                    out.push_quad(&quad, None)?;
                }
            }
        }
        Ok(())
    }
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
    match Fault::in_encoding(Position::START, &text).or_else(|| measure(&text).err()) {
        Some(fault) => Err(document.fatal(fault, NO_RESUME)),
        None => Ok(text),
    }
}

/// The parser's own place is of use only if it `saw_all` of the text.
fn fault(text: &[u8], error: &RdfSyntaxError, saw_all: bool) -> Fault {
    let message = error.to_string();
    if let (Some(range), Some((_, cause))) =
        (error.location().filter(|_| saw_all), message.split_once(": "))
    {
        let at = Position { line: range.start.line + 1, column: range.start.column + 1 };
        return Fault::syntax(at, cause);
    }
    let key = memmem::find(text, b"\"@context\"");
    let offset = key.filter(|_| message.contains(context::REFUSAL)).unwrap_or(0);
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
