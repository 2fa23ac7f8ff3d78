//! Keeps the matrix right while statements come and go.
//!
//! Between edits every cycle has a junction on it, so the walks here end.

use crate::overlay::{self, TOMBSTONE};
use crate::{BaseMatrix, CELLS_PER_TRIPLE, MAX_LENGTH, Matrix, Path, PathId, TemplateId, path};
use pathloom_store::{Effect, Key, Order, Quad, Result, Snapshot, Space, TermId, Triple};
use std::collections::BTreeSet;

/// The paths that one write may read or change. Past this, a new base is cheaper.
const WORK: u64 = 400_000;
/// A source or sink with more paths than this becomes a junction, which costs nothing, rather
/// than have them all rewritten when it gains an edge on its other side.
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

    /// Adds or removes a statement.
    pub fn set(&mut self, quad: Quad, present: bool) -> Result<Effect> {
        let followed = !self.gave_up() && self.snapshot.effect(quad, present)? == Effect::Union;
        if followed && present {
            self.before_adding(quad.0)?;
        }
        let effect = self.snapshot.set(quad, present)?;
        if followed && !present {
            self.after_removing(quad.0)?;
        }
        Ok(effect)
    }

    fn before_adding(&mut self, Triple { s, p, o }: Triple) -> Result<()> {
        for (node, side) in [(s, Order::Spo), (o, Order::Ops)] {
            if s == o
                || self.snapshot.size(side, &[node])? == 0
                    && self.matrix().count_through(node)? > REWRITE
            {
                self.cut_at(node)?;
            }
        }
        // Each round that does not add the paths makes a junction of one end, so three suffice.
        while !self.gave_up() {
            let (before, after) = (self.parts(s, Order::Ops)?, self.parts(o, Order::Spo)?);
            let uncut: Vec<_> = [s, o]
                .into_iter()
                .map(|node| Ok((node, self.matrix().is_junction(node)?)))
                .collect::<Result<_>>()?;
            let uncut: Vec<_> =
                uncut.into_iter().filter(|&(_, cut)| !cut).map(|(node, _)| node).collect();
            let closes_cycle = uncut.len() == 2 && after.iter().any(|part| part.nodes.contains(&s));
            if uncut.is_empty() || !closes_cycle && self.fits(&before, &after) {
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
                self.remove_paths(node, |_| true)?;
            }
        }
        if self.afford(before.len() as u64 * after.len() as u64) {
            for first in before {
                after.iter().try_for_each(|rest| self.add_path(&first.joined(p, rest)))?;
            }
        }
        Ok(())
    }

    fn after_removing(&mut self, triple @ Triple { s, o, .. }: Triple) -> Result<()> {
        let quieter =
            if self.matrix().count_through(s)? <= self.matrix().count_through(o)? { s } else { o };
        self.remove_paths(quieter, |path| path.triples().any(|edge| edge == triple))?;
        for (node, lost, other) in [(s, Order::Spo, Order::Ops), (o, Order::Ops, Order::Spo)] {
            if self.matrix().is_junction(node)? {
                if self.snapshot.degree(node)? == 0 {
                    self.set_junction(node, false)?;
                }
            } else if self.snapshot.size(lost, &[node])? == 0 {
                // The node is now a sink or a source, so the parts on its other side are full-paths.
                let parts = self.parts(node, other)?;
                parts
                    .iter()
                    .filter(|part| part.nodes.len() > 1)
                    .try_for_each(|part| self.add_path(part))?;
            }
        }
        Ok(())
    }

    /// The parts of full-paths that start at `node` (along `Spo`) or end at it (along `Ops`).
    fn parts(&mut self, node: TermId, along: Order) -> Result<Vec<Path>> {
        let (mut open, mut parts) = (vec![Path::at(node)], Vec::new());
        while let Some(mut part) = open.pop() {
            let end = part.last();
            let edges = if self.matrix().is_junction(end)? {
                0
            } else {
                self.snapshot.size(along, &[end])?
            };
            if !self.afford(edges) {
                return Ok(Vec::new());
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
        Ok(parts)
    }

    /// Makes `node` a junction.
    fn cut_at(&mut self, node: TermId) -> Result<()> {
        if self.matrix().is_junction(node)? {
            return Ok(());
        }
        if self.snapshot.in_degree(node)? > 0 && self.snapshot.out_degree(node)? > 0 {
            let mut halves = BTreeSet::new();
            for path in self.remove_paths(node, |_| true)? {
                let at = path.nodes.iter().position(|&other| other == node).unwrap_or(0);
                halves.extend([path.part(0..at + 1), path.part(at..path.nodes.len())]);
            }
            halves.iter().try_for_each(|half| self.add_path(half))?;
        }
        self.set_junction(node, true)
    }

    fn set_junction(&mut self, node: TermId, present: bool) -> Result<()> {
        self.snapshot.edits.touch(node);
        step(&mut self.snapshot.manifest.counts.junctions, present);
        self.snapshot.edits.mark(overlay::junction(node), present)
    }

    /// Removes and returns the paths through `node` that are `doomed`.
    fn remove_paths(&mut self, node: TermId, doomed: impl Fn(&Path) -> bool) -> Result<Vec<Path>> {
        let mut removed = Vec::new();
        if self.afford(self.matrix().count_through(node)?) {
            let ids: Vec<u64> = self.matrix().through(node)?.collect::<Result<_>>()?;
            for id in ids {
                let (template, path) = self.matrix().listed_path(id)?;
                if doomed(&path) {
                    self.record(PathId(id), template, &path, false)?;
                    removed.push(path);
                }
            }
        }
        Ok(removed)
    }

    fn add_path(&mut self, path: &Path) -> Result<()> {
        let template = match self.matrix().find_template(&path.predicates)? {
            Some(template) => template,
            None => {
                let (template, edits) =
                    (TemplateId(self.matrix().template_ids()?), &mut self.snapshot.edits);
                edits.add(overlay::templates_added(), 1)?;
                edits.put(
                    overlay::template(template),
                    Key::new(Space::Template).terms(&path.predicates).into_value(),
                );
                edits.put(
                    overlay::template_by_predicates(&path.predicates),
                    template.0.to_be_bytes().into(),
                );
                template
            }
        };
        let id = self.base.by_path.path_count
            + self.snapshot.edits.add(overlay::paths_added(), 1)? as u64
            - 1;
        self.record(PathId(id), template, path, true)
    }

    /// Enters a path in the edits as added or removed, by path, by template and by node.
    fn record(
        &mut self,
        id: PathId,
        template: TemplateId,
        path: &Path,
        present: bool,
    ) -> Result<()> {
        let (in_base, growth) = (id.0 < self.base.by_path.path_count, if present { 1 } else { -1 });
        let only_path = self.matrix().count_of(template)? == u64::from(!present);
        let Snapshot { edits, manifest, .. } = &mut self.snapshot;
        let mut entries = vec![
            (
                overlay::path(id),
                Key::new(Space::Path).number(template.0).terms(&path.nodes).into_value(),
            ),
            (overlay::template_paths(template).number(id.0), vec![1]),
        ];
        for (node, position, is_final) in path::cells(&path.nodes) {
            entries.push((overlay::row(node, is_final).number(id.0), vec![position]));
            edits.add(overlay::row_growth(node, is_final), growth)?;
            edits.touch(node);
            step(&mut manifest.counts.cells, present);
        }
        for (key, value) in entries {
            match (present, in_base) {
                (true, _) => edits.put(key, value),
                (false, true) => edits.put(key, TOMBSTONE.into()),
                (false, false) => edits.delete(key),
            }
        }
        edits.add(overlay::template_growth(template), growth)?;
        step(&mut manifest.counts.paths, present);
        if only_path {
            step(&mut manifest.counts.templates, present);
        }
        Ok(())
    }
}

fn cells(parts: &[Path]) -> u64 {
    parts.iter().map(|part| part.nodes.len() as u64).sum()
}

fn step(count: &mut u64, up: bool) {
    *count = count.saturating_add_signed(if up { 1 } else { -1 });
}
