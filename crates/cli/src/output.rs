//! Standard output and standard error.

use crate::text::{Lines, WARNING, is_unsafe};
use anstream::AutoStream;
use pathloom::Result;
use serde::Serialize;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

const BUFFER: usize = 1 << 16;

/// Output for people. Styles reach a terminal only; data goes in through [`crate::text`].
pub(crate) type People = BufWriter<AutoStream<Stdout>>;

pub(crate) fn people(show: impl FnOnce(&mut People) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER, anstream::stdout());
    show(&mut out)?;
    Ok(out.flush()?)
}

/// Output for programs. The caller flushes it.
pub(crate) fn data() -> impl Write + Send {
    BufWriter::with_capacity(BUFFER, guarded(io::stdout()))
}

/// Prints one line of JSON.
pub(crate) fn json(value: &impl Serialize) -> Result<()> {
    Ok(write_json(value, data())?)
}

pub(crate) fn tell_json(value: &impl Serialize) {
    let _ = write_json(value, BufWriter::new(guarded(io::stderr())));
}

fn write_json(value: &impl Serialize, mut out: impl Write) -> io::Result<()> {
    serde_json::to_writer(&mut out, value)?;
    writeln!(out)?;
    out.flush()
}

/// Writes a line to standard error. If that is closed there is nobody to tell.
pub(crate) fn tell(line: impl Display) {
    let _ = writeln!(anstream::stderr(), "{line}");
}

pub(crate) fn warn(warning: impl Display) {
    tell(format_args!("{WARNING}warning:{WARNING:#} {}", Lines(warning)));
}

pub(crate) fn guarded<W: Write + IsTerminal>(out: W) -> Guarded<W> {
    Guarded { escape: out.is_terminal(), out, unfinished: Vec::new() }
}

/// Passes bytes to a file or a pipe as they are. For a terminal it spells control characters as
/// `\uXXXX`, which means the same in JSON and in RDF's text formats.
pub(crate) struct Guarded<W> {
    out: W,
    escape: bool,
    /// The start of a character whose other bytes are yet to come.
    unfinished: Vec<u8>,
}

impl<W: Write> Write for Guarded<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.escape {
            return self.out.write(bytes);
        }
        self.unfinished.extend(bytes);
        let whole = match std::str::from_utf8(&self.unfinished) {
            Err(error) if error.error_len().is_none() => error.valid_up_to(),
            _ => self.unfinished.len(),
        };
        let mut safe = Vec::with_capacity(whole);
        for c in String::from_utf8_lossy(&self.unfinished[..whole]).replace("\r\n", "\n").chars() {
            if is_unsafe(c) && !matches!(c, '\n' | '\t') {
                write!(safe, "\\u{:04X}", u32::from(c))?;
            } else {
                write!(safe, "{c}")?;
            }
        }
        self.unfinished.drain(..whole);
        self.out.write_all(&safe)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_terminal_gets_no_control_character_however_the_bytes_are_split() -> io::Result<()> {
        let text = "é\u{1b}[2J\u{9b}31m\t東\u{202e}\n";
        for size in 1..=text.len() {
            let mut guarded = Guarded { out: Vec::new(), escape: true, unfinished: Vec::new() };
            text.as_bytes().chunks(size).try_for_each(|chunk| guarded.write_all(chunk))?;
            assert_eq!(guarded.out, "é\\u001B[2J\\u009B31m\t東\\u202E\n".as_bytes());
        }
        Ok(())
    }
}
