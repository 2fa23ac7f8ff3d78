//! Breadth-first search from both ends.
//!
//! Once the radii of the two balls add up to n, their edges hold every route of up to n edges.
//! Once either ball has stopped growing, they hold every route.

use crate::budget::{Budget, Halt, ROOM};
use crate::terrain::{NodeSet, Place, Terrain};
use foldhash::HashSet;
use pathloom_store::TermId;

/// An edge, in the direction in which a route from the near end takes it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) from: TermId,
    pub(crate) to: TermId,
    pub(crate) predicate: TermId,
    pub(crate) backward: bool,
}

struct Ball<'a> {
    terrain: Terrain<'a>,
    /// `None` until the ball first grows, because an open end may have very many origins.
    frontier: Option<Vec<Place>>,
    /// Whether the frontier is in `seen`, and free of repeats. The last one never needs to be.
    is_sifted: bool,
    seen: HashSet<Place>,
}

impl<'a> Ball<'a> {
    fn new(terrain: Terrain<'a>) -> Self {
        Self { terrain, frontier: None, is_sifted: false, seen: HashSet::default() }
    }

    fn sift(&mut self) {
        if let Some(frontier) = &mut self.frontier
            && !std::mem::replace(&mut self.is_sifted, true)
        {
            frontier.retain(|&place| self.seen.insert(place));
        }
    }

    /// The number of edges that growing would read, unless it is over `cap`.
    fn cost(&mut self, cap: usize, budget: &mut Budget) -> Result<Option<usize>, Halt> {
        let Some(frontier) = &self.frontier else {
            return Ok(Some(self.terrain.first_fan_out()? as usize).filter(|&cost| cost <= cap));
        };
        if frontier.len() > cap {
            return Ok(None);
        }
        self.sift();
        let mut cost = 0;
        for &place in self.frontier.iter().flatten() {
            budget.spend(1)?;
            cost += self.terrain.fan_out(place)? as usize;
            if cost > cap {
                return Ok(None);
            }
        }
        Ok(Some(cost))
    }

    fn grow(&mut self, budget: &mut Budget, mut keep: impl FnMut(Edge)) -> Result<(), Halt> {
        if self.frontier.is_none() {
            let origins = self.terrain.origins(budget)?;
            self.frontier = Some(origins.into_iter().map(Place::start).collect());
        }
        self.sift();
        let mut next = Vec::new();
        for &place in self.frontier.iter().flatten() {
            self.terrain.hops(place, budget, |hop| {
                next.push(hop.to);
                let (predicate, backward) = (hop.predicate, hop.backward);
                keep(Edge { from: place.node, to: hop.to.node, predicate, backward });
            })?;
        }
        (self.frontier, self.is_sifted) = (Some(next), false);
        Ok(())
    }
}

pub(crate) struct Balls<'a> {
    /// Around the near end, and around the far end.
    balls: [Ball<'a>; 2],
    edges: Vec<Edge>,
    radii: u32,
}

impl<'a> Balls<'a> {
    pub(crate) fn new(terrains: [Terrain<'a>; 2]) -> Self {
        Self { balls: terrains.map(Ball::new), edges: Vec::new(), radii: 0 }
    }

    /// The length up to which every route is known.
    pub(crate) fn reach(&self) -> u32 {
        let is_whole = |ball: &Ball| ball.frontier.as_ref().is_some_and(Vec::is_empty);
        if self.balls.iter().any(is_whole) { u32::MAX } else { self.radii }
    }

    /// Grows until the reach is `least`. Then it goes on towards `most` while that no more than
    /// doubles the edges, so that a long thin graph is not searched anew for each length.
    pub(crate) fn extend(
        &mut self,
        least: u32,
        most: u32,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let doubled = ROOM.min(2 * self.edges.len());
        while self.reach() < most {
            let is_needed = self.reach() < least;
            let room = if is_needed { ROOM } else { doubled }.saturating_sub(self.edges.len());
            match self.cheaper(room, budget)? {
                Some(side) => self.grow(side, budget)?,
                None if is_needed => return Err(Halt::Spent),
                None => break,
            }
        }
        Ok(())
    }

    /// The ball that is cheaper to grow, if that fits in `room`. The cap rises by stages, so that
    /// weighing a huge frontier costs little more than weighing the small one.
    fn cheaper(&mut self, room: usize, budget: &mut Budget) -> Result<Option<usize>, Halt> {
        let mut cap = room.min(64);
        loop {
            let near = self.balls[0].cost(cap, budget)?;
            let far = self.balls[1].cost(near.unwrap_or(cap), budget)?;
            match (near, far) {
                (_, Some(_)) => return Ok(Some(1)),
                (Some(_), None) => return Ok(Some(0)),
                (None, None) if cap == room => return Ok(None),
                (None, None) => cap = room.min(cap * 8),
            }
        }
    }

    fn grow(&mut self, side: usize, budget: &mut Budget) -> Result<(), Halt> {
        self.radii += 1;
        self.balls[side].grow(budget, |edge| {
            let turned = Edge { from: edge.to, to: edge.from, backward: !edge.backward, ..edge };
            self.edges.push(if side == 0 { edge } else { turned });
        })
    }

    /// The edges, sorted, without those that plainly lead nowhere. Around a hub that is most.
    pub(crate) fn edges(&self) -> Vec<Edge> {
        let Terrain { graph, near, far, .. } = self.balls[0].terrain;
        let trim = |edges: &[Edge]| -> Vec<Edge> {
            let (mut entered, mut left) = (NodeSet::new(graph), NodeSet::new(graph));
            for edge in edges {
                entered.insert(edge.to);
                left.insert(edge.from);
            }
            let is_useful = |edge: &&Edge| {
                near.is_none_or(|near| near == edge.from || entered.contains(edge.from))
                    && far.is_none_or(|far| far == edge.to || left.contains(edge.to))
            };
            edges.iter().filter(is_useful).copied().collect()
        };
        let mut edges = trim(&trim(&self.edges));
        edges.sort_unstable();
        edges.dedup();
        edges
    }
}
