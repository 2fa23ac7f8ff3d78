//! A query's words, and the other words that each may stand for.

use super::class::{self, Asks, Class, is_among};
use super::respell::{add_respellings, terms_spelled, variants};
use super::token::{Token, tokens};
use crate::{Context, cost};
use pathloom_store::{Result, TermId};
use pathloom_text::word_table::Flag;
use pathloom_text::words::stands_alone;
use pathloom_text::{Lexeme, Shelf, english};
use std::cmp::Reverse;
use std::ops::Range;

/// Words after this many are not searched for.
const MOST_WORDS: usize = 48;
/// The most stand-ins of each kind for one word.
const STAND_INS: usize = 32;

/// The most words that are tried as one.
const JOINED: usize = 4;
pub(crate) const ORDINALS: &str =
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth";

/// A set of a query's words, one bit each.
pub(crate) type Words = u64;

pub(crate) fn words_in(span: &Range<usize>) -> Words {
    (1 << span.end) - (1 << span.start)
}

pub(crate) fn members(words: Words) -> impl Iterator<Item = usize> + Clone {
    (0..(Words::BITS - words.leading_zeros()) as usize).filter(move |at| words >> at & 1 == 1)
}

/// One word of a query.
#[derive(Clone)]
pub(crate) struct Word {
    pub(crate) token: Token,
    pub(crate) lexeme: Lexeme,
    pub(crate) class: Class,
    /// The words of the index that it may stand for, itself first, with what each costs.
    pub(crate) spellings: Vec<(String, f32)>,
    /// About how many values have it in some form.
    pub(crate) frequency: u64,
    /// The nodes that it is, if its token is a term.
    pub(super) terms: Vec<TermId>,
    /// The phrases that so many words, from this one on, are with other punctuation.
    pub(super) respellings: (usize, Vec<String>),
}

impl Word {
    /// A word that was not typed, but stands for some that were.
    pub(crate) fn plain(context: &Context<'_>, text: &str) -> Result<Self> {
        let class = if english::is_function_word(text) { Class::Function } else { Class::Content };
        Self::new(
            context,
            Token { text: text.into(), ..Token::default() },
            Lexeme::new(text),
            class,
        )
    }

    fn new(context: &Context<'_>, token: Token, lexeme: Lexeme, class: Class) -> Result<Self> {
        let (text, is_quoted) = (token.text.clone(), token.quote.is_some());
        let (frequency, spellings) = (context.text.frequency(&text)?, vec![(text.clone(), 0.0)]);
        let class = if is_quoted { Class::Content } else { class };
        let (terms, respellings) = Default::default();
        let mut word = Self { token, lexeme, class, spellings, frequency, terms, respellings };
        if word.token.is_term {
            let terms = terms_spelled(context, &text)?;
            return Ok(Self { class: Class::Content, frequency: 1, terms, ..word });
        }
        if class != Class::Function {
            let typed = word.token.typed.as_deref().unwrap_or_default();
            for (variant, frequency) in variants(context, &text, typed)? {
                word.frequency += frequency;
                word.spellings.push((variant, cost::VARIANT));
            }
        }
        if !is_quoted && class != Class::Function {
            let digits = ORDINALS
                .split(' ')
                .position(|ordinal| ordinal == text)
                .map(|at| (at + 1).to_string());
            let digits = digits.or(["st", "nd", "rd", "th"]
                .iter()
                .find_map(|end| text.strip_suffix(end)?.parse::<u16>().ok())
                .map(|n| n.to_string()));
            word.spellings.extend(digits.map(|digits| (digits, cost::STAND_IN)));
            let mut stem = None;
            let forms = english::inflections(&text);
            for (frequency, form) in context.text.frequencies(&forms)?.into_iter().zip(forms) {
                if frequency > 0
                    && english::stem(&form) == *stem.get_or_insert_with(|| english::stem(&text))
                {
                    word.frequency += frequency;
                    word.spellings.push((form, cost::FORM));
                }
            }
        }
        Ok(word)
    }

    pub(crate) fn text(&self) -> &str {
        &self.token.text
    }

    pub(crate) fn is_function(&self) -> bool {
        self.class == Class::Function
    }

    pub(crate) fn is_quoted(&self) -> bool {
        self.token.quote.is_some()
    }

    /// Whether it is good English, and so no slip for another word.
    pub(crate) fn is_ordinary(&self) -> bool {
        self.class != Class::Content || self.lexeme.is(Flag::Common)
    }

    pub(crate) fn opens_sentence(&self) -> bool {
        self.token.marks.contains(['.', '?', '!', ';']) && !self.token.marks.contains('=')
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
        let (letters, before) = (self.text().chars().count(), self.spellings.len());
        if letters < 2
            || self.token.is_term
            || self.is_quoted()
            || !self.text().contains(char::is_alphabetic)
        {
            return Ok(false);
        }
        self.add(context.text.near(Shelf::Values, self.text(), false)?, cost::SLIP);
        if self.spellings.len() == 1
            && self.frequency == 0
            && !self.is_ordinary()
            && (6..=30).contains(&letters)
        {
            self.add(context.text.near(Shelf::Values, self.text(), true)?, 2.0 * cost::SLIP);
        }
        Ok(self.spellings.len() > before)
    }
}

/// The words of a query.
pub(crate) struct Query {
    pub(crate) words: Vec<Word>,
    /// The words past [`MOST_WORDS`].
    pub(crate) ignored: Vec<String>,
}

impl Query {
    /// Any text is a query. With `complete`, its last word may be half typed.
    pub(crate) fn parse(context: &Context<'_>, text: &str, complete: bool) -> Result<Self> {
        let is_mark = |run: &str| {
            run.chars().all(|c| "<>=".contains(c))
                || ["!=", ",", ".", ";", ":", "-", "?", "&", "/"].contains(&run)
        };
        // An error comes again when the word is made.
        let mut tokens = tokens(text, |run| {
            (run == text.trim() || !is_mark(run))
                && !terms_spelled(context, run).is_ok_and(|terms| terms.is_empty())
        });
        let ignored = tokens.split_off(tokens.len().min(MOST_WORDS));
        context.truncate_if(!ignored.is_empty());
        let lexemes: Vec<_> = tokens.iter().map(|token| Lexeme::new(&token.text)).collect();
        let mut classes = class::classify(&Vec::from_iter(&lexemes), |at| &tokens[at].marks);
        // "US" and "IT" are no pronouns.
        let is_shouted = |token: &Token| {
            token
                .typed
                .as_ref()
                .is_some_and(|typed| typed.len() > 1 && typed.chars().all(char::is_uppercase))
        };
        for at in (0..tokens.len())
            .filter(|&at| is_shouted(&tokens[at]) && text.contains(char::is_lowercase))
        {
            classes[at] = if matches!(tokens[at].text.as_str(), "and" | "or") {
                classes[at]
            } else {
                Class::Content
            };
        }
        // Nor is the "A" of "an A" or "grade A" an article.
        for at in (1..tokens.len()).filter(|&at| tokens[at].typed.as_deref() == Some("A")) {
            let is_lower = |token: &Token| {
                token.typed.as_ref().is_some_and(|own| own.starts_with(char::is_lowercase))
            };
            if tokens[at].marks.is_empty()
                && is_lower(&tokens[at - 1])
                && tokens.get(at + 1).is_none_or(|next| english::is_function_word(&next.text))
            {
                classes[at] = Class::Content;
            }
        }
        if !classes.contains(&Class::Content) && tokens.iter().all(|token| token.quote.is_none()) {
            classes.fill(Class::Content);
        }
        let words = tokens.into_iter().zip(lexemes).zip(classes);
        let words = words.map(|((token, lexeme), class)| Word::new(context, token, lexeme, class));
        let mut words = words.collect::<Result<Vec<_>>>()?;
        add_respellings(context, &mut words)?;
        if let Some(last) =
            words.last_mut().filter(|_| complete && text.ends_with(char::is_alphanumeric))
        {
            last.add(context.text.completions(Shelf::Values, last.text())?, cost::STAND_IN);
            last.class = if last.spellings.len() > 1 { Class::Content } else { last.class };
        }
        Ok(Self { words, ignored: ignored.into_iter().map(|token| token.text).collect() })
    }

    /// Takes the quotation marks off several words of the schema that no text has: "active to date".
    pub(crate) fn unquote_schema_names(&mut self, context: &Context<'_>) -> Result<()> {
        for run in self.words.chunk_by_mut(|a, b| a.token.quote == b.token.quote) {
            let is_of_schema = |word: &Word| {
                english::is_function_word(word.text()) || is_schema_word(context, word)
            };
            let choices: Vec<_> = run.iter().map(|word| vec![word.text()]).collect();
            if run.len() > 1
                && run[0].is_quoted()
                && run.iter().all(is_of_schema)
                && context.text.matching(Shelf::Values, &choices, 1)?.0.concat().is_empty()
            {
                for word in run {
                    word.token.quote = None;
                    if english::is_function_word(word.text()) {
                        word.class = Class::Function;
                    }
                }
            }
        }
        Ok(())
    }

    /// Mends a missing or a stray space, where a word is unknown: "spiderman", "mac beth".
    /// `is_known` says which words need no mending. Returns whether anything changed.
    pub(crate) fn respace(
        &mut self,
        context: &Context<'_>,
        is_known: impl Fn(&Word) -> bool,
    ) -> Result<bool> {
        let unknown = |word: &Word| {
            word.spellings.len() == 1
                && word.frequency == 0
                && !word.is_quoted()
                && word.class == Class::Content
                && !is_known(word)
        };
        // "Gold finger" is good English, but as a whole query it can only be the one word.
        let is_plain =
            |word: &Word| word.class == Class::Content && !word.is_quoted() && !is_known(word);
        if let [first, second] = &self.words[..]
            && [first, second].into_iter().all(is_plain)
            && first.frequency.min(second.frequency) == 0
            && let joined = [first.text(), second.text()].concat()
            && context.text.frequency(&joined)? > 0
        {
            self.words = vec![Word::plain(context, &joined)?];
            return Ok(true);
        }
        for at in (0..self.words.len()).filter(|&at| unknown(&self.words[at])) {
            for span in (2..=JOINED).flat_map(|count| {
                (at.saturating_sub(count - 1)..=at).map(move |first| first..first + count)
            }) {
                let Some(words) = self.words.get(span.clone()) else { continue };
                let joined: String = words.iter().map(Word::text).collect();
                let is_sound =
                    |word: &Word| word.is_ordinary() || !word.text().contains(char::is_alphabetic);
                if !words.iter().any(Word::is_quoted)
                    && !words.iter().all(is_sound)
                    && context.text.frequency(&joined)? > 0
                {
                    self.words.splice(span, [Word::plain(context, &joined)?]);
                    return Ok(true);
                }
            }
            if self.words.len() < MOST_WORDS
                && !self.words[at].is_ordinary()
                && let Some(halves) = halves(context, self.words[at].text())?
            {
                self.words.splice(at..=at, halves);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The word at a place, or "" if there is none or it is quoted.
    pub(crate) fn text(&self, at: usize) -> &str {
        self.words.get(at).filter(|word| !word.is_quoted()).map_or("", Word::text)
    }

    /// Whether it is a sentence, rather than keywords.
    pub(crate) fn is_sentence(&self) -> bool {
        self.words.iter().filter(|word| word.is_function()).count() > 1 || self.question().is_some()
    }

    /// Whether "and", "or" or a comma stands before a word, but for an article or "is".
    pub(crate) fn continues_list(&self, at: usize) -> bool {
        let at = at - usize::from(is_among(self.text(at.wrapping_sub(1)), "the a an is"));
        is_among(self.text(at.wrapping_sub(1)), "and or but")
            || self.words[at].token.marks.contains(',')
    }

    /// Whether "and", "or" or a comma stands in the gap between two runs of words.
    pub(crate) fn is_list_gap(&self, gap: &Range<usize>) -> bool {
        let has_comma =
            |at: usize| self.words.get(at).is_some_and(|word| word.token.marks.contains(','));
        gap.clone().any(|at| is_among(self.text(at), "and or"))
            || (gap.start..=gap.end).any(has_comma)
    }

    pub(crate) fn are_function_words(&self, run: &Range<usize>) -> bool {
        run.clone().all(|at| self.words[at].is_function())
    }

    /// Whether a word is in a relative clause, which mostly says which things are meant rather than
    /// what is asked of them.
    pub(crate) fn is_in_clause(&self, at: usize) -> bool {
        let opens = |at: usize| {
            self.words[at].opens_sentence()
                || self.text(at) == "and" && is_among(self.text(at + 1), "what how also")
        };
        let start = (0..=at).rev().find(|&at| opens(at)).unwrap_or(0);
        let first = members(self.content()).find(|&at| at >= start).unwrap_or(at);
        (first..at).any(|at| is_among(self.text(at), "that who whose which where if"))
    }

    /// Whether it is a question of yes or no.
    pub(crate) fn is_polar(&self) -> bool {
        is_among(self.text(0), "is are was were does do did has have")
            && self.question().is_none()
            && self.words.len() > 2
    }

    /// The words that carry meaning.
    pub(crate) fn content(&self) -> Words {
        self.select(|word| word.class == Class::Content)
    }

    pub(crate) fn select(&self, wanted: impl Fn(&Word) -> bool) -> Words {
        self.words.iter().enumerate().filter(|(_, word)| wanted(word)).map(|(at, _)| 1 << at).sum()
    }

    /// Whether a word is written as a name is: in quotation marks, or with a capital inside a
    /// sentence where not every word has one.
    pub(crate) fn is_marked(&self, at: usize) -> bool {
        let is_capital = |word: &Word| {
            word.token.typed.as_ref().is_some_and(|typed| typed.starts_with(char::is_uppercase))
        };
        let word = &self.words[at];
        word.is_quoted()
            || at > 0
                && is_capital(word)
                && !word.opens_sentence()
                && !self.words.iter().all(is_capital)
    }

    /// The question word, with its place: one that begins or ends the query, or else "what" or
    /// "which" after a preposition or a verb. Any other begins a relative clause.
    pub(crate) fn question(&self) -> Option<(usize, Asks)> {
        let first = self.content().trailing_zeros() as usize;
        (0..self.words.len()).find_map(|at| {
            let (asks, before) = (class::asks(self.text(at))?, &self.words[at.saturating_sub(1)]);
            let leads = asks == Asks::Any
                && (before.is_function() || before.lexeme.is_verb())
                && self.content() >> (at + 1) & 1 == 1;
            (at < first || at + 1 == self.words.len() || leads).then_some((at, asks))
        })
    }

    /// Some of the words, as text.
    pub(crate) fn spell(&self, words: Words) -> String {
        let mut text = String::new();
        for word in members(words).map(|at| self.words[at].text()) {
            if !(text.is_empty() || text.ends_with(stands_alone) && word.starts_with(stands_alone))
            {
                text.push(' ');
            }
            text.push_str(word);
        }
        text
    }
}

pub(crate) fn is_schema_word(context: &Context<'_>, word: &Word) -> bool {
    context.glossary.has_word(word.text())
        || context.glossary.has_word(word.text().trim_end_matches('s'))
}

/// Two words that make `text`, and stand side by side in some value.
fn halves(context: &Context<'_>, text: &str) -> Result<Option<[Word; 2]>> {
    for (cut, _) in text.char_indices().skip(1) {
        let (first, second) = text.split_at(cut);
        if second.len() < 3 || context.text.frequency(second)? == 0 {
            continue;
        }
        for own in context.text.matching(Shelf::Values, &[vec![first], vec![second]], 8)?.0.concat()
        {
            if format!(" {} ", super::texts::folded(context, own.id)?.words)
                .contains(&format!(" {first} {second} "))
            {
                return Ok(Some([Word::plain(context, first)?, Word::plain(context, second)?]));
            }
        }
    }
    Ok(None)
}
