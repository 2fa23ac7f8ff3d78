//! From the texts that a phrase matches to the nodes that they speak of.

use crate::phrase::Hit;
use crate::{Context, cost};
use pathloom_store::{Order, Result, TermId, Triple};
use pathloom_text::Role;

/// A literal with more subjects than this is joined as a node of its own.
const SUBJECTS: usize = 200;
/// The most seeds of one phrase.
const SEEDS: usize = 2000;

/// A node at which a phrase may enter a tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seed {
    /// The node.
    pub node: TermId,
    /// The statement whose object matched, unless the node itself did.
    pub evidence: Option<Triple>,
    /// What the match's flaws and the node's obscurity cost.
    pub cost: f32,
}

impl Seed {
    /// The literal or IRI that matched.
    pub fn term(&self) -> TermId {
        self.evidence.map_or(self.node, |statement| statement.o)
    }
}

/// The seeds of some hits, best first, one for each node. With `for_join`, a literal that very
/// many share stays one seed, which the other phrases can reach.
pub(crate) fn seeds(context: &Context<'_>, hits: &[Hit], for_join: bool) -> Result<Vec<Seed>> {
    let mut seeds = Vec::new();
    for &Hit { term, cost, .. } in hits {
        if seeds.len() >= SEEDS {
            context.truncate_if(true);
            break;
        }
        if !context.is_literal(term)? {
            seeds.extend(own_seed(context, term, cost)?);
            continue;
        }
        let subjects = context.graph.in_degree(term)?;
        if subjects == 0 || subjects > SUBJECTS as u64 && for_join {
            // The edge that reaches it will cost what the match in a value would have.
            seeds.push(Seed { node: term, evidence: None, cost });
            continue;
        }
        context.truncate_if(subjects > SUBJECTS as u64);
        for statement in context.graph.scan(Order::Ops, &[term])?.take(SUBJECTS) {
            let statement = statement?;
            let degree = context.graph.degree(statement.s)?;
            let role = match context.labeler.role(statement.p)? {
                Role::Label(_) => 0.0,
                Role::Alias => cost::ALIAS,
                // Nearly anything is close to a hub, which the words do not even name.
                Role::Class | Role::Fact if for_join => {
                    cost::NOT_A_NAME + cost::hub(degree, context.graph.manifest.counts.nodes)
                }
                Role::Class | Role::Fact => cost::NOT_A_NAME,
            };
            let cost = cost + role + cost::obscurity(degree);
            seeds.push(Seed { node: statement.s, evidence: Some(statement), cost });
        }
    }
    seeds.sort_by(|a, b| a.node.cmp(&b.node).then(a.cost.total_cmp(&b.cost)));
    seeds.dedup_by_key(|seed| seed.node);
    seeds.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    Ok(seeds)
}

/// An IRI whose local name matched, if it is a node.
fn own_seed(context: &Context<'_>, node: TermId, cost: f32) -> Result<Option<Seed>> {
    let degree = context.graph.degree(node)?;
    if degree == 0 && !context.graph.is_isolated(node)? {
        return Ok(None);
    }
    let role = if is_named(context, node)? { cost::NOT_A_NAME } else { cost::ALIAS };
    Ok(Some(Seed { node, evidence: None, cost: cost + role + cost::obscurity(degree) }))
}

/// Whether the graph gives the node a name.
pub(crate) fn is_named(context: &Context<'_>, node: TermId) -> Result<bool> {
    for (predicate, _) in context.graph.groups(Order::Spo, &[node])? {
        if context.labeler.role(predicate)? <= Role::Alias {
            return Ok(true);
        }
    }
    Ok(false)
}
