//! The base's templates, and its matrix by path.
//!
//! The paths of a template have consecutive ids and one length, so their nodes are a dense
//! table. It is stored position by position, where neighbouring values are alike and pack well.

use crate::{MAX_LENGTH, TemplateId};
use pathloom_store::{Column, Error, Faults, Result, TermId};
use std::ops::Range;

/// Where each template's paths, nodes and predicates begin.
pub(crate) const OFFSETS: [&str; 3] = ["template.paths", "template.nodes", "template.steps"];
pub(crate) const PREDICATES: &str = "template.predicates";
pub(crate) const NODES: &str = "path.nodes";

pub(crate) fn misfit() -> Error {
    Error::damaged("the matrix", "a path does not fit its template")
}

pub(crate) struct ByPath {
    first_path: Column,
    first_node: Column,
    first_step: Column,
    predicates: Column,
    nodes: Column,
    pub(crate) path_count: u64,
}

/// The nodes of one template's paths.
pub(crate) struct Table<'a> {
    pub(crate) template: TemplateId,
    pub(crate) paths: Range<u64>,
    pub(crate) length: usize,
    nodes: &'a Column,
    first: u64,
}

impl Table<'_> {
    /// A path's node at a place, from 0.
    #[inline]
    pub(crate) fn node(&self, path: u64, at: usize) -> Result<TermId> {
        let Range { start, end } = self.paths;
        self.nodes.term(self.first + at as u64 * (end - start) + path - start)
    }

    pub(crate) fn nodes(&self, path: u64, places: Range<usize>) -> Result<Vec<TermId>> {
        places.map(|at| self.node(path, at)).collect()
    }

    /// Whether a path has `nodes` at `places`.
    #[inline]
    pub(crate) fn has(&self, path: u64, places: Range<usize>, nodes: &[TermId]) -> Result<bool> {
        for (at, &node) in places.zip(nodes) {
            if self.node(path, at)? != node {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl ByPath {
    pub(crate) fn open(column: impl Fn(&str) -> Result<Column>) -> Result<Self> {
        let [first_path, first_node, first_step] = OFFSETS.map(&column);
        let first_path = first_path?;
        let path_count = first_path.get(first_path.count().saturating_sub(1))?;
        let (predicates, nodes) = (column(PREDICATES)?, column(NODES)?);
        Ok(Self {
            first_path,
            first_node: first_node?,
            first_step: first_step?,
            predicates,
            nodes,
            path_count,
        })
    }

    pub(crate) fn template_count(&self) -> u64 {
        self.first_path.count() - 1
    }

    pub(crate) fn paths_of(&self, template: u64) -> Result<Range<u64>> {
        self.first_path.span(template)
    }

    pub(crate) fn predicates(&self, template: u64) -> Result<Vec<TermId>> {
        self.predicates.slice(self.first_step.span(template)?, |id| TermId(id as u32))
    }

    pub(crate) fn template_of(&self, path: u64) -> Result<u64> {
        self.first_path
            .lower_bound(0..self.first_path.count(), path + 1)?
            .checked_sub(1)
            .ok_or_else(misfit)
    }

    pub(crate) fn find(&self, predicates: &[TermId]) -> Result<Option<u64>> {
        let (mut low, mut high) = (0, self.template_count());
        while low < high {
            let middle = low + (high - low) / 2;
            match self.predicates(middle)?.as_slice().cmp(predicates) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Greater => high = middle,
                std::cmp::Ordering::Equal => return Ok(Some(middle)),
            }
        }
        Ok(None)
    }

    /// The table that holds a path.
    pub(crate) fn table_of(&self, path: u64) -> Result<Table<'_>> {
        let template = self.template_of(path)?;
        let (paths, cells) = (self.paths_of(template)?, self.first_node.span(template)?);
        let length = ((cells.end - cells.start) / (paths.end - paths.start).max(1)) as usize;
        if !paths.contains(&path) || !(2..=MAX_LENGTH).contains(&length) {
            return Err(misfit());
        }
        let (template, first) = (TemplateId(template), cells.start);
        Ok(Table { template, paths, length, nodes: &self.nodes, first })
    }

    /// Calls `visit` with the id and nodes of each path in `range`, in order.
    pub(crate) fn each(
        &self,
        range: Range<u64>,
        mut visit: impl FnMut(u64, &[TermId]) -> Result<()>,
    ) -> Result<()> {
        let (mut start, mut table, mut column) = (range.start, Vec::new(), Vec::new());
        while start < range.end {
            let template = self.template_of(start)?;
            let (paths, cells) = (self.paths_of(template)?, self.first_node.span(template)?);
            let (stride, count) =
                (paths.end - paths.start, (paths.end.min(range.end) - start).min(1024) as usize);
            let length = ((cells.end - cells.start) / stride) as usize;
            table.resize(count * length, TermId::default());
            column.resize(count, TermId::default());
            for position in 0..length {
                let first = cells.start + position as u64 * stride + start - paths.start;
                self.nodes.read(first, &mut column, |id| TermId(id as u32))?;
                for (nodes, &node) in table.chunks_exact_mut(length).zip(&column) {
                    nodes[position] = node;
                }
            }
            (start..)
                .zip(table.chunks(length.max(1)))
                .try_for_each(|(id, nodes)| visit(id, nodes))?;
            start += count as u64;
        }
        Ok(())
    }
}
