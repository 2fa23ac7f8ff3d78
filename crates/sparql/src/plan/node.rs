//! The operators of a plan.

use crate::algebra::{
    Aggregate, Candidates, Closure, GraphScope, OrderKey, Service, TriplePattern, ValueRange,
};
use crate::eval::{Batch, Extremes, Scan, Table};
use crate::expression::Formula;
use crate::slots::Slot;
use pathloom_store::TermId;
use std::cell::RefCell;
use std::rc::Rc;

pub(crate) enum Node {
    Scan(Scan),
    Closure(Rc<Closure>),
    Values {
        table: Rc<Table>,
        keys: Vec<Slot>,
        origin: &'static str,
    },
    Candidates(Candidates),
    ValueRange(ValueRange),
    Extremes(Rc<Extremes>),
    /// Counts the rows that such a walk has led to.
    Tally(Rc<Extremes>),
    Batch(Batch),
    Service(Rc<Service>),
    /// Each node runs on every solution of the one before.
    Join(Vec<Node>),
    Union(Vec<Node>),
    Filter(Rc<Formula>),
    /// `lent` says that the value is only written out, so it needs no lasting id.
    Bind {
        slot: Slot,
        formula: Rc<Formula>,
        lent: bool,
    },
    /// The node's solutions, or else the row as it is.
    Optional(Box<Node>),
    /// The row, if the node has no solution.
    Unless(Box<Node>),
    /// The row, if no row of the table shares a variable with it and agrees.
    Minus(Stored),
    Stored(Stored),
    /// Runs the node with some slots unbound, and then joins on them.
    Hide {
        inner: Box<Node>,
        slots: Vec<Slot>,
    },
    Graph {
        inner: Box<Node>,
        scope: GraphScope,
    },
    /// Merges solutions that are equal in the slots still needed. It may miss some.
    Merge {
        inner: Box<Node>,
        slots: Vec<Slot>,
        counted: bool,
    },
    Distinct {
        inner: Box<Node>,
        slots: Vec<Slot>,
    },
    Group {
        inner: Box<Node>,
        keys: Vec<Slot>,
        aggregates: Vec<Aggregate>,
    },
    Order {
        inner: Box<Node>,
        slots: Vec<Slot>,
        keys: Vec<OrderKey>,
        limit: Option<usize>,
    },
    Slice {
        inner: Box<Node>,
        offset: usize,
        limit: Option<usize>,
    },
}

/// A node that runs once for each active graph, into a table.
pub(crate) struct Stored {
    pub(crate) inner: Box<Node>,
    pub(crate) slots: Vec<Slot>,
    pub(crate) keys: Vec<Slot>,
    pub(crate) graph: Option<Slot>,
    pub(crate) table: RefCell<Option<(Option<TermId>, Rc<Table>)>>,
}

impl Stored {
    pub(super) fn new(
        inner: Box<Node>,
        slots: Vec<Slot>,
        keys: Vec<Slot>,
        graph: Option<Slot>,
    ) -> Self {
        Self { inner, slots, keys, graph, table: RefCell::default() }
    }
}

impl Node {
    pub(super) fn scan(triple: TriplePattern, wanted: impl Fn(Slot) -> bool, rows: f64) -> Self {
        Self::Scan(Scan::new(triple, wanted, rows))
    }

    /// A join without needless nesting.
    pub(super) fn sequence(nodes: Vec<Self>) -> Self {
        let mut steps = Vec::new();
        for node in nodes {
            match node {
                Self::Join(inner) if steps.is_empty() => steps = inner,
                Self::Join(inner) => steps.extend(inner),
                node => steps.push(node),
            }
        }
        match <[Self; 1]>::try_from(steps) {
            Ok([only]) => only,
            Err(steps) => Self::Join(steps),
        }
    }
}
