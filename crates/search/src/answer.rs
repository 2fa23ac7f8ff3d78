//! Turns the ranked trees into answers.

use crate::query::members;
use crate::ranking::Candidate;
use crate::reading::Analysis;
use crate::shape::Shape;
use crate::{Context, cost, link_row};
use pathloom_store::{Result, TermId, Triple};

/// What some words matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatchKind {
    /// The text of a literal or an IRI.
    Value,
    /// The name of a class.
    Class,
    /// The name of a predicate.
    Predicate,
}

/// How some of the query's words were read.
#[derive(Clone, Debug)]
pub struct Match {
    /// The words, folded.
    pub words: String,
    /// What they matched.
    pub term: TermId,
    /// As what.
    pub kind: MatchKind,
}

/// A connected piece of the graph that accounts for a query's words.
#[derive(Clone, Debug)]
pub struct Answer {
    /// Between 0 and 1; comparable only within one query.
    pub score: f64,
    /// The IRIs and blank nodes, the first phrase's first, each next to an earlier one.
    pub entities: Vec<TermId>,
    /// The edges that join them, and the statements where words matched.
    pub triples: Vec<Triple>,
    /// In the query's order.
    pub matches: Vec<Match>,
    /// The words that carry meaning and are not accounted for.
    pub unmatched: Vec<String>,
    /// Equal for answers built from the same classes and predicates.
    pub shape: String,
    /// A query for all answers of this shape.
    pub sparql: String,
}

pub(crate) fn present(
    context: &Context<'_>,
    analysis: &Analysis,
    mut candidates: Vec<Candidate>,
) -> Result<Vec<Answer>> {
    candidates.iter_mut().try_for_each(|candidate| link_row::complete(context, candidate))?;
    let shapes = candidates
        .iter()
        .map(|candidate| Shape::of(context, candidate))
        .collect::<Result<Vec<_>>>()?;
    let mut answers: Vec<Answer> = Vec::new();
    for (candidate, shape) in candidates.iter().zip(&shapes) {
        let (name, sparql) =
            match shapes.iter().zip(&answers).find(|(other, _)| other.is_like(shape)) {
                Some((_, earlier)) => (earlier.shape.clone(), earlier.sparql.clone()),
                None => {
                    shape.describe(context, shapes.iter().filter(|other| other.is_like(shape)))?
                }
            };
        let (entities, triples) = contents(context, candidate)?;
        let query = &analysis.query;
        let unmatched =
            members(candidate.free & query.content()).map(|at| query.words[at].text.clone());
        let unmatched = unmatched.chain(query.ignored.iter().take(100).cloned()).collect();
        let (score, matches) = (score(analysis, candidate), matches(analysis, candidate));
        answers.push(Answer { score, entities, triples, matches, unmatched, shape: name, sparql });
    }
    Ok(answers)
}

/// Maps the points to the range from 0 to 1, by how far they fall short of every word's worth.
fn score(analysis: &Analysis, candidate: &Candidate) -> f64 {
    let content = analysis.query.content().count_ones() as f32;
    let most = analysis.schema_worth() * content
        + cost::FUNCTION_WORD * (analysis.query.words.len() as f32 - content);
    let shortfall = f64::from(most - candidate.score);
    (1e4 / (1.0 + ((shortfall - 12.0) / 5.0).exp())).round() / 1e4
}

fn contents(context: &Context<'_>, candidate: &Candidate) -> Result<(Vec<TermId>, Vec<Triple>)> {
    let (tree, mut entities, mut triples) = (&candidate.tree, Vec::new(), Vec::new());
    let mut open = vec![(tree.seeds[0].node, None)];
    while let Some((node, arrival)) = open.pop() {
        entities.extend(
            (!context.is_literal(node)? && !candidate.is_mere_class(context, node)).then_some(node),
        );
        let statements = tree
            .seeds
            .iter()
            .filter_map(|seed| seed.evidence)
            .chain(candidate.classes.iter().chain(&candidate.parallels).copied());
        for triple in arrival.into_iter().chain(statements.filter(|statement| statement.s == node))
        {
            triples.extend((!triples.contains(&triple)).then_some(triple));
        }
        let onward = tree.edges_at(node).filter(|&&edge| Some(edge) != arrival);
        open.extend(onward.map(|&edge| (if edge.s == node { edge.o } else { edge.s }, Some(edge))));
    }
    Ok((entities, triples))
}

fn matches(analysis: &Analysis, candidate: &Candidate) -> Vec<Match> {
    let values = candidate
        .phrases
        .iter()
        .zip(&candidate.tree.seeds)
        .map(|(&words, seed)| (words, seed.term(), MatchKind::Value));
    let mut matches: Vec<_> = values.chain(candidate.named.iter().copied()).collect();
    matches.sort_by_key(|(words, ..)| words.trailing_zeros());
    matches
        .into_iter()
        .map(|(words, term, kind)| Match { words: analysis.query.spell(words), term, kind })
        .collect()
}
