//! Mentions of a thing as a kind.

use super::{Group, Meaning, Mention};
use crate::Context;
use crate::feature::Feature;
use crate::glossary::Element;
use crate::words::class::is_among;
use crate::words::query::Query;
use pathloom_outline::{Link, Nature, Purpose, Step, Trait};
use pathloom_store::{Order, Result};
use pathloom_text::Lexeme;
use pathloom_text::words::fold;
use std::rc::Rc;

/// A thing may stand for all that point at it, or lie below it: "politicians", "kinds of cheese".
pub(super) fn categories(
    context: &Context<'_>,
    query: &Query,
    thing: &Mention,
) -> Result<Vec<Mention>> {
    let (graph, outline, mut found) = (context.graph, context.outline, Vec::new());
    let Meaning::Thing(anchor) = &thing.meaning else { return Ok(found) };
    let [class] = anchor.terms[..] else { return Ok(found) };
    let (start, before) =
        (thing.span.start, |back: usize| query.text(thing.span.start.wrapping_sub(back)));
    let is_led = before(1) == "of"
        && is_among(before(2), "kind kinds type types sort sorts variety varieties");
    // "The Avengers" is plural in the graph too, and is then one thing.
    let last = &query.words[thing.span.end - 1];
    let is_plural = last.lexeme.is_plural()
        && last.is_ordinary()
        && thing.has(Feature::TextFlaws)
        && !fold(&context.labeler.label_of(class)?).ends_with(last.text());
    let is_asked = query.is_polar() && is_among(before(1), "a an");
    for (predicate, _) in
        graph.groups(Order::Ops, &[class])?.into_iter().filter(|_| !anchor.is_by_name)
    {
        let Some(link) = outline.find(Link::direct(predicate)) else { continue };
        let (info, mut shapes) = (&outline[link], Vec::new());
        let is_transitive = info.known.is(Trait::Broader);
        if info.is_bookkeeping
            || info.twin.is_some()
            || info.purpose != Purpose::Fact
            || !(is_transitive
                || (is_plural || is_led || is_asked) && !thing.has(Feature::TextHead))
        {
            continue;
        }
        for member in context.sample(class, Step { link, forward: false })? {
            shapes.push(outline.shape_of(graph, member)?);
        }
        shapes.extend(info.ends[0].iter().filter(|_| is_transitive));
        shapes.retain(|&shape| outline[shape].nature == Nature::Thing);
        shapes.sort_unstable();
        shapes.dedup();
        let mut features = thing.features.clone();
        features.0.retain(|own| {
            !(is_plural && own.0 == Feature::TextFlaws) && own.0 != Feature::TextOrdinary
        });
        features.add(Feature::Category, 1.0);
        features.add_if(Feature::CategoryByPlural, is_plural || is_led || is_asked);
        let types =
            ["type", "kind", "class", "category", "occupation", "genre", "role"].map(Lexeme::new);
        features.add_if(
            Feature::CategoryByType,
            !is_transitive && context.glossary.fit(Element::Link(link), &types) > 0.7,
        );
        features.add_if(Feature::CategoryByHierarchy, is_transitive);
        if !shapes.is_empty() {
            let group = Group {
                link: Some(link),
                classes: vec![class],
                is_transitive,
                shapes,
                namesake: Some(class),
                words: None,
            };
            let span = if is_led { start - 2 } else { start }..thing.span.end;
            found.push(Mention::new(context, span, Meaning::Kind(Rc::new(group)), features));
        }
    }
    Ok(found)
}
