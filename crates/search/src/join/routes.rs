//! The routes from seeds found so far, by the node at which they end.

use super::Join;
use crate::cost;
use foldhash::HashMap;
use pathloom_store::{Result, TermId, Triple};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The index of a route.
pub(super) type RouteId = u32;
const NONE: RouteId = RouteId::MAX;
/// Most joins make fewer routes than this.
const USUAL: usize = 3500;

/// A walk from a seed that repeats no node: a shorter route and one more edge.
#[derive(Clone, Copy)]
pub(super) struct Route {
    pub(super) node: TermId,
    parent: RouteId,
    predicate: TermId,
    /// The last edge points at `node`.
    forward: bool,
    pub(super) group: u8,
    pub(super) length: u8,
    pub(super) seed: u16,
    /// Counted from the group's cheapest seed, and without the toll at `node`.
    pub(super) cost: f32,
    /// The degree of `node`, once it has been read.
    pub(super) degree: Option<u32>,
    /// The route that ended at `node` before this one.
    sibling: RouteId,
}

/// Routes that have not been continued, by the least that they cost with the toll at their end.
/// Costs are not negative, so their bits sort as they do.
pub(super) type Queue = BinaryHeap<Reverse<(u32, RouteId)>>;

pub(super) struct Routes {
    all: Vec<Route>,
    latest_at: HashMap<TermId, RouteId>,
    pub(super) queues: Vec<Queue>,
    /// The most routes of one group that are kept at one node.
    per_node: usize,
}

impl std::ops::Index<RouteId> for Routes {
    type Output = Route;

    fn index(&self, id: RouteId) -> &Route {
        &self.all[id as usize]
    }
}

impl Routes {
    pub(super) fn new(groups: usize, per_node: usize) -> Self {
        Self {
            all: Vec::with_capacity(USUAL),
            latest_at: HashMap::with_capacity_and_hasher(USUAL, Default::default()),
            queues: vec![Queue::new(); groups],
            per_node,
        }
    }

    /// The routes that end at `node`.
    pub(super) fn at(&self, node: TermId) -> impl Iterator<Item = RouteId> {
        let earlier = |&id: &RouteId| Some(self[id].sibling).filter(|&id| id != NONE);
        std::iter::successors(self.latest_at.get(&node).copied(), earlier)
    }

    /// A route and the shorter ones that it is made of, back to its seed.
    pub(super) fn back<'a>(&'a self, route: &'a Route) -> impl Iterator<Item = &'a Route> {
        std::iter::successors(Some(route), |route| self.all.get(route.parent as usize))
    }

    /// The last edge of a route, unless it is only a seed.
    pub(super) fn last_edge(&self, route: &Route) -> Option<Triple> {
        let (before, p) = (self.all.get(route.parent as usize)?.node, route.predicate);
        Some(if route.forward {
            Triple { s: before, p, o: route.node }
        } else {
            Triple { s: route.node, p, o: before }
        })
    }
}

impl Join<'_, '_> {
    /// Starts a route at each seed, and returns them by group.
    pub(super) fn plant(&mut self) -> Result<Vec<Vec<RouteId>>> {
        let mut starts = Vec::new();
        for (group, seeds) in (0..).zip(self.groups) {
            let mut planted = Vec::new();
            for (seed, at) in (0..).zip(seeds) {
                let cost = at.cost - seeds[0].cost;
                let (parent, sibling, predicate) = (NONE, NONE, TermId::default());
                let route = Route {
                    node: at.node,
                    parent,
                    predicate,
                    forward: true,
                    group,
                    length: 0,
                    seed,
                    cost,
                    degree: None,
                    sibling,
                };
                planted.extend(self.add(route)?);
            }
            starts.push(planted);
        }
        Ok(starts)
    }

    pub(super) fn degree(&mut self, id: RouteId) -> Result<u64> {
        let degree =
            self.routes[id].degree.map_or_else(|| self.read_degree(self.routes[id].node), Ok)?;
        self.routes.all[id as usize].degree = Some(degree);
        Ok(degree.into())
    }

    fn read_degree(&self, node: TermId) -> Result<u32> {
        Ok(self.context.graph.degree(node)?.try_into().unwrap_or(u32::MAX))
    }

    /// The part of the toll at a route's end that is known without reading anything.
    pub(super) fn surcharge(&self, route: &Route) -> Result<f32> {
        let as_class = route.forward && self.context.classifies(route.predicate);
        Ok(match route.length {
            0 => 0.0,
            _ if self.context.is_literal(route.node)? => cost::SHARED_LITERAL,
            _ if as_class => cost::SHARED_CLASS,
            _ => 0.0,
        })
    }

    /// What a route costs with the toll at its end.
    pub(super) fn onward_cost(&mut self, id: RouteId) -> Result<f32> {
        let route = self.routes[id];
        let crowding =
            if route.length == 0 { 0.0 } else { self.context.crowding(self.degree(id)?) };
        Ok(route.cost + self.surcharge(&route)? + crowding)
    }

    /// Continues the route `parent`, whose [`Join::onward_cost`] is `cost`, over one edge.
    #[inline]
    pub(super) fn step(
        &mut self,
        parent: RouteId,
        cost: f32,
        edge: Triple,
    ) -> Result<Option<RouteId>> {
        let from = self.routes[parent];
        let (forward, length) = (edge.s == from.node, from.length + 1);
        let node = if forward { edge.o } else { edge.s };
        if usize::from(length) > self.most_edges
            || !self.may_join(edge.p)
            || self.routes.back(&from).any(|earlier| earlier.node == node)
        {
            return Ok(None);
        }
        self.add(Route {
            node,
            parent,
            predicate: edge.p,
            forward,
            length,
            cost: cost + self.context.edge_cost(edge.p),
            degree: None,
            ..from
        })
    }

    /// Whether edges with a predicate may connect things. Neighbouring edges mostly have the same.
    #[inline]
    fn may_join(&mut self, predicate: TermId) -> bool {
        if self.last_predicate.0 != predicate {
            self.last_predicate = (predicate, self.context.outline.connects(predicate));
        }
        self.last_predicate.1
    }

    /// Meets the other groups' routes with a new one, and keeps it if there is room.
    fn add(&mut self, mut route: Route) -> Result<Option<RouteId>> {
        let (mut groups, mut own, mut nearest) = (1u32 << route.group, 0, f32::INFINITY);
        let least = route.cost + self.surcharge(&route)?;
        route.sibling = NONE;
        for id in self.routes.at(route.node) {
            let other = &self.routes[id];
            if (other.group, other.parent, other.predicate, other.forward)
                == (route.group, route.parent, route.predicate, route.forward)
            {
                return Ok(Some(id));
            }
            groups |= 1 << other.group;
            own += usize::from(other.group == route.group && other.cost <= route.cost);
            if other.group != route.group {
                nearest =
                    nearest.min(other.cost + if other.length == 0 { route.cost } else { least });
            }
            route.degree = route.degree.or(other.degree);
            route.sibling = if route.sibling == NONE { id } else { route.sibling };
        }
        if groups.count_ones() as usize == self.groups.len()
            && (self.groups.len() > 2 || nearest <= self.best.bound())
        {
            route.degree = Some(route.degree.map_or_else(|| self.read_degree(route.node), Ok)?);
            self.meet(route)?;
        }
        // All seeds are planted, so whatever meets this route later has an edge of its own.
        let (id, needs) = (
            self.routes.all.len() as RouteId,
            if nearest.is_finite() || route.length == 0 { route.cost } else { least + 1.0 },
        );
        if own >= self.routes.per_node || needs > self.best.bound() {
            return Ok(None);
        }
        self.routes.all.push(route);
        self.routes.latest_at.insert(route.node, id);
        if usize::from(route.length) < self.most_edges {
            self.routes.queues[usize::from(route.group)].push(Reverse((least.to_bits(), id)));
        }
        Ok(Some(id))
    }
}
