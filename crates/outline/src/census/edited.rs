//! The census of a snapshot that has edits.
//!
//! A small graph is counted anew. In a large one, the base's census gains a sample of what edits
//! added, which has every predicate and every class, so its counts lag until a compaction.

use super::tally::Tally;
use super::{Census, Rules, SHAPES, ShapeCount};
use crate::vocabulary::Trait;
use foldhash::{HashMap, HashSet};
use pathloom_store::{Kind, Order, Result, Snapshot, TermId, Triple};
use std::collections::BTreeSet;

/// A graph of no more triples than this is counted anew after each edit.
const SMALL: u64 = 20_000;
/// So many added triples of each predicate are counted, and of each class.
const SAMPLE: usize = 64;
/// So many edges with each predicate are counted at a node of the sample.
const NEIGHBOURS: usize = 8;

impl Census {
    /// `base` gives the census of the snapshot's base.
    pub(crate) fn with_edits(
        graph: &Snapshot,
        rules: &Rules,
        base: impl FnOnce() -> Result<Self>,
    ) -> Result<Self> {
        if graph.edits.is_empty() {
            return base();
        }
        if graph.manifest.counts.triples <= SMALL {
            return Self::take(graph, rules);
        }
        let mut census = base()?;
        let triples = sample(graph, rules)?;
        let mut shapes = HashMap::default();
        let mut places: HashMap<_, u16> =
            census.shapes.iter().map(|shape| shape.signature.clone()).zip(0..).collect();
        let mut ends: BTreeSet<_> = triples.iter().flat_map(|&(_, s, o)| [s, o]).collect();
        for &(p, s, o) in &triples {
            ends.extend(
                rules.encoding.decode(graph, Triple { s, p, o })?.iter().map(|link| link.1),
            );
        }
        for node in ends {
            if graph.kind(node)? != Kind::Literal {
                shapes.insert(node, census.admit(graph, rules, node, &mut places)?);
            }
        }
        let mut tally = Tally::new(graph, rules, &mut census);
        for (p, s, o) in triples {
            tally.count(Triple { s, p, o }, &mut |node| Ok(shapes.get(&node).copied()))?;
        }
        tally.finish();
        census.edges.retain(|edge| {
            edge.link.form == crate::Form::Restriction || rules.known(edge.link.predicate).is_some()
        });
        let mut twins = Vec::new();
        for &twin in &census.twins {
            let size = |predicate| graph.size(Order::Pso, &[predicate]);
            twins.extend((size(twin.0)? == size(twin.1)?).then_some(twin));
        }
        Ok(Self { twins, ..census })
    }

    /// The shape of a node, which is added if it is new.
    fn admit(
        &mut self,
        graph: &Snapshot,
        rules: &Rules,
        node: TermId,
        places: &mut HashMap<super::Signature, u16>,
    ) -> Result<u16> {
        let signature = rules.signature(graph, node)?;
        let is_new = !places.contains_key(&signature) && self.shapes.len() < 2 * SHAPES;
        if is_new {
            places.insert(signature.clone(), self.shapes.len() as u16);
            self.shapes.push(ShapeCount { signature: signature.clone(), ..Default::default() });
        }
        let shape = places.get(&signature).copied().unwrap_or(0);
        if is_new || node.0 >= graph.base.info().terms.all {
            self.shapes[usize::from(shape)].count(node, graph.in_degree(node)?);
        }
        Ok(shape)
    }
}

/// Some added triples, and some of the other edges at their ends, whose shapes they may have
/// changed. Each is a predicate, a subject and an object.
fn sample(graph: &Snapshot, rules: &Rules) -> Result<BTreeSet<(TermId, TermId, TermId)>> {
    let (mut triples, mut ends) = (BTreeSet::new(), HashSet::default());
    for (predicate, known) in &rules.predicates {
        let classifies = known.is(Trait::Classifies) || rules.encoding.is_on_property(*predicate);
        let mut taken = HashMap::<TermId, usize>::default();
        for triple in graph.added(*predicate)?.take(if classifies { usize::MAX } else { SAMPLE }) {
            let Triple { s, p, o } = triple?;
            let taken = taken.entry(o).or_default();
            *taken += 1;
            if *taken <= SAMPLE {
                triples.insert((p, s, o));
                ends.extend([
                    Some(s),
                    (graph.kind(o)? != Kind::Literal && !classifies).then_some(o),
                ]);
            }
        }
    }
    for node in ends.into_iter().flatten() {
        for order in [Order::Spo, Order::Ops] {
            for (predicate, _) in graph.groups(order, &[node])? {
                for triple in graph.scan(order, &[node, predicate])?.take(NEIGHBOURS) {
                    let Triple { s, p, o } = triple?;
                    triples.insert((p, s, o));
                }
            }
        }
    }
    Ok(triples)
}
