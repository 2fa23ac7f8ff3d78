//! From the texts that a phrase matches to the nodes that they speak of.

use crate::words::phrase::Hit;
use crate::{Context, cost};
use pathloom_outline::{Nature, Purpose};
use pathloom_store::{Order, Result, TermId, Triple};

/// A literal with more subjects than this is joined as a node of its own.
const SUBJECTS: usize = 200;
/// The most seeds of one phrase.
const SEEDS: usize = 2000;

/// A node at which a phrase may enter a tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Seed {
    pub(crate) node: TermId,
    /// The statement whose object matched, unless the node itself did.
    pub(crate) evidence: Option<Triple>,
    /// The edge from the node to that statement's subject, where a helper holds the node's name.
    pub(crate) to_name: Option<Triple>,
    /// Whether the text is one of the node's names, and not only one of its values.
    pub(crate) is_name: bool,
    /// Whether the phrase is the whole text.
    pub(crate) is_whole: bool,
    /// What the match's flaws and the node's obscurity cost.
    pub(crate) cost: f32,
}

impl Seed {
    /// The literal or IRI that matched.
    pub(crate) fn term(&self) -> TermId {
        self.evidence.map_or(self.node, |statement| statement.o)
    }

    /// The statements from the node to the literal that matched.
    pub(crate) fn statements(&self) -> impl Iterator<Item = Triple> + Clone + use<> {
        self.to_name.into_iter().chain(self.evidence)
    }
}

/// The seeds of some hits, best first, one for each node. With `for_join`, a literal that very
/// many share stays one seed, which the other phrases can reach.
pub(crate) fn seeds(context: &Context<'_>, hits: &[Hit], for_join: bool) -> Result<Vec<Seed>> {
    let mut seeds = Vec::new();
    for &Hit { term, cost, whole, is_foreign, .. } in hits {
        let cost = cost + if is_foreign { cost::FOREIGN } else { 0.0 };
        if seeds.len() >= SEEDS {
            context.truncate_if(true);
            break;
        }
        let own = Seed {
            node: term,
            evidence: None,
            to_name: None,
            is_name: false,
            is_whole: whole,
            cost,
        };
        if !context.is_literal(term)? {
            seeds.extend(iri_seed(context, own)?);
            continue;
        }
        let subjects = context.graph.in_degree(term)?;
        if subjects == 0 || subjects > SUBJECTS as u64 && for_join {
            // The edge that reaches it will cost what the match in a value would have.
            seeds.push(own);
            continue;
        }
        for statement in context.graph.scan(Order::Ops, &[term])?.take(SUBJECTS) {
            seeds.extend(subject_seed(context, statement?, own, for_join)?);
        }
    }
    seeds.sort_by(|a, b| a.node.cmp(&b.node).then(a.cost.total_cmp(&b.cost)));
    seeds.dedup_by_key(|seed| seed.node);
    seeds.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    Ok(seeds)
}

/// The node that a statement with a matching literal speaks of, unless that only encodes another.
fn subject_seed(
    context: &Context<'_>,
    statement: Triple,
    literal: Seed,
    for_join: bool,
) -> Result<Option<Seed>> {
    let (graph, outline) = (context.graph, context.outline);
    let Some(info) = outline.predicate(statement.p) else { return Ok(None) };
    let has = |nature| info.ends[0].iter().any(|&shape| outline[shape].nature == nature);
    let nature = if has(Nature::Helper) || has(Nature::Encoding) {
        context.nature(statement.s)?
    } else {
        Nature::Thing
    };
    let to_name = if nature == Nature::Helper { context.name_bearer(statement.s)? } else { None };
    let node = to_name.map_or(statement.s, |edge| edge.s);
    let purpose = match to_name {
        Some(edge)
            if info.purpose.is_naming() || info.known.is(pathloom_outline::Trait::Content) =>
        {
            outline.purpose(edge.p)
        }
        _ if nature == Nature::Helper => Purpose::Fact,
        _ => info.purpose,
    };
    let role = match purpose {
        Purpose::Label(_)
            if for_join || !context.is_second_name(node, to_name.unwrap_or(statement).p)? =>
        {
            0.0
        }
        Purpose::Label(_) | Purpose::Alias => cost::ALIAS,
        _ if info.is_bookkeeping => 2.0 * cost::NOT_A_NAME,
        // Nearly anything is close to a hub, which the words do not even name.
        _ if for_join => {
            cost::NOT_A_NAME + cost::hub(graph.degree(node)?, graph.manifest.counts.nodes)
        }
        _ => cost::NOT_A_NAME,
    };
    let cost = literal.cost + role + cost::obscurity(outline.prominence(graph, node)?);
    Ok((nature != Nature::Encoding).then_some(Seed {
        node,
        evidence: Some(statement),
        to_name,
        is_name: purpose.is_naming(),
        cost,
        ..literal
    }))
}

/// An IRI whose local name matched, if it is a node.
fn iri_seed(context: &Context<'_>, seed: Seed) -> Result<Option<Seed>> {
    let (graph, outline) = (context.graph, context.outline);
    if !graph.is_node(seed.node)? {
        return Ok(None);
    }
    let is_labelled = graph
        .groups(Order::Spo, &[seed.node])?
        .iter()
        .any(|group| matches!(outline.purpose(group.0), Purpose::Label(_)));
    let role = if is_labelled || graph.out_degree(seed.node)? == 0 {
        cost::NOT_A_NAME
    } else {
        cost::ALIAS
    };
    Ok(Some(Seed {
        is_name: true,
        cost: seed.cost + role + cost::obscurity(outline.prominence(graph, seed.node)?),
        ..seed
    }))
}
