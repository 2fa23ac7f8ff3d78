//! Makes trees where routes meet, and keeps the cheapest.

use super::routes::Route;
use super::{Goal, Join};
use crate::names::Tree;
use pathloom_store::Result;

/// Costs closer than this are equal.
const ROUNDING: f32 = 1e-4;

/// The cheapest trees so far, in order.
pub(super) struct Best {
    goal: Goal,
    /// What the cheapest seeds cost together, from which routes count their costs.
    origin: f32,
    trees: Vec<Tree>,
    bound: f32,
}

impl Best {
    pub(super) fn new(goal: Goal, origin: f32) -> Self {
        Self { goal, origin, trees: Vec::new(), bound: goal.ceiling - origin + ROUNDING }
    }

    /// A tree has to cost at most this, counted as routes count, to be kept.
    pub(super) fn bound(&self) -> f32 {
        self.bound
    }

    fn offer(&mut self, tree: Tree) {
        if tree.cost - self.origin > self.bound {
            return;
        }
        let same = |other: &Tree| other.nodes == tree.nodes;
        match self.trees.iter().position(same) {
            Some(at) if self.trees[at].cost <= tree.cost + ROUNDING => return,
            Some(at) => drop(self.trees.remove(at)),
            None => {}
        }
        self.trees.insert(self.trees.partition_point(|other| other.cost <= tree.cost), tree);
        let worst = self.trees[0].cost + self.goal.window + ROUNDING;
        self.trees
            .truncate(self.trees.partition_point(|tree| tree.cost <= worst).min(self.goal.count));
        let last = self
            .trees
            .last()
            .filter(|_| self.trees.len() == self.goal.count)
            .map_or(worst, |last| last.cost - ROUNDING);
        self.bound = self.bound.min(last - self.origin);
    }

    pub(super) fn has_close_tree(&self) -> bool {
        self.trees.first().is_some_and(Tree::is_close)
    }

    pub(super) fn into_trees(self) -> Vec<Tree> {
        self.trees
    }
}

impl Join<'_, '_> {
    /// Tries a new route with each choice of the other groups' routes to its end.
    pub(super) fn meet(&mut self, route: Route) -> Result<()> {
        let mut choices = vec![Vec::new(); self.groups.len()];
        for other in self
            .routes
            .at(route.node)
            .map(|id| self.routes[id])
            .filter(|other| other.group != route.group)
        {
            choices[usize::from(other.group)].push(other);
        }
        choices[usize::from(route.group)].push(route);
        let most = if choices.len() > 3 { 2 } else { usize::MAX };
        for routes in &mut choices {
            routes.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            routes.truncate(most);
        }
        let toll = self.context.crowding(route.degree.unwrap_or_default().into());
        self.choose(&choices, &mut Vec::new(), toll)
    }

    fn choose(&mut self, choices: &[Vec<Route>], chosen: &mut Vec<Route>, toll: f32) -> Result<()> {
        let Some(routes) = choices.get(chosen.len()) else {
            // Two routes that make a path share nothing but its middle, so their costs add up.
            if let [a, b] = chosen.as_slice() {
                let middle = if a.length.min(b.length) > 0 {
                    toll + self.surcharge(a)?.max(self.surcharge(b)?)
                } else {
                    0.0
                };
                if a.cost + b.cost + middle > self.best.bound() {
                    return Ok(());
                }
            }
            self.budget -= 8;
            return self
                .unite(chosen)
                .map(|tree| tree.into_iter().for_each(|tree| self.best.offer(tree)));
        };
        for route in routes {
            if route.cost > self.best.bound() || self.budget < 0 && chosen.len() > 1 {
                break;
            }
            chosen.push(*route);
            self.choose(choices, chosen, toll)?;
            chosen.pop();
        }
        Ok(())
    }

    /// The union of routes with one end, if it is a tree in which every leaf is a seed.
    fn unite(&self, routes: &[Route]) -> Result<Option<Tree>> {
        let steps = || routes.iter().flat_map(|route| self.routes.back(route));
        let mut nodes: Vec<_> = steps().map(|step| step.node).collect();
        let mut edges: Vec<_> = steps().filter_map(|step| self.routes.last_edge(step)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        edges.sort_unstable();
        edges.dedup();
        if nodes.len() != edges.len() + 1 || edges.len() > self.most_edges {
            return Ok(None);
        }
        let seeds: Vec<_> = routes
            .iter()
            .zip(self.groups)
            .map(|(route, seeds)| seeds[usize::from(route.seed)])
            .collect();
        let lengths = edges.iter().map(|edge| self.context.edge_cost(edge.p));
        let cost = lengths.chain(seeds.iter().map(|seed| seed.cost)).sum::<f32>();
        let mut tree = Tree { seeds, nodes, edges, cost };
        let end = routes[0].node;
        let dangles =
            tree.edges_at(end).count() == 1 && tree.seeds.iter().all(|seed| seed.node != end);
        if dangles
            || cost - self.best.origin > self.best.bound()
            || tree.edges.is_empty() && self.context.is_literal(end)?
        {
            return Ok(None);
        }
        let toll = |&node| tree.toll(self.context, node, || self.context.graph.degree(node));
        tree.cost += tree.nodes.iter().map(toll).sum::<Result<f32>>()?;
        Ok(Some(tree))
    }
}
