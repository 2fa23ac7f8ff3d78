//! The IRIs of entities: a kind and the source's own key, spelled so that keys never collide.

use std::fmt::Write;

const BASE: &str = "<http://pathloom.example/imdb/";

/// How each ASCII byte is spelled, or 0 if it is percent-encoded.
const SPELLING: [u8; 128] = {
    let mut table = [0; 128];
    let mut byte: u8 = 0;
    while byte < 128 {
        table[byte as usize] = match byte {
            b' ' => b'_',
            b'-' | b'.' | b',' | b'(' | b')' | b'\'' | b'!' | b':' => byte,
            _ if byte.is_ascii_alphanumeric() => byte,
            _ => 0,
        };
        byte += 1;
    }
    table
};

/// An entity's IRI in angle brackets. It is a buffer, set anew for each record.
#[derive(Default)]
pub(crate) struct Iri(String);

impl Iri {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// Sets the IRI to `kind/key/...`, with a segment for each part of the key.
    pub(crate) fn set(&mut self, kind: &str, key: &[&str]) -> &Self {
        self.start(kind);
        for segment in key {
            self.0.push('/');
            self.encode(segment);
        }
        self.0.push('>');
        self
    }

    /// A credit's IRI has 24 digits and no word, so that a search for a name never matches it.
    pub(crate) fn set_credit(&mut self, hash: u128) -> &Self {
        self.start("credit/");
        for mut half in [(hash >> 64) as u64, hash as u64] {
            for _ in 0..12 {
                self.0.push(char::from(b'0' + (half % 10) as u8));
                half /= 10;
            }
        }
        self.0.push('>');
        self
    }

    fn start(&mut self, kind: &str) {
        self.0.clear();
        self.0.push_str(BASE);
        self.0.push_str(kind);
    }

    fn encode(&mut self, segment: &str) {
        // Resolvers remove the segments `.` and `..`.
        let dots = matches!(segment, "." | "..");
        for c in segment.chars() {
            match SPELLING.get(c as usize) {
                Some(&byte) if byte != 0 && !dots => self.0.push(char::from(byte & 0x7f)),
                None if c.is_alphanumeric() => self.0.push(c),
                _ => {
                    for byte in c.encode_utf8(&mut [0; 4]).bytes() {
                        // Writing to a string cannot fail.
                        let _ = write!(self.0, "%{byte:02X}");
                    }
                }
            }
        }
    }
}
