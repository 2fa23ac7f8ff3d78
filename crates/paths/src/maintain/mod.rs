//! Keeps the matrix right while statements come and go.
//!
//! The paths with an edge are each part of a path that ends at its subject, joined to each part that
//! starts at its object. Adding `b c` to `a b` and `c d`, `c e` gives `a b c d` and `a b c e`; and as
//! `b` is no longer a sink, nor `c` a source, their three paths go. Removing an edge does the reverse.
//!
//! A junction is the only part on either side of itself. So where the product would be large, long
//! or endless, an end of the edge is made a junction first. Between edits every cycle has a junction
//! on it, which is why the walks here end.

mod cut;
mod record;

use crate::{BaseMatrix, CELLS_PER_TRIPLE, MAX_LENGTH, Matrix, Path, overlay};
use pathloom_store::{Effect, Order, Quad, Result, Snapshot, TermId, Triple};

/// The paths that one write may read or change. Past this, a new base is cheaper.
const WORK: u64 = 400_000;
/// One edge makes a junction rather than rewrite more paths than this.
const REWRITE: u64 = 256;

/// Applies changes to a snapshot and to its matrix.
pub struct Maintainer<'a> {
    base: &'a BaseMatrix,
    /// The snapshot being changed.
    pub snapshot: Snapshot,
    work: u64,
}

impl<'a> Maintainer<'a> {
    /// `base` is the matrix of the snapshot's base.
    pub fn new(base: &'a BaseMatrix, snapshot: Snapshot) -> Self {
        Self { base, snapshot, work: 0 }
    }

    /// Whether the changes were too many to follow, or left the matrix over its budget. The
    /// statements are right all the same, and a new base has to be built from them.
    pub fn needs_rebuild(&self) -> bool {
        self.gave_up() || self.snapshot.manifest.counts.cells > self.budget()
    }

    fn gave_up(&self) -> bool {
        self.work > WORK
    }

    fn budget(&self) -> u64 {
        2 * CELLS_PER_TRIPLE * self.snapshot.manifest.counts.triples
    }

    /// Counts `paths` as work, and tells whether to go on.
    fn afford(&mut self, paths: u64) -> bool {
        self.work = self.work.saturating_add(paths);
        !self.gave_up()
    }

    fn matrix(&self) -> Matrix<'_> {
        Matrix { base: self.base, snapshot: &self.snapshot }
    }

    /// A release that knows only format 1 would not see trims, and so give wrong paths.
    fn can_trim(&self) -> bool {
        self.snapshot.manifest.format > 1
    }

    /// The most paths to rewrite for one edge. Each hub with trims slows reading a little, and so
    /// raises the bar for the next.
    fn most_rewritten(&self) -> Result<u64> {
        Ok(if self.can_trim() { REWRITE * (1 + self.matrix().cuts()?) } else { WORK })
    }

    /// Adds or removes a statement.
    pub fn set(&mut self, quad: Quad, present: bool) -> Result<Effect> {
        let followed = !self.gave_up() && self.snapshot.effect(quad, present)? == Effect::Union;
        if followed && present {
            self.before_adding(quad.0)?;
        } else if followed {
            self.before_removing(quad.0)?;
        }
        let effect = self.snapshot.set(quad, present)?;
        if followed && !present && !self.gave_up() {
            self.after_removing(quad.0)?;
        }
        Ok(effect)
    }

    fn before_adding(&mut self, Triple { s, p, o }: Triple) -> Result<()> {
        for (node, side) in [(s, Order::Spo), (o, Order::Ops)] {
            if s == o
                || self.snapshot.size(side, &[node])? == 0
                    && self.matrix().most_through(node)? > REWRITE
            {
                self.cut_at(node)?;
            }
        }
        // Each round that does not add the paths makes a junction of one end, so three suffice.
        while !self.gave_up() {
            let most = self.most_rewritten()?;
            let Some(before) = self.parts(s, Order::Ops, most)? else {
                self.cut_at(s)?;
                continue;
            };
            let Some(after) = self.parts(o, Order::Spo, most)? else {
                self.cut_at(o)?;
                continue;
            };
            let uncut: Vec<_> = [s, o]
                .into_iter()
                .map(|node| Ok((node, self.matrix().is_junction(node)?)))
                .collect::<Result<_>>()?;
            let uncut: Vec<_> =
                uncut.into_iter().filter(|&(_, cut)| !cut).map(|(node, _)| node).collect();
            let closes_cycle = uncut.len() == 2 && after.iter().any(|part| part.nodes.contains(&s));
            let is_small = (before.len() * after.len()) as u64 <= most;
            if uncut.is_empty() || !closes_cycle && is_small && self.fits(&before, &after) {
                return self.join(Triple { s, p, o }, &before, &after);
            }
            let cut_subject = uncut == [s] || uncut.len() == 2 && cells(&before) > cells(&after);
            self.cut_at(if cut_subject { s } else { o })?;
        }
        Ok(())
    }

    /// Whether the matrix has room for every part of `before` joined to every part of `after`.
    fn fits(&self, before: &[Path], after: &[Path]) -> bool {
        let longest = |parts: &[Path]| parts.iter().map(|part| part.nodes.len()).max().unwrap_or(0);
        let added = cells(before) * after.len() as u64 + cells(after) * before.len() as u64;
        longest(before) + longest(after) <= MAX_LENGTH
            && self.snapshot.manifest.counts.cells + added <= self.budget() + 2 * CELLS_PER_TRIPLE
    }

    fn join(&mut self, Triple { s, p, o }: Triple, before: &[Path], after: &[Path]) -> Result<()> {
        // A sink's paths no longer end there, and a source's no longer start there.
        for (node, side) in [(s, Order::Spo), (o, Order::Ops)] {
            if self.snapshot.size(side, &[node])? == 0 && !self.matrix().is_junction(node)? {
                let ids = self.matrix().through(node)?.collect::<Result<_>>()?;
                self.remove_paths(ids, |_| true)?;
            }
        }
        if self.afford(before.len() as u64 * after.len() as u64) {
            for first in before {
                after.iter().try_for_each(|rest| self.add_path(&first.joined(p, rest)))?;
            }
        }
        Ok(())
    }

    /// Cuts at the ends of an edge that lies on many paths.
    fn before_removing(&mut self, Triple { s, o, .. }: Triple) -> Result<()> {
        for (node, side) in [(s, Order::Ops), (o, Order::Spo)] {
            let most = self.most_rewritten()?;
            if self.matrix().most_through(s)?.min(self.matrix().most_through(o)?) > most
                && self.is_inner(node)?
                && self.parts(node, side, most.isqrt())?.is_none()
            {
                self.cut_at(node)?;
            }
        }
        Ok(())
    }

    /// The paths that hold both ends of an edge, and may hold the edge.
    fn paths_near(&self, Triple { s, o, .. }: Triple) -> Result<Vec<u64>> {
        let (matrix, edits) = (self.matrix(), &self.snapshot.edits);
        let not_in_base = edits.get(&overlay::dropped_side(s, Order::Spo))?.is_some()
            || edits.get(&overlay::dropped_side(o, Order::Ops))?.is_some();
        let row =
            |node| if not_in_base { matrix.added_through(node) } else { matrix.through(node) };
        let (mut first, mut second, mut ids) = (row(s)?, row(o)?, Vec::<u64>::new());
        while let Some(id) = first.seek_both(&mut second, ids.last().map_or(0, |id| id + 1))? {
            ids.push(id);
        }
        Ok(ids)
    }

    fn after_removing(&mut self, triple @ Triple { s, o, .. }: Triple) -> Result<()> {
        self.remove_paths(self.paths_near(triple)?, |path| {
            path.triples().any(|edge| edge == triple)
        })?;
        for (node, lost, other) in [(s, Order::Spo, Order::Ops), (o, Order::Ops, Order::Spo)] {
            if self.matrix().is_junction(node)? {
                if self.snapshot.degree(node)? == 0 {
                    self.set_junction(node, false)?;
                }
            } else if self.snapshot.size(lost, &[node])? == 0 {
                // The node is now a sink or a source, so the parts on its other side are full-paths.
                let parts = self.parts(node, other, u64::MAX)?.unwrap_or_default();
                parts
                    .iter()
                    .filter(|part| part.nodes.len() > 1)
                    .try_for_each(|part| self.add_path(part))?;
            }
        }
        Ok(())
    }

    /// The parts of full-paths that start at `node` (along `Spo`) or end at it (along `Ops`),
    /// unless there are more than `most`, or the write has done too much already.
    fn parts(&mut self, node: TermId, along: Order, most: u64) -> Result<Option<Vec<Path>>> {
        let (mut open, mut parts) = (vec![Path::at(node)], Vec::new());
        while let Some(mut part) = open.pop() {
            let end = part.last();
            let edges = if self.matrix().is_junction(end)? {
                0
            } else {
                self.snapshot.size(along, &[end])?
            };
            if (parts.len() + open.len()) as u64 + edges > most || !self.afford(edges) {
                return Ok(None);
            }
            if edges == 0 {
                if along == Order::Ops {
                    part.nodes.reverse();
                    part.predicates.reverse();
                }
                parts.push(part);
                continue;
            }
            for edge in self.snapshot.scan(along, &[end])? {
                let Triple { s, p, o } = edge?;
                open.push(part.joined(p, &Path::at(if along == Order::Ops { s } else { o })));
            }
        }
        Ok(Some(parts))
    }
}

fn cells(parts: &[Path]) -> u64 {
    parts.iter().map(|part| part.nodes.len() as u64).sum()
}
