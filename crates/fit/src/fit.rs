//! Fits the weights: a log-linear model, in which any reading with the right rows counts as right.
//!
//! Each round searches with the weights so far, and adds the readings that it finds to a pool. It
//! then maximises the probability of the pool's right readings, less a penalty for each weight's
//! distance from its prior. Rounds are needed because the weights decide what the beam finds.

use crate::graph::for_each_case;
use crate::judge::Judge;
use crate::{Case, Result};
use pathloom_search::{FEATURES, Weights, survey};
use std::collections::BTreeMap;
use std::path::Path;

const STEPS: usize = 400;
const RATE: f32 = 0.03;
/// How hard the priors pull, against cases whose importance sums to 1.
const PULL: f32 = 0.001;

/// The features that a reading has, and whether it is right, by its query.
type Pool = BTreeMap<String, (Vec<(usize, f32)>, bool)>;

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
        weights = descend(&pools, &importance(&cases), weights);
    }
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

/// Gradient descent with Adam's step sizes.
fn descend(pools: &[Pool], importance: &[f32], Weights(mut weights): Weights) -> Weights {
    let (mut mean, mut square) = (vec![0.0; weights.len()], vec![0.0f32; weights.len()]);
    for step in 0..STEPS {
        let mut gradient: Vec<_> = weights
            .iter()
            .zip(FEATURES)
            .map(|(weight, feature)| PULL * (weight - feature.1))
            .collect();
        for (pool, &importance) in
            pools.iter().zip(importance).filter(|(pool, _)| pool.values().any(|reading| reading.1))
        {
            let scores: Vec<f32> = pool
                .values()
                .map(|reading| reading.0.iter().map(|&(at, amount)| weights[at] * amount).sum())
                .collect();
            let best = scores.iter().copied().fold(f32::MIN, f32::max);
            let odds: Vec<_> = scores.iter().map(|score| (score - best).max(-60.0).exp()).collect();
            let all: f32 = odds.iter().sum();
            let right: f32 = odds
                .iter()
                .zip(pool.values())
                .filter(|(_, reading)| reading.1)
                .map(|(odds, _)| odds)
                .sum();
            // Some gold is wrong, so a reading that is right against all odds counts for little.
            let trust = importance * right / (right + 0.01 * all);
            for (odds, (features, is_right)) in odds.iter().zip(pool.values()) {
                let excess = odds / all - if *is_right { odds / right } else { 0.0 };
                features.iter().for_each(|&(at, amount)| gradient[at] += trust * excess * amount);
            }
        }
        for (at, slope) in gradient.into_iter().enumerate() {
            (mean[at], square[at]) =
                (0.9 * mean[at] + 0.1 * slope, 0.99 * square[at] + 0.01 * slope * slope);
            weights[at] -=
                RATE * (1.0 - step as f32 / STEPS as f32) * mean[at] / (square[at].sqrt() + 1e-8);
        }
    }
    Weights(weights)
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
        let Weights(fitted) = descend(&[pool], &[1.0], Weights::parse(""));
        assert!(fitted[0] > 0.0 && FEATURES[0].1 < 0.0, "{}", fitted[0]);
        assert!((fitted[1] - FEATURES[1].1).abs() < 0.01);
    }
}
