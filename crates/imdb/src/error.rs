//! Why a conversion stops.

use std::io;

use crate::report::{Notice, PassedOver, Printable};

/// Why a conversion stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or folder could not be read.
    #[error("cannot read {}: {cause}", Printable(file))]
    Read {
        /// Its path.
        file: String,
        /// What the system or the decompressor said.
        cause: io::Error,
    },
    /// The output could not be written.
    #[error("cannot write the triples: {0}")]
    Write(io::Error),
    /// A skipped line could not be set aside.
    #[error("cannot write the skipped lines: {0}")]
    Rejects(io::Error),
    /// A line does not follow its file's grammar.
    #[error("{0} (--lenient skips and counts bad lines)")]
    BadLine(Notice),
    /// A file that was asked for by name is neither a list nor a TSV file of IMDb's.
    #[error(
        "{} is not one of IMDb's lists or TSV files; an excerpt with no header needs its list's \
         name, such as actors.list",
        Printable(file)
    )]
    Unrecognised {
        /// Its path.
        file: String,
    },
    /// The inputs hold no file of a kind that is converted.
    #[error("found no IMDb list or TSV file to convert{}", named(passed_over))]
    NothingToConvert {
        /// What they hold instead.
        passed_over: Vec<PassedOver>,
    },
}

fn named(passed_over: &[PassedOver]) -> String {
    passed_over.iter().map(|file| format!("\n  passed over {file}")).collect()
}
