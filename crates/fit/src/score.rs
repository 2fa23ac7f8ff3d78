//! How often search is right.

use crate::graph::for_each_case;
use crate::judge::Judge;
use crate::{Case, Result};
use pathloom_search::{Request, Weights, search};
use std::collections::BTreeMap;
use std::path::Path;

/// What search made of one case.
#[derive(Clone, Debug)]
pub struct Verdict<'a> {
    /// The case.
    pub case: &'a Case,
    /// Whether the result is right.
    pub right: bool,
    /// Whether it said that it is sure.
    pub sure: bool,
    /// How it read the query.
    pub reading: String,
    /// What doubt was weighed by, if it could have been sure.
    pub(crate) signs: Option<Vec<f32>>,
}

/// Searches for each case. Their graphs are kept as stores in the folder `stores`.
pub fn score<'a>(cases: &'a [Case], stores: &Path, weights: &Weights) -> Result<Vec<Verdict<'a>>> {
    for_each_case(cases, stores, |at, graph| {
        let (case, context) = (&cases[at], graph.context(weights)?);
        let request = Request { text: &case.query, limit: 1, ..Request::default() };
        let Some(outcome) = search(&context, request)?.outcome else {
            return Ok(Verdict {
                case,
                right: false,
                sure: false,
                reading: String::new(),
                signs: None,
            });
        };
        let right = Judge::of(case, graph)?.accepts(graph, &context, &outcome.table)?;
        let reading = format!(
            "{} [{} rows of {}; unused: {}]",
            outcome.reading,
            outcome.table.len(),
            outcome.columns.join(", "),
            outcome.unmatched.join(" ")
        );
        Ok(Verdict { case, right, sure: outcome.sure, reading, signs: outcome.signs })
    })
}

/// The share of some verdicts that are right.
pub fn share<'a>(verdicts: impl IntoIterator<Item = &'a Verdict<'a>>) -> f64 {
    let (right, all) = verdicts
        .into_iter()
        .fold((0, 0), |(right, all), each| (right + u32::from(each.right), all + 1));
    f64::from(right) / f64::from(all.max(1))
}

/// For each file, apart for the graphs that are set aside: the shares that are right and sure, and
/// those right of each kind and on each of a few graphs.
pub fn report(verdicts: &[Verdict<'_>]) -> String {
    fn grouped<'a, K: Ord>(
        verdicts: &[&'a Verdict<'a>],
        key: impl Fn(&Case) -> K,
    ) -> BTreeMap<K, Vec<&'a Verdict<'a>>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        verdicts.iter().for_each(|&each| groups.entry(key(each.case)).or_default().push(each));
        groups
    }
    let mut text = String::new();
    for ((file, is_aside), own) in
        grouped(&Vec::from_iter(verdicts), |case| (case.file.clone(), case.is_aside()))
    {
        let sure = || own.iter().copied().filter(|each| each.sure);
        let (right, right_when_sure) = (share(own.iter().copied()), share(sure()));
        let sure_when_right =
            sure().filter(|each| each.right).count() as f64 / (right * own.len() as f64).max(1.0);
        let plain: Vec<_> = own.iter().copied().filter(|each| each.case.is_plain()).collect();
        let plain = if plain.is_empty() {
            String::new()
        } else {
            format!(", plain kinds {:.3}", share(plain))
        };
        let part = if is_aside { ", set aside" } else { "" };
        text += &format!(
            "{file}{part}: {} queries, right {right:.3}{plain}, right when sure {right_when_sure:.3}, sure when right {sure_when_right:.3}\n",
            own.len()
        );
        for groups in [grouped(&own, |case| case.kind.clone()), grouped(&own, Case::graph_name)] {
            let shares = groups.iter().map(|(name, own)| {
                format!("{name} {:.2} ({})", share(own.iter().copied()), own.len())
            });
            text.extend(
                (2..=12)
                    .contains(&groups.len())
                    .then(|| format!("  {}\n", shares.collect::<Vec<_>>().join(", "))),
            );
        }
    }
    text
}
