//! What a conversion read, wrote, skipped and doubted.

use std::fmt::{self, Display, Write};
use std::io;
use std::path::Path;

use serde::Serialize;

use crate::Error;

const SAMPLES_PER_CAUSE: usize = 5;
const QUOTED_CHARS: usize = 160;

/// Why a line is bad or doubtful.
pub(crate) type Cause = &'static str;

/// The outcome of a conversion. `Display` gives it for people.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Report {
    /// The files converted, in the order they were read.
    pub files: Vec<FileRead>,
    /// Totals over all files.
    pub counts: Counts,
    /// Lines and files that were kept, but look damaged.
    pub warnings: Notices,
    /// Bad lines that gave no triple.
    pub skipped: Notices,
    /// Lists of other kinds, and files in a folder that are not IMDb's.
    pub passed_over: Vec<PassedOver>,
}

/// One converted file.
#[derive(Clone, Debug, Serialize)]
pub struct FileRead {
    /// Its path.
    pub file: String,
    /// IMDb's name for it, such as `actors` or `title.basics`.
    pub kind: &'static str,
    /// Its well-formed records, those of suspended titles included.
    pub records: u64,
}

/// Totals over all files.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Counts {
    /// Lines of N-Triples written.
    pub triples: u64,
    /// Distinct films, series, episodes and games.
    pub titles: u64,
    /// Distinct people.
    pub people: u64,
    /// Distinct filming locations.
    pub places: u64,
    /// Credits converted, with or without details.
    pub credits: u64,
    /// Records skipped because their title is suspended.
    pub suspended: u64,
    /// Values kept without their remark, such as a location's `(studio)` or a plot's author.
    pub remarks_left_out: u64,
}

/// A file that was not converted.
#[derive(Clone, Debug, Serialize)]
pub struct PassedOver {
    /// Its path.
    pub file: String,
    /// Why.
    pub reason: &'static str,
}

/// A count of lines, with the first few of each cause.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Notices {
    /// How many there were.
    pub total: u64,
    /// The first few of each cause.
    pub samples: Vec<Notice>,
}

/// Something wrong at one line.
#[derive(Clone, Debug, Serialize)]
pub struct Notice {
    /// The file's path.
    pub file: String,
    /// The line's number, from 1.
    pub line: u64,
    /// What is wrong.
    pub cause: &'static str,
    /// The start of the line, or nothing if the cause concerns the whole file.
    pub text: String,
}

impl Notices {
    fn add(&mut self, cause: Cause, notice: impl FnOnce() -> Notice) {
        self.total += 1;
        if self.samples.iter().filter(|sample| sample.cause == cause).count() < SAMPLES_PER_CAUSE {
            self.samples.push(notice());
        }
    }

    fn show(&self, heading: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.total > 0 {
            write!(f, "\n{heading}: {}", self.total)?;
        }
        self.samples.iter().try_for_each(|sample| write!(f, "\n  {sample}"))?;
        match self.total.saturating_sub(self.samples.len() as u64) {
            0 => Ok(()),
            more => write!(f, "\n  and {more} more"),
        }
    }
}

/// A numbered line of input.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub(crate) number: u64,
    pub(crate) text: &'a str,
    /// False for a last line with no line end, which may have been cut.
    pub(crate) ended: bool,
}

impl Line<'_> {
    /// A position with no text to quote.
    pub(crate) fn at(number: u64) -> Self {
        Self { number, text: "", ended: true }
    }
}

/// Enters one file's troubles in the report, and decides which of them are fatal.
pub(crate) struct Log<'a> {
    file: &'a Path,
    lenient: bool,
    report: &'a mut Report,
    rejects: &'a mut dyn io::Write,
}

impl<'a> Log<'a> {
    pub(crate) fn new(
        file: &'a Path,
        lenient: bool,
        report: &'a mut Report,
        rejects: &'a mut dyn io::Write,
    ) -> Self {
        Self { file, lenient, report, rejects }
    }

    pub(crate) fn warn(&mut self, line: Line<'_>, cause: Cause) {
        self.report.warnings.add(cause, || notice(self.file, line, cause));
    }

    pub(crate) fn warn_if_cut(&mut self, line: Line<'_>) {
        if !line.ended {
            self.warn(line, "the last line has no line end, so it may be cut");
        }
    }

    /// A cut last line is never fatal: all that came before it is sound.
    pub(crate) fn reject(&mut self, line: Line<'_>, cause: Cause) -> Result<(), Error> {
        if !self.lenient && line.ended {
            return Err(Error::BadLine(notice(self.file, line, cause)));
        }
        self.report.skipped.add(cause, || notice(self.file, line, cause));
        let (file, Line { number, text, .. }) = (self.file.to_string_lossy(), line);
        writeln!(self.rejects, "# {}, line {number}: {cause}\n{text}", Printable(&file))
            .map_err(Error::Rejects)
    }

    /// Reading failed at `line`. A lenient run keeps the start of a cut archive.
    pub(crate) fn unreadable(&mut self, line: u64, cause: io::Error) -> Result<(), Error> {
        if self.lenient && cause.kind() == io::ErrorKind::UnexpectedEof {
            self.warn(Line::at(line), "the archive is cut short");
            return Ok(());
        }
        Err(crate::source::unreadable(self.file, cause))
    }
}

fn notice(file: &Path, line: Line<'_>, cause: Cause) -> Notice {
    let text = line.text.trim_ascii().chars().take(QUOTED_CHARS).collect();
    Notice { file: file.display().to_string(), line: line.number, cause, text }
}

/// Shows text from the input so that it cannot control a terminal.
pub(crate) struct Printable<'a>(pub(crate) &'a str);

impl Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| {
            if c.is_control() { c.escape_default().fmt(f) } else { f.write_char(c) }
        })
    }
}

impl Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", Printable(&self.file), self.line, self.cause)?;
        if self.text.is_empty() { Ok(()) } else { write!(f, ": {}", Printable(&self.text)) }
    }
}

impl Display for PassedOver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", Printable(&self.file), self.reason)
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Counts { triples, titles, people, places, credits, suspended, remarks_left_out } =
            self.counts;
        write!(
            f,
            "Wrote {triples} triples: {titles} titles, {people} people, {credits} credits, {places} places"
        )?;
        for FileRead { file, records, .. } in &self.files {
            write!(f, "\n  {records:>9} records  {}", Printable(file))?;
        }
        if suspended > 0 {
            write!(f, "\nRecords of suspended titles skipped: {suspended}")?;
        }
        if remarks_left_out > 0 {
            write!(f, "\nValues kept without their remark: {remarks_left_out}")?;
        }
        self.passed_over.iter().try_for_each(|file| write!(f, "\nPassed over {file}"))?;
        self.skipped.show("Bad lines skipped", f)?;
        self.warnings.show("Warnings", f)
    }
}
