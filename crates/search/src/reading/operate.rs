//! Gives each operator of a tree its operand.
//!
//! Those that take a named thing out of the tree go first, so that its node can then be counted.
//! Aggregates come next, since other operators may take them: "the highest average rating".

use super::beam::Beam;
use super::operand::Wanted;
use super::{Condition, Measure, Order, Part, Reader, Reading, Test};
use crate::feature::Feature;
use crate::mention::{Comparison, Group, Meaning, Mention, Operand, Operator, Quantity, Scale};
use crate::words::query::members;
use crate::words::unit::seconds_in;

use crate::words::class::is_among;
use pathloom_outline::Nature;
use pathloom_store::Result;
use std::rc::Rc;

/// So many ways to give operands to one tree's operators are kept.
const WIDTH: usize = 5;

impl Reader<'_, '_> {
    pub(super) fn operate(&self, tree: Reading) -> Result<Vec<Reading>> {
        let turn = |&index: &usize| match self.mentions.all[index].meaning {
            Meaning::Operator(Operator::Not | Operator::Compare(_, Operand::Next, _)) => 0,
            Meaning::Operator(Operator::Aggregate(_)) => 1,
            Meaning::Operator(Operator::Top(_) | Operator::Each) => 3,
            _ => 2,
        };
        let mut operators = tree.operators.clone();
        operators.sort_by_key(turn);
        let mut readings = vec![tree];
        for index in operators {
            let mut beam = Beam::new(WIDTH);
            for reading in &readings {
                self.apply(reading, index)?.into_iter().for_each(|applied| beam.offer(applied));
                beam.offer(self.without(reading, index));
            }
            readings = beam.into_best();
        }
        Ok(readings)
    }

    /// The reading with an operator's words unused after all.
    pub(super) fn without(&self, reading: &Reading, index: usize) -> Reading {
        let (mention, mut reading) = (&self.mentions.all[index], reading.clone());
        mention
            .features
            .0
            .iter()
            .for_each(|&(feature, amount)| self.add(&mut reading, feature, -amount));
        let words = mention.words() | mention.lead;
        members(words).for_each(|at| self.add_all(&mut reading, &self.mentions.unused(at)));
        reading.operators.retain(|&other| other != index);
        reading.used &= !words;
        reading
    }

    /// The readings in which an operator has done its work. There are none if it has nothing to do.
    fn apply(&self, reading: &Reading, index: usize) -> Result<Vec<Reading>> {
        let mention = &self.mentions.all[index];
        let Meaning::Operator(operator) = &mention.meaning else { return Ok(Vec::new()) };
        let plain = Wanted {
            scale: &Scale::default(),
            quantity: None,
            texts: false,
            counts: false,
            added: true,
        };
        let test = |(mut reading, measure): (Reading, Measure), condition| {
            reading.tests.push(Test {
                measure,
                condition,
                at: mention.span.start,
                is_alternative: false,
            });
            reading
        };
        Ok(match operator {
            &Operator::Aggregate(aggregate) => self.aggregate(reading, index, aggregate)?,
            Operator::Compare(comparison, Operand::Next, scale) => {
                self.compare_things(reading, mention, *comparison, scale)?
            }
            Operator::Compare(comparison, operand, scale) => {
                let quantity = match operand {
                    Operand::Quantity(quantity) | Operand::Range(quantity, _) => Some(quantity),
                    _ => None,
                };
                let counts = scale.counts
                    && matches!(quantity, Some(&Quantity::Number(n)) if n.fract() == 0.0)
                    && !quantity.is_some_and(Quantity::is_temporal);
                let operands = self
                    .operands(reading, mention, Wanted { scale, quantity, counts, ..plain })?
                    .into_iter();
                let compared = |mut found: (Reading, Measure)| {
                    // "Older than 30" is no date, and "older than 1990" no age.
                    let turns = self.runs_against(&found.0, found.1, scale);
                    self.note_unit(&mut found, mention);
                    test(
                        found,
                        Condition::Compare(
                            if turns { comparison.reversed() } else { *comparison },
                            operand.clone(),
                        ),
                    )
                };
                operands
                    .filter(|found| quantity.is_some() || found.1.aggregate.is_none())
                    .map(compared)
                    .collect()
            }
            Operator::Contains(place, text) => {
                let operands =
                    self.operands(reading, mention, Wanted { texts: true, ..plain })?.into_iter();
                operands
                    .filter(|found| found.1.aggregate.is_none())
                    .map(|found| test(found, Condition::Contains(*place, text.clone())))
                    .collect()
            }
            Operator::Language(tag) => {
                let operands = self.operands(reading, mention, Wanted { texts: true, ..plain })?;
                let translated = |(mut taken, measure): (Reading, Measure)| {
                    let link = self.values(&taken, measure.node)?.0;
                    // The text may still be what is asked for.
                    taken.parts.clone_from(&reading.parts);
                    (measure.aggregate.is_none() && self.samples.of(link).has_tags)
                        .then(|| test((taken, measure), Condition::Language(tag.clone())))
                };
                operands.into_iter().filter_map(translated).collect()
            }
            Operator::Extreme { greatest, scale, takes_all }
                if reading.order.is_none_or(|order| order.top.is_none()) =>
            {
                let operands = self
                    .operands(
                        reading,
                        mention,
                        Wanted { scale, counts: !scale.is_temporal, ..plain },
                    )?
                    .into_iter();
                let ordered = |(reading, measure): (Reading, Measure)| {
                    let turns = self.runs_against(&reading, measure, scale);
                    Reading {
                        order: Some(Order {
                            measure,
                            descending: *greatest != turns,
                            top: (!takes_all).then_some(1),
                        }),
                        ..reading
                    }
                };
                operands.map(ordered).collect()
            }
            &Operator::Top(rows) => {
                let order = reading
                    .order
                    .filter(|order| order.top == Some(1))
                    .map(|order| Order { top: Some(rows), ..order });
                order
                    .map(|order| Reading { order: Some(order), ..reading.clone() })
                    .into_iter()
                    .collect()
            }
            &Operator::Order { descending, .. } if reading.order.is_some() => {
                // "Sorted by age in descending order" has two mentions for one order.
                let order = reading.order.map(|order| Order {
                    descending: order.descending || descending && order.top.is_none(),
                    ..order
                });
                vec![Reading { order, ..reading.clone() }]
            }
            &Operator::Order { descending, is_alphabetical } => {
                let operands = self
                    .operands(
                        reading,
                        mention,
                        Wanted { texts: true, added: is_alphabetical, ..plain },
                    )?
                    .into_iter();
                operands
                    .map(|(reading, own)| {
                        // A value that is shown only as an average is ordered by that.
                        let mut shown = reading.aggregates.iter().map(|each| each.0);
                        let measure =
                            shown.find(|each| Measure::of(each.node) == own).unwrap_or(own);
                        Reading { order: Some(Order { measure, descending, top: None }), ..reading }
                    })
                    .collect()
            }
            Operator::Each => self.group(reading, mention),
            Operator::Not => {
                self.exclude(reading, index).into_iter().chain([reading.clone()]).collect()
            }
            Operator::Or => vec![reading.clone()],
            Operator::Extreme { .. } => Vec::new(),
        })
    }

    /// A unit that is left out is no loss where the values are in it: "over 5 hours per week".
    fn note_unit(&self, (reading, measure): &mut (Reading, Measure), operator: &Mention) {
        let own =
            self.values(reading, measure.node).and_then(|(link, _)| self.context.time_unit(link));
        if operator.has(Feature::UnitLeftOut)
            && own == seconds_in(self.mentions.query.text(operator.span.end))
        {
            self.add(reading, Feature::UnitLeftOut, -1.0);
        }
    }

    /// "Other than Vertigo": the things that are named next leave the tree, and are kept out of the
    /// node that they were joined to.
    fn exclude(&self, reading: &Reading, index: usize) -> Option<Reading> {
        let not = &self.mentions.all[index];
        // "Without" and "never" speak of what a thing has, not of what it is.
        if !is_among(
            self.mentions.query.text(not.span.start),
            "except excluding other rather apart not all besides",
        ) {
            return None;
        }
        let node = reading
            .parts
            .iter()
            .find(|part| self.mention(part).span.start >= not.span.end)
            .filter(|part| self.is_given(part) && part.subject.is_none())?
            .node;
        let is_open = |part: &Part| {
            part.node == node
                && self.mention(part).span.end <= not.span.start
                && !self.is_given(part)
        };
        let mut apart = reading.parts.iter().any(is_open).then(|| reading.clone())?;
        let anchor = apart.nodes[node]
            .anchor
            .take()
            .filter(|anchor| !anchor.is_by_name && !anchor.terms.is_empty())?;
        // Ham is no pizza, so "pizzas without ham" says something else.
        let holds = |group: &Rc<Group>| {
            group.link.is_none()
                || group
                    .membership(self.context, anchor.terms[0])
                    .is_ok_and(|chain| !chain.is_empty())
        };
        if !apart.nodes[node].groups.iter().all(holds) {
            return None;
        }
        apart.parts.retain(|part| part.node != node || !self.is_given(part));
        apart.operators.retain(|&other| other != index);
        let (measure, condition) = (Measure::of(node), Condition::Other(anchor));
        apart.tests.push(Test { measure, condition, at: not.span.start, is_alternative: false });
        self.add(&mut apart, Feature::NegationOfThing, 1.0);
        Some(apart)
    }

    /// "Longer than Vertigo": the thing that is named next leaves the tree's conditions, and only
    /// lends its value.
    fn compare_things(
        &self,
        reading: &Reading,
        operator: &Mention,
        comparison: Comparison,
        scale: &Scale,
    ) -> Result<Vec<Reading>> {
        let next = reading
            .parts
            .iter()
            .find(|part| self.mention(part).span.start >= operator.span.end && self.is_given(part));
        let Some(other) =
            next.filter(|part| matches!(self.mention(part).meaning, Meaning::Thing(_)))
        else {
            return Ok(Vec::new());
        };
        // The thing was joined as one more of the tree's own: it is the node that is compared.
        let (node, mut apart) = (other.node, reading.clone());
        if !reading.parts.iter().any(|part| {
            part.node == node && self.mention(part).span.start < operator.span.start
                || part.subject == Some(node)
        }) {
            return Ok(Vec::new());
        }
        let anchor = match &self.mention(other).meaning {
            Meaning::Thing(anchor) if other.is_operand => Some(anchor.clone()),
            _ => apart.nodes[node].anchor.take(),
        };
        let Some(mut anchor) = anchor else { return Ok(Vec::new()) };
        if anchor.terms.len() > 1 {
            Rc::make_mut(&mut anchor).terms.truncate(1);
            self.add(&mut apart, Feature::ComparedNamesake, 1.0);
        }
        apart.parts.retain(|part| part.mention != other.mention);
        self.add(&mut apart, Feature::ComparedThing, 1.0);
        for apposed in [Feature::JoinAppositionFar, Feature::JoinAppositionPlural] {
            self.add(&mut apart, apposed, -reading.features.amount(apposed).min(1.0));
        }
        let is_same = comparison == Comparison::Equal;
        let wanted =
            Wanted { scale, quantity: None, texts: is_same, counts: false, added: !is_same };
        if is_same && !other.is_operand && !anchor.is_by_name {
            let (measure, condition) = (Measure::of(node), Condition::Other(anchor.clone()));
            apart.tests.push(Test {
                measure,
                condition,
                at: operator.span.start,
                is_alternative: false,
            });
        }
        let mut found = Vec::new();
        for (mut taken, measure) in self.operands(&apart, operator, wanted)? {
            let route = taken.route(node, measure.node);
            let is_own = route[1..]
                .iter()
                .rev()
                .skip(1)
                .all(|&inner| self.ways.nature(taken.nodes[inner].shapes) == Nature::Helper);
            if is_own && measure.aggregate.is_none() {
                let turns = self.runs_against(&taken, measure, scale);
                let condition = Condition::Against(
                    if turns { comparison.reversed() } else { comparison },
                    node,
                    anchor.clone(),
                );
                taken.tests.push(Test {
                    measure,
                    condition,
                    at: operator.span.start,
                    is_alternative: false,
                });
                found.push(taken);
            }
        }
        Ok(found)
    }
}

impl Comparison {
    /// The same, seen from the other side.
    pub(super) fn reversed(self) -> Self {
        match self {
            Self::Less => Self::More,
            Self::AtMost => Self::AtLeast,
            Self::Equal => Self::Equal,
            Self::AtLeast => Self::AtMost,
            Self::More => Self::Less,
            Self::Unequal => Self::Unequal,
        }
    }
}
