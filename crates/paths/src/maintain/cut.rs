//! Makes a junction of a node that paths run through.

use super::{Maintainer, WORK};
use crate::trim::{Trim, Trimmed};
use crate::{Path, TemplateId, overlay};
use pathloom_store::{Order, Result, TermId};
use std::collections::BTreeSet;
use std::ops::Range;

/// The base's paths of one template that have the hub at one place, and the same places left.
struct Group {
    base_template: TemplateId,
    /// The template of those places.
    template: TemplateId,
    trim: Trim,
    paths: i64,
    /// The paths that end where they began, and so have a cell fewer.
    loops: i64,
    kept: i64,
}

/// The half of a path on one side of `node`, and then the other.
fn halves(path: &Path, node: TermId, side: Order) -> [Path; 2] {
    let at = path.nodes.iter().position(|&other| other == node).unwrap_or(0);
    let (before, after) = (path.part(0..at + 1), path.part(at..path.nodes.len()));
    if side == Order::Ops { [before, after] } else { [after, before] }
}

impl Maintainer<'_> {
    pub(super) fn is_inner(&self, node: TermId) -> Result<bool> {
        Ok(self.snapshot.in_degree(node)? > 0
            && self.snapshot.out_degree(node)? > 0
            && !self.matrix().is_junction(node)?)
    }

    /// Makes `node` a junction.
    pub(super) fn cut_at(&mut self, node: TermId) -> Result<()> {
        if self.matrix().is_junction(node)? {
            return Ok(());
        }
        if self.is_inner(node)? {
            if self.matrix().most_through(node)? <= self.most_rewritten()? {
                self.split_paths(node)?;
            } else if self.can_trim() {
                self.trim_paths(node)?;
            } else {
                self.afford(WORK + 1);
            }
        }
        self.set_junction(node, true)
    }

    /// Replaces the paths through `node` by their halves.
    fn split_paths(&mut self, node: TermId) -> Result<()> {
        let ids = self.matrix().through(node)?.collect::<Result<_>>()?;
        let paths = self.remove_paths(ids, |_| true)?;
        let halves: BTreeSet<_> =
            paths.iter().flat_map(|path| halves(path, node, Order::Ops)).collect();
        halves.iter().try_for_each(|half| self.add_path(half))
    }

    /// Does the same with [trims](crate::trim), so that it writes only the side with fewer parts.
    fn trim_paths(&mut self, hub: TermId) -> Result<()> {
        let first = self.matrix().through(hub)?.next().transpose()?;
        let Some(first) = first.filter(|&id| id < self.base.by_path.path_count) else {
            return self.split_paths(hub);
        };
        // The paths are the product of the two sides, so one side has at most their square root.
        let most = self.matrix().most_through(hub)?.isqrt();
        let (side, parts) = match self.parts(hub, Order::Spo, most)? {
            Some(parts) => (Order::Spo, parts),
            None => (Order::Ops, self.parts(hub, Order::Ops, u64::MAX)?.unwrap_or_default()),
        };
        let [witness, _] = halves(&self.matrix().listed_path(first)?.1, hub, side);
        let groups = self.group_paths(hub, side, &witness)?;
        self.record_trims(groups)?;
        self.snapshot.edits.put(overlay::dropped_side(hub, side), Vec::new());
        let added = self.matrix().added_through(hub)?.collect::<Result<_>>()?;
        for path in self.remove_paths(added, |_| true)? {
            let [dropped, kept] = halves(&path, hub, side);
            if dropped == witness {
                self.add_path(&kept)?;
            }
        }
        parts.iter().try_for_each(|part| self.add_path(part))
    }

    /// Reads the hub's row of the base, to count what its trims will hide and keep.
    fn group_paths(&self, hub: TermId, side: Order, witness: &Path) -> Result<Vec<Group>> {
        let (matrix, by_node) = (self.matrix(), &self.base.by_node);
        let marks = matrix.row_marks(hub, false)?.into_iter().flatten();
        let mut removed =
            marks.collect::<Result<Vec<_>>>()?.into_iter().map(|(id, _)| id).peekable();
        let (row, mut groups) = (by_node.cells(hub, false)?, Vec::<Group>::new());
        let mut positions =
            by_node.positions.slice(row.clone(), |position| position as u8)?.into_iter();
        let (mut around, mut first_group) = (None::<Trimmed<'_>>, 0);
        by_node.paths.each(row, |id| {
            let at = usize::from(positions.next().unwrap_or(0)).saturating_sub(1);
            let paths = match &mut around {
                Some(paths) if paths.table.paths.contains(&id) => paths,
                around => {
                    first_group = groups.len();
                    around.insert(Trimmed::around(matrix, id)?)
                }
            };
            while removed.next_if(|&removed| removed < id).is_some() {}
            let is_live = removed.peek() != Some(&id);
            let Some(left) = paths.remnant(id)?.filter(|left| is_live && left.places.contains(&at))
            else {
                return Ok(());
            };
            let is_own = |group: &Group| group.trim.at == at && group.trim.from == left.places;
            let own = groups[first_group..]
                .iter()
                .position(is_own)
                .map_or(groups.len(), |own| first_group + own);
            if own == groups.len() {
                let (base_template, template) = (paths.table.template, left.template);
                let trim = trim(hub, at, left.places, &matrix.predicates(template)?, side, witness);
                groups.push(Group { base_template, template, trim, paths: 0, loops: 0, kept: 0 });
            }
            let (group, table) = (&mut groups[own], &paths.table);
            let Trim { from, to, witness, .. } = &group.trim;
            group.paths += 1;
            group.loops += i64::from(table.node(id, from.start)? == table.node(id, from.end - 1)?);
            group.kept +=
                i64::from(!to.is_empty() && table.has(id, group.trim.dropped(), witness)?);
            Ok(())
        })?;
        Ok(groups)
    }

    fn record_trims(&mut self, groups: Vec<Group>) -> Result<()> {
        let cut = self.snapshot.edits.add(overlay::cuts_made(), 1)? as u64;
        for (number, Group { base_template, template, mut trim, paths, loops, kept }) in
            (0..).zip(groups)
        {
            self.count(template, -paths, loops - paths * trim.from.len() as i64)?;
            if kept == 0 {
                trim.to = 0..0;
            } else {
                let predicates = self.matrix().predicates(base_template)?;
                trim.template = self.template(&predicates[trim.to.start..trim.to.end - 1])?;
                self.count(trim.template, kept, kept * trim.to.len() as i64)?;
                let key =
                    overlay::trimmed_to(trim.template).number(base_template.0).terms(&[trim.hub]);
                self.snapshot.edits.put(key, Vec::new());
            }
            let key = overlay::trims(base_template).number(cut).number(number);
            self.snapshot.edits.put(key, trim.to_bytes());
        }
        Ok(())
    }
}

/// The trim, as yet without its template, that drops one side of paths with these predicates.
fn trim(
    hub: TermId,
    at: usize,
    from: Range<usize>,
    predicates: &[TermId],
    side: Order,
    witness: &Path,
) -> Trim {
    let (before, after) = predicates.split_at((at - from.start).min(predicates.len()));
    let (to, dropped, nodes) = if side == Order::Ops {
        (at..from.end, before, &witness.nodes[..witness.predicates.len()])
    } else {
        (from.start..at + 1, after, &witness.nodes[1..])
    };
    let to = if dropped == witness.predicates { to } else { 0..0 };
    Trim { hub, at, from, to, template: TemplateId(0), witness: nodes.to_vec() }
}
