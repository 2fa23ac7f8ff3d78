//! The ways over the outline from one node of a reading to another.
//!
//! A node stands for a set of shapes, and a step leads from one such set to the next, as in the
//! subset construction. A named thing has only the steps that its own edges give it. The cheapest
//! ways are found by A*, with the distances between shapes for its estimate.

use crate::Context;
use crate::mention::{Anchor, Meaning, Mentions};
use foldhash::{HashMap, HashSet};
use pathloom_outline::{Form, Link, LinkId, Nature, Purpose, ShapeId, Step, ValueType};
use pathloom_store::{Order, Result};
use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::rc::Rc;

/// The costs that guide the search: of a step to a thing, to a helper, and extra for bookkeeping.
const THING: u32 = 10;
const HELPER: u32 = 4;
const BOOKKEEPING: u32 = 15;
/// The most that a way may cost, and by how much it may exceed the cheapest.
const FARTHEST: u32 = 42;
const SLACK: u32 = 11;
/// The most ways between two nodes, and the most partial ones that are continued to find them.
const WAYS: usize = 8;
const EXPANSIONS: usize = 48;
/// The edges of so many of an anchor's things are read.
const THINGS: usize = 12;

/// The number of a set of shapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SetId(u32);

/// One end of a way.
#[derive(Clone, Debug)]
pub(super) struct End {
    pub(super) shapes: SetId,
    pub(super) anchor: Option<Rc<Anchor>>,
}

/// A step that some end has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Move {
    pub(super) step: Step,
    pub(super) to: SetId,
    /// The share of the end's nodes that have it, or of a named thing's edges that it has.
    pub(super) share: f32,
}

type EndKey = (SetId, *const Anchor);
type Way = Vec<Move>;

struct Set {
    shapes: Rc<[ShapeId]>,
    /// What most of its nodes are.
    nature: Nature,
    value_type: Option<ValueType>,
}

/// A move that a way to some goal may take, with its cost and the least that the rest costs.
type Onward = (Move, u32, u32);

#[derive(Default)]
struct Memo {
    sets: Vec<Set>,
    ids: HashMap<Rc<[ShapeId]>, SetId>,
    meets: HashMap<(SetId, SetId), Option<SetId>>,
    moves: HashMap<EndKey, Rc<[Move]>>,
    distances: HashMap<SetId, Rc<[u32]>>,
    onward: HashMap<(EndKey, SetId), Rc<[Onward]>>,
    ways: HashMap<(EndKey, EndKey), Rc<[Way]>>,
    /// Keeps alive the anchors whose addresses are keys.
    anchors: Vec<Rc<Anchor>>,
}

/// Finds ways, and remembers them for the span of a query.
pub(crate) struct Ways<'a, 'b> {
    context: &'a Context<'b>,
    /// The links that some mention names well.
    named: HashSet<LinkId>,
    memo: RefCell<Memo>,
}

/// For each step, the shapes that it leads to and the number of its edges.
type Edges = BTreeMap<Step, (Vec<ShapeId>, u64)>;

impl End {
    pub(super) fn of(shapes: SetId) -> Self {
        Self { shapes, anchor: None }
    }

    /// A name that nothing has could be any thing.
    fn known(&self) -> Option<&Rc<Anchor>> {
        self.anchor.as_ref().filter(|anchor| !anchor.terms.is_empty())
    }

    fn key(&self) -> EndKey {
        self.known()
            .map_or((self.shapes, std::ptr::null()), |anchor| (SetId(0), Rc::as_ptr(anchor)))
    }
}

impl<'a, 'b> Ways<'a, 'b> {
    pub(super) fn new(context: &'a Context<'b>, mentions: &Mentions) -> Self {
        let named = mentions.all.iter().filter_map(|mention| match mention.meaning {
            Meaning::Link(link, _) if mention.score > -2.5 => Some(link),
            _ => None,
        });
        Self { context, named: named.collect(), memo: RefCell::default() }
    }

    pub(super) fn is_named(&self, link: LinkId) -> bool {
        self.named.contains(&link)
    }

    /// The number of a set, whose shapes are rising.
    pub(super) fn set(&self, shapes: &[ShapeId]) -> SetId {
        let mut memo = self.memo.borrow_mut();
        if let Some(&id) = memo.ids.get(shapes) {
            return id;
        }
        let (id, shapes) = (SetId(memo.sets.len() as u32), Rc::<[_]>::from(shapes));
        let largest = shapes
            .iter()
            .map(|&shape| &self.context.outline[shape])
            .max_by_key(|shape| (shape.nature != Nature::Encoding, shape.nodes));
        memo.sets.push(Set {
            nature: largest.map_or(Nature::Thing, |shape| shape.nature),
            value_type: shapes
                .last()
                .and_then(|last| last.value_type().and(shapes[0].value_type())),
            shapes: shapes.clone(),
        });
        *memo.ids.entry(shapes).or_insert(id)
    }

    pub(crate) fn shapes(&self, set: SetId) -> Rc<[ShapeId]> {
        self.memo.borrow().sets[set.0 as usize].shapes.clone()
    }

    /// The shapes that two sets share, if they share any.
    pub(super) fn meet(&self, a: SetId, b: SetId) -> Option<SetId> {
        let known = self.memo.borrow().meets.get(&(a, b)).copied();
        known.unwrap_or_else(|| {
            let (first, second) = (self.shapes(a), self.shapes(b));
            let shared: Vec<_> =
                first.iter().copied().filter(|shape| second.binary_search(shape).is_ok()).collect();
            let shared = (!shared.is_empty()).then(|| self.set(&shared));
            self.memo.borrow_mut().meets.insert((a, b), shared);
            shared
        })
    }

    /// The logarithm of the share of a set's edges with one step that a part of the set has.
    pub(super) fn share_left(&self, set: SetId, part: SetId, step: Step) -> f32 {
        let edges = |set| {
            self.shapes(set)
                .iter()
                .flat_map(|&shape| self.context.outline.transitions(shape, step))
                .map(|each| each.edges)
                .sum::<u64>()
        };
        if set == part {
            0.0
        } else {
            (edges(part) as f32 / edges(set).max(1) as f32).ln().clamp(-3.0, 0.0)
        }
    }

    /// What most nodes of a set are.
    pub(crate) fn nature(&self, set: SetId) -> Nature {
        self.memo.borrow().sets[set.0 as usize].nature
    }

    /// The type of a set's values, if it has nothing but values.
    pub(crate) fn value_type(&self, set: SetId) -> Option<ValueType> {
        self.memo.borrow().sets[set.0 as usize].value_type
    }

    /// The steps that an end has, in their order.
    pub(super) fn moves(&self, end: &End) -> Result<Rc<[Move]>> {
        if let Some(moves) = self.memo.borrow().moves.get(&end.key()) {
            return Ok(moves.clone());
        }
        let (found, total) = match end.known() {
            Some(anchor) => self.edges_of(anchor)?,
            None => self.transitions_of(end.shapes),
        };
        let moves = found.into_iter().filter_map(|(step, (mut shapes, count))| {
            shapes.retain(|&shape| self.context.outline[shape].nature != Nature::Encoding);
            shapes.sort_unstable();
            shapes.dedup();
            (!shapes.is_empty()).then(|| Move {
                step,
                to: self.set(&shapes),
                share: (count.max(1) as f32 / total.max(1) as f32).min(1.0),
            })
        });
        let moves: Rc<[_]> = moves.collect();
        let mut memo = self.memo.borrow_mut();
        memo.anchors.extend(end.anchor.clone());
        Ok(memo.moves.entry(end.key()).or_insert(moves).clone())
    }

    pub(super) fn find_move(&self, end: &End, step: Step) -> Result<Option<Move>> {
        let moves = self.moves(end)?;
        Ok(moves.binary_search_by_key(&step, |each| each.step).ok().map(|at| moves[at]))
    }

    fn transitions_of(&self, set: SetId) -> (BTreeMap<Step, (Vec<ShapeId>, u64)>, u64) {
        let (outline, mut found, mut nodes) =
            (self.context.outline, BTreeMap::<_, (Vec<_>, u64)>::new(), 0);
        for shape in self
            .shapes(set)
            .iter()
            .filter(|shape| shape.value_type().is_none())
            .map(|&shape| &outline[shape])
        {
            nodes += shape.nodes;
            for each in &shape.transitions {
                let (shapes, sources) = found.entry(each.step).or_default();
                shapes.push(each.to);
                *sources += each.sources;
            }
        }
        (found, nodes)
    }

    /// The steps of an anchor's own edges, and the most edges that any step to a thing has.
    fn edges_of(&self, anchor: &Anchor) -> Result<(Edges, u64)> {
        let (graph, outline, mut found) =
            (self.context.graph, self.context.outline, BTreeMap::<_, (Vec<_>, u64)>::new());
        let transitions = || anchor.shapes.iter().flat_map(|&shape| &outline[shape].transitions);
        let encoded: HashSet<_> = transitions()
            .map(|each| each.step)
            .filter(|step| outline[step.link].link.form != Form::Direct)
            .collect();
        for &term in anchor.terms.iter().take(THINGS) {
            let mut steps: Vec<_> = encoded.iter().map(|&step| (step, 0)).collect();
            for (order, forward) in [(Order::Spo, true), (Order::Ops, false)] {
                let groups = graph.groups(order, &[term])?.into_iter();
                steps.extend(groups.filter_map(|(p, edges)| {
                    Some((Step { link: outline.find(Link::direct(p))?, forward }, edges))
                }));
            }
            for (step, mut edges) in steps {
                let possible =
                    anchor.shapes.iter().flat_map(|&shape| outline.transitions(shape, step));
                let mut shapes: Vec<_> = possible.map(|each| each.to).collect();
                if edges == 0
                    || shapes.len() != 1 && shapes.iter().any(|shape| shape.value_type().is_none())
                    || shapes.is_empty()
                {
                    let sample = self.context.sample(term, step)?;
                    // A sample of a hub's neighbours may miss the few of another shape.
                    shapes.retain(|_| edges > sample.len() as u64);
                    edges = edges.max(sample.len() as u64);
                    for other in sample {
                        shapes.push(outline.shape_of(graph, other)?);
                    }
                }
                let (known, count) = found.entry(step).or_default();
                known.extend(shapes);
                *count += edges;
            }
        }
        let counts = found.iter().filter(|(step, _)| {
            self.is_open(**step)
                && outline[step.link].value_type.is_none()
                && !outline[step.link].is_bookkeeping
        });
        let most = counts.map(|(_, found)| found.1).max().unwrap_or(1);
        Ok((found, most))
    }

    /// Whether a step may be taken without a word for it.
    pub(super) fn is_open(&self, step: Step) -> bool {
        let info = &self.context.outline[step.link];
        info.purpose != Purpose::Class && info.twin.is_none()
    }

    fn cost(&self, step: Step, to: Nature) -> u32 {
        let is_bookkeeping = self.context.outline[step.link].is_bookkeeping;
        let cost = if to == Nature::Helper { HELPER } else { THING }
            + if is_bookkeeping { BOOKKEEPING } else { 0 };
        cost - u32::from(self.is_named(step.link))
    }

    /// For each shape, the cost of the cheapest way from it into a set: Dijkstra's algorithm.
    fn distances(&self, goal: SetId) -> Rc<[u32]> {
        if let Some(distances) = self.memo.borrow().distances.get(&goal) {
            return distances.clone();
        }
        let outline = self.context.outline;
        let mut distances = vec![u32::MAX; outline.shapes.len()];
        let mut queue: BinaryHeap<_> =
            self.shapes(goal).iter().map(|&shape| Reverse((0, shape))).collect();
        self.shapes(goal).iter().for_each(|shape| distances[usize::from(shape.0)] = 0);
        while let Some(Reverse((distance, shape))) = queue.pop() {
            let nature = outline[shape].nature;
            if distance > distances[usize::from(shape.0)]
                || matches!(nature, Nature::Value | Nature::Encoding)
            {
                continue;
            }
            for each in outline[shape].transitions.iter().filter(|each| self.is_open(each.step)) {
                let (further, known) = (
                    distance + self.cost(each.step, nature),
                    &mut distances[usize::from(each.to.0)],
                );
                if further < *known && further <= FARTHEST {
                    *known = further;
                    queue.push(Reverse((further, each.to)));
                }
            }
        }
        self.memo.borrow_mut().distances.entry(goal).or_insert(distances.into()).clone()
    }

    /// The open moves of an end from which a goal is within reach.
    fn onward(&self, end: &End, goal: SetId) -> Result<Rc<[Onward]>> {
        let key = (end.key(), goal);
        if let Some(onward) = self.memo.borrow().onward.get(&key) {
            return Ok(onward.clone());
        }
        let (distances, moves) = (self.distances(goal), self.moves(end)?);
        let mut memo = self.memo.borrow_mut();
        let onward = moves.iter().filter(|next| self.is_open(next.step)).filter_map(|&next| {
            let Set { shapes, nature, .. } = &memo.sets[next.to.0 as usize];
            let nodes = shapes.iter().filter(|shape| shape.value_type().is_none());
            let rest = nodes.map(|shape| distances[usize::from(shape.0)]).min()?;
            (rest <= FARTHEST).then(|| (next, self.cost(next.step, *nature), rest))
        });
        let onward = onward.collect();
        Ok(memo.onward.entry(key).or_insert(onward).clone())
    }

    /// The cheapest ways of one step or more. The last move of each leads to the shapes that `to`
    /// can then have.
    pub(super) fn between(&self, from: &End, to: &End) -> Result<Rc<[Way]>> {
        let key = (from.key(), to.key());
        if let Some(ways) = self.memo.borrow().ways.get(&key) {
            return Ok(ways.clone());
        }
        let (mut ways, mut bound, mut expansions) = (Vec::new(), FARTHEST, 0);
        // Each partial way is its last move, and the place of the way before that.
        let mut partial: Vec<(Option<Move>, usize)> = Vec::with_capacity(256);
        partial.push((None, 0));
        // The estimate, whether the way is unfinished, its cost, and its place in `partial`.
        let mut queue = BinaryHeap::with_capacity(256);
        queue.push(Reverse((0, true, 0, 0u32)));
        while let Some(Reverse((estimate, is_open, cost, at))) = queue.pop() {
            if estimate > bound || ways.len() == WAYS || is_open && expansions == EXPANSIONS {
                if is_open && estimate <= bound && ways.len() < WAYS { continue } else { break }
            }
            let (at, before) = (at as usize, partial[at as usize].0);
            if !is_open {
                bound = bound.min(cost + SLACK);
                let back = std::iter::successors(Some(partial[at]), |own| Some(partial[own.1]));
                let mut way: Way = back.map_while(|own| own.0).collect();
                way.reverse();
                ways.push(way);
                continue;
            }
            expansions += 1;
            let here = before.map_or_else(|| from.clone(), |last| End::of(last.to));
            for &(next, step_cost, rest) in self.onward(&here, to.shapes)?.iter() {
                let cost = cost + step_cost;
                if cost + rest > bound
                    || before.is_some_and(|last| self.returns(last.step, next.step))
                {
                    continue;
                }
                let arrival = if rest == 0 { self.arrival(here.shapes, next, to)? } else { None };
                let going_on = Some(next).filter(|_| expansions < EXPANSIONS);
                for (last, estimate, is_open) in
                    [(arrival, cost, false), (going_on, cost + rest.max(HELPER), true)]
                {
                    if last.is_some() && estimate <= bound {
                        queue.push(Reverse((estimate, is_open, cost, partial.len() as u32)));
                        partial.push((last, at));
                    }
                }
            }
        }
        let mut memo = self.memo.borrow_mut();
        memo.anchors.extend(from.anchor.iter().chain(&to.anchor).cloned());
        Ok(memo.ways.entry(key).or_insert(ways.into()).clone())
    }

    /// Whether `second` can only lead back to where `first` came from.
    pub(super) fn returns(&self, first: Step, second: Step) -> bool {
        let info = &self.context.outline[first.link];
        second == first.reversed()
            && info.edges <= if first.forward { info.objects } else { info.subjects }
    }

    /// The move as the last of a way to `to`, if that end can be reached by it from `shapes`.
    fn arrival(&self, shapes: SetId, last: Move, to: &End) -> Result<Option<Move>> {
        let Some(reached) = self.meet(last.to, to.shapes) else { return Ok(None) };
        if to.known().is_some()
            && self
                .find_move(to, last.step.reversed())?
                .is_none_or(|back| self.meet(back.to, shapes).is_none())
        {
            return Ok(None);
        }
        Ok(Some(Move { to: reached, ..last }))
    }
}
