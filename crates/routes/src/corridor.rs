//! The places and hops that lie between the ends, each with its distance from the goal.

use crate::ball::Edge;
use crate::budget::{Budget, Halt, ROOM};
use crate::terrain::{Hop, Place, Terrain};
use crate::walk::{Cost, EDGE, Move, NEVER, Network};
use foldhash::HashMap;
use std::borrow::Cow;
use std::ops::Range;

pub(crate) struct Corridor {
    origins: Vec<Move>,
    moves: Vec<Move>,
    ranges: HashMap<Place, Range<usize>>,
}

impl Network for Corridor {
    const IS_PRUNED: bool = true;

    fn origins(&self) -> &[Move] {
        &self.origins
    }

    fn moves(&self, place: Place, _: &mut Budget) -> Result<Cow<'_, [Move]>, Halt> {
        Ok(self.moves[self.ranges.get(&place).cloned().unwrap_or_default()].into())
    }
}

/// What the automaton reaches over the given edges.
#[derive(Default)]
struct Reached {
    /// Each place with its distance from an origin, nearest first.
    places: Vec<(Place, u32)>,
    /// The numbers of the places at the head and the tail of an edge, and its own; sorted.
    links: Vec<[u32; 3]>,
}

impl Reached {
    fn new(
        terrain: Terrain,
        edges: &[Edge],
        reach: u32,
        budget: &mut Budget,
    ) -> Result<Self, Halt> {
        let tails = edges.chunk_by(|a, b| a.from == b.from).map(|edges| edges[0].from);
        let origins = tails.filter(|&node| terrain.near.is_none_or(|near| near == node));
        let mut places: Vec<_> = origins.map(|node| (Place::start(node), 0)).collect();
        let mut numbers: HashMap<Place, u32> = places.iter().map(|at| at.0).zip(0..).collect();
        let (mut links, mut tail) = (Vec::new(), 0);
        while let Some(&(place, depth)) = places.get(tail).filter(|at| at.1 < reach) {
            let arcs = &terrain.automaton.state(place.state).arcs;
            let first = edges.partition_point(|edge| edge.from < place.node);
            let leaving = edges[first..].iter().take_while(|edge| edge.from == place.node);
            for (number, edge) in (first..).zip(leaving) {
                budget.spend(1)?;
                if let Some(state) = arcs[usize::from(edge.backward)].follow(edge.predicate) {
                    let to = Place { node: edge.to, state };
                    let head = *numbers.entry(to).or_insert_with(|| {
                        places.push((to, depth + 1));
                        places.len() as u32 - 1
                    });
                    links.push([head, tail as u32, number as u32]);
                }
            }
            if links.len() > ROOM {
                return Err(Halt::Spent);
            }
            tail += 1;
        }
        links.sort_unstable();
        Ok(Self { places, links })
    }

    fn links_into(&self, head: u32) -> impl Iterator<Item = &[u32; 3]> {
        let first = self.links.partition_point(|link| link[0] < head);
        self.links[first..].iter().take_while(move |link| link[0] == head)
    }
}

impl Corridor {
    /// Keeps what lies on a walk of at most `reach` of the sorted `edges`. If `shuns_hubs`,
    /// passing a node costs the logarithm of its degree.
    pub(crate) fn new(
        terrain: Terrain,
        edges: &[Edge],
        reach: u32,
        shuns_hubs: bool,
        budget: &mut Budget,
    ) -> Result<Self, Halt> {
        let reached = Reached::new(terrain, edges, reach, budget)?;
        let places = &reached.places;
        let mut rests: Vec<Cost> =
            places.iter().map(|at| if terrain.is_goal(at.0) { 0 } else { NEVER }).collect();
        let mut queue: std::collections::VecDeque<u32> =
            (0..).zip(&rests).filter(|(_, rest)| **rest == 0).map(|(goal, _)| goal).collect();
        let mut moves = Vec::new();
        // Length outweighs noise, so a breadth-first order settles each place before it is read.
        while let Some(head) = queue.pop_front() {
            let (to, rest) = (places[head as usize].0, rests[head as usize]);
            let is_passed = shuns_hubs && rest > 0;
            let noise = if is_passed { terrain.graph.degree(to.node)?.max(1).ilog2() } else { 0 };
            for &[_, tail, edge] in reached.links_into(head) {
                budget.spend(1)?;
                let (from, depth) = places[tail as usize];
                if u64::from(depth) + 1 + rest / EDGE > reach.into() {
                    continue;
                }
                let Edge { predicate, backward, .. } = edges[edge as usize];
                let step = Move { hop: Hop { to, predicate, backward }, noise, rest };
                let known = &mut rests[tail as usize];
                if *known == NEVER {
                    queue.push_back(tail);
                }
                *known = (*known).min(step.cost() + rest);
                moves.push((from, step));
            }
        }
        let origins = places.iter().zip(rests).filter(|(at, rest)| at.1 == 0 && *rest != NEVER);
        Ok(Self::arrange(origins.map(|(at, rest)| Move::origin(at.0, rest)).collect(), moves))
    }

    fn arrange(mut origins: Vec<Move>, mut moves: Vec<(Place, Move)>) -> Self {
        let rank = |step: &Move| (step.cost() + step.rest, step.hop);
        origins.sort_unstable_by_key(rank);
        moves.sort_unstable_by_key(|(from, step)| (*from, rank(step)));
        let mut end = 0;
        let ranges = moves.chunk_by(|a, b| a.0 == b.0).map(|moves| {
            end += moves.len();
            (moves[0].0, end - moves.len()..end)
        });
        let ranges = ranges.collect();
        Self { origins, ranges, moves: moves.into_iter().map(|(_, step)| step).collect() }
    }
}

/// The store itself, read as the walk goes. Where an end is open most moves lead to a route, so
/// the first routes come sooner than a ball could be grown.
pub(crate) struct OpenField<'a> {
    terrain: Terrain<'a>,
    origins: Vec<Move>,
}

impl<'a> OpenField<'a> {
    pub(crate) fn new(terrain: Terrain<'a>, budget: &mut Budget) -> Result<Self, Halt> {
        let origins = terrain.origins(budget)?.into_iter();
        let origins = origins.map(|node| Move::origin(Place::start(node), 0)).collect();
        Ok(Self { terrain, origins })
    }
}

impl Network for OpenField<'_> {
    const IS_PRUNED: bool = false;

    fn origins(&self) -> &[Move] {
        &self.origins
    }

    fn moves(&self, place: Place, budget: &mut Budget) -> Result<Cow<'_, [Move]>, Halt> {
        let mut moves = Vec::new();
        self.terrain.hops(place, budget, |hop| {
            let distance = self.terrain.automaton.state(hop.to.state).distance;
            if distance != u32::MAX {
                moves.push(Move { hop, noise: 0, rest: Cost::from(distance) * EDGE });
            }
        })?;
        Ok(moves.into())
    }
}
