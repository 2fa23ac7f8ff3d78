//! Finds what an operator can take: a mention near it, a number of such things, or a value that no
//! word names.

use super::ways::{End, Move};
use super::{Measure, Reader, Reading};
use crate::feature::{Feature, Features};
use crate::glossary::Element;
use crate::mention::{Aggregate, Meaning, Mention, Operator, Quantity, Scale};
use crate::words::class::is_among;
use pathloom_outline::{LinkId, Nature, Purpose, Step, ValueType};
use pathloom_store::Result;

/// So many values that no word names are tried for one operator.
const ADDED: usize = 4;

/// What an operator can take.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub(super) scale: &'a Scale,
    /// What it is compared with.
    pub(super) quantity: Option<&'a Quantity>,
    /// Texts will do.
    pub(super) texts: bool,
    /// A number of things will do.
    pub(super) counts: bool,
    /// A value that no word names will do.
    pub(super) added: bool,
}

impl Reader<'_, '_> {
    /// The features of the distance between an operator and some words.
    pub(super) fn nearness(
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
        if parts == 0 && breaks == 0 {
            features
                .add(if is_after { Feature::OperandNext } else { Feature::OperandPrevious }, 1.0);
            let Meaning::Operator(sort) = &operator.meaning else { return features };
            let own = match (sort, is_after) {
                (Operator::Compare(..) | Operator::Contains(..), true) => {
                    Some(Feature::ComparedNext)
                }
                (Operator::Compare(..) | Operator::Contains(..), false) => {
                    Some(Feature::ComparedPrevious)
                }
                (Operator::Order { .. }, false) => Some(Feature::OrderedPrevious),
                (Operator::Extreme { .. }, false) => Some(Feature::RankedPrevious),
                _ => None,
            };
            own.into_iter().for_each(|feature| features.add(feature, 1.0));
            features.add_if(
                Feature::ComparedUnit,
                own == Some(Feature::ComparedNext) && gap.is_empty(),
            );
        }
        let is_ranked = matches!(operator.meaning, Meaning::Operator(Operator::Extreme { .. }));
        let is_top = is_among(query.text(operator.span.start), "top largest biggest highest");
        features.add_if(
            Feature::OperandAfterBy,
            is_ranked && is_top && is_after && query.text(span.start.wrapping_sub(1)) == "by",
        );
        features.add_if(Feature::OperandAcrossList, query.is_list_gap(&gap));
        let is_noun = |at: usize| {
            query.words.get(at).is_some_and(|word| {
                !word.is_function() && !word.lexeme.is_verb() && word.token.marks.is_empty()
            })
        };
        let is_compound = is_after && !gap.is_empty() && gap.clone().all(is_noun);
        let goes_on = is_after
            && is_noun(span.end)
            && !query.words[span.end - 1].lexeme.is_plural()
            && reading
                .parts
                .iter()
                .any(|part| self.mention(part).span.start == span.end && !self.is_given(part));
        features.add_if(Feature::OperandEndsCompound, is_compound && parts > 0 && !goes_on);
        features.add_if(Feature::OperandQualifies, goes_on);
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

    fn is_length_of_time(&self, link: LinkId, value_type: ValueType) -> bool {
        value_type == ValueType::Duration || self.context.time_unit(link).is_some()
    }

    /// Whether more of an adjective is less of a measure: older is an earlier date, and quicker a
    /// shorter time.
    pub(super) fn runs_against(&self, reading: &Reading, measure: Measure, scale: &Scale) -> bool {
        measure.aggregate != Some(Aggregate::Count)
            && self.values(reading, measure.node).is_some_and(|(link, value_type)| {
                scale.later == Some(false) && self.is_temporal(link, value_type)
                    || scale.is_pace && self.is_length_of_time(link, value_type)
            })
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
            Some(Quantity::Duration(_)) => self.is_length_of_time(link, value_type),
            Some(number) => {
                value_type.is_numeric() || value_type == ValueType::Date && number.is_temporal()
            }
            None => is_ordered || wanted.texts,
        };
        let is_dated =
            wanted.scale.is_temporal || wanted.quantity.is_some_and(Quantity::is_temporal);
        let is_undated = wanted.quantity.is_some() && !is_dated
            || wanted.scale.later.is_none() && !wanted.scale.nouns.is_empty();
        let is_length = matches!(wanted.quantity, Some(Quantity::Duration(_)))
            || wanted.scale.is_pace && self.is_length_of_time(link, value_type);
        let timely = f32::from(
            is_time && (is_dated || wanted.scale.later.is_some() && wanted.quantity.is_none())
                || is_length,
        );
        let fit = self.fit(link, wanted);
        features.add(Feature::OperandFits, fit.max(0.7 * timely));
        features.add_if(Feature::OperandOfUnknownScale, wanted.scale.is_unlisted);
        features.add_if(Feature::OperandNoFrequency, wanted.scale.is_frequency && fit < 0.7);
        features.add_if(
            Feature::OperandMisfits,
            if is_time { is_undated } else { wanted.scale.is_temporal },
        );
        if let Some(&Quantity::Number(number)) = wanted.quantity {
            features.add(Feature::OperandOutOfRange, self.samples.of(link).excess(number));
        }
        features.add_if(
            Feature::OperandInMixedUnits,
            value_type == ValueType::NumericText
                && !wanted.texts
                && self.samples.of(link).has_mixed_units,
        );
        features.add_if(
            Feature::OperandKey,
            glossary.gist(Element::Link(link)).is_key && !wanted.texts,
        );
        features.add_if(Feature::LinkBookkeeping, self.context.outline[link].is_bookkeeping);
        is_possible.then_some(features)
    }

    /// Each operand that an operator may take, in a reading that has the features of that choice.
    pub(super) fn operands(
        &self,
        reading: &Reading,
        operator: &Mention,
        wanted: Wanted<'_>,
    ) -> Result<Vec<(Reading, Measure)>> {
        let mut found = Vec::new();
        let mut offer = |mut taken: Reading, features: [&Features; 2], measure: Measure| {
            features.into_iter().for_each(|features| self.add_all(&mut taken, features));
            let is_shared = reading.measures().any(|other| other == Measure::of(measure.node));
            self.add_if(&mut taken, Feature::OperandShared, is_shared);
            self.add_if(
                &mut taken,
                Feature::OperandSharedInList,
                reading.tests.last().is_some_and(|test| test.measure == measure)
                    && self.mentions.query.continues_list(operator.span.start),
            );
            let owner =
                taken.owner(measure.node).and_then(|(owner, _)| taken.nodes[owner].anchor.clone());
            let is_of_things =
                is_among(self.mentions.query.text(operator.span.start), "most fewest fewer")
                    && operator.span.len() == 1;
            let is_amount = |(link, _)| self.context.glossary.gist(Element::Link(link)).is_amount;
            let is_stored = measure.aggregate.is_none()
                && self.values(&taken, measure.node).is_some_and(|own| !is_amount(own));
            self.add_if(&mut taken, Feature::OperandNoAmount, is_of_things && is_stored);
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
            let is_number = wanted.quantity.is_none_or(|own| matches!(own, Quantity::Number(_)));
            if measure.aggregate == Some(Aggregate::Count)
                && (!is_number || wanted.scale.is_temporal)
            {
                continue;
            }
            let mut taken = reading.clone();
            taken.aggregates[at].2 = false;
            let nearness = self.nearness(reading, operator, &self.mentions.all[index].span);
            let mut features = Features(vec![(Feature::OperandAggregate, 1.0)]);
            features.add_if(
                Feature::OperandExtreme,
                matches!(measure.aggregate, Some(Aggregate::Least | Aggregate::Greatest)),
            );
            offer(taken, [&nearness, &features], measure);
        }
        let mut counted = Features(vec![(Feature::OperandCounted, 1.0)]);
        counted.add(
            if wanted.scale.counts {
                Feature::OperandCountFits
            } else {
                Feature::OperandCountMisfits
            },
            1.0,
        );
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
                Some(mut features) => {
                    let is_vague = self.mention(part).is_loose()
                        && !wanted.scale.counts
                        && !wanted.scale.nouns.is_empty();
                    features.add_if(
                        Feature::OperandArbitrary,
                        is_vague && features.amount(Feature::OperandFits) < 0.7,
                    );
                    offer(taken, [&nearness, &features], Measure::of(part.node));
                }
                None if wanted.counts && reading.nodes.len() > 1 => {
                    self.add_if(
                        &mut taken,
                        Feature::OperandCountedBefore,
                        self.mention(part).span.start < operator.span.start,
                    );
                    self.add_if(
                        &mut taken,
                        Feature::OperandCountsCommonest,
                        wanted.scale.is_frequency && nearness.has(Feature::OperandNext),
                    );
                    self.add_if(&mut taken, Feature::CountPlural, self.is_plural(part));
                    self.add_if(&mut taken, Feature::CountValues, values.is_some());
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
        // In "before 1950 or after 2010", the second has the value that the first has added.
        let last = reading.tests.last().map(|test| test.measure);
        let last = last.filter(|last| reading.parts.iter().all(|part| part.node != last.node));
        if let Some(last) = last.filter(|_| self.mentions.query.continues_list(operator.span.start))
            && let Some(features) =
                self.values(reading, last.node).and_then(|values| self.suitability(values, wanted))
        {
            offer(reading.clone(), [&features, &Features::default()], last);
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
            let own = self.relations(reading, from)?;
            let further = self.of_neighbours(&own, wanted)?;
            for way in own.into_iter().chain(further) {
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
                features.add_if(
                    Feature::OperandArbitrary,
                    !wanted.scale.nouns.is_empty() && features.amount(Feature::OperandFits) < 0.5,
                );
                features.add_if(
                    Feature::OperandAlias,
                    way.iter()
                        .any(|each| self.context.outline[each.step.link].purpose == Purpose::Alias),
                );
                features.add(
                    Feature::OperandOwnerNear,
                    nearness
                        .as_ref()
                        .map_or(-1.0, |near| self.context.weights.score(near).clamp(-2.0, 1.0)),
                );
                let is_further = way.len() > 1 && self.ways.nature(way[0].to) == Nature::Thing;
                features.add(
                    if is_further { Feature::OperandOfNeighbour } else { Feature::StepToHelper },
                    (way.len() - 1) as f32,
                );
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

    /// The ways on to the values that an adjective names, of things that a node has one of: "the
    /// tallest jockey", where a jockey is a person.
    fn of_neighbours(&self, ways: &[Vec<Move>], wanted: Wanted<'_>) -> Result<Vec<Vec<Move>>> {
        const SUITS: f32 = 0.8;
        let mut found = Vec::new();
        for way in ways.iter().filter(|_| !wanted.scale.nouns.is_empty()) {
            let &[first] = &way[..] else { continue };
            if self.ways.nature(first.to) == Nature::Thing
                && self.ways.returns(first.step.reversed(), first.step)
            {
                let suits = |next: &&Move| self.fit(next.step.link, wanted) > SUITS;
                found.extend(
                    self.ways
                        .moves(&End::of(first.to))?
                        .iter()
                        .filter(suits)
                        .map(|&next| vec![first, next]),
                );
            }
        }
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
                let longer = || [&way[..], &[next]].concat();
                match self.ways.nature(next.to) {
                    _ if is_back => {}
                    Nature::Helper
                        if way.len() < 2
                            && !self.context.outline[next.step.link].is_bookkeeping =>
                    {
                        open.push_back(longer())
                    }
                    Nature::Helper => {}
                    _ => found.push(longer()),
                }
            }
        }
        Ok(found)
    }

    /// How well the nouns of the wanted scale suit a link's names.
    fn fit(&self, link: LinkId, wanted: Wanted<'_>) -> f32 {
        let nouns = &wanted.scale.nouns;
        let key = (link, nouns.iter().flat_map(|noun| noun.text.bytes().chain([b' '])).collect());
        let mut fits = self.fits.borrow_mut();
        *fits.entry(key).or_insert_with(|| self.context.glossary.fit(Element::Link(link), nouns))
    }
}
