//! Running a plan.
//!
//! A node writes each of its solutions into the one shared row and calls its sink, and it leaves
//! the row as it found it. A solution carries a weight, the number of times that it occurs, so
//! that what is only counted need not be enumerated.

mod aggregate;
mod batch;
mod closure;
mod group;
mod order;
mod ranked;
mod scan;
mod service;
mod table;

pub(crate) use batch::{Batch, Pipeline};
pub(crate) use ranked::Extremes;
pub(crate) use scan::Scan;
pub(crate) use table::Table;

use crate::algebra::{Candidates, GraphScope};
use crate::context::Context;
use crate::expression::{Formula, Value};
use crate::plan::Node;
use crate::slots::{Place, Slot, UNBOUND};
use pathloom_store::{Error, Result, TermId};

/// Why a node stops early.
pub(crate) enum Halt {
    /// A consumer has all that it wants.
    Enough,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(crate) type Flow = Result<(), Halt>;
pub(crate) type Row = [TermId];
pub(crate) type Sink<'a> = dyn FnMut(&mut Row, u64) -> Flow + 'a;

/// The outcome of a run whose own sink is the only one that can have had enough.
pub(crate) fn finished(flow: Flow) -> Result<()> {
    match flow {
        Err(Halt::Failed(error)) => Err(error),
        _ => Ok(()),
    }
}

impl Context<'_> {
    pub(crate) fn run(&self, node: &Node, row: &mut Row, weight: u64, sink: &mut Sink<'_>) -> Flow {
        self.budget.tick()?;
        match node {
            Node::Scan(scan) => self.scan(scan, row, weight, sink),
            Node::Closure(closure) => self.closure(closure, row, weight, sink),
            Node::Values { table, keys, .. } => self.probe(table, keys, row, weight, sink),
            Node::Candidates(candidates) => self.candidates(candidates, row, weight, sink),
            Node::ValueRange(range) => self.value_range(range, row, weight, sink),
            Node::Extremes(walk) => self.extremes(walk, row, weight, sink),
            Node::Tally(walk) => {
                walk.found.update(|found| found.saturating_add(weight));
                sink(row, weight)
            }
            Node::Batch(batch) => self.batch(batch, row, weight, sink),
            Node::Service(service) => self.probe(&self.call(service)?, &[], row, weight, sink),
            Node::Join(steps) => self.join(steps, row, weight, sink),
            Node::Union(branches) => {
                branches.iter().try_for_each(|branch| self.run(branch, row, weight, sink))
            }
            Node::Filter(formula) => self.each_time(formula, weight, |weight| {
                if self.holds(formula, row)? { sink(row, weight) } else { Ok(()) }
            }),
            Node::Bind { slot, formula, lent } => self.each_time(formula, weight, |weight| {
                self.assign(*slot, formula, *lent, row, &mut |row| sink(row, weight))
            }),
            Node::Optional(inner) => self.optional(inner, row, weight, sink),
            Node::Unless(inner) if self.exists(inner, row)? => Ok(()),
            Node::Minus(stored) if self.subtracts(stored, row)? => Ok(()),
            Node::Unless(_) | Node::Minus(_) => sink(row, weight),
            Node::Stored(stored) => {
                self.probe(&*self.fill(stored, row)?, &stored.keys, row, weight, sink)
            }
            Node::Hide { inner, slots } => self.hide(inner, slots, row, weight, sink),
            Node::Graph { inner, scope } => self.graph(inner, *scope, row, weight, sink),
            whole => {
                self.modifier(whole, row, &mut |row, own| sink(row, own.saturating_mul(weight)))
            }
        }
    }

    fn modifier(&self, node: &Node, row: &mut Row, sink: &mut Sink<'_>) -> Flow {
        match node {
            Node::Merge { inner, slots, counted: true } => self.merge(inner, slots, row, sink),
            Node::Merge { inner, slots, .. } => self.distinct(inner, slots, false, row, sink),
            Node::Distinct { inner, slots } => self.distinct(inner, slots, true, row, sink),
            Node::Group { inner, keys, aggregates } => {
                self.group(inner, keys, aggregates, row, sink)
            }
            Node::Order { inner, slots, keys, limit } => {
                self.probe(&self.sorted(inner, slots, keys, *limit, row)?, &[], row, 1, sink)
            }
            Node::Slice { inner, offset, limit } => self.slice(inner, *offset, *limit, row, sink),
            _ => unreachable!("`run` runs all others"),
        }
    }

    fn join(&self, steps: &[Node], row: &mut Row, weight: u64, sink: &mut Sink<'_>) -> Flow {
        match steps {
            [] => sink(row, weight),
            [last] => self.run(last, row, weight, sink),
            [first, rest @ ..] => self.run(first, row, weight, &mut |row, weight| {
                // A run of BINDs extends one solution; anything else begins another.
                if !matches!(first, Node::Bind { .. }) {
                    self.functions.solution.update(|number| number + 1);
                }
                self.join(rest, row, weight, sink)
            }),
        }
    }

    /// Joins the row with the values of some slots, and goes on if they agree.
    #[inline]
    fn bind(
        &self,
        values: impl IntoIterator<Item = (Slot, TermId)>,
        row: &mut Row,
        next: impl FnOnce(&mut Row) -> Flow,
    ) -> Flow {
        self.budget.tick()?;
        let mut trail = self.trail.borrow_mut();
        let mark = trail.len();
        let agrees = values.into_iter().all(|(slot, value)| {
            if row[slot] == UNBOUND {
                trail.push(slot);
                row[slot] = value;
            }
            value == UNBOUND || row[slot] == value
        });
        drop(trail);
        let flow = if agrees { next(row) } else { Ok(()) };
        self.trail.borrow_mut().drain(mark..).for_each(|slot| row[slot] = UNBOUND);
        flow
    }

    /// Takes a weighted solution apart if the formula may differ from one time to the next.
    #[inline]
    fn each_time(&self, formula: &Formula, weight: u64, mut next: impl FnMut(u64) -> Flow) -> Flow {
        if !formula.volatile {
            return next(weight);
        }
        (0..weight).try_for_each(|time| {
            self.functions.solution.update(|number| number + time.min(1));
            next(1)
        })
    }

    fn assign(
        &self,
        slot: Slot,
        formula: &Formula,
        lent: bool,
        row: &mut Row,
        next: &mut dyn FnMut(&mut Row) -> Flow,
    ) -> Flow {
        if !lent {
            return self.bind([(slot, self.term_of(formula, row)?)], row, next);
        }
        match self.value(formula, row)? {
            None => next(row),
            Some(Value::Id(id)) => self.bind([(slot, id)], row, next),
            Some(value) => {
                let value = self.decode(&value)?;
                self.terms.lend(value.term.as_ref(), |id| self.bind([(slot, id)], row, next))?
            }
        }
    }

    pub(crate) fn exists(&self, node: &Node, row: &mut Row) -> Result<bool> {
        let flow = self.run(node, row, 1, &mut |_, _| Err(Halt::Enough));
        let found = flow.is_err();
        finished(flow).map(|()| found)
    }

    fn optional(&self, inner: &Node, row: &mut Row, weight: u64, sink: &mut Sink<'_>) -> Flow {
        let mut found = false;
        self.run(inner, row, weight, &mut |row, weight| {
            found = true;
            sink(row, weight)
        })?;
        if found { Ok(()) } else { sink(row, weight) }
    }

    fn candidates(
        &self,
        ids: &Candidates,
        row: &mut Row,
        weight: u64,
        sink: &mut Sink<'_>,
    ) -> Flow {
        match row[ids.slot] {
            UNBOUND => ids.ranges.iter().cloned().flatten().try_for_each(|id| {
                self.bind([(ids.slot, TermId(id))], row, |row| sink(row, weight))
            }),
            term if ids.contains(term) => sink(row, weight),
            _ => Ok(()),
        }
    }

    fn hide(
        &self,
        inner: &Node,
        slots: &[Slot],
        row: &mut Row,
        weight: u64,
        sink: &mut Sink<'_>,
    ) -> Flow {
        let hidden: Vec<_> =
            slots.iter().map(|&slot| (slot, std::mem::replace(&mut row[slot], UNBOUND))).collect();
        let flow = self.run(inner, row, weight, &mut |row, weight| {
            self.bind(hidden.iter().copied(), row, |row| sink(row, weight))
        });
        hidden.into_iter().for_each(|(slot, value)| row[slot] = value);
        flow
    }

    fn graph(
        &self,
        inner: &Node,
        scope: GraphScope,
        row: &mut Row,
        weight: u64,
        sink: &mut Sink<'_>,
    ) -> Flow {
        let given = scope.name.value(row);
        let mut within = |graph: TermId| {
            self.bind([(scope.active, graph)], row, |row| {
                self.run(inner, row, weight, &mut |row, weight| match scope.name {
                    Place::Slot(name) => {
                        self.bind([(name, row[scope.active])], row, |row| sink(row, weight))
                    }
                    Place::Term(_) => sink(row, weight),
                })
            })
        };
        match given {
            _ if scope.anchored => within(given.unwrap_or(UNBOUND)),
            Some(graph) if self.dataset.named()?.binary_search(&graph).is_ok() => within(graph),
            Some(_) => Ok(()),
            None => self.dataset.named()?.iter().copied().try_for_each(within),
        }
    }

    fn slice(
        &self,
        inner: &Node,
        offset: usize,
        limit: Option<usize>,
        row: &mut Row,
        sink: &mut Sink<'_>,
    ) -> Flow {
        let (mut skip, mut left) = (offset as u64, limit.map_or(u64::MAX, |limit| limit as u64));
        if left == 0 {
            return Ok(());
        }
        let flow = self.run(inner, row, 1, &mut |row, weight| {
            let taken = weight.saturating_sub(skip).min(left);
            skip = skip.saturating_sub(weight);
            if taken > 0 {
                sink(row, taken)?;
                left -= taken;
            }
            if left == 0 { Err(Halt::Enough) } else { Ok(()) }
        });
        if left == 0 { Ok(finished(flow)?) } else { flow }
    }
}

/// Copies the values of some slots into `key`.
#[inline]
fn gather(key: &mut [TermId], slots: &[Slot], row: &Row) {
    key.iter_mut().zip(slots).for_each(|(cell, &slot)| *cell = row[slot]);
}

fn pairs<'a>(slots: &'a [Slot], values: &'a Row) -> impl Iterator<Item = (Slot, TermId)> + 'a {
    slots.iter().copied().zip(values.iter().copied())
}
