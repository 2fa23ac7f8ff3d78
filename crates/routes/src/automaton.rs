//! Which sequences of edges make a route.
//!
//! The automaton is deterministic, so a route has one run, and is found once however many ways
//! the pattern has of matching it.

use crate::pattern::{Pattern, Step};
use foldhash::HashMap;
use pathloom_store::{Error, Result, TermId};

const MAX_STATES: usize = 2048;

pub(crate) type StateId = u16;
pub(crate) const START: StateId = 0;

/// Where the edges of one direction lead from a state.
#[derive(Clone, Default)]
pub(crate) struct Arcs {
    /// Sorted by predicate.
    pub(crate) named: Vec<(TermId, Option<StateId>)>,
    /// For every predicate that is not named.
    pub(crate) other: Option<StateId>,
}

impl Arcs {
    #[inline]
    pub(crate) fn follow(&self, predicate: TermId) -> Option<StateId> {
        let found = self.named.binary_search_by_key(&predicate, |arc| arc.0);
        found.map_or(self.other, |at| self.named[at].1)
    }
}

pub(crate) struct State {
    /// Forward, then backward.
    pub(crate) arcs: [Arcs; 2],
    /// The fewest edges that complete a route: 0 in a state that accepts, `u32::MAX` if none do.
    pub(crate) distance: u32,
}

impl State {
    fn successors(&self) -> impl Iterator<Item = StateId> {
        self.arcs.iter().flat_map(|arcs| arcs.named.iter().flat_map(|arc| arc.1).chain(arcs.other))
    }
}

pub(crate) struct Automaton(Vec<State>);

impl Automaton {
    /// Accepts any edges in the given directions, but none that is `closed`, and none down one of
    /// the `classifiers` after one up.
    pub(crate) fn connecting(
        directions: [bool; 2],
        classifiers: &[TermId],
        closed: &[TermId],
    ) -> Self {
        const CLIMBED: StateId = 1;
        let state = |id: StateId| {
            let by_class = [Some(CLIMBED), Some(START).filter(|_| id == START)];
            let arcs = |direction: usize| {
                let named = classifiers
                    .iter()
                    .map(|&p| (p, by_class[direction]))
                    .chain(closed.iter().map(|&p| (p, None)));
                Arcs {
                    named: std::collections::BTreeMap::from_iter(named).into_iter().collect(),
                    other: Some(id),
                }
            };
            let arcs = [0, 1].map(|way| if directions[way] { arcs(way) } else { Arcs::default() });
            State { arcs, distance: 0 }
        };
        Self(vec![state(START), state(CLIMBED)])
    }

    /// The subset construction over the pattern's steps. A state is the steps that may come
    /// next, and whether the route may end.
    pub(crate) fn matching(pattern: &Pattern) -> Result<Self> {
        let mut steps = Steps::default();
        let whole = steps.add(pattern);
        let mut keys = vec![(whole.first, whole.optional)];
        let mut ids = HashMap::from_iter([(keys[0], START)]);
        let mut states = Vec::new();
        while let Some(&(next, accepts)) = keys.get(states.len()) {
            let arcs = [false, true].map(|backward| {
                steps.arcs(next, backward, |taken| {
                    let follow = members(taken).fold(0, |all, step| all | steps.follow[step]);
                    let key = (follow, taken & whole.last != 0);
                    *ids.entry(key).or_insert_with(|| {
                        keys.push(key);
                        (keys.len() - 1) as StateId
                    })
                })
            });
            if keys.len() > MAX_STATES {
                return Err(Error::invalid(format!(
                    "the pattern is too intricate: following it takes over {MAX_STATES} states"
                )));
            }
            states.push(State { arcs, distance: if accepts { 0 } else { u32::MAX } });
        }
        let mut automaton = Self(states);
        automaton.measure();
        Ok(automaton)
    }

    fn measure(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for id in (0..self.0.len()).rev() {
                let nearest = self.0[id].successors().map(|next| self.state(next).distance).min();
                let distance = nearest.unwrap_or(u32::MAX).saturating_add(1);
                if distance < self.0[id].distance {
                    (self.0[id].distance, changed) = (distance, true);
                }
            }
        }
    }

    #[inline]
    pub(crate) fn state(&self, id: StateId) -> &State {
        &self.0[usize::from(id)]
    }

    /// The length of the longest route, unless the pattern has a closure.
    pub(crate) fn longest(&self) -> Option<u32> {
        let mut reached = vec![START];
        // Without a closure, no step of the pattern is taken twice.
        (0..u128::BITS).find(|_| {
            reached = reached.iter().flat_map(|&id| self.state(id).successors()).collect();
            reached.sort_unstable();
            reached.dedup();
            reached.is_empty()
        })
    }
}

type StepSet = u128;

fn members(set: StepSet) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// The steps with which a part of a pattern may begin and end.
struct Part {
    first: StepSet,
    last: StepSet,
    optional: bool,
}

/// Glushkov's construction: a pattern's steps, and those that may follow each.
#[derive(Default)]
struct Steps<'a> {
    steps: Vec<&'a Step>,
    follow: Vec<StepSet>,
}

impl<'a> Steps<'a> {
    fn add(&mut self, pattern: &'a Pattern) -> Part {
        let none = |optional| Part { first: 0, last: 0, optional };
        match pattern {
            Pattern::Step(step) => {
                let only = 1 << self.steps.len();
                self.steps.push(step);
                self.follow.push(0);
                Part { first: only, last: only, optional: false }
            }
            Pattern::Choice(parts) => parts.iter().fold(none(false), |a, part| {
                let b = self.add(part);
                let optional = a.optional || b.optional;
                Part { first: a.first | b.first, last: a.last | b.last, optional }
            }),
            Pattern::Sequence(parts) => parts.iter().fold(none(true), |a, part| {
                let b = self.add(part);
                self.link(a.last, b.first);
                Part {
                    first: if a.optional { a.first | b.first } else { a.first },
                    last: if b.optional { a.last | b.last } else { b.last },
                    optional: a.optional && b.optional,
                }
            }),
            Pattern::Repeat { inner, optional, many } => {
                let part = self.add(inner);
                if *many {
                    self.link(part.last, part.first);
                }
                Part { optional: part.optional || *optional, ..part }
            }
        }
    }

    fn link(&mut self, from: StepSet, to: StepSet) {
        members(from).for_each(|step| self.follow[step] |= to);
    }

    /// `state` names the state after an edge that fits a set of steps.
    fn arcs(
        &self,
        next: StepSet,
        backward: bool,
        mut state: impl FnMut(StepSet) -> StateId,
    ) -> Arcs {
        let candidates = || members(next).filter(|&step| self.steps[step].backward == backward);
        let others = candidates().filter(|&step| self.steps[step].negated);
        let others = others.fold(0, |all, step| all | 1 << step);
        let mut named = std::collections::BTreeMap::<TermId, StepSet>::new();
        for step in candidates() {
            for &predicate in &self.steps[step].predicates {
                let taken = named.entry(predicate).or_insert(others);
                *taken = (*taken & !(1 << step)) | (!others & 1 << step);
            }
        }
        let mut target = |taken| (taken != 0).then(|| state(taken));
        let named = named.into_iter().map(|(predicate, taken)| (predicate, target(taken)));
        Arcs { named: named.collect(), other: target(others) }
    }
}
