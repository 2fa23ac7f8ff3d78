//! Splits a query into the phrases that it most likely means.

use crate::phrase::Hit;
use crate::probe::{Probe, names, probe};
use crate::query::{Query, Words, members, words_in};
use crate::schema::Schema;
use crate::{Context, cost};
use pathloom_store::Result;
use pathloom_text::english;
use std::ops::Range;

/// The readings kept at each word.
const BEAM: usize = 96;
const MOST_PHRASES: usize = 6;
/// A surname is in this many texts, counting other spellings and IRIs, and is still specific.
const FEW_TEXTS: f32 = 8.0;

/// A run of words that matches some value.
#[derive(Clone)]
pub(crate) struct Phrase {
    pub(crate) span: Range<usize>,
    /// What a flawless match gains.
    pub(crate) worth: f32,
    /// What a match of less than a whole text costs extra, if it is allowed at all.
    pub(crate) part: Option<f32>,
    /// What a match costs extra for not being the whole text, and more for not being as typed.
    loose: f32,
    /// What such a match is let off, where one word among others may well be a surname.
    allowance: f32,
    /// No match gains more.
    pub(crate) best: f32,
    /// It has several words, and is the whole of some text.
    pub(crate) is_name: bool,
}

impl Phrase {
    /// A hit at its cost for this phrase, if it counts.
    pub(crate) fn admit(&self, hit: Hit) -> Option<Hit> {
        let part = if hit.whole { 0.0 } else { self.part? + self.loose - self.allowance };
        Some(Hit {
            cost: hit.cost + part + if hit.as_typed { 0.0 } else { 1.15 * self.loose },
            ..hit
        })
    }
}

/// A choice of phrases that do not overlap.
#[derive(Clone, Default)]
pub(crate) struct Reading {
    /// Indices of phrases, in the query's order.
    pub(crate) phrases: Vec<usize>,
    /// No answer to this reading scores more.
    pub(crate) best: f32,
}

/// All that is known of a query before any join.
pub(crate) struct Analysis {
    pub(crate) query: Query,
    pub(crate) schema: Schema,
    pub(crate) phrases: Vec<Phrase>,
    /// The query is a sentence, so that many of its words name nothing.
    pub(crate) is_question: bool,
}

impl Analysis {
    pub(crate) fn of(context: &Context<'_>, text: &str, complete: bool) -> Result<Self> {
        let mut query = Query::parse(context, text, complete)?;
        let mut schema = Schema::of(context, &query)?;
        for _ in 0..4 {
            if !query.respace(context, schema.words())? {
                break;
            }
            schema = Schema::of(context, &query)?;
        }
        let mut probes = probe(context, &query)?;
        // Words that the graph has are taken for slips only if mending the others makes no names.
        for known in [false, true] {
            let settled = names(&probes).fold(schema.words(), |words, span| words | words_in(span));
            let lone_match =
                query.words.len() == 1 && probes.iter().any(|(_, hits)| hits[0].is_exact());
            let mut slipped = false;
            for at in members(
                query.select(|word| !word.is_function && known == (word.frequency > 0)) & !settled,
            )
            .filter(|_| !lone_match)
            {
                slipped |= query.words[at].allow_slips(context)?;
            }
            if slipped {
                probes = probe(context, &query)?;
            }
        }
        let in_names = names(&probes).fold(0, |words, span| words | words_in(span));
        let loose = |wanted: fn(&str) -> bool| {
            (query.select(|word| word.is_function && wanted(&word.text)) & !in_names).count_ones()
        };
        let is_question = loose(english::is_question_word) > 0
            || loose(|_| true) > 2
            || loose(|_| true) > 0 && text.trim_end().ends_with('?');
        let mut analysis = Self { query, schema, phrases: Vec::new(), is_question };
        analysis.phrases =
            probes.iter().filter_map(|probe| analysis.phrase(context, probe, &probes)).collect();
        Ok(analysis)
    }

    /// What a word gains that names a class or predicate.
    pub(crate) fn schema_worth(&self) -> f32 {
        if self.is_question { cost::QUESTION_WORD } else { cost::WORD }
    }

    /// The words that ask for another thing in the same relation.
    pub(crate) fn another(&self) -> Words {
        self.query.select(|word| word.is_function && english::means_another(&word.text))
    }

    /// The first word that carries meaning after "what" or "which": the kind of thing asked for.
    pub(crate) fn asked(&self) -> Words {
        let after = self
            .query
            .select(|word| word.is_function && matches!(word.text.as_str(), "what" | "which"))
            << 1;
        after & self.query.content()
    }

    fn phrase(
        &self,
        context: &Context<'_>,
        (span, hits): &Probe,
        probes: &[Probe],
    ) -> Option<Phrase> {
        let words = &self.query.words[span.clone()];
        let loose_end = words[0].is_function || words[words.len() - 1].is_function;
        let breaks = |name: &Range<usize>| {
            words_in(name) & words_in(span) != 0 && words_in(name) & !words_in(span) != 0
        };
        let part =
            (!loose_end).then(|| if names(probes).any(breaks) { cost::BROKEN_NAME } else { 0.0 });
        let (own, all) = (words_in(span) & self.query.content(), self.query.content());
        let is_lone = own.count_ones() == 1
            && own != all
            && words[0].quote.is_none()
            && !(self.query.open_ended && span.end == self.query.words.len());
        let rarity = |few| self.rarity(context, own.trailing_zeros() as usize, few);
        let (loose, allowance) = match (is_lone, self.is_question) {
            (false, _) => (0.0, 0.0),
            (true, true) => (cost::LOOSE_WORD * (1.0 - rarity(1.0)), 0.0),
            (true, false) => {
                (cost::LOOSE_WORD * (1.5 * (1.0 - rarity(FEW_TEXTS))).min(1.0), cost::SURNAME)
            }
        };
        let generic = own & self.generic();
        // The lower worth of a generic word already allows for its being no name.
        let loose = if generic != 0 && !self.is_question {
            (loose - cost::GENERIC).max(0.0)
        } else {
            loose
        };
        let mut phrase = Phrase {
            span: span.clone(),
            worth: 0.0,
            part,
            loose,
            allowance,
            best: 0.0,
            is_name: false,
        };
        let best = hits
            .iter()
            .filter_map(|&hit| phrase.admit(hit))
            .min_by(|a, b| a.cost.total_cmp(&b.cost))?;
        let is_inside =
            names(probes).any(|name| name != span && words_in(span) & !words_in(name) == 0);
        phrase.worth = self.worth(context, span, &best)
            - cost::PHRASE
            - if is_inside { cost::SPLIT_NAME } else { 0.0 };
        phrase.is_name = best.whole && own.count_ones() > 1;
        phrase.best = phrase.worth - best.cost;
        Some(phrase)
    }

    /// The words that say what sort of thing is wanted, provided that some other word names one.
    pub(crate) fn generic(&self) -> Words {
        let generic = self.query.select(|word| word.is_generic) & self.query.content();
        if generic == self.query.content() { 0 } else { generic }
    }

    fn worth(&self, context: &Context<'_>, span: &Range<usize>, best: &Hit) -> f32 {
        let (content, whole) = (words_in(span) & self.query.content(), best.whole);
        let generic = if whole && span.len() > 1 { 0 } else { content & self.generic() };
        let function_words =
            cost::FUNCTION_WORD * (span.len() as u32 - content.count_ones()) as f32;
        if !self.is_question || self.query.words[span.start].quote.is_some() {
            let plural = self.query.plurals();
            let discount =
                |at| if plural >> at & 1 == 1 { cost::GENERIC_PLURAL } else { cost::GENERIC };
            return function_words
                + if content == 0 { 3.0 } else { cost::WORD * content.count_ones() as f32 }
                - members(generic).map(discount).sum::<f32>();
        }
        if whole && content.count_ones() > 1 {
            return function_words + cost::QUESTION_WORD * content.count_ones() as f32;
        }
        // In a sentence, a common word is seldom meant as a name, least of all after an article.
        let before = span.start.checked_sub(1).map_or("", |at| self.query.words[at].text.as_str());
        let is_noun = matches!(before, "a" | "an" | "the" | "what" | "which" | "some" | "same");
        let vague = if whole && best.as_typed && !is_noun { 0 } else { generic };
        let worth = members(content & !vague)
            .map(|at| 2.5 + 4.0 * self.rarity(context, at, 1.0))
            .sum::<f32>()
            + cost::FUNCTION_WORD * vague.count_ones() as f32;
        let least =
            if whole && content & !self.asked() & !vague != 0 { cost::QUESTION_NAME } else { 0.0 };
        function_words + least.max(if is_noun { 0.6 * worth } else { worth })
    }

    /// From 1 for a word that at most `few` texts have, to 0 for one that is common in a graph of this size.
    fn rarity(&self, context: &Context<'_>, at: usize, few: f32) -> f32 {
        let common = (context.graph.term_count() as f32).powf(0.55).max(200.0);
        (1.0 - (self.query.words[at].frequency as f32 / few).max(1.0).ln() / (common / few).ln())
            .max(0.0)
    }

    /// Those of the words `free` that extending a tree may account for.
    pub(crate) fn wanted(&self, free: Words) -> Words {
        free & (self.schema.words() | self.another())
    }

    /// The most that the words `free` can gain by extending a tree.
    pub(crate) fn promise(&self, free: Words) -> f32 {
        let words =
            (free & self.schema.words()).count_ones() + u32::from(free & self.another() != 0);
        (self.schema_worth() * words as f32).max(if self.wants_facts(free) {
            cost::ANY_FACT
        } else {
            0.0
        })
    }

    /// Whether a thing alone is a poor answer while the words `free` are not accounted for.
    pub(crate) fn wants_facts(&self, free: Words) -> bool {
        self.is_question || free & self.generic() & !self.schema.words() != 0
    }

    /// The words that the phrases leave.
    pub(crate) fn free(&self, phrases: &[usize]) -> Words {
        phrases.iter().fold(words_in(&(0..self.query.words.len())), |free, &at| {
            free & !words_in(&self.phrases[at].span)
        })
    }

    pub(crate) fn has_only_names(&self, reading: &Reading) -> bool {
        reading.phrases.iter().all(|&at| self.phrases[at].is_name)
    }

    /// The likely readings, best first. Each phrase alone is among them.
    pub(crate) fn readings(&self) -> Vec<Reading> {
        let count = self.query.words.len();
        let mut ending_at = vec![Vec::new(); count + 1];
        ending_at[0].push(Reading::default());
        for at in 0..count {
            let mut readings = std::mem::take(&mut ending_at[at]);
            readings.sort_by(|a, b| b.best.total_cmp(&a.best));
            readings.truncate(BEAM);
            let skipped =
                if self.schema.words() >> at & 1 == 1 { self.schema_worth() } else { 0.0 };
            for reading in readings {
                for (index, phrase) in
                    self.phrases.iter().enumerate().filter(|(_, phrase)| phrase.span.start == at)
                {
                    if phrase.best > 0.0 && reading.phrases.len() < MOST_PHRASES {
                        let phrases = [&reading.phrases[..], &[index]].concat();
                        ending_at[phrase.span.end]
                            .push(Reading { phrases, best: reading.best + phrase.best });
                    }
                }
                ending_at[at + 1].push(Reading { best: reading.best + skipped, ..reading });
            }
        }
        let several = ending_at[count]
            .drain(..)
            .map(|reading| reading.phrases)
            .filter(|phrases| phrases.len() > 1);
        let reading = |phrases: Vec<usize>| {
            let best = phrases.iter().map(|&at| self.phrases[at].best).sum::<f32>()
                + self.promise(self.free(&phrases));
            Reading { phrases, best }
        };
        let mut readings: Vec<_> =
            (0..self.phrases.len()).map(|at| vec![at]).chain(several).map(reading).collect();
        readings.sort_by(|a, b| b.best.total_cmp(&a.best));
        readings
    }
}
