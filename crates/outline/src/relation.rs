//! Relations: the ways from a thing, through helper nodes, to the next thing or value.

use crate::{
    Encoding, Form, Kind, Nature, Outline, Purpose, Role, ShapeId, Step, Trait, Transition,
    ValueType,
};
use pathloom_store::{Result, Snapshot};
use std::collections::BTreeMap;

/// A relation has at most so many steps.
const STEPS: usize = 4;
/// At most so many ways are followed from one shape.
const WAYS: usize = 4000;

/// So many of the largest kinds have the relations of all their things. A smaller one has those
/// of the things that it describes best.
const KINDS: usize = 200;

/// A shape, and the transitions that lead on from it.
type Way<'a> = (ShapeId, &'a [Transition]);

/// What a relation leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Range {
    /// The kind at this place among the outline's.
    Kind(usize),
    /// Values.
    Values(ValueType),
}

/// A way from the things of one kind that counts as one step.
#[derive(Clone, Debug)]
pub struct Relation {
    /// The place of that kind among the outline's.
    pub from: usize,
    /// Every node between two of them is a helper.
    pub steps: Vec<Step>,
    /// Where it leads.
    pub to: Range,
    /// About how many of the kind have it.
    pub count: u64,
    /// About how many distinct things or values it leads to.
    pub distinct: u64,
    /// Whether any of its links is bookkeeping.
    pub is_bookkeeping: bool,
}

impl Outline {
    /// The relations of each kind of thing, in the order of the kinds and then the commonest first.
    /// Of two that are parallel or each other's inverse, only one is among them.
    pub fn relations(&self) -> Vec<Relation> {
        let shapes = (0..).map(ShapeId).zip(&self.shapes);
        let ways: Vec<_> = shapes
            .map(
                |(id, shape)| {
                    if shape.nature == Nature::Thing { self.ways(id) } else { Vec::new() }
                },
            )
            .collect();
        let mut relations = Vec::new();
        for (from, kind) in self.kinds.iter().enumerate() {
            let shapes =
                kind.shapes.iter().filter(|&&shape| from < KINDS || self[shape].kind == Some(from));
            let mut merged = BTreeMap::<_, Vec<_>>::new();
            for &shape in shapes {
                for way in &ways[usize::from(shape.0)] {
                    let is_value = way[way.len() - 1].to.value_type().is_some();
                    merged
                        .entry((Vec::from_iter(way.iter().map(|each| each.step)), is_value))
                        .or_default()
                        .push((shape, &way[..]));
                }
            }
            for ((steps, _), ways) in merged {
                let cover = self.range(&ways);
                let mut by_range = BTreeMap::<_, Vec<_>>::new();
                for way in ways {
                    cover
                        .or_else(|| self.range(&[way]))
                        .into_iter()
                        .for_each(|to| by_range.entry(to).or_default().push(way));
                }
                relations.extend(
                    by_range
                        .into_iter()
                        .map(|(to, ways)| self.relation(from, steps.clone(), to, &ways)),
                );
            }
        }
        relations
            .sort_by_key(|each| (each.from, each.is_bookkeeping, std::cmp::Reverse(each.count)));
        relations
    }

    /// The steps of the relations that some things have, given the shape of each. Those that most
    /// of them are likely to have come first.
    pub fn relations_of_sample(&self, shapes: &[ShapeId]) -> Vec<Vec<Step>> {
        let (mut shapes, mut holders) = (shapes.to_vec(), BTreeMap::<Vec<Step>, f64>::new());
        shapes.sort_unstable();
        for same in shapes.chunk_by(|a, b| a == b) {
            for way in self.ways(same[0]) {
                let sources = way.iter().map(|each| each.sources).min().unwrap_or(0);
                let share = (sources as f64 / self[same[0]].nodes.max(1) as f64).min(1.0);
                *holders.entry(way.iter().map(|each| each.step).collect()).or_default() +=
                    share * same.len() as f64;
            }
        }
        let mut relations = Vec::from_iter(holders);
        relations.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.len().cmp(&b.0.len())));
        relations.into_iter().map(|(steps, _)| steps).collect()
    }

    fn relation(&self, from: usize, steps: Vec<Step>, to: Range, ways: &[Way<'_>]) -> Relation {
        let (mut holders, mut distinct) = (BTreeMap::<ShapeId, u64>::new(), 0u64);
        for &(shape, way) in ways {
            let held = holders.entry(shape).or_default();
            *held = held
                .saturating_add(way.iter().map(|each| each.sources).min().unwrap_or(0))
                .min(self[shape].nodes);
            distinct = distinct.saturating_add(way[way.len() - 1].targets);
        }
        let (first, last) = (&self[steps[0].link], &self[steps[steps.len() - 1].link]);
        let count = holders
            .values()
            .sum::<u64>()
            .min(if steps[0].forward { first.subjects } else { first.objects }.max(1));
        let is_bookkeeping = steps.iter().any(|step| self[step.link].is_bookkeeping);
        Relation {
            from,
            steps,
            to,
            count,
            distinct: distinct.min(last.objects.max(1)),
            is_bookkeeping,
        }
    }

    /// The one range that takes in the ends of all of some ways by the same steps, if there is one:
    /// the commonest type of value, the role that the last link gives, or the narrowest class.
    fn range(&self, ways: &[Way<'_>]) -> Option<Range> {
        let ends = || ways.iter().filter_map(|way| way.1.last());
        let commonest = ends().max_by_key(|end| end.edges)?;
        if let Some(value_type) = commonest.to.value_type() {
            return Some(Range::Values(value_type));
        }
        let predicate = self[commonest.step.link].link.predicate;
        let has_role = |kind: &Kind| {
            kind.class.is_none()
                && matches!(kind.role, Role::Leaf(p) | Role::Inner(p) if p == predicate)
        };
        let covers = |kind: &usize| {
            ends().all(|end| self.kinds[*kind].shapes.binary_search(&end.to).is_ok())
        };
        let by_role = ends()
            .all(|end| self[end.to].classes.is_empty())
            .then(|| self.kinds.iter().position(has_role));
        let own = by_role.flatten().or(self[commonest.to].kind.filter(covers));
        own.or((0..self.kinds.len()).rfind(covers)).map(Range::Kind)
    }

    /// The ways from a shape through helpers. A way goes against a link only into a link row.
    fn ways(&self, from: ShapeId) -> Vec<Vec<Transition>> {
        let (mut open, mut ways) =
            (std::collections::VecDeque::from([Vec::<Transition>::new()]), Vec::new());
        while let Some(way) = open.pop_front().filter(|_| ways.len() + open.len() < WAYS) {
            for &next in &self[way.last().map_or(from, |last| last.to)].transitions {
                let (info, nature) = (&self[next.step.link], self[next.to].nature);
                let is_way = if next.step.forward {
                    way.last().is_none_or(|last| last.step != next.step.reversed())
                } else {
                    way.is_empty() && nature == Nature::Helper && self.is_link_row(next.to)
                };
                let repeats = info.twin.is_some() || self.is_said_directly(from, &way, next.step);
                if !is_way
                    || repeats
                    || info.purpose == Purpose::Class && way.is_empty()
                    || nature == Nature::Encoding
                {
                    continue;
                }
                let longer = [&way[..], &[next]].concat();
                match nature {
                    Nature::Helper if longer.len() < STEPS => open.push_back(longer),
                    Nature::Helper => {}
                    _ if info.purpose == Purpose::Class => {}
                    _ => ways.push(longer),
                }
            }
        }
        ways
    }

    /// Whether nothing points at the helpers of a shape, so that they are reached against a link.
    pub fn is_link_row(&self, shape: ShapeId) -> bool {
        self[shape].transitions.iter().all(|each| {
            each.step.forward
                || self[each.step.link].twin.is_some()
                || self[each.step.link].is_bookkeeping
        })
    }

    /// Whether a way and one more step only give what a link of the shape gives by itself.
    fn is_said_directly(&self, from: ShapeId, way: &[Transition], step: Step) -> bool {
        let is_content = self[step.link].known.is(Trait::Content);
        matches!(way, [first] if is_content && self[from].transitions.iter().any(|own| self.restates([first.step, step], own.step)))
    }

    /// Whether two steps through a statement say what one of the same name does, as in Wikibase.
    pub(crate) fn restates(&self, through: [Step; 2], direct: Step) -> bool {
        let is_alike = |step: &Step| {
            *step != direct
                && step.forward == direct.forward
                && self[step.link].known.local_name == self[direct.link].known.local_name
        };
        through.iter().all(is_alike)
            && through.iter().any(|step| self[step.link].known.is(Trait::Content))
    }

    /// Some steps as a SPARQL property path. That of a restriction cannot say which property is
    /// restricted, so it is wider than the step.
    pub fn path(&self, graph: &Snapshot, steps: &[Step]) -> Result<String> {
        let mut parts = Vec::new();
        for step in steps {
            let link = self[step.link].link;
            let predicate = graph.term(link.predicate)?;
            let path = match link.form {
                Form::Direct => predicate,
                Form::List => format!("({predicate}/{}*/{})", Encoding::REST, Encoding::FIRST),
                Form::Restriction => {
                    format!("({}/({}))", Encoding::SUBCLASS_OF, Encoding::FILLERS.join("|"))
                }
            };
            parts.push(if step.forward { path } else { format!("^{path}") });
        }
        Ok(parts.join("/"))
    }
}
