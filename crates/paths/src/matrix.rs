//! Reading the matrix of a snapshot: the base's, corrected by the edits.

use crate::by_node::ByNode;
use crate::by_path::{ByPath, misfit};
use crate::cursor::{Cursor, Marks};
use crate::trim::{Sieve, Trimmed, Wanted};
use crate::{Ids, Path, PathId, TemplateId, overlay};
use pathloom_store::{Base, Column, Error, Faults, Key, Result, Snapshot, Space, TermId};

pub(crate) const JUNCTIONS: &str = "junctions";

/// The sections of a base that hold its matrix.
pub struct BaseMatrix {
    pub(crate) by_path: ByPath,
    pub(crate) by_node: ByNode,
    junctions: Column,
}

impl BaseMatrix {
    /// Opens the sections.
    pub fn open(base: &Base) -> Result<Self> {
        let by_path = ByPath::open(|name| base.column(name))?;
        Ok(Self { by_path, by_node: ByNode::open(base)?, junctions: base.column(JUNCTIONS)? })
    }

    /// The number of the base's templates.
    pub fn template_count(&self) -> u64 {
        self.by_path.template_count()
    }
}

/// The full-paths of a snapshot.
#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    /// The matrix of the snapshot's base.
    pub base: &'a BaseMatrix,
    /// The snapshot.
    pub snapshot: &'a Snapshot,
}

impl<'a> Matrix<'a> {
    /// A full-path and its template, unless there is none with this id.
    pub fn path(&self, id: PathId) -> Result<Option<(TemplateId, Path)>> {
        if id.0 < self.base.by_path.path_count {
            let paths = Trimmed::around(*self, id.0)?;
            let Some(left) = paths.live(id.0)? else { return Ok(None) };
            let (nodes, predicates) =
                (paths.table.nodes(id.0, left.places)?, self.predicates(left.template)?);
            if nodes.len() != predicates.len() + 1 {
                return Err(misfit());
            }
            return Ok(Some((left.template, Path { nodes, predicates })));
        }
        let Some(value) = self.snapshot.edits.get(&overlay::path(id))? else { return Ok(None) };
        let template = TemplateId(Key::read_number(&value));
        let path = Path {
            nodes: Key::read_terms(&value).skip(2).collect(),
            predicates: self.predicates(template)?,
        };
        Ok(Some((template, path)))
    }

    /// A full-path whose id the matrix itself gave.
    pub fn listed_path(&self, id: u64) -> Result<(TemplateId, Path)> {
        self.path(PathId(id))?
            .ok_or_else(|| Error::damaged("the matrix", format!("path {id} is listed but missing")))
    }

    /// Whether paths are cut at `node`.
    pub fn is_junction(&self, node: TermId) -> Result<bool> {
        let edits = &self.snapshot.edits;
        if edits.touches(node)?
            && let Some(mark) = edits.marked(&overlay::junction(node))?
        {
            return Ok(mark);
        }
        Ok(self.base.junctions.find(node.into())?.is_some())
    }

    /// The junctions.
    pub fn junctions(&self) -> Result<Ids<'a>> {
        let marks = overlay::marks(&self.snapshot.edits, Key::new(Space::Junction), 0)?;
        Ok(Ids::new(vec![Cursor::new(
            Some(&self.base.junctions),
            0..self.base.junctions.count(),
            marks,
        )?]))
    }

    /// The number of hubs at which the base's paths are trimmed.
    pub(crate) fn cuts(&self) -> Result<u64> {
        let edits = &self.snapshot.edits;
        Ok(if edits.is_empty() { 0 } else { edits.counter(&overlay::cuts_made())? as u64 })
    }

    fn sieve(&self, wanted: Wanted, keeps_whole: bool) -> Result<Option<Box<Sieve<'a>>>> {
        Ok((self.cuts()? > 0).then(|| Sieve::new(*self, wanted, keeps_whole)))
    }

    /// The paths that edits added to a row, or removed from it.
    pub(crate) fn row_marks(&self, node: TermId, is_final: bool) -> Result<Option<Marks<'a>>> {
        let edits = &self.snapshot.edits;
        if edits.touches(node)? {
            overlay::marks(edits, overlay::row(node, is_final), 0)
        } else {
            Ok(None)
        }
    }

    fn row(&self, node: TermId, is_final: bool, marks: Option<Marks<'a>>) -> Result<Cursor<'a>> {
        Cursor::new(Some(&self.base.by_node.paths), self.base.by_node.cells(node, is_final)?, marks)
    }

    /// The size of a row, had no path been trimmed.
    fn row_size(&self, node: TermId, is_final: bool) -> Result<i64> {
        let (cells, edits) = (self.base.by_node.cells(node, is_final)?, &self.snapshot.edits);
        let growth = if edits.touches(node)? {
            edits.counter(&overlay::row_growth(node, is_final))?
        } else {
            0
        };
        Ok((cells.end - cells.start) as i64 + growth)
    }

    /// The paths through `node`: its row of the matrix.
    pub fn through(&self, node: TermId) -> Result<Ids<'a>> {
        let row = |is_final| {
            let row = self.row(node, is_final, self.row_marks(node, is_final)?)?;
            Ok::<_, Error>(row.sifted(self.sieve(Wanted::Through(node), true)?))
        };
        Ok(Ids::new(vec![row(false)?, row(true)?]))
    }

    /// The paths through `node` that edits added.
    pub(crate) fn added_through(&self, node: TermId) -> Result<Ids<'a>> {
        let row = |is_final| Cursor::new(None, 0..0, self.row_marks(node, is_final)?);
        Ok(Ids::new(vec![row(false)?, row(true)?]))
    }

    /// The number of paths through `node`, or more if some are trimmed. It reads none of them.
    pub fn most_through(&self, node: TermId) -> Result<u64> {
        Ok((self.row_size(node, false)? + self.row_size(node, true)?).max(0) as u64)
    }

    /// The number of paths through `node`.
    pub fn count_through(&self, node: TermId) -> Result<u64> {
        if self.cuts()? == 0 { self.most_through(node) } else { self.through(node)?.size() }
    }

    /// The paths that end at `node`.
    pub fn ending_at(&self, node: TermId) -> Result<Ids<'a>> {
        let ending = self.row(node, true, self.row_marks(node, true)?)?;
        let mut rows = vec![ending.sifted(self.sieve(Wanted::EndingAt(node), true)?)];
        if let Some(sieve) = self.sieve(Wanted::EndingAt(node), false)? {
            rows.push(self.row(node, false, None)?.sifted(Some(sieve)));
        }
        Ok(Ids::new(rows))
    }

    /// The number of paths that end at `node`.
    pub fn count_ending_at(&self, node: TermId) -> Result<u64> {
        if self.cuts()? > 0 {
            return self.ending_at(node)?.size();
        }
        Ok(self.row_size(node, true)?.max(0) as u64)
    }

    /// The cell of a node and a path: the node's position from 1, if it is on the path.
    pub fn position(&self, node: TermId, path: PathId) -> Result<Option<u8>> {
        let (by_node, edits) = (&self.base.by_node, &self.snapshot.edits);
        if self.cuts()? > 0 {
            let cell = |(_, path): (_, Path)| path.cells().find(|cell| cell.0 == node);
            return Ok(self.path(path)?.and_then(cell).map(|(_, position)| position));
        }
        for is_final in [false, true] {
            if edits.touches(node)?
                && let Some(cell) = edits.get(&overlay::row(node, is_final).number(path.0))?
            {
                return Ok(cell.first().copied().filter(|&position| position > 0));
            }
            let cells = by_node.cells(node, is_final)?;
            let at = by_node.paths.lower_bound(cells.clone(), path.0)?;
            if at < cells.end && by_node.paths.get(at)? == path.0 {
                return Ok(Some(by_node.positions.get(at)? as u8));
            }
        }
        Ok(None)
    }

    /// The paths through any of `nodes`, and their number. The longest row is only probed, so
    /// one hub among the nodes costs nothing.
    pub fn through_any(&self, nodes: &[TermId]) -> Result<(Ids<'a>, u64)> {
        let mut sized = nodes
            .iter()
            .map(|&node| Ok((self.count_through(node)?, node)))
            .collect::<Result<Vec<_>>>()?;
        sized.sort_unstable();
        sized.dedup();
        let union = |nodes: &[(u64, TermId)]| {
            nodes.iter().map(|&(_, node)| self.through(node)).collect::<Result<_>>().map(Ids::union)
        };
        let Some((&(mut total, hub), others)) = sized.split_last() else {
            return Ok((union(&[])?, 0));
        };
        let mut longest = self.through(hub)?;
        for path in union(others)? {
            let path = path?;
            total += u64::from(longest.seek(path)? != Some(path));
        }
        Ok((union(&sized)?, total))
    }

    /// All paths.
    pub fn paths(&self) -> Result<Ids<'a>> {
        let marks = overlay::marks(&self.snapshot.edits, Key::new(Space::Path), 0)?;
        let all = Cursor::new(None, 0..self.base.by_path.path_count, marks)?;
        Ok(Ids::new(vec![all.sifted(self.sieve(Wanted::Any, true)?)]))
    }

    fn base_paths_of(&self, template: TemplateId) -> Result<std::ops::Range<u64>> {
        if template.0 < self.base.template_count() {
            self.base.by_path.paths_of(template.0)
        } else {
            Ok(0..0)
        }
    }

    /// The paths of a template.
    pub fn paths_of(&self, template: TemplateId) -> Result<Ids<'a>> {
        let (by_node, edits) = (&self.base.by_node, &self.snapshot.edits);
        let marks = overlay::marks(edits, overlay::template_paths(template), 0)?;
        let own = Cursor::new(None, self.base_paths_of(template)?, marks)?;
        let mut lists = vec![own.sifted(self.sieve(Wanted::Of(template), true)?)];
        for entry in edits.scan(overlay::trimmed_to(template), &[])? {
            let (key, _) = entry?;
            let hub = Key::read_terms(&key).nth(2).ok_or_else(misfit)?;
            let paths = self.base_paths_of(TemplateId(Key::read_number(&key)))?;
            let row = by_node.cells(hub, false)?;
            let [start, end] =
                [paths.start, paths.end].map(|id| by_node.paths.lower_bound(row.clone(), id));
            let trimmed = Cursor::new(Some(&by_node.paths), start?..end?, None)?;
            lists.push(trimmed.sifted(self.sieve(Wanted::Of(template), false)?));
        }
        Ok(Ids::new(lists))
    }

    /// The number of a template's paths. A template with none does not exist.
    pub fn count_of(&self, template: TemplateId) -> Result<u64> {
        let (paths, edits) = (self.base_paths_of(template)?, &self.snapshot.edits);
        let growth = if edits.is_empty() {
            0
        } else {
            edits.counter(&overlay::template_growth(template))?
        };
        Ok((paths.end - paths.start).saturating_add_signed(growth))
    }

    /// The id after the last template, counting those that have lost all their paths.
    pub fn template_ids(&self) -> Result<u64> {
        Ok(self.base.template_count()
            + self.snapshot.edits.counter(&overlay::templates_added())? as u64)
    }

    /// A template's predicates.
    pub fn predicates(&self, template: TemplateId) -> Result<Vec<TermId>> {
        if template.0 < self.base.template_count() {
            return self.base.by_path.predicates(template.0);
        }
        let predicates = self.snapshot.edits.get(&overlay::template(template))?;
        Ok(Key::read_terms(
            &predicates.ok_or_else(|| Error::damaged("the edits", "a template is missing"))?,
        )
        .collect())
    }

    /// The template with these predicates, if it ever had a path.
    pub fn find_template(&self, predicates: &[TermId]) -> Result<Option<TemplateId>> {
        if let Some(template) = self.base.by_path.find(predicates)? {
            return Ok(Some(TemplateId(template)));
        }
        let added = self.snapshot.edits.get(&overlay::template_by_predicates(predicates))?;
        Ok(added.map(|id| TemplateId(Key::read_number(&id))))
    }
}
