//! Searches drawn from a graph, to show a newcomer what can be asked of it.

use super::Direction;
use crate::{Result, SearchOptions, Snapshot};
use pathloom_store::{Kind, Order, TermId};
use pathloom_text::{Labeler, Role};
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// The best-connected nodes that are considered as the subject of an example.
const CANDIDATES: usize = 400;
/// The subjects that are tried for each form of example. Each try costs a search.
const TRIES: usize = 8;
/// The most predicates looked at around one node, and the most edges for each.
const FAN: usize = 12;
/// The number of edges in one direction at which a node is most prominent.
const CITED: u64 = 40;
/// The longest name, in characters, that a person would type.
const LONGEST: usize = 28;

#[derive(Clone, Copy)]
enum Form {
    /// Two things with an edge between them.
    Neighbours,
    /// Two things that meet at a third.
    TwoSteps,
    /// A thing, and a predicate at it.
    Predicate,
    /// A class, and a thing next to one of its members.
    Class,
    Name,
}

const FORMS: [Form; 6] =
    [Form::TwoSteps, Form::Predicate, Form::Neighbours, Form::Class, Form::TwoSteps, Form::Name];

/// A node, and a name for it that is easy to type.
struct Thing {
    node: TermId,
    name: String,
}

impl Thing {
    /// A single word is often a tag or a genre, and names several nodes.
    fn is_vague(&self) -> bool {
        !self.name.contains(' ')
    }
}

struct Drawer<'a> {
    snapshot: &'a Snapshot,
    graph: &'a pathloom_store::Snapshot,
    labeler: &'a Labeler<'a>,
    /// The nodes that earlier examples name.
    used: BTreeSet<TermId>,
}

pub(super) fn draw<'a>(snapshot: &'a Snapshot, labeler: &'a Labeler<'a>) -> Result<Vec<String>> {
    let graph = &*snapshot.graph;
    let mut drawer = Drawer { snapshot, graph, labeler, used: BTreeSet::new() };
    let (subjects, mut examples) = (drawer.subjects()?, Vec::new());
    for form in FORMS {
        let unused = subjects.iter().filter(|thing| !drawer.used.contains(&thing.node));
        for subject in unused.take(TRIES).collect::<Vec<_>>() {
            if let Some((text, nodes)) = drawer.compose(form, subject)?
                && !examples.contains(&text)
                && drawer.finds(&text, &nodes)?
            {
                drawer.used.extend(nodes);
                examples.push(text);
                break;
            }
        }
    }
    Ok(examples)
}

impl Drawer<'_> {
    /// Prominent things, the best of each class before the second best of any.
    fn subjects(&self) -> Result<Vec<Thing>> {
        let (mut classes, mut subjects) = (Vec::new(), Vec::new());
        for node in self.ranked(super::overview::sample(self.graph))?.into_iter().take(CANDIDATES) {
            if let Some(thing) = self.thing(node)? {
                let class = self.labeler.class(node)?;
                subjects.push((classes.iter().filter(|&&seen| seen == class).count(), thing));
                classes.push(class);
            }
        }
        subjects.sort_by_key(|(rank, thing)| (thing.is_vague(), *rank));
        Ok(subjects.into_iter().map(|(_, thing)| thing).collect())
    }

    /// The nodes, most prominent first. Edges both ways count, but past a point incoming ones
    /// count against a node, which is then more likely a category than a thing.
    fn ranked(&self, nodes: impl IntoIterator<Item = TermId>) -> Result<Vec<TermId>> {
        let mut ranked = Vec::new();
        for node in nodes {
            let (outgoing, incoming) = (self.graph.out_degree(node)?, self.graph.in_degree(node)?);
            if outgoing + incoming > 0 && !self.is_hub(outgoing + incoming) {
                let cited = (incoming + 1).min(CITED * CITED / (incoming + 1) + 1);
                ranked.push((Reverse((outgoing + 1).min(CITED) * cited), node));
            }
        }
        ranked.sort_unstable();
        ranked.dedup();
        Ok(ranked.into_iter().map(|(_, node)| node).collect())
    }

    fn is_hub(&self, degree: u64) -> bool {
        degree > (self.graph.manifest.counts.nodes / 50).clamp(60, 2_000)
    }

    fn thing(&self, node: TermId) -> Result<Option<Thing>> {
        let members = |typed| self.graph.size(Order::Ops, &[node, typed]);
        let is_vocabulary = self.graph.size(Order::Pso, &[node])? > 0
            || self.labeler.class_predicate.map_or(Ok(0), members)? > 0;
        if is_vocabulary || self.graph.kind(node)? == Kind::Literal {
            return Ok(None);
        }
        // A label that is made up from a class and a serial number is no name.
        let is_made_up = |name: &str| -> Result<bool> {
            let has_digit = name.contains(|c: char| c.is_ascii_digit());
            let is_blank = self.graph.kind(node)? == Kind::Blank;
            Ok((has_digit || is_blank) && self.labeler.names(node)?.is_empty())
        };
        Ok(match self.name(node)? {
            Some(name) if !is_made_up(&name)? => Some(Thing { node, name }),
            _ => None,
        })
    }

    fn name(&self, term: TermId) -> Result<Option<String>> {
        let name = self.labeler.label(term, &self.graph.term(term)?)?;
        let is_plain = name.chars().all(|c| c.is_alphanumeric() || " -'.".contains(c));
        let fits = (2..=LONGEST).contains(&name.chars().count());
        Ok((is_plain && fits && name.contains(char::is_alphabetic)).then_some(name))
    }

    /// Some edges at `node` that state facts, as predicate and other end.
    fn edges(&self, node: TermId, side: Direction) -> Result<Vec<(TermId, TermId)>> {
        let mut edges = Vec::new();
        for (predicate, _) in self.graph.groups(side.order(), &[node])?.into_iter().take(FAN * 4) {
            if self.labeler.role(predicate)? == Role::Fact {
                for end in side.ends(self.graph, node, predicate, TermId(0))?.take(FAN) {
                    edges.push((predicate, end?));
                }
            }
        }
        Ok(edges)
    }

    fn neighbours(&self, node: TermId) -> Result<Vec<TermId>> {
        let edges =
            [self.edges(node, Direction::Outgoing)?, self.edges(node, Direction::Incoming)?]
                .concat();
        let mut ends = Vec::new();
        for (_, end) in edges {
            if end != node && self.graph.kind(end)? != Kind::Literal {
                ends.push(end);
            }
        }
        self.ranked(ends)
    }

    /// The text of an example, and the nodes that its answer has to hold.
    fn compose(&self, form: Form, subject: &Thing) -> Result<Option<(String, Vec<TermId>)>> {
        let (node, name) = (subject.node, &subject.name);
        let pair = |other: Thing| (format!("{name} {}", other.name), vec![node, other.node]);
        Ok(match form {
            Form::Neighbours => self.partner(subject, self.neighbours(node)?)?.map(pair),
            Form::TwoSteps => self.partner(subject, self.two_steps_from(node)?)?.map(pair),
            Form::Predicate => {
                self.predicate_word(node)?.map(|word| (format!("{name} {word}"), vec![node]))
            }
            Form::Class => {
                self.class_word(node)?.map(|word| (format!("{word} {name}"), vec![node]))
            }
            Form::Name => Some((name.clone(), vec![node])),
        })
    }

    fn two_steps_from(&self, node: TermId) -> Result<Vec<TermId>> {
        let (near, mut far) = (self.neighbours(node)?, Vec::new());
        for &between in near.iter().take(FAN) {
            far.extend(self.neighbours(between)?.into_iter().filter(|end| !near.contains(end)));
        }
        self.ranked(far)
    }

    /// The best of `nodes` that is new, and whose name shares no word with the subject's.
    fn partner(&self, subject: &Thing, nodes: Vec<TermId>) -> Result<Option<Thing>> {
        let taken = subject.name.to_lowercase();
        let is_taken = |word: &str| taken.split(' ').any(|own| own == word);
        let mut partners = Vec::new();
        for node in nodes.into_iter().filter(|node| !self.used.contains(node)).take(FAN * 4) {
            if let Some(thing) = self.thing(node)?
                && !thing.name.to_lowercase().split(' ').any(is_taken)
            {
                partners.push(thing);
            }
        }
        Ok(partners.into_iter().min_by_key(Thing::is_vague))
    }

    /// The commonest predicate at `node`, for choice one that leads on to a thing.
    fn predicate_word(&self, node: TermId) -> Result<Option<String>> {
        let mut words = Vec::new();
        for side in [Direction::Outgoing, Direction::Incoming] {
            let mut edges = self.edges(node, side)?;
            edges.dedup_by_key(|edge| edge.0);
            for (predicate, end) in edges {
                if let Some(word) = self.name(predicate)? {
                    let edges = self.graph.size(side.order(), &[node, predicate])?;
                    let rank = (self.thing(end)?.is_none(), Reverse(edges));
                    words.push((rank, word.to_lowercase()));
                }
            }
        }
        Ok(words.into_iter().min().map(|(_, word)| word))
    }

    /// The class of a named neighbour, if it is not the node's own.
    fn class_word(&self, node: TermId) -> Result<Option<String>> {
        let own = self.labeler.classes(node)?;
        for neighbour in self.neighbours(node)?.into_iter().take(FAN * 4) {
            if let Some(class) = self.labeler.class(neighbour)?.filter(|c| !own.contains(c))
                && self.thing(neighbour)?.is_some()
                && let Some(word) = self.name(class)?
            {
                return Ok(Some(word.to_lowercase()));
            }
        }
        Ok(None)
    }

    /// Whether the best answer to `text` reads every word, and holds the nodes that were meant.
    fn finds(&self, text: &str, nodes: &[TermId]) -> Result<bool> {
        let options = SearchOptions { limit: 1, ..SearchOptions::default() };
        let Some(best) = self.snapshot.search(text, &options)?.answers.pop() else {
            return Ok(false);
        };
        let meant = nodes.iter().map(|&node| self.graph.term(node)).collect::<Result<Vec<_>>>()?;
        Ok(best.unmatched.is_empty() && meant.iter().all(|node| best.entities.contains(node)))
    }
}
