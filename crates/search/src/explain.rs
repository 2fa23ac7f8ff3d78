//! How a query came to be read as it was.

use crate::mention::{Meaning, Mentions};
use crate::rank::Candidate;
use crate::{Context, FEATURES};
use pathloom_store::Result;

/// The mentions and the readings of one query.
#[derive(Debug)]
pub struct Explanation {
    /// In the order of their words, and then the best first.
    pub mentions: Vec<ExplainedMention>,
    /// The best first.
    pub readings: Vec<ExplainedReading>,
}

/// What some words may mean.
#[derive(Debug)]
pub struct ExplainedMention {
    /// The words.
    pub words: String,
    /// "kind", "relation", "thing", "value" or "operator".
    pub sort: &'static str,
    /// Which one.
    pub meaning: String,
    /// What it adds to a reading's score.
    pub score: f32,
}

/// A reading, and what its score is made of.
#[derive(Debug)]
pub struct ExplainedReading {
    /// Its id.
    pub id: String,
    /// In plain words.
    pub reading: String,
    /// The sum of the features' amounts times their weights.
    pub score: f32,
    /// Each feature's name, amount and weight.
    pub features: Vec<(&'static str, f32, f32)>,
}

impl Explanation {
    pub(crate) fn of(
        context: &Context<'_>,
        mentions: &Mentions,
        readings: &[(&Candidate, String)],
    ) -> Result<Self> {
        let (labeler, mut explained) = (&context.labeler, Vec::new());
        let link_name = |link| {
            let info: &pathloom_outline::LinkInfo = &context.outline[link];
            let owner = info.ends[0]
                .first()
                .and_then(|&shape| context.outline[shape].kind)
                .map(|kind| labeler.kind_name(&context.outline.kinds[kind]));
            Ok::<_, pathloom_store::Error>(format!(
                "{} of {}",
                labeler.label_of(info.link.predicate)?,
                owner.transpose()?.unwrap_or_default()
            ))
        };
        for mention in &mentions.all {
            let first = |terms: &[_]| {
                let more = if terms.len() > 1 {
                    format!(" and {} more", terms.len() - 1)
                } else {
                    String::new()
                };
                terms.first().map_or(Ok("nothing".into()), |&term| {
                    labeler.label_of(term).map(|label| label + &more)
                })
            };
            let (sort, meaning) = match &mention.meaning {
                Meaning::Kind(group) => (
                    "kind",
                    group.words.clone().map_or_else(|| first(group.namesake.as_slice()), Ok)?,
                ),
                Meaning::Link(link, _) => ("relation", link_name(*link)?),
                Meaning::Thing(anchor) => ("thing", first(&anchor.terms)?),
                Meaning::Value(link, anchor) => {
                    ("value", format!("{}, as {}", first(&anchor.terms)?, link_name(*link)?))
                }
                Meaning::Operator(operator) => ("operator", operator.name()),
            };
            explained.push(ExplainedMention {
                words: mentions.query.spell(mention.words()),
                sort,
                meaning,
                score: mention.score,
            });
        }
        let reading = |(candidate, reading): &(&Candidate, String)| {
            let amounts =
                FEATURES.iter().zip(candidate.features().totals()).zip(&context.weights.score);
            let features = amounts
                .filter(|((_, amount), _)| *amount != 0.0)
                .map(|((feature, amount), &weight)| (feature.0, amount, weight));
            ExplainedReading {
                id: candidate.id(),
                reading: reading.clone(),
                score: candidate.score,
                features: features.collect(),
            }
        };
        Ok(Self { mentions: explained, readings: readings.iter().map(reading).collect() })
    }
}
