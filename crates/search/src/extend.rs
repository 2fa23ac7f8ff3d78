//! Extends a tree to the classes and predicates that the rest of the query names.

use crate::answer::MatchKind;
use crate::query::{Words, members};
use crate::ranking::{Candidate, Ranking};
use crate::reading::Analysis;
use crate::schema::Concept;
use crate::{Context, cost};
use pathloom_store::{Order, Result, TermId, Triple};
use pathloom_text::Role;
use std::collections::VecDeque;

/// The most edges followed from one node with one predicate.
const FAN_OUT: usize = 60;
/// The most of those that are looked through for the members of a class.
const SIFTED: usize = 2000;
/// Growing a tree elsewhere than at its newest node. A sentence mostly describes a chain.
const BRANCH: f32 = 0.3;
/// Following an edge against the direction that the words suggest. It only breaks ties.
const BACKWARDS: f32 = 0.12;
/// For each word between the phrase and the word that an edge stands for, less for later edges:
/// the nearest word tends to name the first step.
const DISTANCE: f32 = 0.05;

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

    fn take(
        &self,
        candidate: &mut Candidate,
        concept: &Concept,
        kind: MatchKind,
        free: Words,
    ) -> bool {
        let Some((words, gain)) = concept.cover(free, self.anchor, self.analysis.schema_worth())
        else {
            return false;
        };
        let distance = members(words).map(|at| at.abs_diff(self.anchor)).min().unwrap_or(0) as f32;
        candidate.score += gain - DISTANCE * distance / (1 + candidate.named.len()) as f32;
        candidate.free &= !words;
        candidate.named.push((words, concept.term, kind));
        true
    }

    fn credit_edge(&self, candidate: &mut Candidate, edge: Triple) {
        // A word that names a class too is left for a node, which would be the thing meant.
        let classes = self.analysis.schema.0.iter().filter(|other| other.is_class);
        let asked = classes.fold(0, |words, other| words | other.words) & self.analysis.asked();
        if let Some(concept) = self.analysis.schema.get(edge.p) {
            self.take(candidate, concept, MatchKind::Predicate, candidate.free & !asked);
        }
        let twin = |other: &Triple| {
            *other != edge && other.p == edge.p && (other.s == edge.s || other.o == edge.o)
        };
        let another = candidate.free & self.analysis.another();
        if another != 0 && candidate.tree.edges.iter().any(twin) {
            candidate.score += self.analysis.schema_worth();
            candidate.free &= !another;
        }
    }

    /// Words side by side, as in "wrote and directed", may name two edges with the same ends.
    fn credit_parallels(&self, candidate: &mut Candidate, edge: Triple) -> Result<()> {
        let named = candidate
            .named
            .iter()
            .filter(|&&(_, term, _)| term == edge.p)
            .fold(0, |all, (words, ..)| all | words);
        let and = self.analysis.query.select(|word| word.text == "and");
        let beside = |words: Words| words << 1 | words >> 1;
        let near = (if self.analysis.is_question { 0 } else { beside(named) }
            | beside(beside(named) & and))
            & candidate.free;
        for concept in self
            .analysis
            .schema
            .0
            .iter()
            .filter(|concept| concept.term != edge.p && concept.words & near != 0)
        {
            let parallel = Triple { p: concept.term, ..edge };
            if self.context.graph.contains(parallel)?
                && self.take(candidate, concept, MatchKind::Predicate, candidate.free & near)
            {
                candidate.parallels.push(parallel);
            }
        }
        Ok(())
    }

    fn credit_classes(&self, candidate: &mut Candidate, node: TermId) -> Result<()> {
        let wanted = |concept: &Concept| concept.is_class && concept.words & candidate.free != 0;
        let Some(p) = self
            .context
            .labeler
            .class_predicate
            .filter(|_| self.analysis.schema.0.iter().any(wanted))
        else {
            return Ok(());
        };
        // What a question asks for is not the thing that it names.
        let seed = candidate.tree.seeds.iter().find(|seed| seed.node == node);
        let (given, free) =
            (seed.filter(|_| candidate.has_phrases()).map(|seed| seed.cost), candidate.free);
        let barred = if given.is_some() { self.analysis.asked() } else { 0 };
        for class in self.context.labeler.classes(node)? {
            if let Some(concept) = self.analysis.schema.get(class)
                && self.take(candidate, concept, MatchKind::Class, candidate.free & !barred)
            {
                candidate.classes.push(Triple { s: node, p, o: class });
            }
        }

        if let Some(paid) =
            given.filter(|_| free & !candidate.free & self.analysis.query.plurals() != 0)
        {
            candidate.score -= 0.8 * (cost::NAMED_FOR_PLURAL - paid).max(0.0);
        }
        Ok(())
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

    /// The edges at `node` that lead out of the tree: those that a free word names, and then,
    /// if a class or a `detour` is wanted, those to other things.
    fn edges(&mut self, candidate: &Candidate, node: TermId, detour: bool) -> Result<Vec<Triple>> {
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
