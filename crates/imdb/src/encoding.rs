//! How the bytes of a line stand for characters.

use std::str::FromStr;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use crate::report::Cause;

/// How the bytes of a file stand for characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    /// In a list, UTF-8 for each line that is valid as such, else Latin-1. In a TSV file, UTF-8.
    #[default]
    Auto,
    /// ISO-8859-1, as IMDb published its lists.
    Latin1,
    /// UTF-8. A line that is not valid is a bad line.
    Utf8,
    /// Any other that has ASCII in its usual place, such as an editor's code page.
    Other(&'static encoding_rs::Encoding),
}

impl FromStr for Encoding {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let bare = name.to_ascii_lowercase().replace(['-', '_'], "");
        let named = |name: &str| encoding_rs::Encoding::for_label(name.as_bytes());
        match (bare.as_str(), named(name).or_else(|| named(&bare))) {
            ("auto", _) => Ok(Self::Auto),
            ("latin1" | "iso88591", _) => Ok(Self::Latin1),
            // UTF-16 is known by its first bytes, and is UTF-8 by the time that it has lines.
            (_, Some(other)) if other.output_encoding() == UTF_8 => Ok(Self::Utf8),
            (_, Some(other)) if other.is_ascii_compatible() => Ok(Self::Other(other)),
            _ => Err("expected a name such as utf-8, latin1 or windows-1252"),
        }
    }
}

impl Encoding {
    /// Appends the text of `bytes` to `out`, even if they are not valid, and returns any doubt.
    pub(crate) fn decode(self, bytes: &[u8], out: &mut String) -> Result<Option<Cause>, Cause> {
        match (self, str::from_utf8(bytes)) {
            (Self::Auto | Self::Utf8, Ok(text)) => out.push_str(text),
            (Self::Other(encoding), _) => {
                let (text, malformed) = encoding.decode_without_bom_handling(bytes);
                out.push_str(&text);
                if malformed {
                    return Err("the line is not valid in the encoding that was named");
                }
            }
            (_, Ok(text)) if text.is_ascii() => out.push_str(text),
            _ => {
                out.extend(bytes.iter().copied().map(char::from));
                if self == Self::Utf8 {
                    return Err("the line is not UTF-8; if it is Latin-1, use --encoding latin1");
                }
                if self == Self::Auto && bytes.iter().any(|byte| (0x80..0xA0).contains(byte)) {
                    return Ok(Some(
                        "as Latin-1 the line has control characters; try --encoding windows-1252",
                    ));
                }
            }
        }
        Ok(None)
    }
}

/// The form of UTF-16 that a file's first bytes show, with a byte-order mark or without.
pub(crate) fn utf_16(head: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    match head {
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, 1..=0xFF, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, 0, 1..=0xFF, ..] => Some(UTF_16BE),
        _ => None,
    }
}
