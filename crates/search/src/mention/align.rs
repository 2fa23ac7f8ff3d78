//! Aligns runs of a query's words with the names of kinds and links, a word to a word.

use super::likeness::{Likenesses, Rewording, likenesses, rewordings};
use crate::Context;
use crate::feature::{Feature, Features};
use crate::glossary::{Element, Grammar, Name, Source};
use crate::words::class::{Class, is_among};
use crate::words::query::Query;
use foldhash::HashSet;
use pathloom_store::Result;
use pathloom_text::Likeness;
use pathloom_text::word_table::Flag;
use std::collections::BTreeMap;
use std::ops::Range;

/// The most names with one schema word that are tried.
const NAMES: usize = 400;
/// The words that may stand between "of" and a noun: "the ids of all students".
const DETERMINERS: &str = "a an all any their its these those different distinct";

/// The best way in which a run of words names a kind or a link.
pub(super) struct Match {
    pub(super) span: Range<usize>,
    pub(super) element: Element,
    pub(super) features: Features,
    pub(super) grammar: Grammar,
}

pub(super) struct Aligner<'a, 'b> {
    context: &'a Context<'b>,
    query: &'a Query,
    /// For each word.
    likenesses: Vec<Likenesses>,
    rewordings: Vec<Vec<Rewording>>,
    /// The schema words that some typed word has the form of.
    echoed: HashSet<u32>,
    best: BTreeMap<(usize, usize, Element), Match>,
}

/// Some typed words, matched to some of a name's.
#[derive(Clone, Default)]
struct Alignment {
    span: Range<usize>,
    /// The name's words that are matched, one bit each.
    taken: u32,
    /// Some word is more than an initial.
    is_vouched: bool,
    features: Features,
}

impl<'a, 'b> Aligner<'a, 'b> {
    pub(super) fn run(context: &'a Context<'b>, query: &'a Query) -> Result<Self> {
        let (glossary, places) = (context.glossary, 0..query.words.len());
        let mut likenesses: Vec<_> =
            query.words.iter().map(|word| likenesses(context, word)).collect();
        // With no other word to hint at the schema, a text that has the word is the better guess.
        if let ([word], [alike]) = (&query.words[..], &mut likenesses[..]) {
            alike.retain(|_, like| like.0 != Likeness::Faint || word.frequency == 0);
        }
        let echoed =
            likenesses.iter().flatten().filter(|(_, like)| like.0 <= Likeness::Abbreviation);
        let mut aligner = Self {
            context,
            query,
            echoed: echoed.map(|(&word, _)| word).collect(),
            likenesses,
            rewordings: places.clone().map(|at| rewordings(context, query, at)).collect(),
            best: BTreeMap::new(),
        };
        for start in places {
            context.check()?;
            let reworded = aligner.rewordings[start].iter().map(|own| &own.words[0]);
            let initials =
                (1..3).filter_map(|end| glossary.place_of(query.text(start).get(..end)?));
            let words = reworded.chain([&aligner.likenesses[start]]).flat_map(Likenesses::keys);
            let words =
                words.copied().chain(initials.filter(|_| !query.words[start].is_function()));
            let names =
                words.flat_map(|word| glossary.words[word as usize].names.iter().take(NAMES));
            let mut names: Vec<_> = names.collect();
            names.sort_unstable();
            names.dedup();
            for name in names.into_iter().map(|&name| &glossary.names[name as usize]) {
                let mut open = vec![Alignment { span: start..start, ..Alignment::default() }];
                while let Some(shorter) = open.pop() {
                    for longer in aligner.extend(&shorter, name) {
                        if longer.is_vouched {
                            aligner.offer(
                                longer.span.clone(),
                                name,
                                longer.taken,
                                longer.features.clone(),
                            );
                        }
                        open.push(longer);
                    }
                }
            }
        }
        aligner.match_acronyms();
        Ok(aligner)
    }

    /// In the order of their words.
    pub(super) fn matches(&self) -> impl Iterator<Item = &Match> {
        self.best.values()
    }

    /// Whether the query has a word of a kind that has the link.
    pub(super) fn is_owner_named(&self, element: Element) -> bool {
        self.owner_words(element).any(|word| self.echoed.contains(&word))
    }

    /// The alignments with the next word that carries meaning, or with a rewording from there.
    fn extend(&self, shorter: &Alignment, name: &Name) -> Vec<Alignment> {
        let (Range { start, end }, mut passed) = (shorter.span.clone(), shorter.clone());
        let words = self.query.words.iter().enumerate().take(start + 2 * name.words.len() + 1);
        for (at, word) in words.skip(end) {
            if at > start && (!word.token.marks.is_empty() || word.is_quoted()) {
                break;
            }
            let is_determiner = at > start && is_among(word.text(), DETERMINERS);
            let is_passed = word.is_function() || is_determiner && self.query.text(at - 1) == "of";
            if !is_passed {
                let reworded =
                    self.rewordings[at].iter().filter(|_| name.source != Source::Comment);
                let reworded =
                    reworded.filter_map(|own| self.add_rewording(passed.clone(), own, name));
                return reworded.chain(self.add_word(passed.clone(), at, name)).collect();
            }
            let joins =
                is_among(word.text(), "and or with") && matches!(name.element, Element::Link(_));
            if joins || is_among(word.text(), "that which who whose same have has") {
                break;
            }
            let gist = self.context.glossary.gist(name.element);
            let is_own = is_among(word.text(), "of the")
                || is_determiner && at > end
                || gist.function_words.iter().any(|own| own == word.text());
            passed.features.add_if(Feature::NameGap, !is_own);
        }
        Vec::new()
    }

    fn add_word(&self, mut alignment: Alignment, at: usize, name: &Name) -> Option<Alignment> {
        let (word, alike) = (&self.query.words[at], &self.likenesses[at]);
        let ((likeness, cosine), place) = alignment.likest(name, |own| {
            let text = &self.context.glossary.words[own as usize].lexeme.text;
            let is_initial = text.len() < 3 && word.text().starts_with(text.as_str());
            alike.get(&own).copied().or(is_initial.then_some((Likeness::Abbreviation, 1.0)))
        })?;
        alignment.is_vouched |= alike.contains_key(&name.words[place]);
        let is_light = word.class == Class::Light;
        if name.source == Source::Comment && (likeness > Likeness::Root || is_light) {
            return None;
        }
        let features = &mut alignment.features;
        features.add(feature_of(likeness), 1.0);
        features.add(Feature::WordDistance, 1.0 - cosine);
        features.add(
            Feature::WordBehind,
            alike.values().fold(cosine, |most, own| most.max(own.1)) - cosine,
        );
        features.add_if(Feature::WordLight, is_light);
        features.add_if(Feature::WordLooseInPhrase, cosine < 1.0 && alignment.taken != 0);
        features.add_if(
            Feature::NameReordered,
            alignment.taken >> place != 0 && at == alignment.span.end,
        );
        alignment.taken |= 1 << place;
        alignment.span.end = at + 1;
        Some(alignment)
    }

    fn add_rewording(
        &self,
        mut alignment: Alignment,
        rewording: &Rewording,
        name: &Name,
    ) -> Option<Alignment> {
        for alike in &rewording.words {
            let ((_, cosine), place) = alignment.likest(name, |own| alike.get(&own).copied())?;
            alignment.features.add(Feature::WordDistance, 1.0 - cosine);
            alignment.taken |= 1 << place;
        }
        alignment.features.add(rewording.feature, (rewording.end - alignment.span.end) as f32);
        (alignment.span.end, alignment.is_vouched) = (rewording.end, true);
        Some(alignment)
    }

    /// "Air handling units" for `AHU`, and "gdp" for `grossDomesticProduct`.
    fn match_acronyms(&mut self) {
        let (glossary, words) = (self.context.glossary, &self.query.words);
        for name in glossary.names.iter().filter(|name| name.source == Source::Graph) {
            let lexeme = |at: usize| &glossary.words[name.words[at] as usize].lexeme;
            for start in (0..words.len())
                .filter(|&at| words[at].class == Class::Content && !words[at].is_quoted())
            {
                if words[start].text().as_bytes().first() != lexeme(0).text.as_bytes().first() {
                    continue;
                }
                let (letters, typed) = (lexeme(0).text.as_bytes(), words[start].text().as_bytes());
                let initials = words[start..].iter().zip(letters).take_while(|(word, letter)| {
                    word.text().as_bytes()[0] == **letter && word.is_ordinary()
                });
                let (mut spelled, mut taken) = (initials.count(), 1);
                if name.words.len() > 1
                    || lexeme(0).is(Flag::Common)
                    || letters.len() > 5
                    || spelled + 1 < letters.len()
                    || spelled < 2
                    || words[start + spelled - 1].is_function()
                {
                    let stands_for = typed.len() == name.words.len()
                        && typed.len() > 2
                        && !words[start].is_ordinary();
                    if !stands_for
                        || (0..typed.len()).any(|at| lexeme(at).text.as_bytes()[0] != typed[at])
                    {
                        continue;
                    }
                    (spelled, taken) = (1, u32::MAX);
                }
                let mut features = Features::default();
                features.add(Feature::WordInitial, spelled as f32);
                features.add_if(Feature::NameWordMissing, taken == 1 && spelled < letters.len());
                self.offer(start..start + spelled, name, taken, features);
            }
        }
    }

    /// Keeps a match if it is the best of these words for the name's element.
    fn offer(&mut self, span: Range<usize>, name: &Name, taken: u32, mut features: Features) {
        let (glossary, weights) = (self.context.glossary, self.context.weights);
        let lexeme = |word: u32| &glossary.words[word as usize].lexeme;
        let places = name.words.iter().enumerate().filter(|_| name.source != Source::Comment);
        for (place, &word) in places.filter(|(place, _)| taken >> place & 1 == 0) {
            let is_owners = || {
                self.owner_words(name.element).any(|own| {
                    lexeme(own).likeness_within(lexeme(word), Likeness::Abbreviation).is_some()
                })
            };
            let (missing, as_head) = if self.echoed.contains(&word) {
                (Feature::NameWordElsewhere, Feature::NameHeadElsewhere)
            } else if glossary.words[word as usize].is_idle || is_owners() {
                (Feature::NameWordIdle, Feature::NameIdleHeadMissing)
            } else {
                (Feature::NameWordMissing, Feature::NameHeadMissing)
            };
            features.add(missing, 1.0);
            features.add_if(as_head, place + 1 == name.words.len());
            features.add_if(Feature::NameHalfMissing, name.is_compound);
        }
        let is_idle = |(place, &word): (usize, &u32)| {
            taken >> place & 1 == 0 || glossary.words[word as usize].is_idle
        };
        features.add_if(
            Feature::NameOnlyIdle,
            name.words.iter().enumerate().all(is_idle)
                && (taken.count_ones() as usize) < name.words.len(),
        );
        features.add_if(Feature::NameFromVocabulary, name.source == Source::Vocabulary);
        features.add_if(Feature::NameFromComment, name.source == Source::Comment);
        let key = (span.start, span.end, name.element);
        if self
            .best
            .get(&key)
            .is_none_or(|best| weights.score(&best.features) < weights.score(&features))
        {
            self.best.insert(
                key,
                Match { span, element: name.element, features, grammar: name.grammar },
            );
        }
    }

    /// The words of the kinds that have a link, if those are few.
    fn owner_words(&self, element: Element) -> impl Iterator<Item = u32> {
        let (outline, glossary) = (self.context.outline, self.context.glossary);
        let shapes =
            if let Element::Link(link) = element { &outline[link].ends[0][..] } else { &[] };
        let kinds = shapes.iter().take(3).filter_map(|&shape| outline[shape].kind);
        kinds.flat_map(|kind| glossary.gist(Element::Kind(kind)).words.iter().copied())
    }
}

impl Alignment {
    /// The place of the name's free word that is most alike, and how it is.
    fn likest(
        &self,
        name: &Name,
        alike: impl Fn(u32) -> Option<(Likeness, f32)>,
    ) -> Option<((Likeness, f32), usize)> {
        let free = name.words.iter().enumerate().filter(|(place, _)| self.taken >> place & 1 == 0);
        free.filter_map(|(place, &own)| Some((alike(own)?, place))).min_by_key(|found| found.0.0)
    }
}

fn feature_of(likeness: Likeness) -> Feature {
    match likeness {
        Likeness::Same => Feature::WordSame,
        Likeness::Root => Feature::WordRoot,
        Likeness::Abbreviation => Feature::WordAbbreviation,
        Likeness::Spelling => Feature::WordSpelling,
        Likeness::Derived => Feature::WordDerived,
        Likeness::Synonym => Feature::WordSynonym,
        Likeness::Akin => Feature::WordAkin,
        Likeness::Broader => Feature::WordBroader,
        Likeness::Near => Feature::WordNear,
        Likeness::Faint => Feature::WordFaint,
    }
}
