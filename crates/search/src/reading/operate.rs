//! Gives each operator of a tree its operand.
//!
//! Aggregates go first, since other operators may take them: "the highest average rating".

use super::beam::Beam;
use super::operand::Wanted;
use super::{Condition, Measure, Order, Reader, Reading, Test};
use crate::feature::{Feature, Features};
use crate::glossary::Element;
use crate::mention::{Aggregate, Comparison, Meaning, Mention, Operand, Operator, Quantity, Scale};
use pathloom_outline::{Nature, ValueType};
use pathloom_store::Result;
use std::rc::Rc;

/// So many ways to give operands to one tree's operators are kept.
const WIDTH: usize = 5;

impl Reader<'_, '_> {
    pub(super) fn operate(&self, tree: Reading) -> Result<Vec<Reading>> {
        let turn = |&index: &usize| match self.mentions.all[index].meaning {
            Meaning::Operator(Operator::Aggregate(_)) => 0,
            Meaning::Operator(Operator::Top(_) | Operator::Each) => 2,
            _ => 1,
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
        mention.span.clone().for_each(|at| self.add_all(&mut reading, &self.mentions.unused(at)));
        reading.operators.retain(|&other| other != index);
        reading.used &= !mention.words();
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
                let compared = |found: (Reading, Measure)| {
                    // "Older than 30" is no date, and "older than 1990" no age.
                    let turns = self.is_time(&found.0, found.1) && scale.later == Some(false);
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
            Operator::Extreme { greatest, scale }
                if reading.order.is_none_or(|order| order.top.is_none()) =>
            {
                let operands = self
                    .operands(reading, mention, Wanted { scale, counts: true, ..plain })?
                    .into_iter();
                let ordered = |(reading, measure): (Reading, Measure)| {
                    let turns = self.is_time(&reading, measure) && scale.later == Some(false);
                    Reading {
                        order: Some(Order {
                            measure,
                            descending: *greatest != turns,
                            top: Some(1),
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
                    .map(|(reading, measure)| Reading {
                        order: Some(Order { measure, descending, top: None }),
                        ..reading
                    })
                    .collect()
            }
            Operator::Each => self.group(reading, mention),
            Operator::Not | Operator::Or => vec![reading.clone()],
            Operator::Extreme { .. } => Vec::new(),
        })
    }

    fn aggregate(
        &self,
        reading: &Reading,
        index: usize,
        aggregate: Aggregate,
    ) -> Result<Vec<Reading>> {
        let (mention, mut found) = (&self.mentions.all[index], Vec::new());
        if aggregate != Aggregate::Count {
            let wanted = Wanted {
                scale: &Scale::default(),
                quantity: None,
                texts: false,
                counts: false,
                added: true,
            };
            let mut alone = reading.clone();
            alone.aggregates.clear();
            for (mut taken, Measure { node, .. }) in self.operands(&alone, mention, wanted)? {
                let is_summable =
                    self.values(&taken, node).is_some_and(|values| values.1 != ValueType::Date);
                // Values of different things cannot be summed over the same rows.
                let agrees = reading.aggregates.iter().all(|other| {
                    other.0.aggregate == Some(Aggregate::Count)
                        || taken.owner(other.0.node).map(|owner| owner.0)
                            == taken.owner(node).map(|owner| owner.0)
                });
                if agrees
                    && (is_summable || matches!(aggregate, Aggregate::Least | Aggregate::Greatest))
                {
                    taken.aggregates = [
                        &reading.aggregates[..],
                        &[(Measure { node, aggregate: Some(aggregate) }, index, true)],
                    ]
                    .concat();
                    found.extend(self.share_aggregate(&taken));
                    found.push(taken);
                }
            }
            // "How many are there in total" adds nothing up.
            let is_idle = aggregate == Aggregate::Sum
                && self.mentions.query.text(mention.span.start.wrapping_sub(1)) == "in"
                && !reading.aggregates.is_empty();
            found.extend(is_idle.then(|| reading.clone()));
            return Ok(found);
        }
        for node in (0..reading.nodes.len()).filter(|&node| reading.nodes[node].anchor.is_none()) {
            let parts = reading.parts.iter().enumerate().filter(|(_, part)| part.node == node);
            let nearest = parts
                .map(|(at, part)| (at, self.nearness(reading, mention, &self.mention(part).span)));
            let nearest = nearest.max_by(|a, b| {
                self.context.weights.score(&a.1).total_cmp(&self.context.weights.score(&b.1))
            });
            let (mut taken, values) = (reading.clone(), self.values(reading, node));
            self.add_all(
                &mut taken,
                nearest
                    .as_ref()
                    .map_or(&Features(vec![(Feature::OperandUnnamed, 1.0)]), |nearest| &nearest.1),
            );
            if values.is_some_and(|(link, value_type)| {
                value_type.is_numeric() && !self.context.glossary.gist(Element::Link(link)).is_key
            }) {
                let mut stored = taken.clone();
                self.add(&mut stored, Feature::CountStored, 1.0);
                found.push(stored);
                let mut summed = taken.clone();
                self.add(&mut summed, Feature::CountSummed, 1.0);
                nearest.iter().for_each(|&(at, _)| summed.parts[at].is_operand = true);
                summed.aggregates.push((
                    Measure { node, aggregate: Some(Aggregate::Sum) },
                    index,
                    true,
                ));
                found.extend(nearest.is_some().then_some(summed));
                self.add(&mut taken, Feature::CountNumbers, 1.0);
            }
            let is_plural =
                nearest.as_ref().is_some_and(|&(at, _)| self.is_plural(&reading.parts[at]));
            self.add_if(&mut taken, Feature::CountPlural, is_plural);
            nearest.into_iter().for_each(|(at, _)| taken.parts[at].is_operand = true);
            self.add_if(&mut taken, Feature::CountValues, values.is_some());
            self.add_if(
                &mut taken,
                Feature::CountHelpers,
                self.ways.nature(reading.nodes[node].shapes) == Nature::Helper
                    && reading.nodes[node].groups.is_empty(),
            );
            taken.aggregates.push((
                Measure { node, aggregate: Some(Aggregate::Count) },
                index,
                true,
            ));
            found.push(taken);
        }
        if reading.aggregates.iter().any(|each| each.0.aggregate == Some(Aggregate::Count)) {
            let mut again = reading.clone();
            self.add(&mut again, Feature::CountRepeats, 1.0);
            found.push(again);
        }
        let mut stored = reading.clone();
        self.add(&mut stored, Feature::CountIdle, 1.0);
        let next =
            reading.parts.iter().find(|part| self.mention(part).span.start == mention.span.end);
        let is_unit = |part: &super::Part| {
            self.is_given(part) && self.is_plural(part)
                || self.ways.nature(reading.nodes[part.node].shapes) == Nature::Helper
                    && !self.mention(part).has(Feature::Kind)
        };
        self.add_if(&mut stored, Feature::CountOfName, next.is_some_and(is_unit));
        found.push(stored);
        Ok(found)
    }

    /// In "the average age and height", the last aggregate takes the numbers listed after its own.
    fn share_aggregate(&self, reading: &Reading) -> Option<Reading> {
        let &(measure, index, _) = reading.aggregates.last()?;
        let (mut shared, owner) = (reading.clone(), reading.owner(measure.node)?.0);
        let first =
            reading.parts.iter().position(|part| part.node == measure.node && part.is_operand)?;
        for (at, part) in reading.parts.iter().enumerate().skip(first + 1) {
            let is_number = self.values(reading, part.node).is_some_and(|own| own.1.is_numeric());
            let is_listed = self.mentions.query.continues_list(self.mention(part).span.start);
            if !is_number || !is_listed || self.is_given(part) || part.subject != Some(owner) {
                break;
            }
            shared.parts[at].is_operand = true;
            shared.aggregates.push((Measure { node: part.node, ..measure }, index, true));
            self.add(&mut shared, Feature::AggregateShared, 1.0);
        }
        (shared.aggregates.len() > reading.aggregates.len()).then_some(shared)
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
        let Some(mut anchor) = apart.nodes[node].anchor.take() else { return Ok(Vec::new()) };
        if anchor.terms.len() > 1 {
            Rc::make_mut(&mut anchor).terms.truncate(1);
            self.add(&mut apart, Feature::ComparedNamesake, 1.0);
        }
        apart.parts.retain(|part| part.mention != other.mention);
        self.add(&mut apart, Feature::ComparedThing, 1.0);
        let wanted = Wanted { scale, quantity: None, texts: false, counts: false, added: true };
        let mut found = Vec::new();
        for (mut taken, measure) in self.operands(&apart, operator, wanted)? {
            let route = taken.route(node, measure.node);
            let is_own = route[1..]
                .iter()
                .rev()
                .skip(1)
                .all(|&inner| self.ways.nature(taken.nodes[inner].shapes) == Nature::Helper);
            if is_own && measure.aggregate.is_none() {
                let turns = self.is_time(&taken, measure) && scale.later == Some(false);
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

    /// "For each" takes the mention after it, if there is anything to aggregate.
    fn group(&self, reading: &Reading, operator: &Mention) -> Vec<Reading> {
        let after =
            reading.parts.iter().filter(|part| self.mention(part).span.start >= operator.span.end);
        let is_shown = reading.aggregates.iter().any(|each| each.2)
            || reading
                .order
                .is_some_and(|order| order.top == Some(1) && order.measure.aggregate.is_none());
        let keys = after.take(2).filter(|part| {
            is_shown && reading.aggregates.iter().all(|each| each.0.node != part.node)
        });
        let grouped = |part: &super::Part| {
            let mut grouped = reading.clone();
            grouped.each.extend((!reading.each.contains(&part.node)).then_some(part.node));
            self.add_if(&mut grouped, Feature::Grouped, reading.each.is_empty());
            self.add_if(
                &mut grouped,
                Feature::GroupedByGiven,
                reading.nodes[part.node].anchor.is_some(),
            );
            // In "each budget type", the last word is the one that counts.
            let end = self.mention(part).span.end;
            self.add_if(
                &mut grouped,
                Feature::GroupedByModifier,
                reading
                    .parts
                    .iter()
                    .any(|other| self.mention(other).span.start == end && other.node != part.node),
            );
            self.add_if(
                &mut grouped,
                Feature::OperandDistance,
                reading.parts.iter().any(|other| {
                    (operator.span.end..self.mention(part).span.start)
                        .contains(&self.mention(other).span.start)
                }),
            );
            grouped
        };
        let mut found: Vec<_> = keys.map(grouped).collect();
        let before = reading.parts.iter().rposition(|part| {
            self.mention(part).span.end <= operator.span.start && !self.is_given(part)
        });
        if let Some(at) = before.filter(|&at| {
            !is_shown
                && self.mentions.query.text(operator.span.start) != "each"
                && !self.is_value(reading, reading.parts[at].node)
        }) {
            let (mut counted, index) = (reading.clone(), reading.parts[at].mention);
            counted.parts[at].is_operand = true;
            counted.aggregates.push((
                Measure { node: reading.parts[at].node, aggregate: Some(Aggregate::Count) },
                index,
                true,
            ));
            self.add(&mut counted, Feature::CountImplied, 1.0);
            found.extend(self.group(&counted, operator).into_iter().filter(|_| {
                self.mentions.query.text(operator.span.start) == "per" || operator.span.len() > 1
            }));
        }
        found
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
        }
    }
}
