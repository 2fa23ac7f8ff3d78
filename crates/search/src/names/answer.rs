//! Turns the trees of a reading that is only names into answers.

use super::shape::Shape;
use super::{Names, Tree};
use crate::Context;
use crate::mention::Mentions;
use crate::result::{Answer, Match, MatchKind, likelihood};
use crate::words::query::words_in;
use pathloom_store::{Result, TermId, Triple};

impl Names {
    /// An answer for each of some of the trees, by their places. `score` is the reading's.
    pub(crate) fn answers(
        &self,
        context: &Context<'_>,
        mentions: &Mentions,
        places: &[usize],
        score: f32,
    ) -> Result<Vec<Answer>> {
        let shapes = places
            .iter()
            .map(|&at| Shape::of(context, &self.trees[at]))
            .collect::<Result<Vec<_>>>()?;
        let (mut answers, mut behind) = (Vec::<Answer>::new(), 0.0f32);
        for (tree, shape) in places.iter().map(|&at| &self.trees[at]).zip(&shapes) {
            let (name, sparql) =
                match shapes.iter().zip(&answers).find(|(other, _)| other.is_like(shape)) {
                    Some((_, earlier)) => (earlier.shape.clone(), earlier.sparql.clone()),
                    None => shape
                        .describe(context, shapes.iter().filter(|other| other.is_like(shape)))?,
                };
            let found = |(&phrase, seed): (&usize, &super::Seed)| Match {
                words: mentions.query.spell(words_in(&mentions.probes[phrase].0)),
                term: seed.term(),
                kind: MatchKind::Value,
            };
            let ((entities, triples), matches) = (
                contents(context, tree)?,
                self.phrases.iter().zip(&tree.seeds).map(found).collect(),
            );
            behind = behind.max(tree.cost - self.trees[0].cost);
            let (score, unmatched) =
                (likelihood(score - behind), mentions.unmatched(self.used, &[]));
            answers.push(Answer {
                score,
                entities,
                triples,
                matches,
                unmatched,
                shape: name,
                sparql,
            });
        }
        Ok(answers)
    }
}

fn contents(context: &Context<'_>, tree: &Tree) -> Result<(Vec<TermId>, Vec<Triple>)> {
    let (mut entities, mut triples) = (Vec::new(), Vec::new());
    for (node, arrival) in tree.walk() {
        let statements =
            tree.seeds.iter().filter(|seed| seed.node == node).flat_map(|seed| seed.statements());
        let holders = statements.clone().map(|statement| statement.s);
        for node in [node].into_iter().chain(holders) {
            entities.extend(
                (!entities.contains(&node)
                    && !context.is_literal(node)?
                    && !tree.is_mere_class(context, node))
                .then_some(node),
            );
        }
        for triple in arrival.into_iter().chain(statements) {
            triples.extend((!triples.contains(&triple)).then_some(triple));
        }
    }
    Ok((entities, triples))
}
