//! A helper node means nothing alone, so a match on one is shown with the things that it is for.

use super::Tree;
use crate::Context;
use pathloom_outline::{Nature, Trait};
use pathloom_store::{Order, Result};
use pathloom_text::words::own_text;

/// The most helpers between a match and its thing, and the most things of a link row.
const HELPERS: usize = 3;
const LINKS: usize = 4;

/// Grows a tree of one helper to the thing that has it, or to the things that it links.
pub(super) fn complete(context: &Context<'_>, tree: &mut Tree) -> Result<()> {
    let (graph, mut node) = (context.graph, tree.nodes[0]);
    // An IRI that spells something may be meant for itself.
    let is_held = tree.seeds[0].evidence.is_some_and(|statement| {
        context.outline.predicate(statement.p).is_some_and(|info| info.known.is(Trait::Content))
    });
    let is_mere = is_held
        || own_text(&graph.term(node)?).is_none()
        || tree.seeds[0].evidence.is_some() && context.labeler.class(node)?.is_some();
    for _ in 0..if tree.seeds.len() == 1 && is_mere { HELPERS } else { 0 } {
        if context.nature(node)? != Nature::Helper {
            break;
        }
        let Some(edge) = graph.scan(Order::Ops, &[node])?.next().transpose()? else {
            for edge in graph.scan(Order::Spo, &[node])?.take(32) {
                let edge = edge?;
                if tree.edges.len() < LINKS
                    && !context.classifies(edge.p)
                    && !context.is_literal(edge.o)?
                    && !tree.nodes.contains(&edge.o)
                {
                    tree.grow(edge);
                }
            }
            break;
        };
        if tree.nodes.contains(&edge.s) {
            break;
        }
        node = tree.grow(edge);
    }
    Ok(())
}
