//! Places in a document, and faults at them.

use memchr::{memchr_iter, memrchr2};
use serde::{Deserialize, Serialize};

use crate::Skip;

/// A line and a column in characters, both from 1.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Position {
    pub(crate) line: u64,
    pub(crate) column: u64,
}

impl Position {
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    /// The position after `text`, which starts here and does not end inside a CRLF.
    pub(crate) fn after(self, text: &[u8]) -> Self {
        let characters = |bytes: &[u8]| bytes.iter().filter(|&&b| b & 0xC0 != 0x80).count() as u64;
        let Some(last) = memrchr2(b'\n', b'\r', text) else {
            return Self { line: self.line, column: self.column + characters(text) };
        };
        let lone_returns = memchr_iter(b'\r', text).filter(|&at| text.get(at + 1) != Some(&b'\n'));
        let breaks = memchr_iter(b'\n', text).count() + lone_returns.count();
        Self { line: self.line + breaks as u64, column: 1 + characters(&text[last + 1..]) }
    }
}

/// What is wrong, and where.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub(crate) at: Position,
    pub(crate) kind: Skip,
    pub(crate) cause: String,
}

impl Fault {
    pub(crate) fn syntax(at: Position, cause: impl Into<String>) -> Self {
        Self { at, kind: Skip::Syntax, cause: cause.into() }
    }

    /// The fault at the first byte of `text` that is not UTF-8, if there is one.
    pub(crate) fn in_encoding(start: Position, text: &[u8]) -> Option<Self> {
        let valid = str::from_utf8(text).err()?.valid_up_to();
        let cause = match text[valid] {
            crate::encoding::MALFORMED => {
                "the bytes here are not valid in the file's encoding".into()
            }
            byte => format!("the byte 0x{byte:02X} is not valid UTF-8"),
        };
        Some(Self { at: start.after(&text[..valid]), kind: Skip::Encoding, cause })
    }

    /// A parser's `message` about the byte at `offset` of `text`, which begins at `start`.
    pub(crate) fn parsed(start: Position, text: &[u8], offset: usize, message: &str) -> Self {
        let (before, rest) = text.split_at(offset.min(text.len()));
        let at = start.after(before);
        if let Some(cause) =
            editors_trace(rest).or_else(|| crate::foreign::construct(rest).map(Into::into))
        {
            return Self::syntax(at, cause);
        }
        // The parser sees a piece of the file, so its "end of file" is not the user's.
        let cause = match (message, rest) {
            ("Unexpected end of file", [b'"' | b'\'', ..]) => "this string is not closed",
            ("Unexpected end of file", [b'<', ..]) => "this IRI is not closed",
            ("Unexpected end of file" | "Unexpected end", _) => "the statement is incomplete",
            (_, [b'"', b'<' | b'_' | b'#' | b'@', ..]) if at.column == 1 => {
                "the line is in quotation marks, as a spreadsheet saves it; save it as plain text"
            }
            _ => message,
        };
        Self::classified(at, cause)
    }

    /// The parsers' errors have no kinds, so the wording has to tell.
    pub(crate) fn classified(at: Position, cause: &str) -> Self {
        let about = |phrases: &[&str]| phrases.iter().any(|phrase| cause.contains(phrase));
        let kind = if about(&["escape"]) {
            Skip::Escape
        } else if about(&["Invalid IRI", "invalid IRI", "absolute IRI", "parsing IRI"]) {
            Skip::Iri
        } else {
            Skip::Syntax
        };
        Self { at, kind, cause: cause.to_owned() }
    }
}

/// Names the character that starts `text`, if it is one that editors add and people do not see.
fn editors_trace(text: &[u8]) -> Option<String> {
    let first = text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()?;
    let name = match first {
        '‘'..='‟' | '«' | '»' => {
            "a typographic quotation mark, where a straight one is needed"
        }
        '\u{A0}' | '\u{2000}'..='\u{200B}' | '\u{202F}' | '\u{3000}' => {
            "a special space, where a plain one is needed"
        }
        '\u{FEFF}' => "a byte-order mark, perhaps from joining files",
        '\u{1A}' => "the end-of-file mark of DOS",
        '\0' => "a zero byte, perhaps from an unfinished download or from joining UTF-16 to UTF-8",
        _ => return None,
    };
    Some(format!("U+{:04X} is {name}", u32::from(first)))
}
