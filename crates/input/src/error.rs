//! Why a load stopped.

use std::fmt::{self, Write};
use std::io;

/// Why a load stopped. The text is safe to print on a terminal.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A source cannot be opened, read or decompressed.
    #[error("cannot read {}: {cause}", printable(file))]
    Read {
        /// The source's name.
        file: String,
        /// What the system or the decompressor said.
        cause: io::Error,
    },
    /// A statement breaks the rules of its syntax, or a limit.
    #[error(transparent)]
    Syntax(Box<SyntaxError>),
    /// A source is not RDF, or not in the syntax that its name says.
    #[error("{} {problem}", printable(file))]
    Content {
        /// The source's name.
        file: String,
        /// What it seems to be, and what to do.
        problem: String,
    },
    /// An option, a format's name or a single term is not valid.
    #[error("invalid {what} '{}': {}", excerpt(value), excerpt(cause))]
    Invalid {
        /// What the value was given as.
        what: &'static str,
        /// The value.
        value: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The rejects file cannot be written.
    #[error("cannot write the rejects file {}: {cause}", printable(file))]
    Rejects {
        /// Its path.
        file: String,
        /// What the system said.
        cause: io::Error,
    },
    /// A sink failed, or a thread could not be started for it.
    #[error(transparent)]
    Sink(io::Error),
}

impl Error {
    pub(crate) fn invalid(what: &'static str, value: &str, cause: impl fmt::Display) -> Self {
        Self::Invalid { what, value: value.to_owned(), cause: cause.to_string() }
    }

    pub(crate) fn read(file: impl fmt::Display, cause: io::Error) -> Self {
        Self::Read { file: file.to_string(), cause }
    }
}

/// The place and cause of a bad statement.
#[derive(Debug, thiserror::Error)]
#[error("{}, line {line}, column {column}: {cause}\n{advice}", printable(file))]
pub struct SyntaxError {
    /// The source's name.
    pub file: String,
    /// The line, from 1.
    pub line: u64,
    /// The column in characters, from 1.
    pub column: u64,
    /// What is wrong.
    pub cause: String,
    /// What the user can do about it.
    pub advice: String,
}

/// `text` with every character that could steer a terminal written as an escape.
pub(crate) fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        let steers = matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        match c {
            '\n' | '\r' | '\t' => out.extend(c.escape_default()),
            _ if c.is_control() || steers => _ = write!(out, "\\u{:04X}", u32::from(c)),
            _ => out.push(c),
        }
    }
    out
}

/// [`printable`] text without its middle, if it is long. Parsers put the cause at either end.
pub(crate) fn excerpt(text: &str) -> String {
    const END: usize = 150;
    if text.len() <= 2 * END {
        return printable(text);
    }
    let head = &text[..text.floor_char_boundary(END)];
    let tail = &text[text.ceil_char_boundary(text.len() - END)..];
    format!("{}…{}", printable(head), printable(tail))
}
