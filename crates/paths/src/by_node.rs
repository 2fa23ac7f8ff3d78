//! The base's matrix by node, in compressed sparse rows.
//!
//! Each node has two rows: the paths that go on from it, and those that end at it. Either query
//! therefore knows its total from two offsets.

use pathloom_store::{Base, Column, Result, TermId};
use std::ops::Range;

pub(crate) const SECTIONS: [&str; 3] = ["node.offsets", "node.paths", "node.positions"];

#[inline]
pub(crate) fn row(node: TermId, is_final: bool) -> u64 {
    u64::from(node) * 2 + u64::from(is_final)
}

pub(crate) struct ByNode {
    offsets: Column,
    pub(crate) paths: Column,
    pub(crate) positions: Column,
}

impl ByNode {
    pub(crate) fn open(base: &Base) -> Result<Self> {
        let [offsets, paths, positions] = SECTIONS.map(|name| base.column(name));
        Ok(Self { offsets: offsets?, paths: paths?, positions: positions? })
    }

    /// Where a row's cells lie in the two columns.
    pub(crate) fn cells(&self, node: TermId, is_final: bool) -> Result<Range<u64>> {
        let row = row(node, is_final);
        if row + 1 < self.offsets.count() { self.offsets.span(row) } else { Ok(0..0) }
    }
}
