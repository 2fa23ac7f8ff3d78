//! Counts triples into a census.

use super::{Census, Class, EdgeCount, Rules};
use crate::ValueType;
use crate::link::{Form, Link};
use crate::vocabulary::Trait;
use foldhash::HashMap;
use pathloom_store::{Order, Result, Snapshot, TermId, Triple};
use std::cmp::Reverse;

/// The most pairs of a shape and a class that are kept, the largest first.
const MEMBERSHIPS: usize = 50_000;

type Key = (u16, Link, Option<u16>);

/// Takes triples with those of one predicate and subject together.
pub(super) struct Tally<'a> {
    graph: &'a Snapshot,
    rules: &'a Rules,
    census: &'a mut Census,
    places: HashMap<Key, usize>,
    /// Neighbouring triples mostly count for the same edge.
    last: Option<(Key, usize)>,
    last_subjects: Vec<TermId>,
    members: HashMap<(u16, Class), u64>,
    /// For each term, the low bits of the turn in which it was last an object.
    seen: Vec<u16>,
    /// The predicate being counted, whether it classifies, and its turn.
    predicate: (TermId, bool, u16),
    /// For each shape, whether its nodes may be restrictions or lists, once that is known.
    encodes: Vec<Option<bool>>,
}

impl<'a> Tally<'a> {
    pub(super) fn new(graph: &'a Snapshot, rules: &'a Rules, census: &'a mut Census) -> Self {
        let places =
            census.edges.iter().zip(0..).map(|(edge, at)| ((edge.from, edge.link, edge.to), at));
        Self {
            graph,
            rules,
            places: places.collect(),
            last: None,
            last_subjects: vec![TermId::default(); census.edges.len()],
            members: census
                .members
                .iter()
                .map(|&(shape, class, nodes)| ((shape, class), nodes))
                .collect(),
            seen: vec![0; graph.term_count() as usize],
            predicate: Default::default(),
            encodes: vec![None; census.shapes.len()],
            census,
        }
    }

    /// `shape` gives a node's shape, and `None` for a literal.
    #[inline]
    pub(super) fn count(
        &mut self,
        triple: Triple,
        shape: &mut impl FnMut(TermId) -> Result<Option<u16>>,
    ) -> Result<()> {
        let Triple { s, p, o } = triple;
        if p != self.predicate.0 {
            let classifies = self.rules.known(p).is_some_and(|known| known.is(Trait::Classifies));
            self.predicate = (p, classifies, self.predicate.2.wrapping_add(1).max(1));
        }
        let (from, to) = (shape(s)?.unwrap_or(0), shape(o)?);
        if self.predicate.1 && self.rules.class(self.graph, o)?.is_some() {
            *self.members.entry((from, (p, o))).or_default() += 1;
        }
        if to.map_or(Ok(false), |to| self.may_encode(to))? && !self.rules.encoding.is_part(p) {
            for (link, end) in self.rules.encoding.decode(self.graph, triple)? {
                self.add((from, link, shape(end)?), s, end)?;
            }
        }
        self.add((from, Link::direct(p), to), s, o)
    }

    fn may_encode(&mut self, shape: u16) -> Result<bool> {
        let at = usize::from(shape);
        if self.encodes[at].is_none() {
            let mut encodes = false;
            for &node in &self.census.shapes[at].sample {
                let groups = self.graph.groups(Order::Spo, &[node])?;
                encodes |= groups.iter().any(|group| self.rules.encoding.is_part(group.0));
            }
            self.encodes[at] = Some(encodes);
        }
        Ok(self.encodes[at] == Some(true))
    }

    #[inline]
    fn add(&mut self, key: Key, subject: TermId, object: TermId) -> Result<()> {
        let at = match self.last {
            Some((last, at)) if last == key => at,
            _ => self.place(key),
        };
        let edge = &mut self.census.edges[at];
        edge.triples += 1;
        edge.subjects +=
            u64::from(std::mem::replace(&mut self.last_subjects[at], subject) != subject);
        let turn = self.predicate.2;
        let seen = self.seen.get_mut(object.index()).map(|seen| std::mem::replace(seen, turn));
        edge.objects += u64::from(seen != Some(turn) || key.1.form != Form::Direct);
        // Every one of the first 32, and then 16 more each time that the count doubles.
        let is_sampled = edge.triples.trailing_zeros() + 4 >= edge.triples.ilog2();
        if key.2.is_none()
            && is_sampled
            && let Some(value) = ValueType::of(&self.graph.term(object)?)
        {
            edge.types[value as usize] += 1;
        }
        Ok(())
    }

    fn place(&mut self, key @ (from, link, to): Key) -> usize {
        let at = *self.places.entry(key).or_insert_with(|| {
            let (triples, subjects, objects, types) = Default::default();
            self.census.edges.push(EdgeCount { from, link, to, triples, subjects, objects, types });
            self.last_subjects.push(TermId::default());
            self.census.edges.len() - 1
        });
        self.last = Some((key, at));
        at
    }

    pub(super) fn finish(self) {
        let members = self.members.into_iter().map(|((shape, class), nodes)| (shape, class, nodes));
        self.census.members = members.collect();
        self.census
            .members
            .sort_unstable_by_key(|&(shape, class, nodes)| (Reverse(nodes), shape, class));
        self.census.members.truncate(MEMBERSHIPS);
        self.census.edges.sort_unstable_by_key(|edge| (edge.link, edge.from, edge.to));
    }
}
