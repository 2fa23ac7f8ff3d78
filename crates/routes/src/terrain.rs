//! The graph as an automaton sees it from one end of a query.

use crate::automaton::{Arcs, Automaton, START, StateId};
use crate::budget::{Budget, Halt};
use pathloom_store::{Kind, Order, Result, Snapshot, TermId};

/// A node with more edges than this is read a predicate at a time, to pass over the unwanted.
const BUSY: u64 = 64;

/// A node, and the state in which a route arrives at it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place {
    pub(crate) node: TermId,
    pub(crate) state: StateId,
}

impl Place {
    pub(crate) fn start(node: TermId) -> Self {
        Self { node, state: START }
    }
}

/// An edge, and the place to which it leads.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hop {
    pub(crate) to: Place,
    pub(crate) predicate: TermId,
    /// Whether it goes from the object to the subject.
    pub(crate) backward: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Terrain<'a> {
    pub(crate) graph: &'a Snapshot,
    pub(crate) automaton: &'a Automaton,
    /// The end at which the automaton starts, unless it is open.
    pub(crate) near: Option<TermId>,
    pub(crate) far: Option<TermId>,
    pub(crate) through_literals: bool,
}

impl Terrain<'_> {
    /// Whether a route may end here.
    pub(crate) fn is_goal(&self, place: Place) -> bool {
        self.automaton.state(place.state).distance == 0
            && self.far.is_none_or(|far| far == place.node)
    }

    /// The directions to look in. No route goes on from its far end.
    fn directions(&self, place: Place) -> impl Iterator<Item = (Order, &Arcs)> {
        let arcs = &self.automaton.state(place.state).arcs;
        [Order::Spo, Order::Ops].into_iter().zip(arcs).filter(move |_| self.far != Some(place.node))
    }

    /// How many edges [`Terrain::hops`] reads, about.
    pub(crate) fn fan_out(&self, place: Place) -> Result<u64> {
        let mut edges = 0;
        for (order, arcs) in self.directions(place) {
            edges += admitted(arcs, |predicate| match predicate {
                Some(predicate) => self.graph.size(order, &[place.node, predicate]),
                None => self.graph.size(order, &[place.node]),
            })?;
        }
        Ok(edges)
    }

    /// How many edges a route may begin with.
    pub(crate) fn first_fan_out(&self) -> Result<u64> {
        if let Some(near) = self.near {
            return self.fan_out(Place::start(near));
        }
        let size = |predicate: Option<TermId>| self.graph.size(Order::Pso, predicate.as_slice());
        self.automaton.state(START).arcs.iter().map(|arcs| admitted(arcs, size)).sum()
    }

    /// Visits the hops from `place`, but for loops and those back to the near end.
    pub(crate) fn hops(
        &self,
        place: Place,
        budget: &mut Budget,
        mut visit: impl FnMut(Hop),
    ) -> Result<(), Halt> {
        for (order, arcs) in self.directions(place) {
            let backward = order == Order::Ops;
            let mut scan = |prefix: &[TermId]| -> Result<(), Halt> {
                budget.spend(1)?;
                for triple in self.graph.scan(order, prefix)? {
                    let triple = triple?;
                    budget.spend(1)?;
                    let node = if backward { triple.s } else { triple.o };
                    if let Some(state) = arcs.follow(triple.p)
                        && node != place.node
                        && self.may_enter(node)?
                    {
                        visit(Hop { to: Place { node, state }, predicate: triple.p, backward });
                    }
                }
                Ok(())
            };
            if arcs.other.is_none() {
                arcs.named.iter().try_for_each(|arc| scan(&[place.node, arc.0]))?;
            } else if self.graph.size(order, &[place.node])? <= BUSY {
                scan(&[place.node])?;
            } else {
                let groups = self.graph.groups(order, &[place.node])?;
                let mut wanted = groups.iter().filter(|group| arcs.follow(group.0).is_some());
                wanted.try_for_each(|group| scan(&[place.node, group.0]))?;
            }
        }
        Ok(())
    }

    #[inline]
    fn may_enter(&self, node: TermId) -> Result<bool> {
        Ok(self.near != Some(node)
            && (self.through_literals
                || self.far == Some(node)
                || self.graph.kind(node)? != Kind::Literal))
    }

    /// The nodes, rising, among which are all those where a route of one edge or more begins.
    pub(crate) fn origins(&self, budget: &mut Budget) -> Result<Vec<TermId>, Halt> {
        if let Some(near) = self.near {
            return Ok(vec![near]);
        }
        let mut origins = NodeSet::new(self.graph);
        for (predicate, _) in self.graph.groups(Order::Pso, &[])? {
            let [forward, backward] =
                self.automaton.state(START).arcs.each_ref().map(|arcs| arcs.follow(predicate));
            if forward.or(backward).is_none() {
                continue;
            }
            for triple in self.graph.scan(Order::Pso, &[predicate])? {
                let triple = triple?;
                // One pass over the store is slow at worst, so only the deadline bounds it.
                budget.spend(1)?;
                budget.refund(1);
                forward.inspect(|_| origins.insert(triple.s));
                backward.inspect(|_| origins.insert(triple.o));
            }
        }
        Ok(origins.members().collect())
    }
}

/// The number of edges that `arcs` follow, given the `size` of one predicate or of all.
fn admitted(arcs: &Arcs, size: impl Fn(Option<TermId>) -> Result<u64>) -> Result<u64> {
    let exceptions = arcs.named.iter().filter(|arc| arc.1.is_some() != arcs.other.is_some());
    let exceptions = exceptions.map(|arc| size(Some(arc.0))).sum::<Result<u64>>()?;
    Ok(if arcs.other.is_some() { size(None)?.saturating_sub(exceptions) } else { exceptions })
}

/// A bit for each term.
pub(crate) struct NodeSet(Vec<u64>);

impl NodeSet {
    pub(crate) fn new(graph: &Snapshot) -> Self {
        Self(vec![0; (graph.term_count() as usize).div_ceil(64)])
    }

    /// An id past the last term, which only a damaged store holds, is left out.
    #[inline]
    pub(crate) fn insert(&mut self, node: TermId) {
        if let Some(word) = self.0.get_mut(node.index() / 64) {
            *word |= 1 << (node.0 % 64);
        }
    }

    #[inline]
    pub(crate) fn contains(&self, node: TermId) -> bool {
        self.0.get(node.index() / 64).is_some_and(|word| word >> (node.0 % 64) & 1 == 1)
    }

    fn members(&self) -> impl Iterator<Item = TermId> {
        let words = (0..).zip(&self.0).filter(|(_, word)| **word != 0);
        let nodes = words.flat_map(|(at, _): (u32, _)| (0..64).map(move |bit| at * 64 + bit));
        nodes.map(TermId).filter(|&node| self.contains(node))
    }
}
