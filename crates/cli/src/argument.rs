//! Text that an argument gives, or says where to find.

use pathloom::{Error, ErrorKind, Result};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// A longer file is a dump, named by mistake.
const LONGEST: u64 = 64 << 20;

/// The argument itself, the file that `@FILE` names, or standard input for `-`.
pub(crate) fn text(argument: &str) -> Result<String> {
    match argument.strip_prefix('@') {
        None if argument != "-" => Ok(argument.into()),
        path => file(Path::new(path.unwrap_or("-"))),
    }
}

/// A UTF-8 or UTF-16 file without its byte-order mark, or standard input for `-`.
pub(crate) fn file(path: &Path) -> Result<String> {
    let failed = |kind, cause: &dyn std::fmt::Display| {
        Error::new(kind, format!("cannot read {}: {cause}", path.display()))
    };
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(File::open(path).map_err(|cause| failed(ErrorKind::Invalid, &cause))?)
    };
    let mut bytes = Vec::new();
    let read = source.take(LONGEST + 1).read_to_end(&mut bytes);
    if read.map_err(|cause| failed(ErrorKind::Invalid, &cause))? as u64 > LONGEST {
        return Err(failed(ErrorKind::Limit, &format!("it is longer than {} MiB", LONGEST >> 20)));
    }
    let text = match bytes[..] {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).ok(),
    };
    let text = text.filter(|text| text.chars().nth(1) != Some('\0'));
    let text = text
        .ok_or_else(|| failed(ErrorKind::Invalid, &"it is not UTF-8; save it in that encoding"))?;
    Ok(text.trim_start_matches('\u{feff}').into())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).map(|c| c.ok()).collect()
}
