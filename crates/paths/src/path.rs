//! One full-path, which is one column of the matrix.

use pathloom_store::{TermId, Triple};
use sprs::CsVecI;
use sprs::vec::SparseIterTools;

/// The number of a full-path. A base numbers its paths by template, and within a template by
/// their nodes; paths added by edits follow. A number is never used twice for one base.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PathId(pub u64);

/// The number of a template. A base numbers its templates in the order of their predicates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TemplateId(pub u64);

/// A run of edges, each starting where the last ended.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Path {
    /// At least one node.
    pub nodes: Vec<TermId>,
    /// One predicate fewer.
    pub predicates: Vec<TermId>,
}

/// A node on a path, its position from 1, and whether the path ends at it.
pub(crate) type Cell = (TermId, u8, bool);

/// The cells of a path with these nodes. One that ends where it began has a single cell there.
#[inline]
pub(crate) fn cells(nodes: &[TermId]) -> impl Iterator<Item = Cell> {
    let last = nodes[nodes.len() - 1];
    let distinct = nodes.len() - usize::from(nodes.len() > 1 && nodes[0] == last);
    nodes[..distinct].iter().zip(1..).map(move |(&node, position)| (node, position, node == last))
}

impl Path {
    pub(crate) fn at(node: TermId) -> Self {
        Self { nodes: vec![node], predicates: Vec::new() }
    }

    /// The final node.
    pub fn last(&self) -> TermId {
        self.nodes[self.nodes.len() - 1]
    }

    /// The edges, in order.
    pub fn triples(&self) -> impl DoubleEndedIterator<Item = Triple> + ExactSizeIterator {
        self.nodes.windows(2).zip(&self.predicates).map(|(ends, &p)| Triple {
            s: ends[0],
            p,
            o: ends[1],
        })
    }

    /// Each distinct node with its position, from 1.
    pub fn cells(&self) -> impl Iterator<Item = (TermId, u8)> {
        cells(&self.nodes).map(|(node, position, _)| (node, position))
    }

    /// The part with the nodes at these indices; it may be empty.
    pub fn part(&self, nodes: std::ops::Range<usize>) -> Self {
        let predicates =
            self.predicates.get(nodes.start..nodes.end.saturating_sub(1)).unwrap_or_default();
        Self { nodes: self.nodes[nodes].to_vec(), predicates: predicates.to_vec() }
    }

    /// This path, an edge, and then `rest`.
    pub(crate) fn joined(&self, predicate: TermId, rest: &Self) -> Self {
        let predicates = [&self.predicates[..], &[predicate], &rest.predicates].concat();
        Self { nodes: [&self.nodes[..], &rest.nodes].concat(), predicates }
    }

    /// The nodes that two full-paths share, in the order of this one.
    pub fn shared_nodes(&self, other: &Self) -> Vec<TermId> {
        let (own, other) = (self.column(), other.column());
        let mut shared: Vec<_> =
            own.iter().nnz_zip(other.iter()).map(|(node, &position, _)| (position, node)).collect();
        shared.sort_unstable();
        shared.into_iter().map(|(_, node)| TermId(node as u32)).collect()
    }

    /// The path's column of the matrix: its nodes' positions, by node.
    fn column(&self) -> CsVecI<u8, u32> {
        let by_node: std::collections::BTreeMap<_, _> = self.cells().collect();
        let (nodes, positions) =
            by_node.into_iter().map(|(node, position)| (node.0, position)).unzip();
        CsVecI::new(u32::MAX as usize, nodes, positions)
    }
}
