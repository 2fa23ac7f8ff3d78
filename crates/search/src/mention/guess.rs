//! Guesses which kind a noun means, where the schema has no word for it.

use super::schema::group;
use super::{Group, Meaning, Mention};
use crate::Context;
use crate::feature::{Feature, Features};
use crate::glossary::Element;
use crate::words::class::{Class, is_among};
use crate::words::query::Query;
use pathloom_outline::{Link, LinkId, Nature, Purpose, Role};
use pathloom_text::Lexeme;
use pathloom_text::word_table::Flag;
use std::rc::Rc;

/// The most kinds that a noun is guessed to mean.
const GUESSES: usize = 3;

/// A noun that names nothing of the schema may still mean one of the large kinds: "films" in a
/// graph without classes.
pub(super) fn guesses(context: &Context<'_>, query: &Query, found: &[Mention]) -> Vec<Mention> {
    let (outline, mut guesses) = (context.outline, Vec::new());
    for (at, word) in query.words.iter().enumerate() {
        let is_named = |mention: &Mention| {
            mention.span.contains(&at)
                && mention.has(Feature::WordSame)
                && !mention.has(Feature::NameWordMissing)
        };
        let is_noun = word.class == Class::Content
            && word.lexeme.is(Flag::Noun)
            && word.is_ordinary()
            && !word.lexeme.is_verb();
        let is_introduced = word.lexeme.is_plural()
            || is_among(query.text(at.wrapping_sub(1)), "which what the a an each every of")
            || query.text(at.wrapping_sub(1)).ends_with("est")
            || query.is_sentence();
        if !is_noun
            || !is_introduced
            || query.is_marked(at)
            || query.content() == 1 << at
            || found.iter().any(is_named)
        {
            continue;
        }
        let mut mentions = Vec::new();
        let things =
            outline.kinds.iter().enumerate().filter(|(_, kind)| kind.nature == Nature::Thing);
        let largest = things.clone().next().map_or(1, |(_, kind)| kind.count.max(1));
        for (kind, info) in things.take(4 * GUESSES) {
            let mut features = Features::default();
            features.add(Feature::KindSize, (info.count.max(1) as f32 / largest as f32).ln());
            let mut group = group(context, kind, &mut features);
            group.words = group.namesake.is_none().then(|| word.text().to_owned());
            features.add(Feature::KindGuessed, 1.0);
            features.add_if(Feature::KindGuessedUntyped, group.namesake.is_none());
            features.add_if(Feature::KindByPlural, word.lexeme.is_plural());
            features.add(Feature::KindGuessFit, closeness(context, &group, &word.lexeme));
            mentions.push(Mention::new(
                context,
                at..at + 1,
                Meaning::Kind(Rc::new(group)),
                features,
            ));
        }
        let fit = |mention: &Mention| mention.features.amount(Feature::KindGuessFit);
        let best = mentions.iter().map(fit).fold(0.0, f32::max);
        for mention in &mut mentions {
            mention.features.add(Feature::KindGuessBehind, best - fit(mention));
            mention.score = context.weights.score(&mention.features);
        }
        mentions.sort_by(|a, b| b.score.total_cmp(&a.score));
        guesses.extend(mentions.into_iter().take(GUESSES));
    }
    guesses
}

/// The mean cosine between a word and the three closest names of a group's own links, or half
/// that with the name of its role if it has no links.
fn closeness(context: &Context<'_>, group: &Group, word: &Lexeme) -> f32 {
    let largest =
        group.shapes.iter().map(|&shape| &context.outline[shape]).max_by_key(|shape| shape.nodes);
    let mut links: Vec<_> = largest
        .iter()
        .flat_map(|shape| &shape.transitions)
        .filter(|each| each.step.forward)
        .map(|each| each.step.link)
        .collect();
    links.dedup();
    let cosine = |link: LinkId| {
        let words = context.glossary.gist(Element::Link(link)).words.iter();
        words
            .map(|&own| word.cosine(&context.glossary.words[own as usize].lexeme))
            .fold(0.0, f32::max)
    };
    let facts = links.into_iter().filter(|&link| context.outline[link].purpose == Purpose::Fact);
    let mut cosines: Vec<_> = facts.take(64).map(cosine).collect();
    cosines.sort_by(|a, b| b.total_cmp(a));
    let role = largest.and_then(|shape| match shape.role {
        Role::Leaf(predicate) => context.outline.find(Link::direct(predicate)),
        _ => None,
    });
    role.map_or(cosines.iter().take(3).sum::<f32>() / 3.0, |link| cosine(link) / 2.0)
}
