//! Credits a tree with the words that name its classes and predicates.

use super::Extender;
use crate::answer::MatchKind;
use crate::cost;
use crate::query::{Words, members};
use crate::ranking::Candidate;
use crate::schema::Concept;
use pathloom_store::{Result, TermId, Triple};

/// For each word between the phrase and the word that an edge stands for, less for later edges:
/// the nearest word tends to name the first step.
const DISTANCE: f32 = 0.05;

impl Extender<'_, '_> {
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

    pub(super) fn credit_edge(&self, candidate: &mut Candidate, edge: Triple) {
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
    pub(super) fn credit_parallels(&self, candidate: &mut Candidate, edge: Triple) -> Result<()> {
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

    pub(super) fn credit_classes(&self, candidate: &mut Candidate, node: TermId) -> Result<()> {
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
}
