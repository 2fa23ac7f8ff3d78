//! Standard output, or a file that appears only once it is whole.

use crate::interrupt::on_interrupt;
use crate::output;
use crate::progress::Bar;
use pathloom::{Error, ErrorKind, Result};
use pathloom_store::{Access, Embedded, sync_folder};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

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
    let target = through_links(file);
    Embedded::protect(file)?;
    if sources.iter().any(|source| is_read_with(source.as_ref(), file)) {
        let message = format!("{} is being read, and would be overwritten", file.display());
        return Err(Error::invalid(message));
    }
    // The shell may have opened a descriptor's file to append to it.
    let is_descriptor =
        ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|it| file.starts_with(it));
    if is_descriptor || target.exists() && !target.is_file() {
        return fill(
            BufWriter::new(File::options().append(true).open(file).map_err(failed)?),
            write,
        );
    }
    let access = Access::of(&target);
    if access.is_some() {
        // A rename would replace even a file that may not be written.
        File::options().write(true).open(&target).map_err(failed)?;
    }
    let folder =
        target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let create = |path: &Path| access.clone().unwrap_or_default().create_file(path);
    let partial = tempfile::Builder::new().prefix(".pathloom-").make_in(folder, create);
    let partial = partial.map_err(failed)?;
    let path = partial.path().to_owned();
    on_interrupt(move || drop(std::fs::remove_file(path)));
    let bar = Bar::new("writing");
    let value = fill(BufWriter::new(bar.counting(partial.as_file())), write)?;
    partial.as_file().sync_all().map_err(failed)?;
    partial.persist(&target).map_err(|error| failed(error.error))?;
    sync_folder(folder)?;
    Ok(value)
}

/// Whether `file` is `source`, one of IMDb's files in that folder, or that database's log.
pub(crate) fn is_read_with(source: &Path, file: &Path) -> bool {
    let Ok(source) = source.canonicalize() else { return false };
    let file = std::path::absolute(through_links(file)).unwrap_or_default();
    let rest =
        file.as_os_str().as_encoded_bytes().strip_prefix(source.as_os_str().as_encoded_bytes());
    matches!(rest, Some(b"" | b"-wal" | b"-shm" | b"-journal"))
        || file.starts_with(&source) && pathloom::import::is_imdb(&file)
}

/// A link is written through, not replaced, even if what it names is not there yet.
fn through_links(file: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let last = || std::iter::successors(Some(file.into()), next).take(40).last();
    file.canonicalize().ok().or_else(|| (!file.exists()).then(last)?).unwrap_or_else(|| file.into())
}

fn fill<T>(
    mut out: impl Write + Send,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
) -> Result<T> {
    let value = write(&mut out)?;
    out.flush()?;
    Ok(value)
}
