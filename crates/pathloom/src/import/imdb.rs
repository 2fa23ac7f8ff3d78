//! IMDb's lists and TSV files.

use super::pipe::{self, Notes};
use crate::{Error, Input, Problem, Result};
use serde::Serialize;
use std::io::{BufWriter, IntoInnerError, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// Skipped lines past this many bytes wait in a temporary file for the load to end.
const HELD_REJECTS: usize = 16 << 20;

/// How to read IMDb's files.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImdbOptions {
    /// Skip and count bad lines, rather than stop at the first.
    pub lenient: bool,
    /// A name such as `latin1` or `windows-1252`. By default a line of a list is UTF-8 if it is valid as such.
    pub encoding: Option<String>,
}

/// What a conversion of IMDb's files did.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ImdbReport {
    /// The triples written.
    pub triples: u64,
    /// Distinct films, series, episodes and games.
    pub titles: u64,
    /// Distinct people.
    pub people: u64,
    /// Credits, with or without details.
    pub credits: u64,
    /// Distinct filming locations.
    pub places: u64,
    /// The files converted.
    pub files: Vec<ImdbFile>,
    /// What gave no triple, by kind.
    pub skipped: Vec<Problem>,
    /// Files that were passed over, and lines that were kept but look damaged.
    pub warnings: Vec<String>,
}

/// One converted file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ImdbFile {
    /// Its path.
    pub file: String,
    /// Its well-formed records.
    pub records: u64,
}

/// Whether `path` is one of IMDb's lists or TSV files, or a folder of them.
pub fn is_imdb(path: impl AsRef<Path>) -> bool {
    pathloom_imdb::is_imdb(path.as_ref())
}

/// Writes files and folders of IMDb's as N-Triples. After an error, `out` has only a part.
pub fn convert_imdb(
    paths: &[PathBuf],
    options: &ImdbOptions,
    mut out: impl Write + Send,
) -> Result<ImdbReport> {
    convert(paths, options, &mut out, &mut std::io::sink())
}

fn convert(
    paths: &[PathBuf],
    options: &ImdbOptions,
    out: &mut (dyn Write + Send),
    rejects: &mut dyn Write,
) -> Result<ImdbReport> {
    let name = options.encoding.as_deref().unwrap_or("auto");
    let encoding = name
        .parse()
        .map_err(|cause| Error::invalid(format!("{name:?} is no encoding: {cause}")))?;
    let options = pathloom_imdb::Options { lenient: options.lenient, encoding };
    let report = pathloom_imdb::convert(paths, &options, out, rejects).map_err(error)?;
    out.flush()?;
    Ok(ImdbReport::new(report))
}

impl Input {
    /// Files and folders of IMDb's, converted as they are loaded. Give them all at once, so that
    /// they can refer to one another.
    pub fn imdb(paths: Vec<PathBuf>, options: &ImdbOptions) -> Self {
        let options = options.clone();
        let conversion = move |out: &mut (dyn Write + Send)| {
            let mut rejects = BufWriter::new(tempfile::spooled_tempfile(HELD_REJECTS));
            let notes = convert(&paths, &options, out, &mut rejects)?.notes();
            let rejects = rejects.into_inner().map_err(IntoInnerError::into_error)?;
            Ok(Notes { rejects: vec![Arc::new(Mutex::new(rejects))], ..notes })
        };
        pipe::input("IMDb", Box::new(conversion))
    }

    /// The built-in sample of well-known films.
    pub fn sample() -> Self {
        let convert = |out: &mut (dyn Write + Send)| {
            let report = ImdbReport::new(pathloom_imdb::convert_sample(out).map_err(error)?);
            Ok(Notes { prefixes: report.notes().prefixes, ..Notes::default() })
        };
        pipe::input("the sample", Box::new(convert))
    }
}

fn error(error: pathloom_imdb::Error) -> Error {
    match error {
        pathloom_imdb::Error::Write(cause) | pathloom_imdb::Error::Rejects(cause) => cause.into(),
        _ => Error::invalid(error),
    }
}

impl ImdbReport {
    fn new(report: pathloom_imdb::Report) -> Self {
        let pathloom_imdb::Report { files, counts, warnings: doubts, skipped, passed_over } =
            report;
        let pathloom_imdb::Counts { triples, titles, people, credits, places, .. } = counts;
        let problem = |kind: &str, count, samples: &[pathloom_imdb::Notice]| {
            let samples = samples.iter().map(ToString::to_string).collect();
            (count > 0).then(|| Problem { kind: kind.into(), count, samples })
        };
        let skipped = [
            problem("bad line", skipped.total, &skipped.samples),
            problem("record of a suspended title", counts.suspended, &[]),
            problem("remark on a value that was kept", counts.remarks_left_out, &[]),
        ];
        let more = doubts.total.saturating_sub(doubts.samples.len() as u64);
        let warnings = (passed_over.iter().map(|file| format!("passed over {file}")))
            .chain(doubts.samples.iter().map(ToString::to_string))
            .chain((more > 0).then(|| format!("lines like those above: {more} more")))
            .collect();
        let files = files
            .into_iter()
            .map(|read| ImdbFile { file: read.file, records: read.records })
            .collect();
        let skipped = skipped.into_iter().flatten().collect();
        Self { triples, titles, people, credits, places, files, skipped, warnings }
    }

    fn notes(self) -> Notes {
        let prefixes = pathloom_imdb::PREFIXES.map(|(name, iri)| (name.into(), iri.into()));
        let kinds = KINDS.map(|kind| (kind.into(), format!("{ENTITIES}{kind}/")));
        let prefixes = prefixes.into_iter().chain(kinds).collect();
        Notes { prefixes, skipped: self.skipped, warnings: self.warnings, rejects: Vec::new() }
    }
}

/// Each kind of entity gets a prefix, so that a person reads and types `movie:Jaws_(1975)`.
const ENTITIES: &str = "http://pathloom.example/imdb/";
const KINDS: [&str; 11] = [
    "country", "credit", "game", "genre", "keyword", "language", "movie", "person", "place",
    "series", "title",
];
