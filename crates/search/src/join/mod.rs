//! Joins one seed of each phrase into the cheapest trees.
//!
//! Routes spread from each phrase's seeds, along edges and against them. Wherever routes of all
//! phrases meet, their union is a tree. The matrix lays the first routes, along whole full-paths
//! (`along_paths`); the rest grow an edge at a time, cheapest first (`frontier`), until no
//! tree that is still unseen can be among the best.

mod along_paths;
mod frontier;
mod meeting;
mod routes;

use crate::{Context, Seed, Tree, cost};
use meeting::Best;
use pathloom_store::Result;
use routes::Routes;

/// Which trees are wanted.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// At most this many.
    pub count: usize,
    /// None that costs more than this.
    pub ceiling: f32,
    /// None that costs this much more than the cheapest.
    pub window: f32,
    /// Whether trees over the same nodes count apart when their edges differ.
    pub edges_matter: bool,
}

struct Join<'a, 'b> {
    context: &'a Context<'b>,
    groups: &'a [Vec<Seed>],
    routes: Routes,
    best: Best,
    most_edges: usize,
    /// The edges, cells and meetings that may still be looked at.
    budget: i64,
}

/// The cheapest trees, in order, with a seed from each of `groups`, which are sorted by cost.
/// Spends from `budget`.
pub fn join(
    context: &Context<'_>,
    groups: &[Vec<Seed>],
    goal: Goal,
    budget: &mut i64,
) -> Result<Vec<Tree>> {
    if groups.iter().any(Vec::is_empty) {
        return Ok(Vec::new());
    }
    let routes = Routes::new(groups.len(), goal.count.clamp(8, 32));
    let most_edges = cost::EDGES + 2 * groups.len().saturating_sub(2);
    let best = Best::new(goal, groups.iter().map(|seeds| seeds[0].cost).sum());
    let mut join = Join { context, groups, routes, best, most_edges, budget: *budget };
    let starts = join.plant()?;
    join.along_paths(&starts)?;
    join.spread()?;
    *budget = join.budget;
    Ok(join.best.into_trees())
}
