//! The fitted weights of the features: for a reading's score, and for the doubt in a result.

use crate::FEATURES;
use crate::feature::{Feature, Features};
use std::fmt;
use std::sync::LazyLock;

/// A result is sure if the odds that it is wrong are less than this.
const ODDS: f32 = 0.25;
/// What lowers a score is taken to raise doubt by this share of that, until a fit knows better.
const SHARE: f32 = 0.3;

/// Two weights for each of the [`FEATURES`].
#[derive(Clone, Debug, PartialEq)]
pub struct Weights {
    /// The weighted sum of a reading's features is its score.
    pub score: Vec<f32>,
    /// That of a result's is the logarithm of the odds that it is wrong.
    pub doubt: Vec<f32>,
}

fn sum(weights: &[f32], features: &Features) -> f32 {
    features.0.iter().map(|&(feature, amount)| weights[feature as usize] * amount).sum()
}

impl Weights {
    /// The weights that search uses.
    pub fn fitted() -> &'static Self {
        static FITTED: LazyLock<Weights> =
            LazyLock::new(|| Weights::parse(include_str!("weights.txt")));
        &FITTED
    }

    /// Reads lines of a name and its two weights. A feature without them has its priors.
    pub fn parse(text: &str) -> Self {
        let given: foldhash::HashMap<_, _> =
            text.lines().filter_map(|line| line.split_once(' ')).collect();
        let weight = |name: &str, column| given.get(name)?.split(' ').nth(column)?.parse().ok();
        Self {
            score: FEATURES.iter().map(|&(name, prior)| weight(name, 0).unwrap_or(prior)).collect(),
            doubt: FEATURES
                .iter()
                .map(|&(name, prior)| weight(name, 1).unwrap_or((-SHARE * prior).max(0.0)))
                .collect(),
        }
    }

    pub(crate) fn score(&self, features: &Features) -> f32 {
        sum(&self.score, features)
    }

    pub(crate) fn of(&self, feature: Feature) -> f32 {
        self.score[feature as usize]
    }

    pub(crate) fn is_sure(&self, signs: &Features) -> bool {
        sum(&self.doubt, signs) < ODDS.ln()
    }
}

impl fmt::Display for Weights {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = FEATURES.iter().zip(self.score.iter().zip(&self.doubt));
        lines.try_for_each(|((name, _), (score, doubt))| {
            writeln!(out, "{name} {score:.2} {doubt:.2}")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fitted_weights_are_those_of_these_features() {
        assert_eq!(Weights::fitted().to_string(), include_str!("weights.txt"), "run pathloom-fit");
    }
}
