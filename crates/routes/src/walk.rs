//! Listing routes in order of cost, by depth-first passes with a rising threshold.
//!
//! Distances to the goal take no account of the rule that no node is repeated, so a walk can
//! enter a region whose only exits it has used. It remembers each such dead end together with the
//! nodes that blocked it, and stays out while they are on the trail.

use crate::budget::{Budget, Halt, ROOM};
use crate::terrain::{Hop, Place, Terrain};
use foldhash::{HashMap, HashSet};
use pathloom_store::TermId;
use std::borrow::Cow;
use std::ops::RangeInclusive;

/// A length in the upper half, and the noise of the nodes passed in the lower.
pub(crate) type Cost = u64;
pub(crate) const EDGE: Cost = 1 << 32;
pub(crate) const NEVER: Cost = Cost::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub(crate) hop: Hop,
    pub(crate) noise: u32,
    /// No way from the end of the hop to the goal costs less.
    pub(crate) rest: Cost,
}

impl Move {
    pub(crate) fn origin(to: Place, rest: Cost) -> Self {
        Self { hop: Hop { to, ..Hop::default() }, noise: 0, rest }
    }

    pub(crate) fn cost(&self) -> Cost {
        EDGE + Cost::from(self.noise)
    }
}

pub(crate) trait Network {
    /// Whether it is in memory, holds only what leads to a goal, and gives the best moves first.
    const IS_PRUNED: bool;

    fn origins(&self) -> &[Move];

    fn moves(&self, place: Place, budget: &mut Budget) -> Result<Cow<'_, [Move]>, Halt>;
}

/// Takes a route as its hops. The first only names the origin.
pub(crate) type Emit<'a> = dyn FnMut(&mut dyn Iterator<Item = Hop>) -> Result<(), Halt> + 'a;

/// While all the blockers are on the trail, no way on from some place costs less than `rest`.
struct DeadEnd {
    rest: Cost,
    blockers: Vec<TermId>,
}

impl DeadEnd {
    fn merge(&mut self, rest: Cost, blockers: &[TermId]) {
        self.rest = self.rest.min(rest);
        for blocker in blockers {
            if let Err(at) = self.blockers.binary_search(blocker) {
                self.blockers.insert(at, *blocker);
            }
        }
    }
}

/// A place on the trail.
struct Frame<'a> {
    entry: Move,
    /// The cost of the trail up to here.
    spent: Cost,
    moves: Cow<'a, [Move]>,
    tried: usize,
    /// What the moves tried so far have shown; `None` once one led to a route.
    failure: Option<DeadEnd>,
    is_probed: bool,
}

pub(crate) struct Walk<'a, 'b, N> {
    network: &'a N,
    terrain: Terrain<'a>,
    budget: &'a mut Budget<'b>,
    trail: Vec<Frame<'a>>,
    on_trail: HashSet<TermId>,
    dead_ends: HashMap<Place, DeadEnd>,
    /// This pass lists the routes of exactly this cost.
    threshold: Cost,
    /// The least cost over the threshold that a route may have.
    next: Cost,
    /// Moves tried since the last new route, less the steps that probes took.
    credit: i64,
}

impl<'a, 'b, N: Network> Walk<'a, 'b, N> {
    pub(crate) fn new(network: &'a N, terrain: Terrain<'a>, budget: &'a mut Budget<'b>) -> Self {
        let (trail, on_trail, dead_ends) = Default::default();
        Self {
            network,
            terrain,
            budget,
            trail,
            on_trail,
            dead_ends,
            threshold: 0,
            next: 0,
            credit: 0,
        }
    }

    /// Lists the routes of these lengths, and says whether the network may hold longer ones.
    pub(crate) fn run(
        mut self,
        lengths: RangeInclusive<u32>,
        emit: &mut Emit,
    ) -> Result<bool, Halt> {
        self.next = Cost::from(*lengths.start()) * EDGE;
        while self.next != NEVER && self.next / EDGE <= Cost::from(*lengths.end()) {
            self.threshold = std::mem::replace(&mut self.next, NEVER);
            // Bounds kept from pass to pass could raise one another around a cycle for ever.
            self.dead_ends.retain(|_, dead_end| dead_end.rest == NEVER);
            for &origin in self.network.origins() {
                self.budget.spend(1)?;
                if origin.rest > self.threshold {
                    self.next = self.next.min(origin.rest);
                    break;
                }
                self.enter(origin, 0, emit)?;
                while !self.trail.is_empty() {
                    self.advance(emit)?;
                }
            }
        }
        Ok(self.next != NEVER)
    }

    fn enter(&mut self, entry: Move, spent: Cost, emit: &mut Emit) -> Result<(), Halt> {
        let place = entry.hop.to;
        let is_goal = self.terrain.is_goal(place);
        if is_goal && spent == self.threshold {
            emit(&mut self.trail.iter().map(|frame| frame.entry.hop).chain([entry.hop]))?;
            self.budget.renew();
            self.credit = self.credit.min(0);
        } else if is_goal {
            // Passing an earlier route again is the price of the order, not a sign of being lost.
            self.budget.refund(8 + self.trail.len());
        }
        // Once another pass is certain, reading the edges of a route's last node tells nothing.
        let beyond = spent + EDGE;
        let is_last = !N::IS_PRUNED && is_goal && beyond > self.threshold && self.next <= beyond;
        let moves =
            if is_last { Cow::default() } else { self.network.moves(place, self.budget)? };
        let failure = (!is_goal).then(|| DeadEnd { rest: NEVER, blockers: Vec::new() });
        self.on_trail.insert(place.node);
        self.trail.push(Frame { entry, spent, moves, tried: 0, failure, is_probed: false });
        Ok(())
    }

    /// Tries the next move from the end of the trail.
    fn advance(&mut self, emit: &mut Emit) -> Result<(), Halt> {
        self.budget.spend(1)?;
        self.credit += 1;
        if N::IS_PRUNED && self.credit > 256 {
            self.probe()?;
        }
        let Some(frame) = self.trail.last_mut() else { return Ok(()) };
        let Some(&step) = frame.moves.get(frame.tried) else {
            self.leave();
            return Ok(());
        };
        frame.tried += 1;
        let (to, spent) = (step.hop.to, frame.spent + step.cost());
        let is_too_far = |rest: Cost| spent.saturating_add(rest) > self.threshold;
        let (rest, blockers): (Cost, &[TermId]) = if is_too_far(step.rest) {
            if N::IS_PRUNED {
                frame.tried = frame.moves.len();
            }
            (step.rest, &[])
        } else if let Some(known) = self.dead_ends.get(&to)
            && is_too_far(known.rest)
            && known.blockers.iter().all(|node| self.on_trail.contains(node))
        {
            (known.rest, &known.blockers)
        } else if self.on_trail.contains(&to.node) {
            (NEVER, &[to.node])
        } else {
            return self.enter(step, spent, emit);
        };
        self.next = self.next.min(spent.saturating_add(rest));
        if let Some(failure) = &mut frame.failure {
            failure.merge(step.cost().saturating_add(rest), blockers);
        }
        Ok(())
    }

    fn leave(&mut self) {
        let Some(Frame { entry, failure, .. }) = self.trail.pop() else { return };
        let place = entry.hop.to;
        self.on_trail.remove(&place.node);
        let Some(parent) = self.trail.last_mut() else { return };
        let Some(mut failure) = failure else {
            parent.failure = None;
            return;
        };
        failure.blockers.retain(|&node| node != place.node);
        if let Some(above) = &mut parent.failure {
            above.merge(entry.cost().saturating_add(failure.rest), &failure.blockers);
        }
        if self.dead_ends.len() < ROOM / 4 {
            self.dead_ends.insert(place, failure);
        }
    }

    /// Leaves the first place not yet probed, if the trail up to it cuts it off from every goal.
    /// A dense region has too many ways through it for the passes to prove that. Probes take no
    /// more steps than the walk has wasted.
    fn probe(&mut self) -> Result<(), Halt> {
        let Some(depth) = self.trail.iter().position(|frame| !frame.is_probed) else {
            self.credit = 0;
            return Ok(());
        };
        self.trail[depth].is_probed = true;
        self.credit -= depth as i64;
        let start = self.trail[depth].entry.hop.to;
        let used: HashSet<_> = self.trail[..=depth].iter().map(|at| at.entry.hop.to.node).collect();
        let mut failure = DeadEnd { rest: NEVER, blockers: Vec::new() };
        let (mut pending, mut seen) = (vec![start], HashSet::default());
        while let Some(place) = pending.pop() {
            if self.terrain.is_goal(place) {
                return Ok(());
            }
            let moves = self.network.moves(place, self.budget)?;
            self.budget.spend(moves.len())?;
            self.credit -= 1 + moves.len() as i64;
            for to in moves.iter().rev().map(|step| step.hop.to) {
                if used.contains(&to.node) {
                    failure.merge(NEVER, &[to.node]);
                } else if seen.insert(to) {
                    pending.push(to);
                }
            }
        }
        for frame in self.trail.drain(depth + 1..) {
            self.on_trail.remove(&frame.entry.hop.to.node);
        }
        self.trail[depth].failure = Some(failure);
        self.leave();
        Ok(())
    }
}
