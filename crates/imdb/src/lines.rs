//! Turns a file's bytes into numbered lines of text.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::ops::Range;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::Error;
use crate::encoding::{Encoding, utf_16};
use crate::report::{Cause, Line, Log};

const HEAD_BYTES: usize = 64 << 10;
const LINE_BYTES: u64 = 1 << 20;
const BATCH_BYTES: usize = 256 << 10;
const BATCH_LINES: usize = 8192;
const QUEUED_BATCHES: usize = 4;
const MARK: &[u8] = b"\xef\xbb\xbf";
const OTHER_ARCHIVES: [&[u8]; 4] = [b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"PK\x03\x04"];
const UTF_32_MARKS: [&[u8]; 2] = [b"\xff\xfe\0\0", b"\0\0\xfe\xff"];

/// A file's decompressed bytes, whose start can be looked at before it is read.
pub(crate) struct Text {
    head: Vec<u8>,
    rest: Box<dyn Read + Send>,
    /// An error met while looking ahead. It is raised when reading gets that far.
    failure: Option<io::Error>,
    /// Whether the first bytes show the encoding.
    is_unicode: bool,
}

impl Text {
    pub(crate) fn new(bytes: impl Read + Send + 'static) -> Self {
        let mut text = Self::peek(bytes);
        if text.head.starts_with(b"\x1f\x8b") {
            text = Self::peek(MultiGzDecoder::new(text.into_reader()));
        }
        text.refuse(&OTHER_ARCHIVES, "only gzip archives are read; unpack it first");
        text.refuse(&UTF_32_MARKS, "it is in UTF-32; convert it with iconv -f utf-32 -t utf-8");
        if let Some(encoding) = utf_16(&text.head) {
            let mut builder = DecodeReaderBytesBuilder::new();
            text = Self::peek(builder.encoding(Some(encoding)).build(text.into_reader()));
            text.is_unicode = true;
        }
        if text.head.starts_with(MARK) {
            text.head.drain(..MARK.len());
            text.is_unicode = true;
        }
        text
    }

    fn refuse(&mut self, starts: &[&[u8]], cause: Cause) {
        if starts.iter().any(|start| self.head.starts_with(start)) {
            self.head.clear();
            self.failure = Some(io::Error::other(cause));
        }
    }

    fn peek(bytes: impl Read + Send + 'static) -> Self {
        let mut text =
            Self { head: Vec::new(), rest: Box::new(bytes), failure: None, is_unicode: false };
        text.look_ahead(HEAD_BYTES);
        text
    }

    /// Makes the head `bytes` long, if the file has that many.
    pub(crate) fn look_ahead(&mut self, bytes: usize) {
        if self.failure.is_none() {
            let wanted = bytes.saturating_sub(self.head.len()) as u64;
            self.failure = self.rest.by_ref().take(wanted).read_to_end(&mut self.head).err();
        }
    }

    /// The error that kept even the first byte from being read.
    pub(crate) fn take_early_failure(&mut self) -> Option<io::Error> {
        self.failure.take_if(|_| self.head.is_empty())
    }

    /// The lines of the head, good for finding ASCII markers only.
    pub(crate) fn head(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let separator = self.separator();
        self.head
            .split(move |&byte| byte == separator)
            .map(|line| String::from_utf8_lossy(line.trim_ascii_end()))
    }

    /// The first line that is not blank, and how many lines reach to its end.
    pub(crate) fn first_line(&self) -> (Cow<'_, str>, usize) {
        self.head().zip(1..).find(|(line, _)| !line.is_empty()).unwrap_or_default()
    }

    fn separator(&self) -> u8 {
        if !self.head.contains(&b'\n') && self.head.contains(&b'\r') { b'\r' } else { b'\n' }
    }

    fn into_reader(self) -> impl Read + Send {
        Cursor::new(self.head).chain(Failure(self.failure)).chain(self.rest)
    }

    /// Gives each line after the first `skip` to `visit`, and returns the number of the last.
    pub(crate) fn for_each_line(
        self,
        skip: usize,
        encoding: Encoding,
        log: &mut Log<'_>,
        mut visit: impl FnMut(Option<Line<'_>>, &mut Log<'_>) -> Result<(), Error>,
    ) -> Result<u64, Error> {
        let encoding = if self.is_unicode { Encoding::Utf8 } else { encoding };
        let separator = self.separator();
        let reader = BufReader::with_capacity(HEAD_BYTES, self.into_reader());
        let (sender, batches) = sync_channel(QUEUED_BATCHES);
        thread::scope(|scope| {
            scope.spawn(move || read_ahead(reader, separator, encoding, &sender));
            let mut number = 0;
            for batch in batches {
                for (range, state) in batch.lines {
                    number += 1;
                    if number <= skip as u64 {
                        continue;
                    }
                    let line = Line { number, text: &batch.text[range], ended: state.ended };
                    match state.decoded {
                        Ok(None) => {}
                        Ok(Some(doubt)) => log.warn(line, doubt),
                        Err(cause) => log.reject(line, cause)?,
                    }
                    // `None` tells the reader that a line is missing, since records can span lines.
                    visit(state.decoded.is_ok().then_some(line), log)?;
                }
                batch.failure.map_or(Ok(()), |cause| log.unreadable(number + 1, cause))?;
            }
            Ok(number)
        })
    }
}

/// Decoded lines, and the error that came after them, if any.
#[derive(Default)]
struct Batch {
    text: String,
    lines: Vec<(Range<usize>, LineState)>,
    failure: Option<io::Error>,
}

struct LineState {
    ended: bool,
    decoded: Result<Option<Cause>, Cause>,
}

/// Decompresses, splits and decodes on a thread of its own, until the file ends or nobody listens.
fn read_ahead(
    mut reader: impl BufRead,
    separator: u8,
    encoding: Encoding,
    sender: &SyncSender<Batch>,
) {
    let mut bytes = Vec::new();
    let mut more = true;
    while more {
        let mut batch = Batch::default();
        while more && batch.text.len() < BATCH_BYTES && batch.lines.len() < BATCH_LINES {
            match read_line(&mut reader, separator, &mut bytes) {
                Ok(_) if bytes.is_empty() => more = false,
                Ok(whole) => batch.push(&bytes, whole, separator, encoding),
                Err(cause) => (batch.failure, more) = (Some(cause), false),
            }
        }
        more &= sender.send(batch).is_ok();
    }
}

impl Batch {
    fn push(&mut self, bytes: &[u8], whole: bool, separator: u8, encoding: Encoding) {
        let start = self.text.len();
        let length = bytes
            .iter()
            .rposition(|byte| !matches!(byte, b'\r' | b'\n'))
            .map_or(0, |last| last + 1);
        // Joined files keep their marks.
        let line = bytes[..length].strip_prefix(MARK).unwrap_or(&bytes[..length]);
        let decoded = encoding.decode(line, &mut self.text);
        let decoded = if whole { decoded } else { Err("the line is longer than 1 MiB") };
        let ended = !whole || bytes.last() == Some(&separator);
        self.lines.push((start..self.text.len(), LineState { ended, decoded }));
    }
}

/// Reads a line with its end, and returns false if only its start fitted.
fn read_line(reader: &mut impl BufRead, separator: u8, bytes: &mut Vec<u8>) -> io::Result<bool> {
    bytes.clear();
    let buffered = reader.fill_buf()?;
    // The usual case, where `memchr` is several times faster than `read_until`.
    if let Some(end) = memchr::memchr(separator, buffered) {
        bytes.extend_from_slice(&buffered[..=end]);
        reader.consume(end + 1);
        return Ok(true);
    }
    let length = reader.by_ref().take(LINE_BYTES).read_until(separator, bytes)?;
    let whole = (length as u64) < LINE_BYTES || bytes.last() == Some(&separator);
    if !whole {
        reader.skip_until(separator)?;
    }
    Ok(whole)
}

/// A reader that is empty, or fails once.
struct Failure(Option<io::Error>);

impl Read for Failure {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}
