//! A conversion on a thread of its own, read as one document of a load.

use crate::{Error, ErrorKind, Input, Problem, Result};
use pathloom_store::Faults;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::JoinHandle;
use tempfile::SpooledTempFile;

const CHUNK: usize = 256 << 10;
const QUEUED_CHUNKS: usize = 8;

/// Says that the text is UTF-8, whatever encoding the load's other files have.
const BYTE_ORDER_MARK: &str = "\u{feff}";

/// What conversions add to a load, beside their triples.
#[derive(Clone, Default)]
pub(crate) struct Notes {
    pub(crate) prefixes: Vec<(String, String)>,
    pub(crate) skipped: Vec<Problem>,
    pub(crate) warnings: Vec<String>,
    /// The lines that were skipped, in the form of the rejects file.
    pub(crate) rejects: Vec<Arc<Mutex<SpooledTempFile>>>,
}

impl Notes {
    /// Adds the skipped lines to the file that has the load's skipped statements.
    pub(crate) fn append_rejects(&self, path: &Path) -> Result<()> {
        self.rejects.iter().try_for_each(|lines| {
            let mut lines = lines.lock().unwrap_or_else(PoisonError::into_inner);
            lines.rewind()?;
            let file = File::options().append(true).open(path);
            let copied = file.and_then(|mut file| io::copy(&mut *lines, &mut file));
            copied.map(drop).map_err(|cause| Error::io(path, cause))
        })
    }
}

/// How a conversion ended, once it has.
pub(crate) type Outcome = Arc<OnceLock<Result<Notes>>>;

/// The notes of all conversions that ended, or the first failure among them.
pub(crate) fn gather(outcomes: &[Option<Outcome>]) -> Result<Notes> {
    let mut all = Notes::default();
    for outcome in outcomes.iter().filter_map(|outcome| outcome.as_ref()?.get()) {
        let Notes { prefixes, skipped, warnings, rejects } = outcome.clone()?;
        all.prefixes.extend(prefixes);
        all.skipped.extend(skipped);
        all.warnings.extend(warnings);
        all.rejects.extend(rejects);
    }
    Ok(all)
}

type Conversion = Box<dyn FnOnce(&mut (dyn Write + Send)) -> Result<Notes> + Send>;

/// The N-Triples that `conversion` writes. It starts when the load comes to it.
pub(super) fn input(name: &str, conversion: Conversion) -> Input {
    let outcome = Outcome::default();
    let chunk = Cursor::new(BYTE_ORDER_MARK.into());
    let pipe = Pipe { stage: Stage::Waiting(conversion), chunk, outcome: outcome.clone() };
    Input(Input::reader(&format!("{name} as .nt"), pipe).0, Some(outcome))
}

enum Stage {
    Waiting(Conversion),
    /// Dropping the receiver fails the conversion's next write, which ends its thread.
    Running(Receiver<Vec<u8>>, JoinHandle<Result<Notes>>),
    Ended,
}

struct Pipe {
    stage: Stage,
    chunk: Cursor<Vec<u8>>,
    outcome: Outcome,
}

impl Pipe {
    fn advance(&mut self) -> Result<()> {
        match std::mem::replace(&mut self.stage, Stage::Ended) {
            Stage::Waiting(conversion) => {
                let (sender, chunks) = sync_channel(QUEUED_CHUNKS);
                let thread =
                    std::thread::Builder::new().spawn(|| conversion(&mut Inlet(sender)))?;
                self.stage = Stage::Running(chunks, thread);
            }
            Stage::Running(chunks, thread) => match chunks.recv() {
                Ok(chunk) => {
                    self.chunk = Cursor::new(chunk);
                    self.stage = Stage::Running(chunks, thread);
                }
                Err(_) => {
                    let panicked = |_| Error::new(ErrorKind::Io, "the conversion broke off");
                    let notes = thread.join().map_err(panicked)??;
                    self.outcome.get_or_init(|| Ok(notes));
                }
            },
            Stage::Ended => {}
        }
        Ok(())
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.chunk.read(buffer)?;
            match self.outcome.get() {
                _ if read > 0 || buffer.is_empty() => return Ok(read),
                Some(Ok(_)) => return Ok(0),
                Some(Err(error)) => return Err(error.clone().into()),
                None => {
                    if let Err(error) = self.advance() {
                        self.outcome.get_or_init(|| Err(error));
                    }
                }
            }
        }
    }
}

struct Inlet(SyncSender<Vec<u8>>);

impl Write for Inlet {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let chunk = &bytes[..bytes.len().min(CHUNK)];
        self.0.send(chunk.to_vec()).map_err(|_| io::ErrorKind::BrokenPipe)?;
        Ok(chunk.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
