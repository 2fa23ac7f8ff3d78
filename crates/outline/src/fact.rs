//! What the graph says of one node, by relation.

use crate::{Form, Link, Nature, Outline, Purpose, Step};
use pathloom_store::{Order, Result, Snapshot, TermId};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// A relation has at most so many steps.
const STEPS: usize = 4;
/// So many helpers are read through at each step, and so many steps are taken in all.
const HELPERS: usize = 200;
const MOST: usize = 1000;
/// A node that more edges point at is a category, and no mere address.
const CITED: u64 = 3;

/// One of a node's relations, and where it leads.
#[derive(Clone, Debug)]
pub struct Fact {
    /// Every node between two of them is a helper. The last goes against its link where the node
    /// is the object of the relation.
    pub steps: Vec<Step>,
    /// The first few things or values. Those of a list are in its order.
    pub ends: Vec<TermId>,
    /// How many there are.
    pub total: u64,
    /// Whether there were too many helpers to read, so that there may be more than `total`.
    pub is_cut: bool,
    /// Whether any of its links is bookkeeping.
    pub is_bookkeeping: bool,
    /// Whether it only qualifies a statement that another fact gives, as in Wikibase.
    pub is_qualifier: bool,
}

impl Outline {
    /// The relations of a node in both directions, each with at most `limit` of its ends. Names come
    /// first and bookkeeping last. Classes are left out, and so is the second of two twins.
    pub fn facts(&self, graph: &Snapshot, node: TermId, limit: usize) -> Result<Vec<Fact>> {
        let (mut facts, mut taken) = (Vec::new(), 0);
        let mut open = VecDeque::from([(Vec::<Step>::new(), vec![node], false)]);
        while let Some((before, nodes, was_cut)) = open.pop_front() {
            for (step, edges) in self.steps_from(graph, &nodes, &before)? {
                taken += 1;
                let info = &self[step.link];
                let far = &info.ends[usize::from(step.forward)];
                let is_plain = far
                    .iter()
                    .all(|&shape| matches!(self[shape].nature, Nature::Thing | Nature::Value));
                let is_counted = is_plain && nodes.len() == 1 && info.link.form == Form::Direct;
                let most = if is_counted { limit + 1 } else { HELPERS.max(limit) };
                let (mut reached, mut seen) = (Vec::new(), BTreeSet::new());
                for &from in nodes.iter().filter(|_| taken <= MOST) {
                    let found =
                        self.follow(graph, from, step, most.saturating_sub(reached.len()))?;
                    reached.extend(found.into_iter().filter(|&end| seen.insert(end)));
                }
                if info.link.form != Form::List {
                    reached.sort_unstable();
                }
                let returns = u64::from(!before.is_empty() && seen.contains(&node));
                let is_cut = was_cut || !is_counted && reached.len() >= most;
                let (mut ends, mut helpers) = (Vec::new(), Vec::new());
                for end in reached.into_iter().filter(|&end| end != node || before.is_empty()) {
                    match if is_plain { Nature::Thing } else { self.nature_of(graph, end)? } {
                        Nature::Helper
                            if before.len() + 1 < STEPS
                                && !self.is_named_helper(graph, end, step)? =>
                        {
                            helpers.push(end)
                        }
                        Nature::Encoding => {}
                        _ => ends.push(end),
                    }
                }
                let steps = [&before[..], &[step]].concat();
                let (total, is_bookkeeping) = (
                    if is_counted { edges - returns } else { ends.len() as u64 },
                    steps.iter().any(|step| self[step.link].is_bookkeeping),
                );
                open.extend((!helpers.is_empty()).then(|| (steps.clone(), helpers, is_cut)));
                ends.truncate(limit);
                facts.extend((total > 0 && taken <= MOST).then_some(Fact {
                    steps,
                    ends,
                    total,
                    is_cut,
                    is_bookkeeping,
                    is_qualifier: false,
                }));
            }
        }
        // A statement's content is often given by a link of its own too.
        let direct: Vec<_> =
            facts.iter().filter(|fact| fact.steps.len() == 1).map(|fact| fact.steps[0]).collect();
        let repeats = |fact: &Fact| matches!(fact.steps[..], [first, second] if direct.iter().any(|&own| self.restates([first, second], own)));
        let statements: BTreeSet<_> =
            facts.iter().filter(|fact| repeats(fact)).map(|fact| fact.steps[0]).collect();
        facts.retain(|fact| !repeats(fact));
        facts.iter_mut().for_each(|fact| fact.is_qualifier = statements.contains(&fact.steps[0]));
        facts.sort_by_key(|fact| {
            (
                fact.is_bookkeeping,
                !fact.steps[fact.steps.len() - 1].forward,
                self[fact.steps[0].link].purpose,
                fact.steps.len() > 1,
            )
        });
        Ok(facts)
    }

    /// Whether a helper is an address or the like, which has an IRI worth showing and little else.
    fn is_named_helper(&self, graph: &Snapshot, helper: TermId, step: Step) -> Result<bool> {
        Ok(step.forward
            && self.is_only_described(graph, helper)?
            && graph.kind(helper)? == pathloom_store::Kind::Iri)
    }

    fn is_only_described(&self, graph: &Snapshot, node: TermId) -> Result<bool> {
        Ok(graph.groups(Order::Spo, &[node])?.iter().all(|group| {
            self.predicate(group.0).is_some_and(|info| info.known.is(crate::Trait::Describes))
        }))
    }

    /// Whether a node is like a home page: little points at it, and it is a file or has at most
    /// a description.
    pub fn is_address(&self, graph: &Snapshot, node: TermId) -> Result<bool> {
        if node.0 >= graph.term_count() || self.predicate(node).is_some() {
            return Ok(false);
        }
        let incoming = graph.groups(Order::Ops, &[node])?;
        Ok(incoming.iter().map(|group| group.1).sum::<u64>() <= CITED
            && incoming.iter().all(|group| self.purpose(group.0) == Purpose::Fact)
            && (self.is_only_described(graph, node)? || self.is_file(graph, node)?))
    }

    /// Whether a node has no name, and has the class of an image or a file.
    fn is_file(&self, graph: &Snapshot, node: TermId) -> Result<bool> {
        let shape = &self[self.shape_of(graph, node)?];
        for &((_, class), _) in shape.classes.iter().filter(|_| !shape.is_labelled) {
            if crate::Known::of(&graph.term(class)?).is(crate::Trait::File) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The steps by which a relation can go on from some nodes, each with its number of edges.
    fn steps_from(
        &self,
        graph: &Snapshot,
        nodes: &[TermId],
        before: &[Step],
    ) -> Result<BTreeMap<Step, u64>> {
        let mut steps = BTreeMap::new();
        for &node in nodes {
            for (order, forward) in [(Order::Spo, true), (Order::Ops, false)] {
                for (predicate, edges) in graph.groups(order, &[node])? {
                    self.find(Link::direct(predicate)).into_iter().for_each(|link| {
                        *steps.entry(Step { link, forward }).or_default() += edges
                    });
                }
            }
        }
        let shape = self.shape_of(graph, nodes[0])?;
        let encoded = self[shape]
            .transitions
            .iter()
            .filter(|each| self[each.step.link].link.form != Form::Direct);
        steps.extend(encoded.map(|each| (each.step, 0)));
        steps.retain(|&step, _| {
            let info = &self[step.link];
            let goes_on = before.last().is_none_or(|last| match last.forward {
                true => step.forward,
                false if self.is_link_row(shape) => step.forward,
                false => !step.forward,
            });
            goes_on && info.twin.is_none() && !(info.purpose == Purpose::Class && step.forward)
        });
        Ok(steps)
    }
}
