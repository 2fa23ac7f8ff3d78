//! Text that an argument gives, or says where to find.

use pathloom::{Error, Result};
use std::path::Path;

/// The argument itself, the file that `@FILE` names, or standard input for `-`.
pub(crate) fn text(argument: &str) -> Result<String> {
    match argument.strip_prefix('@') {
        None if argument != "-" => Ok(argument.into()),
        path => file(Path::new(path.unwrap_or("-"))),
    }
}

/// A UTF-8 file without its byte-order mark, or standard input for `-`.
pub(crate) fn file(path: &Path) -> Result<String> {
    let read = if path == Path::new("-") {
        std::io::read_to_string(std::io::stdin())
    } else {
        std::fs::read_to_string(path)
    };
    let text =
        read.map_err(|cause| Error::invalid(format!("cannot read {}: {cause}", path.display())))?;
    Ok(text.trim_start_matches('\u{feff}').into())
}
