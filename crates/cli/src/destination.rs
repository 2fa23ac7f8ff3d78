//! Standard output, or a file that appears only once it is whole.

use crate::interrupt::on_interrupt;
use crate::output;
use crate::progress::Bar;
use pathloom::{Error, ErrorKind, Result};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// The file that `--output` names, unless that is `-`.
pub(crate) fn file(output: Option<&Path>) -> Option<&Path> {
    output.filter(|file| *file != Path::new("-"))
}

/// Lets `write` fill `file`, or else standard output. The file may not be one of `sources`.
pub(crate) fn write_to<T>(
    file: Option<&Path>,
    sources: &[impl AsRef<Path>],
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
) -> Result<T> {
    let Some(file) = file else { return fill(output::data(), write) };
    let failed = |cause: io::Error| {
        Error::new(ErrorKind::Io, format!("cannot write {}: {cause}", file.display()))
    };
    // A link is written through, not replaced.
    let target = file.canonicalize().unwrap_or_else(|_| file.into());
    if sources.iter().any(|source| source.as_ref().canonicalize().is_ok_and(|it| it == target)) {
        let message = format!("{} is being read, and would be overwritten", file.display());
        return Err(Error::invalid(message));
    }
    if target.exists() && !target.is_file() {
        return fill(BufWriter::new(File::create(&target).map_err(failed)?), write);
    }
    let folder = target.parent().unwrap_or(Path::new("."));
    // Unlike the usual temporary file, this one gets the permissions of any new file.
    let create = |path: &Path| File::create_new(path);
    let partial = tempfile::Builder::new().prefix(".pathloom-").make_in(folder, create);
    let partial = partial.map_err(failed)?;
    let path = partial.path().to_owned();
    on_interrupt(move || drop(std::fs::remove_file(path)));
    let bar = Bar::new("writing");
    let value = fill(BufWriter::new(bar.counting(partial.as_file())), write)?;
    partial.persist(&target).map_err(|error| failed(error.error))?;
    Ok(value)
}

fn fill<T>(
    mut out: impl Write + Send,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
) -> Result<T> {
    let value = write(&mut out)?;
    out.flush()?;
    Ok(value)
}
