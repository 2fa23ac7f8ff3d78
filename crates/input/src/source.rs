//! The sources of a load, and the files in its folders.

use std::collections::HashSet;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::entry::{Entry, Place};
use crate::error::printable;
use crate::format::Extension;
use crate::{Error, Options, document};

/// Where statements come from.
pub enum Source {
    /// A file, or a folder that is read with all its subfolders in the order of the names.
    Path(PathBuf),
    /// The process's standard input.
    Stdin,
    /// Any stream.
    Reader {
        /// What messages call it. An extension counts as a file's would.
        name: String,
        /// Its bytes, compressed or not.
        reader: Box<dyn Read + Send>,
    },
}

/// The documents of a load. None is open yet, so their number is not limited.
pub(crate) struct Listing {
    pub(crate) documents: Vec<Entry>,
    pub(crate) bytes: Option<u64>,
    pub(crate) passed_over: Vec<String>,
    folders: HashSet<PathBuf>,
    rejects: Option<Handle>,
}

impl Listing {
    pub(crate) fn new(sources: Vec<Source>, options: &Options) -> Result<Self, Error> {
        let mut listing = Self {
            documents: Vec::new(),
            bytes: Some(0),
            passed_over: Vec::new(),
            folders: HashSet::new(),
            rejects: options
                .rejects
                .iter()
                .filter(|path| path.is_file())
                .find_map(|path| Handle::from_path(path).ok()),
        };
        for path in options.contexts.values() {
            listing.spare_from_rejects(|| Handle::from_path(path), &path.to_string_lossy())?;
        }
        for source in sources {
            match source {
                Source::Path(path) if path.is_dir() => listing.add_named_folder(&path, options)?,
                Source::Path(path) => listing.add_file(path, false)?,
                stream => {
                    if matches!(stream, Source::Stdin) {
                        listing.spare_from_rejects(Handle::stdin, "standard input")?;
                    }
                    listing.bytes = None;
                    listing.documents.push(stream.into());
                }
            }
        }
        Ok(listing)
    }

    /// Names may differ and still be of one file.
    fn spare_from_rejects(
        &self,
        file: impl FnOnce() -> io::Result<Handle>,
        name: &str,
    ) -> Result<(), Error> {
        if self.rejects.is_some() && file().ok() == self.rejects {
            let cause = "it is one of the files to load, and would be overwritten";
            return Err(Error::invalid("rejects file", name, cause));
        }
        Ok(())
    }

    fn add_file(&mut self, path: PathBuf, is_found: bool) -> Result<(), Error> {
        let metadata = fs::metadata(&path).map_err(|cause| Error::read(path.display(), cause))?;
        // Opening a pipe would take the place of its reader.
        if metadata.is_file() {
            self.spare_from_rejects(|| Handle::from_path(&path), &path.to_string_lossy())?;
        }
        self.bytes = self.bytes.filter(|_| metadata.is_file()).map(|sum| sum + metadata.len());
        self.documents.push(found(path, is_found));
        Ok(())
    }

    fn add_named_folder(&mut self, folder: &Path, options: &Options) -> Result<(), Error> {
        let before = self.documents.len();
        self.folders.clear();
        self.add_folder(folder, options)?;
        if self.documents.len() == before {
            let problem =
                "is a folder with no RDF file in it; an archive is read only if it is named itself"
                    .to_owned();
            return Err(Error::Content { file: folder.display().to_string(), problem });
        }
        Ok(())
    }

    fn add_folder(&mut self, folder: &Path, options: &Options) -> Result<(), Error> {
        let failed = |cause| Error::read(folder.display(), cause);
        // Links may form a cycle.
        if !self.folders.insert(folder.canonicalize().map_err(failed)?) {
            return Ok(());
        }
        for path in sorted_entries(folder).map_err(failed)? {
            let hidden = path.file_name().is_some_and(|n| n.as_encoded_bytes().starts_with(b"."));
            if !hidden && path.is_dir() {
                self.add_folder(&path, options)?;
            } else if !hidden && is_rdf(&found(path.clone(), true), options) {
                self.add_file(path, true)?;
            } else {
                self.passed_over.push(printable(&path.to_string_lossy()));
            }
        }
        Ok(())
    }
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn found(path: PathBuf, is_found: bool) -> Entry {
    let mut entry = Entry::from(Source::Path(path));
    entry.is_found = is_found;
    entry
}

/// Whether a file of a folder or an archive is to be read. One that cannot even be looked into is,
/// so that its fault is reported.
pub(crate) fn is_rdf(entry: &Entry, options: &Options) -> bool {
    match (Extension::of(&entry.name), &entry.place) {
        (Extension::Certain(_) | Extension::Usual(_), _) => true,
        (Extension::Foreign, _) if options.format.is_none() => false,
        (_, Some(Place::File(path))) if !path.is_file() => false,
        _ => entry.again().is_some_and(|entry| document::holds_rdf(entry, options).unwrap_or(true)),
    }
}

/// The `file:` URL of `path`.
pub(crate) fn file_url(path: &Path) -> Option<String> {
    let path = std::path::absolute(path).ok()?;
    let bytes = path.as_os_str().as_encoded_bytes();
    Some(
        String::from(if bytes.starts_with(b"/") { "file://" } else { "file:///" })
            + &url_path(bytes),
    )
}

/// A path as part of a URL.
pub(crate) fn url_path(bytes: &[u8]) -> String {
    let mut url = String::new();
    for &byte in bytes {
        match byte {
            b'\\' if cfg!(windows) => url.push('/'),
            _ if byte.is_ascii_alphanumeric() || b"/-._~!$&'()*+,;=:@".contains(&byte) => {
                url.push(byte.into());
            }
            _ => url.push_str(&format!("%{byte:02X}")),
        }
    }
    url
}
