//! Verifies that the matrix is the one that the triples and the junctions define.
//!
//! Each side is reduced to a count and a sum of hashes, so the check needs no memory for paths.

use crate::{CELLS_PER_TRIPLE, MAX_LENGTH, Matrix, Path, TemplateId, path};
use foldhash::quality::FixedState;
use pathloom_store::{Counts, Error, Faults, Order, Result, TermId};
use std::hash::{BuildHasher, Hash};

/// A multiset, as its size and the sum of its members' hashes.
#[derive(Default, PartialEq)]
struct Digest(u64, u64);

impl Digest {
    fn add(&mut self, member: impl Hash) {
        *self = Self(self.0 + 1, self.1.wrapping_add(FixedState::default().hash_one(member)));
    }
}

fn require(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::damaged("the matrix", otherwise)) }
}

impl Matrix<'_> {
    /// Checks the invariants of the model, the two sides of the matrix against each other, and
    /// the counts in the manifest.
    pub fn check(&self) -> Result<()> {
        let (mut stored, mut cells, mut templates) = (Digest::default(), Digest::default(), 0);
        for template in (0..self.template_ids()?).map(TemplateId) {
            let before = stored.0;
            for id in self.paths_of(template)? {
                let id = id?;
                let (own, path) = self.listed_path(id)?;
                require(own == template, "a path is listed under another template")?;
                stored.add((&path.nodes, &path.predicates));
                path::cells(&path.nodes).for_each(|(node, position, is_final)| {
                    cells.add((node, id, position, is_final))
                });
            }
            require(stored.0 - before == self.count_of(template)?, "a template's count is wrong")?;
            templates += u64::from(stored.0 > before);
        }
        require(self.cells_by_node()? == cells, "its cells by node differ from its cells by path")?;
        let (defined, nodes, triples) = self.defined_paths(stored.0)?;
        require(
            defined == stored,
            "its paths are not those that the triples and junctions define",
        )?;
        let junctions = self.junctions()?.size()?;
        let counts =
            Counts { triples, nodes, paths: stored.0, templates, cells: cells.0, junctions };
        require(counts == self.snapshot.manifest.counts, "the counts in the manifest are wrong")?;
        let slack = if self.snapshot.manifest.pending > 0 { 2 } else { 1 };
        require(cells.0 <= slack * CELLS_PER_TRIPLE * triples, "it is over its budget of cells")
    }

    fn terms(&self) -> impl Iterator<Item = TermId> {
        (0..self.snapshot.term_count()).map(TermId)
    }

    fn cells_by_node(&self) -> Result<Digest> {
        let (mut cells, by_node) = (Digest::default(), &self.base.by_node);
        let is_trimmed = self.cuts()? > 0;
        for node in self.terms() {
            let before = cells.0;
            if is_trimmed || self.snapshot.edits.touches(node)? {
                let mut ending = self.ending_at(node)?;
                for id in self.through(node)? {
                    let id = id?;
                    let position = self.position(node, crate::PathId(id))?.unwrap_or(0);
                    cells.add((node, id, position, ending.seek(id)? == Some(id)));
                }
            } else {
                for is_final in [false, true] {
                    for at in by_node.cells(node, is_final)? {
                        cells.add((
                            node,
                            by_node.paths.get(at)?,
                            by_node.positions.get(at)? as u8,
                            is_final,
                        ));
                    }
                }
            }
            require(
                cells.0 - before == self.count_through(node)?,
                "a node's count of paths is wrong",
            )?;
        }
        Ok(cells)
    }

    /// Walks the graph anew. Gives its paths, its number of nodes and its number of triples.
    fn defined_paths(&self, most: u64) -> Result<(Digest, u64, u64)> {
        let (mut paths, mut nodes, mut triples) = (Digest::default(), 0, 0);
        for node in self.terms() {
            let edges = self.snapshot.out_degree(node)?;
            nodes += u64::from(self.snapshot.is_node(node)?);
            triples += edges;
            // A walk that reaches a node takes all its edges, so this puts every triple on a path.
            require(edges == 0 || self.count_through(node)? > 0, "a triple lies on no path")?;
            if edges > 0 && (self.snapshot.in_degree(node)? == 0 || self.is_junction(node)?) {
                self.walk(&mut Path::at(node), &mut paths, most)?;
            }
        }
        Ok((paths, nodes, triples))
    }

    fn walk(&self, path: &mut Path, paths: &mut Digest, most: u64) -> Result<()> {
        require(
            path.nodes.len() < MAX_LENGTH && paths.0 <= most,
            "a cycle or a long chain has no junction",
        )?;
        for edge in self.snapshot.scan(Order::Spo, &[path.last()])? {
            let edge = edge?;
            path.nodes.push(edge.o);
            path.predicates.push(edge.p);
            if self.snapshot.out_degree(edge.o)? == 0 || self.is_junction(edge.o)? {
                paths.add((&path.nodes, &path.predicates));
            } else {
                self.walk(path, paths, most)?;
            }
            path.nodes.pop();
            path.predicates.pop();
        }
        Ok(())
    }
}
