//! Reading the matrix of a snapshot: the base's, corrected by the edits.

use crate::by_node::ByNode;
use crate::by_path::{ByPath, misfit};
use crate::cursor::Cursor;
use crate::{Ids, MAX_LENGTH, Path, PathId, TemplateId, overlay};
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
        let by_path = &self.base.by_path;
        if id.0 < by_path.path_count {
            let template = by_path.template_of(id.0)?;
            let nodes = by_path.nodes(template, id.0)?;
            let predicates = by_path.predicates(template)?;
            if nodes.len() != predicates.len() + 1 || nodes.len() > MAX_LENGTH {
                return Err(misfit());
            }
            let edits = &self.snapshot.edits;
            if edits.touches(nodes[0])? && edits.get(&overlay::path(id))?.is_some() {
                return Ok(None);
            }
            return Ok(Some((TemplateId(template), Path { nodes, predicates })));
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

    fn row(&self, node: TermId, is_final: bool) -> Result<Cursor<'a>> {
        let (by_node, edits) = (&self.base.by_node, &self.snapshot.edits);
        let marks = if edits.touches(node)? {
            overlay::marks(edits, overlay::row(node, is_final), 0)?
        } else {
            None
        };
        Cursor::new(Some(&by_node.paths), by_node.cells(node, is_final)?, marks)
    }

    fn row_size(&self, node: TermId, is_final: bool) -> Result<u64> {
        let (cells, edits) = (self.base.by_node.cells(node, is_final)?, &self.snapshot.edits);
        let growth = if edits.touches(node)? {
            edits.counter(&overlay::row_growth(node, is_final))?
        } else {
            0
        };
        Ok((cells.end - cells.start).saturating_add_signed(growth))
    }

    /// The paths through `node`: its row of the matrix.
    pub fn through(&self, node: TermId) -> Result<Ids<'a>> {
        Ok(Ids::new(vec![self.row(node, false)?, self.row(node, true)?]))
    }

    /// The number of paths through `node`.
    pub fn count_through(&self, node: TermId) -> Result<u64> {
        Ok(self.row_size(node, false)? + self.row_size(node, true)?)
    }

    /// The paths that end at `node`.
    pub fn ending_at(&self, node: TermId) -> Result<Ids<'a>> {
        Ok(Ids::new(vec![self.row(node, true)?]))
    }

    /// The number of paths that end at `node`.
    pub fn count_ending_at(&self, node: TermId) -> Result<u64> {
        self.row_size(node, true)
    }

    /// The cell of a node and a path: the node's position from 1, if it is on the path.
    pub fn position(&self, node: TermId, path: PathId) -> Result<Option<u8>> {
        let (by_node, edits) = (&self.base.by_node, &self.snapshot.edits);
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
        Ok(Ids::new(vec![Cursor::new(None, 0..self.base.by_path.path_count, marks)?]))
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
        let marks = overlay::marks(&self.snapshot.edits, overlay::template_paths(template), 0)?;
        Ok(Ids::new(vec![Cursor::new(None, self.base_paths_of(template)?, marks)?]))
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
