//! What the engine asks of the place where a store lives.

use crate::build::{Site, Workers};
use crate::{Changes, Error, ErrorKind, Manifest, Result, Snapshot};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

/// The home of a store.
pub trait Backend: Send + Sync {
    /// How messages name the store.
    fn place(&self) -> String;

    /// Its folder, if it has one.
    fn folder(&self) -> Option<&Path> {
        None
    }

    /// The latest state, or `None` if nothing was ever published. It never waits for a writer.
    fn snapshot(&self) -> Result<Option<Arc<Snapshot>>>;

    /// The sole right to write, waited for no longer than `patience`.
    fn writer(&self, patience: Duration) -> Result<Box<dyn Writer + '_>>;

    /// The bytes that the store takes.
    fn bytes(&self, snapshot: &Snapshot) -> Result<u64>;

    /// Is told that this process will answer many queries.
    fn follow_workload(&self) {}

    /// What about the place puts the store at risk.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
}

/// The sole right to write. Dropping it discards whatever was built and not published.
pub trait Writer {
    /// The first generation from `least` on whose place nothing else has taken.
    fn free_generation(&self, least: u64) -> u64 {
        least
    }

    /// An empty place in which to build the base `generation` within `memory` bytes.
    fn site(&mut self, generation: u64, memory: usize) -> Result<Site>;

    /// Who runs the jobs at the last site, if not this process.
    fn workers(&self) -> Option<Arc<dyn Workers>> {
        None
    }

    /// Stores the manifest and the changes durably, all or nothing. If the manifest names a new
    /// base, that is published, and the edits so far are dropped first.
    fn commit(&mut self, manifest: &Manifest, changes: Changes) -> Result<()>;
}

/// The error of a writer whose patience has run out.
pub fn another_writer(place: &str) -> Error {
    let message =
        format!("another load, edit or compaction is writing to {place}; try again when it ends");
    Error::new(ErrorKind::Busy, message)
}
