//! Bounds the nesting of JSON-LD, whose parser recurses.

use std::io::{BufRead, BufReader, ErrorKind};

use crate::compression::Stream;
use crate::position::{Fault, Position};
use crate::tree::{Guard, Stop};

const MAX_DEPTH: usize = 256;
/// Just under the parser's own limit, whose error names no place.
const MAX_STRING_BYTES: usize = (16 << 20) - 1024;

pub(crate) struct JsonGuard {
    input: BufReader<Stream>,
    position: Position,
    depth: usize,
    in_string: bool,
    escaped: bool,
}

impl JsonGuard {
    pub(crate) fn new(stream: Stream) -> Self {
        let input = BufReader::new(stream);
        Self { input, position: Position::START, depth: 0, in_string: false, escaped: false }
    }

    /// Follows `byte`, and says whether it ends a piece.
    fn ends_piece(&mut self, byte: u8) -> bool {
        match byte {
            _ if self.escaped => self.escaped = false,
            b'\\' => self.escaped = self.in_string,
            b'"' => self.in_string = !self.in_string,
            _ if self.in_string => {}
            b'{' | b'[' => self.depth += 1,
            b'}' | b']' => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        !self.in_string && matches!(byte, b'{' | b'[' | b'}' | b']' | b',')
    }
}

impl Guard for JsonGuard {
    fn next_piece(&mut self, piece: &mut Vec<u8>) -> Result<Position, Stop> {
        let start = self.position;
        let refuse = |at, cause: String| Err(Stop::Fault(Fault::syntax(at, cause)));
        loop {
            let available = match self.input.fill_buf() {
                Ok(available) => available.len(),
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(Stop::Io(error)),
            };
            let end = (0..available).find(|&at| self.ends_piece(self.input.buffer()[at]));
            let length = end.map_or(available, |at| at + 1);
            piece.extend_from_slice(&self.input.buffer()[..length]);
            self.input.consume(length);
            if piece.len() > MAX_STRING_BYTES {
                return refuse(start, "a JSON-LD value is longer than 16 MiB".to_owned());
            }
            if end.is_some() || available == 0 {
                break;
            }
        }
        if let Some(fault) = Fault::in_encoding(start, piece) {
            return Err(Stop::Fault(fault));
        }
        self.position = start.after(piece);
        let at = start.after(&piece[..piece.len() - piece.trim_ascii_start().len()]);
        if self.depth > MAX_DEPTH {
            return refuse(at, format!("values are nested more than {MAX_DEPTH} deep"));
        }
        Ok(at)
    }
}
