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

use crate::names::{Seed, Tree};
use crate::{Context, cost};
use meeting::Best;
use pathloom_store::{Result, TermId};
use routes::Routes;

/// Which trees are wanted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    /// At most this many.
    pub(crate) count: usize,
    /// None that costs more than this.
    pub(crate) ceiling: f32,
    /// None that costs this much more than the cheapest.
    pub(crate) window: f32,
}

struct Join<'a, 'b> {
    context: &'a Context<'b>,
    groups: &'a [Vec<Seed>],
    routes: Routes,
    best: Best,
    most_edges: usize,
    /// The predicate of the last edge, and whether it may connect things.
    last_predicate: (TermId, bool),
    /// The edges, cells and meetings that may still be looked at.
    budget: i64,
}

/// The cheapest trees, in order, with a seed from each of `groups`, which are sorted by cost.
/// Spends from `budget`.
pub(crate) fn join(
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
    let mut join = Join {
        context,
        groups,
        routes,
        best,
        most_edges,
        last_predicate: Default::default(),
        budget: *budget,
    };
    let starts = join.plant()?;
    join.along_paths(&starts)?;
    join.spread()?;
    *budget = join.budget;
    Ok(join.best.into_trees())
}
