//! Fits the weights: a log-linear model, in which any reading with the right rows counts as right.
//!
//! Each round searches with the weights so far, and adds the readings that it finds to a pool. It
//! then maximises the probability of the pool's right readings, less a penalty for each weight's
//! distance from its prior. Rounds are needed because the weights decide what the beam finds.
//! Last, a logistic regression on the winners' features gives the weights for doubt.

use crate::graph::for_each_case;
use crate::judge::Judge;
use crate::{Case, Result, Verdict, score};
use pathloom_search::{FEATURES, Weights, survey};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::path::Path;

const STEPS: usize = 400;
const RATE: f32 = 0.03;
/// How hard the priors pull, against cases whose importance sums to 1.
const PULL: f32 = 0.001;
const DOUBT_PULL: f32 = 0.0005;

/// The features that a reading has, and whether it is right.
type Pooled = (Vec<(usize, f32)>, bool);
/// The readings of one case, by their SPARQL.
type Pool = BTreeMap<String, Pooled>;

/// The weights after some rounds from `start`. Cases that are set aside are never searched.
pub fn fit(
    cases: &[Case],
    stores: &Path,
    start: Weights,
    rounds: usize,
    tell: impl Fn(&str),
) -> Result<Weights> {
    let cases: Vec<_> = cases.iter().filter(|case| !case.is_aside()).cloned().collect();
    let (mut weights, mut pools) = (start, vec![Pool::new(); cases.len()]);
    for round in 1..=rounds {
        pools = for_each_case(&cases, stores, |at, graph| {
            let (context, judge, mut pool) =
                (graph.context(&weights)?, Judge::of(&cases[at], graph)?, pools[at].clone());
            for reading in
                survey(&context, &cases[at].query, &|sparql| pools[at].contains_key(sparql))?
            {
                let is_right = match &reading.table {
                    Some(table) => judge.accepts(graph, &context, table)?,
                    None => pool.get(&reading.sparql).is_some_and(|known| known.1),
                };
                let features =
                    reading.features.into_iter().enumerate().filter(|feature| feature.1 != 0.0);
                pool.insert(reading.sparql, (features.collect(), is_right));
            }
            Ok(pool)
        })?;
        let reachable = pools.iter().filter(|pool| pool.values().any(|reading| reading.1)).count();
        tell(&format!(
            "round {round}: {reachable} of {} queries have a right reading",
            cases.len()
        ));
        weights.score = rank(&pools, &importance(&cases), weights.score);
    }
    weights.doubt = doubt(&score(&cases, stores, &weights)?, &importance(&cases));
    Ok(weights)
}

/// A file's cases together count as the square root of their number, so that thousands of one style
/// do not drown the rest. Cases that only list acceptable things count for two thirds.
fn importance(cases: &[Case]) -> Vec<f32> {
    let mut sizes = BTreeMap::<&str, f32>::new();
    cases.iter().for_each(|case| *sizes.entry(&case.file).or_default() += 1.0);
    let own = |case: &Case| if case.judge.is_empty() { 2.0 / 3.0 } else { 1.0 } / sizes[case.file.as_str()].sqrt();
    let sum: f32 = cases.iter().map(own).sum();
    cases.iter().map(|case| own(case) / sum).collect()
}

/// The weights that make the pools' right readings likeliest.
fn rank(pools: &[Pool], importance: &[f32], start: Vec<f32>) -> Vec<f32> {
    let pools = pools.iter().map(|pool| Vec::from_iter(pool.values())).zip(importance);
    let pools: Vec<_> = pools.filter(|(pool, _)| pool.iter().any(|reading| reading.1)).collect();
    let add_slopes = |weights: &[f32], gradient: &mut [f32], pool: &[&Pooled], importance: f32| {
        let scores: Vec<f32> = pool
            .iter()
            .map(|reading| reading.0.iter().map(|&(at, amount)| weights[at] * amount).sum())
            .collect();
        let best = scores.iter().copied().fold(f32::MIN, f32::max);
        let odds: Vec<_> = scores.iter().map(|score| (score - best).max(-60.0).exp()).collect();
        let all: f32 = odds.iter().sum();
        let right: f32 =
            odds.iter().zip(pool).filter(|(_, reading)| reading.1).map(|(odds, _)| odds).sum();
        // Some gold is wrong, so a reading that is right against all odds counts for little.
        let trust = importance * right / (right + 0.01 * all);
        for (odds, (features, is_right)) in odds.iter().zip(pool) {
            let excess = odds / all - if *is_right { odds / right } else { 0.0 };
            features.iter().for_each(|&(at, amount)| gradient[at] += trust * excess * amount);
        }
    };
    descend(start, |weights| {
        // The parts are added in their order, so that a fit can be repeated exactly.
        let parts = pools.par_chunks(256).map(|pools| {
            let mut gradient = vec![0.0; weights.len()];
            for (pool, importance) in pools {
                add_slopes(weights, &mut gradient, pool, **importance);
            }
            gradient
        });
        let parts: Vec<_> = parts.collect();
        let slope = |at: usize| {
            PULL * (weights[at] - FEATURES[at].1) + parts.iter().map(|part| part[at]).sum::<f32>()
        };
        (0..weights.len()).map(slope).collect()
    })
}

/// The weights that best tell the wrong results from the right, of those that could be sure.
fn doubt(verdicts: &[Verdict<'_>], importance: &[f32]) -> Vec<f32> {
    let priors = Weights::parse("").doubt;
    descend(priors.clone(), |weights| {
        let pulls =
            weights.iter().zip(&priors).map(|(weight, prior)| DOUBT_PULL * (weight - prior));
        let mut gradient: Vec<_> = pulls.collect();
        for (verdict, importance) in verdicts.iter().zip(importance) {
            let Some(signs) = &verdict.signs else { continue };
            let doubt: f32 =
                signs.iter().zip(weights).map(|(amount, weight)| amount * weight).sum();
            let excess = 1.0 / (1.0 + (-doubt).exp()) - f32::from(!verdict.right);
            gradient
                .iter_mut()
                .zip(signs)
                .for_each(|(slope, amount)| *slope += importance * excess * amount);
        }
        gradient
    })
}

/// Gradient descent with Adam's step sizes.
fn descend(mut weights: Vec<f32>, gradient: impl Fn(&[f32]) -> Vec<f32>) -> Vec<f32> {
    let (mut mean, mut square) = (vec![0.0; weights.len()], vec![0.0f32; weights.len()]);
    for step in 0..STEPS {
        for (at, slope) in gradient(&weights).into_iter().enumerate() {
            (mean[at], square[at]) =
                (0.9 * mean[at] + 0.1 * slope, 0.99 * square[at] + 0.01 * slope * slope);
            weights[at] -=
                RATE * (1.0 - step as f32 / STEPS as f32) * mean[at] / (square[at].sqrt() + 1e-8);
        }
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_feature_of_right_readings_gains_and_others_keep_their_priors() {
        let pool = Pool::from([
            ("right".into(), (vec![(0, 1.0)], true)),
            ("wrong".into(), (vec![], false)),
        ]);
        let fitted = rank(&[pool], &[1.0], Weights::parse("").score);
        assert!(fitted[0] > 0.0 && FEATURES[0].1 < 0.0, "{}", fitted[0]);
        assert!((fitted[1] - FEATURES[1].1).abs() < 0.01);
    }

    #[test]
    fn a_feature_of_wrong_results_adds_to_doubt() {
        let case = &Case::default();
        let verdict = |right, signs| Verdict {
            case,
            right,
            sure: false,
            reading: String::new(),
            signs: Some(signs),
        };
        let fitted =
            doubt(&[verdict(false, vec![1.0, 0.0]), verdict(true, vec![0.0, 1.0])], &[0.5; 2]);
        let priors = Weights::parse("").doubt;
        assert!(
            fitted[0] > priors[0] + 1.0 && fitted[1] < -1.0 && fitted[2] == priors[2],
            "{:?}",
            &fitted[..3]
        );
    }
}
