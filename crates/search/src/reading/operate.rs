//! Gives each operator of a tree its operand.
//!
//! Aggregates go first, since other operators may take them: "the highest average rating". An
//! operand is a mention near the operator, a number of such things, or a value that no word names.

use super::beam::Beam;
use super::ways::{End, Move};
use super::{Condition, Measure, Order, Reader, Reading, Test};
use crate::feature::{Feature, Features};
use crate::glossary::Element;
use crate::mention::{Aggregate, Comparison, Meaning, Mention, Operand, Operator, Quantity, Scale};
use crate::words::class::is_among;
use pathloom_outline::{LinkId, Nature, Step, ValueType};
use pathloom_store::Result;
use std::rc::Rc;

/// So many ways to give operands to one tree's operators are kept.
const WIDTH: usize = 5;
/// So many values that no word names are tried for one operator.
const ADDED: usize = 4;

/// What an operator can take.
#[derive(Clone, Copy)]
struct Wanted<'a> {
    scale: &'a Scale,
    /// What it is compared with.
    quantity: Option<&'a Quantity>,
    /// Texts will do.
    texts: bool,
    /// A number of things will do.
    counts: bool,
    /// A value that no word names will do.
    added: bool,
}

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

    /// The features of the distance between an operator and some words.
    fn nearness(
        &self,
        reading: &Reading,
        operator: &Mention,
        span: &std::ops::Range<usize>,
    ) -> Features {
        let (query, mut features) = (&self.mentions.query, Features::default());
        let is_after = span.start >= operator.span.end;
        let gap =
            if is_after { operator.span.end..span.start } else { span.end..operator.span.start };
        let parts = reading
            .parts
            .iter()
            .filter(|part| gap.contains(&self.mention(part).span.start))
            .count();
        let is_break = |&at: &usize| {
            query.words[at].opens_sentence()
                || is_among(query.text(at), "with who whose that which where")
        };
        let breaks = gap.clone().filter(is_break).count();
        features.add_if(
            if is_after { Feature::OperandNext } else { Feature::OperandPrevious },
            parts == 0 && breaks == 0,
        );
        features.add(Feature::OperandDistance, (parts + breaks).min(6) as f32);
        features
    }

    /// The link that gives a node's values, with their type.
    pub(super) fn values(&self, reading: &Reading, node: usize) -> Option<(LinkId, ValueType)> {
        let value_type = self.ways.value_type(reading.nodes[node].shapes)?;
        let link = reading.owner(node)?.1;
        Some((link, self.context.outline[link].value_type.unwrap_or(value_type)))
    }

    pub(super) fn is_temporal(&self, link: LinkId, value_type: ValueType) -> bool {
        value_type.is_temporal()
            || value_type != ValueType::Duration
                && !value_type.is_numeric()
                && self.context.glossary.gist(Element::Link(link)).is_time
    }

    fn is_time(&self, reading: &Reading, measure: Measure) -> bool {
        measure.aggregate != Some(Aggregate::Count)
            && self
                .values(reading, measure.node)
                .is_some_and(|(link, value_type)| self.is_temporal(link, value_type))
    }

    /// The features of taking a link's values for an operand, if they can be one.
    fn suitability(
        &self,
        (link, value_type): (LinkId, ValueType),
        wanted: Wanted<'_>,
    ) -> Option<Features> {
        let (glossary, is_time, mut features) =
            (self.context.glossary, value_type.is_temporal(), Features::default());
        let is_ordered = value_type.is_numeric() || is_time || value_type == ValueType::Duration;
        let is_possible = match wanted.quantity {
            Some(Quantity::Date(_)) => value_type == ValueType::Date,
            Some(Quantity::Duration(_)) => {
                value_type == ValueType::Duration || self.context.time_unit(link).is_some()
            }
            Some(number) => {
                value_type.is_numeric() || value_type == ValueType::Date && number.is_temporal()
            }
            None => is_ordered || wanted.texts,
        };
        let is_dated =
            wanted.scale.is_temporal || wanted.quantity.is_some_and(Quantity::is_temporal);
        let is_undated = wanted.quantity.is_some() && !is_dated
            || wanted.scale.later.is_none() && !wanted.scale.nouns.is_empty();
        let is_length = matches!(wanted.quantity, Some(Quantity::Duration(_)));
        let timely = f32::from(
            is_time && (is_dated || wanted.scale.later.is_some() && wanted.quantity.is_none())
                || is_length,
        );
        features.add(
            Feature::OperandFits,
            glossary.fit(Element::Link(link), &wanted.scale.nouns).max(0.7 * timely),
        );
        features.add_if(
            Feature::OperandMisfits,
            if is_time { is_undated } else { wanted.scale.is_temporal },
        );
        features.add_if(
            Feature::OperandKey,
            glossary.gist(Element::Link(link)).is_key && !wanted.texts,
        );
        features.add_if(Feature::LinkBookkeeping, self.context.outline[link].is_bookkeeping);
        is_possible.then_some(features)
    }

    /// Each operand that an operator may take, in a reading that has the features of that choice.
    fn operands(
        &self,
        reading: &Reading,
        operator: &Mention,
        wanted: Wanted<'_>,
    ) -> Result<Vec<(Reading, Measure)>> {
        let mut found = Vec::new();
        let mut offer = |mut taken: Reading, features: [&Features; 2], measure: Measure| {
            features.into_iter().for_each(|features| self.add_all(&mut taken, features));
            self.add_if(
                &mut taken,
                Feature::OperandShared,
                reading.measures().any(|other| other == Measure::of(measure.node)),
            );
            let owner =
                taken.owner(measure.node).and_then(|(owner, _)| taken.nodes[owner].anchor.clone());
            let is_choice = matches!(
                operator.meaning,
                Meaning::Operator(Operator::Extreme { .. } | Operator::Aggregate(_))
            );
            self.add_if(
                &mut taken,
                Feature::OperandOfOneThing,
                is_choice
                    && measure.aggregate.is_none()
                    && owner.is_some_and(|anchor| anchor.terms.len() == 1),
            );
            found.push((taken, measure));
        };
        for (at, &(measure, index, _)) in reading.aggregates.iter().enumerate() {
            let mut taken = reading.clone();
            taken.aggregates[at].2 = false;
            let nearness = self.nearness(reading, operator, &self.mentions.all[index].span);
            offer(taken, [&nearness, &Features(vec![(Feature::OperandAggregate, 1.0)])], measure);
        }
        let mut counted = Features(vec![(Feature::OperandCounted, 1.0)]);
        counted.add_if(Feature::OperandCountFits, wanted.scale.counts);
        for (at, part) in reading
            .parts
            .iter()
            .enumerate()
            .filter(|(_, part)| reading.nodes[part.node].anchor.is_none())
        {
            let nearness = self.nearness(reading, operator, &self.mention(part).span);
            let (mut taken, values) = (reading.clone(), self.values(reading, part.node));
            taken.parts[at].is_operand = true;
            match values.and_then(|values| self.suitability(values, wanted)) {
                Some(features) => offer(taken, [&nearness, &features], Measure::of(part.node)),
                None if wanted.counts && reading.nodes.len() > 1 => {
                    self.add_if(
                        &mut taken,
                        Feature::OperandCountedBefore,
                        self.mention(part).span.start < operator.span.start,
                    );
                    offer(
                        taken,
                        [&nearness, &counted],
                        Measure { node: part.node, aggregate: Some(Aggregate::Count) },
                    );
                }
                None => {}
            }
        }
        // "The commonest colour" counts what has a colour.
        for node in (0..reading.nodes.len())
            .filter(|_| wanted.counts && wanted.scale.counts && reading.nodes.len() > 1)
        {
            if reading.nodes[node].anchor.is_none()
                && reading.parts.iter().all(|part| part.node != node)
            {
                offer(
                    reading.clone(),
                    [&Features(vec![(Feature::OperandUnnamed, 1.0)]), &counted],
                    Measure { node, aggregate: Some(Aggregate::Count) },
                );
            }
        }
        for (from, way, features) in self.unnamed_values(reading, operator, wanted)? {
            let mut taken = reading.clone();
            let node = self.lay(&mut taken, from, &way);
            offer(taken, [&features, &Features::default()], Measure::of(node));
        }
        Ok(found)
    }

    /// The likeliest values of the tree's things that no word names, each with the way to it.
    fn unnamed_values(
        &self,
        reading: &Reading,
        operator: &Mention,
        wanted: Wanted<'_>,
    ) -> Result<Vec<(usize, Vec<Move>, Features)>> {
        let mut found = Vec::new();
        for from in
            (0..reading.nodes.len()).filter(|&node| wanted.added && !self.is_value(reading, node))
        {
            let parts = reading.parts.iter().filter(|part| part.node == from);
            let nearness =
                parts.map(|part| self.nearness(reading, operator, &self.mention(part).span));
            let nearness = nearness.max_by(|a, b| {
                self.context.weights.score(a).total_cmp(&self.context.weights.score(b))
            });
            for way in self.relations(reading, from)? {
                let last = way[way.len() - 1];
                let (info, Some(value_type)) =
                    (&self.context.outline[last.step.link], self.ways.value_type(last.to))
                else {
                    continue;
                };
                let Some(mut features) = self.suitability((last.step.link, value_type), wanted)
                else {
                    continue;
                };
                if wanted.texts && !info.purpose.is_naming() {
                    continue;
                }
                features.add(Feature::OperandAdded, 1.0);
                features.add(
                    Feature::OperandOwnerNear,
                    nearness
                        .as_ref()
                        .map_or(-1.0, |near| self.context.weights.score(near).clamp(-2.0, 1.0)),
                );
                features.add(Feature::StepToHelper, (way.len() - 1) as f32);
                features.add_if(
                    Feature::StepBookkeeping,
                    way.iter().any(|each| self.context.outline[each.step.link].is_bookkeeping),
                );
                features.add(
                    Feature::StepShare,
                    way.iter().map(|each| each.share.ln().max(-6.0)).sum(),
                );
                found.push((from, way, features));
            }
        }
        found.sort_by(|a, b| {
            self.context.weights.score(&b.2).total_cmp(&self.context.weights.score(&a.2))
        });
        found.truncate(ADDED);
        Ok(found)
    }

    /// The ways from a node to the next thing or value, through at most two helpers.
    pub(super) fn relations(&self, reading: &Reading, from: usize) -> Result<Vec<Vec<Move>>> {
        const MOST: usize = 400;
        let (mut found, mut open) =
            (Vec::new(), std::collections::VecDeque::from([Vec::<Move>::new()]));
        while let Some(way) = open.pop_front().filter(|_| found.len() < MOST) {
            let end = way.last().map_or(self.end(reading, from), |last| End::of(last.to));
            for &next in self.ways.moves(&end)?.iter().filter(|next| self.ways.is_open(next.step)) {
                let is_taken = |step: Step| reading.neighbours(from).any(|(_, own, _)| own == step);
                let is_back = way.last().map_or(is_taken(next.step), |last| {
                    !next.step.forward || last.step == next.step.reversed()
                });
                let longer = [&way[..], &[next]].concat();
                match self.ways.nature(next.to) {
                    _ if is_back => {}
                    Nature::Helper
                        if longer.len() < 3
                            && !self.context.outline[next.step.link].is_bookkeeping =>
                    {
                        open.push_back(longer)
                    }
                    Nature::Helper => {}
                    _ => found.push(longer),
                }
            }
        }
        Ok(found)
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
                self.add(&mut taken, Feature::CountNumbers, 1.0);
            }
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
        let mut stored = reading.clone();
        self.add(&mut stored, Feature::CountIdle, 1.0);
        let next =
            reading.parts.iter().find(|part| self.mention(part).span.start == mention.span.end);
        let is_unit = |part: &super::Part| {
            self.is_given(part)
                && self.mentions.query.words[self.mention(part).span.end - 1].lexeme.is_plural()
                || self.ways.nature(reading.nodes[part.node].shapes) == Nature::Helper
                    && !self.mention(part).has(Feature::Kind)
        };
        self.add_if(&mut stored, Feature::CountOfName, next.is_some_and(is_unit));
        found.push(stored);
        Ok(found)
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
    fn reversed(self) -> Self {
        match self {
            Self::Less => Self::More,
            Self::AtMost => Self::AtLeast,
            Self::Equal => Self::Equal,
            Self::AtLeast => Self::AtMost,
            Self::More => Self::Less,
        }
    }
}
