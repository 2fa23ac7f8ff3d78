//! The best answers so far, without duplicates or padding.

use crate::answer::MatchKind;
use crate::query::Words;
use crate::{Context, Tree};
use pathloom_store::{Result, TermId, Triple};

/// A tree, and the words that it accounts for.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub(crate) tree: Tree,
    /// The words of each seed's phrase; none where the query names only classes and predicates.
    pub(crate) phrases: Vec<Words>,
    /// The classes and predicates that words name.
    pub(crate) named: Vec<(Words, TermId, MatchKind)>,
    /// The statements that give those classes.
    pub(crate) classes: Vec<Triple>,
    /// Edges that words name, and that run beside an edge of the tree.
    pub(crate) parallels: Vec<Triple>,
    /// The words not accounted for.
    pub(crate) free: Words,
    /// The node that was added last in extending the tree.
    pub(crate) tip: Option<TermId>,
    pub(crate) score: f32,
}

impl Candidate {
    pub(crate) fn has_phrases(&self) -> bool {
        !self.phrases.is_empty()
    }

    /// Whether `node` is in the tree only as the class of others.
    pub(crate) fn is_mere_class(&self, context: &Context<'_>, node: TermId) -> bool {
        let gives_class =
            |edge: &Triple| edge.o == node && Some(edge.p) == context.labeler.class_predicate;
        let speaks = self
            .tree
            .seeds
            .iter()
            .any(|seed| seed.evidence.is_some_and(|statement| statement.s == node));
        !self.tree.edges.is_empty() && !speaks && self.tree.edges_at(node).all(gives_class)
    }
}

struct Entry {
    /// What a person would take the answer to be about: its entities, and the values asked for.
    things: Vec<TermId>,
    candidate: Candidate,
}

impl Entry {
    /// Whether `other` adds nothing to this, which is no worse.
    fn makes_needless(&self, other: &Self) -> bool {
        let within = |inner: &Self, outer: &Self| {
            inner.things.iter().all(|thing| outer.things.contains(thing))
        };
        let (own, theirs) = (&self.candidate, &other.candidate);
        own.score >= theirs.score
            && (self.things == other.things
                || own.free & !theirs.free == 0 && (within(self, other) || within(other, self)))
    }
}

pub(crate) struct Ranking {
    limit: usize,
    window: f32,
    entries: Vec<Entry>,
}

impl Ranking {
    pub(crate) fn new(limit: usize, window: f32) -> Self {
        Self { limit, window, entries: Vec::new() }
    }

    /// A new answer has to score more than this.
    pub(crate) fn floor(&self) -> f32 {
        let padding = self
            .entries
            .first()
            .map_or(f32::NEG_INFINITY, |best| best.candidate.score - self.window);
        self.entries.get(self.limit - 1).map_or(padding, |last| last.candidate.score.max(padding))
    }

    pub(crate) fn offer(&mut self, context: &Context<'_>, candidate: &Candidate) -> Result<()> {
        if candidate.score <= self.floor() || !candidate.has_phrases() && candidate.named.is_empty()
        {
            return Ok(());
        }
        let mut things = Vec::new();
        for &node in &candidate.tree.nodes {
            let typed = context.is_literal(node)?
                && candidate.tree.seeds.iter().any(|seed| seed.node == node);
            things.extend((!typed && !candidate.is_mere_class(context, node)).then_some(node));
        }
        things.sort_unstable();
        let entry = Entry { things, candidate: candidate.clone() };
        if self.entries.iter().all(|other| !other.makes_needless(&entry)) {
            self.entries.retain(|other| !entry.makes_needless(other));
            self.entries.insert(
                self.entries.partition_point(|other| other.candidate.score >= candidate.score),
                entry,
            );
        }
        Ok(())
    }

    pub(crate) fn into_candidates(self) -> Vec<Candidate> {
        let padding = self.entries.first().map_or(0.0, |best| best.candidate.score - self.window);
        self.entries
            .into_iter()
            .map(|entry| entry.candidate)
            .take(self.limit)
            .filter(|candidate| candidate.score > padding)
            .collect()
    }
}
