//! The join against a search through every set of edges.

use crate::fixture::{Fixture, seeded};
use pathloom::SearchOptions;
use pathloom_search::cost;
use proptest::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

const NAMES: [&str; 3] = ["amber falcon", "cobalt otter", "ivory walrus"];
const ROUNDING: f32 = 1e-3;

/// From, predicate, to.
type Edge = (u8, u8, u8);

struct Graph {
    edges: Vec<Edge>,
    /// For each name, the nodes that bear it.
    bearers: Vec<BTreeSet<u8>>,
}

impl Graph {
    fn degree(&self, node: u8) -> u64 {
        let edges = self
            .edges
            .iter()
            .map(|&(s, _, o)| u64::from(s == node) + u64::from(o == node))
            .sum::<u64>();
        1 + edges + self.bearers.iter().filter(|nodes| nodes.contains(&node)).count() as u64
    }

    /// Whether the predicates are each other's inverse, so that only one of them connects.
    fn has_twins(&self) -> bool {
        let pairs = |p: u8| self.edges.iter().filter(move |edge| edge.1 == p);
        BTreeSet::from_iter(pairs(0).map(|&(s, _, o)| (s, o)))
            == pairs(1).map(|&(s, _, o)| (o, s)).collect()
    }

    fn prominence(&self, node: u8) -> f32 {
        let incoming = self.edges.iter().filter(|edge| edge.2 == node).count() as f32;
        incoming + (self.degree(node) as f32 - incoming) / 8.0
    }

    /// The least cost of these edges as an answer, if they are a minimal tree with every name.
    fn cost(&self, nodes: &BTreeSet<u8>, edges: &[Edge]) -> Option<f32> {
        let mut reached = BTreeSet::from([*nodes.first()?]);
        for &(s, _, o) in edges.iter().cycle().take(edges.len() * edges.len()) {
            if reached.contains(&s) || reached.contains(&o) {
                reached.extend([s, o]);
            }
        }
        if reached != *nodes
            || nodes.len() != edges.len() + 1
            || edges.len() > cost::EDGES + 2 * (self.bearers.len() - 2)
        {
            return None;
        }
        let is_inner =
            |node: &&u8| edges.iter().filter(|&&(s, _, o)| s == **node || o == **node).count() > 1;
        let shared = |node: u8| {
            if edges.iter().all(|edge| edge.0 != node) { cost::SHARED_OBJECT } else { 0.0 }
        };
        let mut choices = vec![Vec::new()];
        for bearers in &self.bearers {
            choices = choices
                .iter()
                .flat_map(|seeds| {
                    bearers.intersection(nodes).map(|&node| [&seeds[..], &[node]].concat())
                })
                .collect();
        }
        let minimal = choices
            .into_iter()
            .filter(|seeds| nodes.iter().all(|node| is_inner(&node) || seeds.contains(node)));
        let seeds = minimal
            .map(|seeds| {
                seeds.iter().map(|&node| cost::obscurity(self.prominence(node))).sum::<f32>()
            })
            .min_by(f32::total_cmp)?;
        Some(
            seeds
                + edges.len() as f32
                + nodes
                    .iter()
                    .filter(is_inner)
                    .map(|&node| cost::crowding(self.degree(node), 9) + shared(node))
                    .sum::<f32>(),
        )
    }

    /// The least cost of each set of nodes that some tree has.
    fn trees(&self) -> BTreeMap<BTreeSet<u8>, f32> {
        let subset = |mask: u32| {
            self.edges
                .iter()
                .enumerate()
                .filter(|(at, _)| mask >> at & 1 == 1)
                .map(|(_, &edge)| edge)
                .collect::<Vec<_>>()
        };
        let joined = (1..1 << self.edges.len())
            .map(subset)
            .map(|edges| (edges.iter().flat_map(|&(s, _, o)| [s, o]).collect(), edges));
        let mut trees = BTreeMap::new();
        for (nodes, edges) in
            joined.chain(self.bearers[0].iter().map(|&node| (BTreeSet::from([node]), Vec::new())))
        {
            if let Some(cost) = self.cost(&nodes, &edges) {
                trees
                    .entry(nodes)
                    .and_modify(|least: &mut f32| *least = least.min(cost))
                    .or_insert(cost);
            }
        }
        trees
    }

    fn statements(&self) -> BTreeSet<String> {
        let edges = self
            .edges
            .iter()
            .map(|(s, p, o)| format!("<http://e/{s}> <http://e/p{p}> <http://e/{o}> ."));
        // Each node has a literal of its own, so that none is a link.
        let name = |node, name| format!("<http://e/{node}> <http://e/name> \"{name}\"@x-n{node} .");
        // A label makes each node a thing.
        let labels = (0..9).map(|node| format!("<http://e/{node}> <http://e/title> \"{node}\" ."));
        edges
            .chain(labels)
            .chain(
                self.bearers
                    .iter()
                    .zip(NAMES)
                    .flat_map(|(nodes, text)| nodes.iter().map(move |node| name(node, text))),
            )
            .collect()
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_answers_are_the_cheapest_trees(
        edges in prop::collection::btree_set((0..9u8, 0..2u8, 0..9u8), 5..13),
        bearers in prop::collection::vec(prop::collection::btree_set(0..9u8, 1..3), 2..4),
    ) {
        let graph = Graph { edges: edges.into_iter().collect(), bearers };
        prop_assume!(!graph.has_twins());
        let (statements, trees) = (graph.statements(), graph.trees());
        let mut options = SearchOptions::default();
        options.limit = 50;
        let result = Fixture::new(&String::from_iter(statements.clone())).now().search(&NAMES[..graph.bearers.len()].join(" "), &options).unwrap();
        prop_assert!(!result.truncated && !result.answers.is_empty(), "{:?}", result.result);
        let mut found: Vec<BTreeSet<u8>> = Vec::new();
        for answer in &result.answers {
            prop_assert!(answer.triples.iter().all(|triple| statements.contains(&(triple.join(" ") + " ."))));
            prop_assert_eq!(answer.unmatched.is_empty(), !trees.is_empty());
            found.push(answer.entities.iter().map(|entity| entity.as_bytes()[10] - b'0').collect());
        }
        if let Some(least) = trees.values().copied().min_by(f32::total_cmp) {
            // The trees that are rows of the result come first, and then the others, each in order.
            let costs: Vec<_> = found.iter().map(|nodes| trees[nodes]).collect();
            prop_assert!(costs[0] <= least + ROUNDING && costs.chunk_by(|a, b| *a <= b + ROUNDING).count() <= 2, "{:?} {:?}", found, trees);
            prop_assert!(costs.iter().all(|&cost| cost <= least + cost::WINDOW + ROUNDING));
            prop_assert_eq!(BTreeSet::from_iter(&found).len(), found.len());
            for (nodes, cost) in trees.iter().filter(|(_, cost)| **cost < least + cost::WINDOW - ROUNDING) {
                let stands_in = |(other, its): (&BTreeSet<u8>, &f32)| other != nodes && *its <= cost + ROUNDING && (other.is_subset(nodes) || other.is_superset(nodes));
                prop_assert!(found.contains(nodes) || trees.iter().any(stands_in), "{:?} is not in {:?}", nodes, found);
            }
        }
    }
}
