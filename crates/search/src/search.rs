//! Tries a query's readings, likeliest first, until no other can give a better answer.

use crate::extend::Extender;
use crate::join::{Goal, join};
use crate::query::words_in;
use crate::ranking::{Candidate, Ranking};
use crate::reading::{Analysis, Reading, is_plausible};
use crate::{Answer, Context, Seed, Tree, answer, cost, phrase, seed};
use pathloom_store::{Order, Result};

/// The edges, cells and meetings that the joins of one query may look at.
const JOIN_BUDGET: i64 = 40_000;
/// The same, for extending trees.
const EXTEND_BUDGET: i64 = 60_000;
/// The most texts of one phrase that are joined.
const JOINED_HITS: usize = 300;
/// Joins look this much further when more words may favour a costlier tree.
const SLACK: f32 = 1.5;

struct Search<'a, 'b> {
    context: &'a Context<'b>,
    analysis: &'a Analysis,
    limit: usize,
    ranking: Ranking,
    /// Each phrase's seeds for joining, once they are needed.
    seeds: Vec<Option<Vec<Seed>>>,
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
    let (seeds, scale) = (vec![None; analysis.phrases.len()], limit.div_ceil(25) as i64);
    let (join_budget, extend_budget) = (JOIN_BUDGET * scale, EXTEND_BUDGET * scale);
    let mut search =
        Search { context, analysis, limit, ranking, seeds, join_budget, extend_budget };
    for reading in &readings {
        if reading.best <= search.ranking.floor() {
            break;
        }
        search.read(reading, is_lookup)?;
    }
    search.read_schema_alone()?;
    answer::present(context, analysis, search.ranking.into_candidates())
}

impl Search<'_, '_> {
    fn seeds_of(&mut self, index: usize, hits: usize, for_join: bool) -> Result<(Vec<Seed>, bool)> {
        let (phrase, query) = (&self.analysis.phrases[index], &self.analysis.query);
        let (found, more) = phrase::hits(self.context, query, phrase.span.clone(), hits)?;
        let found = found.into_iter().filter(|hit| is_plausible(query, phrase.span.clone(), hit));
        let found: Vec<_> = found.filter_map(|hit| phrase.admit(hit)).take(2 * hits).collect();
        self.join_budget -= 8 * found.len() as i64;
        Ok((seed::seeds(self.context, &found, for_join)?, more))
    }

    fn read(&mut self, reading: &Reading, is_lookup: bool) -> Result<()> {
        let phrases: Vec<_> =
            reading.phrases.iter().map(|&at| &self.analysis.phrases[at]).collect();
        let (free, worth) = (
            self.analysis.free(&reading.phrases),
            phrases.iter().map(|phrase| phrase.worth).sum::<f32>(),
        );
        let promise = self.analysis.promise(free);
        let trees = match reading.phrases[..] {
            [only] => {
                let hits = if promise > 0.0 { JOINED_HITS / 3 } else { 0 }.max(2 * self.limit);
                self.seeds_of(only, hits, false)?.0.into_iter().map(Tree::lone).collect()
            }
            // Splitting what is one name is worth only a glance.
            _ => self.join(
                reading,
                worth + promise - self.ranking.floor(),
                promise > 0.0,
                if is_lookup { 0.05 } else { 0.6 },
            )?,
        };
        let anchor = phrases
            .iter()
            .max_by(|a, b| a.best.total_cmp(&b.best))
            .map_or(0, |best| best.span.start.midpoint(best.span.end - 1));
        let phrases: Vec<_> = phrases.iter().map(|phrase| words_in(&phrase.span)).collect();
        self.extend(trees, anchor, |tree| {
            let (named, classes) = Default::default();
            Candidate {
                score: worth - tree.cost,
                tree,
                phrases: phrases.clone(),
                named,
                classes,
                free,
                tip: None,
            }
        })
    }

    /// Joins a reading's phrases with at most `share` of the budget that is left.
    fn join(
        &mut self,
        reading: &Reading,
        ceiling: f32,
        extensible: bool,
        share: f32,
    ) -> Result<Vec<Tree>> {
        if self.join_budget < JOIN_BUDGET / 20 {
            self.context.truncate_if(true);
            return Ok(Vec::new());
        }
        let mut groups = Vec::new();
        for &index in &reading.phrases {
            if self.seeds[index].is_none() {
                let (seeds, more) = self.seeds_of(
                    index,
                    if share < 0.1 { 2 * self.limit } else { JOINED_HITS },
                    true,
                )?;
                self.context.truncate_if(more && share >= 0.1);
                self.seeds[index] = Some(seeds);
            }
            groups.extend(self.seeds[index].clone());
        }
        let (count, window) = if extensible {
            (4 * self.limit + 20, cost::WINDOW + SLACK)
        } else {
            (self.limit + 2, cost::WINDOW)
        };
        let mut budget = ((self.join_budget as f32 * share) as i64).max(JOIN_BUDGET / 20);
        self.join_budget -= budget + 200;
        let trees = join(
            self.context,
            &groups,
            Goal { count, ceiling, window, edges_matter: extensible },
            &mut budget,
        )?;
        self.join_budget += budget;
        Ok(trees)
    }

    fn extend(
        &mut self,
        trees: Vec<Tree>,
        anchor: usize,
        candidate: impl Fn(Tree) -> Candidate,
    ) -> Result<()> {
        for candidate in trees.into_iter().map(candidate) {
            if candidate.score + self.analysis.promise(candidate.free) <= self.ranking.floor() {
                break;
            }
            // No one tree may use up the budget.
            let mut budget = self.extend_budget / 3;
            self.extend_budget -= budget;
            let Self { context, analysis, ranking, .. } = self;
            Extender { context, analysis, anchor, ranking, budget: &mut budget }.run(candidate)?;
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
            let (phrases, named, classes) = Default::default();
            Candidate { score: -tree.cost, tree, phrases, named, classes, free, tip: None }
        })
    }
}
