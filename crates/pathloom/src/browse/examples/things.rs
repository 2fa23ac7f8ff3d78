//! The things in a graph that a newcomer is likely to know, and the names to type for them.
//!
//! A graph does not say what is well known. What stands in for it is having many links of several
//! sorts, and a name that reads as a name.

use crate::browse::{Direction, overview};
use crate::{Result, Snapshot};
use pathloom_store::{Kind, Order, TermId};
use pathloom_text::{Labeler, Role};
use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

/// The best-connected nodes that are looked at, and the most things that are taken from them.
const NODES: usize = 2_000;
const THINGS: usize = 400;
/// The most predicates followed from a node in one direction, and the most edges for each.
const PREDICATES: usize = 40;
const EDGES: usize = 30;
/// The longest name, in characters, that a person would type.
const LONGEST: usize = 28;
/// A class with fewer members than this tends to describe the data set, not what it is about.
const COMPANY: u64 = 5;
/// In a graph of no more nodes than this, any class may be that small.
const SMALL: u64 = 1_000;
/// What is left of a thing's fame for each flaw that it has.
const FLAW: f64 = 0.3;
/// What is left of it for each better thing of its sort, so that examples vary.
const REPEAT: f64 = 0.9;

/// A node with a name that is easy to type.
#[derive(Clone)]
pub(super) struct Thing {
    pub(super) node: TermId,
    pub(super) name: String,
    pub(super) class: Option<TermId>,
    /// Its class, or failing that its commonest predicate.
    pub(super) sort: Option<TermId>,
    /// Whether it is a word that others cite and that says little itself, as a genre is.
    pub(super) is_tag: bool,
    pub(super) fame: f64,
}

/// The edges with one predicate and direction that lead from a node to other nodes.
pub(super) struct Link {
    pub(super) direction: Direction,
    pub(super) predicate: TermId,
    pub(super) edges: u64,
}

pub(super) struct Things<'a> {
    graph: &'a pathloom_store::Snapshot,
    labeler: Labeler<'a>,
    /// A node with more links than this is a category, whatever its name.
    hub: f64,
}

impl<'a> Things<'a> {
    pub(super) fn new(snapshot: &'a Snapshot) -> Result<Self> {
        let hub = (snapshot.graph.manifest.counts.nodes / 50).clamp(60, 2_000) as f64;
        Ok(Self { graph: &snapshot.graph, labeler: snapshot.labeler()?, hub })
    }

    /// The best known things, best first.
    pub(super) fn famous(&self) -> Result<Vec<Thing>> {
        let mut nodes = self.busiest(overview::sample(self.graph).collect())?;
        // A sample of a large graph misses most of its busy nodes, but leads to them.
        for node in nodes.clone().into_iter().take(THINGS) {
            nodes.extend(self.neighbours(node)?);
        }
        let things = self.busiest(nodes.into_iter().collect())?.into_iter();
        let things = things.filter_map(|node| self.thing(node).transpose()).take(THINGS);
        let mut things = things.collect::<Result<Vec<_>>>()?;
        things.sort_by(|a, b| b.fame.total_cmp(&a.fame));
        let mut shares = HashMap::new();
        let share = |thing: Thing| {
            let share =
                shares.entry(thing.sort).and_modify(|share| *share *= REPEAT).or_insert(1.0);
            (thing.fame * *share, thing)
        };
        let mut ranked: Vec<_> = things.into_iter().map(share).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(ranked.into_iter().map(|(_, thing)| thing).collect())
    }

    fn busiest(&self, nodes: BTreeSet<TermId>) -> Result<Vec<TermId>> {
        let ranked = nodes.into_iter().map(|node| Ok((Reverse(self.graph.degree(node)?), node)));
        let mut ranked = ranked.collect::<Result<Vec<_>>>()?;
        ranked.sort_unstable();
        Ok(ranked.into_iter().take(NODES).map(|(_, node)| node).collect())
    }

    /// `None` for a class, a predicate, a description of the data set, and a node without a name
    /// to type.
    pub(super) fn thing(&self, node: TermId) -> Result<Option<Thing>> {
        let members = |typed| self.graph.size(Order::Ops, &[node, typed]);
        let is_vocabulary = self.graph.size(Order::Pso, &[node])? > 0
            || self.labeler.class_predicate.map_or(Ok(0), members)? > 0;
        if is_vocabulary || !self.graph.is_node(node)? {
            return Ok(None);
        }
        let name = self.label(node)?;
        // Such a label is made up from a class and a serial number or a value.
        let is_made_up = (name.contains(char::is_numeric) || self.graph.kind(node)? == Kind::Blank)
            && self.labeler.names(node)?.is_empty();
        if is_made_up || !is_typable(&name) {
            return Ok(None);
        }
        let (class, links) = (self.labeler.class(node)?, self.links(node)?);
        let company = class.map_or(Ok(COMPANY), |class| self.graph.in_degree(class))?;
        if company < COMPANY && self.graph.manifest.counts.nodes > SMALL {
            return Ok(None);
        }
        let sort = class.or(links.iter().max_by_key(|link| link.edges).map(|link| link.predicate));
        let [outgoing, incoming] = [Direction::Outgoing, Direction::Incoming].map(|direction| {
            let links = links.iter().filter(|link| link.direction == direction);
            links.map(|link| link.edges as f64).sum::<f64>()
        });
        let is_only_cited = outgoing == 0.0 || (class.is_none() && incoming > 3.0 * outgoing);
        let is_tag = is_only_cited && !name.contains(' ');
        // To be cited says more of a thing than to cite.
        let fame = self.fame(&name, is_tag, incoming + outgoing / 4.0, links.len());
        Ok(Some(Thing { node, name, class, sort, is_tag, fame }))
    }

    fn fame(&self, name: &str, is_tag: bool, edges: f64, links: usize) -> f64 {
        let flaws = [
            is_tag,
            edges > self.hub,
            name.starts_with(char::is_lowercase),
            name.contains(char::is_numeric),
            name.split(' ').count() > 3,
        ];
        let fame = (2.0 + edges.min(self.hub)).log2() * (2.0 + links.min(5) as f64).log2();
        flaws.into_iter().filter(|&flaw| flaw).fold(fame, |fame, _| fame * FLAW)
    }

    fn label(&self, term: TermId) -> Result<String> {
        self.labeler.label(term, &self.graph.term(term)?)
    }

    /// The label of a class or a predicate, if it is one or two ordinary words. The terms of
    /// RDF, OWL and SKOS are not: they describe the graph, not its subject.
    pub(super) fn word(&self, term: TermId) -> Result<Option<String>> {
        if self.graph.term(term)?.starts_with("<http://www.w3.org/") {
            return Ok(None);
        }
        let label = self.label(term)?;
        let is_ordinary = |word: &str| {
            word.chars().all(char::is_alphabetic) && !word.chars().skip(1).any(char::is_uppercase)
        };
        let fits = is_typable(&label) && label.split(' ').count() <= 2;
        Ok((fits && label.split(' ').all(is_ordinary)).then(|| label.to_lowercase()))
    }

    pub(super) fn links(&self, node: TermId) -> Result<Vec<Link>> {
        let mut links = Vec::new();
        for direction in [Direction::Outgoing, Direction::Incoming] {
            let groups = self.graph.groups(direction.order(), &[node])?;
            for (predicate, edges) in groups.into_iter().take(PREDICATES) {
                let link = Link { direction, predicate, edges };
                if self.labeler.role(predicate)? == Role::Fact
                    && !self.ends(node, &link, 1)?.is_empty()
                {
                    links.push(link);
                }
            }
        }
        Ok(links)
    }

    /// Those of a link's first ends that are no literals.
    pub(super) fn ends(&self, node: TermId, link: &Link, most: usize) -> Result<Vec<TermId>> {
        let mut ends = Vec::new();
        for end in link.direction.ends(self.graph, node, link.predicate, TermId(0))?.take(most) {
            let end = end?;
            ends.extend((end != node && self.graph.kind(end)? != Kind::Literal).then_some(end));
        }
        Ok(ends)
    }

    pub(super) fn neighbours(&self, node: TermId) -> Result<BTreeSet<TermId>> {
        let mut neighbours = BTreeSet::new();
        for link in self.links(node)? {
            neighbours.extend(self.ends(node, &link, EDGES)?);
        }
        Ok(neighbours)
    }
}

fn is_typable(name: &str) -> bool {
    let is_word = |word: &str| {
        word.starts_with(char::is_alphanumeric)
            && word.chars().all(|c| c.is_alphanumeric() || "-'.".contains(c))
    };
    (2..=LONGEST).contains(&name.chars().count())
        && name.contains(char::is_alphabetic)
        && name.split(' ').all(is_word)
}
