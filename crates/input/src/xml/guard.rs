//! Stands between a file and the RDF/XML parser.
//!
//! It bounds nesting and entities, joins text that comments or CDATA sections interrupt, notices a
//! missing end, and applies `parser_gaps`. It hands on one
//! tag at a time, so its position is the parser's too.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use memchr::memmem;
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesStart, Event};

use super::entities::Entities;
use super::parser_gaps::{Bases, normalise_white_space};
use crate::compression::Stream;
use crate::position::{Fault, Position};
use crate::{MAX_NAMESPACE_BYTES, MAX_STATEMENT_BYTES, long_namespace};

const MAX_DEPTH: usize = 1000;

/// Why the guard refused to go on.
pub(super) enum Stop {
    Io(io::Error),
    Fault(Fault),
}

/// Uses the parser's own tokeniser, so the two cannot disagree on what is markup.
pub(super) struct Guard {
    /// Where the last tag or text starts.
    pub(super) position: Position,
    pub(super) stop: Option<Stop>,
    reader: quick_xml::Reader<Recorder>,
    event: Vec<u8>,
    piece: Cursor<Vec<u8>>,
    next_position: Position,
    depth: usize,
    /// The depth of the element whose content is an XML literal.
    literal_depth: Option<usize>,
    entities: Entities,
    bases: Bases,
    ended: bool,
}

impl Guard {
    pub(super) fn new(stream: Stream, base: Option<&str>) -> Self {
        let recorder =
            Recorder { input: BufReader::new(stream), consumed: Vec::new(), error: None };
        Self {
            position: Position::START,
            stop: None,
            reader: quick_xml::Reader::from_reader(recorder),
            event: Vec::new(),
            piece: Cursor::default(),
            next_position: Position::START,
            depth: 0,
            literal_depth: None,
            entities: Entities::default(),
            bases: Bases::new(base),
            ended: false,
        }
    }

    /// Replaces `piece` with what the parser is to see of the next event.
    fn advance(&mut self, buffer: &mut Vec<u8>, piece: &mut Vec<u8>) -> Result<(), Stop> {
        buffer.clear();
        piece.clear();
        let event = self.reader.read_event_into(buffer);
        let recorder = self.reader.get_mut();
        if let Some(error) = recorder.error.take() {
            return Err(Stop::Io(error));
        }
        std::mem::swap(piece, &mut recorder.consumed);
        // Text is read with the bracket of the tag after it.
        if matches!(event, Ok(Event::Text(_))) {
            recorder.consumed.extend(piece.pop_if(|last| *last == b'<'));
        }
        let at = self.next_position;
        (self.position, self.next_position) = (at, at.after(piece));
        let refuse = |cause| Stop::Fault(Fault::syntax(at, cause));
        let event = event.map_err(|error| refuse(error.to_string()))?;
        if let Some(fault) = Fault::in_encoding(at, piece) {
            return Err(Stop::Fault(fault));
        }
        let is_tag = matches!(event, Event::Start(_) | Event::Empty(_));
        self.check(event, piece).map_err(refuse)?;
        normalise_white_space(piece, is_tag);
        Ok(())
    }

    fn check(&mut self, event: Event<'_>, piece: &mut Vec<u8>) -> Result<(), String> {
        let read = self.reader.buffer_position();
        match event {
            Event::Start(_) if self.depth == MAX_DEPTH => {
                return Err(format!("elements are nested more than {MAX_DEPTH} deep"));
            }
            Event::Start(tag) => {
                self.check_tag(&tag, piece)?;
                self.depth += 1;
                self.literal_depth =
                    self.literal_depth.or(opens_literal(&tag).then_some(self.depth));
            }
            Event::Empty(tag) => self.check_tag(&tag, piece)?,
            Event::End(_) => {
                self.literal_depth.take_if(|depth| *depth == self.depth);
                self.depth = self.depth.saturating_sub(1);
            }
            Event::Text(text) => _ = self.entities.expand(&text, read)?,
            Event::CData(data) => *piece = data.escape().map_err(|e| e.to_string())?.to_vec(),
            Event::DocType(doctype) => {
                *piece = self.entities.declare(&String::from_utf8_lossy(&doctype), read)?.into();
            }
            // The declaration goes too, as the text is UTF-8 by now whatever it says.
            Event::Comment(_) | Event::PI(_) | Event::Decl(_) => piece.clear(),
            Event::Eof if self.depth > 0 => {
                return Err("the file ends inside an element, so it may be truncated".to_owned());
            }
            Event::Eof => self.ended = true,
        }
        Ok(())
    }

    fn check_tag(&mut self, tag: &BytesStart<'_>, piece: &mut Vec<u8>) -> Result<(), String> {
        let expanded = self.entities.expand(tag, self.reader.buffer_position())?;
        if self.literal_depth.is_none() {
            self.bases.mend(tag, self.depth + 1, piece);
        }
        let is_long = |attribute: Attribute<'_>| {
            let is_namespace = attribute.key.as_namespace_binding().is_some()
                || attribute.key.as_ref() == b"xml:base";
            is_namespace
                && attribute.value.len() as u64 + self.entities.length(&attribute.value)
                    > MAX_NAMESPACE_BYTES as u64
        };
        if tag.len() as u64 + expanded > MAX_NAMESPACE_BYTES as u64
            && tag.attributes().flatten().any(is_long)
        {
            return Err(long_namespace());
        }
        Ok(())
    }
}

impl Read for Guard {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.ended && self.piece.fill_buf()?.is_empty() {
            let mut event = std::mem::take(&mut self.event);
            let mut piece = std::mem::take(&mut self.piece).into_inner();
            if let Err(stop) = self.advance(&mut event, &mut piece) {
                self.stop = Some(stop);
                return Err(io::ErrorKind::InvalidData.into());
            }
            (self.event, self.piece) = (event, Cursor::new(piece));
        }
        self.piece.read(buffer)
    }
}

fn opens_literal(tag: &BytesStart<'_>) -> bool {
    memmem::find(tag, b"parseType").is_some()
        && tag.attributes().flatten().any(|attribute| {
            attribute.key.local_name().as_ref() == b"parseType"
                && !matches!(&*attribute.value, b"Resource" | b"Collection")
        })
}

/// Keeps the bytes that the tokeniser consumes.
struct Recorder {
    input: BufReader<Stream>,
    consumed: Vec<u8>,
    error: Option<io::Error>,
}

impl Read for Recorder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}

impl BufRead for Recorder {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed.len() > MAX_STATEMENT_BYTES {
            let limit = MAX_STATEMENT_BYTES >> 20;
            return Err(io::Error::other(format!("a tag or text is longer than {limit} MiB")));
        }
        self.input.fill_buf().map_err(|error| {
            let kind = error.kind();
            self.error = Some(error).filter(|_| kind != io::ErrorKind::Interrupted);
            kind.into()
        })
    }

    fn consume(&mut self, amount: usize) {
        self.consumed.extend_from_slice(&self.input.buffer()[..amount]);
        self.input.consume(amount);
    }
}
