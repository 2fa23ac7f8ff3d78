//! What mentions tie a node of a reading to: some terms, or a group of things.

use crate::Context;
use pathloom_outline::{Link, Outline};
use pathloom_outline::{LinkId, ShapeId, ends};
use pathloom_store::{Result, TermId, Triple};

/// A hierarchy is climbed through so many classes.
const CLIMBED: usize = 500;

/// The things or the values that some words name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Anchor {
    /// The best first. With a `naming` or a `filter`, they may be only some of those meant.
    pub(crate) terms: Vec<TermId>,
    /// Their shapes, rising.
    pub(crate) shapes: Vec<ShapeId>,
    /// The names by which things were found.
    pub(crate) names: Vec<Naming>,
    /// Whether a query has to find the things by those names: they are blank nodes, or too many.
    pub(crate) is_by_name: bool,
    /// For values that are too many to list, the words that each has.
    pub(crate) filter: Option<Vec<String>>,
    /// The words, if they are only a part of the values, or name nothing at all.
    pub(crate) part: Option<String>,
}

/// A thing's name, and the predicates that lead to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Naming {
    pub(crate) predicates: Vec<TermId>,
    pub(crate) literal: TermId,
}

/// The things that a word for a kind stands for.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Group {
    /// The link by which they belong to `classes`. Without one, only their edges tell them.
    pub(crate) link: Option<LinkId>,
    pub(crate) classes: Vec<TermId>,
    /// The link may be followed many times.
    pub(crate) is_transitive: bool,
    /// Their shapes, rising.
    pub(crate) shapes: Vec<ShapeId>,
    /// The class or thing that it is named after.
    pub(crate) namesake: Option<TermId>,
    /// The words, where they do not name one class.
    pub(crate) words: Option<String>,
}

impl Anchor {
    /// The terms of both.
    pub(crate) fn or(&self, other: &Self) -> Option<Self> {
        let mut shapes = [&self.shapes[..], &other.shapes].concat();
        shapes.sort_unstable();
        shapes.dedup();
        let part =
            self.part.iter().chain(&other.part).cloned().reduce(|a, b| format!("{a}” or “{b}"));
        let is_possible = self.filter.is_none()
            && other.filter.is_none()
            && self.part.is_some() == other.part.is_some();
        (is_possible && self.terms != other.terms).then(|| Self {
            terms: [&self.terms[..], &other.terms].concat(),
            shapes,
            names: [&self.names[..], &other.names].concat(),
            is_by_name: self.is_by_name || other.is_by_name,
            filter: None,
            part,
        })
    }
}

impl Group {
    /// The group of one of the outline's kinds.
    pub(crate) fn of(outline: &Outline, kind: usize) -> Self {
        let kind = &outline.kinds[kind];
        Self {
            link: kind.class.and_then(|class| outline.find(Link::direct(class.0))),
            classes: kind.classes.clone(),
            shapes: kind.shapes.clone(),
            namesake: kind.class.map(|class| class.1),
            ..Self::default()
        }
    }

    /// The triples that put a thing in the group, found breadth first.
    pub(crate) fn membership(&self, context: &Context<'_>, thing: TermId) -> Result<Vec<Triple>> {
        let Some(p) = self.link.map(|link| context.outline[link].link.predicate) else {
            return Ok(Vec::new());
        };
        let (mut chains, mut done) = (vec![Vec::<Triple>::new()], 0);
        while done < chains.len().min(if self.is_transitive { CLIMBED } else { 1 }) {
            let s = chains[done].last().map_or(thing, |triple| triple.o);
            for o in ends(context.graph, s, Some(p), true, CLIMBED)? {
                let chain = [&chains[done][..], &[Triple { s, p, o }]].concat();
                if self.classes.contains(&o) {
                    return Ok(chain);
                }
                chains.push(chain);
            }
            done += 1;
        }
        Ok(Vec::new())
    }
}
