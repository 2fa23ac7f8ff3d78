//! The second stage: what each run of a query's words may mean. Nothing is decided here.

mod align;
mod anchor;
mod category;
mod code;
mod cue;
mod guess;
mod likeness;
mod number;
mod operator;
mod rivals;
mod scale;
mod schema;
mod text;
mod unhandled;
mod unknown;

pub(crate) use anchor::{Anchor, Group, Naming};
pub(crate) use number::Quantity;
pub(crate) use operator::{Aggregate, Comparison, Operand, Operator, Place};
pub(crate) use scale::Scale;
pub(crate) use schema::links_named;
pub(crate) use text::run_features;

use crate::Context;
use crate::feature::{Feature, Features};
use crate::glossary::{Grammar, IDLE};
use crate::words::class::{Class, is_among};
use crate::words::probe::{Probe, Runs, long_name, probe_with_slips};
use crate::words::query::{Query, Words, is_schema_word, members, words_in};
use crate::words::unit::units;
use pathloom_outline::LinkId;
use pathloom_store::Result;
use pathloom_text::word_table::Flag;
use std::ops::Range;
use std::rc::Rc;

/// What some words may stand for.
#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    /// Any of some things.
    Kind(Rc<Group>),
    /// A link, by a name that reads in some way.
    Link(LinkId, Grammar),
    /// The things of some name.
    Thing(Rc<Anchor>),
    /// Some values of a link.
    Value(LinkId, Rc<Anchor>),
    Operator(Operator),
}

/// A run of words with one meaning.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub(crate) span: Range<usize>,
    /// Earlier words that belong to it too: the "more" of "more films than Ann".
    pub(crate) lead: Words,
    pub(crate) meaning: Meaning,
    /// Further links that the words mean, beside that of `meaning`.
    pub(crate) others: Vec<LinkId>,
    pub(crate) features: Features,
    /// What those features score.
    pub(crate) score: f32,
}

impl Mention {
    fn new(
        context: &Context<'_>,
        span: Range<usize>,
        meaning: Meaning,
        features: Features,
    ) -> Self {
        Self {
            span,
            meaning,
            lead: 0,
            others: Vec::new(),
            score: context.weights.score(&features),
            features,
        }
    }

    pub(crate) fn words(&self) -> Words {
        words_in(&self.span)
    }

    /// Whether its words are less than the whole of a text.
    fn is_part(&self) -> bool {
        [Feature::TextCore, Feature::TextHead, Feature::TextPart]
            .into_iter()
            .any(|part| self.has(part))
    }

    pub(crate) fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }
}

/// A query, and all that its words may mean.
pub(crate) struct Mentions {
    pub(crate) query: Query,
    /// The runs of words that match some text.
    pub(crate) probes: Vec<Probe>,
    /// By their first words, and then the best first.
    pub(crate) all: Vec<Mention>,
    /// The words that would change the answer, and so may not be dropped in silence.
    pub(crate) operators: Words,
    /// Those of them that no operator stands for.
    pub(crate) unhandled: Words,
    /// The words that match something as they are.
    exact: Words,
    /// Those of them that are the whole of a thing's name or of a value, and no word of the schema.
    values: Words,
    /// The words that are in some thing's name.
    in_names: Words,
}

impl Mentions {
    pub(crate) fn of(context: &Context<'_>, text: &str, complete: bool) -> Result<Self> {
        let mut query = Query::parse(context, text, complete)?;
        if let Some(probe) = long_name(context, &query)? {
            let (probes, all) = (vec![probe], Vec::new());
            return Ok(Self {
                query,
                probes,
                all,
                operators: 0,
                unhandled: 0,
                exact: 0,
                values: 0,
                in_names: 0,
            });
        }
        query.unquote_schema_names(context)?;
        for _ in 0..4 {
            if !query.respace(context, |word| is_schema_word(context, word))? {
                break;
            }
        }
        let (mut all, unhandled) = (schema::mentions(context, &query)?, unhandled::words(&query));
        let operators = cue::decisive_words(&query) | unhandled;
        // "Not" is no form of "note".
        all.retain(|mention| {
            mention.words() & operators == 0
                || mention.has(Feature::WordSame)
                || query.words[mention.span.start].text().ends_with("est")
        });
        all.extend(cue::mentions(context, &query));
        let is_plain = |mention: &&Mention| {
            matches!(mention.meaning, Meaning::Operator(_))
                || mention.has(Feature::WordSame)
                || mention.has(Feature::WordRoot)
        };
        let settled = all.iter().filter(is_plain).fold(0, |words, mention| words | mention.words());
        let runs = &mut Runs::default();
        let probes = probe_with_slips(context, &mut query, settled, runs)?;
        let mut mentions =
            Self { query, probes, all, operators, unhandled, exact: 0, values: 0, in_names: 0 };
        if !mentions.is_one_name() {
            mentions.all.extend(text::mentions(
                context,
                &mentions.query,
                &mentions.probes,
                (runs, settled),
            )?);
            mentions.all.extend(code::mentions(context, &mentions.query, &mentions.all)?);
            mentions.all.extend(unknown::names(context, &mentions.query, &mentions.all));
        }
        // "More" is no surname, and the "second" of "second longest" no value.
        mentions.all.retain(|own| {
            let is_part = own.is_part();
            let is_name = own.has(Feature::WordSame)
                || own.has(Feature::TextLength) && !is_part
                || own.has(Feature::TextMarked);
            is_name || own.words() & unhandled == 0 && !(is_part && own.words() & !operators == 0)
        });
        // The "is" of "is France larger" is no code, and the "km" of "4 km" no name for a length.
        let (units, is_polar) = (units(&mentions.query), mentions.query.is_polar());
        mentions.all.retain(|own| {
            let is_unit = own.words() & units != 0
                && (own.is_loose() || own.is_of_data() && own.span.len() == 1);
            !(is_unit
                || is_polar && own.words() == 1
                || own.is_loose() && own.words() & unhandled != 0)
        });
        mentions.note_rivals(context);
        mentions
            .all
            .sort_by(|a, b| a.span.start.cmp(&b.span.start).then(b.score.total_cmp(&a.score)));
        Ok(mentions)
    }

    /// Whether the query is one whole name, and none of its words could be anything but a name.
    pub(crate) fn is_one_name(&self) -> bool {
        let is_whole = |(span, hits): &Probe| {
            span.len() == self.query.words.len() && hits[0].whole && hits[0].as_typed
        };
        let is_name = |at: usize| {
            !self.query.words[at].is_ordinary() && !self.query.words[at].lexeme.is_plural()
        };
        let is_plain = |mention: &Mention| {
            mention.has(Feature::WordSame) || matches!(mention.meaning, Meaning::Operator(_))
        };
        self.probes.iter().any(is_whole)
            && (self.query.content().count_ones() > 1
                || members(self.query.content()).any(is_name)
                || self.all.is_empty())
            && !self.all.iter().any(is_plain)
    }

    /// The features of the best thing or value that a run of words may be.
    pub(crate) fn as_name(&self, span: &Range<usize>) -> Option<&Features> {
        let is_name = |mention: &&Mention| mention.span == *span && mention.is_of_data();
        let is_found = |mention: &&Mention| {
            ![Feature::ValueByCode, Feature::ValueAffirmed, Feature::NameUnknown]
                .iter()
                .any(|&feature| mention.has(feature))
        };
        self.all.iter().filter(is_name).find(is_found).map(|mention| &mention.features)
    }

    /// The features of leaving a word unused.
    pub(crate) fn unused(&self, at: usize) -> Features {
        let (word, mut features) = (&self.query.words[at], Features::default());
        let is_operator = self.operators >> at & 1 == 1;
        if word.class == Class::Content || is_operator {
            features.add(Feature::UnusedWord, 1.0);
            features.add_if(Feature::UnusedOperator, is_operator);
            let is_name = !is_operator && (!word.is_ordinary() || self.query.is_marked(at));
            features.add_if(Feature::UnusedName, is_name);
            let is_verb =
                word.lexeme.is_verb() || word.is_ordinary() && !word.lexeme.is(Flag::Noun);
            features.add_if(Feature::UnusedVerb, is_verb && !is_operator && !is_name);
            features.add_if(
                Feature::UnusedMatch,
                self.exact >> at & 1 == 1 && !is_verb && !is_operator,
            );
            features.add_if(
                Feature::UnusedInSentence,
                !is_name && !is_operator && self.query.is_sentence(),
            );
            features.add_if(Feature::UnusedValue, self.values >> at & 1 == 1 && !is_operator);
            features.add_if(
                Feature::UnusedPartOfName,
                (self.in_names & !self.exact) >> at & 1 == 1 && !self.query.is_sentence(),
            );
            features.add_if(Feature::UnusedIdleWord, is_among(word.text(), IDLE));
            features.add_if(Feature::UnusedLabelWord, self.asks_label(at));
            features.add_if(
                Feature::UnusedAfterNumber,
                at > 0 && self.query.text(at - 1).starts_with(char::is_numeric),
            );
            let (next, is_plain) = (self.query.text(at + 1), !is_name && !is_verb && !is_operator);
            let is_kind = |own: &Mention| {
                own.span.start == at + 1 && own.has(Feature::Kind) && own.has(Feature::WordSame)
            };
            features.add_if(
                Feature::UnusedModifier,
                is_plain && !word.lexeme.is_plural() && self.all.iter().any(is_kind),
            );
            let is_first = self.query.content().trailing_zeros() as usize == at;
            features.add_if(Feature::UnusedFirst, is_plain && is_first && self.query.is_sentence());
            features.add_if(Feature::UnusedBeforeOf, is_plain && is_among(next, "of and for"));
            features.add_if(Feature::UnusedRepeat, self.is_repeated(at));
        } else {
            let is_name =
                |own: &Mention| own.span == (at..at + 1) && own.has(Feature::LinkToValues);
            features.add_if(
                Feature::UnusedLight,
                word.class == Class::Light && at > 0 && !word.opens_sentence(),
            );
            features.add_if(
                Feature::UnusedLightName,
                word.class == Class::Light && self.all.iter().any(is_name),
            );
            features.add_if(Feature::UnusedEach, is_among(word.text(), "each every"));
        }
        features
    }

    /// Whether a word only asks for what things are called, which their labels show: "names of".
    fn asks_label(&self, at: usize) -> bool {
        is_among(self.query.text(at), "name names") && is_among(self.query.text(at + 1), "of for")
    }

    /// The words that carry meaning and are not `used`, or are used only by a guess among `parts`.
    pub(crate) fn unmatched(&self, used: Words, parts: &[usize]) -> Vec<String> {
        self.spell_missed(self.missed(used, parts))
    }

    /// Some words, and those past the last that is searched for.
    pub(crate) fn spell_missed(&self, words: Words) -> Vec<String> {
        let words = members(words).map(|at| self.query.words[at].text().to_owned());
        words.chain(self.query.ignored.iter().take(100).cloned()).collect()
    }

    /// The places of the [`Self::unmatched`] words.
    pub(crate) fn missed(&self, used: Words, parts: &[usize]) -> Words {
        let guesses = parts.iter().map(|&at| &self.all[at]).filter(|mention| {
            mention.has(Feature::KindGuessed)
                || mention.has(Feature::WordFaint)
                || mention.has(Feature::NameUnknown)
                || mention.is_loose() && mention.words() & self.operators != 0
        });
        let used = guesses.fold(used, |used, mention| used & !mention.words());
        let is_missed = |&at: &usize| {
            self.operators >> at & 1 == 1 || self.echoes(at) & used == 0 && !self.asks_label(at)
        };
        let words = members((self.query.content() | self.operators) & !used).filter(is_missed);
        words.fold(0, |all, at| all | 1 << at)
    }

    /// Whether a word has been said before.
    pub(crate) fn is_repeated(&self, at: usize) -> bool {
        self.echoes(at) & ((1 << at) - 1) != 0
    }

    /// The other places of the same word.
    fn echoes(&self, at: usize) -> Words {
        let own = &self.query.words[at].lexeme;
        self.query.select(|word| word.lexeme.has_root_of(own)) & !(1 << at)
    }
}
