//! A connected piece of the graph, on its way to being an answer.

use super::Seed;
use crate::{Context, cost};
use pathloom_store::{Result, TermId, Triple};

/// Edges without a cycle, and the seeds that they join.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    /// One for each phrase.
    pub(crate) seeds: Vec<Seed>,
    /// The nodes, each once; one more than the edges.
    pub(crate) nodes: Vec<TermId>,
    /// The edges.
    pub(crate) edges: Vec<Triple>,
    /// What the seeds, the edges and the nodes between edges cost.
    pub(crate) cost: f32,
}

impl Tree {
    pub(crate) fn lone(seed: Seed) -> Self {
        Self { seeds: vec![seed], nodes: vec![seed.node], edges: Vec::new(), cost: seed.cost }
    }

    /// Whether the seeds are at most two edges apart each, with no weak link between them.
    pub(crate) fn is_close(&self) -> bool {
        let tolls = self.cost
            - self.seeds.iter().map(|seed| seed.cost).sum::<f32>()
            - self.edges.len() as f32;
        self.edges.len() + 2 <= 2 * self.seeds.len() && tolls < cost::WINDOW
    }

    pub(crate) fn edges_at(&self, node: TermId) -> impl Iterator<Item = &Triple> {
        self.edges.iter().filter(move |edge| edge.s == node || edge.o == node)
    }

    /// What passing through `node` costs in this tree. `degree` is asked only if it is passed.
    pub(crate) fn toll(
        &self,
        context: &Context<'_>,
        node: TermId,
        degree: impl FnOnce() -> Result<u64>,
    ) -> Result<f32> {
        if self.edges_at(node).count() < 2 {
            return Ok(0.0);
        }
        let as_class = self.edges.iter().any(|edge| edge.o == node && context.classifies(edge.p));
        let is_shared = self.edges_at(node).all(|edge| edge.o == node);
        let shared =
            if as_class { cost::SHARED_CLASS } else { f32::from(is_shared) * cost::SHARED_OBJECT };
        Ok(context.toll(node, degree()?)? + shared)
    }

    /// Whether `node` is in the tree only as the class of others.
    pub(super) fn is_mere_class(&self, context: &Context<'_>, node: TermId) -> bool {
        let gives_class =
            |edge: &Triple| edge.o == node && Some(edge.p) == context.labeler.class_predicate;
        let speaks = self.seeds.iter().any(|seed| seed.evidence.is_some() && seed.node == node);
        self.edges_at(node).next().is_some() && !speaks && self.edges_at(node).all(gives_class)
    }

    /// The nodes, depth first from the first seed, each with the edge by which it is reached.
    pub(super) fn walk(&self) -> Vec<(TermId, Option<Triple>)> {
        let (mut walk, mut open) = (Vec::new(), vec![(self.seeds[0].node, None)]);
        while let Some((node, arrival)) = open.pop() {
            walk.push((node, arrival));
            let onward = self.edges_at(node).filter(|&&edge| Some(edge) != arrival);
            open.extend(
                onward.map(|&edge| (if edge.s == node { edge.o } else { edge.s }, Some(edge))),
            );
        }
        walk
    }

    /// Adds an edge from one of the tree's nodes to a new one, and returns that.
    pub(crate) fn grow(&mut self, edge: Triple) -> TermId {
        let node = if self.nodes.contains(&edge.s) { edge.o } else { edge.s };
        self.nodes.push(node);
        self.edges.push(edge);
        node
    }
}
