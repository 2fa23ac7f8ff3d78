//! RDF/XML and JSON-LD, each document on one thread.
//!
//! The parser reads through a guard that enforces the limits and hands on one tag or value at a
//! time, so that the guard's position is the parser's too.

use std::cell::Cell;
use std::io::{self, BufRead, Cursor, Read};

use oxrdf::Quad;
use oxrdfio::{RdfFormat, RdfParseError, RdfParser};

use crate::compression::Stream;
use crate::emitter::Emitter;
use crate::json::JsonGuard;
use crate::position::{Fault, Position};
use crate::repair::Mender;
use crate::xml::XmlGuard;
use crate::{Error, Format, QuadSink};

/// Why a guard refuses to go on.
pub(crate) enum Stop {
    Io(io::Error),
    Fault(Fault),
}

pub(crate) trait Guard {
    /// Fills the empty `piece` with the next text, and gives where that starts. At the end of the
    /// document it stays empty.
    fn next_piece(&mut self, piece: &mut Vec<u8>) -> Result<Position, Stop>;
}

struct Guarded<'a> {
    guard: Box<dyn Guard>,
    piece: Cursor<Vec<u8>>,
    position: &'a Cell<Position>,
    stop: &'a Cell<Option<Stop>>,
}

impl Read for Guarded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.piece.fill_buf()?.is_empty() {
            self.piece.set_position(0);
            self.piece.get_mut().clear();
            match self.guard.next_piece(self.piece.get_mut()) {
                Ok(position) => self.position.set(position),
                Err(stop) => {
                    self.stop.set(Some(stop));
                    return Err(io::ErrorKind::InvalidData.into());
                }
            }
        }
        self.piece.read(buffer)
    }
}

pub(crate) fn parse<S: QuadSink>(stream: Stream, out: &mut Emitter<'_, S>) -> Result<(), Error> {
    let document = out.document;
    let (guard, mut parser): (Box<dyn Guard>, _) = if document.format == Format::RdfXml {
        (Box::new(XmlGuard::new(stream)), RdfParser::from_format(RdfFormat::RdfXml))
    } else {
        let format = RdfFormat::JsonLd { profile: oxrdfio::JsonLdProfileSet::empty() };
        (Box::new(JsonGuard::new(stream)), RdfParser::from_format(format))
    };
    // A validating JSON-LD parser drops statements with bad terms without a word.
    if out.lenient || document.format == Format::JsonLd {
        parser = parser.lenient();
    }
    if let Some(base) = &document.base {
        parser = parser.with_base_iri(base).map_err(|e| Error::invalid("base IRI", base, e))?;
    }
    let (position, stop) = (Cell::new(Position::START), Cell::new(None));
    let guarded = Guarded { guard, piece: Cursor::default(), position: &position, stop: &stop };
    let mut quads = parser.for_reader(guarded).with_document_loader(|_| {
        Err("remote contexts are not fetched; put the context into the file".into())
    });
    out.blank_nodes.enter(0, b"");
    let mut first = true;
    while let Some(result) = quads.next() {
        match result {
            Ok(quad) => push(quad, position.get(), out)?,
            Err(error) => return Err(failure(stop.take(), &error, position.get(), out)),
        }
        // Prefixes go out of scope with the root, which is open at the first statement.
        if std::mem::take(&mut first) {
            quads.prefixes().for_each(|(name, iri)| out.declare_prefix(name, iri));
        }
    }
    quads.prefixes().for_each(|(name, iri)| out.declare_prefix(name, iri));
    Ok(())
}

fn push<S: QuadSink>(mut quad: Quad, at: Position, out: &mut Emitter<'_, S>) -> Result<(), Error> {
    let mut mender = Mender::default();
    let valid = mender.quad(&mut quad).is_some();
    if !valid || !mender.repairs.is_empty() {
        let (fault, text) = (Fault::classified(at, &mender.cause), format!("{quad} ."));
        if !valid || !out.lenient {
            return out.reject(fault, text.as_bytes());
        }
        out.note_repairs(&mender.repairs, &fault, text.as_bytes());
    }
    out.push_quad(&quad, None)
}

fn failure<S>(
    stop: Option<Stop>,
    error: &RdfParseError,
    at: Position,
    out: &Emitter<'_, S>,
) -> Error {
    let document = out.document;
    let fault = match (stop, error) {
        (Some(Stop::Io(cause)), _) => return Error::read(&document.name, cause),
        (Some(Stop::Fault(fault)), _) => fault,
        (None, RdfParseError::Io(error)) => Fault::syntax(at, error.to_string()),
        (None, RdfParseError::Syntax(error)) => {
            let message = error.to_string();
            if !out.lenient && message.starts_with("error while parsing") {
                return document.error(Fault::classified(at, &message));
            }
            match (error.location(), message.split_once(": ")) {
                (Some(range), Some((_, cause))) => {
                    let (line, column) = (range.start.line + 1, range.start.column + 1);
                    Fault::syntax(Position { line, column }, cause)
                }
                _ => Fault::syntax(at, message),
            }
        }
    };
    document.fatal(fault, &format!("{} has no safe place to resume", document.format))
}
