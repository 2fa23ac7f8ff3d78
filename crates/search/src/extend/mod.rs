//! Extends a tree to the classes and predicates that the rest of the query names.

mod credit;
mod edges;

use crate::query::{Words, members};
use crate::ranking::{Candidate, Ranking};
use crate::reading::Analysis;
use crate::{Context, cost};
use pathloom_store::{Order, Result, Triple};
use pathloom_text::Role;
use std::collections::VecDeque;

/// The most edges followed from one node with one predicate.
const FAN_OUT: usize = 60;
/// Growing a tree elsewhere than at its newest node. A sentence mostly describes a chain.
const BRANCH: f32 = 0.3;
/// Following an edge against the direction that the words suggest. It only breaks ties.
const BACKWARDS: f32 = 0.12;

/// Extends the trees of one reading.
pub(crate) struct Extender<'a, 'b> {
    pub(crate) context: &'a Context<'b>,
    pub(crate) analysis: &'a Analysis,
    /// A word of the reading's best phrase.
    pub(crate) anchor: usize,
    /// The most edges that no word names on the way to one that a word does.
    pub(crate) detour: usize,
    pub(crate) ranking: &'a mut Ranking,
    pub(crate) budget: &'a mut i64,
}

impl Extender<'_, '_> {
    /// Ranks a joined tree and what can be made of it.
    pub(crate) fn run(&mut self, mut candidate: Candidate) -> Result<()> {
        let evidence = candidate.tree.seeds.iter().filter_map(|seed| seed.evidence);
        for edge in candidate.tree.edges.iter().copied().chain(evidence).collect::<Vec<_>>() {
            self.credit_edge(&mut candidate, edge);
        }
        for edge in candidate.tree.edges.clone() {
            self.credit_parallels(&mut candidate, edge)?;
        }
        for node in candidate.tree.nodes.clone() {
            self.credit_classes(&mut candidate, node)?;
        }
        if self.detour == 0
            && self.analysis.wants_facts(candidate.free)
            && candidate.tree.edges.is_empty()
            && candidate.free & self.analysis.another() == 0
        {
            self.any_fact(&candidate)?;
        }
        self.settle(candidate)
    }

    /// `candidate` with one more edge, paid for and credited.
    fn grown(&mut self, candidate: &Candidate, edge: Triple) -> Result<Candidate> {
        *self.budget -= 6;
        let (mut grown, from) = (
            candidate.clone(),
            if candidate.tree.nodes.contains(&edge.s) { edge.s } else { edge.o },
        );
        let node = grown.tree.grow(edge);
        if grown.tree.edges_at(from).count() == 2 {
            grown.score -=
                grown.tree.toll(self.context, from, || self.context.graph.degree(from))?;
        }
        // Among equals, the better known thing comes first, and a thing before a value.
        let degree =
            if self.context.is_literal(node)? { 0 } else { self.context.graph.degree(node)? };
        grown.score -= 1.0 + 0.1 * cost::obscurity(degree);
        grown.score -= if candidate.tip.is_some_and(|tip| tip != from) { BRANCH } else { 0.0 };
        grown.tip = Some(node);
        self.credit_classes(&mut grown, node)?;
        self.credit_edge(&mut grown, edge);
        self.credit_parallels(&mut grown, edge)?;
        grown.score -= if edge.o == from && self.expects_object(candidate.free & !grown.free) {
            BACKWARDS
        } else {
            0.0
        };
        Ok(grown)
    }

    /// Whether `words` ask for the object of the thing named, as in "X flows into" and "the
    /// father of X". In "what flows into X" they may as well ask for the subject.
    fn expects_object(&self, words: Words) -> bool {
        let before_of =
            |at: usize| self.analysis.query.words.get(at + 1).is_some_and(|next| next.text == "of");
        members(words).any(|at| !self.analysis.is_question || at > self.anchor || before_of(at))
    }

    /// Whether `candidate`, with at least `edges` more edges, could still be among the answers.
    fn is_promising(&self, candidate: &Candidate, edges: f32) -> bool {
        candidate.score + self.analysis.promise(candidate.free) - edges > self.ranking.floor()
    }

    /// Ranks `candidate`, and looks around it, nearest first, for what the free words name.
    fn settle(&mut self, candidate: Candidate) -> Result<()> {
        self.context.check()?;
        self.ranking.offer(self.context, &candidate)?;
        if self.analysis.wanted(candidate.free) == 0 {
            return Ok(());
        }
        let newest_first = candidate.tree.nodes.iter().rev();
        let mut open: VecDeque<_> =
            newest_first.map(|&node| (candidate.clone(), node, 0)).collect();
        let mut nearest = self.detour;
        while let Some((reached, node, detour)) =
            open.pop_front().filter(|&(.., detour)| detour <= nearest)
        {
            if !self.is_promising(&reached, 1.0) || self.context.is_literal(node)? {
                continue;
            }
            for edge in self.edges(&reached, node, detour < nearest)? {
                if *self.budget < 0 {
                    self.context.truncate_if(true);
                    return Ok(());
                }
                let grown = self.grown(&reached, edge)?;
                if grown.free != reached.free {
                    // A rough match nearby does not end the search for a good one a step further.
                    let good =
                        grown.score - reached.score > 0.8 * self.analysis.schema_worth() - 1.5;
                    nearest = nearest.min(detour + usize::from(!good));
                    if self.is_promising(&grown, 0.0) {
                        self.settle(grown)?;
                    }
                } else if let Some(tip) =
                    grown.tip.filter(|_| detour < nearest && self.is_promising(&grown, 1.0))
                {
                    open.push_back((grown, tip, detour + 1));
                }
            }
        }
        Ok(())
    }

    /// Offers a lone node with each of its facts, those of its commonest predicate first.
    fn any_fact(&mut self, candidate: &Candidate) -> Result<()> {
        let (graph, node) = (self.context.graph, candidate.tree.nodes[0]);
        if candidate.score + cost::ANY_FACT - 1.0 <= self.ranking.floor()
            || !candidate.has_phrases()
            || !candidate.named.is_empty()
        {
            return Ok(());
        }
        // "Her films" asks for a list, and "who is she" for a little of everything.
        let wants_list =
            candidate.free & self.analysis.generic() & self.analysis.query.plurals() != 0;
        let (most, later) = if wants_list { (FAN_OUT, 0.0) } else { (3, 0.3) };
        for order in [Order::Spo, Order::Ops] {
            for (predicate, count) in graph.groups(order, &[node])? {
                if self.context.labeler.role(predicate)? != Role::Fact {
                    continue;
                }
                for (rank, edge) in (0..most).zip(graph.scan(order, &[node, predicate])?) {
                    let edge = edge?;
                    if edge.s != edge.o && candidate.tree.seeds[0].evidence != Some(edge) {
                        let mut grown = self.grown(candidate, edge)?;
                        let gain = cost::ANY_FACT
                            - 0.3 / count as f32
                            - if rank > 0 { later } else { 0.0 };
                        grown.score += if grown.free == candidate.free { gain } else { 0.0 };
                        self.ranking.offer(self.context, &grown)?;
                    }
                }
            }
        }
        Ok(())
    }
}
