//! The kinds and the relations that a half-typed query may go on with.

use crate::mention::{Meaning, Mentions};
use crate::steer::Sort;
use crate::{Context, find_nodes};
use pathloom_outline::{LinkId, Nature, Purpose, ShapeId, Step};
use pathloom_store::Result;
use pathloom_text::words::fold;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The most kinds, and the most relations, whose names are looked at.
const NAMES: usize = 200;
/// The most shapes whose relations are offered.
const SHAPES: usize = 8;
/// The most words of a name that may be typed already.
const WORDS: usize = 4;

/// A kind or a relation that ends a query.
#[derive(Debug)]
pub struct Completion {
    /// The whole query.
    pub text: String,
    /// What it is called.
    pub name: String,
    /// Which of the two it is.
    pub sort: Sort,
}

/// The shapes of what some words speak of, by their longest and likeliest mentions.
fn shapes_in(context: &Context<'_>, text: &str) -> Result<Vec<ShapeId>> {
    let (mentions, outline) = (Mentions::of(context, text, false)?, context.outline);
    let mut all: Vec<_> = mentions.all.iter().filter(|own| !own.is_loose()).collect();
    all.sort_by(|a, b| b.span.len().cmp(&a.span.len()).then(b.score.total_cmp(&a.score)));
    let (mut shapes, mut used) = (Vec::new(), 0);
    for mention in all {
        if mention.words() & used != 0 {
            continue;
        }
        used |= mention.words();
        shapes.extend_from_slice(match &mention.meaning {
            Meaning::Kind(group) => &group.shapes,
            Meaning::Thing(anchor) => &anchor.shapes,
            Meaning::Value(link, _) => &outline[*link].ends[0],
            Meaning::Link(link, _) => &outline[*link].ends[1],
            Meaning::Operator(_) => &[],
        });
    }
    if used == 0 && mentions.query.content() != 0 {
        for node in find_nodes(context, text, true, 1)? {
            shapes.push(outline.shape_of(context.graph, node)?);
        }
    }
    shapes.retain(|&shape| outline[shape].nature != Nature::Value);
    shapes.sort_by_key(|&shape| (Reverse(outline[shape].nodes), shape));
    shapes.dedup();
    shapes.truncate(SHAPES);
    Ok(shapes)
}

/// The kinds beside some shapes, through at most one helper, the most connected first.
fn kinds_beside(context: &Context<'_>, shapes: &[ShapeId]) -> Vec<usize> {
    let (outline, mut edges) = (context.outline, BTreeMap::<usize, u64>::new());
    let onward = |shape: ShapeId| {
        outline[shape].transitions.iter().filter(|each| {
            !outline[each.step.link].is_bookkeeping
                && outline[each.step.link].purpose == Purpose::Fact
        })
    };
    for first in shapes.iter().flat_map(|&shape| onward(shape)) {
        let is_helper = outline[first.to].nature == Nature::Helper;
        let second =
            onward(first.to).filter(|each| is_helper && each.step != first.step.reversed());
        for last in second.chain([first]).filter(|each| outline[each.to].nature == Nature::Thing) {
            if let Some(kind) = outline[last.to].kind {
                *edges.entry(kind).or_default() += last.edges.min(first.edges);
            }
        }
    }
    let mut kinds = Vec::from_iter(edges);
    kinds.sort_by_key(|own| Reverse(own.1));
    kinds.into_iter().map(|own| own.0).collect()
}

/// The names that fit after some shapes, or those of the whole graph if there are none.
fn names(context: &Context<'_>, shapes: &[ShapeId]) -> Result<Vec<(String, Sort)>> {
    let (outline, labeler) = (context.outline, &context.labeler);
    let (kinds, relations) = if shapes.is_empty() {
        let mut links: Vec<_> = (0..).map(LinkId).take(outline.links.len()).collect();
        links.sort_by_key(|&link| Reverse(outline[link].edges));
        let relations = links.into_iter().map(|link| vec![Step { link, forward: true }]);
        (Vec::from_iter(0..outline.kinds.len()), relations.collect())
    } else {
        (kinds_beside(context, shapes), outline.relations_of_sample(shapes))
    };
    let kinds = kinds.into_iter().map(|kind| &outline.kinds[kind]);
    let kinds = kinds.filter(|kind| kind.class.is_some() && kind.nature == Nature::Thing);
    let kinds = kinds.take(NAMES).map(|kind| Ok((labeler.kind_name(kind)?, Sort::Kind)));
    let is_told = |steps: &&Vec<Step>| {
        outline[steps[0].link].purpose == Purpose::Fact
            && steps.iter().all(|step| !outline[step.link].is_bookkeeping)
    };
    let mut relations: Vec<_> = relations.iter().filter(is_told).take(NAMES).collect();
    relations.sort_by_key(|steps| {
        steps.len() > 1 && outline[steps[steps.len() - 1].link].value_type.is_none()
    });
    let relations = relations.into_iter();
    let relations = relations.map(|steps| Ok((labeler.relation_name(steps)?, Sort::Relation)));
    let mut names: Vec<_> = kinds.enumerate().chain(relations.enumerate()).collect();
    names.sort_by_key(|own| own.0);
    names.into_iter().map(|own| own.1).collect()
}

/// The kinds and relations that fit the words of `text`, and begin as its last words do. After a
/// space, any that fit are given.
pub fn complete(context: &Context<'_>, text: &str, limit: usize) -> Result<Vec<Completion>> {
    let after_spaces = text.char_indices().filter(|own| own.1.is_whitespace());
    let starts: Vec<_> =
        [0].into_iter().chain(after_spaces.map(|(at, c)| at + c.len_utf8())).collect();
    let (starts, last) = (&starts[starts.len().saturating_sub(WORDS)..], starts[starts.len() - 1]);
    let (said, typed) = (format!(" {}", fold(&text[..last])), fold(&text[last..]));
    if text.trim().is_empty() || typed.is_empty() && last < text.len() {
        return Ok(Vec::new());
    }
    let mut found: Vec<(bool, Completion)> = Vec::new();
    for (name, sort) in names(context, &shapes_in(context, &text[..last])?)? {
        let folded = fold(&name);
        let begins = |start: &&usize| folded.starts_with(&fold(&text[**start..]));
        let start = starts.iter().find(begins).copied();
        let is_within = typed.len() > 2 && folded.contains(&format!(" {typed}"));
        let Some(from) = start.or(is_within.then_some(last)) else { continue };
        let is_known = said.contains(&format!(" {folded}"))
            || fold(&text[from..]) == folded
            || found.iter().any(|other| fold(&other.1.name) == folded);
        if !is_known {
            let text = [&text[..from], &name].concat();
            found.push((start.is_none(), Completion { text, name, sort }));
        }
    }
    found.sort_by_key(|own| own.0);
    Ok(found.into_iter().take(limit).map(|own| own.1).collect())
}
