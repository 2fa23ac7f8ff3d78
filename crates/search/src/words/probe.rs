//! A first look at every run of a query's words: whether it matches anything, and how well.

use super::class::Class;
use super::phrase::{Hit, Hits, Scope, hits};
use super::query::{Query, Word, Words, members, words_in};
use crate::Context;
use crate::cost;
use foldhash::HashMap;
use pathloom_store::Result;
use std::ops::Range;

/// The best hit of a phrase is among the first few of each segment.
pub(crate) const PROBE: usize = 6;
/// So many words are not a name by chance.
const LONG: usize = 4;

/// A run of words, and its first few hits.
pub(crate) type Probe = (Range<usize>, Vec<Hit>);

/// The hits of the runs of one query, which are looked up again only if more may be found.
#[derive(Default)]
pub(crate) struct Runs(HashMap<Range<usize>, (usize, Hits)>);

impl Runs {
    /// Some hits that are not [plausible](is_plausible) may be left out.
    pub(crate) fn hits(
        &mut self,
        context: &Context<'_>,
        query: &Query,
        span: Range<usize>,
        limit: usize,
    ) -> Result<Hits> {
        let words = &query.words[span.clone()];
        let spellings = words.iter().map(|word| word.spellings.len()).sum();
        let is_enough =
            |known: &&(usize, Hits)| known.0 == spellings && (limit == PROBE || !known.1.more);
        if let Some((_, known)) = self.0.get(&span).filter(is_enough) {
            return Ok(known.clone());
        }
        let scope = if limit == PROBE { Scope::first(limit) } else { Scope::good(limit) };
        let found = hits(context, query, span.clone(), scope.only_whole_if(is_loose(words)))?;
        self.0.extend((limit == PROBE).then(|| (span, (spellings, found.clone()))));
        Ok(found)
    }
}

/// The runs of several words that are a whole text, with one slip at most.
pub(crate) fn names(probes: &[Probe]) -> impl Iterator<Item = &Range<usize>> {
    let is_name = |hit: &Hit| hit.is_exact() || hit.has_one_slip();
    probes
        .iter()
        .filter(move |(span, hits)| span.len() > 1 && is_name(&hits[0]))
        .map(|(span, _)| span)
}

/// The whole query, if it is a text word for word and too long to be that by chance. Nothing else
/// need then be tried, unless its words could all be the schema's.
pub(crate) fn long_name(context: &Context<'_>, query: &Query) -> Result<Option<Probe>> {
    let span = 0..query.words.len();
    let is_of_schema =
        |at: usize| context.glossary.has_word(query.words[at].text().trim_end_matches('s'));
    if span.len() < LONG || members(query.content()).all(is_of_schema) {
        return Ok(None);
    }
    let found = hits(context, query, span.clone(), Scope::good(PROBE).only_whole_if(true))?.hits;
    Ok(found.first().is_some_and(|best| best.whole && best.cost == 0.0).then_some((span, found)))
}

/// The runs of words that match anything, after typing slips are allowed for. `settled` words are
/// no slips, and the others only if they are in no whole name as they stand.
pub(crate) fn probe_with_slips(
    context: &Context<'_>,
    query: &mut Query,
    settled: Words,
    runs: &mut Runs,
) -> Result<Vec<Probe>> {
    let mut probes = probe(context, query, runs)?;
    // Words that are known are taken for slips only if mending the others makes no names.
    for known in [false, true] {
        let settled = names(&probes).fold(settled, |words, span| words | words_in(span));
        let is_found = query.words.len() == 1 && probes.iter().any(|(_, hits)| hits[0].is_exact());
        let is_known = |word: &Word| word.frequency > 0 || word.is_ordinary();
        let doubtful =
            query.select(|word| word.class == Class::Content && known == is_known(word)) & !settled;
        // A known word can only be mended into a longer name, so a neighbour must be in some text.
        let found = query.select(|word| word.frequency > 0 && !word.is_function());
        let beside =
            if known && query.words.len() > 1 { found << 1 | found >> 1 } else { Words::MAX };
        let mut slipped = false;
        for at in members(doubtful & beside).filter(|_| !is_found) {
            slipped |= query.words[at].allow_slips(context)?;
        }
        if slipped {
            probes = probe(context, query, runs)?;
        }
    }
    Ok(probes)
}

/// The runs of words that match anything, each with its first few hits. A quotation is taken
/// apart only if nothing matches it whole.
fn probe(context: &Context<'_>, query: &Query, runs: &mut Runs) -> Result<Vec<Probe>> {
    let (words, mut probes) = (&query.words, Vec::<Probe>::new());
    let quote = |at: usize| words.get(at).and_then(|word| word.token.quote);
    let is_inside = |at: usize| at > 0 && quote(at).is_some() && quote(at) == quote(at - 1);
    for start in 0..words.len() {
        context.check()?;
        let is_taken = |(span, _): &Probe| {
            !is_inside(span.start) && !is_inside(span.end) && span.contains(&start)
        };
        if is_inside(start) && probes.iter().any(is_taken) {
            continue;
        }
        let before = probes.len();
        for end in (start + 1..=words.len()).take_while(|&end| quote(end - 1) == quote(start)) {
            let Hits { hits: mut found, more, has_longer } =
                runs.hits(context, query, start..end, PROBE)?;
            let may_go_on = more || has_longer || end < start + words[start].respellings.0;
            if found.is_empty() && !may_go_on && context.graph.manifest.settings.synonyms.is_empty()
            {
                break;
            }
            let is_piece = is_inside(start) || is_inside(end);
            found.retain(|hit| is_plausible(query, start..end, hit) && (hit.whole || !is_piece));
            if !found.is_empty() && quote(start).is_some() && !is_piece {
                probes.truncate(before);
            }
            probes.extend((!found.is_empty()).then_some((start..end, found)));
        }
    }
    Ok(probes)
}

/// A short word, a word of the graph or one of good English is taken for a slip only inside a
/// longer whole name; or when it is the whole query. A run that begins or ends with a function
/// word is a name or nothing.
pub(crate) fn is_plausible(query: &Query, span: Range<usize>, hit: &Hit) -> bool {
    let words = &query.words[span];
    let content = || words.iter().filter(|word| !word.is_function());
    let doubtful = |word: &Word| {
        (word.frequency > 0 || word.is_ordinary()) && query.words.len() > 1
            || word.text().chars().count() < 4
    };
    let is_allowed = !hit.slipped || hit.whole && content().count() > 1 || !content().all(doubtful);
    // A sentence has many words, and some text is two slips from a part of most of them.
    let is_far = hit.flaws >= 2.0 * cost::SLIP
        && words.len() == 1
        && query.is_sentence()
        && words[0].lexeme.is_plural();
    is_allowed && (hit.whole || !is_loose(words) && !is_far)
}

fn is_loose(words: &[Word]) -> bool {
    words[0].class != Class::Content && words[0].text() != "the"
        || words[words.len() - 1].class != Class::Content
}
