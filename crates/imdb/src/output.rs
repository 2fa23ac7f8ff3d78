//! Writes on a thread of its own, since the output is about ten times the size of the input.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::{mem, panic, thread};

use crate::Error;

const QUEUED_BUFFERS: usize = 4;

/// The converter's end of the queue to the writing thread.
pub(crate) struct Output {
    full: SyncSender<Vec<u8>>,
    empty: Receiver<Vec<u8>>,
}

impl Output {
    /// Queues the contents of `buffer` and leaves it empty.
    pub(crate) fn send(&self, buffer: &mut Vec<u8>) -> Result<(), Error> {
        let full = mem::replace(buffer, self.empty.try_recv().unwrap_or_default());
        // The queue closes only when writing failed, and `write_behind` reports that error instead.
        self.full.send(full).map_err(|_| Error::Write(io::ErrorKind::BrokenPipe.into()))
    }
}

/// Runs `produce` while another thread writes what it sends to `out`.
pub(crate) fn write_behind<T>(
    out: &mut (dyn Write + Send),
    produce: impl FnOnce(Output) -> Result<T, Error>,
) -> Result<T, Error> {
    let (full, queue) = sync_channel::<Vec<u8>>(QUEUED_BUFFERS);
    let (recycle, empty) = channel();
    thread::scope(|scope| {
        let writer = scope.spawn(move || {
            for mut buffer in queue {
                out.write_all(&buffer)?;
                buffer.clear();
                // A producer that has finished wants no buffer back.
                let _ = recycle.send(buffer);
            }
            out.flush()
        });
        let produced = produce(Output { full, empty });
        writer.join().unwrap_or_else(|cause| panic::resume_unwind(cause)).map_err(Error::Write)?;
        produced
    })
}
