//! The first routes, read from the matrix.
//!
//! A seed's row gives the full-paths through it, and each of their columns gives all the nodes
//! above and below it at once, however far. Two seeds are joined when one path holds both, or
//! when a path of each holds the same node. These trees are often the best, and always give the
//! frontier a bound to stop at.

use super::Join;
use super::routes::RouteId;
use pathloom_paths::PathId;
use pathloom_store::{Result, TermId};

/// The best this many seeds of each phrase are looked up in the matrix.
const SEEDS: usize = 4;
/// A longer row is not read whole, but only intersected with other rows.
const SHORT_ROW: u64 = 64;
/// The most steps in intersecting two rows.
const SEEKS: usize = 64;

impl Join<'_, '_> {
    pub(super) fn along_paths(&mut self, starts: &[Vec<RouteId>]) -> Result<()> {
        let matrix = self.context.matrix;
        let mut long_rows: Vec<RouteId> = Vec::new();
        for &start in starts.iter().flat_map(|starts| starts.iter().take(SEEDS)) {
            let route = self.routes[start];
            if matrix.most_through(route.node)? <= SHORT_ROW {
                matrix.through(route.node)?.try_for_each(|path| self.follow(start, path?))?;
                continue;
            }
            for &other in &long_rows {
                if self.routes[other].group != route.group {
                    self.shared_paths(route.node, self.routes[other].node)?
                        .into_iter()
                        .try_for_each(|path| self.follow(start, path))?;
                }
            }
            long_rows.push(start);
        }
        Ok(())
    }

    /// Some of the paths that hold both nodes.
    fn shared_paths(&mut self, a: TermId, b: TermId) -> Result<Vec<u64>> {
        let (mut first, mut second) =
            (self.context.matrix.through(a)?, self.context.matrix.through(b)?);
        let (mut shared, mut target) = (Vec::new(), 0);
        for _ in 0..SEEKS {
            self.budget -= 2;
            let Some(path) = first.seek(target)? else { break };
            let Some(other) = second.seek(path)? else { break };
            shared.extend((path == other).then_some(path));
            target = other.max(path + 1);
        }
        Ok(shared)
    }

    /// Lays routes from a seed to both ends of a full-path through it.
    fn follow(&mut self, start: RouteId, id: u64) -> Result<()> {
        let matrix = self.context.matrix;
        let (_, path) = matrix.listed_path(id)?;
        let before =
            usize::from(matrix.position(self.routes[start].node, PathId(id))?.unwrap_or(1) - 1);
        self.budget -= path.nodes.len() as i64;
        let (down, up): (Vec<_>, Vec<_>) =
            (path.triples().skip(before).collect(), path.triples().take(before).rev().collect());
        for edges in [down, up] {
            let mut route = start;
            for edge in edges {
                let cost = self.onward_cost(route)?;
                let Some(next) = self.step(route, cost, edge)? else { break };
                route = next;
            }
        }
        Ok(())
    }
}
