//! Converts IMDb's plain-text lists and TSV files to N-Triples. Internal to Pathloom.
//!
//! ```
//! let mut triples = Vec::new();
//! let report = pathloom_imdb::convert_sample(&mut triples)?;
//! assert!(report.counts.titles > 150);
//! # Ok::<(), pathloom_imdb::Error>(())
//! ```
//!
//! `source` finds and recognises the files, and `lines` decodes them. `list` and `tsv` parse records
//! and state them to `graph`, which drops repeats and hands N-Triples to the thread of `output`.

mod credit;
mod encoding;
mod error;
mod graph;
mod iri;
mod lines;
mod list;
mod output;
mod report;
mod sample;
mod seen;
mod source;
mod tsv;
mod vocabulary;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub use encoding::Encoding;
pub use error::Error;
pub use report::{Counts, FileRead, Notice, Notices, PassedOver, Report};
pub use vocabulary::{ONTOLOGY, PREFIXES};

use graph::Graph;
use report::Log;
use source::{Kind, Source};

/// How to read the input.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Skip and count bad lines, instead of stopping at the first.
    pub lenient: bool,
    /// The encoding of files that have no byte-order mark.
    pub encoding: Encoding,
}

/// Whether `path` is one of IMDb's lists or TSV files, or a folder of them.
///
/// It reads the start of regular files only, so it takes nothing from a pipe.
pub fn is_imdb(path: &Path) -> bool {
    source::is_imdb(path)
}

/// Streams the files and folders of `inputs` to `out` as canonical N-Triples.
///
/// The same files give the same bytes, in whatever order they are named. After an error, `out`
/// holds only a part of the graph. Each bad line that is skipped goes to `rejects`, after a comment
/// with its place and cause.
pub fn convert(
    inputs: &[PathBuf],
    options: &Options,
    out: &mut (dyn Write + Send),
    rejects: &mut dyn Write,
) -> Result<Report, Error> {
    let (sources, passed_over) = source::gather(inputs)?;
    Ok(Report { passed_over, ..convert_sources(sources, options, out, rejects)? })
}

/// Streams the built-in sample of well-known films to `out` as canonical N-Triples.
pub fn convert_sample(out: &mut (dyn Write + Send)) -> Result<Report, Error> {
    convert_sources(sample::sources(), &Options::default(), out, &mut io::sink())
}

fn convert_sources(
    sources: Vec<Source>,
    options: &Options,
    out: &mut (dyn Write + Send),
    rejects: &mut dyn Write,
) -> Result<Report, Error> {
    output::write_behind(out, |output| {
        let mut graph = Graph::new(output);
        let mut report = Report::default();
        for Source { path, kind, text } in sources {
            let mut log = Log::new(&path, options.lenient, &mut report, rejects);
            let records = match kind {
                Kind::List(list) => list::read(list, text, options.encoding, &mut graph, &mut log)?,
                Kind::Table(table) => {
                    tsv::read(table, text, options.encoding, &mut graph, &mut log)?
                }
            };
            report.files.push(FileRead {
                file: path.display().to_string(),
                kind: kind.name(),
                records,
            });
        }
        report.counts = graph.finish()?;
        Ok(report)
    })
}
