//! A first look at every run of a query's words: whether it matches anything, and how well.

use crate::Context;
use crate::phrase::{Hit, hits};
use crate::query::Query;
use pathloom_store::Result;
use std::ops::Range;

/// The best hit of a phrase is among the first few of each segment.
const PROBE: usize = 6;

/// A run of words, and its first few hits.
pub(crate) type Probe = (Range<usize>, Vec<Hit>);

/// The runs of several words that are a whole text, with one slip at most.
pub(crate) fn names(probes: &[Probe]) -> impl Iterator<Item = &Range<usize>> {
    probes
        .iter()
        .filter(|(span, hits)| span.len() > 1 && (hits[0].is_exact() || hits[0].has_one_slip()))
        .map(|(span, _)| span)
}

/// The runs of words that match anything, each with its first few hits.
pub(crate) fn probe(context: &Context<'_>, query: &Query) -> Result<Vec<Probe>> {
    let (words, mut probes) = (&query.words, Vec::new());
    let inside_quote = |at: usize| {
        at > 0
            && at < words.len()
            && words[at].quote.is_some()
            && words[at].quote == words[at - 1].quote
    };
    for start in (0..words.len()).filter(|&start| !inside_quote(start)) {
        context.check()?;
        for end in (start + 1..=words.len())
            .take_while(|&end| words[end - 1].quote == words[start].quote)
            .filter(|&end| !inside_quote(end))
        {
            let (mut found, more) = hits(context, query, start..end, PROBE)?;
            if found.is_empty() && !more && context.graph.manifest.settings.synonyms.is_empty() {
                break;
            }
            found.retain(|hit| is_plausible(query, start..end, hit));
            probes.extend((!found.is_empty()).then_some((start..end, found)));
        }
    }
    Ok(probes)
}

/// A short word, or one that the graph has, is taken for a slip only inside a longer whole name;
/// or when it is the whole query.
pub(crate) fn is_plausible(query: &Query, span: Range<usize>, hit: &Hit) -> bool {
    let content = || query.words[span.clone()].iter().filter(|word| !word.is_function);
    let doubtful = |word: &crate::query::Word| {
        (word.frequency > 0 || word.is_generic) && query.words.len() > 1
            || word.text.chars().count() < 4
    };
    !hit.slipped || hit.whole && content().count() > 1 || !content().all(doubtful)
}
