//! The IRIs of entities: a kind and the source's own key, spelled so that keys never collide.

use xxhash_rust::xxh3::xxh3_64;

const BASE: &[u8] = b"<http://pathloom.example/imdb/";

/// Bounds the work that one escape undoes.
const LONGEST_RUN: usize = 64;

/// How each byte is spelled, or 0 if it is not ASCII or is percent-encoded.
const SPELLING: [u8; 256] = {
    let mut table = [0; 256];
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
pub(crate) struct Iri {
    bytes: Vec<u8>,
    fingerprint: u64,
}

impl Iri {
    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// Sets the IRI to `kind/key`.
    pub(crate) fn set(&mut self, kind: &str, key: &str) -> &Self {
        self.start(kind).segment(key);
        self.finish()
    }

    /// A credit's IRI has 24 digits and no word, so that a search for a name never matches it.
    pub(crate) fn set_credit(&mut self, hash: u128) -> &Self {
        let mut digits = [0; 24];
        for (index, group) in digits.chunks_exact_mut(3).enumerate() {
            let number = (hash >> (16 * index)) as u16 % 1000;
            group.copy_from_slice(
                &[number / 100, number / 10 % 10, number % 10].map(|digit| b'0' + digit as u8),
            );
        }
        self.start("credit/");
        self.bytes.extend_from_slice(&digits);
        self.bytes.push(b'>');
        self.fingerprint = hash as u64;
        self
    }

    /// Begins an IRI that takes segments until `finish`.
    pub(crate) fn start(&mut self, kind: &str) -> &mut Self {
        self.bytes.clear();
        self.bytes.extend_from_slice(BASE);
        self.bytes.extend_from_slice(kind.as_bytes());
        self
    }

    pub(crate) fn segment(&mut self, text: &str) {
        self.bytes.push(b'/');
        // Resolvers remove the segments `.` and `..`.
        if matches!(text, "." | "..") {
            text.bytes().for_each(|byte| self.escape(byte));
        } else {
            self.encode(text);
        }
    }

    pub(crate) fn finish(&mut self) -> &Self {
        self.fingerprint = xxh3_64(&self.bytes[BASE.len()..]);
        self.bytes.push(b'>');
        self
    }

    /// Adds to the last segment.
    pub(crate) fn encode(&mut self, text: &str) {
        let mut rest = text;
        loop {
            // Spelling all and cutting back is faster than testing each byte on the way.
            let start = self.bytes.len();
            let run = &rest.as_bytes()[..rest.len().min(LONGEST_RUN)];
            self.bytes.extend(run.iter().map(|&byte| SPELLING[usize::from(byte)]));
            let plain = memchr::memchr(0, &self.bytes[start..]).unwrap_or(run.len());
            self.bytes.truncate(start + plain);
            let mut chars = rest[plain..].chars();
            let Some(next) = chars.next() else { return };
            self.encode_char(next);
            rest = chars.as_str();
        }
    }

    fn encode_char(&mut self, c: char) {
        for byte in c.encode_utf8(&mut [0; 4]).bytes() {
            match SPELLING[usize::from(byte)] {
                0 if c.is_alphanumeric() => self.bytes.push(byte),
                0 => self.escape(byte),
                spelled => self.bytes.push(spelled),
            }
        }
    }

    fn escape(&mut self, byte: u8) {
        let hex = |digit: u8| b"0123456789ABCDEF"[usize::from(digit)];
        self.bytes.extend_from_slice(&[b'%', hex(byte >> 4), hex(byte & 15)]);
    }
}
