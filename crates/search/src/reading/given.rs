//! Joins what a query gives to a tree: named things and values.

use super::grow::Joining;
use super::ways::End;
use super::{Node, Part, Reader, Reading};
use crate::feature::Feature;
use crate::mention::{Anchor, Group, Meaning};
use crate::mention::{Operand, Operator};
use crate::words::class::is_among;
use pathloom_outline::{LinkId, Nature, Step};
use pathloom_store::Result;
use std::rc::Rc;

impl Reader<'_, '_> {
    /// In "produced and directed by Ann", the thing that fills one link fills the other too.
    pub(super) fn share_object(&self, tree: &Reading) -> Result<Option<Reading>> {
        let is_link = |part: &Part| {
            matches!(self.mention(part).meaning, Meaning::Link(..))
                && !self.is_value(tree, part.node)
        };
        for pair in tree
            .parts
            .windows(2)
            .filter(|pair| pair.iter().all(is_link) && pair[0].subject == pair[1].subject)
        {
            let mut gap = self.mention(&pair[0]).span.end..self.mention(&pair[1]).span.start;
            let (filled, open) = if tree.nodes[pair[0].node].anchor.is_some() {
                (pair[0].node, pair[1].node)
            } else {
                (pair[1].node, pair[0].node)
            };
            if (gap.is_empty() || gap.any(|at| self.mentions.query.text(at) == "and"))
                && tree.nodes[filled].anchor.is_some()
                && tree.is_leaf(open)
            {
                let mut shared = tree.clone();
                self.add(&mut shared, Feature::JoinSharesObject, 1.0);
                return Ok(self.fix(&mut shared, open, &self.end(tree, filled))?.then_some(shared));
            }
        }
        Ok(None)
    }

    /// Ties a node to a named thing, unless an unnamed step at it is none of that thing's.
    pub(super) fn fix(&self, reading: &mut Reading, node: usize, end: &End) -> Result<bool> {
        if reading.nodes[node].anchor.is_some() {
            return Ok(false);
        }
        reading.nodes[node].anchor.clone_from(&end.anchor);
        for (other, step, is_named) in Vec::from_iter(reading.neighbours(node)) {
            let own = self.ways.find_move(end, step)?;
            let shapes = own.and_then(|own| {
                if self.is_value(reading, other) {
                    Some(reading.nodes[other].shapes)
                } else {
                    self.ways.meet(own.to, reading.nodes[other].shapes)
                }
            });
            match shapes {
                Some(shapes) => reading.nodes[other].shapes = shapes,
                None if is_named => self.add(reading, Feature::ThingLacksLink, 1.0),
                None => return Ok(false),
            }
        }
        Ok(true)
    }

    /// In "directed by Ann", Ann is the director even if no one like her is. The answer is then none.
    pub(super) fn fill_regardless(&self, joining: &mut Joining<'_>, end: &End) -> Result<()> {
        let (before, query) = (joining.before, &self.mentions.query);
        let Some(last) = before.parts.last() else { return Ok(()) };
        let (link, node) = (self.mention(last), &before.nodes[last.node]);
        let mut gap = link.span.end..joining.mention.span.start;
        let is_open = matches!(link.meaning, Meaning::Link(..))
            && before.is_leaf(last.node)
            && self.ways.nature(node.shapes) == Nature::Thing
            && self.ways.meet(node.shapes, end.shapes).is_none();
        if is_open && !gap.is_empty() && gap.all(|at| query.text(at) == "by") {
            let mut reading = self.begin(joining);
            reading.nodes[last.node].shapes = end.shapes;
            self.add(&mut reading, Feature::KindLacksLink, 1.0);
            if self.fix(&mut reading, last.node, end)? {
                self.finish(joining, reading, Some(last.node), (last.node, None));
            }
        }
        Ok(())
    }

    /// In "is Psycho longer than Vertigo", the second thing only lends its value to the first's node.
    pub(super) fn set_beside(&self, joining: &mut Joining<'_>, end: &End) {
        let (before, start) = (joining.before, joining.mention.span.start);
        let compares =
            before.operators.last().map(|&index| &self.mentions.all[index]).is_some_and(|own| {
                matches!(own.meaning, Meaning::Operator(Operator::Compare(_, Operand::Next, _)))
                    && self.mentions.query.are_function_words(&(own.span.end..start))
            });
        let is_alike = |node: &Node| {
            node.anchor.is_some() && self.ways.meet(node.shapes, end.shapes).is_some()
        };
        if let Some(node) = before.nodes.iter().position(is_alike).filter(|_| compares) {
            let mut reading = self.begin(joining);
            reading.parts.push(Part {
                mention: joining.index,
                node,
                subject: None,
                is_operand: true,
            });
            self.add(&mut reading, Feature::ComparedWithThing, 1.0);
            joining.beam.offer(reading);
        }
    }

    /// "Is Vertigo a person" asks about a kind that nothing like the thing has. The answer is no.
    pub(super) fn apply_regardless(&self, joining: &mut Joining<'_>, group: &Rc<Group>) {
        let before = joining.before;
        let Some(last) = before.parts.last().filter(|last| self.is_said_of(last, joining.mention))
        else {
            return;
        };
        if group.link.is_some()
            && self
                .ways
                .meet(before.nodes[last.node].shapes, self.ways.set(&group.shapes))
                .is_none()
        {
            let mut reading = self.begin(joining);
            reading.nodes[last.node].groups.push(group.clone());
            self.add(&mut reading, Feature::KindLacksLink, 1.0);
            self.finish(joining, reading, Some(last.node), (last.node, None));
        }
    }

    pub(super) fn join_value(
        &self,
        joining: &mut Joining<'_>,
        link: LinkId,
        anchor: &Rc<Anchor>,
    ) -> Result<()> {
        let (before, step) = (joining.before, Step { link, forward: true });
        let end = End { shapes: self.ways.set(&anchor.shapes), anchor: Some(anchor.clone()) };
        let owners = match self.ways.find_move(&end, step.reversed())? {
            _ if anchor.filter.is_some() || joining.mention.has(Feature::ValueOfNamesake) => {
                self.ways.set(&self.context.outline[link].ends[0])
            }
            Some(back) => back.to,
            None => return Ok(()),
        };
        for (at, node) in before.nodes.iter().enumerate().filter(|(_, node)| node.anchor.is_none())
        {
            let owner = node
                .up
                .filter(|up| up.1 == step)
                .and_then(|(up, _)| Some((up, self.ways.meet(before.nodes[up].shapes, owners)?)));
            if let Some((owner, shapes)) = owner {
                let mut reading = self.begin(joining);
                (reading.nodes[owner].shapes, reading.nodes[at].anchor) =
                    (shapes, Some(anchor.clone()));
                self.finish(joining, reading, Some(at), (at, Some(owner)));
            }
        }
        let is_same = |node: &&Node| {
            node.up.is_some_and(|up| up.1 == step)
                && node.anchor.as_ref().is_some_and(|own| own.terms == anchor.terms)
        };
        // "Female (sex is F)" says one thing twice.
        if let Some(at) = before.nodes.iter().position(|node| is_same(&node)) {
            let mut reading = self.begin(joining);
            self.add(&mut reading, Feature::JoinRepeats, 1.0);
            self.finish(joining, reading, Some(at), (at, before.nodes[at].up.map(|up| up.0)));
        }
        self.add_alternative(joining, anchor, Some(step));
        self.reach(joining, &End::of(owners), &|reading, owner| {
            let is_repeated = reading
                .neighbours(owner)
                .any(|(other, own, _)| own == step && reading.nodes[other].anchor.is_some());
            let is_single = self.ways.returns(step.reversed(), step);
            let node = reading.push(end.shapes, Some((owner, step)), false);
            reading.nodes[node].anchor = Some(anchor.clone());
            Ok((!(is_repeated && is_single) || anchor.part.is_some())
                .then_some((node, Some(owner))))
        })
    }

    /// After "or", "and" or a comma, the node of an earlier thing or value may take this one too.
    pub(super) fn add_alternative(
        &self,
        joining: &mut Joining<'_>,
        anchor: &Anchor,
        step: Option<Step>,
    ) {
        let (before, query) = (joining.before, &self.mentions.query);
        let Some(last) = before.parts.iter().rev().find(|part| self.is_given(part)) else { return };
        let (node, gap) =
            (&before.nodes[last.node], self.mention(last).span.end..joining.mention.span.start);
        let or = gap.clone().find(|&at| is_among(query.text(at), "or nor oder ou o"));
        let is_listed = gap.clone().any(|at| query.text(at) == "and")
            || query.words[gap.end].token.marks.contains(',');
        let is_alike = match step {
            Some(step) => node.up.is_some_and(|up| up.1 == step),
            None => self.ways.meet(node.shapes, self.ways.set(&anchor.shapes)).is_some(),
        };
        let both = node
            .anchor
            .as_ref()
            .filter(|_| is_alike && (or.is_some() || is_listed))
            .and_then(|own| own.or(anchor));
        // The word is then no operator of its own.
        let as_operator = before
            .operators
            .iter()
            .copied()
            .find(|&index| or == Some(self.mentions.all[index].span.start));
        if let Some(both) =
            both.filter(|_| as_operator.is_some() || or.is_none_or(|at| before.used >> at & 1 == 0))
        {
            let mut reading = self.begin(joining);
            reading = as_operator.map_or(reading.clone(), |index| self.without(&reading, index));
            (reading.nodes[last.node].shapes, reading.nodes[last.node].anchor) =
                (self.ways.set(&both.shapes), Some(Rc::new(both)));
            self.add(
                &mut reading,
                if or.is_some() { Feature::JoinOr } else { Feature::JoinAndAsOr },
                1.0,
            );
            let is_many = before
                .neighbours(last.node)
                .any(|(_, step, _)| !self.ways.returns(step, step.reversed()));
            self.add_if(&mut reading, Feature::JoinAndAsOrOfMany, or.is_none() && is_many);
            or.into_iter().for_each(|at| self.redeem(&mut reading, at));
            reading.parts.push(Part { mention: joining.index, ..*last });
            joining.beam.offer(reading);
        }
    }

    /// In "the name is Ann" and "Ann by name", the link only says how the thing is found.
    pub(super) fn absorb_name(&self, reading: &Reading) -> Option<Reading> {
        let [.., first, second] = reading.parts[..] else { return None };
        let (naming, thing) =
            if self.is_given(&second) { (first, second) } else { (second, first) };
        let (&Meaning::Link(link, _), Meaning::Thing(anchor)) =
            (&self.mention(&naming).meaning, &self.mention(&thing).meaning)
        else {
            return None;
        };
        let predicate = self.context.outline[link].link.predicate;
        let is_name = anchor.names.iter().any(|name| name.predicates[0] == predicate)
            || anchor.terms.is_empty() && self.is_value(reading, naming.node);
        let is_spare = naming.node + 1 == reading.nodes.len()
            && reading.parts.iter().filter(|part| part.node == naming.node).count() == 1;
        if !(is_name && is_spare && naming.subject == Some(thing.node)) {
            return None;
        }
        let mut absorbed = reading.clone();
        absorbed.nodes.pop();
        absorbed.parts.retain(|part| part.node != naming.node);
        self.add(&mut absorbed, Feature::JoinNamesName, 1.0);
        Some(absorbed)
    }
}
