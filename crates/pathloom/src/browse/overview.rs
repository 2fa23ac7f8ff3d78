//! What a graph holds, at a glance.

use crate::labels::Speller;
use crate::{Labels, Result, Snapshot, Stats};
use pathloom_outline::Labeler;
use pathloom_store::{Order, TermId};
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// The most classes, and the most predicates, that are listed.
const LISTED: usize = 200;
/// Classes are looked for among this many `rdf:type` statements, and past that in a sample.
const TYPINGS: usize = 2_000_000;
/// The size of a sample of the nodes.
const SAMPLE: u32 = 20_000;

/// A graph at a glance.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Overview {
    /// Its counts.
    pub stats: Stats,
    /// The 200 largest classes, with their numbers of members.
    pub classes: Vec<TermCount>,
    /// The 200 commonest predicates, with their numbers of triples.
    pub predicates: Vec<TermCount>,
    /// Searches drawn from the graph, each of which has an answer.
    pub examples: Vec<String>,
    /// The IRI of each prefix.
    pub prefixes: BTreeMap<String, String>,
    /// The text to show for each term.
    pub labels: Labels,
}

/// A term, and how often it is used.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct TermCount {
    /// The term.
    pub term: String,
    /// How often.
    pub count: u64,
}

impl Snapshot {
    /// The graph at a glance. Counts are exact, but among more than two million `rdf:type`
    /// statements a small class may be overlooked. It runs dozens of searches, so keep the result.
    pub fn overview(&self) -> Result<Overview> {
        let (labeler, mut speller) = (self.labeler()?, Speller::new(self)?);
        let examples = super::examples::draw(self)?;
        let classes = class_sizes(&self.graph, &labeler)?;
        let classes = commonest(classes, &mut speller)?;
        let predicates = commonest(self.graph.groups(Order::Pso, &[])?, &mut speller)?;
        let prefixes = self.prefixes();
        let prefixes = prefixes.iter().map(|(name, iri)| (name.into(), iri.into())).collect();
        let (stats, labels) = (self.stats()?, speller.take_labels());
        Ok(Overview { stats, classes, predicates, examples, prefixes, labels })
    }
}

/// Terms at even steps through those that can have edges of their own.
pub(super) fn sample(graph: &pathloom_store::Snapshot) -> impl Iterator<Item = TermId> {
    let terms = graph.base.info().terms.literals..graph.term_count();
    let step = (terms.end - terms.start) / SAMPLE + 1;
    terms.step_by(step as usize).map(TermId)
}

fn class_sizes(
    graph: &pathloom_store::Snapshot,
    labeler: &Labeler<'_>,
) -> Result<Vec<(TermId, u64)>> {
    let Some(typed) = labeler.class_predicate else { return Ok(Vec::new()) };
    let mut classes = BTreeSet::new();
    for triple in graph.scan(Order::Pso, &[typed])?.take(TYPINGS) {
        classes.insert(triple?.o);
    }
    if graph.size(Order::Pso, &[typed])? > TYPINGS as u64 {
        for node in sample(graph) {
            classes.extend(labeler.classes(node)?);
        }
    }
    classes.into_iter().map(|class| Ok((class, graph.size(Order::Ops, &[class, typed])?))).collect()
}

fn commonest(mut counts: Vec<(TermId, u64)>, speller: &mut Speller<'_>) -> Result<Vec<TermCount>> {
    counts.sort_unstable_by_key(|&(term, count)| (Reverse(count), term));
    let listed = counts.into_iter().take(LISTED);
    listed.map(|(term, count)| Ok(TermCount { term: speller.term(term)?, count })).collect()
}
