//! The third stage: what the whole query may mean.
//!
//! A reading is a small tree over the outline, with operators on its nodes. Readings grow in a beam
//! search, a mention at a time (`grow`), each joined to the tree by the likeliest ways over the
//! outline (`ways`). Then the operators take their operands (`operate`), and each tree gets the node
//! that is asked for (`focus`), its negations and alternatives (`logic`), and its `columns`.

mod aggregate;
mod beam;
mod both;
mod columns;
mod empty;
mod focus;
mod given;
mod grow;
mod logic;
mod none;
mod operand;
mod operate;
mod outlined;
mod samples;
mod spare;
mod steps;
mod syntax;
mod ways;
mod whole;

pub use outlined::OutlineReadings;
pub(crate) use samples::Samples;
pub(crate) use ways::{SetId, Ways};

use crate::Context;
use crate::feature::{Feature, Features};
use crate::mention::{Aggregate, Anchor, Comparison, Group, Mention, Mentions, Operand, Place};
use crate::words::query::Words;
use foldhash::HashMap;
use pathloom_outline::{LinkId, Step};
use pathloom_store::Result;
use pathloom_text::english;
use std::cell::RefCell;
use std::rc::Rc;

/// A thing or a value that a reading speaks of. It is known by its place among the nodes.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    /// The shapes that it can have.
    pub(crate) shapes: SetId,
    /// An earlier node, and the step from there to here. Only the first node has none.
    pub(crate) up: Option<(usize, Step)>,
    /// Whether a mention names that step.
    pub(crate) is_step_named: bool,
    /// Links that may stand in for that step's.
    pub(crate) other_links: Vec<LinkId>,
    /// The groups that it belongs to.
    pub(crate) groups: Vec<Rc<Group>>,
    /// The terms that it is one of.
    pub(crate) anchor: Option<Rc<Anchor>>,
    /// Its dates stand only for the years, months or days that they are in.
    pub(crate) period: Option<Period>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Period {
    Year,
    Month,
    Day,
}

impl Period {
    pub(crate) fn name(self) -> &'static str {
        ["year", "month", "day"][self as usize]
    }
}

/// The place of a mention in a reading.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    pub(crate) mention: usize,
    /// The node that it stands for; for a link, the object.
    pub(crate) node: usize,
    /// For a link or a value, the subject.
    pub(crate) subject: Option<usize>,
    /// An operator has taken it for its operand.
    pub(crate) is_operand: bool,
}

/// The values of a node, or one number for them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Measure {
    pub(crate) node: usize,
    pub(crate) aggregate: Option<Aggregate>,
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Compare(Comparison, Operand),
    /// Compares with the value that it has where a node of the tree is a named thing.
    Against(Comparison, usize, Rc<Anchor>),
    Contains(Place, String),
    Language(String),
    /// It is none of some named things.
    Other(Rc<Anchor>),
}

/// A condition on a measure.
#[derive(Clone, Debug)]
pub(crate) struct Test {
    pub(crate) measure: Measure,
    pub(crate) condition: Condition,
    /// Where its words begin.
    pub(crate) at: usize,
    /// It is enough if this test or the one before it holds.
    pub(crate) is_alternative: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Order {
    pub(crate) measure: Measure,
    pub(crate) descending: bool,
    /// Only so many rows are wanted, and those that tie with the last.
    pub(crate) top: Option<usize>,
}

/// A small query over the outline.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    pub(crate) nodes: Vec<Node>,
    /// In the query's order.
    pub(crate) parts: Vec<Part>,
    /// The mentions of operators, in the query's order.
    pub(crate) operators: Vec<usize>,
    /// The words that are accounted for.
    pub(crate) used: Words,
    /// The aggregates that words ask for, each with the mention and whether it is to be shown.
    pub(crate) aggregates: Vec<(Measure, usize, bool)>,
    pub(crate) tests: Vec<Test>,
    pub(crate) order: Option<Order>,
    /// The nodes for each of which the aggregates are taken.
    pub(crate) each: Vec<usize>,
    /// The node that is asked for. Branches are seen from it.
    pub(crate) focus: usize,
    /// What was asked for, and then what tells the rows apart.
    pub(crate) columns: Vec<Measure>,
    /// How many of the columns were asked for.
    pub(crate) asked: usize,
    /// The branches that must not exist, by their first nodes.
    pub(crate) negated: Vec<usize>,
    /// Branches of one node, of which one is enough.
    pub(crate) either: Vec<usize>,
    /// The counted branch, by its first node, if the things without it count as having none.
    pub(crate) may_be_none: Option<usize>,
    /// The query asks only whether there is any row.
    pub(crate) is_yes_no: bool,
    pub(crate) features: Features,
    pub(crate) score: f32,
}

/// What the steps of this stage share.
pub(crate) struct Reader<'a, 'b> {
    context: &'a Context<'b>,
    mentions: &'a Mentions,
    pub(crate) ways: Ways<'a, 'b>,
    samples: samples::Samples<'a, 'b>,
    /// The words like "other", and those that may ask for all of a thing's values.
    another: Words,
    every_value: Words,
    /// How well the nouns of a scale suit a link.
    fits: RefCell<HashMap<(LinkId, Vec<u8>), f32>>,
}

impl<'a, 'b> Reader<'a, 'b> {
    pub(crate) fn new(context: &'a Context<'b>, mentions: &'a Mentions) -> Self {
        Self {
            context,
            mentions,
            ways: Ways::new(context, mentions),
            samples: samples::Samples::new(context),
            another: mentions.query.select(|word| english::means_another(word.text())),
            every_value: whole::words_for_every_value(&mentions.query),
            fits: RefCell::default(),
        }
    }

    /// The likely readings, best first.
    pub(crate) fn readings(&self, width: usize) -> Result<Vec<Reading>> {
        let mut finished = beam::Beam::new(width);
        for tree in self.trees(width)? {
            self.context.check()?;
            for operated in self.operate(tree)? {
                for focused in self.focus(&operated)? {
                    for mut reading in self.apply_logic(focused) {
                        self.choose_columns(&mut reading)?;
                        let wider =
                            [self.with_every_value(&reading)?, self.with_full_name(&reading)?];
                        wider
                            .into_iter()
                            .flatten()
                            .filter(Reading::is_expressible)
                            .for_each(|own| finished.offer(own));
                        let with_none = self.count_none(&mut reading);
                        if reading.is_expressible() {
                            [reading]
                                .into_iter()
                                .chain(with_none)
                                .for_each(|own| finished.offer(own));
                        }
                    }
                }
            }
        }
        Ok(finished.into_best())
    }

    fn mention(&self, part: &Part) -> &'a Mention {
        &self.mentions.all[part.mention]
    }

    fn add(&self, reading: &mut Reading, feature: Feature, amount: f32) {
        reading.features.add(feature, amount);
        reading.score += self.context.weights.of(feature) * amount;
    }

    fn add_if(&self, reading: &mut Reading, feature: Feature, has: bool) {
        self.add(reading, feature, f32::from(has));
    }

    fn add_all(&self, reading: &mut Reading, features: &Features) {
        reading.features.extend(features);
        reading.score += self.context.weights.score(features);
    }

    fn is_plural(&self, part: &Part) -> bool {
        self.mentions.query.words[self.mention(part).span.end - 1].lexeme.is_plural()
    }

    /// Whether a part stands for something that the query gives, rather than asks for.
    fn is_given(&self, part: &Part) -> bool {
        self.mention(part).is_of_data()
    }
}

impl Reading {
    /// The nodes beside one, each with the step to it and whether a mention names that step.
    pub(crate) fn neighbours(&self, node: usize) -> impl Iterator<Item = (usize, Step, bool)> {
        let own = &self.nodes[node];
        let above = own.up.map(|(up, step)| (up, step.reversed(), own.is_step_named));
        let below = self.nodes.iter().enumerate().filter_map(move |(at, other)| {
            other.up.filter(|up| up.0 == node).map(|(_, step)| (at, step, other.is_step_named))
        });
        above.into_iter().chain(below)
    }

    /// The mentions of its parts.
    pub(crate) fn mentions(&self) -> Vec<usize> {
        self.parts.iter().map(|part| part.mention).collect()
    }

    pub(crate) fn is_leaf(&self, node: usize) -> bool {
        self.neighbours(node).count() < 2
    }

    /// The subject and the link of which a node is the object, if it is one.
    pub(crate) fn owner(&self, node: usize) -> Option<(usize, LinkId)> {
        self.neighbours(node)
            .find(|(_, step, _)| !step.forward)
            .map(|(other, step, _)| (other, step.link))
    }

    /// The nodes from one to another, with both.
    pub(crate) fn route(&self, from: usize, to: usize) -> Vec<usize> {
        let (mut rising, mut falling) = (vec![from], vec![to]);
        loop {
            let (a, b) = (rising[rising.len() - 1], falling[falling.len() - 1]);
            // A node comes after the one above it, so the later of two is not above the other.
            let later = if a > b { &mut rising } else { &mut falling };
            match self.nodes[a.max(b)].up.filter(|_| a != b) {
                Some((up, _)) => later.push(up),
                None => break,
            }
        }
        rising.extend(falling.into_iter().rev().skip(1));
        rising
    }

    /// Whether `node` is in the branch that begins at `first`, as seen from the focus.
    pub(crate) fn is_within(&self, node: usize, first: usize) -> bool {
        self.route(self.focus, node).contains(&first)
    }

    pub(crate) fn is_negated(&self, node: usize) -> bool {
        self.negated.iter().any(|&first| self.is_within(node, first))
    }

    /// Whether rows are aggregated.
    pub(crate) fn is_grouped(&self) -> bool {
        self.measures().any(|measure| measure.aggregate.is_some())
    }

    /// The node whose terms are counted, if only those count whose own aggregate passes a test.
    pub(crate) fn counted_groups(&self) -> Option<usize> {
        let [count @ Measure { node, aggregate: Some(Aggregate::Count) }] = self.columns[..] else {
            return None;
        };
        let mut tested = self
            .tests
            .iter()
            .map(|test| test.measure)
            .filter(|own| own.aggregate.is_some())
            .peekable();
        (self.order.is_none() && tested.peek().is_some() && tested.all(|own| own != count))
            .then_some(node)
    }

    /// Whether its SPARQL would say all that it says. Aggregates cannot choose among one group, the
    /// top few are not taken for each of something, and a yes or no has no rows to choose from.
    fn is_expressible(&self) -> bool {
        let mut choosers =
            self.tests.iter().map(|test| test.measure).chain(self.order.map(|order| order.measure));
        let has_key = self.columns.iter().any(|column| column.aggregate.is_none());
        let top = self.order.and_then(|order| order.top);
        !self.columns.is_empty()
            && (has_key
                || self.counted_groups().is_some()
                || choosers.all(|own| own.aggregate.is_none()))
            && (self.each.is_empty()
                || top.is_none_or(|top| top == 1)
                || self.order.is_some_and(|order| order.measure.aggregate.is_some()))
            && !(self.is_yes_no && top.is_some())
    }

    /// Whether it shows only aggregates, of rows that are ordered by a value if at all.
    pub(crate) fn is_one_group(&self) -> bool {
        self.columns.iter().all(|column| column.aggregate.is_some())
            && self.order.is_none_or(|order| order.measure.aggregate.is_none())
    }

    /// Every measure that is shown, tested or ordered by.
    pub(crate) fn measures(&self) -> impl Iterator<Item = Measure> {
        let shown = self.aggregates.iter().map(|each| each.0).chain(self.columns.iter().copied());
        shown
            .chain(self.tests.iter().map(|test| test.measure))
            .chain(self.order.map(|order| order.measure))
    }

    fn push(&mut self, shapes: SetId, up: Option<(usize, Step)>, is_step_named: bool) -> usize {
        self.nodes.push(Node {
            shapes,
            up,
            is_step_named,
            other_links: Vec::new(),
            groups: Vec::new(),
            anchor: None,
            period: None,
        });
        self.nodes.len() - 1
    }
}

impl Measure {
    pub(crate) fn of(node: usize) -> Self {
        Self { node, aggregate: None }
    }
}
