//! How a query came to be read as it was. Its names and numbers may change in any release.

use serde::Serialize;

/// What a query's words may mean, and how its readings score.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Explanation {
    /// In the order of their words, and then the best first.
    pub mentions: Vec<Mention>,
    /// The best first.
    pub readings: Vec<ScoredReading>,
}

/// What a run of words may mean.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Mention {
    /// The words, without case or accents.
    pub words: String,
    /// `kind`, `relation`, `thing`, `value` or `operator`.
    pub sort: String,
    /// Which one.
    pub meaning: String,
    /// What it adds to a reading's score.
    pub score: f32,
}

/// A reading, and what its score is made of.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct ScoredReading {
    /// What [`SearchOptions::reading`](crate::SearchOptions::reading) takes, to run it.
    pub id: String,
    /// The reading in plain words.
    pub reading: String,
    /// The sum of its features' parts.
    pub score: f32,
    /// The features that it has.
    pub features: Vec<FeaturePart>,
}

/// One feature's part in a score.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct FeaturePart {
    /// The feature.
    pub name: String,
    /// How much of it the reading has.
    pub amount: f32,
    /// What that is multiplied by.
    pub weight: f32,
}

impl Explanation {
    pub(super) fn new(found: pathloom_search::Explanation) -> Self {
        let mention = |pathloom_search::ExplainedMention { words, sort, meaning, score }| Mention {
            words,
            sort: sort.into(),
            meaning,
            score,
        };
        let reading = |pathloom_search::ExplainedReading { id, reading, score, features }| {
            let features = features.into_iter().map(|(name, amount, weight)| FeaturePart {
                name: name.into(),
                amount,
                weight,
            });
            ScoredReading { id, reading, score, features: features.collect() }
        };
        Self {
            mentions: found.mentions.into_iter().map(mention).collect(),
            readings: found.readings.into_iter().map(reading).collect(),
        }
    }
}
