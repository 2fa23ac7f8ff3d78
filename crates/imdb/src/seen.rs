//! Remembers what has been written, by 64-bit fingerprints rather than by text.

use std::mem;

use foldhash::HashSet;

const SHARDS: usize = 64;
/// Small enough for the tables to stay in a processor's cache.
const WINDOW: usize = 7_000;

/// Every entity so far. It is sharded so that growing never holds two whole tables.
pub(crate) struct Seen([HashSet<u64>; SHARDS]);

impl Seen {
    pub(crate) fn new() -> Self {
        Self(std::array::from_fn(|_| HashSet::default()))
    }

    /// Returns whether `fingerprint` is new.
    pub(crate) fn insert(&mut self, fingerprint: u64) -> bool {
        self.0[fingerprint as usize % SHARDS].insert(fingerprint)
    }

    pub(crate) fn contains(&self, fingerprint: u64) -> bool {
        self.0[fingerprint as usize % SHARDS].contains(&fingerprint)
    }
}

/// The last `WINDOW` facts or more. IMDb's files are sorted, so repeats lie close together; one
/// from further back is written again, which does not change the graph.
pub(crate) struct Recent {
    newer: HashSet<u64>,
    older: HashSet<u64>,
}

impl Recent {
    pub(crate) fn new() -> Self {
        // Half-empty tables end most searches at the first probe.
        let table = || HashSet::with_capacity_and_hasher(2 * WINDOW, Default::default());
        Self { newer: table(), older: table() }
    }

    /// Returns whether `fingerprint` is new, as far as is remembered.
    pub(crate) fn insert(&mut self, fingerprint: u64) -> bool {
        if self.newer.len() == WINDOW {
            mem::swap(&mut self.newer, &mut self.older);
            self.newer.clear();
        }
        self.newer.insert(fingerprint) && !self.older.contains(&fingerprint)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recent_facts_are_remembered_for_a_window_and_then_forgotten() {
        let mut recent = Recent::new();
        let window = WINDOW as u64;
        assert!((0..=2 * window).all(|fact| recent.insert(fact)));
        assert!(!recent.insert(window));
        assert!(recent.insert(0));
    }
}
