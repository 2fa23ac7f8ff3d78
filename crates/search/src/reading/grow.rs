//! Grows trees over the outline: a beam search through the query, a mention at a time.

use super::beam::Beam;
use super::ways::{End, Move};
use super::{Part, Reader, Reading, SetId};
use crate::feature::{Feature, Features};
use crate::glossary::{Element, Grammar};
use crate::mention::{Anchor, Meaning, Mention};
use crate::words::class::is_among;
use pathloom_outline::{LinkId, Nature, Step, Trait};
use pathloom_store::Result;
use pathloom_text::english;
use std::rc::Rc;

/// A reading has at most so many nodes.
const NODES: usize = 14;
/// No way of joining a mention gains more than this.
const GAIN: f32 = 3.5;

/// A mention on its way into one reading.
struct Joining<'a> {
    before: &'a Reading,
    index: usize,
    mention: &'a Mention,
    beam: &'a mut Beam,
}

impl Reader<'_, '_> {
    /// The best trees that account for the query's words. Their operators have no operands yet.
    pub(super) fn trees(&self, width: usize) -> Result<Vec<Reading>> {
        let count = self.mentions.query.words.len();
        let mut beams: Vec<_> = (0..=count).map(|_| Beam::new(width)).collect();
        beams[0].offer(Reading::default());
        for at in 0..count {
            self.context.check()?;
            let (readings, unused) = (
                std::mem::replace(&mut beams[at], Beam::new(1)).into_best(),
                self.mentions.unused(at),
            );
            for reading in &readings {
                let mut skipped = reading.clone();
                self.add_all(&mut skipped, &unused);
                beams[at + 1].offer(skipped);
            }
            for before in &readings {
                for (index, mention) in self
                    .mentions
                    .all
                    .iter()
                    .enumerate()
                    .filter(|(_, mention)| mention.span.start == at)
                {
                    let beam = &mut beams[mention.span.end];
                    if before.score + mention.score + GAIN > beam.floor() {
                        self.join(&mut Joining { before, index, mention, beam })?;
                    }
                }
            }
        }
        let mut trees = beams.pop().map(Beam::into_best).unwrap_or_default();
        trees.retain(|tree| !tree.nodes.is_empty());
        let shared =
            trees.iter().map(|tree| self.share_object(tree)).collect::<Result<Vec<_>>>()?;
        trees.extend(shared.into_iter().flatten());
        Ok(trees)
    }

    /// In "produced and directed by Ann", the thing that fills one link fills the other too.
    fn share_object(&self, tree: &Reading) -> Result<Option<Reading>> {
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

    pub(super) fn end(&self, reading: &Reading, node: usize) -> End {
        End { shapes: reading.nodes[node].shapes, anchor: reading.nodes[node].anchor.clone() }
    }

    pub(super) fn is_value(&self, reading: &Reading, node: usize) -> bool {
        self.ways.value_type(reading.nodes[node].shapes).is_some()
    }

    /// The reading with the mention's words used, and nothing else done.
    fn begin(&self, joining: &Joining<'_>) -> Reading {
        let mut reading = joining.before.clone();
        reading.used |= joining.mention.words();
        self.add_all(&mut reading, &joining.mention.features);
        reading
    }

    fn join(&self, joining: &mut Joining<'_>) -> Result<()> {
        let ends = |link: LinkId| {
            self.context.outline[link].ends.each_ref().map(|shapes| self.ways.set(shapes))
        };
        let is_guess = joining.mention.has(Feature::KindGuessed);
        match &joining.mention.meaning {
            Meaning::Operator(_) => {
                let mut reading = self.begin(joining);
                reading.operators.push(joining.index);
                joining.beam.offer(reading);
            }
            Meaning::Kind(group) => {
                self.reach(joining, &End::of(self.ways.set(&group.shapes)), &|reading, node| {
                    if is_guess && !reading.nodes[node].groups.is_empty() {
                        return Ok(None);
                    }
                    let is_new = !reading.nodes[node].groups.contains(group);
                    reading.nodes[node].groups.extend(is_new.then(|| group.clone()));
                    self.add_if(reading, Feature::JoinRepeats, !is_new);
                    self.add_if(
                        reading,
                        Feature::JoinSecondKind,
                        is_new && reading.nodes[node].groups.len() > 1,
                    );
                    Ok(Some((node, None)))
                })?
            }
            Meaning::Thing(anchor) => {
                let end =
                    End { shapes: self.ways.set(&anchor.shapes), anchor: Some(anchor.clone()) };
                self.reach(joining, &end, &|reading, node| {
                    Ok(self.fix(reading, node, &end)?.then_some((node, None)))
                })?;
                self.fill_regardless(joining, &end)?;
                self.add_alternative(joining, anchor, None);
            }
            &Meaning::Link(link, _) => {
                self.name_again(joining, link);
                for (forward, [near, far]) in
                    [(true, ends(link)), (false, [ends(link)[1], ends(link)[0]])]
                {
                    if self.ways.value_type(near).is_none()
                        && (forward || !joining.before.nodes.is_empty())
                    {
                        let step = Step { link, forward };
                        self.reach(joining, &End::of(near), &|reading, node| {
                            self.add_link(reading, node, step, far)
                        })?;
                        if forward && self.ways.nature(far) == Nature::Helper {
                            self.reach(joining, &End::of(near), &|reading, node| {
                                self.add_relation(reading, node, step, far)
                            })?;
                        }
                    }
                }
            }
            Meaning::Value(link, anchor) => self.join_value(joining, *link, anchor)?,
        }
        Ok(())
    }

    /// Offers each reading in which `place` puts the mention on a node that can be `end`: one of the
    /// tree's, or a new one that some way leads to. `place` gives the part's node and subject.
    fn reach(
        &self,
        joining: &mut Joining<'_>,
        end: &End,
        place: &dyn Fn(&mut Reading, usize) -> Result<Option<(usize, Option<usize>)>>,
    ) -> Result<()> {
        let before = joining.before;
        if before.nodes.is_empty() {
            let mut reading = self.begin(joining);
            let node = reading.push(end.shapes, None, false);
            if let Some(placed) = place(&mut reading, node)? {
                self.finish(joining, reading, None, placed);
            }
        }
        for from in (0..before.nodes.len()).filter(|&node| !self.is_value(before, node)) {
            if let Some(shapes) = self.ways.meet(before.nodes[from].shapes, end.shapes) {
                let mut reading = self.begin(joining);
                let step = before
                    .neighbours(from)
                    .next()
                    .map(|(_, step, _)| step)
                    .filter(|_| before.nodes[from].anchor.is_none() && end.anchor.is_none());
                self.add(
                    &mut reading,
                    Feature::JoinNarrows,
                    step.map_or(0.0, |step| {
                        self.ways.share_left(before.nodes[from].shapes, shapes, step)
                    }),
                );
                reading.nodes[from].shapes = shapes;
                if let Some(placed) = place(&mut reading, from)? {
                    self.finish(joining, reading, Some(from), placed);
                }
            }
            let least = joining.beam.floor() - before.score - joining.mention.score - GAIN / 2.0;
            if least > 0.0 {
                continue;
            }
            for way in self
                .ways
                .between(&self.end(before, from), end)?
                .iter()
                .filter(|way| before.nodes.len() + way.len() < NODES)
            {
                let Some(features) =
                    self.way_features(before, from, way, end, joining.mention.span.start)?
                else {
                    continue;
                };
                if self.context.weights.score(&features) < least {
                    continue;
                }
                let mut reading = self.begin(joining);
                self.add_all(&mut reading, &features);
                let node = self.lay(&mut reading, from, way);
                if let Some(placed) = place(&mut reading, node)? {
                    self.finish(joining, reading, Some(from), placed);
                }
            }
        }
        Ok(())
    }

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
        let mut preceding =
            (0..at).rev().map(|at| query.text(at)).filter(|word| !is_among(word, "the a an"));
        let preposition = preceding.next().unwrap_or_default();
        let mut is_cued = false;
        for (place, next) in way.iter().enumerate() {
            let arrivals: Vec<_> = match place {
                0 => reading.neighbours(from).map(|(_, step, _)| step.reversed()).collect(),
                _ => vec![way[place - 1].step],
            };
            if !self.note_turn(
                reading,
                &arrivals,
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
            features.add_if(
                Feature::StepBookkeeping,
                outline[next.step.link].is_bookkeeping && !is_only,
            );
            features.add_if(Feature::StepNamed, self.ways.is_named(next.step.link));
            let is_own = place == 0 && reading.nodes[from].anchor.is_some();
            features.add(
                if is_own { Feature::StepOfThing } else { Feature::StepShare },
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
            features.add(Feature::StepOfThing, back.map_or(0.0, |back| back.share.ln().max(-6.0)));
        }
        Ok(Some(features))
    }

    /// Notes how a step turns from those that arrive at its node. Returns whether it leads anywhere.
    fn note_turn(
        &self,
        reading: &Reading,
        arrivals: &[Step],
        step: Step,
        is_listed: bool,
        features: &mut Features,
    ) -> bool {
        let is_sibling = arrivals.contains(&step.reversed());
        let is_asked = || {
            (0..self.mentions.query.words.len())
                .any(|at| english::means_another(self.mentions.query.text(at)))
        };
        features.add_if(Feature::Sibling, is_sibling && !is_listed);
        let is_first =
            reading.features.0.iter().chain(&features.0).all(|own| own.0 != Feature::SiblingAsked);
        features.add_if(Feature::SiblingAsked, is_sibling && is_first && is_asked());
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

    /// Ties a node to a named thing, unless an unnamed step at it is none of that thing's.
    fn fix(&self, reading: &mut Reading, node: usize, end: &End) -> Result<bool> {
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
    fn fill_regardless(&self, joining: &mut Joining<'_>, end: &End) -> Result<()> {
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

    /// Adds a named step from a node, to a new one whose shapes are among `far`.
    fn add_link(
        &self,
        reading: &mut Reading,
        node: usize,
        step: Step,
        far: SetId,
    ) -> Result<Option<(usize, Option<usize>)>> {
        let arrivals: Vec<_> =
            reading.neighbours(node).map(|(_, step, _)| step.reversed()).collect();
        let mut features = Features::default();
        if !self.note_turn(reading, &arrivals, step, false, &mut features) {
            return Ok(None);
        }
        let own = self.ways.find_move(&self.end(reading, node), step)?;
        let usual = self.ways.find_move(&End::of(reading.nodes[node].shapes), step)?;
        let Some(next) = own.or(usual) else { return Ok(None) };
        features.add_if(Feature::ThingLacksLink, own.is_none());
        self.add_all(reading, &features);
        let other =
            reading.push(self.ways.meet(next.to, far).unwrap_or(next.to), Some((node, step)), true);
        Ok(Some(if step.forward { (other, Some(node)) } else { (node, Some(other)) }))
    }

    /// Adds a named step to a helper, and the step from that to what it holds.
    fn add_relation(
        &self,
        reading: &mut Reading,
        node: usize,
        step: Step,
        far: SetId,
    ) -> Result<Option<(usize, Option<usize>)>> {
        let Some((helper, subject)) = self.add_link(reading, node, step, far)? else {
            return Ok(None);
        };
        let moves = self.ways.moves(&self.end(reading, helper))?;
        let contents = moves.iter().filter(|next| {
            next.step.forward && self.context.outline[next.step.link].known.is(Trait::Content)
        });
        let Some(&content) = contents.max_by(|a, b| a.share.total_cmp(&b.share)) else {
            return Ok(None);
        };
        self.add(reading, Feature::LinkReadThrough, 1.0);
        Ok(Some((reading.push(content.to, Some((helper, content.step)), true), subject)))
    }

    /// The mention names a link that the tree has, or by which one of its things was found.
    fn name_again(&self, joining: &mut Joining<'_>, link: LinkId) {
        let (before, outline) = (joining.before, self.context.outline);
        let same = outline[link].twin.unwrap_or(Step { link, forward: true });
        for (at, node) in before.nodes.iter().enumerate() {
            if let Some((up, step)) =
                node.up.filter(|up| up.1.link == link || up.1.link == same.link)
            {
                let mut reading = self.begin(joining);
                reading.nodes[at].is_step_named = true;
                self.add(
                    &mut reading,
                    if node.is_step_named { Feature::JoinRepeats } else { Feature::JoinNamesStep },
                    1.0,
                );
                let forward = step.forward == (step.link == link || same.forward);
                self.finish(
                    joining,
                    reading,
                    None,
                    if forward { (at, Some(up)) } else { (up, Some(at)) },
                );
            }
        }
    }

    fn join_value(
        &self,
        joining: &mut Joining<'_>,
        link: LinkId,
        anchor: &Rc<Anchor>,
    ) -> Result<()> {
        let (before, step) = (joining.before, Step { link, forward: true });
        let end = End { shapes: self.ways.set(&anchor.shapes), anchor: Some(anchor.clone()) };
        let Some(mut owners) = self.ways.find_move(&end, step.reversed())?.map(|back| back.to)
        else {
            return Ok(());
        };
        if anchor.filter.is_some() {
            owners = self.ways.set(&self.context.outline[link].ends[0]);
        }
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
    fn add_alternative(&self, joining: &mut Joining<'_>, anchor: &Anchor, step: Option<Step>) {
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
            or.into_iter().for_each(|at| self.redeem(&mut reading, at));
            reading.parts.push(Part { mention: joining.index, ..*last });
            joining.beam.offer(reading);
        }
    }

    /// Takes back the cost of a word that was passed over as unused.
    pub(super) fn redeem(&self, reading: &mut Reading, at: usize) {
        self.mentions
            .unused(at)
            .0
            .into_iter()
            .for_each(|(feature, amount)| self.add(reading, feature, -amount));
        reading.used |= 1 << at;
    }

    /// Adds the mention's part, with the features of where it stands, and offers the reading.
    fn finish(
        &self,
        joining: &mut Joining<'_>,
        mut reading: Reading,
        from: Option<usize>,
        (node, subject): (usize, Option<usize>),
    ) {
        let part = Part { mention: joining.index, node, subject, is_operand: false };
        let touches = |other: &Part| {
            from.is_some_and(|from| other.node == from || other.subject == Some(from))
        };
        self.add_if(
            &mut reading,
            Feature::JoinPrevious,
            joining.before.parts.last().is_some_and(touches),
        );
        self.add_if(
            &mut reading,
            Feature::JoinFirst,
            joining.before.parts.first().is_some_and(touches),
        );
        let features = self.syntax(&reading, &part, from);
        self.add_all(&mut reading, &features);
        reading.parts.push(part);
        reading.nodes[node].other_links.extend(&joining.mention.others);
        if let Some(absorbed) = self.absorb_name(&reading) {
            joining.beam.offer(absorbed);
        }
        joining.beam.offer(reading);
    }

    /// In "the name is Ann" and "Ann by name", the link only says how the thing is found.
    fn absorb_name(&self, reading: &Reading) -> Option<Reading> {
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

    /// What the order of the words says of a new part, beside the parts before it.
    fn syntax(&self, reading: &Reading, part: &Part, from: Option<usize>) -> Features {
        let (query, mention, mut features) =
            (&self.mentions.query, self.mention(part), Features::default());
        let Some(last) = reading.parts.last() else { return features };
        let earlier = self.mention(last);
        let gap = earlier.span.end..mention.span.start;
        let has = |words: &str| gap.clone().any(|at| is_among(query.text(at), words));
        let is_listed = has("and or")
            || (gap.start..=gap.end).any(|at| query.words[at].token.marks.contains(','));
        let is_beside = !is_listed
            && gap.clone().all(|at| query.content() >> at & 1 == 0 || reading.used >> at & 1 == 1)
            && gap.len() < 5;
        let grammar = |mention: &Mention| {
            if let Meaning::Link(_, grammar) = mention.meaning { Some(grammar) } else { None }
        };
        let fills = |link: &Part, other: &Part| {
            grammar(self.mention(link)).is_some() && self.is_given(other) && link.node == other.node
        };
        if fills(last, part) || fills(part, last) {
            features.add(
                if is_beside && !(has("of") && grammar(earlier) == Some(Grammar::Noun)) {
                    Feature::JoinFills
                } else {
                    Feature::JoinFillsFar
                },
                1.0,
            );
        } else {
            features.add_if(
                Feature::JoinFillsFar,
                reading.parts.iter().any(|other| fills(other, part)),
            );
        }
        let (is_link, was_link) = (grammar(mention).is_some(), grammar(earlier).is_some());
        let is_elsewhere = |link: &Part| {
            link.node != part.node
                && link.subject != Some(part.node)
                && link.subject != part.subject
        };
        features.add_if(
            Feature::JoinPassesBy,
            was_link
                && self.is_given(part)
                && is_beside
                && gap.clone().all(|at| is_among(query.text(at), "by the to is"))
                && is_elsewhere(last)
                && reading.nodes[last.node].anchor.is_none()
                && reading.route(last.node, part.node).len() > 2,
        );
        let is_owner = was_link && last.subject == Some(part.node) && has("of for")
            || is_link && part.subject == Some(last.node) && is_beside;
        features.add_if(Feature::JoinOwns, is_owner);
        features.add_if(
            Feature::JoinCoordinates,
            is_listed && is_link && was_link && part.subject == last.subject,
        );
        let is_kind = |part: &Part| matches!(self.mention(part).meaning, Meaning::Kind(_));
        let is_thing = |part: &Part| matches!(self.mention(part).meaning, Meaning::Thing(_));
        let apposes = |other: &Part| {
            other.node == part.node
                && (is_kind(other) && is_thing(part) || is_thing(other) && is_kind(part))
        };
        let is_close = apposes(last)
            && gap.clone().all(|at| {
                is_among(query.text(at), "the a of named called titled is with name")
                    || reading.used >> at & 1 == 1
            });
        let is_one =
            reading.nodes[part.node].anchor.as_ref().is_some_and(|anchor| anchor.terms.len() == 1)
                && !has("called named titled name");
        let is_plural = |other: &Part| {
            other.node == part.node && self.mention(other).has(Feature::KindByPlural)
        };
        features.add_if(
            Feature::JoinAppositionPlural,
            is_one
                && reading.parts.iter().any(apposes)
                && reading.parts.iter().chain([part]).any(is_plural),
        );
        features.add_if(
            Feature::JoinAppositionGuessed,
            is_close && earlier.has(Feature::KindGuessed) && !is_plural(last),
        );
        features.add_if(Feature::JoinApposition, is_close);
        features.add_if(Feature::JoinAppositionFar, !is_close && reading.parts.iter().any(apposes));
        if let Some(from) = from.filter(|_| is_listed && self.is_given(last) && self.is_given(part))
        {
            let steps = |to| {
                Vec::from_iter(
                    reading
                        .route(from, to)
                        .into_iter()
                        .skip(1)
                        .map(|node| reading.nodes[node].up.map(|up| up.1)),
                )
            };
            features.add_if(
                Feature::Parallel,
                from != part.node && steps(last.node) == steps(part.node),
            );
        }
        // Whether the thing after a link's name, or the one before it, should be the subject.
        let expected = match (grammar(earlier), grammar(mention)) {
            (Some(Grammar::Noun), None) => {
                (has("of") || has("by")).then(|| (last, part, has("of")))
            }
            (Some(grammar), None) => Some((last, part, (grammar == Grammar::Passive) != has("by"))),
            (None, Some(Grammar::Passive)) => Some((
                part,
                last,
                query.text(mention.span.end) == "by"
                    || mention.span.end == query.words.len()
                        && !query.words.iter().any(|word| is_among(word.text(), "did does do")),
            )),
            (None, Some(Grammar::Verb)) => Some((part, last, query.text(mention.span.end) != "by")),
            (None, Some(Grammar::Noun)) => (query.text(mention.span.end) != "of"
                && !query.words[mention.span.end - 1].lexeme.is_verb())
            .then_some((part, last, true)),
            _ => None,
        };
        if let Some((link, other, is_subject)) =
            expected.filter(|(_, other, _)| is_beside && other.subject.is_none())
        {
            let Some(subject) = link.subject else { return features };
            let is_on_subject_side = reading.route(link.node, other.node).contains(&subject);
            let is_ambiguous = self
                .ways
                .meet(reading.nodes[subject].shapes, reading.nodes[link.node].shapes)
                .is_some();
            let feature = if is_on_subject_side == is_subject {
                Feature::DirectionAgrees
            } else {
                Feature::DirectionDisagrees
            };
            features.add(feature, if is_ambiguous { 1.0 } else { 0.3 });
        }
        features
    }
}
