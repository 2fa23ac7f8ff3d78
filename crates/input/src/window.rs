//! The part of a document that has been read and not yet cut into jobs.

use std::io::Read;

use crate::compression::Stream;
use crate::document::Document;
use crate::position::{Fault, Position};
use crate::{Error, MAX_STATEMENT_BYTES, Options};

/// The size of a job: large enough to make locking rare, small enough to stay in the cache.
pub(crate) const JOB_BYTES: usize = 256 << 10;

pub(crate) struct Window {
    stream: Stream,
    buffer: Vec<u8>,
    taken: usize,
    pub(crate) job_bytes: usize,
    /// Where [`Self::text`] starts, as a line and column.
    pub(crate) position: Position,
    /// Where [`Self::text`] starts, in bytes.
    pub(crate) offset: u64,
    /// Whether [`Self::text`] reaches the end of the document.
    pub(crate) at_end: bool,
}

impl Window {
    pub(crate) fn new(stream: Stream, options: &Options) -> Self {
        let job_bytes = options.job_bytes.map_or(JOB_BYTES, usize::from);
        let position = Position::START;
        Self { stream, buffer: Vec::new(), taken: 0, job_bytes, position, offset: 0, at_end: false }
    }

    pub(crate) fn text(&self) -> &[u8] {
        &self.buffer[self.taken..]
    }

    /// Reads on. The step grows with the text, so that rescanning a long statement stays linear.
    pub(crate) fn extend(&mut self, document: &Document) -> Result<(), Error> {
        self.buffer.drain(..self.taken);
        self.taken = 0;
        let held = self.buffer.len();
        if held > MAX_STATEMENT_BYTES {
            let cause = format!("the statement is longer than {} MiB", MAX_STATEMENT_BYTES >> 20);
            let fault = Fault::syntax(self.position, cause);
            return Err(document.fatal(fault, "it is over the limit"));
        }
        let step = (held / 2).min(MAX_STATEMENT_BYTES - held).max(self.job_bytes);
        self.buffer.shrink_to(held + 2 * step);
        self.buffer.reserve_exact(step);
        let read = self.stream.by_ref().take(step as u64).read_to_end(&mut self.buffer);
        self.at_end = read.map_err(|cause| Error::read(&document.name, cause))? < step;
        Ok(())
    }

    /// Removes the first `length` bytes, and gives them with their position.
    pub(crate) fn take(&mut self, length: usize) -> (Position, &[u8]) {
        let (start, text) = (self.position, &self.buffer[self.taken..][..length]);
        self.position = start.after(text);
        self.taken += length;
        self.offset += length as u64;
        (start, text)
    }

    /// As [`Self::take`], but hands over the buffer to save a copy.
    pub(crate) fn take_owned(&mut self, length: usize) -> (Position, Vec<u8>) {
        if self.taken > 0 || length < self.buffer.len() / 2 {
            let (start, text) = self.take(length);
            return (start, text.to_vec());
        }
        let (start, _) = self.take(length);
        let rest = self.buffer.split_off(length);
        self.taken = 0;
        (start, std::mem::replace(&mut self.buffer, rest))
    }
}
