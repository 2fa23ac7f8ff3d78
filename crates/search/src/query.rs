//! A query's words, and the other words that each may stand for.

use crate::{Context, cost, lexicon};
use pathloom_store::Result;
use pathloom_text::words::{fold, stands_alone};
use pathloom_text::{Shelf, english};
use std::cmp::Reverse;
use std::ops::Range;

/// Words after this many are not searched for.
const MOST_WORDS: usize = 48;
/// The most stand-ins of each kind for one word.
const STAND_INS: usize = 32;

/// A set of a query's words, one bit each.
pub(crate) type Words = u64;

pub(crate) fn words_in(span: &Range<usize>) -> Words {
    (1 << span.end) - (1 << span.start)
}

pub(crate) fn members(words: Words) -> impl Iterator<Item = usize> {
    (0..(Words::BITS - words.leading_zeros()) as usize).filter(move |at| words >> at & 1 == 1)
}

/// One word of a query.
#[derive(Clone)]
pub(crate) struct Word {
    pub(crate) text: String,
    /// The words of the index that it may stand for, itself first, with what each costs.
    pub(crate) spellings: Vec<(String, f32)>,
    /// About how many values have it in some form.
    pub(crate) frequency: u64,
    pub(crate) is_function: bool,
    /// See [`lexicon::is_generic`].
    pub(crate) is_generic: bool,
    /// The number of the quotation that it is in.
    pub(crate) quote: Option<usize>,
}

impl Word {
    pub(crate) fn new(context: &Context<'_>, text: &str, quote: Option<usize>) -> Result<Self> {
        let is_function = quote.is_none() && english::is_function_word(text);
        let (frequency, spellings) = (context.text.frequency(text)?, vec![(text.to_owned(), 0.0)]);
        let is_generic = quote.is_none() && !is_function && lexicon::is_generic(text);
        let mut word =
            Self { text: text.into(), spellings, frequency, is_function, is_generic, quote };
        if quote.is_none() && !is_function {
            let mut stem = None;
            let forms = english::inflections(text);
            for (frequency, form) in context.text.frequencies(&forms)?.into_iter().zip(forms) {
                if frequency > 0
                    && english::stem(&form) == *stem.get_or_insert_with(|| english::stem(text))
                {
                    word.frequency += frequency;
                    word.spellings.push((form, cost::FORM));
                }
            }
        }
        Ok(word)
    }

    fn add(&mut self, found: impl IntoIterator<Item = (String, u64)>, cost: f32) {
        let mut found: Vec<_> =
            found.into_iter().filter(|(other, _)| self.cost_of(other).is_none()).collect();
        found.sort_by_key(|&(_, frequency)| Reverse(frequency));
        self.spellings.extend(found.into_iter().take(STAND_INS).map(|(other, _)| (other, cost)));
    }

    /// What it costs to take this word for `other`.
    pub(crate) fn cost_of(&self, other: &str) -> Option<f32> {
        self.spellings.iter().find(|(spelling, _)| spelling == other).map(|&(_, cost)| cost)
    }

    /// Adds the words that this one may be a slip for. Returns whether there are any.
    pub(crate) fn allow_slips(&mut self, context: &Context<'_>) -> Result<bool> {
        let (letters, before) = (self.text.chars().count(), self.spellings.len());
        if letters < 2 || self.quote.is_some() || !self.text.contains(char::is_alphabetic) {
            return Ok(false);
        }
        self.add(context.text.near(Shelf::Values, &self.text, false)?, cost::SLIP);
        if self.spellings.len() == 1 && self.frequency == 0 && (6..=30).contains(&letters) {
            self.add(context.text.near(Shelf::Values, &self.text, true)?, 2.0 * cost::SLIP);
        }
        Ok(self.spellings.len() > before)
    }
}

/// The words of a query.
pub(crate) struct Query {
    pub(crate) words: Vec<Word>,
    /// The words past [`MOST_WORDS`].
    pub(crate) ignored: Vec<String>,
    /// Whether the last word may be only half typed.
    pub(crate) open_ended: bool,
}

impl Query {
    /// Any text is a query. A quotation mark without a partner means nothing.
    pub(crate) fn parse(context: &Context<'_>, text: &str, complete: bool) -> Result<Self> {
        let parts: Vec<_> = text.split(['"', '“', '”', '„']).collect();
        let (mut words, mut ignored) = (Vec::new(), Vec::new());
        for (at, part) in parts.iter().enumerate() {
            let quote = (at % 2 == 1 && at + 1 < parts.len()).then_some(at);
            for word in fold(part).split_whitespace() {
                if words.len() < MOST_WORDS {
                    words.push(Word::new(context, word, quote)?)
                } else {
                    ignored.push(word.into())
                }
            }
        }
        context.truncate_if(!ignored.is_empty());
        let open_ended = complete && text.ends_with(char::is_alphanumeric);
        let mut query = Self { words, ignored, open_ended };
        if let Some(last) = query.words.last_mut().filter(|_| open_ended) {
            last.add(context.text.completions(Shelf::Values, &last.text)?, cost::STAND_IN);
            last.is_function &= last.spellings.len() == 1;
        }
        // "The author who authored it" names one relation, not two.
        for at in 2..query.words.len() {
            let [first, between, second] =
                [at - 2, at - 1, at].map(|at| query.words[at].text.as_str());
            let repeats = matches!(between, "that" | "who" | "which")
                && english::root(first) == english::root(second);
            query.words[at].is_function |= repeats && query.words[at].quote.is_none();
        }
        if let [first, second, ..] = &mut query.words[..] {
            let is_asked =
                second.is_function || second.is_generic && english::is_plural(&second.text);
            first.is_function |=
                is_asked && first.quote.is_none() && lexicon::opens_request(&first.text);
        }
        if query.words.iter().all(|word| word.is_function) {
            query.words.iter_mut().for_each(|word| word.is_function = false);
        }
        Ok(query)
    }

    /// Mends a missing or a stray space, where a word is unknown: "spiderman", "mac beth".
    /// `keep` are words that need no mending. Returns whether anything changed.
    pub(crate) fn respace(&mut self, context: &Context<'_>, keep: Words) -> Result<bool> {
        let unknown = |word: &Word| {
            word.spellings.len() == 1
                && word.frequency == 0
                && word.quote.is_none()
                && !word.is_function
                && !word.is_generic
        };
        for at in
            (0..self.words.len()).filter(|&at| keep >> at & 1 == 0 && unknown(&self.words[at]))
        {
            for first in [at.wrapping_sub(1), at] {
                let Some([a, b]) = self.words.get(first..).and_then(<[Word]>::first_chunk) else {
                    continue;
                };
                let joined = [a.text.as_str(), &b.text].concat();
                if a.quote.or(b.quote).is_none() && context.text.frequency(&joined)? > 0 {
                    self.words.splice(first..first + 2, [Word::new(context, &joined, None)?]);
                    return Ok(true);
                }
            }
            if self.words.len() < MOST_WORDS
                && let Some(halves) = halves(context, &self.words[at].text)?
            {
                self.words.splice(at..=at, halves);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The words that are not function words.
    pub(crate) fn content(&self) -> Words {
        self.select(|word| !word.is_function)
    }

    pub(crate) fn plurals(&self) -> Words {
        self.select(|word| !word.is_function && english::is_plural(&word.text))
    }

    pub(crate) fn select(&self, wanted: impl Fn(&Word) -> bool) -> Words {
        self.words.iter().enumerate().filter(|(_, word)| wanted(word)).map(|(at, _)| 1 << at).sum()
    }

    /// Some of the words, as text.
    pub(crate) fn spell(&self, words: Words) -> String {
        let mut text = String::new();
        for word in members(words).map(|at| &self.words[at].text) {
            if !(text.is_empty() || text.ends_with(stands_alone) && word.starts_with(stands_alone))
            {
                text.push(' ');
            }
            text.push_str(word);
        }
        text
    }
}

/// Two words that make `text`, and stand side by side in some value.
fn halves(context: &Context<'_>, text: &str) -> Result<Option<[Word; 2]>> {
    for (cut, _) in text.char_indices().skip(1) {
        let (first, second) = text.split_at(cut);
        if second.len() < 3 || context.text.frequency(second)? == 0 {
            continue;
        }
        for id in context.text.matching(Shelf::Values, &[vec![first], vec![second]], 8)?.0.concat()
        {
            if format!(" {} ", crate::texts::folded(context, id)?)
                .contains(&format!(" {first} {second} "))
            {
                return Ok(Some([
                    Word::new(context, first, None)?,
                    Word::new(context, second, None)?,
                ]));
            }
        }
    }
    Ok(None)
}
