//! A bounded sample of which blocks queries read together. It holds their places, and no text.
//!
//! A query takes its snapshot and reads its blocks on one thread. So what a thread reads from one
//! snapshot to its next counts as one query.

use super::Place;
use crate::link::locked;
use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, VecDeque};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};

/// The record keeps the latest so many queries. Once it is full, it takes one query in `SAMPLE`.
const QUERIES: usize = 2048;
const SAMPLE: usize = 8;
/// A query that reads more blocks is a scan, which reading ahead serves.
const BLOCKS: usize = 1024;

#[derive(Default)]
pub(crate) struct Record {
    begun: AtomicUsize,
    /// The blocks of each query, rising, and how many queries are new.
    kept: Mutex<(VecDeque<Vec<Place>>, usize)>,
}

/// The query that is being recorded on a thread.
struct Trace {
    record: Weak<Record>,
    blocks: BTreeSet<Place>,
}

thread_local! {
    /// Reads are many, so this is all that one costs unless it is recorded.
    static IS_TRACED: Cell<bool> = const { Cell::new(false) };
    static TRACE: RefCell<Option<Trace>> = const { RefCell::new(None) };
}

impl Record {
    /// Ends the thread's last query, and begins another.
    pub(crate) fn begin(self: &Arc<Self>) {
        let is_sampled = self.begun.fetch_add(1, Relaxed).is_multiple_of(SAMPLE)
            || locked(&self.kept).0.len() < QUERIES;
        TRACE.set(
            is_sampled.then(|| Trace { record: Arc::downgrade(self), blocks: BTreeSet::new() }),
        );
        IS_TRACED.set(is_sampled);
    }

    /// Notes that the thread's query reads a block.
    #[inline]
    pub(crate) fn note(self: &Arc<Self>, block: Place) {
        if IS_TRACED.get() {
            TRACE.with_borrow_mut(|trace| {
                if let Some(trace) =
                    trace.as_mut().filter(|own| own.record.as_ptr() == Arc::as_ptr(self))
                {
                    trace.blocks.insert(block);
                    IS_TRACED.set(trace.blocks.len() <= BLOCKS);
                }
            });
        }
    }

    /// All the queries, if at least `fresh` of them are new since the last time.
    pub(super) fn queries(&self, fresh: usize) -> Option<Vec<Vec<Place>>> {
        let (queries, new) = &mut *locked(&self.kept);
        (*new >= fresh).then(|| {
            *new = 0;
            queries.iter().cloned().collect()
        })
    }
}

impl Drop for Trace {
    fn drop(&mut self) {
        if let Some(record) =
            self.record.upgrade().filter(|_| (1..=BLOCKS).contains(&self.blocks.len()))
        {
            let (queries, new) = &mut *locked(&record.kept);
            queries.push_back(self.blocks.iter().copied().collect());
            queries.drain(..queries.len().saturating_sub(QUERIES));
            *new += 1;
        }
    }
}
