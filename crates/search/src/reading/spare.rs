//! Adds the columns that nobody asked for, and that tell the rows apart.

use super::ways::{End, Move};
use super::{Measure, Reader, Reading};
use crate::glossary::Element;
use crate::mention::Aggregate;
use crate::words::class::is_among;
use pathloom_outline::{Nature, Purpose};
use pathloom_store::Result;

/// The most columns beside those that were asked for.
const SPARE_COLUMNS: usize = 3;

impl Reader<'_, '_> {
    /// Gives a reading the columns that were asked for, and then its spare ones.
    pub(super) fn show(&self, reading: &mut Reading, mut columns: Vec<Measure>) -> Result<()> {
        reading.asked = columns.len();
        for spare in self.spare_columns(reading, &columns) {
            columns.extend(
                (!columns.contains(&spare) && columns.len() < reading.asked + SPARE_COLUMNS)
                    .then_some(spare),
            );
        }
        if reading.is_grouped() && columns.len() < reading.asked + SPARE_COLUMNS {
            let key = self.key_of_groups(reading, &columns[..reading.asked])?;
            columns.extend(key.filter(|key| !columns.contains(key)));
        }
        reading.columns = columns;
        Ok(())
    }

    /// The identifier of the things that are grouped by, if each has its own. Their names may be
    /// the same.
    fn key_of_groups(&self, reading: &mut Reading, asked: &[Measure]) -> Result<Option<Measure>> {
        let is_thing =
            |own: &&Measure| own.aggregate.is_none() && !self.is_value(reading, own.node);
        let Some(&Measure { node, .. }) = asked.iter().find(is_thing) else { return Ok(None) };
        let is_key = |next: &&Move| {
            let info = &self.context.outline[next.step.link];
            next.step.forward
                && next.share >= 1.0
                && info.value_type.is_some()
                && info.edges <= info.subjects.min(info.objects)
                && self.context.glossary.gist(Element::Link(next.step.link)).is_key
                && !info.purpose.is_naming()
        };
        let moves = self.ways.moves(&End::of(reading.nodes[node].shapes))?;
        let is_reference =
            |next: &&Move| self.context.glossary.gist(Element::Link(next.step.link)).is_reference;
        let Some(&next) = moves.iter().filter(is_key).min_by_key(is_reference) else {
            return Ok(None);
        };
        let known = reading.neighbours(node).find(|each| each.1 == next.step);
        Ok(match known {
            Some(_) => None,
            None => Some(Measure::of(self.lay(reading, node, &[next]))),
        })
    }

    /// The things whose values are shown, and the values by which rows are chosen or ordered.
    fn spare_columns(&self, reading: &Reading, asked: &[Measure]) -> Vec<Measure> {
        let (query, mut spare) = (&self.mentions.query, Vec::new());
        let is_distinct =
            query.words.iter().any(|word| is_among(word.text(), "distinct different unique"));
        let is_grouped = reading.is_grouped();
        for node in
            asked.iter().filter(|column| column.aggregate.is_none()).map(|column| column.node)
        {
            let Some(owner) = self.holder(reading, node) else { continue };
            let link = reading.owner(node).map(|owner| &self.context.outline[owner.1]);
            let is_label = link.is_some_and(|info| {
                self.is_value(reading, node)
                    && (matches!(info.purpose, Purpose::Label(_))
                        || info.twin.is_some() && info.purpose.is_naming())
            });
            let (held, is_unique) = (
                &reading.nodes[owner],
                link.is_some_and(|info| 10 * info.objects >= 9 * info.edges),
            );
            let is_telling = if is_grouped {
                // Groups of the value's owners, unless those are what is counted or the value was asked to group.
                let is_measured = reading.measures().any(|measure| {
                    measure.aggregate.is_some()
                        && (measure.node == owner
                            || measure.aggregate != Some(Aggregate::Count)
                                && reading
                                    .owner(measure.node)
                                    .is_some_and(|other| other.0 == owner))
                });
                self.is_value(reading, node)
                    && !is_measured
                    && !reading.each.contains(&node)
                    && !held.groups.is_empty()
                    && (is_unique
                        || asked.len() > 1
                        || reading.each.is_empty()
                            && reading
                                .parts
                                .iter()
                                .any(|part| part.node == owner && part.subject.is_none()))
            } else {
                let is_several =
                    held.anchor.as_ref().map_or(
                        !held.groups.is_empty() || self.is_value(reading, node),
                        |anchor| anchor.terms.len() > 1,
                    );
                is_several
                    && !is_distinct
                    && !is_label
                    && (self.is_value(reading, node) || held.anchor.is_some())
            };
            spare.extend(is_telling.then(|| Measure::of(owner)));
        }
        let operands = reading
            .order
            .map(|order| order.measure)
            .into_iter()
            .chain(reading.tests.iter().map(|test| test.measure));
        let is_visible = |measure: &Measure| {
            measure.aggregate.is_some() == is_grouped
                && !reading.is_negated(measure.node)
                && reading.either.iter().all(|&first| !reading.is_within(measure.node, first))
        };
        let is_one_number = asked.iter().all(|column| column.aggregate.is_some());
        spare.extend(operands.filter(is_visible).filter(|measure| {
            !is_one_number
                && (!is_distinct || reading.order.is_some_and(|order| order.measure == *measure))
        }));
        spare
    }

    /// The thing that has a node as the object of one of its relations.
    pub(super) fn holder(&self, reading: &Reading, node: usize) -> Option<usize> {
        let (mut owner, _) = reading.owner(node)?;
        while let Some((above, _)) = reading
            .owner(owner)
            .filter(|_| self.ways.nature(reading.nodes[owner].shapes) == Nature::Helper)
        {
            owner = above;
        }
        (!reading.is_negated(owner)
            && (self.ways.nature(reading.nodes[owner].shapes) == Nature::Thing
                || !reading.nodes[owner].groups.is_empty()))
        .then_some(owner)
    }
}
