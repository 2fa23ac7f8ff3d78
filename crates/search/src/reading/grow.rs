//! Grows trees over the outline: a beam search through the query, a mention at a time.

use super::beam::Beam;
use super::ways::End;
use super::{Part, Reader, Reading, SetId};
use crate::feature::{Feature, Features};
use crate::mention::{Anchor, Meaning, Mention};
use crate::words::class::is_among;
use pathloom_outline::{LinkId, Nature, Purpose, Step, Trait};
use pathloom_store::Result;
use std::rc::Rc;

/// A reading has at most so many nodes.
const NODES: usize = 14;
/// No way of joining a mention gains more than this.
const GAIN: f32 = 3.5;

/// The node of a mention and that of its subject, if the mention fits where it was put.
type Placed = Option<(usize, Option<usize>)>;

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
        let (is_guess, is_loose) =
            (joining.mention.has(Feature::KindGuessed), joining.mention.is_loose());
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
                    self.add_if(reading, Feature::JoinRepeatsLoosely, !is_new && is_loose);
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
    /// tree's, or a new one that some way leads to.
    fn reach(
        &self,
        joining: &mut Joining<'_>,
        end: &End,
        place: &dyn Fn(&mut Reading, usize) -> Result<Placed>,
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
    ) -> Result<Placed> {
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
        let (outline, shapes) =
            (self.context.outline, self.ways.shapes(reading.nodes[node].shapes));
        features.add_if(
            Feature::LinkToOneClass,
            outline[step.link].purpose == Purpose::Class
                && shapes.iter().all(|&shape| outline[shape].classes.len() < 2),
        );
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
    ) -> Result<Placed> {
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
                self.add_if(
                    &mut reading,
                    Feature::JoinRepeatsLoosely,
                    node.is_step_named && joining.mention.is_loose(),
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
            let is_many = before
                .neighbours(last.node)
                .any(|(_, step, _)| !self.ways.returns(step, step.reversed()));
            self.add_if(&mut reading, Feature::JoinAndAsOrOfMany, or.is_none() && is_many);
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
}
