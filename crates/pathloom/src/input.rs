//! The documents that a load or an edit reads.

use crate::{Error, ErrorKind, Result, import};
use pathloom_input::Source;
use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;
use std::path::PathBuf;

/// Something to load. It may be compressed with gzip, bzip2, xz or zstd, or be a zip or tar
/// archive of documents.
pub struct Input(pub(crate) Source, pub(crate) Option<import::Outcome>);

impl Input {
    /// A file, or a folder of files.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        Self(Source::Path(path.into()), None)
    }

    /// Standard input.
    pub fn stdin() -> Self {
        Self(Source::Stdin, None)
    }

    /// Any reader. Errors name it by `name`, whose extension hints at the format.
    pub fn reader(name: &str, reader: impl Read + Send + 'static) -> Self {
        Self(Source::Reader { name: name.into(), reader: Box::new(reader) }, None)
    }

    /// A document in memory.
    pub fn text(name: &str, text: impl Into<String>) -> Self {
        Self::reader(name, std::io::Cursor::new(text.into()))
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Source::Path(path) => write!(f, "Input({path:?})"),
            Source::Reader { name, .. } => write!(f, "Input({name:?})"),
            Source::Stdin => f.write_str("Input(stdin)"),
        }
    }
}

/// How to read RDF documents.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// A format's name, extension or media type. By default each file's name and content decide.
    pub format: Option<String>,
    /// The IRI against which relative IRIs are resolved.
    pub base: Option<String>,
    /// The named graph for statements that name none.
    pub graph: Option<String>,
    /// The encoding of files that are not UTF-8 and have no byte-order mark.
    pub encoding: Option<String>,
    /// The files that hold the JSON-LD contexts with these URLs, which are never fetched.
    pub contexts: BTreeMap<String, PathBuf>,
}

impl ReadOptions {
    pub(crate) fn for_reader(&self) -> Result<pathloom_input::Options> {
        let Self { format, base, graph, encoding, contexts } = self.clone();
        let format = format.as_deref().map(str::parse).transpose().map_err(Error::invalid)?;
        Ok(pathloom_input::Options {
            format,
            base,
            graph,
            encoding,
            contexts,
            ..Default::default()
        })
    }
}

pub(crate) fn input_error(error: pathloom_input::Error) -> Error {
    match error {
        pathloom_input::Error::Sink(error) => error.into(),
        pathloom_input::Error::Rejects { .. } => Error::new(ErrorKind::Io, error),
        // An endpoint that fails is no fault of the call, unlike a file that is not there.
        pathloom_input::Error::Read { ref cause, .. } => {
            let own = cause.get_ref().and_then(|cause| cause.downcast_ref::<Error>());
            Error::new(own.map_or(ErrorKind::Invalid, Error::kind), error)
        }
        _ => Error::invalid(error),
    }
}
