//! Grows routes an edge at a time: across junctions, and turning from one full-path onto another.
//!
//! In a tree that has not been seen, the routes of some two groups have not met. It therefore
//! costs at least their two cheapest uncontinued routes and an edge, which says when to stop.

use super::Join;
use super::routes::RouteId;
use pathloom_store::{Pattern, Result, Triple};
use std::cmp::Reverse;

/// Marks a group whose next seed has more edges than the budget allows.
const STUCK: u64 = u64::MAX;
/// Once there is a close connection, this many more edges are followed to find others.
const PATIENCE: u64 = 2500;

impl Join<'_, '_> {
    pub(super) fn spread(&mut self) -> Result<()> {
        let (mut spent, mut patience) = (vec![0; self.groups.len()], PATIENCE);
        for round in 0u32.. {
            if round % 256 == 0 {
                self.context.check()?;
            }
            let Some((group, least, route)) = self.next_route(&spent) else { break };
            let is_afterthought = self.routes[route].length > 0 && self.best.has_close_tree();
            if self.budget < 0 || spent[group] == STUCK || is_afterthought && patience == 0 {
                self.context.truncate_if(true);
                break;
            }
            let was_read = self.routes[route].degree.is_some();
            let (cost, degree, length) =
                (self.onward_cost(route)?, self.degree(route)?, self.routes[route].length);
            self.budget -= 2;
            spent[group] += 2;
            if was_read && length == 0 && self.budget < degree as i64 {
                // A seed that is too big stays in its queue, so that the others go on looking for it.
                spent[group] = STUCK;
                continue;
            }
            self.routes.queues[group].pop();
            if let Some(&Reverse((_, next))) = self.routes.queues[group].peek() {
                self.context.graph.prefetch_degree(self.routes[next].node);
            }
            if degree <= u64::from(length > 0) {
                continue;
            }
            if cost > least || !was_read {
                self.routes.queues[group].push(Reverse((cost.to_bits(), route)));
            } else if self.budget < degree as i64 {
                self.context.truncate_if(true);
            } else {
                patience = patience.saturating_sub(if is_afterthought { degree + 8 } else { 0 });
                self.continue_route(route, cost)?;
                spent[group] += degree;
            }
        }
        Ok(())
    }

    /// The group to work on, with its cheapest route and the least that it costs, unless the best
    /// trees are certain. Sharing the work evenly leaves a hub alone, for the others to reach.
    fn next_route(&self, spent: &[u64]) -> Option<(usize, f32, RouteId)> {
        let heads = || {
            (0..spent.len()).filter_map(|group| {
                self.routes.queues[group]
                    .peek()
                    .map(|&Reverse((least, route))| (group, f32::from_bits(least), route))
            })
        };
        let is_needed = |&(group, least, _): &(usize, f32, RouteId)| {
            heads().any(|(other, theirs, _)| {
                other != group && least + theirs + 1.0 <= self.best.bound()
            })
        };
        heads().filter(is_needed).min_by_key(|&(group, _, route)| {
            spent[group].saturating_add(self.routes[route].degree.unwrap_or(0).into())
        })
    }

    fn continue_route(&mut self, route: RouteId, cost: f32) -> Result<()> {
        let (graph, node) = (self.context.graph, self.routes[route].node);
        let any = Pattern::default();
        for edges in [Pattern { s: Some(node), ..any }, Pattern { o: Some(node), ..any }] {
            graph.each(edges, |edge| {
                self.budget -= 1;
                self.step(route, cost, edge)?;
                if self.groups.len() > 2 { self.step_back(route, edge) } else { Ok(()) }
            })?;
        }
        Ok(())
    }

    /// Where an edge from a route's end reaches another group's seed, that seed takes the edge
    /// too. So several hubs meet a third phrase without any of them being expanded.
    fn step_back(&mut self, route: RouteId, edge: Triple) -> Result<()> {
        let from = self.routes[route];
        let is_seed =
            |&id: &RouteId| self.routes[id].length == 0 && self.routes[id].group != from.group;
        let seeds: Vec<_> = self
            .routes
            .at(if edge.s == from.node { edge.o } else { edge.s })
            .filter(is_seed)
            .collect();
        seeds
            .into_iter()
            .try_for_each(|seed| self.step(seed, self.routes[seed].cost, edge).map(drop))
    }
}
