//! Tries a query's readings, likeliest first, until no other can give a better answer.

use crate::extend::Extender;
use crate::join::{Goal, join};
use crate::probe::is_plausible;
use crate::query::words_in;
use crate::ranking::{Candidate, Ranking};
use crate::reading::{Analysis, Reading};
use crate::{Answer, Context, Seed, Tree, answer, cost, phrase, seed};
use foldhash::HashMap;
use pathloom_store::{Order, Result};

/// The edges, cells and meetings that the joins of one query may look at.
const JOIN_BUDGET: i64 = 36_000;
/// The same, for extending trees.
const EXTEND_BUDGET: i64 = 45_000;
/// Trees are extended in rounds with ever longer detours, so that near answers set the bar first.
const DETOURS: [usize; 3] = [0, 1, 3];
/// The most texts of one phrase that are joined.
const JOINED_HITS: usize = 300;
/// Joins look this much further when more words may favour a costlier tree.
const SLACK: f32 = 1.5;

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

struct Search<'a, 'b> {
    context: &'a Context<'b>,
    analysis: &'a Analysis,
    limit: usize,
    ranking: Ranking,
    /// Each phrase's seeds for joining, once they are needed.
    seeds: HashMap<(usize, Reach), Vec<Seed>>,
    /// The whole query is one phrase.
    is_lookup: bool,
    /// The query is whole names that are closely connected, so there is no need to take them apart.
    names_meet: bool,
    join_budget: i64,
    extend_budget: i64,
}

/// The best `limit` answers to `text`. With `complete`, its last word may be half typed.
pub fn search(
    context: &Context<'_>,
    text: &str,
    limit: usize,
    complete: bool,
) -> Result<Vec<Answer>> {
    if limit == 0 {
        return Ok(Vec::new());
    }
    let analysis = &Analysis::of(context, text, complete)?;
    let readings = analysis.readings();
    let is_lookup = readings.first().is_some_and(|best| {
        best.phrases.len() == 1 && analysis.free(&best.phrases) & analysis.query.content() == 0
    });
    let ranking = Ranking::new(limit, if is_lookup { cost::LOOKUP_WINDOW } else { cost::WINDOW });
    let (seeds, scale) = (HashMap::default(), limit.div_ceil(25) as i64);
    let (join_budget, extend_budget) = (JOIN_BUDGET * scale, EXTEND_BUDGET * scale);
    let mut search = Search {
        context,
        analysis,
        limit,
        ranking,
        seeds,
        is_lookup,
        names_meet: false,
        join_budget,
        extend_budget,
    };
    for reading in &readings {
        if reading.best <= search.ranking.floor() {
            break;
        }
        if !search.names_meet || analysis.has_only_names(reading) {
            search.read(reading)?;
        }
    }
    search.read_schema_alone()?;
    answer::present(context, analysis, search.ranking.into_candidates())
}

impl Search<'_, '_> {
    /// A phrase's seeds from about `hits` texts, and whether it has more.
    fn seeds_of(&mut self, index: usize, hits: usize, reach: Reach) -> Result<(Vec<Seed>, bool)> {
        let (phrase, query) = (&self.analysis.phrases[index], &self.analysis.query);
        let find = if reach == Reach::WholeNames { phrase::best_hits } else { phrase::hits };
        let (found, more) = find(self.context, query, phrase.span.clone(), hits)?;
        let found = found.into_iter().filter(|hit| is_plausible(query, phrase.span.clone(), hit));
        let found: Vec<_> = found.filter_map(|hit| phrase.admit(hit)).take(2 * hits).collect();
        self.join_budget -= 8 * found.len() as i64;
        Ok((seed::seeds(self.context, &found, reach != Reach::Alone)?, more))
    }

    fn read(&mut self, reading: &Reading) -> Result<()> {
        let phrases: Vec<_> =
            reading.phrases.iter().map(|&at| &self.analysis.phrases[at]).collect();
        let (free, worth) = (
            self.analysis.free(&reading.phrases),
            phrases.iter().map(|phrase| phrase.worth).sum::<f32>(),
        );
        let promise = self.analysis.promise(free);
        let (ceiling, extensible) = (worth + promise - self.ranking.floor(), promise > 0.0);
        let trees: Vec<_> = match reading.phrases[..] {
            [only] => {
                let hits = if extensible { JOINED_HITS / 3 } else { 0 }.max(self.limit + 4);
                self.seeds_of(only, hits, Reach::Alone)?.0.into_iter().map(Tree::lone).collect()
            }
            _ if self.is_lookup => {
                self.context.without_truncating(|| self.join(reading, ceiling, extensible))?
            }
            _ => self.join(reading, ceiling, extensible)?,
        };
        self.names_meet |= phrases.len() > 1
            && free & self.analysis.query.content() == 0
            && self.analysis.has_only_names(reading)
            && trees.first().is_some_and(Tree::is_close);
        let anchor = phrases
            .iter()
            .max_by(|a, b| a.best.total_cmp(&b.best))
            .map_or(0, |best| best.span.start.midpoint(best.span.end - 1));
        let phrases: Vec<_> = phrases.iter().map(|phrase| words_in(&phrase.span)).collect();
        self.extend(trees, anchor, |tree| {
            let (named, classes, parallels) = Default::default();
            Candidate {
                score: worth - tree.cost,
                tree,
                phrases: phrases.clone(),
                named,
                classes,
                parallels,
                free,
                tip: None,
            }
        })
    }

    /// Joins a reading's phrases. Whole names go first, and if they are closely connected, the
    /// longer texts that contain them are not tried.
    fn join(&mut self, reading: &Reading, ceiling: f32, extensible: bool) -> Result<Vec<Tree>> {
        let (count, window) = if extensible {
            (4 * self.limit + 20, cost::WINDOW + SLACK)
        } else {
            (self.limit + 2, cost::WINDOW)
        };
        let goal = Goal { count, ceiling, window, edges_matter: extensible };
        let mut trees = self.join_within(reading, goal, Reach::WholeNames)?;
        if !trees.first().is_some_and(Tree::is_close)
            && reading.phrases.iter().any(|&at| self.analysis.phrases[at].is_name)
        {
            let ceiling = trees.first().map_or(ceiling, |best| best.cost.min(ceiling));
            trees.extend(self.join_within(reading, Goal { ceiling, ..goal }, Reach::AllTexts)?);
            trees.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        }
        Ok(trees)
    }

    /// One join, with a share of the budget that is left.
    fn join_within(&mut self, reading: &Reading, goal: Goal, reach: Reach) -> Result<Vec<Tree>> {
        if self.join_budget < JOIN_BUDGET / 20 {
            self.context.truncate_if(true);
            return Ok(Vec::new());
        }
        let mut groups = Vec::new();
        for &index in &reading.phrases {
            let key =
                (index, if self.analysis.phrases[index].is_name { reach } else { Reach::AllTexts });
            if !self.seeds.contains_key(&key) {
                let (seeds, more) = self.seeds_of(
                    index,
                    if self.is_lookup { self.limit } else { JOINED_HITS },
                    key.1,
                )?;
                self.context.truncate_if(more);
                self.seeds.insert(key, seeds);
            }
            groups.push(self.seeds[&key].clone());
        }
        // Splitting what is one name is worth only a glance.
        let mut budget =
            if self.is_lookup { 0 } else { self.join_budget * 3 / 5 }.max(JOIN_BUDGET / 20);
        self.join_budget -= budget + 200;
        let trees = join(self.context, &groups, goal, &mut budget)?;
        self.join_budget += budget;
        Ok(trees)
    }

    fn extend(
        &mut self,
        trees: Vec<Tree>,
        anchor: usize,
        candidate: impl Fn(Tree) -> Candidate,
    ) -> Result<()> {
        let candidates: Vec<_> = trees.into_iter().map(candidate).collect();
        let rounds =
            if candidates.first().is_some_and(|first| self.analysis.wanted(first.free) != 0) {
                &DETOURS[..]
            } else {
                &DETOURS[..1]
            };
        for (&detour, candidate) in rounds
            .iter()
            .flat_map(|detour| candidates.iter().map(move |candidate| (detour, candidate)))
        {
            if candidate.score + self.analysis.promise(candidate.free) - detour.min(2) as f32
                <= self.ranking.floor()
            {
                continue;
            }
            // No one tree may use up the budget.
            let mut budget = self.extend_budget / 3;
            self.extend_budget -= budget;
            let Self { context, analysis, ranking, .. } = self;
            Extender { context, analysis, anchor, detour, ranking, budget: &mut budget }
                .run(candidate.clone())?;
            self.extend_budget += budget;
        }
        Ok(())
    }

    /// Starts from members of the classes and subjects of the predicates that the query names.
    fn read_schema_alone(&mut self) -> Result<()> {
        let (graph, free) = (self.context.graph, self.analysis.free(&[]));
        let handicap = if self.analysis.is_question { 4.0 } else { 2.5 };
        if self.analysis.promise(free) - handicap <= self.ranking.floor() {
            return Ok(());
        }
        let mut trees = Vec::new();
        for concept in self.analysis.schema.0.iter().take(16) {
            let statements = match self.context.labeler.class_predicate.filter(|_| concept.is_class)
            {
                Some(class_predicate) => {
                    graph.scan(Order::Ops, &[concept.term, class_predicate])?
                }
                None => graph.scan(Order::Pso, &[concept.term])?,
            };
            for statement in statements.take(JOINED_HITS) {
                let node = statement?.s;
                trees.push(Tree::lone(Seed {
                    node,
                    evidence: None,
                    cost: handicap + cost::obscurity(graph.degree(node)?),
                }));
            }
        }
        trees.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(a.nodes.cmp(&b.nodes)));
        trees.dedup_by_key(|tree| tree.nodes[0]);
        self.extend(trees, 0, |tree| {
            let (phrases, named, classes, parallels) = Default::default();
            Candidate {
                score: -tree.cost,
                tree,
                phrases,
                named,
                classes,
                parallels,
                free,
                tip: None,
            }
        })
    }
}
