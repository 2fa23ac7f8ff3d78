//! Readings that are only names. One name asks for the things that bear it, and several ask how
//! their things are connected.

mod answer;
mod connect;
mod owner;
mod query;
mod ranking;
pub(crate) mod seed;
mod shape;
mod tree;

pub(crate) use connect::Connector;
pub(crate) use query::Listing;
pub(crate) use seed::Seed;
pub(crate) use tree::Tree;

use crate::Context;
use crate::feature::{Feature, Features};
use crate::mention::{Mentions, run_features};
use crate::words::query::{Words, members, words_in};

const MOST_PHRASES: usize = 6;
/// So many ways to cut a query into names are kept at each word, and so many at its end.
const WIDTH: usize = 24;
const READINGS: usize = 10;

/// A way to cut a query into names.
#[derive(Clone, Default)]
pub(crate) struct Names {
    /// The runs of words, by their places among the probes.
    pub(crate) phrases: Vec<usize>,
    pub(crate) used: Words,
    /// All but those that depend on the things that are found.
    pub(crate) features: Features,
    /// No things that are found make it score more.
    pub(crate) promise: f32,
    /// The things or connections, best first, once they have been looked for.
    pub(crate) trees: Vec<Tree>,
    /// A budget cut that search short.
    pub(crate) is_truncated: bool,
    /// The names are so far apart that only the connections that were found are listed.
    pub(crate) is_sample: bool,
}

/// The likely ways to cut the query into names, best first.
pub(crate) fn readings(context: &Context<'_>, mentions: &Mentions) -> Vec<Names> {
    let (query, weights) = (&mentions.query, context.weights);
    let mut ending_at = vec![Vec::<Names>::new(); query.words.len() + 1];
    ending_at[0].push(Names::default());
    let best = |mut readings: Vec<Names>, most: usize| {
        readings.sort_by(|a, b| b.promise.total_cmp(&a.promise));
        readings.truncate(most);
        readings
    };
    let gain = |names: &mut Names, features: &Features| {
        names.promise += weights.score(features);
        names.features.extend(features);
    };
    for at in 0..query.words.len() {
        let unused = mentions.unused(at);
        for mut names in best(std::mem::take(&mut ending_at[at]), WIDTH) {
            let probes = mentions
                .probes
                .iter()
                .enumerate()
                .filter(|(_, probe)| probe.0.start == at && names.phrases.len() < MOST_PHRASES);
            for (phrase, (span, hits)) in probes {
                let mut features = mentions.as_name(span).cloned().unwrap_or_else(|| {
                    let mut features = run_features(query, span, &mentions.probes);
                    features.add(Feature::TextFlaws, hits[0].cost + 1.0);
                    features
                });
                let mut longer = names.clone();
                features.add(Feature::NamesPhrase, 1.0);
                gain(&mut longer, &features);
                longer.phrases.push(phrase);
                longer.used |= words_in(span);
                ending_at[span.end].push(longer);
            }
            gain(&mut names, &unused);
            ending_at[at + 1].push(names);
        }
    }
    let mut readings = ending_at.pop().unwrap_or_default();
    readings.retain(|names| !names.phrases.is_empty());
    for names in &mut readings {
        let mut features = Features::default();
        features
            .add(if names.phrases.len() == 1 { Feature::Lookup } else { Feature::Connection }, 1.0);
        let is_whole = |&phrase: &usize| {
            let (span, hits) = &mentions.probes[phrase];
            span.len() == query.words.len() && span.len() > 1 && !hits[0].slipped
        };
        features.add_if(Feature::LookupWhole, names.phrases.iter().all(is_whole));
        let loose =
            members(query.select(|word| word.is_function()) & !names.used).map(|at| query.text(at));
        let is_about = |word: &str| {
            crate::words::class::is_among(
                word,
                "and between the a an me about what who is was are how",
            )
        };
        let ends_asking = query.text(query.words.len() - 1) == "about";
        features.add(
            Feature::NamesInSentence,
            (loose.filter(|word| !is_about(word)).count() + usize::from(ends_asking)).min(3) as f32,
        );
        features.add_if(Feature::NamesInPolar, query.is_polar() && names.used & 1 == 0);
        gain(names, &features);
    }
    // Each name alone is what is left if the things have no connection.
    let (alone, several): (Vec<_>, Vec<_>) =
        readings.into_iter().partition(|names| names.phrases.len() == 1);
    [best(several, READINGS), best(alone, READINGS / 2)].concat()
}
