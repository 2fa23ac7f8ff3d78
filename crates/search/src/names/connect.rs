//! Finds the things that some names stand for, and joins them.

use super::ranking::Ranking;
use super::{Names, Seed, Tree, owner, seed};
use crate::feature::Feature;
use crate::join::{Goal, join};
use crate::mention::Mentions;
use crate::words::phrase::{Hits, Scope, hits};
use crate::words::probe::is_plausible;
use crate::{Context, cost};
use foldhash::HashMap;
use pathloom_outline::{Nature, ValueType};
use pathloom_store::Result;

/// The edges, cells and meetings that the joins of one query may look at.
const JOIN_BUDGET: i64 = 36_000;
/// The most texts of one phrase that are joined.
const JOINED_HITS: usize = 300;
/// The texts of a lone name that are read, however few answers are wanted.
const LOOKUP_HITS: usize = 14;
/// The connections that are looked for, however few answers are wanted.
const TREES: usize = 10;

/// Which of a phrase's matches become seeds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reach {
    /// All, and there is nothing to join them to.
    Alone,
    /// Only the best, for a join.
    WholeNames,
    /// All, for a join.
    AllTexts,
}

/// Joins the names of one query, within one budget.
pub(crate) struct Connector<'a, 'b> {
    context: &'a Context<'b>,
    mentions: &'a Mentions,
    limit: usize,
    /// Each phrase's seeds, and whether it has more, once they are needed.
    seeds: HashMap<(usize, Reach), (Vec<Seed>, bool)>,
    budget: i64,
}

impl<'a, 'b> Connector<'a, 'b> {
    pub(crate) fn new(context: &'a Context<'b>, mentions: &'a Mentions, limit: usize) -> Self {
        let limit = limit.max(TREES);
        Self {
            context,
            mentions,
            limit,
            seeds: HashMap::default(),
            budget: JOIN_BUDGET * limit.div_ceil(25) as i64,
        }
    }

    /// Finds a reading's trees, and adds the features of the best. `glance` spends little on it.
    pub(crate) fn connect(&mut self, names: &mut Names, glance: bool) -> Result<()> {
        let (trees, is_truncated) = self.context.apart(|| self.trees(&names.phrases, glance));
        let window = if names.phrases.len() == 1 { cost::LOOKUP_WINDOW } else { cost::WINDOW };
        let mut ranking = Ranking::new(self.limit.max(LOOKUP_HITS), window);
        for mut tree in trees? {
            if ranking.has_room_for(&tree) {
                owner::complete(self.context, &mut tree)?;
                ranking.offer(self.context, tree)?;
            }
        }
        (names.trees, names.is_truncated) = (ranking.into_trees(), is_truncated);
        if let Some(best) = names.trees.first() {
            let flaws: f32 = best.seeds.iter().map(|seed| seed.cost).sum();
            let least = |phrase: &usize| {
                let own = self
                    .seeds
                    .iter()
                    .filter(|(key, _)| key.0 == *phrase)
                    .filter_map(|(_, seeds)| seeds.0.first());
                own.map(|seed| seed.cost).fold(f32::INFINITY, f32::min)
            };
            names.features.add(
                Feature::NamesFlaws,
                (flaws - names.phrases.iter().map(least).sum::<f32>()).max(0.0),
            );
            let outline = self.context.outline;
            let is_named = |node| best.seeds.iter().any(|seed| seed.node == node);
            for &node in &best.nodes {
                let shape = outline.shape_of(self.context.graph, node)?;
                if outline[shape].nature != Nature::Helper {
                    continue;
                }
                let names_beside =
                    best.edges_at(node).filter(|edge| is_named(edge.s) || is_named(edge.o));
                let mut values = outline[shape].transitions.iter().map(|each| each.to.value_type());
                let is_measure =
                    names_beside.count() > 1 && values.any(|own| own == Some(ValueType::Number));
                let is_held =
                    best.seeds.len() == 2 && best.edges.len() < 3 && !outline.is_link_row(shape);
                names.features.add_if(Feature::NamesAtMeasure, is_measure);
                names.features.add_if(Feature::NamesAtHelper, is_held);
            }
            names.features.add(Feature::NamesDistance, best.cost - flaws);
        }
        Ok(())
    }

    /// Whole names go first, and if they are closely connected, the longer texts that contain them
    /// are not tried.
    fn trees(&mut self, phrases: &[usize], glance: bool) -> Result<Vec<Tree>> {
        if let [only] = phrases {
            return Ok(self.seeds_of(*only, Reach::Alone)?.into_iter().map(Tree::lone).collect());
        }
        let goal = Goal {
            count: self.limit + 2,
            ceiling: cost::FARTHEST * (phrases.len() - 1) as f32,
            window: cost::WINDOW,
        };
        let mut trees = self.join(phrases, goal, Reach::WholeNames, glance)?;
        if !trees.first().is_some_and(Tree::is_close)
            && phrases.iter().any(|&phrase| self.is_name(phrase))
        {
            let ceiling = trees.first().map_or(goal.ceiling, |best| best.cost);
            trees.extend(self.join(phrases, Goal { ceiling, ..goal }, Reach::AllTexts, glance)?);
            trees.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        }
        Ok(trees)
    }

    /// Whether a phrase has several words, and is the whole of some text.
    fn is_name(&self, phrase: usize) -> bool {
        let (span, hits) = &self.mentions.probes[phrase];
        span.len() > 1 && hits[0].whole
    }

    /// One join, with a share of the budget that is left.
    fn join(
        &mut self,
        phrases: &[usize],
        goal: Goal,
        reach: Reach,
        glance: bool,
    ) -> Result<Vec<Tree>> {
        if self.budget < JOIN_BUDGET / 20 {
            self.context.truncate_if(true);
            return Ok(Vec::new());
        }
        let groups = phrases.iter().map(|&phrase| {
            self.seeds_of(phrase, if self.is_name(phrase) { reach } else { Reach::AllTexts })
        });
        let groups = groups.collect::<Result<Vec<_>>>()?;
        let mut budget = if glance { 0 } else { self.budget * 3 / 5 }.max(JOIN_BUDGET / 20);
        self.budget -= budget + 200;
        let trees = join(self.context, &groups, goal, &mut budget)?;
        self.budget += budget;
        Ok(trees)
    }

    fn seeds_of(&mut self, phrase: usize, reach: Reach) -> Result<Vec<Seed>> {
        if !self.seeds.contains_key(&(phrase, reach)) {
            let (query, span) = (&self.mentions.query, &self.mentions.probes[phrase].0);
            let most =
                if reach == Reach::Alone { LOOKUP_HITS.max(self.limit + 4) } else { JOINED_HITS };
            let scope =
                if reach == Reach::WholeNames { Scope::best(most) } else { Scope::good(most) };
            let Hits { hits: mut found, more, .. } =
                hits(self.context, query, span.clone(), scope)?;
            found.retain(|hit| is_plausible(query, span.clone(), hit));
            found.truncate(2 * most);
            self.budget -= 8 * found.len() as i64;
            let seeds = seed::seeds(self.context, &found, reach != Reach::Alone)?;
            // A whole name's things are all found, however many longer texts have its words.
            let is_cut = more
                && (reach != Reach::Alone
                    || found.last().is_some_and(|last| last.whole)
                    || !found.first().is_some_and(|first| first.whole));
            self.seeds.insert((phrase, reach), (seeds, is_cut));
        }
        let (seeds, more) = &self.seeds[&(phrase, reach)];
        self.context.truncate_if(*more);
        Ok(seeds.clone())
    }
}
