//! How many solutions a pattern has, and from that the order of a join.
//!
//! A triple pattern's constants give an exact count. The effect of binding one of its variables
//! is measured on a few of its own triples.

use crate::algebra::{Closure, Label, Operator, Pattern, TriplePattern, ValueRange};
use crate::context::Context;
use crate::expression::Formula;
use crate::slots::{Place, Slots};
use foldhash::HashMap;
use pathloom_store::{Pattern as Probe, Result, TermId};
use std::cell::RefCell;
use std::rc::Rc;

/// The number of triples on which a fan-out is measured.
const SAMPLE: usize = 24;
/// Joins of up to so many parts are tried from each part; longer ones from the smallest.
const TRIED_STARTS: usize = 12;
/// What one look-up in an index costs, in rows scanned.
const LOOKUP: f64 = 8.0;
/// The share of rows that a filter is taken to pass.
const PASSING: f64 = 0.3;
/// The share of values that is taken to lie within a bound that a subquery gives.
const WITHIN: f64 = 0.05;
/// How many steps' worth of nodes a closure is taken to reach.
const REACH: f64 = 10.0;
const SERVICE_ROWS: f64 = 1000.0;

type Constants = [Option<TermId>; 3];

pub(super) struct Estimator<'a> {
    context: &'a Context<'a>,
    fan_outs: RefCell<HashMap<(Constants, [bool; 3]), f64>>,
}

/// The parts of a join in order, the solutions that they yield, and what that costs.
pub(super) type Ordered<'p> = (Vec<&'p Pattern>, f64, f64);

impl<'a> Estimator<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Self {
        Self { context, fan_outs: RefCell::default() }
    }

    /// The solutions for each row in which the slots `bound` have values.
    pub(super) fn rows(&self, pattern: &Pattern, bound: &Slots) -> Result<f64> {
        self.context.budget.spend(4)?;
        if let Operator::Triple(triple) = &pattern.operator {
            return self.triple(triple, bound);
        }
        let is_range = matches!(pattern.operator, Operator::ValueRange(_));
        let bound = bound & if is_range { &pattern.mentioned } else { &pattern.possible };
        if let Some(&rows) = pattern.estimates.borrow().get(&bound) {
            return Ok(rows);
        }
        let rows = self.operator(pattern, &bound)?.min(1e30);
        pattern.estimates.borrow_mut().insert(bound, rows);
        Ok(rows)
    }

    fn operator(&self, pattern: &Pattern, bound: &Slots) -> Result<f64> {
        let looked_up = |rows: f64| if bound.is_empty() { rows } else { rows.min(1.0) * PASSING };
        Ok(match &pattern.operator {
            Operator::Triple(triple) => self.triple(triple, bound)?,
            Operator::Closure(closure) => self.closure(closure, bound)?,
            Operator::Values { table, .. } => looked_up(table.len() as f64),
            Operator::Candidates(candidates) => looked_up(candidates.len() as f64),
            Operator::ValueRange(range) => self.value_range(range, bound)?,
            Operator::Service(_) => looked_up(SERVICE_ROWS),
            Operator::Join { parts, filters } => self.order(parts, filters, bound)?.1,
            Operator::Union(branches) => {
                branches.iter().map(|branch| self.rows(branch, bound)).sum::<Result<f64>>()?
            }
            Operator::Optional { left, .. }
            | Operator::Minus { left, .. }
            | Operator::Lateral { left, .. } => self.rows(left, &(bound & &left.certain))?,
            Operator::Extend { inner, .. }
            | Operator::Graph { inner, .. }
            | Operator::Project { inner, .. } => self.rows(inner, bound)?,
            Operator::Group { keys, .. } if keys.is_empty() => 1.0,
            Operator::Group { inner, .. }
            | Operator::Order { inner, .. }
            | Operator::Distinct(inner) => looked_up(self.rows(inner, &Slots::default())?),
            Operator::Slice { inner, limit, .. } => {
                let limit = limit.map_or(f64::MAX, |limit| limit as f64);
                looked_up(self.rows(inner, &Slots::default())?.min(limit))
            }
        })
    }

    fn value_range(&self, range: &ValueRange, bound: &Slots) -> Result<f64> {
        if bound.contains(range.slot) {
            return Ok(1.0);
        }
        let listed: u64 =
            range.places(self.context, Place::term)?.iter().map(|own| own.end - own.start).sum();
        let share = if range.read().any(|slot| bound.contains(slot)) { WITHIN } else { 1.0 };
        Ok(share * listed as f64 + range.objects.added.len() as f64)
    }

    fn triple(&self, triple: &TriplePattern, bound: &Slots) -> Result<f64> {
        if triple.graph.is_some() && !self.context.snapshot.manifest.named_graphs {
            return Ok(0.0);
        }
        let given = triple.places.map(|place| place.slot().is_some_and(|s| bound.contains(s)));
        self.fan_out(triple.places.map(Place::term), given)
    }

    /// The triples that match the constants, for each value of the positions `given`.
    fn fan_out(&self, constants: Constants, given: [bool; 3]) -> Result<f64> {
        if let Some(&rows) = self.fan_outs.borrow().get(&(constants, given)) {
            return Ok(rows);
        }
        let rows = self.measure(constants, given)?;
        self.fan_outs.borrow_mut().insert((constants, given), rows);
        Ok(rows)
    }

    fn measure(&self, constants: Constants, given: [bool; 3]) -> Result<f64> {
        let (snapshot, probe) = (self.context.snapshot, |[s, p, o]: Constants| Probe { s, p, o });
        if !self.context.dataset.knows(probe(constants)) {
            return Ok(0.0);
        }
        let count = snapshot.count(probe(constants))? as f64;
        if count == 0.0 || given == [false; 3] {
            return Ok(count);
        }
        if (0..3).all(|at| given[at] || constants[at].is_some()) {
            // A test, which passes the more rows the more triples there are to find.
            let nodes = snapshot.manifest.counts.nodes.max(1) as f64;
            let pairs = if given[0] && given[2] { nodes * nodes } else { nodes };
            return Ok((count / pairs).sqrt().min(1.0));
        }
        self.context.budget.spend(SAMPLE * 8)?;
        let (mut logarithms, mut samples) = (0.0, 0.0);
        let stride = (count as usize / SAMPLE).clamp(1, 8);
        for triple in snapshot.triples(probe(constants))?.step_by(stride).take(SAMPLE) {
            let triple = triple?;
            let terms = [triple.s, triple.p, triple.o];
            let narrowed = [0, 1, 2].map(|at| constants[at].or(given[at].then_some(terms[at])));
            logarithms += (snapshot.count(probe(narrowed))?.max(1) as f64).ln();
            samples += 1.0;
        }
        Ok((logarithms / f64::max(samples, 1.0)).exp())
    }

    fn closure(&self, closure: &Closure, bound: &Slots) -> Result<f64> {
        let known = closure.ends.map(|end| end.slot().is_none_or(|slot| bound.contains(slot)));
        if known == [true; 2] {
            return Ok(1.0);
        }
        let end = usize::from(known[1]);
        let mut first = 0.0;
        for label in closure.from[end].first_edges() {
            let (predicate, forward) = match label {
                Label::Edge { predicate, forward } => (Some(*predicate), *forward),
                Label::OtherEdge { forward, .. } => (None, *forward),
                Label::Stay => continue,
            };
            let (mut constants, mut given) = ([None, predicate, None], [false; 3]);
            let at = if forward { 0 } else { 2 };
            constants[at] = closure.ends[end].term();
            given[at] = known[end] && constants[at].is_none();
            first += self.fan_out(constants, given)?;
        }
        let starts = if known[end] { 1 } else { self.context.snapshot.manifest.counts.nodes };
        Ok(first * REACH + if closure.nullable { starts as f64 } else { 0.0 })
    }

    /// The cheapest order that a greedy search finds. How the parts were written plays no role,
    /// except between parts that are alike in every figure and constant.
    pub(super) fn order<'p>(
        &self,
        parts: &'p [Pattern],
        filters: &[Rc<Formula>],
        bound: &Slots,
    ) -> Result<Ordered<'p>> {
        let mut ranked = Vec::new();
        for part in parts {
            let constants = match &part.operator {
                Operator::Triple(triple) => triple.places.map(Place::term),
                _ => [None; 3],
            };
            ranked.push((self.rows(part, bound)?, constants, part));
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let ranked: Vec<_> = ranked.into_iter().map(|(.., part)| part).collect();
        let mut best = self.greedy(ranked.clone(), 0, filters, bound)?;
        for start in 1..if parts.len() <= TRIED_STARTS { parts.len() } else { 0 } {
            let other = self.greedy(ranked.clone(), start, filters, bound)?;
            if other.2 < best.2 {
                best = other;
            }
        }
        Ok(best)
    }

    fn greedy<'p>(
        &self,
        mut left: Vec<&'p Pattern>,
        mut next: usize,
        filters: &[Rc<Formula>],
        bound: &Slots,
    ) -> Result<Ordered<'p>> {
        let (mut order, mut rows, mut cost) = (Vec::new(), 1.0_f64, 0.0);
        let (mut bound, mut filters) = (bound.clone(), filters.iter().collect::<Vec<_>>());
        let mut fan_outs: Vec<_> =
            left.iter().map(|part| self.rows(part, &bound)).collect::<Result<_>>()?;
        while !left.is_empty() {
            self.context.budget.spend(left.len() + filters.len())?;
            let (part, fan_out) = (left.remove(next), fan_outs.remove(next));
            let is_test =
                matches!(part.operator, Operator::Candidates(_) | Operator::ValueRange(_));
            cost += rows * (if is_test { 1.0 } else { LOOKUP } + fan_out);
            rows = (rows * fan_out).min(1e30);
            let added = &part.possible - &bound;
            bound = &bound | &added;
            let applied = filters.extract_if(.., |filter| filter.slots.is_subset(&bound)).count();
            rows *= PASSING.powi(applied.min(4) as i32);
            order.push(part);
            for (other, fan_out) in left.iter().zip(&mut fan_outs) {
                if other.mentioned.meets(&added) {
                    *fan_out = self.rows(other, &bound)?;
                }
            }
            // Anything that is joined to what is bound comes before a cross product.
            let rank = |&at: &usize| {
                (fan_outs[at] > 1.0 && !is_joined(left[at], &bound), fan_outs[at].to_bits())
            };
            next = (0..left.len()).min_by_key(rank).unwrap_or(0);
        }
        Ok((order, rows, cost))
    }
}

fn is_joined(part: &Pattern, bound: &Slots) -> bool {
    let is_range = matches!(part.operator, Operator::ValueRange(_));
    bound.meets(if is_range { &part.mentioned } else { &part.possible })
}
