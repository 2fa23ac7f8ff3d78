//! Enumerates full-paths depth first, and groups them by template.

use super::Junctions;
use super::bits::Bits;
use foldhash::HashMap;
use pathloom_store::build::{Site, Spool, SpoolWriter};
use pathloom_store::{Base, Order, Permutation, Result};
use std::ops::Range;

/// The sequences of predicates met so far, as a trie, and the paths of each.
#[derive(Default)]
struct Groups {
    children: HashMap<(u32, u32), u32>,
    /// The parent, the last predicate, and the paths' nodes one path after another. A sequence's
    /// number is its index plus one; zero is the empty sequence.
    sequences: Vec<(u32, u32, Vec<u32>)>,
    cells: usize,
}

impl Groups {
    fn child(&mut self, parent: u32, predicate: u32) -> u32 {
        *self.children.entry((parent, predicate)).or_insert_with(|| {
            self.sequences.push((parent, predicate, Vec::new()));
            self.sequences.len() as u32
        })
    }

    fn predicates(&self, mut sequence: u32) -> Vec<u32> {
        let mut predicates = Vec::new();
        while let Some(index) = sequence.checked_sub(1) {
            predicates.push(self.sequences[index as usize].1);
            sequence = self.sequences[index as usize].0;
        }
        predicates.reverse();
        predicates
    }

    /// Vectors may hold twice what they use, and sorting spells each sequence out.
    fn bytes(&self) -> usize {
        self.cells * 8 + self.sequences.len() * 256
    }

    /// Writes the templates in order: the predicates, the number of paths, and the paths' nodes
    /// position by position.
    fn write(&self, site: &Site, edges: &Permutation) -> Result<Spool> {
        let used = (1..).zip(&self.sequences).filter(|(_, (_, _, nodes))| !nodes.is_empty());
        let mut templates: Vec<_> =
            used.map(|(sequence, (_, _, nodes))| (self.predicates(sequence), nodes)).collect();
        templates.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let mut spool = SpoolWriter::new(site);
        for (predicates, nodes) in templates {
            let length = predicates.len() + 1;
            spool.number(predicates.len() as u64)?;
            predicates
                .iter()
                .try_for_each(|&rank| spool.number(edges.decode(1, rank.into())?.into()))?;
            spool.number((nodes.len() / length) as u64)?;
            for position in 0..length {
                nodes[position..]
                    .iter()
                    .step_by(length)
                    .try_for_each(|node| spool.array(node.to_le_bytes()))?;
            }
        }
        spool.finish()
    }
}

/// Edges are read a few at a time, so that a hub on the stack takes no more room than any node.
struct Frame {
    sequence: u32,
    unread: Range<u64>,
    ready: Range<usize>,
    predicates: [u32; 16],
    objects: [u32; 16],
}

impl Frame {
    fn new(sequence: u32, unread: Range<u64>) -> Self {
        Self { sequence, unread, ready: 0..0, predicates: [0; 16], objects: [0; 16] }
    }

    #[inline]
    fn next_edge(&mut self, edges: &Permutation, inner: &Bits) -> Result<Option<(u32, u32)>> {
        if self.ready.is_empty() && !self.unread.is_empty() {
            let count = (self.unread.end - self.unread.start).min(16) as usize;
            edges
                .column(1)
                .read(self.unread.start, &mut self.predicates[..count], |rank| rank as u32)?;
            edges.column(2).read(self.unread.start, &mut self.objects[..count], |id| id as u32)?;
            self.unread.start += count as u64;
            self.ready = 0..count;
            // Each step down would otherwise wait for memory three times in a row.
            let below = || {
                self.objects[..count]
                    .iter()
                    .filter(|&&object| inner.has(object))
                    .map(|&object| u64::from(object))
            };
            below().for_each(|object| edges.offsets().prefetch(object));
            for object in below() {
                let first = edges.offsets().get(object)?;
                edges.column(1).prefetch(first);
                edges.column(2).prefetch(first);
            }
        }
        Ok(self.ready.next().map(|at| (self.predicates[at], self.objects[at])))
    }
}

/// The full-paths that start in `range`, in order, spilled whenever they fill `memory` bytes.
pub fn walk(
    site: &Site,
    base: &Base,
    junctions: &Junctions,
    range: Range<u32>,
    memory: usize,
) -> Result<Vec<Spool>> {
    let (starts, inner) =
        (Bits::read(site, &junctions.starts)?, Bits::read(site, &junctions.inner)?);
    let edges = base.permutation(Order::Spo);
    let (mut groups, mut spools) = (Groups::default(), Vec::new());
    let (mut stack, mut nodes) = (Vec::new(), Vec::new());
    for start in range.filter(|&node| starts.has(node)) {
        stack.push(Frame::new(0, edges.offsets().span(start.into())?));
        nodes.push(start);
        while let Some(frame) = stack.last_mut() {
            let Some((predicate, object)) = frame.next_edge(edges, &inner)? else {
                stack.pop();
                nodes.pop();
                continue;
            };
            let sequence = groups.child(frame.sequence, predicate);
            if inner.has(object) {
                stack.push(Frame::new(sequence, edges.offsets().span(object.into())?));
                nodes.push(object);
                continue;
            }
            groups.sequences[sequence as usize - 1].2.extend(nodes.iter().copied().chain([object]));
            groups.cells += nodes.len() + 1;
            if groups.bytes() > memory {
                let full = std::mem::take(&mut groups);
                spools.push(full.write(site, edges)?);
                for frame in &mut stack {
                    frame.sequence = full
                        .predicates(frame.sequence)
                        .into_iter()
                        .fold(0, |at, p| groups.child(at, p));
                }
            }
        }
    }
    spools.push(groups.write(site, edges)?);
    Ok(spools)
}
