//! Finds the documents that a lenient load cannot read to their end.
//!
//! A sink cannot give statements back, so a document is skipped whole only if its fault is known
//! beforehand. The documents of folders and archives are therefore read twice.

use std::{io, thread};

use crate::entry::Entry;
use crate::schedule::read_entries;
use crate::{Error, Options, QuadSink};

struct Discard;

impl QuadSink for Discard {
    fn intern(&mut self, _: &[u8], _: impl FnOnce(&[u8]) -> bool) -> Option<u32> {
        Some(0)
    }

    fn push(&mut self, _: [u32; 3], _: Option<u32>) {}

    fn checkpoint(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The fault of each entry that has one, by its place among `entries`, rising.
pub(crate) fn broken(
    entries: Vec<Option<Entry>>,
    options: &Options,
    threads: usize,
) -> Vec<(usize, Error)> {
    let options = &Options { rejects: None, ..options.clone() };
    let queue = std::sync::Mutex::new(entries.into_iter().enumerate());
    let work = || {
        let entries = std::iter::from_fn(|| queue.lock().ok()?.next());
        let fault = |(at, entry): (usize, Option<Entry>)| {
            match read_entries(vec![entry?], options, &mut [Discard]).err()? {
                // That is the system's fault and not the document's, so it stops the load.
                Error::Read { cause, .. } if cause.raw_os_error().is_some() => None,
                fault => Some((at, fault)),
            }
        };
        Vec::from_iter(entries.filter_map(fault))
    };
    let mut faults = thread::scope(|scope| {
        let others = Vec::from_iter(
            (1..threads).filter_map(|_| thread::Builder::new().spawn_scoped(scope, work).ok()),
        );
        let mut faults = work();
        for other in others {
            faults.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        faults
    });
    faults.sort_by_key(|&(at, _)| at);
    faults
}
