//! Finds the values whose text a run of a query's words matches.

use super::query::{Query, Word};
use super::texts::{Folded, Texts, folded};
use crate::{Context, cost};
use pathloom_store::{Result, TermId};
use pathloom_text::english;
use std::ops::Range;

/// A match this much worse than the best of its phrase is not worth joining.
const SPREAD: f32 = 4.5;
/// However low the limit, all segments together may give this many hits.
const FEW_HITS: usize = 64;
/// So many texts that seem too long are read in case they only add function words.
const LONGER_TEXTS: usize = 12;
/// The most texts that are read to find a quotation.
const QUOTED_TEXTS: usize = 5000;
/// A whole text has at most so many function words more than its phrase.
const LEFT_OUT: usize = 3;
/// A text of more words than this is no name or title.
const PROSE: usize = 40;
/// A name with middle names has fewer words than this.
const FRAMED: usize = 7;

/// A literal or IRI whose text a phrase matches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    pub(crate) term: TermId,
    pub(crate) cost: f32,
    /// The part of that for the spelling and the order of the words.
    pub(crate) flaws: f32,
    /// The phrase is the whole text, but perhaps for function words.
    pub(crate) whole: bool,
    /// The phrase is the first and the last word of a short text, as of a name with middle names.
    pub(crate) frames: bool,
    /// Some word had to be taken for a slip.
    pub(crate) slipped: bool,
    /// The text is as long as a paragraph.
    pub(crate) is_prose: bool,
    /// No word had to be taken for another.
    pub(crate) as_typed: bool,
    /// The text is in a language that is not among those preferred.
    pub(crate) is_foreign: bool,
}

impl Hit {
    /// `words` in the `text` of a term, with what their spelling and their order cost.
    fn new(
        (term, folded): (TermId, &Folded),
        words: &[Word],
        text: &[&str],
        (spelling, order): (f32, f32),
    ) -> Self {
        // "Dickens, Charles" is in order, and so is "Gaskell, Elizabeth Cleghorn".
        let may_be_name = text.len() == words.len() || text.len() < FRAMED;
        let is_inverted = order > 0.0 && may_be_name && folded.spelling.contains(", ");
        let order = if is_inverted && text.len() == words.len() { 0.0 } else { order };
        let whole = text.len() == words.len() || adds_only_function_words(words, text);
        let rest = if whole && text.len() > words.len() {
            cost::FUNCTION_WORDS_LEFT_OUT
        } else {
            cost::partial(words.len(), text.len())
        };
        let frames = match (words, text) {
            ([a, b], &[first, second, .., last])
                if text.len() < FRAMED && !(a.is_ordinary() && b.is_ordinary()) =>
            {
                let typed = [a.text(), b.text()];
                typed == [first, last] || is_inverted && typed == [second, first]
            }
            _ => false,
        };
        let (order, rest) =
            if frames && !whole { (0.0, cost::MIDDLE_NAMES) } else { (order, rest) };
        let (slipped, as_typed) = (spelling >= cost::SLIP, spelling == 0.0);
        Self {
            term,
            is_foreign: folded.is_foreign,
            is_prose: text.len() > PROSE,
            cost: spelling + order + rest,
            flaws: spelling + order + if whole { rest } else { 0.0 },
            whole,
            frames,
            slipped,
            as_typed,
        }
    }

    /// A term that was typed as it is spelled.
    fn of_term(term: TermId) -> Self {
        let (frames, slipped, is_foreign) = (false, false, false);
        Self {
            term,
            cost: 0.0,
            flaws: 0.0,
            whole: true,
            frames,
            slipped,
            as_typed: true,
            is_prose: false,
            is_foreign,
        }
    }

    /// Whether the phrase is the whole text, in order, but for one slip.
    pub(crate) fn has_one_slip(&self) -> bool {
        self.whole && self.cost == cost::SLIP
    }

    /// Whether the phrase is the whole text, in order, with no slip.
    pub(crate) fn is_exact(&self) -> bool {
        self.whole && self.cost < cost::DISORDER && (self.cost == 0.0 || !self.as_typed)
    }
}

/// The hits of a run of words and of its synonyms, best first.
#[derive(Clone, Default)]
pub(crate) struct Hits {
    pub(crate) hits: Vec<Hit>,
    /// Whether a higher limit would give more.
    pub(crate) more: bool,
    /// Whether texts with all the words were left out for their length.
    pub(crate) has_longer: bool,
}

/// Which hits are wanted.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    /// About so many texts of one segment are read, and so many of all.
    limit: usize,
    total: usize,
    spread: f32,
    /// Texts that are too long to be whole are not read.
    only_whole: bool,
}

impl Scope {
    /// Those that are worth joining.
    pub(crate) fn good(limit: usize) -> Self {
        Self { limit, total: (2 * limit).max(FEW_HITS), spread: SPREAD, only_whole: false }
    }

    /// The first few of those, however many segments there are.
    pub(crate) fn first(limit: usize) -> Self {
        Self { total: 2 * limit, ..Self::good(limit) }
    }

    /// The poor matches too.
    pub(crate) fn all(limit: usize) -> Self {
        Self { spread: f32::INFINITY, ..Self::good(limit) }
    }

    /// Only those that are about as good as the best.
    pub(crate) fn best(limit: usize) -> Self {
        Self { spread: cost::DISORDER + cost::FUNCTION_WORDS_LEFT_OUT, ..Self::good(limit) }
    }

    pub(crate) fn only_whole_if(self, only_whole: bool) -> Self {
        Self { only_whole, ..self }
    }
}

pub(crate) fn hits(
    context: &Context<'_>,
    query: &Query,
    span: Range<usize>,
    scope: Scope,
) -> Result<Hits> {
    let (words, mut found) = (&query.words[span], Hits::default());
    collect(context, words, 0.0, scope, &mut found)?;
    let respellings =
        words[0].respellings.1.iter().filter(|_| words[0].respellings.0 == words.len());
    let others = synonyms(context, words).into_iter().map(|phrase| (phrase, cost::STAND_IN));
    for (phrase, cost) in others.chain(respellings.map(|phrase| (phrase.clone(), cost::VARIANT))) {
        let mut other =
            phrase.split(' ').map(|word| Word::plain(context, word)).collect::<Result<Vec<_>>>()?;
        let (known, is_respelled) = (found.hits.len(), cost == cost::VARIANT);
        // The pieces of one word stand together.
        other[0].token.quote = is_respelled.then_some(0);
        collect(context, &other, cost, scope, &mut found)?;
        found.hits[known..].iter_mut().for_each(|hit| hit.as_typed &= !is_respelled);
    }
    let hits = &mut found.hits;
    hits.extend(words[0].terms.iter().filter(|_| words.len() == 1).map(|&term| Hit::of_term(term)));
    hits.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(a.is_foreign.cmp(&b.is_foreign)));
    let worst = hits.first().map_or(0.0, |best| best.cost + scope.spread);
    hits.retain(|hit| hit.cost <= worst);
    Ok(found)
}

/// The folded phrases that the store's settings give as meaning the same as `words`.
pub(crate) fn synonyms(context: &Context<'_>, words: &[Word]) -> Vec<String> {
    let typed = |phrase: &String| phrase.split(' ').eq(words.iter().map(|word| word.text()));
    let groups =
        context.graph.manifest.settings.synonyms.iter().filter(|group| group.iter().any(typed));
    groups.flatten().filter(|phrase| !typed(phrase) && !words[0].is_quoted()).cloned().collect()
}

fn collect(
    context: &Context<'_>,
    words: &[Word],
    surcharge: f32,
    Scope { limit, total, spread, only_whole }: Scope,
    Hits { hits, more, has_longer }: &mut Hits,
) -> Result<()> {
    let (quoted, matchers) = (words[0].is_quoted(), Vec::from_iter(words.iter().map(Matcher::of)));
    let mut best = hits.iter().map(|hit| hit.cost).fold(f32::INFINITY, f32::min);
    let typed: Vec<_> = words.iter().map(|word| vec![word.text()]).collect();
    let any: Vec<Vec<_>> = words
        .iter()
        .map(|word| word.spellings.iter().map(|(text, _)| text.as_str()).collect())
        .collect();
    // The words as typed are looked up alone as well, so that stand-ins cannot crowd them out.
    for (choices, stand_ins) in
        [(&typed, false), (&any, true)].into_iter().take(if typed == any { 1 } else { 2 })
    {
        let most = if quoted { QUOTED_TEXTS.max(limit) } else { limit };
        let mut texts = Texts::new(context, choices, most)?;
        let (mut room, mut longer) = (total, 0);
        let mut kept = vec![0; texts.lists()];
        while let Some(head) = texts.pop() {
            if only_whole && head.length > words.len() + LEFT_OUT {
                *has_longer = true;
                break;
            }
            // One or two words more may be function words, which cost less.
            let too_long = cost::partial(words.len(), head.length) > best + spread;
            longer += usize::from(too_long);
            if too_long && (head.length > words.len() + 2 || longer > LONGER_TEXTS) {
                break;
            }
            let folded = folded(context, head.term.into())?;
            let text = folded.split();
            let flaws =
                flaws(&matchers, &text).filter(|&(spelling, _)| stand_ins == (spelling > 0.0));
            // The index outlives a deleted value.
            if let Some(flaws) = flaws
                && (!context.graph.edits.touches(head.term)? || context.graph.is_node(head.term)?)
            {
                let hit = Hit::new((head.term, &folded), words, &text, flaws);
                best = best.min(hit.cost + surcharge);
                hits.push(Hit { cost: hit.cost + surcharge, flaws: hit.flaws + surcharge, ..hit });
                kept[head.list] += 1;
                room -= 1;
            }
            let is_full = kept[head.list] == limit || head.rank + 1 == most;
            *more |= is_full || room == 0;
            if room == 0 {
                break;
            }
            if !is_full {
                texts.offer(head.list, head.rank + 1)?;
            }
        }
    }
    Ok(())
}

/// Whether `text` is to `words` as "the group of 30" is to "group 30".
fn adds_only_function_words(words: &[Word], text: &[&str]) -> bool {
    let is_extra = |other: &&&str| {
        english::is_joining_word(other) && words.iter().all(|word| word.text() != **other)
    };
    text.len() <= words.len() + LEFT_OUT
        && words.iter().any(|word| !word.is_function())
        && text.iter().filter(is_extra).count() + words.len() == text.len()
}

/// A word, with a filter that turns most other words away at once.
struct Matcher<'a> {
    word: &'a Word,
    marks: u128,
}

impl<'a> Matcher<'a> {
    fn of(word: &'a Word) -> Self {
        Self { word, marks: word.spellings.iter().fold(0, |all, own| all | Self::mark(&own.0)) }
    }

    #[inline]
    fn mark(word: &str) -> u128 {
        1 << ((usize::from(word.bytes().next().unwrap_or(0)) + 27 * word.len()) % 128)
    }

    #[inline]
    fn cost_of(&self, other: &str) -> Option<f32> {
        if self.marks & Self::mark(other) == 0 { None } else { self.word.cost_of(other) }
    }
}

/// What the spelling and the order of `words` cost in `text`, if it has them all.
fn flaws(words: &[Matcher<'_>], text: &[&str]) -> Option<(f32, f32)> {
    let spelling = |run: &[&str]| {
        words.iter().zip(run).map(|(word, other)| word.cost_of(other)).sum::<Option<f32>>()
    };
    let in_order = text.windows(words.len()).filter_map(spelling).min_by(f32::total_cmp);
    if in_order == Some(0.0) || words.len() == 1 || words[0].word.is_quoted() {
        return in_order.map(|spelling| (spelling, 0.0));
    }
    let (mut taken, mut scattered) = (Vec::with_capacity(words.len()), 0.0);
    for word in words {
        let free = text.iter().enumerate().filter(|(at, _)| !taken.contains(at));
        let Some((cost, at)) = free
            .filter_map(|(at, other)| Some((word.cost_of(other)?, at)))
            .min_by(|a, b| a.0.total_cmp(&b.0))
        else {
            return in_order.map(|spelling| (spelling, 0.0));
        };
        taken.push(at);
        scattered += cost;
    }
    Some(
        in_order
            .filter(|&spelling| spelling <= scattered + cost::DISORDER)
            .map_or((scattered, cost::DISORDER), |spelling| (spelling, 0.0)),
    )
}
