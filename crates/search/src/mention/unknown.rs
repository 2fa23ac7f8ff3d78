//! Mentions of what the graph does not have, so that "nothing" can be an answer.

use super::{Anchor, Meaning, Mention};
use crate::Context;
use crate::feature::{Feature, Features};
use crate::words::class::Class;
use crate::words::query::{Query, words_in};
use pathloom_outline::{LinkId, Nature, Purpose, ShapeId, ValueType};
use std::rc::Rc;

/// Where a query names no thing and no value that the graph has, a run of words that are written
/// as a name is one all the same. What is asked about it then has no answer.
pub(super) fn names(context: &Context<'_>, query: &Query, found: &[Mention]) -> Vec<Mention> {
    let is_given = |mention: &Mention| {
        matches!(mention.meaning, Meaning::Thing(_) | Meaning::Value(..))
            && !mention.has(Feature::TextOrdinary)
            && !mention.has(Feature::TextEmpty)
    };
    if found.iter().any(|mention| {
        is_given(mention) && !mention.has(Feature::TextPart) && !mention.has(Feature::TextHead)
    }) {
        return Vec::new();
    }
    let known = found
        .iter()
        .filter(|mention| {
            ![Feature::KindGuessed, Feature::WordNear, Feature::WordFaint]
                .into_iter()
                .any(|guess| mention.has(guess))
        })
        .fold(0, |words, mention| words | mention.words());
    let is_unknown = |&at: &usize| {
        let word = &query.words[at];
        word.class == Class::Content
            && known >> at & 1 == 0
            && (query.is_marked(at) || !word.is_ordinary())
    };
    let places: Vec<_> = (0..query.words.len()).filter(is_unknown).collect();
    let shapes = (0..)
        .map(ShapeId)
        .zip(&context.outline.shapes)
        .filter(|(_, shape)| shape.nature == Nature::Thing);
    let shapes: Vec<_> = shapes.map(|(id, _)| id).collect();
    let mention = |run: &[usize]| {
        let span = run[0]..run[run.len() - 1] + 1;
        let anchor = Anchor {
            shapes: shapes.clone(),
            part: Some(query.spell(words_in(&span))),
            ..Anchor::default()
        };
        Mention::new(
            context,
            span,
            Meaning::Thing(Rc::new(anchor)),
            Features(vec![(Feature::NameUnknown, 1.0)]),
        )
    };
    places.chunk_by(|a, b| a + 1 == *b).map(mention).collect()
}

/// A whole value may be asked of a link of the same name that does not have it. The answer is
/// then none, rather than something that leads to the link that does.
pub(super) fn namesakes(context: &Context<'_>, values: &[Mention]) -> Vec<Mention> {
    let (outline, mut found) = (context.outline, Vec::<Mention>::new());
    let has = |mentions: &[Mention], link| {
        mentions.iter().any(|own| matches!(own.meaning, Meaning::Value(its, _) if its == link))
    };
    for value in values {
        let Meaning::Value(link, anchor) = &value.meaning else { continue };
        let own = &outline[*link];
        if anchor.part.is_some()
            || own.purpose != Purpose::Fact
            || own.value_type != Some(ValueType::Name)
        {
            continue;
        }
        for (other, info) in (0..).map(LinkId).zip(&outline.links) {
            let is_namesake =
                info.known.local_name == own.known.local_name && info.value_type == own.value_type;
            if is_namesake && !has(values, other) && !has(&found, other) {
                let mut features = value.features.clone();
                features.add(Feature::ValueOfNamesake, 1.0);
                found.push(Mention::new(
                    context,
                    value.span.clone(),
                    Meaning::Value(other, anchor.clone()),
                    features,
                ));
            }
        }
    }
    found
}
