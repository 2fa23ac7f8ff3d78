//! Mentions of kinds and links: runs of words that match their names by meaning.

use super::guess::guesses;
use super::{Group, Meaning, Mention};
use crate::Context;
use crate::feature::{Feature, Features};
use crate::glossary::{Element, Grammar, Name, Source};
use crate::words::class::Class;
use crate::words::phrase::synonyms;
use crate::words::query::{Query, Word};
use foldhash::{HashMap, HashSet};
use pathloom_outline::{Form, Link, LinkId, LinkInfo, Nature, Purpose};
use pathloom_store::Result;
use pathloom_text::word_table::Flag;
use pathloom_text::{Lexeme, Likeness};
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

/// The most schema words that one word is taken for by its meaning alone.
const MEANINGS: usize = 8;
/// The most names with one schema word that are tried.
const NAMES: usize = 400;
/// The most mentions of one run of words, and how far they may score below its best.
const MENTIONS: usize = 20;
const SPREAD: f32 = 4.0;

/// The schema words that one typed word may stand for, with the cosine of their vectors.
type Likenesses = HashMap<u32, (Likeness, f32)>;

struct Matcher<'a, 'b> {
    context: &'a Context<'b>,
    query: &'a Query,
    likenesses: Vec<Likenesses>,
    /// The schema words that some typed word has the form of.
    echoed: HashSet<u32>,
    best: BTreeMap<(usize, usize, Element), (f32, Features, Grammar)>,
}

pub(super) fn is_schema_word(context: &Context<'_>, word: &Word) -> bool {
    context.glossary.has_word(word.text())
        || context.glossary.has_word(word.text().trim_end_matches('s'))
}

pub(super) fn mentions(context: &Context<'_>, query: &Query) -> Result<Vec<Mention>> {
    let likenesses: Vec<_> = query.words.iter().map(|word| likenesses(context, word)).collect();
    let echoed = likenesses.iter().flatten().filter(|(_, like)| like.0 <= Likeness::Abbreviation);
    let echoed = echoed.map(|(&word, _)| word).collect();
    let mut matcher = Matcher { context, query, likenesses, echoed, best: BTreeMap::new() };
    for start in 0..query.words.len() {
        context.check()?;
        let words =
            matcher.likenesses[start].keys().map(|&word| &context.glossary.words[word as usize]);
        let mut names: Vec<_> = words.flat_map(|word| word.names.iter().take(NAMES)).collect();
        names.sort_unstable();
        names.dedup();
        names
            .into_iter()
            .for_each(|&name| matcher.align(start, &context.glossary.names[name as usize]));
    }
    matcher.match_acronyms();
    let mut all = Vec::<Mention>::new();
    let best: Vec<((usize, usize, Element), _)> =
        std::mem::take(&mut matcher.best).into_iter().collect();
    for found in best.chunk_by(|a, b| (a.0.0, a.0.1) == (b.0.0, b.0.1)) {
        let ((start, end, _), _) = found[0];
        let span = start..end;
        let mention =
            |((.., element), (_, features, grammar)): &(
                (usize, usize, Element),
                (f32, Features, Grammar),
            )| { matcher.mention(span.clone(), *element, features.clone(), *grammar) };
        let mut mentions: Vec<_> = found.iter().map(mention).collect();
        mentions.extend(union(context, query, &mentions));
        mentions.extend(union_of_links(context, query, &mentions));
        mentions.sort_by(|a, b| b.score.total_cmp(&a.score));
        let least = mentions[0].score - SPREAD;
        all.extend(mentions.into_iter().take(MENTIONS).filter(|mention| mention.score >= least));
    }
    all.extend(guesses(context, query, &all));
    Ok(all)
}

/// For each word that carries meaning, the links that it names best.
pub(crate) fn links_named(context: &Context<'_>, query: &Query) -> Vec<Vec<LinkId>> {
    let links = |word: &Word| {
        let mut found = Vec::new();
        for (word, (likeness, _)) in likenesses(context, word) {
            for name in context.glossary.words[word as usize]
                .names
                .iter()
                .map(|&name| &context.glossary.names[name as usize])
            {
                if let (Element::Link(link), true) =
                    (name.element, name.source != Source::Comment && likeness < Likeness::Broader)
                {
                    found.push((likeness > Likeness::Root, link));
                }
            }
        }
        found.sort_unstable();
        found.iter().filter(|link| link.0 == found[0].0).map(|link| link.1).collect()
    };
    query.words.iter().filter(|word| !word.is_function()).map(links).collect()
}

fn likenesses(context: &Context<'_>, word: &Word) -> Likenesses {
    if word.is_function() || word.is_quoted() {
        return Likenesses::default();
    }
    let synonyms: Vec<_> = synonyms(context, std::slice::from_ref(word))
        .iter()
        .map(|text| Lexeme::new(text))
        .collect();
    let alike = |name: &Lexeme| {
        let own = word.lexeme.likeness(name).filter(|like| {
            if word.class == Class::Content {
                word.is_ordinary() || like.0 <= Likeness::Synonym
            } else {
                like.0 <= Likeness::Root
            }
        });
        let given = synonyms
            .iter()
            .filter_map(|synonym| synonym.likeness(name))
            .find(|like| like.0 <= Likeness::Root);
        own.filter(|like| like.0 == Likeness::Same).or(given).or(own)
    };
    let words = (0..).zip(&context.glossary.words);
    let mut found: Vec<_> =
        words.filter_map(|(at, name)| Some((at, alike(&name.lexeme)?))).collect();
    found.sort_by(|a, b| {
        (a.1.0 == Likeness::Near).cmp(&(b.1.0 == Likeness::Near)).then(b.1.1.total_cmp(&a.1.1))
    });
    found.truncate(found.partition_point(|like| like.1.0 <= Likeness::Spelling) + MEANINGS);
    found.into_iter().collect()
}

impl Matcher<'_, '_> {
    /// Matches ever longer runs from `start` to a name, each word to another of the name's.
    fn align(&mut self, start: usize, name: &Name) {
        let (glossary, mut taken, mut features) =
            (self.context.glossary, 0u32, Features::default());
        for (at, word) in
            self.query.words.iter().enumerate().skip(start).take(2 * name.words.len() + 1)
        {
            if at > start && (!word.token.marks.is_empty() || word.is_quoted()) {
                break;
            }
            let free = name.words.iter().enumerate().filter(|(place, _)| taken >> place & 1 == 0);
            let alike = free.filter_map(|(place, own)| {
                let text = &glossary.words[*own as usize].lexeme.text;
                let is_initial = at > start
                    && text.len() < 3
                    && !word.is_function()
                    && word.text().starts_with(text.as_str());
                let like = self.likenesses[at].get(own).copied();
                Some((like.or(is_initial.then_some((Likeness::Abbreviation, 1.0)))?, place))
            });
            let Some(((likeness, cosine), place)) =
                alike.min_by_key(|&((likeness, _), _)| likeness)
            else {
                let joins = matches!(word.text(), "and" | "or" | "with")
                    && matches!(name.element, Element::Link(_));
                let may_pass = word.is_function()
                    && !joins
                    && !matches!(word.text(), "that" | "which" | "who");
                if may_pass { continue } else { break }
            };
            if name.source == Source::Comment
                && (likeness > Likeness::Root || word.class == Class::Light)
            {
                break;
            }
            taken |= 1 << place;
            features.add(feature_of(likeness), 1.0);
            features.add(Feature::WordDistance, 1.0 - cosine);
            features.add_if(Feature::WordLight, word.class == Class::Light);
            self.offer(start..at + 1, name, taken, features.clone());
        }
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
        let glossary = self.context.glossary;
        let left = name
            .words
            .iter()
            .enumerate()
            .filter(|(place, _)| taken >> place & 1 == 0 && name.source != Source::Comment);
        for (place, word) in left {
            let feature = if self.echoed.contains(word) {
                Feature::NameWordElsewhere
            } else if glossary.words[*word as usize].is_idle
                || self.owner_words(name.element).any(|own| {
                    glossary.words[own as usize]
                        .lexeme
                        .has_root_of(&glossary.words[*word as usize].lexeme)
                })
            {
                Feature::NameWordIdle
            } else {
                Feature::NameWordMissing
            };
            features.add(feature, 1.0);
            features.add_if(
                Feature::NameHeadMissing,
                place + 1 == name.words.len() && feature != Feature::NameWordElsewhere,
            );
        }
        features.add_if(Feature::NameFromVocabulary, name.source == Source::Vocabulary);
        features.add_if(Feature::NameFromComment, name.source == Source::Comment);
        let (key, score) =
            ((span.start, span.end, name.element), self.context.weights.score(&features));
        if self.best.get(&key).is_none_or(|best| best.0 < score) {
            self.best.insert(key, (score, features, name.grammar));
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

    fn mention(
        &self,
        span: Range<usize>,
        element: Element,
        mut features: Features,
        grammar: Grammar,
    ) -> Mention {
        let (outline, last) = (self.context.outline, &self.query.words[span.end - 1].lexeme);
        let meaning = match element {
            Element::Kind(kind) => {
                features.add_if(Feature::KindByVerb, last.is_verb());
                features.add_if(Feature::KindByPlural, last.is_plural());
                Meaning::Kind(Rc::new(group(self.context, kind, &mut features)))
            }
            Element::Link(link) => {
                let info = &outline[link];
                features.add(Feature::Link, 1.0);
                features.add_if(Feature::LinkBookkeeping, info.is_bookkeeping);
                features.add_if(Feature::LinkClassifies, info.purpose == Purpose::Class);
                features.add(
                    Feature::LinkSize,
                    (info.edges as f32 / self.context.graph.manifest.counts.triples.max(1) as f32)
                        .ln(),
                );
                features.add_if(
                    Feature::LinkOwnerNamed,
                    self.owner_words(element).any(|word| self.echoed.contains(&word)),
                );
                Meaning::Link(link, grammar)
            }
        };
        Mention::new(self.context, span, meaning, features)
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
    }
}

/// The group of one of the outline's kinds.
pub(super) fn group(context: &Context<'_>, kind: usize, features: &mut Features) -> Group {
    let (outline, kind) = (context.outline, &context.outline.kinds[kind]);
    let largest =
        outline.kinds.iter().find(|kind| kind.nature == Nature::Thing).map_or(1, |kind| kind.count);
    features.add(Feature::Kind, 1.0);
    features.add_if(Feature::KindOfHelpers, kind.nature == Nature::Helper);
    features.add(
        Feature::KindSize,
        (kind.count.max(1) as f32 / largest.max(kind.count).max(1) as f32).ln(),
    );
    Group {
        link: kind.class.and_then(|class| outline.find(Link::direct(class.0))),
        classes: kind.classes.clone(),
        shapes: kind.shapes.clone(),
        namesake: kind.class.map(|class| class.1),
        ..Group::default()
    }
}

/// Where the words are the last of several classes' names and the whole of none, they mean all of
/// those classes: "temperature sensors".
fn union(context: &Context<'_>, query: &Query, mentions: &[Mention]) -> Option<Mention> {
    let is_fit = |mention: &&Mention| {
        mention.has(Feature::WordSame)
            && !mention.has(Feature::NameHeadMissing)
            && !mention.has(Feature::NameFromComment)
    };
    let kinds = mentions.iter().filter(is_fit).filter_map(|mention| match &mention.meaning {
        Meaning::Kind(group) => Some((mention, group)),
        _ => None,
    });
    let kinds: Vec<_> = kinds.collect();
    let (best, first) = kinds.iter().max_by(|a, b| a.0.score.total_cmp(&b.0.score))?;
    if kinds.len() < 2 || !best.has(Feature::NameWordMissing) {
        return None;
    }
    let mut group =
        Group { link: first.link, words: Some(query.spell(best.words())), ..Group::default() };
    for (_, other) in kinds.iter().filter(|(_, other)| other.link == first.link) {
        group.classes.extend(&other.classes);
        group.shapes.extend(&other.shapes);
    }
    group.shapes.sort_unstable();
    group.shapes.dedup();
    let mut features = best.features.clone();
    features.add(Feature::KindUnion, 1.0);
    Some(Mention::new(context, best.span.clone(), Meaning::Kind(Rc::new(group)), features))
}

/// The same for a plural that ends the names of several links of one kind: "synonyms".
fn union_of_links(context: &Context<'_>, query: &Query, mentions: &[Mention]) -> Option<Mention> {
    let is_fit = |mention: &&Mention| {
        mention.has(Feature::WordSame)
            && !mention.has(Feature::NameHeadMissing)
            && !mention.has(Feature::NameFromComment)
    };
    let links = mentions.iter().filter(is_fit).filter_map(|mention| match mention.meaning {
        Meaning::Link(link, _) => Some((mention, link, &context.outline[link])),
        _ => None,
    });
    let links: Vec<_> = links
        .filter(|(.., info)| info.link.form == Form::Direct && info.value_type.is_some())
        .collect();
    let (best, link, first) = *links.iter().max_by(|a, b| a.0.score.total_cmp(&b.0.score))?;
    let is_alike = |info: &LinkInfo| {
        info.value_type == first.value_type
            && info.ends[0].iter().any(|shape| first.ends[0].contains(shape))
    };
    let others: Vec<_> = links
        .iter()
        .filter(|other| other.1 != link && is_alike(other.2))
        .map(|other| other.1)
        .collect();
    let is_wanted = query.words[best.span.end - 1].lexeme.is_plural()
        && best.has(Feature::NameWordMissing)
        && first.edges > first.subjects;
    let mut features = best.features.clone();
    features.add(Feature::LinkUnion, 1.0);
    (is_wanted && !others.is_empty()).then(|| Mention {
        others,
        ..Mention::new(context, best.span.clone(), best.meaning.clone(), features)
    })
}
