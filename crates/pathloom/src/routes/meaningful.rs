//! Puts the routes between two nodes in the order of what they say.

use crate::Result;
use pathloom_outline::{Nature, Outline, Trait};
use pathloom_routes::Route;
use pathloom_store::{Snapshot, TermId};
use std::collections::HashSet;
use std::ops::ControlFlow;

/// The first routes are ranked: so many, of at most so many edges more than the shortest.
const RANKED: usize = 200;
const DETOUR: usize = 2;

pub(super) type Visit<'a> = dyn FnMut(&Route) -> Result<ControlFlow<()>> + 'a;

/// Takes routes shortest first, and passes on one for each sequence of things.
pub(super) struct Sifter<'a> {
    graph: &'a Snapshot,
    outline: &'a Outline,
    seen: HashSet<Vec<TermId>>,
    /// The routes that wait to be ranked, with their costs, until that is done.
    held: Option<Vec<(f32, Route)>>,
}

impl<'a> Sifter<'a> {
    pub(super) fn new(graph: &'a Snapshot, outline: &'a Outline) -> Self {
        Self { graph, outline, seen: HashSet::new(), held: Some(Vec::new()) }
    }

    pub(super) fn take(&mut self, route: &Route, visit: &mut Visit<'_>) -> Result<ControlFlow<()>> {
        let is_full = |held: &Vec<(f32, Route)>| {
            held.len() == RANKED
                || held
                    .first()
                    .is_some_and(|first| route.triples.len() > first.1.triples.len() + DETOUR)
        };
        if self.held.as_ref().is_some_and(is_full) && self.release(visit)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        let (mut things, mut cost) = (Vec::new(), 0.0);
        for &node in route.nodes.iter().skip(1).rev().skip(1) {
            let is_thing =
                matches!(self.outline.nature_of(self.graph, node)?, Nature::Thing | Nature::Value);
            things.extend(is_thing.then_some(node));
            let degree = self.graph.degree(node)?;
            cost += pathloom_search::cost::crowding(degree, self.graph.manifest.counts.nodes)
                + if is_thing { 1.0 } else { 0.2 };
        }
        let is_hierarchy =
            |p| self.outline.predicate(p).is_some_and(|info| info.known.is(Trait::Broader));
        cost -= 0.1 * route.triples.iter().filter(|triple| is_hierarchy(triple.p)).count() as f32;
        match &mut self.held {
            _ if !self.seen.insert(things) => {}
            Some(held) => held.push((cost, route.clone())),
            None => return visit(route),
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Passes on the routes that are held, best first.
    pub(super) fn release(&mut self, visit: &mut Visit<'_>) -> Result<ControlFlow<()>> {
        let mut held = self.held.take().unwrap_or_default();
        held.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, route) in &held {
            if visit(route)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
