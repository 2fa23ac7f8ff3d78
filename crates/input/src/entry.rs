//! One document of a load, before it is opened.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::archive::Unpacked;
use crate::compression::{Stream, decompress};
use crate::source::file_url;
use crate::{Error, Source};

/// Where a document lies, so that it can be read again and the files beside it can be found.
#[derive(Clone)]
pub(crate) enum Place {
    File(PathBuf),
    /// An archive, and the member's name.
    Member(Arc<Unpacked>, String),
}

pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) url: Option<String>,
    /// `None` for a stream.
    pub(crate) place: Option<Place>,
    /// Whether it was found in a folder or an archive, rather than named.
    pub(crate) is_found: bool,
    stream: Option<Stream>,
}

impl Place {
    fn open(&self) -> io::Result<Stream> {
        match self {
            Self::File(path) => Ok(Box::new(File::open(path)?)),
            Self::Member(archive, name) => archive.open(name),
        }
    }

    pub(crate) fn is_named(&self, name: &str) -> bool {
        match self {
            Self::File(path) => path.ends_with(name),
            Self::Member(_, path) => path.rsplit('/').next() == Some(name),
        }
    }

    /// The file at a relative path from this one, if there is one.
    pub(crate) fn beside(&self, relative: &str) -> Option<Stream> {
        let other = match self {
            Self::File(path) => {
                Self::File(Some(path.parent()?.join(relative)).filter(|it| it.is_file())?)
            }
            Self::Member(archive, name) => {
                let mut parts = Vec::from_iter(name.split('/'));
                parts.pop();
                for part in relative.split('/') {
                    if part == ".." { parts.pop().map(drop)? } else { parts.push(part) }
                }
                Self::Member(Arc::clone(archive), parts.join("/"))
            }
        };
        other.open().ok()
    }
}

impl From<Source> for Entry {
    fn from(source: Source) -> Self {
        let stream = |name, stream| Self {
            name,
            url: None,
            place: None,
            is_found: false,
            stream: Some(stream),
        };
        match source {
            Source::Path(path) => {
                let (name, url) = (path.display().to_string(), file_url(&path));
                Self { is_found: false, ..Self::found(name, url, Place::File(path)) }
            }
            Source::Stdin => stream("standard input".to_owned(), Box::new(io::stdin())),
            Source::Reader { name, reader } => stream(name, reader),
        }
    }
}

impl Entry {
    pub(crate) fn found(name: String, url: Option<String>, place: Place) -> Self {
        Self { name, url, place: Some(place), is_found: true, stream: None }
    }

    /// Another entry for the same document, if it is one that was found.
    pub(crate) fn again(&self) -> Option<Self> {
        let place = self.place.clone().filter(|_| self.is_found)?;
        Some(Self::found(self.name.clone(), self.url.clone(), place))
    }

    /// Its bytes, decompressed. Those that come from a source are added to `bytes_read`.
    pub(crate) fn open(&mut self, bytes_read: &Arc<AtomicU64>) -> Result<Stream, Error> {
        let counted = |inner| Box::new(Counted { inner, total: Arc::clone(bytes_read) }) as Stream;
        let raw = match (self.stream.take(), &self.place) {
            (Some(stream), _) => Ok(counted(stream)),
            (_, Some(place @ Place::File(_))) => place.open().map(counted),
            (_, Some(member)) => member.open(),
            (None, None) => Err(io::Error::other("it has been read already")),
        };
        raw.and_then(decompress).map_err(|cause| Error::read(&self.name, cause))
    }
}

struct Counted {
    inner: Stream,
    total: Arc<AtomicU64>,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.inner.read(buffer)?;
        self.total.fetch_add(read as u64, Relaxed);
        Ok(read)
    }
}
