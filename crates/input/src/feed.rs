//! Cuts the documents into jobs, in order.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use crate::compression::{Stream, peek};
use crate::document::Document;
use crate::entry::{Entry, Place};
use crate::error::printable;
use crate::position::Position;
use crate::window::Window;
use crate::{Error, Format, Options, archive, lines, screen, turtle};

/// What one thread parses at a time.
pub(crate) enum Job {
    Lines(Position, Vec<u8>),
    Turtle(Vec<turtle::Piece>),
    Xml(Stream),
    Json(Stream, Option<Place>),
}

enum Cutter {
    Lines(Window),
    Turtle(Box<turtle::Cutter>),
    Whole(Option<Job>),
}

pub(crate) struct Feed<'a> {
    options: &'a Options,
    entries: VecDeque<Entry>,
    current: Option<(Arc<Document>, Cutter)>,
    bytes_read: Arc<AtomicU64>,
    pub(crate) documents: u64,
    pub(crate) warnings: Vec<String>,
    pub(crate) passed_over: Vec<String>,
    /// The faults of the documents that were skipped whole.
    pub(crate) broken: Vec<Error>,
    /// On how many threads to look for those, if at all.
    screening: Option<usize>,
}

impl<'a> Feed<'a> {
    pub(crate) fn new(
        entries: Vec<Entry>,
        options: &'a Options,
        bytes_read: Arc<AtomicU64>,
        screening: Option<usize>,
    ) -> Self {
        let (current, documents, warnings, passed_over, broken) = Default::default();
        let mut feed = Self {
            options,
            entries: VecDeque::new(),
            current,
            bytes_read,
            documents,
            warnings,
            passed_over,
            broken,
            screening,
        };
        feed.put_first(entries);
        feed
    }

    /// Puts `entries` next in line, but for those that are to be skipped.
    fn put_first(&mut self, entries: Vec<Entry>) {
        let mut entries = Vec::from_iter(entries.into_iter().map(Some));
        if let Some(threads) = self.screening {
            let copies = entries.iter().flatten().map(Entry::again).collect();
            for (at, fault) in screen::broken(copies, self.options, threads) {
                entries[at] = None;
                self.broken.push(fault);
            }
        }
        entries.into_iter().flatten().rev().for_each(|entry| self.entries.push_front(entry));
    }

    pub(crate) fn next_job(&mut self) -> Result<Option<(Arc<Document>, Job)>, Error> {
        loop {
            if let Some((document, cutter)) = &mut self.current {
                let job = match cutter {
                    Cutter::Lines(window) => {
                        lines::cut(window, document)?.map(|(start, text)| Job::Lines(start, text))
                    }
                    Cutter::Turtle(cutter) => cutter.cut(document).map(Job::Turtle),
                    Cutter::Whole(job) => job.take(),
                };
                if let Some(job) = job {
                    return Ok(Some((Arc::clone(document), job)));
                }
                self.current = None;
            }
            let Some(entry) = self.entries.pop_front() else { return Ok(None) };
            self.open(entry)?;
        }
    }

    fn open(&mut self, mut entry: Entry) -> Result<(), Error> {
        let peeked = peek(entry.open(&self.bytes_read)?, archive::HEAD_BYTES);
        let (head, stream) = peeked.map_err(|cause| Error::read(&entry.name, cause))?;
        if let Some(kind) = archive::Kind::of(&head).filter(|_| !entry.is_found) {
            let (members, others) = archive::unpack(kind, &entry, stream, self.options)?;
            self.passed_over.extend(others);
            self.put_first(members);
            return Ok(());
        }
        let number = self.options.first_document.wrapping_add(self.documents);
        let (document, stream) = Document::open(&entry, stream, number, self.options)?;
        self.documents += 1;
        if document.is_empty {
            self.warnings.push(format!("{} is empty", printable(&document.name)));
            return Ok(());
        }
        let cutter = match document.format {
            Format::NTriples | Format::NQuads => Cutter::Lines(Window::new(stream, self.options)),
            Format::Turtle | Format::TriG => {
                Cutter::Turtle(Box::new(turtle::Cutter::new(stream, &document, self.options)))
            }
            Format::RdfXml => Cutter::Whole(Some(Job::Xml(stream))),
            Format::JsonLd => Cutter::Whole(Some(Job::Json(stream, entry.place))),
        };
        self.current = Some((Arc::new(document), cutter));
        Ok(())
    }
}
