//! Chooses the junctions, without enumerating a path.
//!
//! First the target of each back edge of a depth-first search becomes one, which cuts every
//! cycle. Then paths and cells are counted in post-order, and each inner node from which more
//! than some number of paths go on becomes one too. That number is the largest that keeps the
//! matrix within its budget. The job holds 18 bytes a term, and reads edges from the base.

use super::bits::Bits;
use crate::matrix::JUNCTIONS;
use crate::{CELLS_PER_TRIPLE, MAX_LENGTH};
use pathloom_store::build::{Site, Spool};
use pathloom_store::{Base, Column, ColumnWriter, Order, Result, prefetch};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// What the walks need to know.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Junctions {
    /// The number of junctions.
    pub count: u64,
    /// The number of terms that have an edge.
    pub nodes: u64,
    /// Ranges of terms whose paths are about one job's worth.
    pub ranges: Vec<Range<u32>>,
    /// The sources and junctions.
    pub(super) starts: Spool,
    /// The nodes that paths pass through.
    pub(super) inner: Spool,
}

struct Graph<'a> {
    offsets: &'a Column,
    objects: &'a Column,
    terms: u32,
    has_out: Bits,
    has_in: Bits,
}

/// The paths that go on from a node: their number, their cells, and the most nodes on one.
#[derive(Clone, Copy, Default)]
#[repr(C, packed)]
struct Onward {
    paths: u32,
    cells: u64,
    longest: u8,
}

/// Writes the junctions. A walk will get about `cells_per_job` cells.
pub fn choose_junctions(site: &Site, base: &Base, cells_per_job: u64) -> Result<Junctions> {
    let (edges, terms) = (base.permutation(Order::Spo), base.info().terms.all);
    let (has_out, has_in) =
        (with_rows(edges.offsets())?, with_rows(base.permutation(Order::Ops).offsets())?);
    let graph =
        Graph { offsets: edges.offsets(), objects: edges.column(2), terms, has_out, has_in };
    let (order, on_cycles) = graph.break_cycles()?;
    let mut onward = vec![Onward::default(); terms as usize];
    let budget = CELLS_PER_TRIPLE * graph.objects.count();
    let mut attempt = |most| graph.count(&order, &on_cycles, most, &mut onward);

    let (mut junctions, cells) = attempt(u32::MAX - 1)?;
    if cells > budget {
        // With no path allowed to go on, each triple is a path of two cells, which always fits.
        let (mut fits, mut too_many) = (0, u32::MAX - 1);
        while too_many - fits > 1 + fits / 32 {
            let most = ((f64::from(fits + 1) * f64::from(too_many)).sqrt() as u32)
                .clamp(fits + 1, too_many - 1);
            if attempt(most)?.1 <= budget { fits = most } else { too_many = most }
        }
        junctions = attempt(fits)?.0;
    }

    ColumnWriter::write(
        &*site.volume,
        JUNCTIONS,
        (0..terms).filter(|&node| junctions.has(node)).map(u64::from),
    )?;
    let inner = graph
        .has_out
        .combine(&graph.has_in, |out, inward| out & inward)
        .combine(&junctions, |both, cut| both & !cut);
    let starts = graph.has_out.combine(&inner, |out, inner| out & !inner);
    let (mut ranges, mut first, mut filled) = (Vec::new(), 0, 0);
    for node in (0..terms).filter(|&node| starts.has(node)) {
        filled += onward[node as usize].cells;
        if filled >= cells_per_job {
            ranges.push(std::mem::replace(&mut first, node + 1)..node + 1);
            filled = 0;
        }
    }
    ranges.push(first..terms);
    let nodes = graph.has_out.combine(&graph.has_in, |out, inward| out | inward).count();
    Ok(Junctions {
        count: junctions.count(),
        nodes,
        ranges,
        starts: starts.write(site)?,
        inner: inner.write(site)?,
    })
}

/// The terms that have rows in a permutation.
fn with_rows(offsets: &Column) -> Result<Bits> {
    let (mut bits, mut term, mut previous) = (Bits::new(offsets.count() as u32 - 1), 0, 0);
    offsets.each(1..offsets.count(), |offset| {
        bits.set(term, offset > previous);
        (term, previous) = (term + 1, offset);
        Ok(())
    })?;
    Ok(bits)
}

impl Graph<'_> {
    /// The nodes with outgoing edges in post-order, and the targets of back edges.
    fn break_cycles(&self) -> Result<(Vec<u32>, Bits)> {
        let (mut order, mut targets) =
            (Vec::with_capacity(self.has_out.count() as usize), Bits::new(self.terms));
        let (mut unseen, mut on_stack) = (self.has_out.clone(), Bits::new(self.terms));
        let mut stack: Vec<(u32, Range<u64>)> = Vec::new();
        for root in 0..self.terms {
            let mut next = Some(root);
            loop {
                if let Some(node) = next.filter(|&node| unseen.has(node)) {
                    unseen.set(node, false);
                    on_stack.set(node, true);
                    stack.push((node, self.offsets.span(node.into())?));
                } else if let Some(node) = next.filter(|&node| on_stack.has(node)) {
                    targets.set(node, true);
                }
                let Some((node, edges)) = stack.last_mut() else { break };
                next = edges
                    .next()
                    .map(|edge| self.objects.term(edge))
                    .transpose()?
                    .map(|object| object.0);
                if next.is_none() {
                    on_stack.set(*node, false);
                    order.push(*node);
                    stack.pop();
                }
            }
        }
        Ok((order, targets))
    }

    /// The junctions if at most `most` paths may go on from an inner node, and the cells then.
    fn count(
        &self,
        order: &[u32],
        on_cycles: &Bits,
        most: u32,
        onward: &mut [Onward],
    ) -> Result<(Bits, u64)> {
        let (mut junctions, mut total) = (on_cycles.clone(), 0u64);
        for (at, &node) in order.iter().enumerate() {
            if let Some([soon, .., later]) = order.get(at + 4..at + 9) {
                self.offsets.prefetch((*later).into());
                self.objects.prefetch(self.offsets.get((*soon).into())?);
                prefetch(onward, *later as usize);
            }
            let (mut paths, mut cells, mut longest) = (0u64, 0u64, 1);
            self.objects.each(self.offsets.span(node.into())?, |object| {
                let goes_on = self.has_out.has(object as u32) && !junctions.has(object as u32);
                let end = Onward { paths: 1, cells: 1, longest: 1 };
                let below = if goes_on { onward[object as usize] } else { end };
                paths += u64::from(below.paths);
                cells = cells.saturating_add(below.cells);
                longest = longest.max(below.longest);
                Ok(())
            })?;
            let cells = cells.saturating_add(paths);
            onward[node as usize] = Onward { paths: paths as u32, cells, longest: longest + 1 };
            if self.has_in.has(node)
                && (paths > most.into() || usize::from(longest + 1) >= MAX_LENGTH)
            {
                junctions.set(node, true);
            }
            if junctions.has(node) || !self.has_in.has(node) {
                total = total.saturating_add(cells);
            }
        }
        Ok((junctions, total))
    }
}
