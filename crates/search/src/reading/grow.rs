//! Grows trees over the outline: a beam search through the query, a mention at a time.

use super::beam::Beam;
use super::ways::End;
use super::{Part, Reader, Reading, SetId};
use crate::feature::{Feature, Features};
use crate::mention::{Meaning, Mention};
use crate::words::query::members;
use pathloom_outline::{LinkId, Nature, Purpose, ShapeId, Step, Trait};
use pathloom_store::Result;

/// A reading has at most so many nodes.
const NODES: usize = 14;
/// No way of joining a mention gains more than this.
const GAIN: f32 = 3.5;

/// The node of a mention and that of its subject, if the mention fits where it was put.
type Placed = Option<(usize, Option<usize>)>;

/// A mention on its way into one reading.
pub(super) struct Joining<'a> {
    pub(super) before: &'a Reading,
    pub(super) index: usize,
    pub(super) mention: &'a Mention,
    pub(super) beam: &'a mut Beam,
}

impl Reader<'_, '_> {
    /// The best trees that account for the query's words. Their operators have no operands yet.
    pub(super) fn trees(&self, width: usize) -> Result<Vec<Reading>> {
        let count = self.mentions.query.words.len();
        // The readings of the words before each place.
        let mut best = vec![vec![Reading::default()]];
        for end in 1..=count {
            self.context.check()?;
            let (mut beam, unused) = (Beam::new(width), self.mentions.unused(end - 1));
            for reading in &best[end - 1] {
                let mut skipped = reading.clone();
                self.add_all(&mut skipped, &unused);
                beam.offer(skipped);
            }
            let mentions = self.mentions.all.iter().enumerate().filter(|own| own.1.span.end == end);
            let mut joins = Vec::from_iter(mentions.flat_map(|(index, mention)| {
                best[mention.span.start]
                    .iter()
                    .map(move |before| (before.score + mention.score, before, index, mention))
            }));
            // The likeliest go first, so that the beam's floor soon rules the others out.
            joins.sort_by(|a, b| b.0.total_cmp(&a.0));
            for (promise, before, index, mention) in joins {
                if promise + GAIN <= beam.floor() {
                    break;
                }
                self.join(&mut Joining { before, index, mention, beam: &mut beam })?;
            }
            best.push(beam.into_best());
        }
        let mut trees = best.pop().unwrap_or_default();
        trees.retain(|tree| !tree.nodes.is_empty());
        let shared =
            trees.iter().map(|tree| self.share_object(tree)).collect::<Result<Vec<_>>>()?;
        trees.extend(shared.into_iter().flatten());
        Ok(trees)
    }

    pub(super) fn end(&self, reading: &Reading, node: usize) -> End {
        End { shapes: reading.nodes[node].shapes, anchor: reading.nodes[node].anchor.clone() }
    }

    pub(crate) fn is_value(&self, reading: &Reading, node: usize) -> bool {
        self.ways.value_type(reading.nodes[node].shapes).is_some()
    }

    /// The reading with the mention's words used, and nothing else done.
    pub(super) fn begin(&self, joining: &Joining<'_>) -> Reading {
        let mut reading = joining.before.clone();
        reading.used |= joining.mention.words();
        self.add_all(&mut reading, &joining.mention.features);
        reading
    }

    fn join(&self, joining: &mut Joining<'_>) -> Result<()> {
        let ends = |link: LinkId| {
            self.context.outline[link].ends.each_ref().map(|shapes| self.ways.set(shapes))
        };
        let (is_guess, is_loose) = (
            joining.mention.has(Feature::KindGuessed) || joining.mention.has(Feature::WordFaint),
            joining.mention.is_loose(),
        );
        match &joining.mention.meaning {
            Meaning::Operator(_) if joining.before.used & joining.mention.lead != 0 => {}
            Meaning::Operator(_) => {
                let mut reading = self.begin(joining);
                members(joining.mention.lead).for_each(|at| self.redeem(&mut reading, at));
                reading.operators.push(joining.index);
                joining.beam.offer(reading);
            }
            Meaning::Kind(group) => {
                self.apply_regardless(joining, group);
                let is_fresh = !self.mentions.is_repeated(joining.mention.span.end - 1);
                let (known, namesakes) =
                    (joining.before.nodes.len(), self.links_to(joining.mention, &group.shapes));
                self.reach(joining, &End::of(self.ways.set(&group.shapes)), &|reading, node| {
                    if is_guess && !reading.nodes[node].groups.is_empty() {
                        return Ok(None);
                    }
                    if let Some((_, step)) =
                        reading.nodes[node].up.filter(|_| node >= known && !namesakes.is_empty())
                    {
                        let is_own = step.forward && namesakes.contains(&step.link);
                        self.add(
                            reading,
                            if is_own { Feature::JoinByOwnLink } else { Feature::JoinPastOwnLink },
                            1.0,
                        );
                    }
                    let is_new = !reading.nodes[node].groups.contains(group);
                    reading.nodes[node].groups.extend(is_new.then(|| group.clone()));
                    self.add_if(reading, Feature::JoinRepeatsKind, !is_new);
                    self.add_if(reading, Feature::JoinRepeatsByOtherWord, !is_new && is_fresh);
                    self.add_if(reading, Feature::JoinRepeatsLoosely, !is_new && is_loose);
                    let is_second = is_new && reading.nodes[node].groups.len() > 1;
                    self.add_if(reading, Feature::JoinSecondKind, is_second);
                    self.add_if(reading, Feature::JoinSecondKindLoosely, is_second && is_loose);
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
                self.set_beside(joining, &end);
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

    /// The links to a kind that its words name as well: "artist" is a kind, and a work's relation.
    fn links_to(&self, kind: &Mention, shapes: &[ShapeId]) -> Vec<LinkId> {
        let alike = self.mentions.all.iter().filter(|own| {
            own.span == kind.span
                && own.has(Feature::WordSame)
                && !own.has(Feature::NameWordMissing)
        });
        let links = alike.filter_map(|own| {
            if let Meaning::Link(link, _) = own.meaning { Some(link) } else { None }
        });
        links
            .filter(|&link| {
                self.context.outline[link].ends[1].iter().any(|end| shapes.contains(end))
            })
            .collect()
    }

    /// Offers each reading in which `place` puts the mention on a node that can be `end`: one of the
    /// tree's, or a new one that some way leads to.
    pub(super) fn reach(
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
        if joining.mention.has(Feature::WordFaint) {
            return;
        }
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
                let is_fresh = !self.mentions.is_repeated(joining.mention.span.end - 1);
                self.add_if(
                    &mut reading,
                    Feature::JoinRepeatsByOtherWord,
                    node.is_step_named && is_fresh,
                );
                let is_listed = self.mentions.query.continues_list(joining.mention.span.start);
                self.add_if(
                    &mut reading,
                    Feature::JoinRepeatsInList,
                    node.is_step_named && is_listed,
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
    pub(super) fn finish(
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
}
