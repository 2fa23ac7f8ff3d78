//! Cuts the documents into jobs, in order.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use crate::compression::Stream;
use crate::document::Document;
use crate::error::printable;
use crate::position::Position;
use crate::window::Window;
use crate::{Error, Format, Options, Source, lines, turtle};

/// What one thread parses at a time.
pub(crate) enum Job {
    Lines(Position, Vec<u8>),
    Turtle(Vec<turtle::Piece>),
    Xml(Stream),
    Json(Stream),
}

enum Cutter {
    Lines(Window),
    Turtle(Box<turtle::Cutter>),
    Whole(Option<Job>),
}

pub(crate) struct Feed<'a> {
    options: &'a Options,
    sources: std::vec::IntoIter<Source>,
    current: Option<(Arc<Document>, Cutter)>,
    bytes_read: Arc<AtomicU64>,
    pub(crate) documents: u64,
    pub(crate) warnings: Vec<String>,
}

impl<'a> Feed<'a> {
    pub(crate) fn new(sources: Vec<Source>, options: &'a Options, read: Arc<AtomicU64>) -> Self {
        let (sources, warnings) = (sources.into_iter(), Vec::new());
        Self { options, sources, current: None, bytes_read: read, documents: 0, warnings }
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
            let Some(source) = self.sources.next() else { return Ok(None) };
            self.open(source)?;
        }
    }

    fn open(&mut self, source: Source) -> Result<(), Error> {
        let number = self.options.first_document.wrapping_add(self.documents);
        let (document, stream) = Document::open(source, number, self.options, &self.bytes_read)?;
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
            Format::JsonLd => Cutter::Whole(Some(Job::Json(stream))),
        };
        self.current = Some((Arc::new(document), cutter));
        Ok(())
    }
}
