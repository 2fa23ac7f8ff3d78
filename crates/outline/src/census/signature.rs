//! Sorts nodes into shapes, by their classes or else by the role that they play.
//!
//! A node's signature depends on its own edges alone. [`Rules::signature`] reads it from those
//! edges, and [`Rules::all_signatures`] gives the same for every node in one pass over the graph.

use crate::link::{Encoding, ends};
use crate::vocabulary::{Known, Trait};
use foldhash::HashMap;
use pathloom_store::{Kind, Order, Pattern, Result, Snapshot, TermId, Triple};
use serde::{Deserialize, Serialize};

/// Of a node's classes, so many tell it from others.
const CLASSES: usize = 24;
/// Past so many different beginnings of lists of classes, further ones are not told apart.
const CLASS_LISTS: usize = 1 << 20;
const NONE: u32 = u32::MAX;

/// A predicate that classifies, and its object.
pub type Class = (TermId, TermId);

/// What a node does, where its classes do not say.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub enum Role {
    /// Its classes say, or it does nothing.
    #[default]
    None,
    /// It is an object of this predicate, and has at most names of its own.
    Leaf(TermId),
    /// It is an object of this predicate, and has facts of its own.
    Inner(TermId),
    /// Nothing points at it, and its first fact has this predicate.
    Source(TermId),
}

/// What all nodes of a shape have in common.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Signature {
    pub(crate) classes: Vec<Class>,
    pub(crate) role: Role,
}

/// What the vocabulary says of a graph's predicates.
pub(crate) struct Rules {
    /// Rising.
    pub(crate) predicates: Vec<(TermId, Known)>,
    pub(crate) encoding: Encoding,
    classes: std::sync::Mutex<HashMap<TermId, Option<bool>>>,
}

/// What one pass learns of a node.
#[derive(Clone, Copy)]
pub(crate) struct Survey {
    /// The number of its list of classes, and then of its signature.
    pub(crate) signature: u32,
    first_in: u32,
    first_fact: u32,
    /// Its incoming edges, counted up to 2.
    pub(crate) references: u8,
    pub(crate) is_node: bool,
}

impl Rules {
    pub(crate) fn new(graph: &Snapshot) -> Result<Self> {
        let (mut predicates, mut encoding) = (Vec::new(), Encoding::default());
        for (predicate, _) in graph.groups(Order::Pso, &[])? {
            let spelling = graph.term(predicate)?;
            encoding.note(predicate, &spelling);
            predicates.push((predicate, Known::of(&spelling)));
        }
        Ok(Self { predicates, encoding, classes: Default::default() })
    }

    pub(crate) fn known(&self, predicate: TermId) -> Option<&Known> {
        let at = self.predicates.binary_search_by_key(&predicate, |entry| entry.0).ok()?;
        Some(&self.predicates[at].1)
    }

    /// Whether `term` is a class of helper nodes, or `None` if it is of no use as a class.
    pub(crate) fn class(&self, graph: &Snapshot, term: TermId) -> Result<Option<bool>> {
        if graph.kind(term)? != Kind::Iri {
            return Ok(None);
        }
        let mut classes = self.classes.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        if let Some(&class) = classes.get(&term) {
            return Ok(class);
        }
        let known = Known::of(&graph.term(term)?);
        let class = (!known.is(Trait::Vacuous)).then(|| known.is(Trait::Helper));
        Ok(*classes.entry(term).or_insert(class))
    }

    pub(crate) fn signature(&self, graph: &Snapshot, node: TermId) -> Result<Signature> {
        let (mut classes, mut is_helper, mut first_fact) = (Vec::new(), false, None);
        for (predicate, _) in graph.groups(Order::Spo, &[node])? {
            let Some(known) = self.known(predicate) else { continue };
            first_fact = first_fact.or(is_fact(known).then_some(predicate));
            let classifier = known.is(Trait::Classifies).then_some(predicate);
            for class in ends(graph, node, classifier, true, usize::MAX)? {
                if let (Some(helps), true) = (self.class(graph, class)?, classes.len() < CLASSES) {
                    classes.push((predicate, class));
                    is_helper |= helps;
                }
            }
        }
        let mut role = Role::None;
        if classes.is_empty() || is_helper || graph.kind(node)? == Kind::Blank {
            let first_in = graph.scan(Order::Ops, &[node])?.next().transpose()?.map(|edge| edge.p);
            role = role_of(first_in, first_fact, !classes.is_empty());
        }
        Ok(Signature { classes, role })
    }

    /// A survey of each term from the first that is no literal of the base, and the signatures
    /// that the surveys number. Signature 0 is the empty one.
    pub(crate) fn all_signatures(&self, graph: &Snapshot) -> Result<(Vec<Survey>, Vec<Signature>)> {
        let first = graph.base.info().terms.literals;
        let empty = Survey {
            signature: 0,
            first_in: NONE,
            first_fact: NONE,
            references: 0,
            is_node: false,
        };
        let mut surveys = vec![empty; (graph.term_count() - first) as usize];
        let mut lists = ClassLists::default();
        for (predicate, known) in &self.predicates {
            let (fact, classifies) =
                (if is_fact(known) { predicate.0 } else { NONE }, known.is(Trait::Classifies));
            let mut last = None;
            graph.each(
                Pattern { p: Some(*predicate), ..Pattern::default() },
                |Triple { s, p, o }| {
                    if let Some(object) = surveys.get_mut(o.0.wrapping_sub(first) as usize) {
                        (object.first_in, object.references) =
                            (object.first_in.min(p.0), 2.min(object.references + 1));
                        object.is_node = true;
                    }
                    if let Some(subject) = surveys.get_mut(s.0.wrapping_sub(first) as usize) {
                        (subject.first_fact, subject.is_node) =
                            (subject.first_fact.min(fact), true);
                        if classifies {
                            let key = (subject.signature, o);
                            if last.is_none_or(|(known, _)| known != key) {
                                let longer = self
                                    .class(graph, o)?
                                    .map(|helps| lists.extend(key.0, (p, o), helps));
                                last = Some((key, longer.unwrap_or(key.0)));
                            }
                            subject.signature = last.map_or(0, |(_, longer)| longer);
                        }
                    }
                    Ok::<_, pathloom_store::Error>(())
                },
            )?;
        }
        let (mut signatures, mut numbers, mut last) =
            (vec![Signature::default()], HashMap::default(), None);
        numbers.insert((0, Role::None), 0);
        for (node, survey) in (first..).map(TermId).zip(&mut surveys) {
            let kind = graph.kind(node)?;
            survey.is_node &= kind != Kind::Literal;
            let (list, term) = (survey.signature, |id| (id != NONE).then_some(TermId(id)));
            let has_role = list == 0 || lists.is_helper(list) || kind == Kind::Blank;
            let role = role_of(term(survey.first_in), term(survey.first_fact), list != 0);
            let key = if list == NONE {
                (0, Role::None)
            } else {
                (list, if has_role { role } else { Role::None })
            };
            if last.is_none_or(|(known, _)| known != key) {
                let number = *numbers.entry(key).or_insert_with(|| {
                    signatures.push(Signature { classes: lists.classes(key.0), role: key.1 });
                    signatures.len() as u32 - 1
                });
                last = Some((key, number));
            }
            survey.signature = last.map_or(0, |(_, number)| number);
        }
        Ok((surveys, signatures))
    }
}

fn is_fact(known: &Known) -> bool {
    ![Trait::Label, Trait::Alias, Trait::Describes, Trait::Classifies]
        .iter()
        .any(|&each| known.is(each))
}

fn role_of(first_in: Option<TermId>, first_fact: Option<TermId>, has_class: bool) -> Role {
    match (first_in, first_fact) {
        (Some(predicate), None) if !has_class => Role::Leaf(predicate),
        (Some(predicate), _) => Role::Inner(predicate),
        (None, Some(predicate)) if !has_class => Role::Source(predicate),
        (None, _) => Role::None,
    }
}

/// A trie of lists of classes. List 0 is the empty one, and list n is at n − 1.
#[derive(Default)]
struct ClassLists {
    /// The list without its last class, that class, the length, and whether any is of helper nodes.
    lists: Vec<(u32, Class, u8, bool)>,
    numbers: HashMap<(u32, Class), u32>,
}

impl ClassLists {
    fn get(&self, list: u32) -> Option<&(u32, Class, u8, bool)> {
        self.lists.get(list.checked_sub(1)? as usize)
    }

    fn is_helper(&self, list: u32) -> bool {
        self.get(list).is_some_and(|entry| entry.3)
    }

    fn extend(&mut self, list: u32, class: Class, helps: bool) -> u32 {
        let length = self.get(list).map_or(0, |entry| entry.2);
        match self.numbers.get(&(list, class)) {
            Some(&longer) => longer,
            None if usize::from(length) == CLASSES => list,
            None if list == NONE || self.lists.len() == CLASS_LISTS => NONE,
            None => {
                self.lists.push((list, class, length + 1, helps || self.is_helper(list)));
                self.numbers.insert((list, class), self.lists.len() as u32);
                self.lists.len() as u32
            }
        }
    }

    fn classes(&self, list: u32) -> Vec<Class> {
        let entries = std::iter::successors(self.get(list), |entry| self.get(entry.0));
        let mut classes: Vec<_> = entries.map(|entry| entry.1).collect();
        classes.reverse();
        classes
    }
}
