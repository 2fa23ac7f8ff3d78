//! Property paths. Sequences and alternatives become joins and unions; `*`, `+` and `?`, whose
//! solutions are sets, become automata.

use super::{Operator, Pattern, Translator};
use crate::expression::Formula;
use crate::slots::Place;
use oxrdf::NamedNode;
use pathloom_store::{Result, TermId};
use spargebra::algebra::PropertyPathExpression as Path;
use std::rc::Rc;

pub(crate) struct Closure {
    pub(crate) ends: [Place; 2],
    pub(crate) graph: Option<Place>,
    /// The automaton that starts at each end.
    pub(crate) from: [Automaton; 2],
    /// Whether the path of no edges matches.
    pub(crate) nullable: bool,
    pub(crate) text: String,
}

/// The moves that leave each state, and where they lead.
pub(crate) struct Automaton(pub(crate) Vec<Vec<(Label, u32)>>);

#[derive(Clone)]
pub(crate) enum Label {
    /// Changes the state and stays at the node.
    Stay,
    Edge {
        predicate: TermId,
        forward: bool,
    },
    OtherEdge {
        excluded: Vec<TermId>,
        forward: bool,
    },
}

impl Automaton {
    pub(crate) const START: u32 = 0;
    /// No move leaves it.
    pub(crate) const ACCEPT: u32 = 1;

    fn state(&mut self) -> u32 {
        self.0.push(Vec::new());
        self.0.len() as u32 - 1
    }

    fn link(&mut self, from: u32, label: Label, to: u32) {
        self.0[from as usize].push((label, to));
    }

    /// The labels of the edges that a match can begin with.
    pub(crate) fn first_edges(&self) -> Vec<&Label> {
        let (mut seen, mut pending) = (vec![false; self.0.len()], vec![Self::START]);
        let mut labels = Vec::new();
        while let Some(state) = pending.pop() {
            for (label, next) in &self.0[state as usize] {
                if !matches!(label, Label::Stay) {
                    labels.push(label);
                } else if !std::mem::replace(&mut seen[*next as usize], true) {
                    pending.push(*next);
                }
            }
        }
        labels
    }
}

impl Translator<'_> {
    pub(super) fn path(&mut self, [start, end]: [Place; 2], path: &Path) -> Result<Pattern> {
        Ok(match path {
            Path::NamedNode(iri) => {
                self.triple([start, Place::Term(self.context.terms.intern(iri)?), end])
            }
            Path::Reverse(path) => self.path([end, start], path)?,
            Path::Sequence(first, second) => {
                let middle = Place::Slot(self.fresh());
                let parts =
                    vec![self.path([start, middle], first)?, self.path([middle, end], second)?];
                self.joined(parts)
            }
            Path::Alternative(a, b) => {
                Operator::Union(vec![self.path([start, end], a)?, self.path([start, end], b)?])
                    .into()
            }
            Path::NegatedPropertySet(excluded) => {
                let slot = self.fresh();
                let text = format!("{} matches {path}", self.names[slot]);
                let filters = vec![Formula::none_of(slot, &self.ids(excluded)?, text)];
                let parts = vec![self.triple([start, Place::Slot(slot), end])];
                Operator::Join { parts, filters }.into()
            }
            Path::ZeroOrMore(_) | Path::OneOrMore(_) | Path::ZeroOrOne(_) => {
                Operator::Closure(Rc::new(Closure {
                    ends: [start, end],
                    graph: self.graph,
                    from: [self.automaton(path, true)?, self.automaton(path, false)?],
                    nullable: is_nullable(path),
                    text: path.to_string(),
                }))
                .into()
            }
        })
    }

    fn ids(&self, iris: &[NamedNode]) -> Result<Vec<TermId>> {
        iris.iter().map(|iri| self.context.terms.intern(iri)).collect()
    }

    fn automaton(&self, path: &Path, forward: bool) -> Result<Automaton> {
        let mut automaton = Automaton(vec![Vec::new(); 2]);
        self.wire(&mut automaton, path, forward, [Automaton::START, Automaton::ACCEPT])?;
        Ok(automaton)
    }

    /// Adds the moves for `path` between two states, none of them into `from` or out of `to`
    /// unless the two are one.
    fn wire(
        &self,
        moves: &mut Automaton,
        path: &Path,
        forward: bool,
        ends: [u32; 2],
    ) -> Result<()> {
        let [from, to] = ends;
        match path {
            Path::NamedNode(iri) => {
                let predicate = self.context.terms.intern(iri)?;
                moves.link(from, Label::Edge { predicate, forward }, to);
            }
            Path::NegatedPropertySet(iris) => {
                moves.link(from, Label::OtherEdge { excluded: self.ids(iris)?, forward }, to);
            }
            Path::Reverse(path) => self.wire(moves, path, !forward, ends)?,
            Path::Sequence(a, b) => {
                let (middle, (a, b)) = (moves.state(), if forward { (a, b) } else { (b, a) });
                self.wire(moves, a, forward, [from, middle])?;
                self.wire(moves, b, forward, [middle, to])?;
            }
            Path::Alternative(a, b) => {
                self.wire(moves, a, forward, ends)?;
                self.wire(moves, b, forward, ends)?;
            }
            Path::ZeroOrOne(path) => {
                moves.link(from, Label::Stay, to);
                self.wire(moves, path, forward, ends)?;
            }
            Path::ZeroOrMore(path) => {
                let round = moves.state();
                moves.link(from, Label::Stay, round);
                moves.link(round, Label::Stay, to);
                self.wire(moves, path, forward, [round, round])?;
            }
            Path::OneOrMore(path) => {
                let (before, after) = (moves.state(), moves.state());
                moves.link(from, Label::Stay, before);
                moves.link(after, Label::Stay, to);
                moves.link(after, Label::Stay, before);
                self.wire(moves, path, forward, [before, after])?;
            }
        }
        Ok(())
    }
}

fn is_nullable(path: &Path) -> bool {
    match path {
        Path::NamedNode(_) | Path::NegatedPropertySet(_) => false,
        Path::ZeroOrMore(_) | Path::ZeroOrOne(_) => true,
        Path::Reverse(path) | Path::OneOrMore(path) => is_nullable(path),
        Path::Sequence(a, b) => is_nullable(a) && is_nullable(b),
        Path::Alternative(a, b) => is_nullable(a) || is_nullable(b),
    }
}
