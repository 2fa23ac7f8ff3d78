//! All objects of one predicate by subject, in plain arrays. A look-up in the store costs as much
//! as copying a dozen triples here, so it pays where many subjects are asked for.

use pathloom_store::{Error, Pattern, Result, Snapshot, TermId};
use std::ops::RangeInclusive;

pub(super) struct Adjacency {
    first: u32,
    /// Where the objects of each subject from `first` on begin, and where the last end.
    offsets: Vec<u32>,
    objects: Vec<TermId>,
}

impl Adjacency {
    /// The first and the last subject that a predicate can have.
    pub(super) fn subjects(graph: &Snapshot, predicate: TermId) -> Result<RangeInclusive<u32>> {
        let by_predicate = graph.base.permutation(pathloom_store::Order::Pso);
        let rows = by_predicate.range(&[predicate])?;
        if rows.is_empty() || graph.edits.touches(predicate)? {
            return Ok(0..=graph.term_count());
        }
        Ok(by_predicate.column(1).term(rows.start)?.0
            ..=by_predicate.column(1).term(rows.end - 1)?.0)
    }

    /// The predicate has `count` triples, fewer than 2³².
    pub(super) fn of(graph: &Snapshot, predicate: TermId, count: u64) -> Result<Self> {
        let (first, last) = Self::subjects(graph, predicate)?.into_inner();
        let mut offsets = vec![0; last.saturating_sub(first) as usize + 2];
        let mut objects = Vec::with_capacity(count as usize);
        graph.each(Pattern { p: Some(predicate), ..Pattern::default() }, |triple| {
            objects.push(triple.o);
            if let Some(end) = offsets.get_mut(triple.s.0.wrapping_sub(first) as usize + 1) {
                *end = objects.len() as u32;
            }
            Ok::<_, Error>(())
        })?;
        // A subject without objects ends where the one before it does.
        let mut end = 0;
        for offset in &mut offsets {
            end = end.max(*offset);
            *offset = end;
        }
        Ok(Self { first, offsets, objects })
    }

    /// Where the objects of a subject are. Finding that for many subjects before reading any
    /// lets the cache misses overlap.
    #[inline]
    pub(super) fn span(&self, subject: TermId) -> [u32; 2] {
        let rest = self.offsets.get(subject.0.wrapping_sub(self.first) as usize..);
        rest.and_then(<[u32]>::first_chunk).copied().unwrap_or_default()
    }

    #[inline]
    pub(super) fn objects(&self, [start, end]: [u32; 2]) -> &[TermId] {
        &self.objects[start as usize..end as usize]
    }
}
