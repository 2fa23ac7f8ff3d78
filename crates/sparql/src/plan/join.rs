//! Planning a join: the order of its parts, and where to filter and to merge between them.

use super::{Demand, Entry, Node, Planner, Repeats};
use crate::algebra::{Operator, Pattern, union_of};
use crate::dataset::Source;
use crate::eval::{Batch, Pipeline, Scan};
use crate::expression::Formula;
use crate::slots::Slots;
use pathloom_store::Result;
use std::rc::Rc;

/// Merging pays when few slots are left, since only then are many solutions equal.
const MERGED_SLOTS: usize = 2;
/// A scan of so many triples is run in batches.
const LONG: f64 = 4096.0;

/// A part, and the filters that can be applied once it has run.
struct Stage<'a> {
    part: Option<&'a Pattern>,
    filters: Vec<&'a Rc<Formula>>,
}

impl Planner<'_> {
    pub(super) fn join(
        &self,
        parts: &[Pattern],
        filters: &[Rc<Formula>],
        entry: &Entry,
        demand: &Demand,
    ) -> Result<Node> {
        if let ([only], []) = (parts, filters) {
            return self.plan(only, entry, demand);
        }
        let parts = match self.optimise {
            true => self.estimator.order(parts, filters, &entry.possible)?.0,
            false => parts.iter().collect(),
        };
        let parts = without_idle_ranges(parts, entry);
        let stages = self.stages(&parts, filters, entry)?;
        let mut demand = demand.and(&Slots::default());
        if demand.repeats != Repeats::Ignored && is_cross_product(&parts, entry) {
            demand = demand.and(&union_of(parts.iter().map(|part| &part.possible)));
        }
        let (demands, mut entry) = (demands(&stages, demand), entry.clone());
        let is_first = self.optimise && !entry.repeated && entry.possible.is_empty();
        let finish = |steps| Node::sequence(if is_first { self.batched(steps) } else { steps });
        let (merges, mut steps, mut held) = (!entry.repeated, Vec::new(), Slots::default());
        for (at, (stage, [before, after])) in stages.iter().zip(&demands).enumerate() {
            if let Some(part) = stage.part {
                steps.push(self.plan(part, &entry, before)?);
                entry = entry.after(part);
                held = &held | &(&part.possible & &before.slots);
            }
            for filter in &stage.filters {
                steps.push(Node::Filter(self.prepare(filter, &entry)?));
            }
            let live = &held & &after.slots;
            let next = stages.get(at + 1).and_then(|stage| stage.part);
            if merges && live != held && self.merge_pays(&live, next, &entry, after)? {
                let (inner, counted) = (finish(steps), after.repeats == Repeats::Counted);
                steps = vec![Node::Merge { inner: Box::new(inner), slots: live.to_vec(), counted }];
                held = live;
            }
        }
        Ok(finish(steps))
    }

    /// Makes a batch of a long scan and the steps after it, as far as those work on columns.
    fn batched(&self, mut steps: Vec<Node>) -> Vec<Node> {
        let (dataset, terms) = (&self.context.dataset, &self.context.terms);
        let is_plain = |scan: &Scan| {
            let is_stored = scan
                .triple
                .places
                .iter()
                .filter_map(|own| own.term())
                .all(|own| terms.is_stored(own));
            is_stored
                && scan.triple.graph.is_none()
                && matches!(dataset.source(None), Source::Union)
        };
        let pipeline = match steps.first() {
            Some(Node::Scan(scan)) if is_plain(scan) && scan.estimate >= LONG => {
                Pipeline::scanning(scan.triple.places)
            }
            _ => None,
        };
        let Some(mut pipeline) = pipeline else { return steps };
        let joins = steps[1..].iter().map_while(|step| match step {
            Node::Scan(scan) if is_plain(scan) => pipeline.follow(scan.triple.places, scan.wanted),
            Node::Filter(formula) => pipeline.test(formula.text_test(terms)?),
            _ => None,
        });
        if let taken @ 1.. = joins.count() {
            let own = steps.drain(..=taken).collect();
            steps.insert(0, Node::Batch(Batch { pipeline, steps: own }));
        }
        steps
    }

    fn merge_pays(
        &self,
        live: &Slots,
        next: Option<&Pattern>,
        entry: &Entry,
        demand: &Demand,
    ) -> Result<bool> {
        let Some(next) = next.filter(|_| self.optimise && demand.repeats != Repeats::Streamed)
        else {
            return Ok(false);
        };
        Ok(live.to_vec().len() <= MERGED_SLOTS && self.estimator.rows(next, &entry.possible)? > 1.0)
    }

    /// A first stage without a part, and then one for each part.
    fn stages<'a>(
        &self,
        parts: &[&'a Pattern],
        filters: &'a [Rc<Formula>],
        entry: &Entry,
    ) -> Result<Vec<Stage<'a>>> {
        let possible = union_of(parts.iter().map(|part| &part.possible));
        let mut waiting: Vec<_> = filters.iter().collect();
        let (mut stages, mut certain) = (Vec::new(), entry.certain.clone());
        for (at, part) in [None].into_iter().chain(parts.iter().copied().map(Some)).enumerate() {
            self.context.budget.spend(waiting.len())?;
            certain = part.map_or(certain.clone(), |part| &certain | &part.certain);
            let open = &possible - &certain;
            let ready = |filter: &mut &Rc<Formula>| {
                at == parts.len()
                    || self.optimise && filter.is_plain() && !filter.slots.meets(&open)
            };
            let mut filters: Vec<_> = waiting.extract_if(.., ready).collect();
            filters.sort_by_key(|filter| !filter.is_plain());
            stages.push(Stage { part, filters });
        }
        Ok(stages)
    }
}

/// A range of values only proposes, so it has nothing to do once its variable is bound.
fn without_idle_ranges<'a>(mut parts: Vec<&'a Pattern>, entry: &Entry) -> Vec<&'a Pattern> {
    let mut bound = entry.certain.clone();
    parts.retain(|part| {
        let is_idle =
            matches!(&part.operator, Operator::ValueRange(own) if bound.contains(own.slot));
        bound = &bound | &part.certain;
        !is_idle
    });
    parts
}

/// What is needed of the rows of each stage, before its filters and after them.
fn demands(stages: &[Stage<'_>], mut after: Demand) -> Vec<[Demand; 2]> {
    let mut demands = Vec::new();
    for stage in stages.iter().rev() {
        let before = stage.filters.iter().fold(after.clone(), |all, each| all.and_formula(each));
        let earlier = stage.part.map_or(before.clone(), |part| before.and(&part.mentioned));
        demands.push([before, after]);
        after = earlier;
    }
    demands.reverse();
    demands
}

/// Whether a triple pattern shares no variable with the parts before it. That is nearly always a
/// slip, so it is enumerated and meets the time limit, rather than counted into a wrong figure.
fn is_cross_product(parts: &[&Pattern], entry: &Entry) -> bool {
    let mut bound = entry.possible.clone();
    parts.iter().enumerate().any(|(at, part)| {
        let alone = !part.possible.is_empty() && !part.possible.meets(&bound);
        bound = &bound | &part.possible;
        at > 0 && alone && matches!(part.operator, Operator::Triple(_))
    })
}
