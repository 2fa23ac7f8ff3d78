//! Mentions of kinds and links: runs of words that match their names by meaning.

use super::align::{Aligner, Match};
use super::guess::guesses;
use super::likeness::likenesses;
use super::{Group, Meaning, Mention};
use crate::Context;
use crate::feature::{Feature, Features};
use crate::glossary::{Element, Gist, IDLE, Source};
use crate::words::class::is_among;
use crate::words::query::{Query, Word};
use pathloom_outline::{Form, LinkId, LinkInfo, Nature, Purpose};
use pathloom_store::Result;
use pathloom_text::Likeness;
use std::rc::Rc;

/// The most mentions of one run of words, and how far they may score below its best.
const MENTIONS: usize = 20;
const SPREAD: f32 = 4.0;

pub(super) fn mentions(context: &Context<'_>, query: &Query) -> Result<Vec<Mention>> {
    let (aligner, mut all) = (Aligner::run(context, query)?, Vec::<Mention>::new());
    let matches: Vec<_> = aligner.matches().collect();
    for found in matches.chunk_by(|a, b| a.span == b.span) {
        let largest = |is_kind: bool| {
            let alike =
                found.iter().filter(|own| matches!(own.element, Element::Kind(_)) == is_kind);
            alike.map(|own| size(context, own.element)).fold(1.0, f32::max)
        };
        let largest = [false, true].map(largest);
        let mut mentions: Vec<_> =
            found.iter().map(|own| mention(context, query, &aligner, own, largest)).collect();
        mentions.extend(union(context, query, &mentions));
        mentions.extend(union_of_links(context, query, &mentions));
        mentions.sort_by(|a, b| b.score.total_cmp(&a.score));
        let least = mentions[0].score - SPREAD;
        all.extend(mentions.into_iter().take(MENTIONS).filter(|mention| mention.score >= least));
    }
    all.extend(Vec::from_iter(all.iter().filter_map(|own| with_sort(context, query, own))));
    all.extend(guesses(context, query, &all));
    Ok(all)
}

/// The mention with the noun after it, if that only says what sort of value or thing is meant:
/// "founded year", "phone number", "staff members".
fn with_sort(context: &Context<'_>, query: &Query, mention: &Mention) -> Option<Mention> {
    let next = query.words.get(mention.span.end).filter(|next| next.token.marks.is_empty())?;
    let nouns = match mention.meaning {
        Meaning::Link(link, _) => match context.outline[link].value_type? {
            own if own.is_temporal() => "date year time day",
            own if own.is_numeric() => "amount number score size value count level figure year",
            _ => "number code name status type",
        },
        _ => "member record entry entries",
    };
    let lacks =
        [Feature::NameHeadMissing, Feature::NameHeadElsewhere, Feature::NameIdleHeadMissing];
    let is_sort =
        |noun: &str| next.text().strip_prefix(noun).is_some_and(|end| is_among(end, " s es"));
    if next.is_quoted()
        || !nouns.split(' ').any(is_sort)
        || lacks.into_iter().any(|lack| mention.has(lack))
    {
        return None;
    }
    let mut features = mention.features.clone();
    features.add(Feature::WordOfSort, 1.0);
    let span = mention.span.start..mention.span.end + 1;
    Some(Mention::new(context, span, mention.meaning.clone(), features))
}

fn size(context: &Context<'_>, element: Element) -> f32 {
    match element {
        Element::Kind(kind) => context.outline.kinds[kind].count.max(1) as f32,
        Element::Link(link) => context.outline[link].edges.max(1) as f32,
    }
}

/// Sizes count beside those of the `largest` link and kind that the same words match, so that they
/// weigh the same in a large schema as in a small one.
fn mention(
    context: &Context<'_>,
    query: &Query,
    aligner: &Aligner<'_, '_>,
    found: &Match,
    largest: [f32; 2],
) -> Mention {
    let (last, mut features) = (&query.words[found.span.end - 1].lexeme, found.features.clone());
    let meaning = match found.element {
        Element::Kind(kind) => {
            features.add_if(Feature::KindByVerb, last.is_verb());
            features.add_if(Feature::KindByPlural, last.is_plural());
            features.add(Feature::KindSize, (size(context, found.element) / largest[1]).ln());
            Meaning::Kind(Rc::new(group(context, kind, &mut features)))
        }
        Element::Link(link) => {
            let info = &context.outline[link];
            features.add(Feature::Link, 1.0);
            features.add_if(Feature::LinkByPlural, last.is_plural());
            features.add_if(Feature::LinkToValues, info.value_type.is_some());
            features.add_if(
                Feature::LinkToValuesLoosely,
                info.value_type.is_some() && features.has(Feature::WordDistance),
            );
            let Gist { is_key, is_reference, .. } = *context.glossary.gist(found.element);
            let mut typed = found.span.clone().map(|at| query.text(at).trim_end_matches('s'));
            features.add_if(Feature::LinkToReference, is_reference);
            features.add_if(
                Feature::LinkToReferenceByKind,
                is_reference && !typed.any(|word| is_among(word, IDLE)),
            );
            features.add_if(
                Feature::LinkToKeyByCount,
                is_key && query.text(found.span.start) == "number" && last.is_plural(),
            );
            features.add_if(
                Feature::LinkToKeyLoosely,
                is_key
                    && !features.has(Feature::WordSame)
                    && features.has(Feature::NameIdleHeadMissing),
            );
            features.add_if(Feature::LinkBookkeeping, info.is_bookkeeping);
            features.add_if(Feature::LinkClassifies, info.purpose == Purpose::Class);
            features.add(Feature::LinkSize, (size(context, found.element) / largest[0]).ln());
            features.add_if(Feature::LinkOwnerNamed, aligner.is_owner_named(found.element));
            Meaning::Link(link, found.grammar)
        }
    };
    Mention::new(context, found.span.clone(), meaning, features)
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

/// A kind's group, whose features are added to `features`.
pub(super) fn group(context: &Context<'_>, kind: usize, features: &mut Features) -> Group {
    features.add(Feature::Kind, 1.0);
    features.add_if(Feature::KindOfHelpers, context.outline.kinds[kind].nature == Nature::Helper);
    Group::of(context.outline, kind)
}

fn ends_name(mention: &&Mention) -> bool {
    let flaws = [Feature::NameHeadMissing, Feature::NameIdleHeadMissing, Feature::NameFromComment];
    mention.has(Feature::WordSame) && !flaws.into_iter().any(|flaw| mention.has(flaw))
}

/// Where the words are the last of several classes' names and the whole of none, they mean all of
/// those classes: "temperature sensors".
fn union(context: &Context<'_>, query: &Query, mentions: &[Mention]) -> Option<Mention> {
    let kinds = mentions.iter().filter(ends_name).filter_map(|mention| match &mention.meaning {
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
    let links = mentions.iter().filter(ends_name).filter_map(|mention| match mention.meaning {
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
