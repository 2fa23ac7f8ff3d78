//! Collects parsed statements, and spills them as runs with their own sorted terms.

use super::{Site, Spool, SpoolWriter};
use crate::dictionary::shared_prefix;
use crate::{Result, prefetch};
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use serde::{Deserialize, Serialize};
use std::hash::{BuildHasher, Hasher};

/// How a run uses a term. A term with no flag is left out of the dictionary.
pub(super) const USED: u8 = 1;
pub(super) const PREDICATE: u8 = 2;
pub(super) const ISOLATED: u8 = 4;

/// Statements over a sorted list of terms of their own.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    /// For each term, its flags, the length it shares with the one before, and the rest.
    pub(super) terms: Spool,
    /// Quads as four places in that list, in parts that each fit in a job's memory.
    pub parts: Vec<Spool>,
    pub(super) named_graphs: bool,
}

/// Writes the terms of a [`Run`].
pub(super) struct TermsWriter<'a> {
    pub(super) spool: SpoolWriter<'a>,
    previous: Vec<u8>,
}

impl<'a> TermsWriter<'a> {
    pub(super) fn new(site: &'a Site) -> Self {
        Self { spool: SpoolWriter::new(site), previous: Vec::new() }
    }

    pub(super) fn push(&mut self, term: &[u8], flags: u8) -> Result<()> {
        let shared = shared_prefix(term, &self.previous);
        self.spool.array([flags])?;
        self.spool.number(shared as u64)?;
        self.spool.text(&term[shared..])?;
        term.clone_into(&mut self.previous);
        Ok(())
    }
}

#[inline]
pub(super) fn write_quad(spool: &mut SpoolWriter<'_>, quad: [u32; 4]) -> Result<()> {
    let [s, p, o, g] = quad.map(u128::from);
    spool.array((s | p << 32 | o << 64 | g << 96).to_le_bytes())
}

/// The table holds all that a lookup needs, so that a hit costs only one more cache miss.
struct Slot {
    hash: u32,
    id: u32,
    start: u32,
    len: u32,
}

/// Statements in memory, with ids that hold until the next spill.
pub struct Batch {
    site: Site,
    memory: usize,
    hasher: RandomState,
    table: HashTable<Slot>,
    text: Vec<u8>,
    /// Where each term starts in `text`, and the end of the last. Term 0 is the default graph.
    bounds: Vec<u32>,
    quads: Vec<[u32; 4]>,
    isolated: Vec<u32>,
    runs: Vec<Run>,
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Batch {
    /// A batch that spills before it needs more than `memory` bytes.
    pub fn new(site: Site, memory: usize) -> Self {
        // Offsets are 32 bits, and a larger batch would be no faster.
        let memory = memory.min(1 << 30);
        let (hasher, table, text, quads, isolated, runs) = Default::default();
        Self { site, memory, hasher, table, text, bounds: vec![0, 0], quads, isolated, runs }
    }

    #[inline]
    fn hash(&self, spelling: &[u8]) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        hasher.write(spelling);
        hasher.finish() as u32
    }

    /// Fetches what interning these will read. Looked up together, their cache misses overlap.
    pub fn expect(&self, spellings: &[&[u8]]) {
        for spellings in spellings.chunks(64) {
            let mut hashes = [0; 64];
            hashes
                .iter_mut()
                .zip(spellings)
                .for_each(|(hash, spelling)| *hash = self.hash(spelling));
            for &hash in &hashes[..spellings.len()] {
                if let Some(slot) = self.table.find(spread(hash), |slot| slot.hash == hash) {
                    prefetch(&self.text, slot.start as usize);
                    prefetch(&self.text, (slot.start + slot.len) as usize);
                }
            }
        }
    }

    /// The id of a canonical spelling. A new one is kept only if `valid` accepts it.
    #[inline]
    pub fn intern(&mut self, spelling: &[u8], valid: impl FnOnce(&[u8]) -> bool) -> Option<u32> {
        let hash = self.hash(spelling);
        let same = |slot: &Slot| {
            slot.hash == hash && self.text[slot.start as usize..][..slot.len as usize] == *spelling
        };
        if let Some(slot) = self.table.find(spread(hash), same) {
            return Some(slot.id);
        }
        valid(spelling).then(|| {
            let (id, start) = (self.bounds.len() as u32 - 1, self.text.len() as u32);
            self.text.extend_from_slice(spelling);
            self.bounds.push(self.text.len() as u32);
            let slot = Slot { hash, id, start, len: spelling.len() as u32 };
            self.table.insert_unique(spread(hash), slot, |slot| spread(slot.hash));
            id
        })
    }

    /// Adds a statement.
    #[inline]
    pub fn push(&mut self, [s, p, o]: [u32; 3], graph: Option<u32>) {
        self.quads.push([s, p, o, graph.unwrap_or(0)]);
    }

    /// Adds a term that is a node even if it has no edge.
    pub fn push_isolated(&mut self, node: u32) {
        self.isolated.push(node);
    }

    /// Spills if the batch is full, which voids all ids.
    pub fn checkpoint(&mut self) -> Result<()> {
        // The table, at its emptiest and while it doubles, takes 60 bytes a term; sorting takes less.
        let used = self.text.len() + self.bounds.len() * 64 + self.quads.len() * 16;
        if used > self.memory { self.spill() } else { Ok(()) }
    }

    /// Spills what is left.
    pub fn finish(mut self) -> Result<Vec<Run>> {
        self.spill()?;
        Ok(self.runs)
    }

    fn term(&self, id: u32) -> &[u8] {
        &self.text[self.bounds[id as usize] as usize..self.bounds[id as usize + 1] as usize]
    }

    /// Fetches the byte at `depth` of the terms that a loop over `items`, now at `at`, comes to soon.
    #[inline]
    fn look_ahead(&self, items: &[(u64, u32)], at: usize, depth: usize) {
        if let Some([(_, soon), .., (_, later)]) = items.get(at + 8..at + 17) {
            prefetch(&self.bounds, *later as usize);
            prefetch(&self.text, self.bounds[*soon as usize] as usize + depth);
        }
    }

    fn spill(&mut self) -> Result<()> {
        self.table = HashTable::new();
        let mut flags = vec![0; self.bounds.len() - 1];
        for &[s, p, o, g] in &self.quads {
            [s, o, g].into_iter().for_each(|term| flags[term as usize] |= USED);
            flags[p as usize] |= PREDICATE;
        }
        self.isolated.iter().for_each(|&node| flags[node as usize] |= ISOLATED);
        let mut ranks = vec![0; flags.len()];
        let mut terms = TermsWriter::new(&self.site);
        let sorted = self.sorted();
        for (rank, &(_, id)) in sorted.iter().enumerate() {
            self.look_ahead(&sorted, rank, 16);
            prefetch(&flags, sorted.get(rank + 8).map_or(0, |soon| soon.1 as usize));
            ranks[id as usize] = rank as u32;
            terms.push(self.term(id), flags[id as usize])?;
        }
        drop(sorted);
        let mut quads = SpoolWriter::new(&self.site);
        let named_graphs = self.quads.iter().any(|quad| quad[3] != 0);
        self.quads.as_flattened_mut().iter_mut().for_each(|id| *id = ranks[*id as usize]);
        self.quads.iter().try_for_each(|&quad| write_quad(&mut quads, quad))?;
        self.runs.push(Run {
            terms: terms.spool.finish()?,
            parts: vec![quads.finish()?],
            named_graphs,
        });
        (self.text, self.bounds, self.quads, self.isolated) =
            (Vec::new(), vec![0, 0], Vec::new(), Vec::new());
        Ok(())
    }

    /// The terms in byte order. They are sorted by eight bytes at a time, held beside the id:
    /// comparing the terms themselves would miss the cache at every step.
    fn sorted(&self) -> Vec<(u64, u32)> {
        let mut items: Vec<(u64, u32)> =
            (0..self.bounds.len() as u32 - 1).map(|id| (0, id)).collect();
        let mut work = vec![(0..items.len(), 0)];
        while let Some((range, depth)) = work.pop() {
            let (mut start, group) = (range.start, &mut items[range]);
            if group.len() < 8 || depth > 256 {
                group.sort_unstable_by_key(|&(_, id)| self.term(id));
                continue;
            }
            for at in 0..group.len() {
                self.look_ahead(group, at, depth);
                let (key, id) = &mut group[at];
                let rest = self.term(*id).get(depth..).unwrap_or_default();
                let padded = || std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0));
                *key = u64::from_be_bytes(rest.first_chunk().copied().unwrap_or_else(padded));
            }
            group.sort_unstable_by_key(|&(key, _)| key);
            for equal in group.chunk_by(|a, b| a.0 == b.0) {
                if equal.len() > 1 {
                    work.push((start..start + equal.len(), depth + 8));
                }
                start += equal.len();
            }
        }
        items
    }
}
