//! Conversion of a document's bytes to UTF-8.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::Error;
use crate::compression::{Stream, peek};
use crate::sniff::HEAD_BYTES;

/// Stands for bytes that cannot be decoded. It is not UTF-8, so the statement that holds it fails
/// with a line and a column, where U+FFFD would be stored without a word.
pub(crate) const MALFORMED: u8 = 0xFF;

pub(crate) const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// The encoding that the user's `label` names.
pub(crate) fn named(label: &str) -> Result<&'static Encoding, Error> {
    [label.to_owned(), label.replace('_', "-"), label.replace(['-', '_'], "")]
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .ok_or_else(|| {
            let cause =
                "expected a name such as utf-8, utf-16le, latin1, windows-1251 or shift_jis";
            Error::invalid("encoding", label, cause)
        })
}

/// `stream` as UTF-8 without a byte-order mark.
pub(crate) fn decode(stream: Stream, chosen: Option<&'static Encoding>) -> io::Result<Stream> {
    let (head, mut stream) = peek(stream, HEAD_BYTES)?;
    if let [0xFF, 0xFE, 0, 0, ..]
    | [0, 0, 0xFE, 0xFF, ..]
    | [1..=0x7F, 0, 0, 0, 1..=0x7F, ..]
    | [0, 0, 0, 1..=0x7F, 0, ..] = head[..]
    {
        return Err(io::Error::other("it is in UTF-32; convert it with iconv -f utf-32 -t utf-8"));
    }
    let (encoding, mark) = match (Encoding::for_bom(&head), chosen) {
        (Some(marked), _) => marked,
        (None, Some(chosen)) => (chosen, 0),
        (None, None) => (evident(&head)?, 0),
    };
    stream.read_exact(&mut [0; 3][..mark])?;
    if encoding == UTF_8 {
        return Ok(stream);
    }
    Ok(Box::new(Transcoder {
        input: BufReader::with_capacity(64 << 10, stream),
        decoder: Some(encoding.new_decoder_without_bom_handling()),
        output: Cursor::default(),
    }))
}

/// The encoding of a document without a mark. Every syntax begins with ASCII.
fn evident(head: &[u8]) -> io::Result<&'static Encoding> {
    match (head, declared(head)) {
        ([1..=0x7F, 0, 1..=0x7F, 0, ..], _) => Ok(UTF_16LE),
        ([0, 1..=0x7F, 0, 1..=0x7F, ..], _) => Ok(UTF_16BE),
        (_, Some(label)) => {
            // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
            let encoding = named(label).map_err(io::Error::other)?.output_encoding();
            if encoding.is_single_byte() && is_utf_8_beyond_ascii(head) {
                let label = encoding.name();
                return Err(io::Error::other(format!(
                    "it seems to be in UTF-8, not in the encoding that it declares: \
                     choose --encoding utf-8 or --encoding {label}"
                )));
            }
            Ok(encoding)
        }
        (_, None) => Ok(UTF_8),
    }
}

/// Editors change a file's encoding and leave its declaration. `head` may end within a character.
fn is_utf_8_beyond_ascii(head: &[u8]) -> bool {
    let (valid, rest) = head.split_at(Encoding::utf8_valid_up_to(head));
    !valid.is_ascii() && (rest.is_empty() || head.len() == HEAD_BYTES && rest.len() < 4)
}

/// The encoding in an XML declaration.
fn declared(head: &[u8]) -> Option<&str> {
    let rest = head.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(&rest[..memchr::memchr(b'>', rest)?]).ok()?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}

struct Transcoder {
    input: BufReader<Stream>,
    /// `None` after the end of the input.
    decoder: Option<Decoder>,
    output: Cursor<Vec<u8>>,
}

impl Read for Transcoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.output.fill_buf()?.is_empty() {
            let Some(decoder) = &mut self.decoder else { break };
            let input = self.input.fill_buf()?;
            let last = input.is_empty();
            let output = self.output.get_mut();
            output.resize(8 << 10, 0);
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(input, output, last);
            output.truncate(written);
            match result {
                DecoderResult::Malformed(..) => output.push(MALFORMED),
                DecoderResult::InputEmpty if last => self.decoder = None,
                _ => {}
            }
            self.input.consume(read);
            self.output.set_position(0);
        }
        self.output.read(buffer)
    }
}
