//! A query as patterns over slots and term ids, before any order of evaluation is chosen.

mod filter;
mod path;
mod range;
mod text;
mod translate;

pub(crate) use path::{Automaton, Closure, Label};
pub(crate) use range::{Bound, ValueRange};
pub(crate) use translate::Translator;

use crate::eval::Table;
use crate::expression::Formula;
use crate::slots::{Place, Slot, Slots};
use foldhash::HashMap;
use pathloom_store::TermId;
use spargebra::algebra::AggregateFunction;
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

/// An operator, and what is known of its solutions without running it.
pub(crate) struct Pattern {
    pub(crate) operator: Operator,
    /// Bound in every solution.
    pub(crate) certain: Slots,
    /// Bound in some solution, perhaps.
    pub(crate) possible: Slots,
    /// Bound or read anywhere inside, and visible from outside.
    pub(crate) mentioned: Slots,
    /// The planner's estimates, by the slots that are bound on entry.
    pub(crate) estimates: RefCell<HashMap<Slots, f64>>,
}

pub(crate) enum Operator {
    Triple(TriplePattern),
    Closure(Rc<Closure>),
    Values { table: Rc<Table>, origin: &'static str },
    Candidates(Candidates),
    ValueRange(ValueRange),
    Service(Rc<Service>),
    Join { parts: Vec<Pattern>, filters: Vec<Rc<Formula>> },
    Union(Vec<Pattern>),
    Optional { left: Box<Pattern>, right: Box<Pattern>, condition: Option<Rc<Formula>> },
    Minus { left: Box<Pattern>, right: Box<Pattern> },
    Lateral { left: Box<Pattern>, right: Box<Pattern> },
    Extend { inner: Box<Pattern>, slot: Slot, formula: Rc<Formula> },
    Graph { inner: Box<Pattern>, scope: GraphScope },
    Project { inner: Box<Pattern>, slots: Slots },
    Group { inner: Box<Pattern>, keys: Vec<Slot>, aggregates: Vec<Aggregate> },
    Order { inner: Box<Pattern>, keys: Vec<OrderKey> },
    Distinct(Box<Pattern>),
    Slice { inner: Box<Pattern>, offset: usize, limit: Option<usize> },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TriplePattern {
    pub(crate) places: [Place; 3],
    /// `None` is the default graph.
    pub(crate) graph: Option<Place>,
}

/// The only ids of a slot that can pass some filter.
#[derive(Clone)]
pub(crate) struct Candidates {
    pub(crate) slot: Slot,
    /// They do not overlap.
    pub(crate) ranges: Vec<Range<u32>>,
}

pub(crate) struct Service {
    pub(crate) endpoint: String,
    pub(crate) prologue: String,
    /// As it was written, with its braces.
    pub(crate) pattern: String,
    pub(crate) variables: Vec<String>,
    pub(crate) slots: Vec<Slot>,
    pub(crate) silent: bool,
    /// The `LIMIT` of the query, if it is a subquery with one.
    pub(crate) limit: Option<usize>,
}

/// A `GRAPH` clause. Its patterns read the slot `active`, as they must not see the variable.
#[derive(Clone, Copy)]
pub(crate) struct GraphScope {
    pub(crate) name: Place,
    pub(crate) active: Slot,
    /// Whether triple patterns bind `active`, so that the graphs need not be tried in turn.
    pub(crate) anchored: bool,
}

#[derive(Clone)]
pub(crate) struct Aggregate {
    pub(crate) function: AggregateFunction,
    /// `None` is the star of `COUNT(*)`.
    pub(crate) argument: Option<Rc<Formula>>,
    pub(crate) distinct: bool,
    /// The variables that `COUNT(DISTINCT *)` compares.
    pub(crate) star: Vec<Slot>,
    pub(crate) output: Slot,
}

#[derive(Clone, Copy)]
pub(crate) struct OrderKey {
    pub(crate) slot: Slot,
    pub(crate) descending: bool,
}

impl Candidates {
    pub(crate) fn len(&self) -> usize {
        self.ranges.iter().map(ExactSizeIterator::len).sum()
    }

    pub(crate) fn contains(&self, term: TermId) -> bool {
        self.ranges.iter().any(|range| range.contains(&term.0))
    }
}

impl From<Operator> for Pattern {
    fn from(operator: Operator) -> Self {
        let [certain, possible, mentioned] = operator.slots();
        Self { operator, certain, possible, mentioned, estimates: RefCell::default() }
    }
}

impl Pattern {
    fn slots(&self) -> [Slots; 3] {
        [self.certain.clone(), self.possible.clone(), self.mentioned.clone()]
    }
}

pub(crate) fn union_of<'a>(sets: impl IntoIterator<Item = &'a Slots>) -> Slots {
    sets.into_iter().fold(Slots::default(), |all, set| &all | set)
}

impl Operator {
    /// The certain, the possible and the mentioned slots.
    fn slots(&self) -> [Slots; 3] {
        let all = |slots: Slots| [slots.clone(), slots.clone(), slots];
        let places = |places: &[Place], graph: Option<Place>| {
            all(places.iter().chain(&graph).filter_map(|place| place.slot()).collect())
        };
        let either = |a: [Slots; 3], b: [Slots; 3]| [0, 1, 2].map(|at| &a[at] | &b[at]);
        let reading = |slots: Slots| [Slots::default(), Slots::default(), slots];
        let perhaps = |slots: Slots| [Slots::default(), slots.clone(), slots];
        match self {
            Self::Triple(triple) => places(&triple.places, triple.graph),
            Self::Closure(closure) => places(&closure.ends, closure.graph),
            Self::Values { table, .. } => {
                either(all(table.full_slots()), perhaps(table.slots.iter().copied().collect()))
            }
            Self::Candidates(candidates) => all(Slots::from_iter([candidates.slot])),
            Self::ValueRange(range) => {
                either(all(Slots::from_iter([range.slot])), reading(range.read().collect()))
            }
            Self::Service(service) => perhaps(service.slots.iter().copied().collect()),
            Self::Join { parts, filters } => {
                let read = reading(union_of(filters.iter().map(|filter| &filter.slots)));
                parts.iter().map(Pattern::slots).fold(read, either)
            }
            Self::Union(branches) => {
                let certain = branches.iter().map(|branch| branch.certain.clone());
                let [_, possible, mentioned] =
                    branches.iter().map(Pattern::slots).fold(Default::default(), either);
                [certain.reduce(|a, b| &a & &b).unwrap_or_default(), possible, mentioned]
            }
            Self::Optional { left, right, condition } => {
                let read = &right.mentioned | &union_of(condition.iter().map(|c| &c.slots));
                either(left.slots(), [Slots::default(), right.possible.clone(), read])
            }
            Self::Minus { left, right } => either(left.slots(), reading(right.mentioned.clone())),
            Self::Lateral { left, right } => either(left.slots(), right.slots()),
            Self::Extend { inner, slot, formula } => {
                let added = perhaps(Slots::from_iter([*slot]));
                either(inner.slots(), either(added, reading(formula.slots.clone())))
            }
            Self::Graph { inner, scope } => {
                let active = Slots::from_iter([scope.active]);
                either(inner.slots().map(|slots| &slots - &active), places(&[scope.name], None))
            }
            Self::Project { inner, slots } => inner.slots().map(|inner| &inner & slots),
            Self::Group { inner, keys, aggregates } => {
                let keys: Slots = keys.iter().copied().collect();
                let arguments = aggregates.iter().flat_map(|aggregate| &aggregate.argument);
                let read = &inner.mentioned | &union_of(arguments.map(|formula| &formula.slots));
                let kept = [&inner.certain & &keys, &inner.possible & &keys, &read | &keys];
                either(kept, perhaps(aggregates.iter().map(|each| each.output).collect()))
            }
            Self::Order { inner, keys } => {
                either(inner.slots(), reading(keys.iter().map(|key| key.slot).collect()))
            }
            Self::Distinct(inner) | Self::Slice { inner, .. } => inner.slots(),
        }
    }
}
