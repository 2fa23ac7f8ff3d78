//! A question about routes, and the choice of how to answer it.

use crate::automaton::{Automaton, START};
use crate::ball::Balls;
use crate::budget::{Budget, Halt};
use crate::corridor::{Corridor, OpenField};
use crate::pattern::Pattern;
use crate::terrain::{Hop, Place, Terrain};
use crate::walk::{Emit, Walk};
use pathloom_store::{Deadline, Result, Snapshot, TermId, Triple};
use std::ops::ControlFlow;

/// Distinct nodes, and the triple that joins each to the next in either direction.
#[derive(Clone, Debug, Default)]
pub struct Route {
    /// From the first end to the second.
    pub nodes: Vec<TermId>,
    /// One fewer than the nodes.
    pub triples: Vec<Triple>,
}

/// What counts as a connection between two nodes.
#[derive(Clone, Copy, Debug)]
pub struct Connection {
    /// Edges are followed only from subject to object.
    pub directed: bool,
    /// A route may go up to a class and later down from one.
    pub through_classes: bool,
    /// A route may pass a literal.
    pub through_literals: bool,
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// There are no more routes.
    Complete,
    /// The visitor wanted no more.
    Stopped,
    /// Looking further would take too much work or memory.
    OverBudget,
}

/// Which routes to list.
pub struct Query {
    /// Reading from the first end, and from the second.
    automata: [Automaton; 2],
    through_literals: bool,
    shuns_hubs: bool,
}

impl Query {
    /// The routes that match a property path.
    pub fn matching(graph: &Snapshot, pattern: &str, naming: crate::Naming<'_>) -> Result<Self> {
        let pattern = Pattern::parse(pattern, graph, naming)?;
        let automata = [Automaton::matching(&pattern)?, Automaton::matching(&pattern.inverse())?];
        Ok(Self { automata, through_literals: true, shuns_hubs: false })
    }

    /// The routes over any edges; among those of one length, the ones through quiet nodes first.
    /// The edges of `classifiers` lead up to a class, and those of `closed` are not followed.
    pub fn connecting(connection: Connection, classifiers: &[TermId], closed: &[TermId]) -> Self {
        let Connection { directed, through_classes, through_literals } = connection;
        let classifiers = if through_classes || directed { &[] } else { classifiers };
        let automata = [[true, !directed], [!directed, true]]
            .map(|directions| Automaton::connecting(directions, classifiers, closed));
        Self { automata, through_literals, shuns_hubs: true }
    }

    /// Visits the routes of up to `max_length` edges between the ends, shortest first and in the
    /// same order every time. An end that is `None` is open.
    pub fn run(
        &self,
        graph: &Snapshot,
        ends: [Option<TermId>; 2],
        max_length: u32,
        deadline: &Deadline,
        visit: &mut dyn FnMut(&Route) -> Result<ControlFlow<()>>,
    ) -> Result<Ending> {
        deadline.check()?;
        let mut terrains = [0, 1].map(|side| Terrain {
            graph,
            automaton: &self.automata[side],
            near: ends[side],
            far: ends[1 - side],
            through_literals: self.through_literals,
        });
        let burden = |terrain: Terrain| Ok((terrain.near.is_none(), terrain.first_fan_out()?));
        let [first, second]: [Result<_>; 2] = terrains.map(burden);
        let is_turned = second? < first?;
        if is_turned {
            terrains.reverse();
        }
        let mut route = Route::default();
        let emit: &mut Emit = &mut |hops| {
            route.trace(hops, is_turned);
            if visit(&route)?.is_break() { Err(Halt::Enough) } else { Ok(()) }
        };
        let budget = Budget::new(deadline);
        match (Search { terrains, shuns_hubs: self.shuns_hubs, budget, emit }).run(max_length) {
            Ok(()) => Ok(Ending::Complete),
            Err(Halt::Enough) => Ok(Ending::Stopped),
            Err(Halt::Spent) => Ok(Ending::OverBudget),
            Err(Halt::Failed(error)) => Err(error),
        }
    }
}

impl Route {
    fn trace(&mut self, hops: &mut dyn Iterator<Item = Hop>, is_turned: bool) {
        self.nodes.clear();
        self.triples.clear();
        for Hop { to, predicate: p, backward } in hops {
            if let Some(&from) = self.nodes.last() {
                let (s, o) = if backward { (to.node, from) } else { (from, to.node) };
                self.triples.push(Triple { s, p, o });
            }
            self.nodes.push(to.node);
        }
        if is_turned {
            self.nodes.reverse();
            self.triples.reverse();
        }
    }
}

/// The near end is open only if the far end is too.
struct Search<'a, 'b> {
    terrains: [Terrain<'a>; 2],
    shuns_hubs: bool,
    budget: Budget<'a>,
    emit: &'a mut Emit<'b>,
}

impl Search<'_, '_> {
    fn run(&mut self, max_length: u32) -> Result<(), Halt> {
        let [terrain, opposite] = self.terrains;
        let shortest = terrain.automaton.state(START).distance;
        if shortest == 0 {
            self.list_lone_nodes()?;
        }
        let longest = terrain.automaton.longest();
        let (mut least, most) = (shortest.max(1), longest.unwrap_or(u32::MAX).min(max_length));
        let is_cycle = terrain.near.is_some() && terrain.near == terrain.far;
        if shortest == u32::MAX || least > most || is_cycle {
            return Ok(());
        }
        if terrain.far.is_none() && terrain.first_fan_out()? <= opposite.first_fan_out()? {
            // Deeper into a closure, only a corridor keeps the walk from wandering.
            let depth = if longest.is_some() { most } else { most.min(least + 1) };
            let field = OpenField::new(terrain, &mut self.budget)?;
            if !Walk::new(&field, terrain, &mut self.budget).run(least..=depth, self.emit)? {
                return Ok(());
            }
            least = depth + 1;
        }
        self.list_from_both_ends(least, most)
    }

    /// The routes without an edge.
    fn list_lone_nodes(&mut self) -> Result<(), Halt> {
        let terrain = self.terrains[0];
        let ids = terrain.near.map_or(0..terrain.graph.term_count(), |near| near.0..near.0 + 1);
        for to in ids.map(TermId).map(Place::start) {
            self.budget.spend(1)?;
            if terrain.is_goal(to) && terrain.graph.is_node(to.node)? {
                (self.emit)(&mut std::iter::once(Hop { to, ..Hop::default() }))?;
                self.budget.renew();
            }
        }
        Ok(())
    }

    fn list_from_both_ends(&mut self, mut least: u32, most: u32) -> Result<(), Halt> {
        let (terrain, budget) = (self.terrains[0], &mut self.budget);
        let mut balls = Balls::new(self.terrains);
        while least <= most {
            balls.extend(least, most, budget)?;
            let reach = balls.reach().min(most);
            let corridor = Corridor::new(terrain, &balls.edges(), reach, self.shuns_hubs, budget)?;
            Walk::new(&corridor, terrain, budget).run(least..=reach, self.emit)?;
            if reach == most {
                break;
            }
            least = reach + 1;
        }
        Ok(())
    }
}
