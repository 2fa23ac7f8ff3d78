//! Mentions of things and values: runs of words that match the graph's texts.

use super::category::categories;
use super::unknown::namesakes;
use super::{Anchor, Meaning, Mention, Naming};
use crate::Context;
use crate::feature::{Feature, Features};
use crate::glossary::Element;
use crate::words::class::is_among;
use crate::words::phrase::{Hit, Hits};
use crate::words::probe::{PROBE, Probe, Runs, is_plausible, names};
use crate::words::query::{Query, Word, Words, members, words_in};
use crate::words::texts::folded;
use pathloom_outline::{Link, LinkId, Nature, Purpose, ShapeId, Trait, ValueType, ends};
use pathloom_store::{Order, Result, TermId};
use pathloom_text::english;
use pathloom_text::words::{fold, own_text};
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

/// About so many texts of one run of words are read.
const HITS: usize = 40;
/// A word is common if more texts than this have it.
const COMMON: u64 = 100;
/// So many things of one name are listed.
const BEARERS: usize = 100;
/// The most mentions of one run: of things, and of values.
const MENTIONS: usize = 6;
/// Things whose prominences have logarithms this close are about equally well known.
const EQUAL: f32 = 0.5;

/// How much of a text the words are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Extent {
    Whole,
    /// All but a number, or a word of the schema at its end.
    Core,
    /// What stands before a subtitle or a comma, or the last word.
    Head,
    Part,
}

/// The things of one kind that bear some names.
struct Bearers {
    anchor: Anchor,
    prominences: Vec<f32>,
    /// They are all classes with members, or predicates.
    is_schema: bool,
    features: Features,
}

/// Things are mentioned together if the words are their whole name, or they have the very same.
type BearersKey = (Option<usize>, Extent, bool, Option<TermId>);

struct Run<'a, 'b> {
    context: &'a Context<'b>,
    query: &'a Query,
    span: Range<usize>,
    /// What every mention of the run has.
    shared: Features,
    things: BTreeMap<BearersKey, Bearers>,
    /// For a link and whether the words are the whole value: its values, their use, and features.
    values: BTreeMap<(LinkId, bool), (Anchor, u64, Features)>,
}

/// The `settled` words plainly name a kind, a link or an operator.
pub(super) fn mentions(
    context: &Context<'_>,
    query: &Query,
    probes: &[Probe],
    (runs, settled): (&mut Runs, Words),
) -> Result<Vec<Mention>> {
    let mut all = Vec::new();
    // A query of several whole names and nothing else does not ask about their parts.
    let named = names(probes).fold(0, |words, name| words | words_in(name));
    let is_only_names = query.content() & !named == 0
        && settled == 0
        && names(probes).all(|name| query.content() & !words_in(name) != 0);
    for (span, first) in probes {
        context.check()?;
        if is_only_names && !names(probes).any(|name| name == span) {
            continue;
        }
        let is_empty = words_in(span) & query.content() == 0;
        let shared = run_features(query, span, probes);
        // Common words have many texts, and are seldom meant for a part of one if they are also
        // part of a name, or words of the schema, or come together only in prose.
        let is_unlikely = shared.has(Feature::TextBreaksName)
            || words_in(span) & query.content() & !settled == 0
            || first[0].is_prose;
        let is_common = |word: &Word| word.is_function() || word.frequency > COMMON;
        let is_glance = is_unlikely && query.words[span.clone()].iter().all(is_common);
        let Hits { hits: found, more, .. } = if is_empty {
            Hits { hits: first.clone(), ..Hits::default() }
        } else {
            runs.hits(context, query, span.clone(), if is_glance { PROBE } else { HITS })?
        };
        let mut run = Run {
            context,
            query,
            span: span.clone(),
            shared,
            things: BTreeMap::new(),
            values: BTreeMap::new(),
        };
        let is_piece = first.iter().all(|hit| hit.whole) && query.words[span.start].is_quoted();
        for hit in found.iter().filter(|hit| {
            is_plausible(query, span.clone(), hit) && (hit.whole || !is_piece && !is_empty)
        }) {
            run.add(hit)?;
        }
        all.extend(run.finish(more, is_glance && more)?);
    }
    Ok(all)
}

/// The features of taking a run of words for a text, whichever it is.
pub(crate) fn run_features(query: &Query, span: &Range<usize>, probes: &[Probe]) -> Features {
    let (own, mut features) = (words_in(span), Features::default());
    let (content, is_marked) = (own & query.content(), span.clone().any(|at| query.is_marked(at)));
    features.add(Feature::TextLength, (span.len() - 1) as f32);
    features.add_if(Feature::TextMarked, is_marked);
    features.add_if(
        Feature::TextAfterPreposition,
        span.start > 0
            && span.len() > 1
            && is_among(query.text(span.start), "by of in on from for with"),
    );
    features.add_if(Feature::TextEmpty, content == 0 && !is_marked);
    let is_ordinary =
        content.count_ones() == 1 && members(content).all(|at| query.words[at].is_ordinary());
    features.add_if(Feature::TextOrdinary, is_ordinary && !is_marked);
    features
        .add_if(Feature::TextOrdinaryInSentence, is_ordinary && !is_marked && query.is_sentence());
    let breaks = |name: &Range<usize>| {
        words_in(name) & own != 0 && words_in(name) & !own & query.content() != 0
    };
    features.add_if(Feature::TextBreaksName, names(probes).any(breaks));
    features
}

impl Run<'_, '_> {
    fn add(&mut self, hit: &Hit) -> Result<()> {
        let (graph, outline) = (self.context.graph, self.context.outline);
        let text = folded(self.context, hit.term.into())?;
        let (extent, mut features) =
            self.measure(hit, &own_text(&text.spelling).unwrap_or_default(), &text.words);
        if !self.context.is_literal(hit.term)? {
            if graph.is_node(hit.term)? {
                let is_labelled = graph
                    .groups(Order::Spo, &[hit.term])?
                    .iter()
                    .any(|group| matches!(outline.purpose(group.0), Purpose::Label(_)));
                features.add_if(Feature::ThingByIri, is_labelled);
                self.add_thing(hit.term, (extent, is_labelled, hit.term), None, &features)?;
            }
            return Ok(());
        }
        for (predicate, uses) in graph.groups(Order::Ops, &[hit.term])? {
            let Some(link) = outline.find(Link::direct(predicate)) else { continue };
            let info = &outline[link];
            let is_name = info.purpose.is_naming()
                && !info.known.is(Trait::Given)
                && !info.known.is(Trait::Family);
            let mut is_named = false;
            if is_name || info.known.is(Trait::Content) {
                for subject in ends(
                    graph,
                    hit.term,
                    Some(predicate),
                    false,
                    if is_name { BEARERS } else { 4 },
                )? {
                    let Some((thing, predicates)) = self.bearer(subject, predicate, is_name)?
                    else {
                        continue;
                    };
                    let is_alias =
                        info.twin.is_none() && self.context.is_second_name(thing, predicates[0])?;
                    let mut features = features.clone();
                    features.add_if(Feature::ThingByAlias, is_alias);
                    features.add_if(Feature::ThingByForeignName, hit.is_foreign);
                    let naming = (Naming { predicates, literal: hit.term }, uses > BEARERS as u64);
                    is_named |= self.add_thing(
                        thing,
                        (extent, is_alias, hit.term),
                        Some(naming),
                        &features,
                    )?;
                }
            }
            let is_encoded =
                info.ends[0].iter().all(|&shape| outline[shape].nature == Nature::Encoding);
            if !(is_encoded || is_named && (extent == Extent::Whole || info.twin.is_some())) {
                self.add_value(link, (hit.term, &text.spelling), uses, extent, &features);
            }
        }
        Ok(())
    }

    /// How much of `text` the words are, and the features of that.
    fn measure(&self, hit: &Hit, text: &str, folded: &str) -> (Extent, Features) {
        let (words, mut features) = (&self.query.words[self.span.clone()], Features::default());
        let is_all = |part: &str| {
            let folded = fold(part);
            let own =
                || folded.split_ascii_whitespace().filter(|word| !english::is_joining_word(word));
            let typed = || words.iter().filter(|word| !english::is_joining_word(word.text()));
            own().count() == typed().count()
                && own().all(|own| typed().any(|word| word.cost_of(own).is_some()))
        };
        let mut ends = text
            .match_indices([';', ':', '(', ',', '\n'])
            .chain(text.match_indices("--"))
            .chain(text.match_indices(" - "));
        let is_surname = || {
            words.len() == 1
                && !words[0].text().starts_with(char::is_numeric)
                && text.split(' ').count() < 5
                && text.rsplit(' ').next().is_some_and(is_all)
        };
        let is_core = || {
            let is_idle = |own: &str| {
                words.iter().any(|word| word.cost_of(own).is_some())
                    || english::is_joining_word(own)
                    || !own.contains(char::is_alphabetic)
                    || folded.ends_with(own) && self.context.glossary.has_word(own)
            };
            folded.split(' ').count() <= words.len() + 2 && folded.split(' ').all(is_idle)
        };
        let extent = match hit.whole {
            true => Extent::Whole,
            false if text.len() < 60 && is_core() && !text.contains(',') => Extent::Core,
            false
                if hit.frames
                    || text.len() < 300
                        && (ends.any(|(end, _)| is_all(&text[..end])) || is_surname()) =>
            {
                Extent::Head
            }
            false => Extent::Part,
        };
        features.add(Feature::TextFlaws, hit.flaws);
        features.add_if(Feature::TextCore, extent == Extent::Core);
        features.add_if(Feature::TextHead, extent == Extent::Head);
        features.add_if(Feature::TextPart, extent == Extent::Part);
        if extent == Extent::Part {
            features.add(
                Feature::TextRest,
                (text.split_whitespace().count().max(words.len()) as f32 / words.len() as f32).ln(),
            );
        }
        let is_ordinary = self.shared.has(Feature::TextOrdinary);
        features.add_if(Feature::TextOrdinaryPart, is_ordinary && extent > Extent::Core);
        (extent, features)
    }

    /// The thing that a literal of `subject` names, and the predicates from that to the literal.
    fn bearer(
        &self,
        subject: TermId,
        predicate: TermId,
        is_name: bool,
    ) -> Result<Option<(TermId, Vec<TermId>)>> {
        Ok(match self.context.name_bearer(subject)? {
            Some(edge) => Some((edge.s, vec![edge.p, predicate])),
            None => is_name.then(|| (subject, vec![predicate])),
        })
    }

    /// Returns whether the node is a thing.
    fn add_thing(
        &mut self,
        thing: TermId,
        (extent, is_second, text): (Extent, bool, TermId),
        naming: Option<(Naming, bool)>,
        features: &Features,
    ) -> Result<bool> {
        let (graph, outline) = (self.context.graph, self.context.outline);
        let shape = outline.shape_of(graph, thing)?;
        if outline[shape].nature != Nature::Thing {
            return Ok(false);
        }
        let key =
            (outline[shape].kind, extent, is_second, (extent != Extent::Whole).then_some(text));
        let new = || Bearers {
            anchor: Anchor::default(),
            prominences: Vec::new(),
            features: features.clone(),
            is_schema: true,
        };
        let bearers = self.things.entry(key).or_insert_with(new);
        // Hits come best first, and a worse spelling is another name.
        if self.context.weights.score(features)
            < self.context.weights.score(&bearers.features) - 0.01
        {
            return Ok(true);
        }
        let anchor = &mut bearers.anchor;
        if !anchor.terms.contains(&thing) {
            anchor.terms.push(thing);
            anchor.shapes.push(shape);
            let classifies = graph
                .groups(Order::Ops, &[thing])?
                .iter()
                .any(|group| self.context.classifies(group.0));
            bearers.is_schema &= classifies || outline.predicate(thing).is_some();
            bearers.prominences.push(outline.prominence(graph, thing)?);
        }
        if let Some((naming, are_many)) = naming {
            anchor.is_by_name |= are_many || graph.kind(thing)? == pathloom_store::Kind::Blank;
            anchor.names.extend((!anchor.names.contains(&naming)).then_some(naming));
        }
        Ok(true)
    }

    fn add_value(
        &mut self,
        link: LinkId,
        (literal, spelling): (TermId, &str),
        uses: u64,
        extent: Extent,
        features: &Features,
    ) {
        let (weights, is_whole) = (self.context.weights, extent == Extent::Whole);
        let entry = self
            .values
            .entry((link, is_whole))
            .or_insert_with(|| (Anchor::default(), 0, features.clone()));
        let is_worse = weights.score(features) < weights.score(&entry.2) - 0.01;
        if !(entry.0.terms.contains(&literal) || is_whole && is_worse) {
            entry.0.terms.push(literal);
            entry
                .0
                .shapes
                .push(ShapeId::of_values(ValueType::of(spelling).unwrap_or(ValueType::Name)));
            entry.1 += uses;
        }
    }

    fn finish(mut self, more: bool, has_unread: bool) -> Result<Vec<Mention>> {
        let by_score = |mut mentions: Vec<Mention>| {
            mentions.sort_by(|a, b| b.score.total_cmp(&a.score));
            mentions.truncate(MENTIONS);
            mentions
        };
        let things = by_score(self.things(has_unread));
        let mut kinds = Vec::new();
        for thing in things.iter().filter(|thing| !thing.has(Feature::TextPart)).take(3) {
            kinds.extend(categories(self.context, self.query, thing)?);
        }
        let values = by_score(self.values(more));
        let namesakes = by_score(namesakes(self.context, &values));
        Ok([things, by_score(kinds), values, namesakes].concat())
    }

    /// With `has_unread`, texts were passed over that may name things as well known as these.
    fn things(&mut self, has_unread: bool) -> Vec<Mention> {
        let fame = |bearers: &Bearers| {
            bearers.prominences.iter().fold(0.0f32, |most, &own| most.max(own)).ln_1p()
        };
        let most = self.things.values().map(fame).fold(0.0, f32::max);
        let parts = self.things.iter().filter(|(key, _)| key.1 != Extent::Whole);
        let parts: Vec<_> = parts.map(|(key, bearers)| (key.0, key.1, fame(bearers))).collect();
        let wholes: Vec<_> =
            self.things.keys().filter(|key| key.1 == Extent::Whole).map(|key| key.0).collect();
        let mention = |((kind, extent, ..), bearers): (BearersKey, Bearers)| {
            let (fame, Bearers { mut anchor, prominences, is_schema, mut features }) =
                (fame(&bearers), bearers);
            let mut ranked: Vec<_> = prominences.into_iter().zip(anchor.terms).collect();
            ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
            anchor.terms = ranked.into_iter().map(|(_, thing)| thing).collect();
            anchor.shapes.sort_unstable();
            anchor.shapes.dedup();
            features.extend(&self.shared);
            features.add(Feature::Thing, 1.0);
            features.add_if(
                Feature::ThingOfSchema,
                is_schema && self.span.len() < self.query.words.len(),
            );
            features.add(Feature::ThingProminence, fame.min(1.2));
            features.add(Feature::ThingOutshone, fame - most);
            let equals =
                parts.iter().filter(|own| (own.0, own.1) == (kind, extent) && own.2 > fame - EQUAL);
            features.add_if(
                Feature::ThingAmongEquals,
                equals.count() > 3 || has_unread && extent != Extent::Whole,
            );
            features.add_if(
                Feature::ThingBesideWhole,
                extent != Extent::Whole && wholes.contains(&kind),
            );
            Mention::new(self.context, self.span.clone(), Meaning::Thing(Rc::new(anchor)), features)
        };
        std::mem::take(&mut self.things).into_iter().map(mention).collect()
    }

    fn values(&mut self, more: bool) -> Vec<Mention> {
        let values = std::mem::take(&mut self.values);
        let words = &self.query.words[self.span.clone()];
        let mention = |(&(link, is_whole), (anchor, uses, features)): (
            &(LinkId, bool),
            &(Anchor, u64, Features),
        )| {
            let (info, mut anchor, mut features) =
                (&self.context.outline[link], anchor.clone(), features.clone());
            if !is_whole {
                // What has the words includes what is nothing but them.
                anchor
                    .terms
                    .extend(values.get(&(link, true)).iter().flat_map(|whole| &whole.0.terms));
                anchor.part = Some(self.query.spell(words_in(&self.span)));
                let spellings = |word: &Word| {
                    Vec::from_iter(
                        word.spellings
                            .iter()
                            .filter(|each| each.1 < crate::cost::SLIP)
                            .map(|each| each.0.as_str()),
                    )
                    .join("|")
                };
                anchor.filter = more.then(|| words.iter().map(spellings).collect());
            }
            anchor.shapes.sort_unstable();
            anchor.shapes.dedup();
            features.extend(&self.shared);
            features.extend(&value_features(self.context, link, *uses));
            let is_year = is_among(self.query.text(self.span.start.wrapping_sub(1)), "in during")
                && matches!(words, [only] if matches!(only.text().parse(), Ok(1800..=2100)));
            let gist = self.context.glossary.gist(Element::Link(link));
            features.add_if(
                Feature::ValueIsYear,
                is_year && !gist.is_time && !info.value_type.is_some_and(ValueType::is_temporal),
            );
            features.add_if(
                Feature::ValueByPlural,
                is_whole
                    && *uses > 1
                    && features.has(Feature::TextFlaws)
                    && words[words.len() - 1].lexeme.is_plural(),
            );
            features.add_if(
                Feature::ValueInProse,
                !is_whole && info.value_type == Some(ValueType::Text),
            );
            Mention::new(
                self.context,
                self.span.clone(),
                Meaning::Value(link, Rc::new(anchor)),
                features,
            )
        };
        values.iter().map(mention).collect()
    }
}

pub(super) fn value_features(context: &Context<'_>, link: LinkId, uses: u64) -> Features {
    let (info, mut features) = (&context.outline[link], Features::default());
    features.add(Feature::Value, 1.0);
    features.add_if(Feature::ValueOfName, matches!(info.purpose, Purpose::Label(_)));
    features.add_if(Feature::ValueOfBookkeeping, info.is_bookkeeping);
    features.add_if(Feature::ValueNumber, info.value_type.is_some_and(ValueType::is_numeric));
    features.add(Feature::ValueUse, (uses.max(1) as f32).ln().min(2.5));
    features
}
