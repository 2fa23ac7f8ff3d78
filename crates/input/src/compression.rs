//! Decompression, chosen by a stream's first bytes.

use std::io::{self, BufReader, Cursor, Read};

pub(crate) type Stream = Box<dyn Read + Send>;

/// Up to `length` bytes from the start of `stream`, and a stream that still begins with them.
pub(crate) fn peek(mut stream: Stream, length: usize) -> io::Result<(Vec<u8>, Stream)> {
    let mut head = Vec::new();
    stream.by_ref().take(length as u64).read_to_end(&mut head)?;
    let start = Cursor::new(head.clone());
    // A terminal would wait for a second end of input.
    let ended = head.len() < length;
    Ok((head, if ended { Box::new(start) } else { Box::new(start.chain(stream)) }))
}

/// The content of `stream`. Two layers are removed, as web servers compress archives again.
pub(crate) fn decompress(stream: Stream) -> io::Result<Stream> {
    remove_layer(remove_layer(stream)?)
}

fn remove_layer(stream: Stream) -> io::Result<Stream> {
    let (head, stream) = peek(stream, 10)?;
    let buffered = |stream| BufReader::with_capacity(64 << 10, stream);
    let (codec, decoder): (_, Stream) = match head[..] {
        [0x1F, 0x8B, ..] => {
            ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(buffered(stream))))
        }
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, ..] | [b'B', b'Z', b'h', _, 0x17, ..] => {
            ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(buffered(stream))))
        }
        [0xFD, b'7', b'z', b'X', b'Z', ..] => {
            ("xz", Box::new(liblzma::bufread::XzDecoder::new_multi_decoder(buffered(stream))))
        }
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
            let mut decoder = zstd::Decoder::with_buffer(buffered(stream))?;
            // Large dumps are often made with `zstd --long`.
            decoder.window_log_max(if usize::BITS < 64 { 30 } else { 31 })?;
            ("zstd", Box::new(decoder))
        }
        _ => return Ok(stream),
    };
    Ok(Box::new(Archive { codec, decoder }))
}

/// Words a decoder's errors for the user.
struct Archive {
    codec: &'static str,
    decoder: Stream,
}

impl Read for Archive {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            if error.raw_os_error().is_some() {
                return error;
            }
            let message = format!("the {} data is truncated or damaged ({error})", self.codec);
            io::Error::new(error.kind(), message)
        })
    }
}
