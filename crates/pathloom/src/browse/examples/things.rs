//! The things in a graph that a newcomer is likely to know, and the names to type for them.
//!
//! A graph does not say what is well known. What stands in for it is prominence, several sorts of
//! relation, and a name that reads as a name.

use crate::browse::overview;
use crate::{Result, Snapshot};
use pathloom_outline::{Fact, Labeler, Nature, Outline, Purpose, Trait};
use pathloom_store::{Order, TermId};
use std::collections::{BTreeSet, HashMap};

/// The most prominent nodes that are looked at, and the most things that are taken from them.
const NODES: usize = 1_000;
const THINGS: usize = 200;
/// The most ends of one relation that are followed.
const ENDS: usize = 30;
/// The longest name, in characters, that a person would type.
const LONGEST: usize = 28;
/// A kind with fewer things than this tends to describe the data set, not what it is about.
const COMPANY: u64 = 5;
/// In a graph of no more nodes than this, any kind may be that small.
const SMALL: u64 = 1_000;
/// So may that of a thing with this many predicates, which no such description has.
const RICH: usize = 50;
/// What is left of a thing's fame for each flaw that it has.
const FLAW: f64 = 0.3;
/// What is left of it for each better thing of its kind, so that examples vary.
const REPEAT: f64 = 0.9;

/// The words of a name that only stands in for one.
const STAND_INS: [&str; 6] =
    ["anonymous", "unknown", "unidentified", "untitled", "various", "other"];

/// A thing with a name that is easy to type.
#[derive(Clone)]
pub(super) struct Thing {
    pub(super) node: TermId,
    pub(super) name: String,
    pub(super) class: Option<TermId>,
    /// The place of its kind in the outline.
    pub(super) kind: Option<usize>,
    /// Whether it is a word that others cite and that says little itself, as a genre is.
    pub(super) is_tag: bool,
    pub(super) fame: f64,
}

pub(super) struct Things<'a> {
    graph: &'a pathloom_store::Snapshot,
    labeler: Labeler<'a>,
    outline: &'a Outline,
    /// A node that is more prominent than this is a category, whatever its name.
    hub: f64,
}

impl<'a> Things<'a> {
    pub(super) fn new(snapshot: &'a Snapshot) -> Result<Self> {
        let hub = (snapshot.graph.manifest.counts.nodes / 50).clamp(60, 2_000) as f64;
        Ok(Self {
            graph: &snapshot.graph,
            labeler: snapshot.labeler()?,
            outline: snapshot.schema()?,
            hub,
        })
    }

    /// The best known things, best first.
    pub(super) fn famous(&self) -> Result<Vec<Thing>> {
        let mut nodes = self.prominent(overview::sample(self.graph).collect())?;
        // A sample of a large graph misses most of its prominent nodes, but leads to them.
        for node in nodes.clone().into_iter().take(2 * THINGS) {
            nodes.extend(self.neighbours(node)?);
        }
        let things = self.prominent(nodes.into_iter().collect())?.into_iter();
        let things = things.filter_map(|node| self.thing(node).transpose()).take(THINGS);
        let mut things = things.collect::<Result<Vec<_>>>()?;
        things.sort_by(|a, b| b.fame.total_cmp(&a.fame));
        let mut shares = HashMap::new();
        let share = |thing: Thing| {
            let share =
                shares.entry(thing.kind).and_modify(|share| *share *= REPEAT).or_insert(1.0);
            (thing.fame * *share, thing)
        };
        let mut ranked: Vec<_> = things.into_iter().map(share).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(ranked.into_iter().map(|(_, thing)| thing).collect())
    }

    fn prominent(&self, nodes: BTreeSet<TermId>) -> Result<Vec<TermId>> {
        let ranked = nodes.into_iter().map(|node| Ok((self.prominence(node)?, node)));
        let mut ranked = ranked.collect::<Result<Vec<_>>>()?;
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(ranked.into_iter().take(NODES).map(|(_, node)| node).collect())
    }

    pub(super) fn prominence(&self, node: TermId) -> Result<f64> {
        self.outline.prominence(self.graph, node).map(f64::from)
    }

    /// `None` for a helper, a class, a predicate, a description of the data set, and a thing
    /// without a name to type.
    pub(super) fn thing(&self, node: TermId) -> Result<Option<Thing>> {
        let (graph, outline) = (self.graph, self.outline);
        let classifies = graph
            .groups(Order::Ops, &[node])?
            .iter()
            .any(|group| outline.purpose(group.0) == Purpose::Class);
        let shape = &outline[outline.shape_of(graph, node)?];
        if classifies
            || outline.predicate(node).is_some()
            || shape.nature != Nature::Thing
            || !graph.is_node(node)?
        {
            return Ok(None);
        }
        let name = spoken(&self.labeler.label_of(node)?);
        // Such a label is made up from a class and a serial number or a value.
        let is_made_up = (name.contains(char::is_numeric)
            || graph.kind(node)? == pathloom_store::Kind::Blank)
            && self.labeler.names(node)?.is_empty();
        let company = shape.kind.map_or(COMPANY, |kind| outline.kinds[kind].count);
        if is_made_up
            || !is_typable(&name)
            || company < COMPANY
                && graph.manifest.counts.nodes > SMALL
                && graph.groups(Order::Spo, &[node])?.len() < RICH
        {
            return Ok(None);
        }
        let (class, facts) = (self.labeler.class(node)?, self.facts(node, 1)?);
        let has_own = facts.iter().any(|fact| fact.steps[0].forward);
        let is_tag = !has_own && !name.contains(' ');
        // A long list of its own, such as of its files, makes a thing no better known.
        let own_edges = graph.out_degree(node)?.saturating_sub(ENDS as u64) as f64;
        let prominence = (self.prominence(node)? - own_edges / 8.0).max(0.0);
        let fame = self.fame(&name, is_tag, prominence, facts.len());
        Ok(Some(Thing { node, name, class, kind: shape.kind, is_tag, fame }))
    }

    fn fame(&self, name: &str, is_tag: bool, prominence: f64, relations: usize) -> f64 {
        let flaws = [
            is_tag,
            name.split(' ').any(|word| STAND_INS.contains(&word.to_lowercase().as_str())),
            prominence > self.hub,
            name.starts_with(char::is_lowercase),
            name.contains(char::is_numeric),
            name.split(' ').count() > 3,
        ];
        let fame = (2.0 + prominence.min(self.hub)).log2() * (2.0 + relations.min(5) as f64).log2();
        flaws.into_iter().filter(|&flaw| flaw).fold(fame, |fame, _| fame * FLAW)
    }

    /// The label of a class or a predicate, if it is one or two ordinary words. The terms of
    /// RDF, OWL and SKOS are not: they describe the graph, not its subject.
    pub(super) fn word(&self, term: TermId) -> Result<Option<String>> {
        if self.graph.term(term)?.starts_with("<http://www.w3.org/") {
            return Ok(None);
        }
        let label = self.labeler.label_of(term)?;
        let is_ordinary = |word: &str| {
            word.chars().all(char::is_alphabetic) && !word.chars().skip(1).any(char::is_uppercase)
        };
        let fits = is_typable(&label) && label.split(' ').count() <= 2;
        Ok((fits && label.split(' ').all(is_ordinary)).then(|| label.to_lowercase()))
    }

    /// The predicate that names a fact.
    pub(super) fn predicate(&self, fact: &Fact) -> TermId {
        self.outline[fact.steps[0].link].link.predicate
    }

    /// A node's relations, but for names, descriptions and bookkeeping.
    pub(super) fn facts(&self, node: TermId, ends: usize) -> Result<Vec<Fact>> {
        let mut facts = self.outline.facts(self.graph, node, ends)?;
        facts.retain(|fact| {
            let info = &self.outline[fact.steps[0].link];
            !fact.is_bookkeeping
                && !fact.is_qualifier
                && info.purpose == Purpose::Fact
                && !info.known.is(Trait::Describes)
        });
        Ok(facts)
    }

    /// Some of the things that a node's relations lead to.
    pub(super) fn neighbours(&self, node: TermId) -> Result<BTreeSet<TermId>> {
        let leads_to_things = |fact: &Fact| {
            fact.steps
                .last()
                .is_some_and(|last| !last.forward || self.outline[last.link].value_type.is_none())
        };
        let ends =
            self.facts(node, ENDS)?.into_iter().filter(leads_to_things).flat_map(|fact| fact.ends);
        Ok(ends.filter(|&end| end != node).collect())
    }
}

/// "Dickens, Charles" as it is typed.
fn spoken(label: &str) -> String {
    match label.split_once(", ") {
        Some((family, given)) if !family.contains(' ') && !given.contains(',') => {
            format!("{given} {family}")
        }
        _ => label.into(),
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
