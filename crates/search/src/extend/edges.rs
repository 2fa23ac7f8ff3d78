//! Chooses the edges by which a tree may grow.

use super::{Extender, FAN_OUT};
use crate::query::Words;
use crate::ranking::Candidate;
use pathloom_store::{Order, Result, TermId, Triple};
use pathloom_text::Role;

/// The most edges that are looked through for the members of a class.
const SIFTED: usize = 2000;

impl Extender<'_, '_> {
    /// The edges at `node` that lead out of the tree: those that a free word names, and then,
    /// if a class or a `detour` is wanted, those to other things.
    pub(super) fn edges(
        &mut self,
        candidate: &Candidate,
        node: TermId,
        detour: bool,
    ) -> Result<Vec<Triple>> {
        let (graph, schema) = (self.context.graph, &self.analysis.schema);
        let wants_class =
            schema.0.iter().any(|concept| concept.is_class && concept.words & candidate.free != 0);
        let (mut named, mut others) = (Vec::new(), Vec::new());
        for order in [Order::Spo, Order::Ops] {
            for (predicate, count) in graph.groups(order, &[node])? {
                *self.budget -= 1;
                let is_twin = candidate.free & self.analysis.another() != 0
                    && candidate.tree.edges_at(node).any(|edge| edge.p == predicate);
                let is_named = is_twin
                    || schema
                        .get(predicate)
                        .is_some_and(|concept| concept.words & candidate.free != 0);
                if !is_named
                    && (!(detour || wants_class)
                        || self.context.labeler.role(predicate)? != Role::Fact)
                {
                    continue;
                }
                self.context.truncate_if(is_named && count > FAN_OUT as u64);
                let mut edges = Vec::new();
                if wants_class && count > FAN_OUT as u64 {
                    edges =
                        self.edges_to_members(candidate.free, order, [node, predicate], count)?;
                }
                if edges.is_empty() {
                    edges = graph
                        .scan(order, &[node, predicate])?
                        .take(FAN_OUT)
                        .collect::<Result<_>>()?;
                }
                for edge in edges {
                    let end = if order == Order::Spo { edge.o } else { edge.s };
                    if !candidate.tree.nodes.contains(&end)
                        && (is_named || !self.context.is_literal(end)?)
                    {
                        if is_named { named.push(edge) } else { others.push(edge) }
                    }
                }
            }
        }
        named.append(&mut others);
        Ok(named)
    }

    /// Of the `count` edges of a node with one predicate, too many to follow, some that lead to a
    /// member of a class that the words `free` name. The shorter of the two lists is read.
    fn edges_to_members(
        &mut self,
        free: Words,
        order: Order,
        [node, p]: [TermId; 2],
        count: u64,
    ) -> Result<Vec<Triple>> {
        let (graph, mut edges) = (self.context.graph, Vec::new());
        let Some(a) = self.context.labeler.class_predicate else { return Ok(edges) };
        let edge = |end| {
            if order == Order::Spo {
                Triple { s: node, p, o: end }
            } else {
                Triple { s: end, p, o: node }
            }
        };
        for class in
            self.analysis.schema.0.iter().filter(|class| class.is_class && class.words & free != 0)
        {
            let by_class = self.context.members(class.term)? < count;
            let listed = if by_class {
                graph.scan(Order::Ops, &[class.term, a])?
            } else {
                graph.scan(order, &[node, p])?
            };
            for triple in listed.take(SIFTED) {
                if edges.len() == FAN_OUT || *self.budget < 0 {
                    break;
                }
                *self.budget -= 1;
                let triple = triple?;
                let end = if by_class || order == Order::Ops { triple.s } else { triple.o };
                let other =
                    if by_class { edge(end) } else { Triple { s: end, p: a, o: class.term } };
                edges.extend(graph.contains(other)?.then(|| edge(end)));
            }
        }
        Ok(edges)
    }
}
