//! The words of the schema that typed words may stand for.

use crate::Context;
use crate::feature::Feature;
use crate::glossary::IDLE;
use crate::words::class::{Class, is_among};
use crate::words::phrase::synonyms;
use crate::words::query::{Query, Word, words_in};
use foldhash::HashMap;
use pathloom_text::word_table::Flag;
use pathloom_text::{Lexeme, Likeness, english, paraphrases, split_compound};

/// The most schema words that one word is taken for by its meaning alone.
const MEANINGS: usize = 8;
/// A noun that is like fewer of them than this may be guessed to mean one of the next closest.
const FAINT: usize = 5;
/// The most words of a phrase that has paraphrases.
const PHRASE: usize = 3;
/// A word that a sentence can do without needs this cosine to stand for another.
const CLOSE: f32 = 0.5;

/// Some of the glossary's words, each with how it is like one word, and the cosine of their vectors.
pub(super) type Likenesses = HashMap<u32, (Likeness, f32)>;

/// A run of typed words, said in other words: "forename" as "first name", or "birthplace" as
/// "birth place".
pub(super) struct Rewording {
    /// The place after the run.
    pub(super) end: usize,
    pub(super) words: Vec<Likenesses>,
    pub(super) feature: Feature,
}

pub(super) fn likenesses(context: &Context<'_>, word: &Word) -> Likenesses {
    if word.is_function() || word.is_quoted() {
        return Likenesses::default();
    }
    let synonyms = synonyms(context, std::slice::from_ref(word));
    let synonyms: Vec<_> = synonyms.iter().map(|text| Lexeme::new(text)).collect();
    let is_noun = word.lexeme.is(Flag::Noun) && !word.lexeme.is(Flag::Verb);
    let mut found = closest(context, |name| {
        let own = word.lexeme.likeness(name).filter(|&(likeness, cosine)| match word.class {
            Class::Content => word.is_ordinary() || likeness <= Likeness::Synonym,
            _ => likeness <= Likeness::Root || is_noun && cosine > CLOSE,
        });
        let mut given = synonyms.iter().filter_map(|synonym| synonym.likeness(name));
        let given = given.find(|like| like.0 <= Likeness::Root);
        own.filter(|like| like.0 == Likeness::Same).or(given).or(own)
    });
    let is_lost = found.values().all(|like| like.0 > Likeness::Spelling);
    if is_lost
        && word.class == Class::Content
        && word.is_ordinary()
        && word.lexeme.is(Flag::Noun)
        && !word.lexeme.is_verb()
    {
        let others = (0..).zip(&context.glossary.words).filter(|own| !found.contains_key(&own.0));
        let faint = others.filter_map(|(at, name)| {
            Some((at, (Likeness::Faint, word.lexeme.faint_likeness(&name.lexeme)?)))
        });
        let mut faint: Vec<_> = faint.collect();
        faint.sort_by(|a, b| b.1.1.total_cmp(&a.1.1));
        found.extend(faint.into_iter().take(FAINT.saturating_sub(found.len())));
    }
    found
}

/// The schema words that are alike in form, and the few that are closest in meaning.
fn closest(
    context: &Context<'_>,
    alike: impl Fn(&Lexeme) -> Option<(Likeness, f32)>,
) -> Likenesses {
    let words = (0..).zip(&context.glossary.words);
    let mut found: Vec<_> =
        words.filter_map(|(at, name)| Some((at, alike(&name.lexeme)?))).collect();
    found.sort_by(|a, b| {
        (a.1.0 == Likeness::Near).cmp(&(b.1.0 == Likeness::Near)).then(b.1.1.total_cmp(&a.1.1))
    });
    found.truncate(found.partition_point(|like| like.1.0 <= Likeness::Spelling) + MEANINGS);
    found.into_iter().collect()
}

/// The rewordings of the runs that begin at a word. Only a word that the table lacks is taken
/// further, for the words near its paraphrase.
pub(super) fn rewordings(context: &Context<'_>, query: &Query, start: usize) -> Vec<Rewording> {
    let mut found = Vec::new();
    for end in (start + 1..=query.words.len()).take(PHRASE) {
        if query.words[end - 1].is_quoted() || query.is_marked(end - 1) {
            break;
        }
        let is_rare = end == start + 1 && query.words[start].lexeme.entries().next().is_none();
        let phrase = query.spell(words_in(&(start..end)));
        let halves =
            split_compound(&phrase).filter(|_| end == start + 1).map(|(a, b)| format!("{a} {b}"));
        let mut others = Vec::from_iter(halves.as_deref().map(|text| (text, false)));
        others.extend(paraphrases(&phrase).iter().map(|own| (own.text, own.is_broader)));
        // A cellphone is a phone. But a telephone number is not just any number.
        let head = halves.as_deref().filter(|_| is_rare).and_then(|both| both.split(' ').nth(1));
        others.extend(head.map(|text| (text, true)));
        others.retain(|own| end == start + 1 || !is_among(own.0, IDLE));
        for (other, is_broader) in others {
            let is_loose = is_rare && !other.contains(' ');
            let loosest = if is_loose { Likeness::Near } else { Likeness::Abbreviation };
            let alike = |text: &str| {
                let own = Lexeme::new(text);
                closest(context, |name| own.likeness_within(name, loosest))
            };
            let words = other.split(' ').filter(|text| !english::is_function_word(text));
            let feature = if is_broader { Feature::WordWidened } else { Feature::WordParaphrased };
            found.push(Rewording { end, words: words.map(alike).collect(), feature });
        }
    }
    found.retain(|own| !own.words.is_empty() && own.words.iter().all(|alike| !alike.is_empty()));
    found
}
