//! Words that ask for several columns at once: "all information", "full name".

use super::ways::{End, Move};
use super::{Measure, Part, Reader, Reading};
use crate::feature::Feature;
use crate::words::class::is_among;
use crate::words::query::{Query, Words, members};
use pathloom_outline::Trait;
use pathloom_store::Result;

/// The most columns for "all information".
const EVERY_VALUE: usize = 24;

fn says_all(query: &Query, at: usize) -> bool {
    (at.saturating_sub(3)..=at).any(|at| is_among(query.text(at), "all full complete everything"))
}

/// The words like the "information" of "all information".
pub(super) fn words_for_every_value(query: &Query) -> Words {
    let asks = |&at: &usize| {
        query.text(at) == "everything"
            || is_among(query.text(at), "information info details data")
                && (says_all(query, at) || is_among(query.text(at + 1), "about on regarding do"))
    };
    (0..query.words.len()).filter(asks).fold(0, |words, at| words | 1 << at)
}

impl Reader<'_, '_> {
    /// The place of such a word, if the reading has no other use for it.
    pub(super) fn asks_every_value(&self, reading: &Reading) -> Option<usize> {
        members(self.every_value & !reading.used).next()
    }

    /// Those words ask for every value that the things have one of.
    pub(super) fn with_every_value(&self, reading: &Reading) -> Result<Option<Reading>> {
        let is_plain = reading.columns[..reading.asked] == [Measure::of(reading.focus)]
            && !reading.is_grouped()
            && !reading.is_yes_no;
        let Some(at) = self.asks_every_value(reading).filter(|_| is_plain) else {
            return Ok(None);
        };
        let (mut whole, moves) =
            (reading.clone(), self.ways.moves(&End::of(reading.nodes[reading.focus].shapes))?);
        whole.columns.truncate(1);
        for next in moves.iter().filter(|next| self.ways.value_type(next.to).is_some()) {
            if self.ways.returns(next.step.reversed(), next.step)
                && whole.columns.len() < EVERY_VALUE
            {
                let known = reading.neighbours(reading.focus).find(|each| each.1 == next.step);
                let node = known
                    .map_or_else(|| self.lay(&mut whole, reading.focus, &[*next]), |each| each.0);
                whole.columns.extend((!whole.is_negated(node)).then_some(Measure::of(node)));
            }
        }
        whole.asked = whole.columns.len();
        self.redeem(&mut whole, at);
        self.add(&mut whole, Feature::ColumnsAll, 1.0);
        self.add_if(&mut whole, Feature::ColumnsAllUnsaid, !says_all(&self.mentions.query, at));
        Ok((whole.asked > 1).then_some(whole))
    }

    /// A "full name" is the given name and the family name, where the graph keeps them apart.
    pub(super) fn with_full_name(&self, reading: &Reading) -> Result<Option<Reading>> {
        let query = &self.mentions.query;
        let asks = |part: &&Part| {
            let start = self.mention(part).span.start;
            start > 0
                && query.text(start - 1) == "full"
                && reading.used >> (start - 1) & 1 == 0
                && is_among(query.text(start), "name names")
        };
        let Some(part) = reading.parts.iter().find(asks) else { return Ok(None) };
        let place = reading.columns.iter().position(|&column| column == Measure::of(part.node));
        let Some((place, owner)) = place.zip(part.subject) else { return Ok(None) };
        let (mut whole, moves) = (reading.clone(), self.ways.moves(&self.end(reading, owner))?);
        let mut added = Vec::new();
        for half in [Trait::Given, Trait::Family] {
            let is_half = |next: &&Move| {
                next.step.forward && self.context.outline[next.step.link].known.is(half)
            };
            let Some(&next) = moves.iter().find(is_half) else { return Ok(None) };
            let known = reading.neighbours(owner).find(|each| each.1 == next.step);
            let node = known.map_or_else(|| self.lay(&mut whole, owner, &[next]), |each| each.0);
            added.extend(Some(Measure::of(node)).filter(|own| !reading.columns.contains(own)));
        }
        whole.asked += added.len();
        whole.columns.splice(place + 1..place + 1, added);
        self.redeem(&mut whole, self.mention(part).span.start - 1);
        self.add(&mut whole, Feature::ColumnsFullName, 1.0);
        Ok(Some(whole))
    }
}
