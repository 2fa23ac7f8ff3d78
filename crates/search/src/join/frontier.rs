//! Grows routes an edge at a time: across junctions, and turning from one full-path onto another.
//!
//! In a tree that has not been seen, the routes of some two groups have not met. It therefore
//! costs at least their two cheapest uncontinued routes and an edge, which says when to stop.

use super::Join;
use super::routes::RouteId;
use pathloom_store::{Order, Result};
use std::cmp::Reverse;

impl Join<'_, '_> {
    pub(super) fn spread(&mut self) -> Result<()> {
        let mut spent = vec![0; self.groups.len()];
        let mut heads =
            (0..spent.len()).map(|group| self.head(group)).collect::<Result<Vec<_>>>()?;
        for round in 0u32.. {
            if round % 256 == 0 {
                self.context.check()?;
            }
            let reach = |group: usize| heads[group].map_or(f32::INFINITY, |(cost, ..)| cost);
            let nearest_other = |group| {
                (0..heads.len())
                    .filter(|&other| other != group)
                    .map(reach)
                    .fold(f32::INFINITY, f32::min)
            };
            let needed = (0..heads.len()).filter(|&group| {
                reach(group) + nearest_other(group) + 1.0 <= self.best.bound().min(f32::MAX)
            });
            // Sharing the work evenly leaves a hub alone, for the other groups to reach.
            let next = needed
                .filter_map(|group| Some((group, heads[group]?)))
                .min_by_key(|&(group, (.., degree))| spent[group] + degree);
            let Some((group, (cost, route, degree))) = next else { break };
            if self.budget < degree as i64 {
                self.context.truncate_if(true);
                if self.budget < 64
                    || self.routes[route].length == 0 && spent[group] >= u64::from(u32::MAX)
                {
                    break;
                }
            }
            if self.budget >= degree as i64 {
                self.routes.queues[group].pop();
                self.continue_route(route, cost)?;
                spent[group] += degree;
            } else if self.routes[route].length == 0 {
                // A seed that is too big stays in its queue, so that the others go on looking for it.
                spent[group] = u32::MAX.into();
            } else {
                self.routes.queues[group].pop();
            }
            self.budget -= 4;
            heads[group] = self.head(group)?;
        }
        Ok(())
    }

    /// The cheapest route of a group that has not been continued: its cost, its id and its end's degree.
    fn head(&mut self, group: usize) -> Result<Option<(f32, RouteId, u64)>> {
        while let Some(&Reverse((least, route))) = self.routes.queues[group].peek() {
            let least = f32::from_bits(least);
            if least + 1.0 > self.best.bound() {
                break;
            }
            let (cost, degree) = (self.onward_cost(route)?, self.degree(route)?);
            let dead_end = degree <= u64::from(self.routes[route].length > 0);
            if cost <= least && !dead_end {
                return Ok(Some((cost, route, degree)));
            }
            self.budget -= 2;
            self.routes.queues[group].pop();
            self.routes.queues[group]
                .extend((!dead_end).then_some(Reverse((cost.to_bits(), route))));
        }
        Ok(None)
    }

    fn continue_route(&mut self, route: RouteId, cost: f32) -> Result<()> {
        let (graph, node) = (self.context.graph, self.routes[route].node);
        for order in [Order::Spo, Order::Ops] {
            for edge in graph.scan(order, &[node])? {
                self.budget -= 1;
                self.step(route, cost, edge?)?;
            }
        }
        Ok(())
    }
}
