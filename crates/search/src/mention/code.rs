//! Mentions of values that are written in another way than the words: as a code, as an initial,
//! or as yes in a column that the word names.

use super::text::value_features;
use super::{Anchor, Meaning, Mention};
use crate::Context;
use crate::feature::{Feature, Features};
use crate::glossary::Element;
use crate::words::class::{Class, is_among};
use crate::words::query::{Query, words_in};
use pathloom_outline::{Link, LinkId, Nature, ShapeId, ValueType};
use pathloom_store::{Order, Result, TermId};
use pathloom_text::codes::codes;
use pathloom_text::words::{fold, own_text};
use pathloom_text::{Lexeme, Shelf};
use std::ops::Range;
use std::rc::Rc;

/// Words for a sex, and the ways in which data gives it.
const SEXES: [(&str, &str); 2] = [
    ("female females woman women girl girls lady ladies", "f female w woman"),
    ("male males man men boy boys", "m male man"),
];
/// The ways in which data says yes and no.
const YES: &str = "true yes y t 1";
const NO: &str = "false no n f 0";

pub(super) fn mentions(
    context: &Context<'_>,
    query: &Query,
    found: &[Mention],
) -> Result<Vec<Mention>> {
    let mut all = Vec::new();
    for start in (0..query.words.len()).filter(|&at| query.words[at].class == Class::Content) {
        for end in (start + 1..=query.words.len()).take(4) {
            let phrase = query.spell(words_in(&(start..end)));
            let mut others: Vec<_> =
                codes(&phrase).into_iter().map(|code| (code.text, code.sort)).collect();
            for (_, written) in SEXES.iter().filter(|sex| is_among(&phrase, sex.0)) {
                others.extend(
                    written
                        .split(' ')
                        .filter(|&text| text != phrase)
                        .map(|text| (text.into(), "sex")),
                );
            }
            for (text, sort) in others {
                coded(context, start..end, &text, sort, &mut all)?;
            }
        }
    }
    for mention in found {
        if let Meaning::Link(link, _) = mention.meaning {
            all.extend(affirmed(context, query, mention, link)?);
        }
    }
    Ok(all)
}

/// The literals and IRIs whose whole text is `text`, which is folded.
fn texts(context: &Context<'_>, text: &str) -> Result<Vec<TermId>> {
    let (choices, mut terms) = (Vec::from_iter(text.split(' ').map(|word| vec![word])), Vec::new());
    for term in context
        .text
        .matching(Shelf::Values, &choices, 12)?
        .0
        .concat()
        .into_iter()
        .map(|own| TermId(own.id as u32))
    {
        let is_whole = fold(&own_text(&context.graph.term(term)?).unwrap_or_default()) == text;
        terms.extend(is_whole.then_some(term));
    }
    Ok(terms)
}

/// Adds a mention for each link that has a code, and for each thing that is called by it.
fn coded(
    context: &Context<'_>,
    span: Range<usize>,
    text: &str,
    sort: &str,
    all: &mut Vec<Mention>,
) -> Result<()> {
    let (graph, outline) = (context.graph, context.outline);
    let sorts = match sort {
        "country" => vec!["country", "nationality", "citizenship"],
        "state" => vec!["state", "province", "region"],
        "sex" => vec!["sex", "gender"],
        _ => vec![sort],
    };
    let sorts: Vec<_> = sorts.into_iter().map(Lexeme::new).collect();
    let fit = |link: LinkId| context.glossary.fit(Element::Link(link), &sorts);
    // A name such as "France" needs no link to vouch for it, as a code of two letters does.
    let least = if text.len() > 3 { 0.7 } else { 0.0 };
    for term in texts(context, text)? {
        for (predicate, uses) in graph.groups(Order::Ops, &[term])? {
            let Some(link) = outline.find(Link::direct(predicate)) else { continue };
            let subjects = context.sample(term, pathloom_outline::Step { link, forward: false })?;
            let Some(&subject) = subjects.first() else { continue };
            let is_held = outline.nature_of(graph, subject)? == Nature::Helper
                || outline[link].purpose.is_naming();
            let above = graph.scan(Order::Ops, &[subject])?.next().transpose()?.filter(|_| is_held);
            let fit = above
                .and_then(|edge| outline.find(Link::direct(edge.p)))
                .map_or(0.0, fit)
                .max(fit(link));
            let mut features = value_features(context, link, uses);
            features.add(Feature::ValueByCode, 1.0);
            features.add(Feature::ValueCodeFits, fit.max(least));
            features.add(Feature::TextLength, (span.len() - 1) as f32);
            let anchor = Rc::new(Anchor {
                terms: vec![term],
                shapes: vec![outline.shape_of(graph, term)?],
                ..Anchor::default()
            });
            let meaning = if context.is_literal(term)? {
                Meaning::Value(link, anchor)
            } else {
                Meaning::Thing(anchor)
            };
            all.extend(
                (fit.max(least) > 0.5)
                    .then(|| Mention::new(context, span.clone(), meaning, features)),
            );
        }
    }
    Ok(())
}

/// A word that names a link of yes and no also says that the value is yes: "on scholarship".
fn affirmed(
    context: &Context<'_>,
    query: &Query,
    mention: &Mention,
    link: LinkId,
) -> Result<Option<Mention>> {
    let (graph, info) = (context.graph, &context.outline[link]);
    let may_be = matches!(
        info.value_type,
        Some(ValueType::Boolean | ValueType::Code | ValueType::Number | ValueType::NumericText)
    );
    if !may_be || info.objects > 2 {
        return Ok(None);
    }
    let (mut values, mut terms) = (Vec::new(), Vec::new());
    for triple in graph.scan(Order::Pso, &[info.link.predicate])?.take(1000) {
        let object = triple?.o;
        values.extend((!values.contains(&object)).then_some(object));
    }
    for value in values {
        let text = fold(&own_text(&graph.term(value)?).unwrap_or_default());
        if !is_among(&text, YES) && !is_among(&text, NO) {
            return Ok(None);
        }
        terms.extend(is_among(&text, YES).then_some(value));
    }
    let anchor = Anchor {
        terms,
        shapes: Vec::from_iter(info.value_type.map(ShapeId::of_values)),
        ..Anchor::default()
    };
    let mut features: Features = mention.features.clone();
    features.add(Feature::ValueAffirmed, 1.0);
    features.add_if(Feature::ValueAffirmedAsNoun, is_among(query.text(mention.span.end), "of for"));
    Ok((!anchor.terms.is_empty()).then(|| {
        Mention::new(context, mention.span.clone(), Meaning::Value(link, Rc::new(anchor)), features)
    }))
}
