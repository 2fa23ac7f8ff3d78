//! Completes an answer that would end at a node that means nothing alone: a row of a link table,
//! or a blank node. Such a node is shown with the few things that it links.

use crate::ranking::Candidate;
use crate::{Context, seed};
use pathloom_store::{Kind, Order, Result};
use pathloom_text::words::own_text;

/// A node that links more things than this is a thing in its own right.
const LINKS: usize = 3;

pub(crate) fn complete(context: &Context<'_>, candidate: &mut Candidate) -> Result<()> {
    let graph = context.graph;
    let Some(node) =
        candidate.tip.or(candidate.tree.edges.is_empty().then(|| candidate.tree.nodes[0]))
    else {
        return Ok(());
    };
    let (is_row, fewest) = match graph.kind(node)? {
        Kind::Literal => (false, 0),
        Kind::Blank => (true, 0),
        Kind::Iri if candidate.tip.is_some() => (graph.in_degree(node)? == 0, 0),
        // A match by itself stays alone unless it is a mere number between other things.
        Kind::Iri => (graph.in_degree(node)? <= 1 && own_text(&graph.term(node)?).is_none(), 2),
    };
    if !is_row || graph.degree(node)? > 32 || seed::is_named(context, node)? {
        return Ok(());
    }
    let mut links = Vec::new();
    for edge in graph.scan(Order::Spo, &[node])?.chain(graph.scan(Order::Ops, &[node])?) {
        let edge = edge?;
        links.extend(
            (Some(edge.p) != context.labeler.class_predicate && !context.is_literal(edge.o)?)
                .then_some(edge),
        );
    }
    for edge in links.iter().filter(|_| (fewest..=LINKS).contains(&links.len())) {
        if !(candidate.tree.nodes.contains(&edge.s) && candidate.tree.nodes.contains(&edge.o)) {
            candidate.tree.grow(*edge);
        }
    }
    Ok(())
}
