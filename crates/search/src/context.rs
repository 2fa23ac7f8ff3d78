//! What one query reads, and how much work it has left.

use crate::cost;
use pathloom_paths::Matrix;
use pathloom_store::{Deadline, Kind, Order, Result, Snapshot, TermId};
use pathloom_text::{Labeler, Text};
use std::cell::Cell;

/// The indexes of a snapshot, for the span of one query.
pub struct Context<'a> {
    pub(crate) graph: &'a Snapshot,
    pub(crate) matrix: Matrix<'a>,
    pub(crate) text: Text<'a>,
    /// Labels terms, and knows which predicates give names.
    pub labeler: Labeler<'a>,
    deadline: Deadline,
    truncated: Cell<bool>,
}

impl<'a> Context<'a> {
    /// Labels will prefer `language`.
    pub fn new(
        matrix: Matrix<'a>,
        text: Text<'a>,
        language: Option<&str>,
        deadline: Deadline,
    ) -> Result<Self> {
        let labeler = Labeler::new(matrix.snapshot, language)?;
        Ok(Self {
            graph: matrix.snapshot,
            matrix,
            text,
            labeler,
            deadline,
            truncated: Cell::new(false),
        })
    }

    /// Whether a budget cut the query short, so that it may have missed better answers.
    pub fn is_truncated(&self) -> bool {
        self.truncated.get()
    }

    pub(crate) fn truncate_if(&self, cut_short: bool) {
        self.truncated.set(self.truncated.get() || cut_short);
    }

    /// Does optional work, which is not expected to be exhaustive.
    pub(crate) fn without_truncating<T>(&self, work: impl FnOnce() -> T) -> T {
        let (before, result) = (self.is_truncated(), work());
        self.truncated.set(before);
        result
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.deadline.check()
    }

    pub(crate) fn is_literal(&self, term: TermId) -> Result<bool> {
        Ok(self.graph.kind(term)? == Kind::Literal)
    }

    pub(crate) fn crowding(&self, degree: u64) -> f32 {
        cost::crowding(degree, self.graph.manifest.counts.nodes)
    }

    /// The cost of passing through a node between two edges, unless it is passed as a class.
    pub(crate) fn toll(&self, node: TermId, degree: u64) -> Result<f32> {
        Ok(self.crowding(degree) + if self.is_literal(node)? { cost::SHARED_LITERAL } else { 0.0 })
    }

    /// The number of a class's members.
    pub(crate) fn members(&self, class: TermId) -> Result<u64> {
        self.labeler
            .class_predicate
            .map_or(Ok(0), |predicate| self.graph.size(Order::Ops, &[class, predicate]))
    }
}
