//! Bounds the nesting and the entities of RDF/XML, and does what its parser leaves out: it
//! normalises line ends and notices a missing end.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read};

use memchr::{memchr, memmem};
use quick_xml::events::Event;

use crate::MAX_STATEMENT_BYTES;
use crate::compression::Stream;
use crate::position::{Fault, Position};
use crate::tree::{Guard, Stop};

const MAX_DEPTH: usize = 1000;
/// Entities may expand to this many bytes, and `EXPANSION_RATIO` more for each byte read.
const FREE_EXPANSION: u64 = 8 << 20;
const EXPANSION_RATIO: u64 = 20;

/// Uses the parser's own tokeniser, so the two cannot disagree on what is markup.
pub(crate) struct XmlGuard {
    reader: quick_xml::Reader<Recorder>,
    event: Vec<u8>,
    position: Position,
    depth: usize,
    /// The expanded length of each entity.
    entities: HashMap<Vec<u8>, u64>,
    expanded: u64,
}

impl XmlGuard {
    pub(crate) fn new(stream: Stream) -> Self {
        let recorder =
            Recorder { input: BufReader::new(stream), consumed: Vec::new(), error: None };
        Self {
            reader: quick_xml::Reader::from_reader(recorder),
            event: Vec::new(),
            position: Position::START,
            depth: 0,
            entities: HashMap::new(),
            expanded: 0,
        }
    }

    /// Reads one event into `piece`, and checks it.
    fn check(&mut self, piece: &mut Vec<u8>) -> Result<(), String> {
        let mut buffer = std::mem::take(&mut self.event);
        buffer.clear();
        let event = self.reader.read_event_into(&mut buffer);
        std::mem::swap(piece, &mut self.reader.get_mut().consumed);
        match event.map_err(|error| error.to_string())? {
            Event::Start(_) if self.depth == MAX_DEPTH => {
                return Err(format!("elements are nested more than {MAX_DEPTH} deep"));
            }
            Event::Start(tag) => {
                self.depth += 1;
                self.expand(&tag)?;
            }
            Event::Empty(tag) => _ = self.expand(&tag)?,
            Event::Text(text) => _ = self.expand(&text)?,
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            Event::DocType(doctype) => self.declare_entities(&String::from_utf8_lossy(&doctype))?,
            Event::Decl(_) => blank_encoding(piece),
            Event::Eof if self.depth > 0 => {
                return Err("the file ends inside an element, so it may be truncated".to_owned());
            }
            _ => {}
        }
        self.event = buffer;
        Ok(())
    }

    /// Finds the declarations in the same way as the parser.
    fn declare_entities(&mut self, doctype: &str) -> Result<(), String> {
        for declaration in doctype.split('<').filter_map(|part| part.strip_prefix("!ENTITY")) {
            let declaration = declaration.trim_start();
            let declaration = declaration.strip_prefix('%').unwrap_or(declaration).trim_start();
            let Some((name, value)) = declaration.split_once(|c: char| c.is_ascii_whitespace())
            else {
                continue;
            };
            if ["SYSTEM", "PUBLIC"].iter().any(|word| value.trim_start().starts_with(word)) {
                return Err(format!("the entity {name} is external, and those are not fetched"));
            }
            let length = value.len() as u64 + self.expand(value.as_bytes())?;
            self.entities.insert(name.into(), length);
        }
        Ok(())
    }

    /// Counts the bytes that the entities in `text` stand for.
    fn expand(&mut self, text: &[u8]) -> Result<u64, String> {
        if self.entities.is_empty() {
            return Ok(0);
        }
        let references = text.split(|&b| b == b'&').skip(1);
        let lengths = references.filter_map(|rest| self.entities.get(&rest[..memchr(b';', rest)?]));
        let length = lengths.fold(0, |sum: u64, length| sum.saturating_add(*length));
        self.expanded = self.expanded.saturating_add(length);
        let allowed = FREE_EXPANSION + EXPANSION_RATIO * self.reader.buffer_position();
        if self.expanded > allowed || length > MAX_STATEMENT_BYTES as u64 {
            return Err(format!("entities expand to more than {EXPANSION_RATIO} times the file"));
        }
        Ok(length)
    }
}

impl Guard for XmlGuard {
    fn next_piece(&mut self, piece: &mut Vec<u8>) -> Result<Position, Stop> {
        let start = self.position;
        let checked = self.check(piece);
        if let Some(error) = self.reader.get_mut().error.take() {
            return Err(Stop::Io(error));
        }
        if let Some(fault) = Fault::in_encoding(start, piece).filter(|_| checked.is_ok()) {
            return Err(Stop::Fault(fault));
        }
        // Text is read with the bracket of the tag after it.
        let bracket_read = start.column > 1 && !piece.starts_with(b"<") && piece.ends_with(b">");
        let at = Position { column: start.column - u64::from(bracket_read), ..start };
        checked.map_err(|cause| Stop::Fault(Fault::syntax(at, cause)))?;
        self.position = start.after(piece);
        normalise_line_ends(piece);
        Ok(at)
    }
}

/// Hides the declared encoding from the parser, as the text is UTF-8 by now.
fn blank_encoding(declaration: &mut [u8]) {
    if let Some(start) = memmem::find(declaration, b"encoding") {
        let end = declaration.len().saturating_sub("?>".len()).max(start);
        declaration[start..end].iter_mut().filter(|b| b.is_ascii_graphic()).for_each(|b| *b = b' ');
    }
}

fn normalise_line_ends(text: &mut Vec<u8>) {
    if text.contains(&b'\r') {
        let mut previous = 0;
        text.retain_mut(|byte| {
            let keep = (std::mem::replace(&mut previous, *byte), *byte) != (b'\r', b'\n');
            if *byte == b'\r' {
                *byte = b'\n';
            }
            keep
        });
    }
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
