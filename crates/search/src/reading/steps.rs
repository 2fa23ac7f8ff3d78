//! Scores the steps that join a mention to a tree, and that no word names.

use super::ways::{End, Move};
use super::{Reader, Reading};
use crate::feature::{Feature, Features};
use crate::glossary::Element;
use crate::words::query::members;
use pathloom_outline::{Nature, Step, Trait};
use pathloom_store::Result;

/// The feature for a step's share of a named thing's edges.
pub(super) fn own_share(step: Step) -> Feature {
    if step.forward { Feature::StepFromThing } else { Feature::StepToThing }
}

impl Reader<'_, '_> {
    /// Adds the nodes of a way, and returns the last.
    pub(super) fn lay(&self, reading: &mut Reading, from: usize, way: &[Move]) -> usize {
        way.iter().fold(from, |up, next| reading.push(next.to, Some((up, next.step)), false))
    }

    /// The features of the steps of a way that no word names, unless it only leads back.
    pub(super) fn way_features(
        &self,
        reading: &Reading,
        from: usize,
        way: &[Move],
        end: &End,
        at: usize,
    ) -> Result<Option<Features>> {
        let (outline, query, mut features) =
            (self.context.outline, &self.mentions.query, Features::default());
        let mut preceding = (0..at)
            .rev()
            .map(|at| query.text(at))
            .filter(|&word| !matches!(word, "the" | "a" | "an"));
        let preposition = preceding.next().unwrap_or_default();
        let first_arrivals = Vec::from_iter(reading.neighbours(from).map(|own| own.1.reversed()));
        let mut is_cued = false;
        for (place, next) in way.iter().enumerate() {
            let arrivals = match place {
                0 => &first_arrivals[..],
                _ => std::slice::from_ref(&way[place - 1].step),
            };
            if !self.note_turn(
                reading,
                arrivals,
                next.step,
                place == 0 && preposition == "and",
                &mut features,
            ) {
                return Ok(None);
            }
            let is_helper = self.ways.nature(next.to) == Nature::Helper;
            features.add(if is_helper { Feature::StepToHelper } else { Feature::Step }, 1.0);
            // A named thing that has nothing but bookkeeping can only be meant by that.
            let named = [
                (place == 0).then(|| self.end(reading, from)),
                (place + 1 == way.len()).then(|| end.clone()),
            ];
            let mut is_only = false;
            for end in named
                .iter()
                .flatten()
                .filter(|end| end.anchor.is_some() && outline[next.step.link].is_bookkeeping)
            {
                is_only |= self.ways.moves(end)?.iter().all(|own| {
                    own.step.forward
                        || outline[own.step.link].is_bookkeeping
                        || outline[own.step.link].twin.is_some()
                });
            }
            let is_given = place + 1 == way.len() && end.anchor.is_some() && next.step.forward;
            features.add_if(
                if is_given { Feature::StepBookkeepingToGiven } else { Feature::StepBookkeeping },
                outline[next.step.link].is_bookkeeping && !is_only,
            );
            features.add_if(
                Feature::StepToName,
                is_helper && outline[next.step.link].purpose.is_naming(),
            );
            let is_to_one = next.step.forward && self.ways.returns(next.step.reversed(), next.step);
            features.add_if(Feature::StepToOne, is_to_one);
            features.add_if(
                Feature::StepOneToOne,
                self.ways.returns(next.step, next.step.reversed())
                    && self.ways.returns(next.step.reversed(), next.step),
            );
            features.add_if(Feature::StepNamed, self.ways.is_named(next.step.link));
            let is_own = place == 0 && reading.nodes[from].anchor.is_some();
            features.add(
                if is_own { own_share(next.step) } else { Feature::StepShare },
                next.share.ln().max(-6.0),
            );
            is_cued |= self
                .context
                .glossary
                .gist(Element::Link(next.step.link))
                .prepositions
                .iter()
                .any(|own| own == preposition && own != "of");
        }
        features.add_if(Feature::StepPreposition, is_cued);
        if let (Some(last), None) = (way.last(), &end.anchor) {
            let before = way
                .iter()
                .rev()
                .nth(1)
                .map_or(self.end(reading, from), |before| End::of(before.to));
            let all = self.ways.find_move(&before, last.step)?.map_or(last.to, |all| all.to);
            features.add(
                Feature::JoinNarrows,
                self.ways.share_left(all, last.to, last.step.reversed()),
            );
        }
        if let (Some(last), Some(_)) = (way.last(), &end.anchor) {
            let back = self.ways.find_move(end, last.step.reversed())?;
            features.add(
                own_share(last.step.reversed()),
                back.map_or(0.0, |back| back.share.ln().max(-6.0)),
            );
        }
        Ok(Some(features))
    }

    /// Notes how a step turns from those that arrive at its node. Returns whether it leads anywhere.
    pub(super) fn note_turn(
        &self,
        reading: &Reading,
        arrivals: &[Step],
        step: Step,
        is_listed: bool,
        features: &mut Features,
    ) -> bool {
        let is_sibling = arrivals.contains(&step.reversed());
        let is_operator = |at: usize| {
            reading.operators.iter().any(|&index| self.mentions.all[index].span.start == at)
        };
        let is_asked = || members(self.another).any(|at| !is_operator(at));
        features.add_if(Feature::Sibling, is_sibling && !is_listed);
        let is_first =
            || !reading.features.has(Feature::SiblingAsked) && !features.has(Feature::SiblingAsked);
        let is_wanted = is_sibling && is_asked() && is_first();
        features.add_if(Feature::SiblingAsked, is_wanted);
        features.add_if(
            Feature::LinkChained,
            arrivals.contains(&step) && !self.context.outline[step.link].known.is(Trait::Broader),
        );
        features.add_if(
            Feature::SharedTarget,
            !is_sibling && !step.forward && arrivals.iter().any(|arrival| arrival.forward),
        );
        !arrivals.iter().any(|&arrival| self.ways.returns(arrival, step))
    }
}
