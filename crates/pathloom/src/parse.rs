//! Turns the input of a load into runs.
//!
//! Where there are workers, N-Triples and N-Quads are cut at line ends and sent to them. The other
//! syntaxes carry state from line to line, and are parsed here.

use crate::build::Resources;
use crate::crew::{Crew, submit};
use crate::input::input_error;
use crate::job::{Job, Shop, from_json, to_json};
use crate::{Error, Progress, Result};
use pathloom_input::{Divert, Excerpt, Options, QuadSink, Report, Source};
use pathloom_store::Faults;
use pathloom_store::build::{Batch, Run, Site, Spool, SpoolReader, SpoolWriter, Ticket, Workers};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;
use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

struct Sink(Batch);

impl QuadSink for Sink {
    #[inline]
    fn intern(&mut self, spelling: &[u8], valid: impl FnOnce(&[u8]) -> bool) -> Option<u32> {
        self.0.intern(spelling, valid)
    }

    fn expect(&self, spellings: &[&[u8]]) {
        self.0.expect(spellings);
    }

    #[inline]
    fn push(&mut self, triple: [u32; 3], graph: Option<u32>) {
        self.0.push(triple, graph);
    }

    fn checkpoint(&mut self) -> std::io::Result<()> {
        Ok(self.0.checkpoint()?)
    }
}

/// Reads all the sources.
pub(crate) fn parse(
    crew: &Crew,
    resources: Resources,
    sources: Vec<Source>,
    options: &Options,
) -> Result<(Vec<Run>, Report)> {
    let elsewhere = AtomicU64::new(0);
    let progress = |read: pathloom_input::Progress| {
        crew.tell(Progress::Reading {
            bytes: read.bytes_read,
            total_bytes: read.bytes_total,
            statements: read.statements + elsewhere.load(Relaxed),
        });
    };
    let here = |divert: Option<Divert<'_>>| {
        let sink = |_| Sink(Batch::new(crew.shop.site.clone(), resources.job_memory()));
        let mut sinks: Vec<_> = (0..resources.threads).map(sink).collect();
        let report =
            pathloom_input::read_diverting(sources, options, &mut sinks, &progress, divert);
        let report = report.map_err(input_error)?;
        Ok((spill(sinks)?, report))
    };
    let Some(workers) = crew.workers.as_deref() else { return here(None) };
    let mut dispatch = Dispatch {
        crew,
        workers,
        resources,
        options,
        statements: &elsewhere,
        lines: SpoolWriter::new(&crew.shop.site),
        bytes: 0,
        sent: VecDeque::new(),
        parsed: Vec::new(),
    };
    match here(Some(&mut |excerpt, text| Ok(dispatch.push(&excerpt, text)?))) {
        Ok((runs, report)) => dispatch.finish(runs, report),
        // The lines that were cut before a bad statement may hold an earlier one.
        Err(error) if error.kind() == crate::ErrorKind::Invalid => dispatch.drain().and(Err(error)),
        Err(error) => Err(error),
    }
}

fn spill(sinks: Vec<Sink>) -> Result<Vec<Run>> {
    let runs = std::thread::scope(|scope| {
        let spills: Vec<_> =
            sinks.into_iter().map(|sink| scope.spawn(|| sink.0.finish())).collect();
        spills
            .into_iter()
            .map(|spill| spill.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect::<Result<Vec<_>>>()
    });
    Ok(runs?.concat())
}

/// Packs runs of lines, from any number of documents, into jobs.
struct Dispatch<'a> {
    crew: &'a Crew,
    workers: &'a dyn Workers,
    resources: Resources,
    options: &'a Options,
    statements: &'a AtomicU64,
    lines: SpoolWriter<'a>,
    bytes: usize,
    sent: VecDeque<(Ticket, Spool)>,
    parsed: Vec<Parsed>,
}

impl Dispatch<'_> {
    fn push(&mut self, excerpt: &Excerpt, text: &[u8]) -> Result<()> {
        self.lines.text(to_json(excerpt)?.as_bytes())?;
        self.lines.text(text)?;
        self.bytes += text.len();
        if self.bytes >= self.resources.text_per_job() {
            self.send()?;
            // The cluster's memory is no place for the whole input.
            let most = 2 * self.workers.count()?.max(1);
            while self.sent.len() > most {
                self.receive()?;
            }
        }
        Ok(())
    }

    fn send(&mut self) -> Result<()> {
        self.bytes = 0;
        let lines = std::mem::replace(&mut self.lines, SpoolWriter::new(&self.crew.shop.site));
        let job = Parse {
            lines: lines.finish()?,
            graph: self.options.graph.clone(),
            lenient: self.options.lenient,
            keep_rejects: self.options.lenient && self.options.rejects.is_some(),
            memory: self.resources.job_memory(),
        };
        self.sent.push_back((submit(self.workers, &job)?, job.lines));
        Ok(())
    }

    /// Waits for the oldest job, so that the first error is the first in the input.
    fn receive(&mut self) -> Result<()> {
        let Some((ticket, lines)) = self.sent.pop_front() else { return Ok(()) };
        let parsed =
            self.crew.wait::<Parse>(self.workers, ticket).inspect_err(|_| self.sent.clear())?;
        self.statements.fetch_add(parsed.report.statements, Relaxed);
        self.parsed.push(parsed);
        self.crew.release(&[lines])
    }

    fn drain(&mut self) -> Result<()> {
        if self.bytes > 0 {
            self.send()?;
        }
        (0..self.sent.len()).try_for_each(|_| self.receive())
    }

    fn finish(mut self, mut runs: Vec<Run>, mut report: Report) -> Result<(Vec<Run>, Report)> {
        self.drain()?;
        for parsed in self.parsed {
            runs.extend(parsed.runs);
            report.absorb(parsed.report);
            if let Some((path, rejects)) = self.options.rejects.as_deref().zip(parsed.rejects) {
                append(path, &self.crew.shop.site, &rejects)?;
            }
        }
        Ok((runs, report))
    }
}

fn next_text(reader: &mut SpoolReader<'_>) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    reader.text(&mut text).map(|()| text)
}

fn append(path: &Path, site: &Site, spool: &Spool) -> Result<()> {
    let text = next_text(&mut spool.read(site))?;
    let file = std::fs::File::options().append(true).open(path);
    file.and_then(|mut file| file.write_all(&text)).map_err(|error| Error::io(path, error))
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Parse {
    /// For each run of lines, its [`Excerpt`] and its text.
    lines: Spool,
    graph: Option<String>,
    lenient: bool,
    keep_rejects: bool,
    memory: usize,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Parsed {
    runs: Vec<Run>,
    report: Report,
    rejects: Option<Spool>,
}

impl Job for Parse {
    const STAGE: &str = "parse";
    type Output = Parsed;

    fn run(&self, Shop { site, .. }: &Shop) -> Result<Parsed> {
        let rejects = self.keep_rejects.then(tempfile::NamedTempFile::new).transpose()?;
        let options = Options {
            graph: self.graph.clone(),
            lenient: self.lenient,
            rejects: rejects.as_ref().map(|file| file.path().into()),
            ..Options::default()
        };
        let (mut sink, mut lines) =
            (Sink(Batch::new(site.clone(), self.memory)), self.lines.read(site));
        let excerpt = |lines: &mut _| Ok((from_json(&next_text(lines)?)?, next_text(lines)?));
        let excerpts = std::iter::from_fn(|| (!lines.is_done()).then(|| excerpt(&mut lines)));
        let report =
            pathloom_input::read_excerpts(excerpts, &options, &mut sink).map_err(input_error)?;
        let rejects = rejects.map(|file| {
            let mut spool = SpoolWriter::new(site);
            spool.text(&std::fs::read(file.path())?)?;
            spool.finish()
        });
        Ok(Parsed { runs: sink.0.finish()?, report, rejects: rejects.transpose()? })
    }
}
