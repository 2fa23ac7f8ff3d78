//! The census: a graph's nodes sorted into shapes, and its edges counted between them.
//!
//! It is a quotient of the graph, so every walk in the graph is a walk in the census. It holds
//! counts and no judgments, which the outline makes when a store is opened.

mod edited;
mod signature;
mod tally;

pub use signature::{Class, Role};
pub(crate) use signature::{Rules, Signature};

use crate::link::Link;
use crate::vocabulary;
use pathloom_store::{Error, Order, Result, Snapshot, TermId, Triple, Volume};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use tally::Tally;

const SECTION: &str = "census";
/// The nodes of rarer signatures than so many share the shape of the empty one.
const SHAPES: usize = 3000;
/// So many triples of each predicate are looked at for another predicate that says the same.
const TWIN_SAMPLE: usize = 16;
/// Such a pair is then checked on up to so many, from all over.
const TWIN_CHECKS: u64 = 20_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Census {
    /// See [`vocabulary::fingerprint`].
    rules: u32,
    /// The first has the empty signature.
    pub(crate) shapes: Vec<ShapeCount>,
    pub(crate) edges: Vec<EdgeCount>,
    /// A shape, a class, and how many of the one's nodes have the other.
    pub(crate) members: Vec<(u16, Class, u64)>,
    /// Two predicates that join the same pairs, and whether in opposite directions.
    pub(crate) twins: Vec<(TermId, TermId, bool)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ShapeCount {
    pub(crate) signature: Signature,
    pub(crate) nodes: u64,
    /// The nodes with no incoming edge, and with one.
    pub(crate) referenced: [u64; 2],
    /// A few of the nodes.
    pub(crate) sample: Vec<TermId>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct EdgeCount {
    pub(crate) from: u16,
    pub(crate) link: Link,
    /// The objects' shape, unless they are literals.
    pub(crate) to: Option<u16>,
    pub(crate) triples: u64,
    pub(crate) subjects: u64,
    /// An object counts with the first shape that has it for this link.
    pub(crate) objects: u64,
    /// How many of a sample of the literals have each type.
    pub(crate) types: [u32; 9],
}

/// The job of a build that takes the census.
pub fn write_census(volume: &dyn Volume, graph: &Snapshot) -> Result<()> {
    let census = Census::take(graph, &Rules::new(graph)?)?;
    let mut section = volume.create(SECTION)?;
    section.write(&serde_json::to_vec(&census).map_err(Error::invalid)?)?;
    section.finish()
}

impl Census {
    /// The census that the base holds, unless it has none or one taken by other rules.
    pub(crate) fn stored(graph: &Snapshot) -> Result<Option<Self>> {
        let Some(section) = graph.base.sections().get(SECTION) else { return Ok(None) };
        let bytes = section.read(0, section.size() as usize)?;
        let census: Self =
            serde_json::from_slice(&bytes).map_err(|error| section.damaged(error))?;
        let ends = census.edges.iter().flat_map(|edge| [Some(edge.from), edge.to]).flatten();
        let last = ends.chain(census.members.iter().map(|member| member.0)).max().unwrap_or(0);
        if usize::from(last) >= census.shapes.len() || census.shapes.len() > SHAPES {
            return Err(section.damaged("it counts a shape that it does not list"));
        }
        Ok(Some(census).filter(|census| census.rules == vocabulary::fingerprint()))
    }

    /// Reads the whole graph twice: for each node's shape, and for the edges between shapes.
    pub(crate) fn take(graph: &Snapshot, rules: &Rules) -> Result<Self> {
        let (surveys, signatures) = rules.all_signatures(graph)?;
        let mut sizes = vec![0u64; signatures.len()];
        surveys
            .iter()
            .for_each(|survey| sizes[survey.signature as usize] += u64::from(survey.is_node));
        let mut kept: Vec<_> = (0..sizes.len()).filter(|&at| at == 0 || sizes[at] > 0).collect();
        kept.sort_by_key(|&at| (at > 0, Reverse(sizes[at]), &signatures[at]));
        kept.truncate(SHAPES);
        let mut census = Self { rules: vocabulary::fingerprint(), ..Self::default() };
        let mut shape_of = vec![0; signatures.len()];
        for (shape, &at) in (0..).zip(&kept) {
            shape_of[at] = shape;
            census
                .shapes
                .push(ShapeCount { signature: signatures[at].clone(), ..Default::default() });
        }
        let first = graph.base.info().terms.literals;
        let mut shapes = Vec::with_capacity(surveys.len());
        for (node, survey) in (first..).map(TermId).zip(surveys) {
            let shape: u16 = shape_of[survey.signature as usize];
            shapes.push(if survey.is_node { shape } else { u16::MAX });
            if survey.is_node {
                census.shapes[usize::from(shape)].count(node, survey.references.into());
            }
        }
        let shape = |node: TermId| {
            shapes
                .get(node.0.wrapping_sub(first) as usize)
                .copied()
                .filter(|&shape| shape != u16::MAX)
        };
        let mut tally = Tally::new(graph, rules, &mut census);
        for &(predicate, _) in &rules.predicates {
            let pattern = pathloom_store::Pattern { p: Some(predicate), ..Default::default() };
            graph.each(pattern, |triple| tally.count(triple, &mut |node| Ok(shape(node))))?;
        }
        tally.finish();
        census.twins = twins(graph, rules)?;
        Ok(census)
    }
}

impl ShapeCount {
    fn count(&mut self, node: TermId, references: u64) {
        self.nodes += 1;
        self.referenced
            .iter_mut()
            .zip(0..)
            .for_each(|(nodes, n)| *nodes += u64::from(references == n));
        self.sample.extend((self.nodes < 6 || self.nodes.is_power_of_two()).then_some(node));
    }
}

/// The pairs of predicates that have about as many triples, and agree on a sample of them.
fn twins(graph: &Snapshot, rules: &Rules) -> Result<Vec<(TermId, TermId, bool)>> {
    let mut twins = Vec::new();
    for &(predicate, _) in &rules.predicates {
        let size = graph.size(Order::Pso, &[predicate])?;
        let mut agreeing: Option<Vec<(TermId, bool)>> = None;
        for triple in graph.scan(Order::Pso, &[predicate])?.take(TWIN_SAMPLE) {
            let (triple, mut beside) = (triple?, Vec::new());
            for (ends, is_inverse) in [([triple.s, triple.o], false), ([triple.o, triple.s], true)]
            {
                beside.extend(
                    graph.groups(Order::Sop, &ends)?.iter().map(|group| (group.0, is_inverse)),
                );
            }
            beside.retain(|other| {
                other.0 > predicate && agreeing.as_ref().is_none_or(|all| all.contains(other))
            });
            if agreeing.insert(beside).is_empty() {
                break;
            }
        }
        for (other, is_inverse) in agreeing.unwrap_or_default() {
            // A few triples may agree by chance, as when a film's one writer is its director.
            let is_sure = size >= 8 || is_inverse;
            let mut agrees =
                is_sure && graph.size(Order::Pso, &[other])?.abs_diff(size) <= size / 1000;
            let mut spread =
                graph.scan(Order::Pso, &[predicate])?.step_by((size / TWIN_CHECKS + 1) as usize);
            while let Some(Triple { s, o, .. }) = spread.next().filter(|_| agrees).transpose()? {
                agrees = graph.contains(if is_inverse {
                    Triple { s: o, p: other, o: s }
                } else {
                    Triple { s, p: other, o }
                })?;
            }
            twins.extend(agrees.then_some((predicate, other, is_inverse)));
        }
    }
    Ok(twins)
}
