//! Runs the jobs on one thread for each sink.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::{io, panic, thread};

use oxiri::Iri;

use crate::document::Document;
use crate::emitter::{Emitter, Findings};
use crate::entry::Entry;
use crate::excerpt::{Divert, Excerpt, NOTHING_READ};
use crate::feed::{Feed, Job};
use crate::rejects::Rejects;
use crate::source::Listing;
use crate::{
    Error, Options, Progress, QuadSink, Report, Skip, Source, encoding, json, lines, turtle, xml,
};

/// The JSON-LD parser recurses as deep as the document nests.
const STACK_BYTES: usize = 16 << 20;

/// Reads `sources` into `sinks`, with one thread for each sink.
///
/// Which sink gets a statement varies from run to run. What they get together does not.
///
/// # Errors
///
/// The first fault in the order of the input. The sinks then hold part of the input, and should be
/// thrown away.
pub fn read<S: QuadSink>(
    sources: Vec<Source>,
    options: &Options,
    sinks: &mut [S],
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Report, Error> {
    read_diverting(sources, options, sinks, progress, None)
}

/// As [`read`], but N-Triples and N-Quads go to `divert` unparsed, and the report leaves them out.
///
/// # Errors
///
/// As for [`read`]. An error of `divert` is returned as [`Error::Sink`].
pub fn read_diverting<S: QuadSink>(
    sources: Vec<Source>,
    options: &Options,
    sinks: &mut [S],
    progress: &(dyn Fn(Progress) + Sync),
    divert: Option<Divert<'_>>,
) -> Result<Report, Error> {
    if sinks.is_empty() {
        return Err(Error::invalid("number of threads", "0", "at least one is needed"));
    }
    options.encoding.as_deref().map(encoding::named).transpose()?;
    options.base.as_deref().map(|base| absolute("base IRI", base)).transpose()?;
    let graph = options.graph.as_deref().map(graph_spelling).transpose()?;
    let listing = Listing::new(sources, options)?;
    let load = Load { bytes_total: listing.bytes, ..Load::new(options, graph, progress)? };
    let screening = options.lenient.then_some(sinks.len());
    let feed = Feed::new(listing.documents, options, Arc::clone(&load.bytes_read), screening);
    let (mut feed, mut findings) = load.read(feed, sinks, divert)?;
    if feed.documents == 0 && !feed.broken.is_empty() {
        return Err(feed.broken.swap_remove(0));
    }
    load.rejects.iter().try_for_each(Rejects::finish)?;
    for fault in &feed.broken {
        findings.skips.entry(Skip::Document).or_default().count += 1;
        let fault = fault.to_string();
        feed.warnings.push(format!("skipped whole: {}", fault.lines().next().unwrap_or_default()));
    }
    let mut report = Report {
        documents: feed.documents,
        statements: load.statements.into_inner(),
        prefixes: findings.prefixes.into_iter().map(|(name, (_, iri))| (name, iri)).collect(),
        repairs: findings.repairs,
        skips: findings.skips,
        passed_over: [listing.passed_over, feed.passed_over].concat(),
        warnings: feed.warnings.into_iter().chain(findings.warnings.into_values()).collect(),
    };
    if report.statements == 0 && report.warnings.is_empty() {
        report.warnings.push(NOTHING_READ.to_owned());
    }
    Ok(report)
}

/// Reads the entries as they are, without a report.
pub(crate) fn read_entries(
    entries: Vec<Entry>,
    options: &Options,
    sinks: &mut [impl QuadSink],
) -> Result<(), Error> {
    let feed = Feed::new(entries, options, Arc::default(), None);
    Load::new(options, None, &|_| ())?.read(feed, sinks, None).map(drop)
}

/// Parses what [`read_diverting`] diverted. The report has only statements, repairs and skips.
///
/// # Errors
///
/// The first fault in the excerpts. An error of `excerpts` itself is returned as [`Error::Sink`].
pub fn read_excerpts<S: QuadSink>(
    excerpts: impl Iterator<Item = io::Result<(Excerpt, Vec<u8>)>>,
    options: &Options,
    sink: &mut S,
) -> Result<Report, Error> {
    let graph = options.graph.as_deref().map(graph_spelling).transpose()?;
    let (load, mut findings) = (Load::new(options, graph, &|_| ())?, Findings::default());
    for (number, excerpt) in (0..).zip(excerpts) {
        let (Excerpt { document, start }, text) = excerpt.map_err(Error::Sink)?;
        let _turn = load.rejects.as_ref().map(|rejects| rejects.begin(number));
        load.parse(number, &document, Job::Lines(start, text), sink, &mut findings)?;
    }
    load.rejects.iter().try_for_each(Rejects::finish)?;
    let (statements, Findings { repairs, skips, .. }) = (load.statements.into_inner(), findings);
    Ok(Report { statements, repairs, skips, ..Report::default() })
}

fn absolute<'a>(what: &'static str, iri: &'a str) -> Result<Iri<&'a str>, Error> {
    Iri::parse(iri).map_err(|cause| Error::invalid(what, iri, cause))
}

fn graph_spelling(graph: &str) -> Result<String, Error> {
    let bare = graph.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(graph);
    Ok(format!("<{}>", absolute("graph IRI", bare)?))
}

struct Queue<'a, 'd> {
    feed: Feed<'a>,
    jobs: u64,
    divert: Option<Divert<'d>>,
}

/// What the threads of a load share.
pub(crate) struct Load<'a> {
    pub(crate) options: &'a Options,
    /// The spelling of the graph for statements that name none.
    pub(crate) graph: Option<String>,
    pub(crate) rejects: Option<Rejects>,
    progress: &'a (dyn Fn(Progress) + Sync),
    bytes_read: Arc<AtomicU64>,
    bytes_total: Option<u64>,
    statements: AtomicU64,
    /// The earliest job that has failed. Those before it run on, as they may hold an earlier fault.
    failed_job: AtomicU64,
    errors: Mutex<BTreeMap<u64, Error>>,
}

impl<'a> Load<'a> {
    fn new(
        options: &'a Options,
        graph: Option<String>,
        progress: &'a (dyn Fn(Progress) + Sync),
    ) -> Result<Self, Error> {
        let rejects = options.rejects.as_deref().filter(|_| options.lenient);
        Ok(Self {
            options,
            graph,
            rejects: rejects.map(Rejects::create).transpose()?,
            progress,
            bytes_read: Arc::default(),
            bytes_total: None,
            statements: AtomicU64::new(0),
            failed_job: AtomicU64::new(u64::MAX),
            errors: Mutex::default(),
        })
    }

    /// Counts more statements and reports the progress.
    pub(crate) fn advance(&self, statements: u64) {
        (self.progress)(Progress {
            bytes_read: self.bytes_read.load(Relaxed),
            bytes_total: self.bytes_total,
            statements: self.statements.fetch_add(statements, Relaxed) + statements,
        });
    }

    /// Whether the outcome of `job` no longer matters.
    pub(crate) fn has_failed_before(&self, job: u64) -> bool {
        self.failed_job.load(Relaxed) < job
    }

    fn fail(&self, job: u64, error: Error) {
        self.errors.lock().unwrap_or_else(PoisonError::into_inner).entry(job).or_insert(error);
        self.failed_job.fetch_min(job, Relaxed);
    }

    /// Runs all the jobs of `feed`, and gives it back.
    fn read<'f, S: QuadSink>(
        &self,
        feed: Feed<'f>,
        sinks: &mut [S],
        divert: Option<Divert<'_>>,
    ) -> Result<(Feed<'f>, Findings), Error> {
        let queue = Mutex::new(Queue { feed, jobs: 0, divert });
        let findings = self.run(&queue, sinks);
        self.advance(0);
        match self.errors.lock().unwrap_or_else(PoisonError::into_inner).pop_first() {
            Some((_, error)) => Err(error),
            None => Ok((queue.into_inner().unwrap_or_else(PoisonError::into_inner).feed, findings)),
        }
    }

    // The threads block on input and on each other, which a work-stealing pool must not.
    fn run<S: QuadSink>(&self, queue: &Mutex<Queue<'_, '_>>, sinks: &mut [S]) -> Findings {
        thread::scope(|scope| {
            let spawn = |sink| {
                let builder = thread::Builder::new().name("read".into()).stack_size(STACK_BYTES);
                builder.spawn_scoped(scope, move || self.work(queue, sink))
            };
            let threads: Vec<io::Result<_>> = sinks.iter_mut().map(spawn).collect();
            let mut findings = Findings::default();
            for thread in threads {
                match thread.map(thread::ScopedJoinHandle::join) {
                    Ok(Ok(found)) => findings.merge(found),
                    Ok(Err(payload)) => panic::resume_unwind(payload),
                    Err(error) => self.fail(0, Error::Sink(error)),
                }
            }
            findings
        })
    }

    fn work<S: QuadSink>(&self, queue: &Mutex<Queue<'_, '_>>, sink: &mut S) -> Findings {
        let mut findings = Findings::default();
        while let Ok(mut queue) = queue.lock() {
            let number = queue.jobs;
            queue.jobs += 1;
            if self.has_failed_before(number) {
                break;
            }
            let next = queue.feed.next_job().map_err(|error| self.fail(number, error));
            let Ok(Some((document, job))) = next else { break };
            if let (Job::Lines(start, text), Some(divert)) = (&job, &mut queue.divert) {
                let excerpt = Excerpt { document: Document::clone(&document), start: *start };
                divert(excerpt, text).unwrap_or_else(|error| self.fail(number, Error::Sink(error)));
                self.advance(0);
                continue;
            }
            let _turn = self.rejects.as_ref().map(|rejects| rejects.begin(number));
            drop(queue);
            if let Err(error) = self.parse(number, &document, job, sink, &mut findings) {
                self.fail(number, error);
            }
        }
        findings
    }

    fn parse<S: QuadSink>(
        &self,
        number: u64,
        document: &Document,
        job: Job,
        sink: &mut S,
        findings: &mut Findings,
    ) -> Result<(), Error> {
        let mut emitter = Emitter::new(self, number, document, sink, findings);
        match job {
            Job::Lines(start, text) => lines::parse(start, &text, &mut emitter)?,
            Job::Turtle(pieces) => turtle::parse(pieces, &mut emitter)?,
            Job::Xml(stream) => xml::parse(stream, &mut emitter)?,
            Job::Json(stream, place) => json::parse(stream, place, self.options, &mut emitter)?,
        }
        emitter.finish()
    }
}
