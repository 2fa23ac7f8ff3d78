//! The one error type of the engine.

use std::{fmt, io, path::Path};

/// The result of anything that reads or writes a store.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for a program to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A query, term, option or input file is wrong.
    Invalid,
    /// The store, node or path that was named does not exist.
    NotFound,
    /// An id or cursor comes from before the store was rebuilt.
    Stale,
    /// The work would take more memory, or the request is larger, than allowed. A file that
    /// breaks a limit is [`Invalid`](Self::Invalid), like one that breaks its syntax.
    Limit,
    /// The work took longer than allowed.
    Timeout,
    /// The caller withdrew the request.
    Cancelled,
    /// The operation is switched off.
    Forbidden,
    /// Another writer holds the store, or it has not reached the version asked for.
    Busy,
    /// Stored bytes are not what was written.
    Damaged,
    /// The store is in a format that this release does not know.
    Unsupported,
    /// The disk or the network failed.
    Io,
    /// The reader of the output went away.
    Closed,
}

impl ErrorKind {
    /// The name of this kind in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Invalid => "invalid",
            Self::NotFound => "not_found",
            Self::Stale => "stale",
            Self::Limit => "limit",
            Self::Timeout => "timeout",
            Self::Cancelled => "cancelled",
            Self::Forbidden => "forbidden",
            Self::Busy => "busy",
            Self::Damaged => "damaged",
            Self::Unsupported => "unsupported",
            Self::Io => "io",
            Self::Closed => "closed",
        }
    }
}

/// A kind, and a message that names the place and the cause.
///
/// The message is for people, and may change. A program acts on the [`kind`](Self::kind).
// Boxed, because every read of a packed value returns a `Result`.
#[derive(Clone, Debug)]
pub struct Error(Box<(ErrorKind, String)>);

impl Error {
    /// An error of any kind.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self(Box::new((kind, message.to_string())))
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }

    /// An error of the kind [`ErrorKind::Invalid`].
    pub fn invalid(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }
}

/// The errors that only the engine raises. `Error` is in the library's API, and this is not.
pub trait Faults {
    /// The bytes at `place` are not what was written.
    fn damaged(place: impl fmt::Display, cause: impl fmt::Display) -> Self;

    /// A file or a folder could not be read or written.
    fn io(path: &Path, cause: impl fmt::Display) -> Self;
}

impl Faults for Error {
    fn damaged(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Damaged, format!("{place} is damaged: {cause}"))
    }

    fn io(path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Io, format!("{}: {cause}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.1)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.downcast::<Self>() {
            Ok(own) => own,
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                Self::new(ErrorKind::Closed, error)
            }
            Err(error) => Self::new(ErrorKind::Io, error),
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::other(error)
    }
}
