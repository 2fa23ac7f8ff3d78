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

/// A UTF-8 file without its byte-order mark, or standard input for `-`.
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
    let text = String::from_utf8(bytes)
        .map_err(|_| failed(ErrorKind::Invalid, &"it is not UTF-8; save it in that encoding"))?;
    Ok(text.trim_start_matches('\u{feff}').into())
}
